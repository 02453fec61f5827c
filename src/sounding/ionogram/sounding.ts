import type { Task } from "../../base/pool.js";
import { LIGHT_KM_PER_MS } from "../../base/units.js";
import { type PathPoint, apexesOf, arrivalOf, pathOf } from "../../engine/outcome.js";
import { Tracer } from "../../engine/tracer.js";
import { BandHoming, type Hint, type HomingOptions } from "../../homing/band.js";
import { grazingHints } from "../../homing/both-ends.js";
import type { Root } from "../../homing/newton.js";
import { Shooter } from "../../homing/shooter.js";
import { LAUNCH, OUTCOME } from "../../kernel/layout.js";
import type { Medium } from "../../medium/medium.js";
import type { Radio } from "../../scene/schema/radio.js";
import type { Link, Mode } from "../../scene/types.js";
import { pathLabeller } from "../labels.js";
import type { Echo } from "../results.js";
import { MOST_FOCUSING_DB, signalMeter } from "../signal/loss.js";
import { noiseWarnings } from "../signal/noise.js";

/** One link, instant, mode and hop count: the unit of work, whose result depends on nothing else. */
export interface Sounding extends HomingOptions {
  medium: Medium;
  link: Link;
  offsetS: number;
  time: string;
  mode: Mode;
  hops: number;
  /** Ascending, without repeats. */
  frequenciesMHz: number[];
  withPaths: boolean;
  /** Gives each echo its absorption, loss, field strength and signal-to-noise ratio. */
  radio?: Radio;
  /** Tried before the search, such as a neighbouring instant's echoes of the same mode and hop count. */
  hints?: readonly Hint[];
  /** The hints come from a search made elsewhere: all are tried, and nothing else. */
  hintsOnly?: boolean;
}

export interface SoundingOutput {
  /** Trace by trace, numbered from 1, each in order along it. */
  echoes: Echo[];
  warnings: string[];
  rays: number;
  evaluations: number;
}

/** A trace is followed from any one of its rays, so hints this far apart in frequency are enough. */
const HINT_GAP = 0.04;

function pathAlong(shooter: Shooter, { aim, shot }: Root, frequencyMHz: number, toleranceKm: number): PathPoint[] {
  const launch = new Float64Array(LAUNCH.length);
  shooter.fill(launch, 0, aim[0], aim[1], frequencyMHz, shooter.toleranceFor(toleranceKm, shot.stiffness));
  const [points] = shooter.tracer.paths(shooter.originKm, launch, shooter.precisionFor(toleranceKm, shot.stiffness));
  return pathOf(shooter.tracer.medium.quiet.region, points);
}

async function echoesOf(sounding: Sounding, { shooter, traces }: BandHoming): Promise<Echo[]> {
  const { link, offsetS, time, mode, hops, frequenciesMHz } = sounding;
  const labelOf = await pathLabeller(sounding.medium, shooter.distanceKm, hops);
  const signalOf = sounding.radio && signalMeter(sounding.radio, shooter.tracer, shooter.target);
  const lowestIndex = ({ rays }: (typeof traces)[number]): number => Math.min(...rays.map((ray) => ray.frequencyIndex));
  return traces
    .toSorted((a, b) => lowestIndex(a) - lowestIndex(b))
    .flatMap(({ rays }, traceIndex) => {
      const ordered = rays.toSorted((a, b) => a.position - b.position);
      if (ordered[0].frequencyIndex > ordered[ordered.length - 1].frequencyIndex) ordered.reverse();
      return ordered.map(({ root, frequencyIndex }) => {
        const frequencyMHz = frequenciesMHz[frequencyIndex];
        const launch = shooter.directionOf(root.aim);
        const arrival = arrivalOf(root.outcome, 0, shooter.receiverFrame, frequencyMHz);
        const echo: Echo = {
          offsetS,
          frequencyMHz,
          mode,
          launchElevationDeg: launch.elevationDeg,
          launchAzimuthDeg: launch.azimuthDeg,
          ...arrival,
          focusingDb: Math.min(MOST_FOCUSING_DB, root.shot.focusingDb),
          link: link.name,
          time,
          delayMs: arrival.groupPathKm / LIGHT_KM_PER_MS,
          hops,
          label: labelOf(apexesOf(root.outcome)),
          trace: traceIndex + 1,
        };
        if (signalOf) {
          const course = { ...echo, focusingDb: root.shot.focusingDb };
          Object.assign(echo, signalOf(course, root.outcome[OUTCOME.absorptionDb]));
        }
        if (sounding.withPaths) echo.path = pathAlong(shooter, root, frequencyMHz, sounding.toleranceKm);
        return echo;
      });
    });
}

export const soundingTask: Task<Sounding, SoundingOutput> = {
  name: "sounding",
  async run(sounding) {
    const { link, mode, hops } = sounding;
    const tracer = await Tracer.create(sounding.medium);
    const shooter = new Shooter(tracer, { ...link, mode, hops });
    const band = new BandHoming(shooter, sounding.frequenciesMHz, sounding);
    band.tryHints(sounding.hints ?? [], sounding.hintsOnly ? 0 : HINT_GAP);
    if (!sounding.hintsOnly) band.search().tryHints(grazingHints(shooter, sounding.frequenciesMHz, sounding), 0);
    const warnings = [...sounding.medium.quiet.warnings];
    // A region of our own making is left only by ducted rays, far from the link.
    if (band.homing.leftGrid && sounding.medium.quiet.cover)
      warnings.push(`${link.name}: echoes may be missing, because rays left the grid`);
    if (band.homing.overflowed)
      warnings.push(`${link.name}: echoes are missing, because the medium splits them into too many traces`);
    const echoes = await echoesOf(sounding, band);
    if (sounding.radio) {
      const lowestMHz = echoes.reduce((least, echo) => Math.min(least, echo.frequencyMHz), Infinity);
      warnings.push(...noiseWarnings(sounding.radio, link.receiver, sounding.time, lowestMHz));
    }
    return {
      echoes,
      warnings,
      rays: tracer.rays,
      evaluations: tracer.evaluations,
    };
  },
};
