// From the rays that a search has found to the rows of an ionogram.
import { LIGHT_KM_PER_MS } from "../../base/units.js";
import { arrivalOf } from "../../engine/outcome.js";
import { type PathPoint, densitiesM3, pathOf } from "../../engine/path.js";
import type { Vector } from "../../geo/vector.js";
import type { BandHoming, Hint, HomedTrace, HomingOptions } from "../../homing/band.js";
import { chainsOf } from "../../homing/loose-ends.js";
import type { Root } from "../../homing/newton.js";
import type { Shooter } from "../../homing/shooter.js";
import { LAUNCH } from "../../kernel/layout.js";
import type { Medium } from "../../medium/medium.js";
import type { Radio } from "../../scene/schema/radio.js";
import type { Link, Mode } from "../../scene/types.js";
import type { Echo } from "../results.js";
import { MOST_FOCUSING_DB } from "../signal/loss.js";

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
  /** Of the transmitter and the receiver in Earth-fixed axes, if one moves. */
  velocitiesKmPerS?: Vector[];
}

export interface Found {
  bands: BandHoming[];
  echoes: Echo[];
}

export function pathAlong(
  shooter: Shooter,
  { aim, shot }: Root,
  frequencyMHz: number,
  toleranceKm: number,
): PathPoint[] {
  const launch = new Float64Array(LAUNCH.length);
  shooter.fill(launch, 0, aim[0], aim[1], frequencyMHz, shooter.toleranceFor(toleranceKm, shot.stiffness));
  const [points] = shooter.tracer.paths(shooter.originKm, launch, shooter.precisionFor(toleranceKm, shot.stiffness));
  return pathOf(shooter.tracer.medium, points, densitiesM3(shooter.tracer, points));
}

/** The rays of each trace in order along it, and the traces by their lowest frequency. */
export function inOrder(parts: readonly HomedTrace[]): HomedTrace["rays"][] {
  const lowestIndex = (rays: HomedTrace["rays"]): number => Math.min(...rays.map((ray) => ray.frequencyIndex));
  return chainsOf(parts)
    .map((chain) => chain.flatMap(({ rays }) => rays.toSorted((a, b) => a.position - b.position)))
    .filter(({ length }) => length > 0)
    .sort((a, b) => lowestIndex(a) - lowestIndex(b))
    .map((rays) => (rays[0].frequencyIndex > rays[rays.length - 1].frequencyIndex ? rays.reverse() : rays));
}

export function echoOf(
  { link, offsetS, time, mode, hops }: Sounding,
  shooter: Shooter,
  root: Root,
  frequencyMHz: number,
  label: string,
  trace: number,
): Echo {
  const launch = shooter.directionOf(root.aim);
  const arrival = arrivalOf(root.outcome, 0, shooter.receiverFrame, frequencyMHz);
  return {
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
    label,
    trace,
  };
}
