// The forward model's unit of work: the traces of one link and instant, found from those of a nearby model.
import { greatest } from "d3-array";
import type { Task } from "../../../base/pool.js";
import { Tracer } from "../../../engine/tracer.js";
import { type CurvePoint, pointAt } from "../../../homing/curve.js";
import type { Curve } from "../../../homing/follow.js";
import { Homing } from "../../../homing/homing.js";
import type { Seed } from "../../../homing/newton.js";
import { Shooter, logFrequencyOf } from "../../../homing/shooter.js";
import type { Mode } from "../../../scene/types.js";
import type { Frame } from "../data/frames.js";
import { type Point, type Trace, frequencyAt, nearestMatch } from "../data/plane.js";
import { type Sloping, slopedTrace } from "./slopes.js";
import { type LinkMedium, type Sweep, bareTrace, fullTraces } from "./vertices.js";

export interface CurveJob extends Pick<Frame, "points" | "xRange" | "yRange" | "floorKm"> {
  linkMedium: LinkMedium;
  /** Slightly different settings, for derivatives. */
  variants: LinkMedium[];
  sweep?: Sweep;
  /** In place of those two: derivatives by a basis, and a sweep's times, from integrals along the rays. */
  sloping?: Pick<Sloping, "basis" | "offsetS" | "sweep">;
  mode: Mode;
  hops: number;
  offsetKm: number;
  seeds: Seed[];
  /** At most so many frequencies are searched afresh. */
  searches: number;
  toleranceKm: number;
}

export interface CurveOutput {
  traces: Trace[][];
  rays: number;
  evaluations: number;
}

/** Traces are followed down to this. Lower costs the stiff rays of cusps; higher leaves observed tips unmatched. */
const WEAKEST_DB = -35;
/** For a short link and a tolerance of 1 km. The high rays of a long link are stiff all along. */
const STIFFEST = 30;
const STIFF_LINK_KM = 200;
/** A trace's last step is cut short at this share of that. */
const END_SHARE = 1.25;
/** Traces are followed this far past the echoes, so that one that is misplaced can still be drawn to them. */
const MARGIN_X_KM = 16;
const MARGIN_Y_KM = 60;
/** A trial medium with more is too rough to be right, and is not worth its rays. */
const MOST_CURVES = 12;
/** Echoes farther than this from every trace call for a search, if a few of them share a band of this width. */
const UNEXPLAINED_KM = 12;
const BAND_KM = 14;
const FEWEST_UNEXPLAINED = 2;
/** A frequency with no ray is above the MUF, so the next search keeps this share of the band below it. */
const RETREAT_SHARE = 0.25;
/** A light mesh, since the echoes say where to look and the last model's traces do the rest. */
const MESH = { density: 0.7, depth: 3, breadth: 6 };

const stiffestFor = ({ distanceKm }: Shooter, toleranceKm: number): number =>
  (STIFFEST * (1 + (distanceKm / STIFF_LINK_KM) ** 2)) / Math.sqrt(toleranceKm);

/** A curve's last step overshoots its limit by chance, which would make the misfit jump from one model to the next. */
function evenlyEnded(points: readonly CurvePoint[], stiffest: number): CurvePoint[] {
  const ended = [...points];
  for (const [end, inner] of [
    [0, 1],
    [points.length - 1, points.length - 2],
  ]) {
    const [last, before] = [points[end].stiffness, points[inner].stiffness];
    if (points.length < 3 || last < stiffest || before >= stiffest) continue;
    const share = Math.min(1, Math.log((END_SHARE * stiffest) / before) / Math.log(last / before));
    ended[end] = {
      ...pointAt(points, inner + share * (end - inner)),
      stiffness: last,
      focusingDb: points[end].focusingDb,
    };
  }
  return ended;
}

/** The frequency with the most echoes that no trace explains, away from those already searched. */
function busiestGap(job: CurveJob, traces: Trace[], searched: number[], highestX: number): number | undefined {
  const open = job.points.filter(
    (point) =>
      (point.mode ?? job.mode) === job.mode &&
      point.x < highestX &&
      searched.every((x) => Math.abs(x - point.x) > BAND_KM) &&
      !nearestMatch(traces, point, job.offsetKm, UNEXPLAINED_KM),
  );
  const company = ({ x }: Point): number =>
    open.reduce((sum, other) => sum + 1 / (1 + ((other.x - x) / (2 * BAND_KM)) ** 2), 0);
  const busiest = greatest(open, company);
  return busiest && company(busiest) >= FEWEST_UNEXPLAINED ? busiest.x : undefined;
}

function findCurves(shooter: Shooter, job: CurveJob, others: readonly Trace[]): Curve[] {
  const { toleranceKm, xRange } = job;
  const limits = {
    lowestLogFrequency: logFrequencyOf(frequencyAt(xRange[0] - MARGIN_X_KM)),
    highestLogFrequency: logFrequencyOf(frequencyAt(xRange[1] + MARGIN_X_KM)),
    weakestDb: WEAKEST_DB,
    toleranceKm,
  };
  const homing = new Homing(shooter, { toleranceKm, limits, density: MESH.density, mostCurves: MOST_CURVES });
  const { curves } = homing;
  const traces = [...others];
  function grow(seeds: readonly Seed[]): void {
    for (const { points } of homing.grow(seeds)) traces.push(bareTrace(points, shooter.target));
  }

  grow(job.seeds);
  const searched: number[] = [];
  let highestX = Infinity;
  while (searched.length < Math.max(job.searches, curves.length === 0 ? 2 : 0)) {
    const x = curves.length === 0 && searched.length === 0 ? xRange[0] : busiestGap(job, traces, searched, highestX);
    if (x === undefined) break;
    searched.push(x);
    const { seeds } = homing.mesh(frequencyAt(x), { ...MESH, known: [] });
    grow(seeds);
    if (seeds.length === 0) highestX = x - RETREAT_SHARE * (x - xRange[0]);
  }
  return curves;
}

/** Jobs of one frame come together, so that an unlabelled echo which one mode explains starts no search in the other. */
export const curvesTask: Task<CurveJob[][], CurveOutput> = {
  name: "fit-curves",
  async run(frames) {
    const output: CurveOutput = { traces: [], rays: 0, evaluations: 0 };
    for (const jobs of frames) {
      const traces: Trace[] = [];
      for (const job of jobs) {
        const { mode, hops } = job;
        const tracers: Tracer[] = [];
        const shooterIn = async ({ medium, link }: LinkMedium): Promise<Shooter> => {
          tracers.push(await Tracer.create(medium));
          return new Shooter(tracers[tracers.length - 1], { ...link, mode, hops });
        };
        const shooter = await shooterIn(job.linkMedium);
        // Curves end where they leave the echoes' range of delays, or grow too stiff to be matched.
        shooter.wanted = {
          shortestKm: Math.max(job.yRange[0] - 2 * MARGIN_Y_KM, job.floorKm) - job.offsetKm,
          longestKm: job.yRange[1] - job.offsetKm + MARGIN_Y_KM,
          stiffest: stiffestFor(shooter, job.toleranceKm),
          otherwiseDb: WEAKEST_DB - 10,
        };
        const curves = findCurves(shooter, job, traces).map(({ points }) =>
          evenlyEnded(points, shooter.wanted.stiffest),
        );
        const varied = [];
        for (const linkMedium of [...job.variants, ...(job.sweep ? [job.sweep.later] : [])])
          varied.push(await shooterIn(linkMedium));
        const hasAngles = job.points.some((point) => (point.zenithDeg ?? point.azimuthDeg) !== undefined);
        const hasDoppler = job.points.some((point) => point.dopplerHz !== undefined);
        const sloping = job.sloping && { ...job.sloping, toleranceKm: job.toleranceKm, hasAngles, hasDoppler };
        if (sloping) traces.push(...curves.map((points) => slopedTrace(points, shooter, sloping)));
        else if (varied.length > 0 || hasAngles || hasDoppler) traces.push(...fullTraces(curves, shooter, varied, job));
        else traces.push(...curves.map((points) => bareTrace(points, job)));
        for (const { rays, evaluations } of tracers) {
          output.rays += rays;
          output.evaluations += evaluations;
        }
      }
      output.traces.push(traces);
    }
    return output;
  },
};
