import { stat } from "node:fs/promises";
import { InputError } from "../../base/errors.js";
import { adaptToMofs } from "../../inference/mof/adapt.js";
import { isMofTable, readMofTable } from "../../inference/mof/table.js";
import type { MofErrors, MofResult } from "../../inference/mof/types.js";
import { readInputFile } from "../../node/resources.js";
import { linksOf } from "../../scene/access.js";
import type { Scene } from "../../scene/types.js";
import { runSceneJob } from "../job.js";
import type { CommonOptions } from "../options.js";
import { formatTable } from "../terminal.js";

export interface AdaptMofOptions extends CommonOptions {
  control?: string[];
  threshold?: number;
  path?: string;
  forecast?: number;
}

const MOF_OPTIONS = ["threshold", "path", "forecast"];
const SHARED_OPTIONS = ["out", "set", "workers", "stats", "control"];
const MOST_TABLE_MB = 16;

/** Whether to adapt to MOFs and not to an ionogram. A pipe can be read only once, so there the options decide. */
export async function holdsMofs(file: string, options: AdaptMofOptions): Promise<boolean> {
  if (MOF_OPTIONS.some((name) => name in options)) return true;
  const entry = await stat(file).catch(() => undefined);
  return !!entry?.isFile() && entry.size <= MOST_TABLE_MB * 1e6 && isMofTable(await readInputFile(file));
}

/** The links of `--control`. A link's own name may hold a comma. */
export function controlNames(scene: Scene, given: string[] = []): string[] | undefined {
  const controls = given.flatMap((names) =>
    linksOf(scene).some(({ name }) => name === names) ? [names] : names.split(",").filter((name) => name.trim()),
  );
  return controls.length > 0 ? controls : undefined;
}

const shown = (value: number | undefined, decimals = 2): string => value?.toFixed(decimals) ?? "-";

function summary({ predictions, errors, forecasts }: MofResult): string {
  const errorRow = (name: string, figures?: MofErrors): string[][] =>
    figures
      ? [
          [
            name,
            ...[figures.relativePercent, figures.rmsMHz, figures.unadaptedRelativePercent, figures.unadaptedRmsMHz].map(
              (value) => shown(value),
            ),
          ],
        ]
      : [];
  return [
    formatTable(
      ["link", "time", "role", "MOF, MHz", "MUF, MHz", "unadapted", "Rz12"],
      predictions.map(({ link, time, role, mofMHz, mufMHz, unadaptedMufMHz, rz12 }) => [
        ...[link, time, role],
        ...[shown(mofMHz), shown(mufMHz), shown(unadaptedMufMHz), shown(rz12, 1)],
      ]),
    ),
    formatTable(
      ["errors", "δ, %", "Δ, MHz", "unadapted δ, %", "unadapted Δ, MHz"],
      [
        ...errors.links.flatMap((ofLink) => errorRow(ofLink.link, ofLink)),
        ...errorRow("all controls", errors.controls),
        ...errorRow("all predicted", errors.predicted),
      ],
    ),
    ...forecasts.map(
      ({ link, time, forecastMHz, errorMHz, correlation }) =>
        `Forecast for ${link} at ${time}: ${shown(forecastMHz)} ± ${shown(errorMHz)} MHz (correlation ${shown(correlation)})`,
    ),
  ].join("\n\n");
}

export function runOnMofs(path: string, files: string[], options: AdaptMofOptions): Promise<void> {
  const stray = Object.keys(options).find((name) => ![...MOF_OPTIONS, ...SHARED_OPTIONS].includes(name));
  if (stray) {
    const flag = stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(`--${flag} is for ionograms, and has no meaning with a table of MOFs`);
  }
  return runSceneJob(path, { ...options, inputs: files }, async (scene, { run }) => {
    const tables = await Promise.all(
      files.map(async (file) => readMofTable(await readInputFile(file, MOST_TABLE_MB), file)),
    );
    const observations = tables.flatMap((table) => table.observations);
    const result = await adaptToMofs(scene, observations, {
      ...run,
      controls: controlNames(scene, options.control),
      thresholdPercent: options.threshold,
      path: options.path,
      forecastMinutes: options.forecast,
    });
    result.warnings.unshift(...tables.flatMap((table) => table.warnings));
    const figure = async (): Promise<string> => (await import("../../plot/figures/mof.js")).mofFigure(result);
    return { result, figure, summary: () => summary(result) };
  });
}
