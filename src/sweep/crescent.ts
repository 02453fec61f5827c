// What counts as a crescent. docs/sweep.md gives the definition in words.
import { extent, group, greatest, rollup } from "d3-array";
import { LIGHT_KM_PER_MS } from "../base/units.js";
import type { Echo } from "../sounding/results.js";
import type { Measures } from "./format.js";

export type CrescentEcho = Pick<Echo, "frequencyMHz" | "delayMs" | "label">;

export interface Undisturbed<Item = CrescentEcho> {
  /** Of the same scene with no waves, however weak. */
  echoes: readonly Item[];
  /** How far the waves can move one of its features along the frequency axis, as a share of the frequency. */
  shift: number;
}

/** A smooth layer gives a low and a high ray at most, and a fold adds rays in pairs. */
const FEWEST_RAYS = 3;
/** Rays closer in group path than 3 km look like one to a sounder. */
const RESOLUTION_MS = 3 / LIGHT_KM_PER_MS;

/** F1 and F2 count as one, since a wave carries rays across the height that divides them. */
export function pathOf({ label }: CrescentEcho): string {
  return label.replace(/F[12]/g, "F");
}

export function spreadMs(echoes: readonly CrescentEcho[]): number {
  const [low = 0, high = 0] = extent(echoes, (echo) => echo.delayMs);
  return high - low;
}

/** Runs of neighbouring frequencies at which one path, such as 1F, is folded; each as the rays at its frequencies. */
function foldedBands(echoes: CrescentEcho[], soundedMHz: readonly number[], quiet: Undisturbed): CrescentEcho[][][] {
  const raysAt = group(echoes, (echo) => echo.frequencyMHz);
  const quietCounts = [
    ...rollup(
      quiet.echoes.filter((echo) => pathOf(echo) === pathOf(echoes[0])),
      (rays) => rays.length,
      (echo) => echo.frequencyMHz,
    ),
  ];
  const bands: CrescentEcho[][][] = [[]];
  soundedMHz.forEach((frequencyMHz, i) => {
    const rays = raysAt.get(frequencyMHz) ?? [];
    // A ledge in the quiet profile folds the trace too, and a wave that only moves that fold makes no crescent.
    const lowMHz = Math.min(soundedMHz[i - 1] ?? Infinity, frequencyMHz * (1 - quiet.shift));
    const highMHz = Math.max(soundedMHz[i + 1] ?? 0, frequencyMHz * (1 + quiet.shift));
    const isFolded =
      rays.length >= FEWEST_RAYS &&
      quietCounts.every(([atMHz, count]) => atMHz < lowMHz || atMHz > highMHz || count < rays.length);
    if (isFolded) bands[bands.length - 1].push(rays);
    else if (bands[bands.length - 1].length > 0) bands.push([]);
  });
  return bands.filter(
    (band) => band.length >= Math.min(2, soundedMHz.length) && band.some((rays) => spreadMs(rays) >= RESOLUTION_MS),
  );
}

/** The widest crescent among the visible echoes of one link, instant and mode. `soundedMHz` ascends. */
export function measureCrescent(echoes: CrescentEcho[], soundedMHz: readonly number[], quiet: Undisturbed): Measures {
  const bands = [...group(echoes, pathOf).values()].flatMap((own) => foldedBands(own, soundedMHz, quiet));
  const widest = greatest(bands, (band) => band[band.length - 1][0].frequencyMHz - band[0][0].frequencyMHz)?.flat();
  if (!widest) return { crescent: 0, crescentWidthMHz: 0, crescentSpanMs: 0 };
  const [crescentFromMHz = 0, crescentToMHz = 0] = extent(widest, (echo) => echo.frequencyMHz);
  const [crescentFromMs = 0, crescentToMs = 0] = extent(widest, (echo) => echo.delayMs);
  return {
    crescent: 1,
    crescentFromMHz,
    crescentToMHz,
    crescentWidthMHz: crescentToMHz - crescentFromMHz,
    crescentFromMs,
    crescentToMs,
    crescentSpanMs: crescentToMs - crescentFromMs,
  };
}
