import type { Echo, Pool, Scene } from "../../src/index.js";
import { collectRows, mediaFrom, preparedIonogramStream } from "../../src/inner.js";
import type { Backdrop } from "../jobs/backdrop.js";
import { bandOf } from "../state/view.js";

/** A fine result is the command line's; a coarse one comes first. */
export type Quality = "coarse" | "fine";

export interface Ionogram {
  key: string;
  quality: Quality;
  frequenciesMHz: number[];
  echoes: Echo[];
  warnings: string[];
}

const COARSE_TOLERANCE_KM = 1;
const MOST_COARSE_FREQUENCIES = 200;

function coarsened(scene: Scene): Scene {
  const band = bandOf(scene);
  const stride = Math.ceil(band.length / MOST_COARSE_FREQUENCIES);
  return {
    ...scene,
    frequenciesMHz: band.filter((_, i) => i % stride === 0),
    toleranceKm: Math.max(scene.toleranceKm, COARSE_TOLERANCE_KM),
  };
}

/** The echoes of the backdrop's link at one instant: none, for a scene with no receiver. */
export async function sound(
  given: Scene,
  quality: Quality,
  offsetS: number,
  backdrop: Backdrop,
  pool: Pool,
): Promise<Omit<Ionogram, "key" | "quality">> {
  const isSketch = quality === "coarse";
  const scene = isSketch ? coarsened(given) : given;
  const frequenciesMHz = bandOf(scene);
  if (!backdrop.link) return { frequenciesMHz, echoes: [], warnings: backdrop.warnings };
  const link = { ...backdrop.link, media: mediaFrom(backdrop.link.quiet) };
  const stream = preparedIonogramStream({ ...scene, offsetsS: [offsetS] }, backdrop, [link], { pool, isSketch });
  return { frequenciesMHz, echoes: await collectRows(stream), warnings: stream.header.warnings };
}

/** The echoes of one frequency by name: O1, O2, .. and X1, .., each mode in order of delay. */
export function namedEchoes(echoes: readonly Echo[], frequencyMHz: number): Map<string, Echo> {
  const here = echoes.filter((echo) => echo.frequencyMHz === frequencyMHz).sort((a, b) => a.delayMs - b.delayMs);
  return new Map(
    ["O", "X"].flatMap((mode) => here.filter((echo) => echo.mode === mode).map((echo, i) => [mode + (i + 1), echo])),
  );
}
