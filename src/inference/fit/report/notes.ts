// What the data leave open, in words.
import { wrap360 } from "../../../base/units.js";
import { counted } from "../../../text/words.js";
import type { Observed } from "../data/frames.js";
import type { Trial } from "../forward/model.js";
import { EXPECTED_OFFSET_MS, OFFSETS, offsetPath } from "../forward/parameters.js";
import { leavesOnlyNoise } from "../optimiser/misfit.js";
import type { FitSolution } from "../types.js";

const VERTICAL_KM = 20;
const NOTABLE_OFFSET_MS = 0.01;
/** Faster than sound in the thermosphere, and than any gravity wave. */
const FASTEST_M_PER_S = 1500;

export const percent = (share: number): string => `${(100 * share).toFixed(0)} %`;

/** For waves that leave this share of the left-out echoes' misfit, and more than noise. */
export const aliasWarning = (share: number): string =>
  `the wave leaves ${percent(share)} of the misfit, so it may be an alias of the true one, with a speed and a direction ` +
  "far outside its intervals: compare the frames in the figure, and try the effort thorough";

/** Cautions that hold for any fit. */
export function fitNotes(best: FitSolution, trial: Trial): string[] {
  const notes = best.boundsHit.map((path) => `${path} ended on a bound, so the best value may lie beyond it.`);
  if (!leavesOnlyNoise(trial)) {
    notes.push(
      `The model leaves more than noise: neighbouring echoes err alike, and ${percent(1 - best.explainedShare)} are off its traces. ` +
        "The intervals are widened for that, but cannot allow for what the model has no words for.",
    );
  }
  const isOpenOffset = (path: string): boolean =>
    path.startsWith(OFFSETS) && best.intervals[path][1] - best.intervals[path][0] > 2 * EXPECTED_OFFSET_MS;
  const tied = best.correlations.some(
    ({ paths, coefficient }) =>
      (Math.abs(coefficient) > 0.95 || paths.some(isOpenOffset)) &&
      paths.some((path) => path.startsWith(OFFSETS)) &&
      paths.some((path) => /(peakKm|liftKm|hmF2Km)$/.test(path)),
  );
  if (tied)
    notes.push("The layer's height and the delay offset can hardly be told apart: hold the offset if it is known.");
  const offsets = best.delayOffsetsMs.flatMap((ms, link) => (ms !== 0 && offsetPath(link) in best.values ? [ms] : []));
  if (offsets.some((ms) => Math.abs(ms) > NOTABLE_OFFSET_MS)) {
    const list = offsets.map((ms) => ms.toFixed(3)).join(", ");
    notes.push(`The delays are taken to be off by ${list} ms. If the sounder's timing is sure, hold delayOffsetsMs.`);
  }
  best.arrivalBiasesDeg?.forEach(({ elevationDeg, azimuthDeg }, link) => {
    if (Math.hypot(elevationDeg, azimuthDeg) > 0)
      notes.push(
        `Link ${link + 1}'s angles are taken to be off by ${elevationDeg.toFixed(1)}° in elevation and ${azimuthDeg.toFixed(1)}° in azimuth.`,
      );
  });
  return notes;
}

/** What the observations cannot decide about the waves. */
export function waveNotes(
  best: FitSolution,
  { cadenceS, timeRangeS, distancesKm, frames }: Observed,
  { hasPeriod, linkAzimuthDeg, close }: { hasPeriod: boolean; linkAzimuthDeg?: number; close: number },
): string[] {
  const notes: string[] = [];
  if (!hasPeriod) {
    notes.push(
      "One instant gives no period, speed or sense of travel: periodS is a placeholder, and the reverse wave looks the same.",
    );
  }
  if (linkAzimuthDeg !== undefined) {
    notes.push(
      distancesKm[frames[0].link] < VERTICAL_KM
        ? "A vertical sounder hardly fixes the azimuth: only the magnetic field tells one way from another."
        : `One link hardly fixes the azimuth: waves mirrored about its line (${(wrap360(linkAzimuthDeg) % 180).toFixed(0)}°), ` +
            "or across it, look much alike. More links would settle it.",
    );
  }
  if (close > 0) {
    const subject = counted(close, "rival solution fits", "rival solutions fit");
    notes.push(`${subject} about as well, and the first solution's intervals take that in.`);
  }
  best.tids.forEach(({ periodS }, i) => {
    if ((best.motions[i].horizontalSpeedMPerS ?? 0) > FASTEST_M_PER_S)
      notes.push(`tids[${i}] reaches all the echoes almost at once, so it need not be a wave that travels.`);
    const path = `tids[${i}].periodS`;
    if (!(path in best.values) || cadenceS === 0) return;
    if (timeRangeS[1] - timeRangeS[0] < periodS / 2)
      notes.push(`The frames span under half of ${path}, which is a guess beyond them.`);
    if (periodS < 3 * cadenceS)
      notes.push(`Frames ${cadenceS.toFixed(0)} s apart barely resolve ${path}: a faster wave could look the same.`);
  });
  for (const [path, value] of Object.entries(best.values)) {
    const [low, high] = best.intervals[path];
    const isOpen = /(azimuth|elevation)Deg$/.test(path)
      ? high - low > 60
      : /^tids.*(amplitude|wavelengthKm|periodS)$/.test(path) && high - low > value;
    if (isOpen) notes.push(`The data hardly decide ${path}.`);
  }
  return notes;
}
