// Finds the cusp of an F1 layer, at and under which echoes are set aside: a smooth model would buy a wave to draw it.
import { group, median } from "d3-array";
import type { ObservedEcho } from "../../../observations/types.js";
import { xOf } from "./plane.js";
import type { Mirror } from "./screening.js";

/** Where the F2 trace has come down from a cusp. */
export interface Cusp {
  /** The vertical frequency that is reflected at the same height. */
  verticalMHz: number;
  /** Virtual. */
  heightKm: number;
  fallKm: number;
}

/** The trace falls within this share of its band, which is cut into steps of so many km. */
const BAND_SHARE = 0.6;
const STEP_KM = 20;
const LONGEST_LINK_KM = 600;
/** A fall is a cusp by itself, or if a second trace has one too, or once another trace has shown a cusp. */
const FALLS_KM = { alone: 40, paired: 25, following: 12 };

/** The deepest fall of a short link's trace. The echoes must be of many sweeps, so that no fold passes for a cusp. */
export function deepestFall(echoes: readonly ObservedEcho[], mirror: Mirror): Cusp | undefined {
  if (mirror.distanceKm >= LONGEST_LINK_KM) return undefined;
  const steps = [...group(echoes, ({ frequencyMHz }) => Math.floor(xOf(frequencyMHz) / STEP_KM))].sort(
    ([a], [b]) => a - b,
  );
  const usual = median(steps, ([, inStep]) => inStep.length) ?? 0;
  const full = steps.map(([, inStep]) => inStep).filter(({ length }) => length > usual / 3);
  const pathsKm = full.map((inStep) => median(inStep, ({ groupPathKm }) => groupPathKm)!);
  const falls = pathsKm.slice(0, BAND_SHARE * pathsKm.length).map((km, i) => Math.max(...pathsKm.slice(0, i + 1)) - km);
  const fallKm = Math.max(0, ...falls);
  if (fallKm < FALLS_KM.following) return undefined;
  const end = falls.findIndex((km) => km > fallKm - Math.min(FALLS_KM.alone, fallKm) / 4);
  const frequencyMHz = median(full[end], (echo) => echo.frequencyMHz)!;
  const heightKm = mirror.heightKm(pathsKm[end]);
  return { verticalMHz: frequencyMHz * mirror.cosine(heightKm), heightKm, fallKm };
}

/** Whether the falls of all links and modes together show a cusp. If they do, each of them is one. */
export const showCusp = (falls: readonly Cusp[]): boolean =>
  falls.some(({ fallKm }) => fallKm >= FALLS_KM.alone) ||
  falls.filter(({ fallKm }) => fallKm >= FALLS_KM.paired).length > 1;
