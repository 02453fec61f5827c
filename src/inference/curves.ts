// The forward model's unit of work: the traces of one link and instant, found from those of a nearby model.
import { greatest } from "d3-array";
import type { Task } from "../base/pool.js";
import { Tracer } from "../engine/tracer.js";
import type { Mode } from "../scene/types.js";
import { positionOn } from "../sounding/homing/curve.js";
import { type Curve, follow } from "../sounding/homing/follow.js";
import { searchMesh } from "../sounding/homing/mesh.js";
import { type Seed, converge, determinantOf } from "../sounding/homing/newton.js";
import { type Order, Shooter, type Shot, toneOf } from "../sounding/homing/shooter.js";
import { searchWindow } from "../sounding/homing/window.js";
import type { Frame } from "./frames.js";
import { type Point, type Trace, frequencyAt, nearestMatch } from "./plane.js";
import { type Setting, type Sweep, bareTrace, fullTraces } from "./vertices.js";

export interface CurveJob extends Pick<Frame, "points" | "xRange" | "yRange" | "floorKm"> {
  setting: Setting;
  /** Slightly different settings, for derivatives. */
  variants: Setting[];
  sweep?: Sweep;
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

const WEAKEST_DB = -35;
/** For a short link and a tolerance of 1 km. The high rays of a long link are stiff all along. */
const STIFFEST = 30;
const STIFF_LINK_KM = 200;
const MARGIN_X_KM = 16;
const MARGIN_Y_KM = 60;
const MOST_CURVES = 12;
/** Echoes farther than this from every trace call for a search, if a few of them share a band of this width. */
const UNEXPLAINED_KM = 12;
const BAND_KM = 14;
const FEWEST_UNEXPLAINED = 2;
const MESH = { density: 0.7, depth: 3, breadth: 6 };

/** Makes rays look faint where no trace is wanted: outside the observed delays, and up the costly last part of a cusp. */
class WindowedShooter extends Shooter {
  pathRangeKm = [0, Infinity];

  override shoot(orders: readonly Order[], toleranceKm: number): (Shot | undefined)[] {
    const [lowKm, highKm] = this.pathRangeKm;
    const stiffest = (STIFFEST * (1 + (this.distanceKm / STIFF_LINK_KM) ** 2)) / Math.sqrt(toleranceKm);
    const shots = super.shoot(orders, toleranceKm);
    for (const shot of shots) {
      if (shot && (shot.groupPathKm < lowKm || shot.groupPathKm > highKm || shot.stiffness > stiffest))
        shot.focusingDb = WEAKEST_DB - 10;
    }
    return shots;
  }
}

/** The frequency with the most echoes that no trace explains, away from those already searched. */
function busiestGap(job: CurveJob, traces: Trace[], searched: number[]): number | undefined {
  const open = job.points.filter(
    (point) =>
      (point.mode ?? job.mode) === job.mode &&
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
    lowestTone: toneOf(frequencyAt(xRange[0] - MARGIN_X_KM)),
    highestTone: toneOf(frequencyAt(xRange[1] + MARGIN_X_KM)),
    weakestDb: WEAKEST_DB,
    toleranceKm,
  };
  const curves: Curve[] = [];
  const traces = [...others];
  function grow(seeds: readonly Seed[]): void {
    for (const root of converge(shooter, seeds, toleranceKm)) {
      if (!root || root.shot.focusingDb < WEAKEST_DB || curves.length >= MOST_CURVES) continue;
      const place = { aim: root.aim, groupPathKm: root.shot.groupPathKm };
      const rises = determinantOf(root.shot) > 0;
      const known = curves.map((curve) => curve.points);
      if (known.some((points) => positionOn(points, place).some(({ rising }) => rising === rises))) continue;
      const curve = follow(shooter, root.shot, { ...limits, known });
      if (curve.points.length < 2) continue;
      curves.push(curve);
      traces.push(bareTrace(curve.points, shooter.target));
    }
  }

  grow(job.seeds);
  const window = searchWindow(job.setting.medium, shooter.distanceKm / job.hops, MESH.density);
  const searched: number[] = [];
  while (searched.length < Math.max(job.searches, curves.length === 0 ? 2 : 0)) {
    const x = curves.length === 0 && searched.length === 0 ? xRange[0] : busiestGap(job, traces, searched);
    if (x === undefined) break;
    searched.push(x);
    grow(searchMesh(shooter, frequencyAt(x), { window, depth: MESH.depth, breadth: MESH.breadth, known: [] }).seeds);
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
        const shooterIn = async ({ medium, link }: Setting): Promise<WindowedShooter> => {
          tracers.push(await Tracer.create(medium));
          return new WindowedShooter(tracers[tracers.length - 1], { ...link, mode, hops });
        };
        const shooter = await shooterIn(job.setting);
        shooter.pathRangeKm = [
          Math.max(job.yRange[0] - 2 * MARGIN_Y_KM, job.floorKm) - job.offsetKm,
          job.yRange[1] - job.offsetKm + MARGIN_Y_KM,
        ];
        const curves = findCurves(shooter, job, traces).map((curve) => curve.points);
        const varied = [];
        for (const setting of [...job.variants, ...(job.sweep ? [job.sweep.later] : [])])
          varied.push(await shooterIn(setting));
        const hasArrivals = job.points.some(
          (point) => (point.zenithDeg ?? point.azimuthDeg ?? point.dopplerHz) !== undefined,
        );
        if (varied.length > 0 || hasArrivals) traces.push(...fullTraces(curves, shooter, varied, job));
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
