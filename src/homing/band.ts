import { bisectCenter, range } from "d3-array";
import { distance } from "../geo/vector.js";
import { SAME_DEG } from "../kernel/aims.js";
import { type CurveRay, raysOn } from "./crossings.js";
import { type Effort, SKETCH_STIFFNESS, effortAgainst, loneMesh } from "./effort.js";
import type { Curve } from "./follow.js";
import { Homing } from "./homing.js";
import type { Rung } from "./ladder.js";
import { type Line, type LineOptions, searchLines } from "./line.js";
import { GAP_REACH, looseEndsOf, seedsAbout, sidesOf } from "./loose-ends.js";
import { type MeshFindings, searchMesh } from "./mesh.js";
import type { Root, Seed } from "./newton.js";
import { type Aim, type Shooter, frequencyOf, logFrequencyOf } from "./shooter.js";
import { skyWindow } from "./sky.js";
import { finer, roughnessOf } from "./window.js";

export interface HomingOptions {
  toleranceKm: number;
  weakestDb: number;
  effort: Effort;
  /** Whether results are read off the curves themselves, which then get full care. */
  readsCurves?: boolean;
  /** Leaves the whole sky to the search from the other end. */
  keepsToWindow?: boolean;
}

/** A launch that may be close to an echo's. */
export type Hint = Record<"frequencyMHz" | "launchElevationDeg" | "launchAzimuthDeg", number> & { stiffness?: number };

/** A continuous curve of rays, with those at the asked frequencies. */
export interface HomedTrace {
  curve: Curve;
  rays: CurveRay[];
}

/** Curves that the search from the other end has followed whole, and that need not be followed again. */
export interface Followed {
  /** Their rays at the asked frequencies, as this end sees them. */
  rays: Omit<CurveRay, "position">[];
  /** How often they cross each rung. */
  counts: number[];
  holds(root: Root): boolean;
}

/** The search at one rung. */
type Plan = LineOptions & { index: number };

/** Curves only guide the final rays, so they can be rougher. */
const CURVE_TOLERANCE_KM = 1;
/** Fainter rays magnify a guide's shortcuts too much. */
const FAINTEST_GUIDED_DB = -33;
/** Fewer halvings for the last searches to be fitted in: a ray that needs more lives over a wider band. */
const CLOSE_RELIEF = 2;
/** Within this many narrowest gaps, a search covers only the cells that were live on either side. */
const NEAR_GAPS = 8;
/** On longer hops the horizon cuts traces down to a few per cent of frequency, with no sign of them outside. */
export const GRAZING_HOP_KM = 1700;
/** A medium so rough that it has more traces or loose ends than this is beyond geometric optics. */
const MOST_TRACES = 400;
const MOST_LOOSE_ENDS = 60;
/** A grazing hop, several hops or a steep medium give short traces, so their searches lie this many times closer. */
const SHORT_TRACE_CLOSENESS = 4;
/** In a steep medium, tangled frequencies are searched this many times closer too. */
const SKY_CLOSENESS = 2;
/** So many rays at one frequency are a crowd, which a mesh this many times denser searches again. */
const CROWD = 5;
const CROWD_DENSITY = 1.5;
/** A hint this near a known ray is that ray, and costs nothing. A wider margin would hide one of a fold's pair. */
const SAME_HINT_DEG = 0.02;
/** How far Newton's method may step from a hint. */
const HINT_TRUST_DEG = 2;

/** Finds every ray between a link's ends over a ladder of frequencies, for one mode and hop count. */
export class BandHoming {
  /** With those that cross no asked frequency. */
  readonly allTraces: HomedTrace[] = [];
  readonly homing: Homing;
  private readonly effort: Effort;
  private readonly asked: Rung[];
  /** The rays at each asked frequency, and the launches at which curves cross each rung. */
  private readonly roots: Root[][];
  private readonly crossed: Aim[][];
  private readonly searched = new Map<number, MeshFindings>();
  private readonly lines = new Map<number, Line>();
  private readonly looseEnds: Aim[] = [];
  private readonly searchedEnds: Aim[] = [];

  constructor(
    readonly shooter: Shooter,
    private readonly rungs: readonly Rung[],
    options: HomingOptions,
    private readonly followed?: Followed,
  ) {
    const { toleranceKm, weakestDb } = options;
    const { medium } = shooter.tracer;
    const roughness = roughnessOf(medium);
    const effort = (this.effort = effortAgainst(roughness, options.effort));
    if (effort.isSketch) shooter.stiffest = SKETCH_STIFFNESS;
    this.asked = rungs.filter(({ askedIndex }) => askedIndex !== undefined);
    this.roots = this.asked.map(() => []);
    for (const { root, frequencyIndex } of followed?.rays ?? []) this.roots[frequencyIndex].push(root);
    this.crossed = rungs.map(() => []);
    const limits = {
      lowestLogFrequency: rungs[0].logFrequency,
      highestLogFrequency: rungs[rungs.length - 1].logFrequency,
      weakestDb,
      toleranceKm: Math.max(toleranceKm, CURVE_TOLERANCE_KM),
      isGuide: !options.readsCurves && weakestDb > FAINTEST_GUIDED_DB,
    };
    const sky = options.keepsToWindow ? undefined : skyWindow(medium, shooter.distanceKm, effort);
    const { density } = effort;
    this.homing = new Homing(shooter, { toleranceKm, density, limits, mostCurves: MOST_TRACES, roughness, sky });
    // Faint tails cost the most. On one hop in an even medium, few recover, and the lines of a whole band find those.
    if (
      this.homing.isEven &&
      !this.hasHops &&
      limits.isGuide &&
      this.asked.length > 0 &&
      !rungs.some(({ isLone }) => isLone)
    )
      this.homing.limits.logFrequencies = this.asked.map(({ logFrequency }) => logFrequency);
  }

  /** Those with a ray at an asked frequency. */
  get traces(): HomedTrace[] {
    return this.allTraces.filter(({ rays }) => rays.length > 0);
  }

  /** Searches the ladder's ends and lone rungs, then halves the spans between, and more finely where the map is tangled. */
  search(): this {
    const last = this.rungs.length - 1;
    const marks = [...this.rungs.keys()].filter((index) => index === 0 || index === last || this.rungs[index].isLone);
    const first = marks.map((index) => this.planAt(index));
    const spans = marks.slice(1).map((high, i) => [marks[i], high]);
    const plansFrom = (n: number): Plan[] => spans.slice(n).flatMap(([low, high]) => this.plansAhead(low, high));
    for (const plan of first) this.searchAt(plan, () => [...first, ...plansFrom(0)]);
    for (const [n, [low, high]] of spans.entries()) {
      const plan = this.planWithin(low, high);
      if (!plan) continue;
      this.searchAt(plan, () => plansFrom(n));
      spans.push([low, plan.index], [plan.index, high]);
    }
    // A thorough search has been as dense everywhere.
    if (!this.homing.isEven && !this.effort.isHasty && !this.effort.isWholeSky) this.searchCrowds();
    return this.tieLooseEnds();
  }

  /** Tries hints, each at the nearest rung, leaving out rungs within `gap` of the last one tried. */
  tryHints(hints: readonly Hint[], gap: number): this {
    const logFrequencies = this.rungs.map(({ logFrequency }) => logFrequency);
    const byRung = this.rungs.map((): Hint[] => []);
    for (const hint of hints) byRung[bisectCenter(logFrequencies, logFrequencyOf(hint.frequencyMHz))].push(hint);
    let lastMHz = Infinity;
    for (let index = byRung.length - 1; index >= 0; index--) {
      const rung = this.rungs[index];
      if (byRung[index].length === 0 || rung.frequencyMHz * (1 + gap) > lastMHz) continue;
      lastMHz = rung.frequencyMHz;
      const known = this.knownAt(index);
      const seeds = byRung[index].map((hint) => ({
        aim: this.shooter.aimOf(hint, rung.logFrequency),
        stiffness: hint.stiffness ?? 1,
        trustDeg: HINT_TRUST_DEG,
      }));
      const isNew = ({ aim }: Seed): boolean => !known.some((other) => distance(other, aim) < SAME_HINT_DEG);
      this.grow(seeds.filter(isNew), rung.askedIndex);
    }
    return this.tieLooseEnds();
  }

  private knownAt(index: number): Aim[] {
    const { askedIndex } = this.rungs[index];
    return askedIndex === undefined ? this.crossed[index] : this.roots[askedIndex].map(({ aim }) => aim);
  }

  /** Of the known rays at a rung. */
  private countAt(index: number): number {
    return this.crossed[index].length + (this.followed?.counts[index] ?? 0);
  }

  /** Keeps the new rays that seeds of one frequency lead to, with all others on their curves. */
  private grow(seeds: readonly Seed[], frequencyIndex?: number): void {
    const isAsked = frequencyIndex !== undefined;
    for (const root of isAsked ? this.homing.converge(seeds, this.roots[frequencyIndex]) : this.homing.starts(seeds)) {
      if (!root || (isAsked ? !this.admit(root, frequencyIndex) : this.followed?.holds(root))) continue;
      const placed = this.homing.place(root);
      const trace = placed ? this.allTraces.find(({ curve }) => curve === placed.curve) : this.startTrace(root);
      if (isAsked) trace?.rays.push({ root, frequencyIndex, position: placed?.position ?? trace.curve.startIndex });
    }
  }

  private planAt(index: number, isClose = false, near?: number[]): Plan {
    const { effort } = this;
    const { frequencyMHz, isLone = false } = this.rungs[index];
    const usual = { depth: effort.depth - (isClose ? CLOSE_RELIEF : 0), breadth: effort.breadth };
    // The rays of a path that turns in different layers lie in a narrow range, of which the others show no sign.
    return { index, frequencyMHz, ...(isLone ? loneMesh(effort) : usual), near, isBlind: isLone || this.hasHops };
  }

  private get hasHops(): boolean {
    return this.shooter.target.hops > 1;
  }

  /** The search between two rungs, if they lie too far apart for what is known of them so far. */
  private planWithin(low: number, high: number): Plan | undefined {
    if (high - low < 2) return undefined;
    const { rungs } = this;
    const narrowestGap = this.effort.narrowestGap / (this.homing.sky ? SKY_CLOSENESS : 1);
    const hasShortTraces = this.shooter.hopKm > GRAZING_HOP_KM || this.hasHops || this.homing.sky !== undefined;
    const widestGap = Math.max(narrowestGap, this.effort.widestGap / (hasShortTraces ? SHORT_TRACE_CLOSENESS : 1));
    const gap = rungs[high].frequencyMHz / rungs[low].frequencyMHz - 1;
    const sides = [this.searched.get(low), this.searched.get(high)];
    const isEventful =
      sides.some((side) => side?.isTangled) ||
      range(low, high).some((index) => this.countAt(index + 1) !== this.countAt(low));
    if (gap <= (isEventful ? narrowestGap : widestGap)) return undefined;
    let middle = low + 1;
    while (middle < high - 1 && 2 * rungs[middle].logFrequency < rungs[low].logFrequency + rungs[high].logFrequency)
      middle++;
    const isNear = gap < NEAR_GAPS * narrowestGap && !sides.includes(undefined);
    const near = isNear ? sides.flatMap((side) => side?.liveCells ?? []) : undefined;
    return this.planAt(middle, gap < 2 * narrowestGap, near);
  }

  /** All the searches between two rungs that are due already, whatever those before them find. */
  private plansAhead(low: number, high: number): Plan[] {
    const plan = this.planWithin(low, high);
    return plan ? [plan, ...this.plansAhead(low, plan.index), ...this.plansAhead(plan.index, high)] : [];
  }

  /** `coming` lists this plan and those likely to follow, whose lines are traced with it to fill the kernel's lanes. */
  private searchAt(plan: Plan, coming: () => Plan[]): void {
    const { lines, homing } = this;
    if (homing.isEven && !lines.has(plan.index)) {
      const plans = coming().filter(({ index }) => !lines.has(index));
      searchLines(this.shooter, homing.window, plans).forEach((line, n) => lines.set(plans[n].index, line));
    }
    const line = lines.get(plan.index);
    const known = this.knownAt(plan.index);
    const findings = line && !line.isBroken ? line.findings(known) : homing.mesh(plan.frequencyMHz, { ...plan, known });
    this.searched.set(plan.index, findings);
    this.grow(findings.seeds, this.rungs[plan.index].askedIndex);
  }

  /** Where many rays arrive, some have bounced between crests, and each has a sibling close by that bounces once more. */
  private searchCrowds(): void {
    const window = finer(this.homing.window, CROWD_DENSITY);
    let lastMHz = 0;
    for (const [index, { frequencyMHz, askedIndex }] of this.rungs.entries()) {
      const isNear = frequencyMHz < lastMHz * (1 + this.effort.narrowestGap / 2);
      if (askedIndex === undefined || this.countAt(index) < CROWD || isNear) continue;
      lastMHz = frequencyMHz;
      const options = { ...loneMesh(this.effort), window, known: this.knownAt(index) };
      this.grow(searchMesh(this.shooter, frequencyMHz, options).seeds, askedIndex);
    }
  }

  /** Searches again about each loose end, and about those of the curves that this finds. */
  private tieLooseEnds(): this {
    while (this.looseEnds.length > 0 && this.searchedEnds.length < MOST_LOOSE_ENDS) {
      const end = this.looseEnds.shift()!;
      // The two parts of a curve that broke at a sharp bend end in one place.
      if (this.searchedEnds.some((other) => distance(other, end) < SAME_DEG)) continue;
      this.searchedEnds.push(end);
      for (const side of sidesOf(end)) this.grow(seedsAbout(this.shooter, end, frequencyOf(side)));
      const above = this.asked.findIndex(({ logFrequency }) => logFrequency > end[2]);
      for (const rung of above < 0 ? this.asked.slice(-1) : this.asked.slice(Math.max(0, above - 1), above + 1))
        if (Math.abs(rung.logFrequency - end[2]) < GAP_REACH)
          this.grow(seedsAbout(this.shooter, end, rung.frequencyMHz), rung.askedIndex);
    }
    return this;
  }

  private admit(root: Root, frequencyIndex: number): boolean {
    const isNew = !this.homing.isAmong(root, this.roots[frequencyIndex]);
    if (isNew) this.roots[frequencyIndex].push(root);
    return isNew;
  }

  private startTrace(start: Root): HomedTrace | undefined {
    const { homing } = this;
    const curve = homing.follow(start);
    if (!curve) return undefined;
    for (const { aim, index } of curve.crossings(this.rungs.map(({ logFrequency }) => logFrequency)))
      this.crossed[index].push(aim);
    if (!this.effort.isSketch) this.looseEnds.push(...looseEndsOf(curve, homing.limits.weakestDb));
    const rays = raysOn(
      homing,
      curve,
      this.asked.map(({ logFrequency }) => logFrequency),
    ).filter(({ root, frequencyIndex }) => homing.isStrong(root) && this.admit(root, frequencyIndex));
    this.allTraces.push({ curve, rays });
    return { curve, rays };
  }
}
