import { InputError } from "../../base/errors.js";
import { type DriftResult, drift } from "../../inference/drift/drift.js";
import { writeDrift } from "../../node/output/observed.js";
import { writeFigure } from "../../node/output/output.js";
import { runSceneJob } from "../job.js";
import type { ObservationOptions } from "../observation-options.js";
import type { CommonOptions } from "../options.js";
import { readRows } from "../records.js";
import { formatTable } from "../terminal.js";

export interface DriftOptions extends CommonOptions, ObservationOptions {
  lag?: Record<string, number>;
  toward?: number;
  lagError?: number;
}

export function run(path: string, observed: string[], options: DriftOptions): Promise<void> {
  const { lag: lagsS, lagError: lagErrorS } = options;
  if (observed.length > 0 === (lagsS !== undefined))
    throw new InputError("give either observation files, or --lag LINK=SECONDS for each link");
  if (lagErrorS !== undefined && !lagsS)
    throw new InputError("--lag-error goes with --lag: measured lags have their own");
  return runSceneJob(path, { ...options, inputs: observed }, async (scene, { outputs }) => {
    const result = drift(
      scene,
      lagsS ? { lagsS, lagErrorS } : { echoes: await readRows(observed, options, scene), towardDeg: options.toward },
    );
    await writeDrift(outputs, result);
    await writeFigure(outputs, async () => (await import("../../plot/figures/drift.js")).driftFigure(result));
    return { summary: () => summarise(result), warnings: result.warnings };
  });
}

function summarise(result: DriftResult): string {
  const whole = (value = 0): string => value.toFixed(0);
  const rows = result.lags.map(({ from, to, distanceKm, azimuthDeg, lagS }) => [
    from,
    to,
    ...[distanceKm, azimuthDeg, lagS].map(whole),
  ]);
  const rivals = result.aliases.map(
    ({ speedMPerS, azimuthDeg }) => `${whole(speedMPerS)} m/s toward ${whole(azimuthDeg)}°`,
  );
  return [
    `Speed      ${whole(result.speedMPerS)} ± ${result.speedErrorMPerS.toFixed(1)} m/s, horizontal`,
    `Toward     ${whole(result.azimuthDeg)} ± ${result.azimuthErrorDeg.toFixed(1)}°`,
    result.periodS &&
      `Period     ${whole(result.periodS)} s, so ${whole(result.horizontalWavelengthKm)} km from front to front`,
    `\n${formatTable(["from", "to", "km", "azimuth, °", "lag, s"], rows)}`,
    rivals.length > 0 && `\nThe same lags, but for whole periods: ${rivals.join("; ")}.`,
  ]
    .filter(Boolean)
    .join("\n");
}
