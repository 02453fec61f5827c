// What the data leave open, in words.
import { wrap360 } from "../../../base/units.js";
import { EXPECTED_OFFSET_MS, OFFSETS, offsetPath } from "../data/soundings.js";
import { bearingDeg } from "../model/stage.js";
import { type Stopped, type Trial, leavesOnlyNoise } from "../posterior.js";
import type { Problem } from "../problem.js";
import type { FitSolution } from "../types.js";

const NOTABLE_OFFSET_MS = 0.01;

export const percent = (share: number): string => `${(100 * share).toFixed(0)} %`;

export const stopNotes = (stoppedBy: Stopped["by"] | undefined): string[] =>
  stoppedBy
    ? [
        `The search ${stoppedBy === "budget" ? "ran out of time" : "was interrupted"}: this is its best so far, and may be far off.`,
      ]
    : [];

/** Cautions that hold for any fit. */
export function fitNotes(best: FitSolution, trial: Trial): string[] {
  const notes = best.boundsHit.map((path) => `${path} ended on a bound, so the best value may lie beyond it.`);
  if (!leavesOnlyNoise(trial))
    notes.push(
      "The model leaves more than noise: neighbouring data err alike. The intervals are widened for that, but cannot allow for what the model has no words for.",
    );
  const isOpenOffset = (path: string): boolean =>
    path.startsWith(OFFSETS) && best.intervals[path][1] - best.intervals[path][0] > 0.8 * EXPECTED_OFFSET_MS;
  const isTied = best.correlations.some(
    ({ paths }) => paths.some(isOpenOffset) && paths.some((path) => /(peakKm|liftKm|hmF2Km)$/.test(path)),
  );
  if (isTied)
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
  { limits, isNetwork, observed, paths, links, stage, freedoms }: Problem,
): string[] {
  const notes: string[] = [];
  if (!limits.tellsTime)
    notes.push("One instant gives no period, speed or sense of travel: the reverse wave looks the same.");
  if (!limits.tellsShape)
    notes.push(
      "One link, two, or links in a line cannot give a direction or a speed, nor tell a wave from a change that comes everywhere at once. " +
        "The amplitude is that of such a change, and a wave with leaning fronts would need more.",
    );
  else if (!observed)
    notes.push(
      "Records at fixed frequencies cannot decide the layer, so the amplitude and the elevation rest on the scene's background.",
    );
  else if (!isNetwork) {
    const lineDeg = wrap360(bearingDeg(stage.earth, links[paths[0].link], 0.5)) % 180;
    notes.push(
      limits.isVertical
        ? "A vertical sounder gives no azimuth without angles of arrival, and no wavelength along the ground without a fold."
        : `One link hardly fixes the azimuth: waves mirrored about its line (${lineDeg.toFixed(0)}°), or across it, look much alike. More links would settle it.`,
    );
  }
  best.tids.forEach(({ periodS }, i) => {
    const open = ["wavelengthKm", "azimuthDeg", "elevationDeg", "periodS"]
      .map((key) => `tids[${i}].${key}`)
      .filter((path) => !(path in best.values));
    const untold = open.filter((path) => freedoms.get(path) !== "fixed" && typeof freedoms.get(path) !== "number");
    if (untold.length > 0)
      notes.push(`The data do not fix ${untold.join(", ")}. What the fitted scene has there is one choice of many.`);
    if (`tids[${i}].periodS` in best.values && stage.spanS > 0 && stage.spanS < periodS / 2)
      notes.push(`The data span under half of tids[${i}].periodS, which is a guess beyond them.`);
  });
  return notes;
}

export const raisingNotes = (factor: number): string[] =>
  factor > 1
    ? [
        `The scene's layer could not carry all that was heard, so its peak frequency was raised by ${percent(factor - 1)}.`,
      ]
    : [];
