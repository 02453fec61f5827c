import type { MofErrors, MofPrediction, MofResult } from "./types.js";

function errorsOf(predictions: readonly MofPrediction[]): MofErrors | undefined {
  let [count, observed, adapted, unadapted] = [0, 0, 0, 0];
  for (const { mofMHz, mufMHz, unadaptedMufMHz } of predictions) {
    if (mofMHz === undefined || mufMHz === undefined || unadaptedMufMHz === undefined) continue;
    count++;
    observed += mofMHz ** 2;
    adapted += (mufMHz - mofMHz) ** 2;
    unadapted += (unadaptedMufMHz - mofMHz) ** 2;
  }
  if (count === 0) return undefined;
  return {
    count,
    relativePercent: 100 * Math.sqrt(adapted / observed),
    rmsMHz: Math.sqrt(adapted / count),
    unadaptedRelativePercent: 100 * Math.sqrt(unadapted / observed),
    unadaptedRmsMHz: Math.sqrt(unadapted / count),
  };
}

export function errorTable(predictions: readonly MofPrediction[], links: readonly string[]): MofResult["errors"] {
  return {
    links: links.flatMap((link) => {
      const errors = errorsOf(predictions.filter((row) => row.link === link));
      return errors ? [{ link, ...errors }] : [];
    }),
    controls: errorsOf(predictions.filter(({ role }) => role === "control")),
    predicted: errorsOf(predictions.filter(({ role }) => role === "predicted")),
  };
}
