import { norm, subtract } from "../geo/vector.js";
import type { Curve } from "./follow.js";
import { Homing } from "./homing.js";
import { type Line, type LineOptions, searchLines } from "./line.js";
import type { MeshFindings, MeshOptions } from "./mesh.js";
import { type Root, type Seed, isSameRoot } from "./newton.js";
import { type Aim, type Shooter, logFrequencyOf } from "./shooter.js";
import { skyWindow } from "./sky.js";
import { roughnessOf } from "./window.js";

/** How hard the mesh looks. Whatever it touches is then followed through all frequencies. */
export interface Effort {
  /** Multiplies the mesh's rays along each side. */
  density: number;
  depth: number;
  breadth: number;
  /** Between searched frequencies, as a share of the frequency: everywhere, and where the map is tangled. */
  widestGap: number;
  narrowestGap: number;
  /** Whether the whole sky is searched in every medium, and not only in a steep one. */
  isWholeSky?: boolean;
}

export const EFFORTS = {
  quick: { density: 0.7, depth: 3, breadth: 8, widestGap: 0.3, narrowestGap: 0.06 },
  normal: { density: 1, depth: 6, breadth: 24, widestGap: 0.3, narrowestGap: 0.013 },
  thorough: { density: 2, depth: 8, breadth: 80, widestGap: 0.02, narrowestGap: 0, isWholeSky: true },
} satisfies Record<string, Effort>;

export interface HomingOptions {
  toleranceKm: number;
  weakestDb: number;
  effort: Effort;
  /** Whether the mesh searches even where a line could. */
  keepsMesh?: boolean;
  /** Whether results are read off the curves themselves, which then get full care. */
  readsCurves?: boolean;
}

/** A launch that may be close to an echo's. */
export type Hint = Record<"frequencyMHz" | "launchElevationDeg" | "launchAzimuthDeg", number>;

/** A continuous curve of rays, with those at the asked frequencies in order along it. */
export interface HomedTrace {
  curve: Curve;
  rays: { root: Root; frequencyIndex: number; position: number }[];
}

/** The search at one of the band's frequencies. */
type Plan = LineOptions & { index: number };

/** Curves are followed this far past the ends of the band, 2 %, to turn at folds just outside it. */
const OVERRUN = 1;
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
/** With fewer frequencies than this, each is searched in depth and curves are followed to their ends. */
export const SPARSE_COUNT = 12;
/** A grazing hop or a steep medium has short traces, so its searches lie this many times closer. */
const SHORT_TRACE_CLOSENESS = 4;
/** In a steep medium, tangled frequencies are searched this many times closer too. */
const SKY_CLOSENESS = 2;
const MOST_ROUGHNESS = 3;
/** A hint this near a known ray is that ray, and costs nothing. A wider margin would hide one of a fold's pair. */
const SAME_HINT_DEG = 0.02;
/** How far Newton's method may step from a hint, and from a curve. Longer steps find more, and other rays by mistake. */
const HINT_TRUST_DEG = 2;
const CURVE_TRUST_DEG = 0.5;

/** Whether no continuation can lead to a band's frequency from outside, so that its mesh must go deeper. */
export const isEdgeOf = (index: number, count: number): boolean =>
  index === 0 || index === count - 1 || count < SPARSE_COUNT;

export const edgeMesh = ({ depth, breadth }: Effort): Pick<MeshOptions, "depth" | "breadth"> => ({
  depth: depth + EDGE_DEPTH,
  breadth: 2 * breadth,
});

/** Steeper waves fold the map more finely, and make more short traces. The effort grows with them, from no step. */
export function effortAgainst(roughness: number, effort: Effort): Effort {
  const gain = Math.min(roughness, MOST_ROUGHNESS);
  return {
    ...effort,
    density: effort.density * Math.sqrt(gain),
    breadth: Math.round(effort.breadth * gain ** 2),
    widestGap: effort.widestGap / gain,
    narrowestGap: effort.narrowestGap / gain,
  };
}

/** Finds every ray between a link's ends at ascending frequencies, for one mode and hop count. */
export class BandHoming {
  readonly traces: HomedTrace[] = [];
  readonly homing: Homing;
  private readonly effort: Effort;
  private readonly hasLines: boolean;
  private readonly logFrequencies: number[];
  private readonly roots: Root[][];
  private readonly searched = new Map<number, MeshFindings>();
  private readonly lines = new Map<number, Line>();

  constructor(
    readonly shooter: Shooter,
    readonly frequenciesMHz: readonly number[],
    options: HomingOptions,
    highestDeg?: number,
  ) {
    const { toleranceKm, weakestDb } = options;
    const roughness = roughnessOf(shooter.tracer.medium);
    const effort = (this.effort = effortAgainst(roughness, options.effort));
    const logFrequencies = (this.logFrequencies = frequenciesMHz.map(logFrequencyOf));
    this.roots = frequenciesMHz.map(() => []);
    const limits = {
      lowestLogFrequency: logFrequencies[0] - OVERRUN,
      highestLogFrequency: logFrequencies[logFrequencies.length - 1] + OVERRUN,
      weakestDb,
      logFrequencies: frequenciesMHz.length < SPARSE_COUNT ? undefined : logFrequencies,
      toleranceKm: Math.max(toleranceKm, CURVE_TOLERANCE_KM),
      isGuide: !options.readsCurves,
    };
    this.homing = new Homing(shooter, {
      toleranceKm,
      density: effort.density,
      limits,
      mostCurves: MOST_TRACES,
      highestDeg,
      roughness,
      sky: highestDeg === undefined ? skyWindow(shooter.tracer.medium, shooter.distanceKm, effort) : undefined,
    });
    this.hasLines = this.homing.isEven && !options.keepsMesh;
  }

  /** Searches the ends of the band, then halves it again and again, and more finely where the map is tangled. */
  search(): this {
    const last = this.frequenciesMHz.length - 1;
    const ends = [...new Set([0, last])].map((index) => this.planAt(index));
    for (const plan of ends) this.searchAt(plan, () => ends);
    const spans = [[0, last]];
    for (const [n, [low, high]] of spans.entries()) {
      const plan = this.planWithin(low, high);
      if (!plan) continue;
      this.searchAt(plan, () => spans.slice(n).flatMap((span) => this.planWithin(span[0], span[1]) ?? []));
      spans.push([low, plan.index], [plan.index, high]);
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
      const aims = byFrequency[index].map((hint) => this.shooter.aimOf(hint, this.logFrequencies[index]));
      const isKnown = (aim: Aim): boolean =>
        this.roots[index].some((root) => norm(subtract(root.aim, aim)) < SAME_HINT_DEG);
      this.grow(
        index,
        aims.filter((aim) => !isKnown(aim)).map((aim) => ({ aim, stiffness: 1, trustDeg: HINT_TRUST_DEG })),
      );
    }
    return this;
  }

  /** Keeps the new rays that the seeds lead to at one frequency, with all others on their curves. */
  private grow(frequencyIndex: number, seeds: readonly Seed[]): void {
    for (const root of this.homing.converge(seeds, this.roots[frequencyIndex])) {
      if (!root || !this.admit(root, frequencyIndex)) continue;
      // Newton's method may have failed to reach it from its own curve.
      const placed = this.homing.place(root);
      const trace = placed && this.traces.find(({ curve }) => curve === placed.curve);
      if (trace) trace.rays.push({ root, frequencyIndex, position: placed.position });
      else this.startTrace(root, frequencyIndex);
    }
  }

  private planAt(index: number, isClose = false, near?: number[]): Plan {
    const { effort, frequenciesMHz } = this;
    const usual = { depth: effort.depth - (isClose ? CLOSE_RELIEF : 0), breadth: effort.breadth };
    const isLone = isEdgeOf(index, frequenciesMHz.length);
    const { depth, breadth } = isLone ? edgeMesh(effort) : usual;
    return { index, frequencyMHz: frequenciesMHz[index], depth, breadth, near, isLone };
  }

  /** The search between two searched frequencies, if they lie too far apart for what is known of them so far. */
  private planWithin(low: number, high: number): Plan | undefined {
    if (high - low < 2) return undefined;
    const { frequenciesMHz, logFrequencies, roots } = this;
    const narrowestGap = this.effort.narrowestGap / (this.homing.sky ? SKY_CLOSENESS : 1);
    const hasShortTraces = this.shooter.hopKm > GRAZING_HOP_KM || this.homing.sky !== undefined;
    const widestGap = Math.max(narrowestGap, this.effort.widestGap / (hasShortTraces ? SHORT_TRACE_CLOSENESS : 1));
    const gap = frequenciesMHz[high] / frequenciesMHz[low] - 1;
    const sides = [this.searched.get(low), this.searched.get(high)];
    const isEventful =
      sides.some((side) => side?.isTangled) ||
      roots.slice(low, high + 1).some((own) => own.length !== roots[low].length);
    if (gap <= (isEventful ? narrowestGap : widestGap)) return undefined;
    let middle = low + 1;
    while (middle < high - 1 && 2 * logFrequencies[middle] < logFrequencies[low] + logFrequencies[high]) middle++;
    const near = gap < NEAR_GAPS * narrowestGap ? sides.flatMap((side) => side?.liveCells ?? []) : undefined;
    return this.planAt(middle, gap < 2 * narrowestGap, near);
  }

  /** `coming` lists this plan and those likely to follow, whose lines are traced with it to fill the kernel's lanes. */
  private searchAt(plan: Plan, coming: () => Plan[]): void {
    const { lines, homing } = this;
    if (this.hasLines && !lines.has(plan.index)) {
      const plans = coming().filter(({ index }) => !lines.has(index));
      searchLines(this.shooter, homing.window, plans).forEach((line, n) => lines.set(plans[n].index, line));
    }
    const line = lines.get(plan.index);
    const known = this.roots[plan.index].map((root) => root.aim);
    const findings = line && !line.isBroken ? line.findings(known) : homing.mesh(plan.frequencyMHz, { ...plan, known });
    this.searched.set(plan.index, findings);
    this.grow(plan.index, findings.seeds);
  }

  private admit(root: Root, frequencyIndex: number): boolean {
    const isNew = !this.roots[frequencyIndex].some((other) => isSameRoot(root, other));
    if (isNew) this.roots[frequencyIndex].push(root);
    return isNew;
  }

  private startTrace(start: Root, frequencyIndex: number): void {
    const curve = this.homing.follow(start);
    if (!curve) return;
    const rays = [{ root: start, frequencyIndex, position: curve.startIndex }];
    const crossings = curve.crossings(this.logFrequencies);
    const seeds = crossings.map(({ aim, stiffness }) => ({ aim, stiffness, trustDeg: CURVE_TRUST_DEG }));
    this.homing.converge(seeds).forEach((root, i) => {
      const { index, position } = crossings[i];
      if (root && this.admit(root, index)) rays.push({ root, frequencyIndex: index, position });
    });
    this.traces.push({ curve, rays });
  }
}
