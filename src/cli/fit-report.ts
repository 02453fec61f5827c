// The result of `fit` or `adapt` for people.
import { sum } from "d3-array";
import { clamp } from "../base/units.js";
import { estimatesOf } from "../inference/fit/report/estimates.js";
import type { AdaptResult, FitResult, FitSolution } from "../inference/fit/types.js";
import { counted } from "../text/words.js";
import { summaryHeading } from "./summary.js";
import { formatTable } from "./terminal.js";

const MOST_CORRELATIONS = 6;

function estimateTable(solution: FitSolution): string {
  const rows = estimatesOf([solution]).map(({ path, value, low, high }) => {
    // Two digits of the interval's width.
    const decimals = clamp(1 - Math.floor(Math.log10(high - low)), 0, 6);
    return [path, ...[value, low, high].map((number) => number.toFixed(decimals))];
  });
  return rows.length > 0 ? formatTable(["", "value", "95 % from", "to"], rows) : "Every value was held.";
}

const WAVE_COLUMNS = {
  wavelengthKm: "wavelength, km",
  azimuthDeg: "azimuth, °",
  elevationDeg: "elevation, °",
  periodS: "period, s",
};

function rankingTable({ solutions }: FitResult): string {
  const rows = solutions.flatMap(({ tids, misfit, values, isEqual }, rank) =>
    tids.map((tid, i) => [
      ...(i === 0 ? [isEqual ? "1" : String(rank + 1), misfit.toFixed(2)] : ["", ""]),
      tid.amplitude.toFixed(3),
      ...Object.keys(WAVE_COLUMNS).map((key) =>
        `tids[${i}].${key}` in values ? values[`tids[${i}].${key}`].toFixed(0) : "",
      ),
    ]),
  );
  return formatTable(["rank", "misfit, km", "amplitude", ...Object.values(WAVE_COLUMNS)], rows);
}

function opening(result: FitResult | AdaptResult): string[] {
  const [{ misfit, explainedShare }] = result.solutions;
  const records = result.format === "ionoray-fit" ? result.records : undefined;
  const readings = sum(records ?? [], ({ observedHz }) => observedHz.length);
  const parts = [
    result.frames.length > 0 &&
      `${counted(result.echoesFitted - readings, "echo", "echoes")} in ${counted(result.frames.length, "ionogram")}`,
    records && `${counted(readings, "reading")} in ${counted(records.length, "Doppler record")}`,
  ];
  const fitted = `${parts.filter(Boolean).join(" and ")}; ${(100 * explainedShare).toFixed(0)} % lie on the model's traces.`;
  if (result.format === "ionoray-adapt") {
    const peak = `The F peak is now ${result.foF2MHz.toFixed(2)} MHz at ${result.hmF2Km.toFixed(0)} km.`;
    return [`${fitted}\nThe misfit went from ${result.startMisfit.toFixed(2)} km to ${misfit.toFixed(2)} km. ${peak}`];
  }
  const [{ tids, motions, values }] = result.solutions;
  const waves = tids.map(({ shape, hooke, amplitude, periodS, azimuthDeg }, i) => {
    const speed = motions[i].horizontalSpeedMPerS;
    const told = [
      `${(100 * amplitude).toFixed(1)} %${hooke ? " of its phase speed as wind" : ""}`,
      `tids[${i}].periodS` in values && `a period of ${periodS.toFixed(0)} s`,
      speed && `${speed.toFixed(0)} m/s along the ground`,
      `tids[${i}].azimuthDeg` in values && `toward ${azimuthDeg.toFixed(0)}°`,
    ];
    return `${shape === "waveform" ? "A free waveform" : `A wave of the shape ${shape}`}: ${told.filter(Boolean).join(", ")}.`;
  });
  return [
    [fitted, result.verdict, ...waves].join("\n"),
    ...(result.solutions.length > 1 ? [rankingTable(result)] : []),
  ];
}

export function fitReport(result: FitResult | AdaptResult): string {
  const [best] = result.solutions;
  const correlations = best.correlations
    .slice(0, MOST_CORRELATIONS)
    .map(({ paths, coefficient }) => [...paths, coefficient.toFixed(2)]);
  return [
    summaryHeading(result).trimEnd(),
    ...opening(result),
    estimateTable(best),
    correlations.length > 0 && formatTable(["correlated", "with", "r"], correlations),
    result.notes.map((note) => `- ${note}`).join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}
