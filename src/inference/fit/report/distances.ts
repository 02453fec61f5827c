// How far the data lie from what a model gives, in the units that a report quotes.
import { mean, median, pairs, sum } from "d3-array";
import { MODE_SIGN } from "../../../kernel/layout.js";
import type { Mode } from "../../../scene/types.js";
import { SEEN } from "../data/plane.js";
import type { Sounding } from "../data/soundings.js";
import { widthHzOf } from "../data/stretches.js";
import type { Trial } from "../posterior.js";

/** A stretch of a modelled trace that the sounder could hear. */
export interface Line {
  mode: Mode;
  points: number[][];
}

/** An echo counts as this far at most, and as on a trace within the next. */
const CAP_KM = 40;
const ON_TRACE_KM = 15;
/** In the misfit, 0.1 Hz counts as 1 km. */
const KM_PER_HZ = 10;
/** Traces are drawn as far as this under the sounder's threshold. */
export const DRAWN_DB = 5;
const ON_FOLD_KM = 6;

/** Of a trial that was drawn. */
export function linesOf({ model, setting, scores }: Trial, index: number): Line[] {
  const faintestDb = model.base[(setting.data[index] as Sounding).sounder.threshold] - DRAWN_DB;
  return scores[index].traces!.flatMap(({ mode, points }) => {
    const lines: Line[] = [{ mode, points: [] }];
    for (const point of points) {
      if (point[SEEN.level] > faintestDb) lines[lines.length - 1].points.push(point);
      else lines.push({ mode, points: [] });
    }
    return lines.filter((line) => line.points.length > 1);
  });
}

/** To the nearest trace that an echo of that sign can be of, positive above it. Undefined if none is within the cap. */
export function residualKm(lines: readonly Line[], x: number, y: number, sign: number): number | undefined {
  let nearest: number | undefined;
  for (const { mode, points } of lines) {
    for (let i = 1; sign !== -MODE_SIGN[mode] && i < points.length; i++) {
      const [fromX, fromY] = [points[i - 1][SEEN.x] - x, points[i - 1][SEEN.y] - y];
      const [runX, runY] = [points[i][SEEN.x] - x - fromX, points[i][SEEN.y] - y - fromY];
      const share = Math.min(1, Math.max(0, -(fromX * runX + fromY * runY) / (runX * runX + runY * runY) || 0));
      const km = Math.sqrt((fromX + share * runX) ** 2 + (fromY + share * runY) ** 2);
      if (km < Math.abs(nearest ?? CAP_KM)) nearest = fromY + share * runY > 0 ? -km : km;
    }
  }
  return nearest;
}

export interface Distances {
  misfit: number;
  medianKm: number;
  explainedShare: number;
}

export function distancesOf(trial: Trial): Distances {
  const all = trial.setting.data.flatMap((datum, index) => {
    if (datum.kind === "stretch") {
      const onKm = KM_PER_HZ * Math.max(0.1, 4 * widthHzOf(datum.receiver, trial.model.base));
      return trial.scores[index].readings!.map(({ slowHz, ray }, i) => ({
        km: KM_PER_HZ * Math.abs(datum.valuesHz[i] - (ray?.shiftHz ?? slowHz)),
        onKm,
      }));
    }
    const lines = linesOf(trial, index);
    return Array.from(datum.xs, (x, i) => ({
      km: Math.abs(residualKm(lines, x, datum.ys[i], datum.signs[i]) ?? CAP_KM),
      onKm: ON_TRACE_KM,
    }));
  });
  return {
    misfit: mean(all, ({ km }) => km)!,
    medianKm: median(all, ({ km }) => km)!,
    explainedShare: mean(all, ({ km, onKm }) => Number(km < onKm))!,
  };
}

/** How many echoes lie where one model's traces give more rays than a smooth layer's, and off the latter. Both are on the same data. */
export function echoesOnFolds(trial: Trial, smooth: Trial): number {
  const raysAt = (lines: readonly Line[], x: number, mode: Mode): number =>
    sum(lines, (line) =>
      line.mode === mode ? sum(pairs(line.points), ([a, b]) => Number(a[SEEN.x] < x !== b[SEEN.x] < x)) : 0,
    );
  return sum(trial.setting.data, (datum, index) => {
    if (datum.kind === "stretch") return 0;
    const [waved, other] = [linesOf(trial, index), linesOf(smooth, index)];
    return sum(datum.xs, (x, i) => {
      const [near, far] = [waved, other].map((lines) =>
        Math.abs(residualKm(lines, x, datum.ys[i], datum.signs[i]) ?? CAP_KM),
      );
      return Number(
        near < ON_FOLD_KM &&
          far > 2 * ON_FOLD_KM &&
          datum.modes.some((mode) => raysAt(waved, x, mode) >= raysAt(other, x, mode) + 2),
      );
    });
  });
}
