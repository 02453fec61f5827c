import { extent, group, least, max, median, min } from "d3-array";
import { DEG_PER_RAD, wrap180 } from "../base/units.js";
import { pathOf } from "../crescents/traced.js";
import { directionVector } from "../geo/earth.js";
import { type Vector, cross, dot, norm } from "../geo/vector.js";
import type { Echo } from "../sounding/results.js";
import type { Measures } from "./format.js";

export type MeasuredEcho = Pick<
  Echo,
  | "frequencyMHz"
  | "delayMs"
  | "label"
  | "hops"
  | "focusingDb"
  | "dopplerHz"
  | "arrivalElevationDeg"
  | "arrivalAzimuthDeg"
>;

export interface MeasureSetting {
  /** Of the same scene with no waves, however weak. */
  quiet: readonly MeasuredEcho[];
  /** Of the transmitter from the receiver. A vertical sounder has none. */
  bearingDeg?: number;
  weakestDb: number;
}

function spreadMs(echoes: readonly MeasuredEcho[]): number {
  const [low = 0, high = 0] = extent(echoes, (echo) => echo.delayMs);
  return high - low;
}

function arrivalVector(echo: MeasuredEcho): Vector {
  return directionVector({ azimuthDeg: echo.arrivalAzimuthDeg, elevationDeg: echo.arrivalElevationDeg });
}

function angleBetweenDeg(a: Vector, b: Vector): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b)) * DEG_PER_RAD;
}

/** Each echo is set against the nearest quiet ray of its path, at the nearest frequency at which that path is open. */
function greatestTurnDeg(echoes: MeasuredEcho[], quiet: readonly MeasuredEcho[]): number | undefined {
  return max(group(echoes, pathOf).values(), (own) => {
    const [{ hops }] = own;
    const samePath = quiet.filter((echo) => pathOf(echo) === pathOf(own[0]));
    const peers = samePath.length > 0 ? samePath : quiet.filter((echo) => echo.hops === hops);
    const peersAt = group(peers, (echo) => echo.frequencyMHz);
    return max(own, (echo) => {
      const { frequencyMHz } = echo;
      const rays = peersAt.get(frequencyMHz) ?? least(peersAt, ([atMHz]) => Math.abs(atMHz - frequencyMHz))?.[1];
      return min(rays ?? [], (ray) => angleBetweenDeg(arrivalVector(echo), arrivalVector(ray)));
    });
  });
}

/** The summary of the echoes of one link, instant and mode, but for its crescents. */
export function measure(all: MeasuredEcho[], { quiet, bearingDeg, weakestDb }: MeasureSetting): Measures {
  const echoes = all.filter((echo) => echo.focusingDb >= weakestDb);
  const byFrequency = [...group(echoes, (echo) => echo.frequencyMHz).values()];
  const errorsDeg =
    bearingDeg === undefined ? [] : echoes.map((echo) => Math.abs(wrap180(echo.arrivalAzimuthDeg - bearingDeg)));
  return {
    echoes: echoes.length,
    maxRays: max(byFrequency, (rays) => rays.length) ?? 0,
    delaySpreadMs: max(byFrequency, spreadMs),
    maxOffDirectionDeg: greatestTurnDeg(echoes, quiet),
    maxBearingErrorDeg: max(errorsDeg),
    medianBearingErrorDeg: median(errorsDeg),
    maxDopplerHz: max(echoes, (echo) => Math.abs(echo.dopplerHz)),
  };
}
