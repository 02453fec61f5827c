import { OUTCOME } from "../../engine/layout.js";
import { norm, subtract } from "../../geo/vector.js";
import type { Echo } from "../results.js";
import { type Crossing, crossingsOf, positionOn } from "./curve.js";
import { type Curve, follow } from "./follow.js";
import { type MeshFindings, searchMesh } from "./mesh.js";
import { type Root, type Seed, converge, determinantOf, isSameRoot } from "./newton.js";
import { type Aim, type Shooter, toneOf } from "./shooter.js";
import { type SearchWindow, searchWindow } from "./window.js";

/** How hard the mesh looks. Whatever it touches is then followed through all frequencies. */
export interface Effort {
  /** Multiplies the mesh's rays along each side. */
  density: number;
  depth: number;
  breadth: number;
  /** Between searched frequencies, as a share of the frequency: everywhere, and where the map is tangled. */
  widestGap: number;
  narrowestGap: number;
}

export const EFFORTS = {
  quick: { density: 0.7, depth: 3, breadth: 8, widestGap: 0.3, narrowestGap: 0.06 },
  normal: { density: 1, depth: 6, breadth: 24, widestGap: 0.3, narrowestGap: 0.018 },
  thorough: { density: 2, depth: 8, breadth: 80, widestGap: 0.02, narrowestGap: 0 },
} satisfies Record<string, Effort>;

export interface HomingOptions {
  toleranceKm: number;
  weakestDb: number;
  effort: Effort;
}

/** A launch that may be close to an echo's. */
export type Hint = Pick<Echo, "frequencyMHz" | "launchElevationDeg" | "launchAzimuthDeg">;

/** A continuous curve of rays, with those at the asked frequencies in order along it. */
export interface HomedTrace {
  curve: Curve;
  rays: { root: Root; frequencyIndex: number; position: number }[];
}

/** Curves are followed this far past the ends of the band, 2 %, to turn at folds just outside it. */
const OVERRUN_TONES = 1;
/** Curves only guide the final rays, so they can be rougher. */
const CURVE_TOLERANCE_KM = 1;
/** Extra halvings where no continuation can help: a high ray hides within 0.01° of rays that escape. */
const EDGE_DEPTH = 3;
/** Fewer halvings for the last searches to be fitted in: a ray that needs more lives over a wider band. */
const CLOSE_RELIEF = 2;
/** Within this many narrowest gaps, a search covers only the cells that were live on either side. */
const NEAR_GAPS = 8;
/** On longer hops the horizon cuts traces down to a few per cent of frequency, with no sign of them outside. */
export const GRAZING_HOP_KM = 1700;
/** A medium so rough that it has more traces than this is beyond geometric optics. */
const MOST_TRACES = 400;

/** Finds every ray between a link's ends at ascending frequencies, for one mode and hop count. */
export class Homing {
  readonly traces: HomedTrace[] = [];
  /** Whether echoes may be missing because rays left the grid, or because there were too many traces. */
  leftGrid = false;
  overflowed = false;
  private readonly tones: number[];
  private readonly roots: Root[][];
  private readonly window: SearchWindow;
  /** With few frequencies each is searched in depth, and curves are followed to their ends. */
  private readonly isSparse: boolean;

  constructor(
    private readonly shooter: Shooter,
    private readonly frequenciesMHz: readonly number[],
    private readonly options: HomingOptions,
  ) {
    this.tones = frequenciesMHz.map(toneOf);
    this.isSparse = frequenciesMHz.length < 12;
    this.roots = frequenciesMHz.map(() => []);
    this.window = searchWindow(shooter.tracer.medium, shooter.distanceKm / shooter.target.hops, options.effort.density);
  }

  /** Searches the ends of the band, then halves it again and again, and more finely where the map is tangled. */
  search(): this {
    const { frequenciesMHz } = this;
    const { narrowestGap } = this.options.effort;
    const isGrazing = this.shooter.distanceKm / this.shooter.target.hops > GRAZING_HOP_KM;
    const widestGap = Math.max(narrowestGap, this.options.effort.widestGap / (isGrazing ? 4 : 1));
    const last = frequenciesMHz.length - 1;
    const searched = new Map([...new Set([0, last])].map((index) => [index, this.searchAt(index)]));
    const spans = [[0, last]];
    for (const [low, high] of spans) {
      if (high - low < 2) continue;
      const gap = frequenciesMHz[high] / frequenciesMHz[low] - 1;
      const counts = this.roots.slice(low, high + 1).map((roots) => roots.length);
      const sides = [searched.get(low), searched.get(high)];
      const isEventful = sides.some((side) => side?.isTangled) || counts.some((count) => count !== counts[0]);
      if (gap <= (isEventful ? narrowestGap : widestGap)) continue;
      let middle = low + 1;
      while (middle < high - 1 && 2 * this.tones[middle] < this.tones[low] + this.tones[high]) middle++;
      const near = gap < NEAR_GAPS * narrowestGap ? sides.flatMap((side) => side?.liveCells ?? []) : undefined;
      searched.set(middle, this.searchAt(middle, gap < 2 * narrowestGap, near));
      spans.push([low, middle], [middle, high]);
    }
    return this;
  }

  /** Tries hints, each at the nearest frequency, leaving out frequencies within `gap` of the last one tried. */
  tryHints(hints: readonly Hint[], gap: number): this {
    const { frequenciesMHz } = this;
    const byFrequency = frequenciesMHz.map((): Hint[] => []);
    for (const hint of hints) {
      const above = frequenciesMHz.findIndex((frequencyMHz) => frequencyMHz > hint.frequencyMHz - 1e-9);
      byFrequency.at(above)?.push(hint);
    }
    let lastMHz = Infinity;
    for (let index = frequenciesMHz.length - 1; index >= 0; index--) {
      if (byFrequency[index].length === 0 || frequenciesMHz[index] * (1 + gap) > lastMHz) continue;
      lastMHz = frequenciesMHz[index];
      const aims = byFrequency[index].map((hint) => this.shooter.aimOf(hint, this.tones[index]));
      const isKnown = (aim: Aim): boolean => this.roots[index].some((root) => norm(subtract(root.aim, aim)) < 0.02);
      this.grow(
        index,
        aims.filter((aim) => !isKnown(aim)).map((aim) => ({ aim, stiffness: 1, trustDeg: 2 })),
      );
    }
    return this;
  }

  /** Follows whatever new rays the seeds lead to at one frequency. */
  grow(frequencyIndex: number, seeds: readonly Seed[]): void {
    for (const root of converge(this.shooter, seeds, this.options.toleranceKm)) {
      if (!root || root.shot.focusingDb < this.options.weakestDb || !this.admit(root, frequencyIndex)) continue;
      if (!this.attach(root, frequencyIndex)) this.startTrace(root, frequencyIndex);
    }
  }

  private searchAt(index: number, isClose = false, near?: number[]): MeshFindings {
    const { depth, breadth } = this.options.effort;
    const isEdge = index === 0 || index === this.tones.length - 1 || this.isSparse;
    const findings = searchMesh(this.shooter, this.frequenciesMHz[index], {
      window: this.window,
      near,
      depth: isEdge ? depth + EDGE_DEPTH : isClose ? depth - CLOSE_RELIEF : depth,
      breadth: isEdge ? 2 * breadth : breadth,
      known: this.roots[index].map((root) => root.aim),
    });
    this.leftGrid ||= findings.leftGrid;
    this.grow(index, findings.seeds);
    return findings;
  }

  private admit(root: Root, frequencyIndex: number): boolean {
    const isNew = !this.roots[frequencyIndex].some((other) => isSameRoot(root, other));
    if (isNew) this.roots[frequencyIndex].push(root);
    return isNew;
  }

  private placeOn({ points }: Curve, root: Root): Crossing | undefined {
    const rising = determinantOf(root.shot) > 0;
    const point = { aim: root.aim, groupPathKm: root.outcome[OUTCOME.groupPathKm] };
    return positionOn(points, point).find((crossing) => crossing.rising === rising);
  }

  /** For a ray of a known curve, which Newton's method failed to reach from that curve. */
  private attach(root: Root, frequencyIndex: number): boolean {
    return this.traces.some(({ curve, rays }) => {
      const crossing = this.placeOn(curve, root);
      if (crossing) rays.push({ root, frequencyIndex, position: crossing.position });
      return crossing !== undefined;
    });
  }

  private startTrace(start: Root, frequencyIndex: number): void {
    if (this.traces.length >= MOST_TRACES) {
      this.overflowed = true;
      return;
    }
    const { toleranceKm, weakestDb } = this.options;
    const curve = follow(this.shooter, start.shot, {
      lowestTone: this.tones[0] - OVERRUN_TONES,
      highestTone: this.tones[this.tones.length - 1] + OVERRUN_TONES,
      weakestDb,
      tones: this.isSparse ? undefined : this.tones,
      toleranceKm: Math.max(toleranceKm, CURVE_TOLERANCE_KM),
      known: this.traces.map((trace) => trace.curve.points),
    });
    this.leftGrid ||= curve.leftGrid;
    const rays = [{ root: start, frequencyIndex, position: curve.startIndex }];
    const crossings = crossingsOf(curve.points, this.tones);
    const seeds = crossings.map(({ aim, stiffness }) => ({ aim, stiffness, trustDeg: 0.5 }));
    converge(this.shooter, seeds, toleranceKm).forEach((root, i) => {
      const { index, position } = crossings[i];
      if (root && root.shot.focusingDb >= weakestDb && this.admit(root, index))
        rays.push({ root, frequencyIndex: index, position });
    });
    this.traces.push({ curve, rays });
  }
}
