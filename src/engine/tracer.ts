import type { Vector } from "../geo/vector.js";
import { LONGEST_HOP_KM } from "../kernel/constants.js";
import { CARE, type Care, DENSITY, LAUNCH, OUTCOME, POINT, PROBE } from "../kernel/layout.js";
import { type Kernel, type Kernels, type Precision, loadKernels } from "../kernel/load.js";
import type { Medium } from "../medium/medium.js";
import { absorbAlong, absorbInDRegion } from "./d-region.js";
import { uploadMedium } from "./upload.js";

export interface TraceOptions {
  precision: Precision;
  /** Each four launches take the same steps. */
  bundled?: boolean;
  /** Default: true. Without it a renewed background is sampled faster, and the Doppler shift is wrong. */
  withDoppler?: boolean;
  /** Gathers the electron content, and takes the steps that it needs. */
  withContent?: boolean;
  /** Gives up on a ray after this much group path in one passage through the ionosphere. */
  longestKm?: number;
  /** Default: "full". With less, only the fate, the landing and the group path count, and for a rough ray only roughly. */
  care?: Care;
}

/** Rows in one call to the kernel: a multiple of the bundle. */
const BATCH = 2048;
const DRAWN_SPACING_KM = 4;
const RAYS_WITH_PATHS = 4;
/** Enough for that many rays to run ten hops of the greatest length. */
const PATH_POINTS = 240_000;
/** The least error that f32 can be trusted to keep, as a share of the distance covered. */
const SINGLE_RESOLUTION = 4.6e-6;

interface Loaded {
  medium: Medium;
  input: number;
  output: number;
  points?: number;
}

const loaded = new WeakMap<Kernel, Loaded>();

/** Traces rays through one medium. Tracers share the thread's kernels and may be used in any order. */
export class Tracer {
  rays = 0;
  evaluations = 0;

  constructor(
    readonly medium: Medium,
    readonly kernels: Kernels,
  ) {}

  static async create(medium: Medium): Promise<Tracer> {
    return new Tracer(medium, await loadKernels());
  }

  /** The tightest tolerance that f32 can honour over a distance. */
  finestSingleKm(distanceKm: number): number {
    const { field } = this.medium.quiet;
    const isIllConditioned = field.kind === "polynomial" && field.mainDegree > 10;
    return isIllConditioned ? Infinity : SINGLE_RESOLUTION * Math.max(distanceKm, 1100);
  }

  /** The faster precision that can honour a tolerance over a distance. */
  precisionFor(toleranceKm: number, distanceKm: number): Precision {
    return toleranceKm < this.finestSingleKm(distanceKm) ? "double" : "single";
  }

  /** LAUNCH rows in, OUTCOME rows out: in `into`, if that is given. */
  trace(originKm: Vector, launches: Float64Array, options: TraceOptions, into?: Float64Array): Float64Array {
    const outcomes = this.inKernel(originKm, launches, options, into);
    if ((options.care ?? "full") === "full") this.complete(originKm, launches, outcomes);
    return outcomes;
  }

  /** Gives OUTCOME rows what no back end knows of: further losses in the D region, and a rate that the medium cannot tell. */
  complete(originKm: Vector, launches: Float64Array, outcomes: Float64Array): void {
    absorbInDRegion(this, originKm, launches, outcomes);
    if (this.medium.quiet.lacksRate)
      for (let i = 0; i < launches.length / LAUNCH.length; i++)
        outcomes[i * OUTCOME.length + OUTCOME.phaseRateKmPerS] = NaN;
  }

  private inKernel(originKm: Vector, launches: Float64Array, options: TraceOptions, into?: Float64Array): Float64Array {
    const { precision, bundled = false, withDoppler = true, withContent = false } = options;
    const longestKm =
      Math.min(options.longestKm ?? Infinity, LONGEST_HOP_KM) + 2 * (this.medium.raised?.highestKm ?? 0);
    const { exports } = this.kernels[precision];
    const { input, output } = this.ready(precision);
    exports.setDopplerWanted(withDoppler);
    exports.setContentWanted(withContent);
    exports.setCare(CARE[options.care ?? "full"]);
    const count = launches.length / LAUNCH.length;
    const outcomes = into ?? new Float64Array(count * OUTCOME.length);
    const memory = new Float64Array(exports.memory.buffer);
    for (let first = 0; first < count; first += BATCH) {
      const size = Math.min(BATCH, count - first);
      memory.set(launches.subarray(first * LAUNCH.length, (first + size) * LAUNCH.length), input / 8);
      this.evaluations += exports.traceBatch(
        input,
        output,
        size,
        bundled,
        originKm[0],
        originKm[1],
        originKm[2],
        longestKm,
      );
      outcomes.set(memory.subarray(output / 8, output / 8 + size * OUTCOME.length), first * OUTCOME.length);
    }
    this.rays += count;
    return outcomes;
  }

  /** POINT rows for each launch, in order along the ray. With a spacing of Infinity they are the ends of its steps. */
  paths(originKm: Vector, launches: Float64Array, precision: Precision, spacingKm = DRAWN_SPACING_KM): Float64Array[] {
    const { exports } = this.kernels[precision];
    const state = this.ready(precision);
    const points = (state.points ??= exports.allocate(8 * POINT.length * PATH_POINTS));
    const paths: Float64Array[] = [];
    for (let start = 0; start < launches.length; start += RAYS_WITH_PATHS * LAUNCH.length) {
      const some = launches.subarray(start, start + RAYS_WITH_PATHS * LAUNCH.length);
      exports.recordPaths(points, PATH_POINTS, spacingKm);
      const outcomes = this.inKernel(originKm, some, { precision });
      const rows = new Float64Array(exports.memory.buffer, points, (exports.endOfRecordedPoints() - points) / 8);
      exports.recordPaths(0, 0, 0);
      const sorted = Array.from({ length: some.length / LAUNCH.length }, (): number[] => []);
      for (let row = 0; row < rows.length; row += POINT.length) {
        sorted[rows[row + POINT.ray]].push(...rows.subarray(row, row + POINT.length));
      }
      const own = sorted.map((values) => Float64Array.from(values));
      absorbInDRegion(this, originKm, some, outcomes).forEach((losses, i) => absorbAlong(this, own[i], losses));
      paths.push(...own);
    }
    return paths;
  }

  /** x, y, z for each point in, PROBE rows out. */
  probe(pointsKm: Float64Array): Float64Array {
    return this.probeWith("probe", PROBE.length, pointsKm);
  }

  /** The same with DENSITY rows, in a third of the time. */
  probeDensities(pointsKm: Float64Array): Float64Array {
    return this.probeWith("probeDensities", DENSITY.length, pointsKm);
  }

  private probeWith(name: "probe" | "probeDensities", rowLength: number, pointsKm: Float64Array): Float64Array {
    const { exports } = this.kernels.double;
    const { input, output } = this.ready("double");
    exports.setDopplerWanted(name === "probe");
    const count = pointsKm.length / 3;
    const rows = new Float64Array(count * rowLength);
    const memory = new Float64Array(exports.memory.buffer);
    for (let first = 0; first < count; first += BATCH) {
      const size = Math.min(BATCH, count - first);
      memory.set(pointsKm.subarray(3 * first, 3 * (first + size)), input / 8);
      exports[name](input, output, size);
      rows.set(memory.subarray(output / 8, output / 8 + size * rowLength), first * rowLength);
    }
    return rows;
  }

  private ready(precision: Precision): Loaded {
    const kernel = this.kernels[precision];
    let state = loaded.get(kernel);
    if (state?.medium !== this.medium) {
      uploadMedium(kernel, this.medium);
      const input = kernel.exports.allocate(8 * LAUNCH.length * BATCH);
      state = { medium: this.medium, input, output: kernel.exports.allocate(8 * OUTCOME.length * BATCH) };
      loaded.set(kernel, state);
    }
    return state;
  }
}
