import { type Command, Option } from "commander";
import { extent, group, max, rollup } from "d3-array";
import { valuesOf } from "../../base/lists.js";
import { placed } from "../../inference/records/channels.js";
import type { DopplerRecords } from "../../observations/doppler/types.js";
import type { DopplerFigureOptions } from "../../plot/figures/doppler.js";
import { type DopplerResult, doppler } from "../../sounding/doppler.js";
import { runSceneJob } from "../job.js";
import { type ObservationOptions, withRecordOptions } from "../observation-options.js";
import { type CommonOptions, sceneCommand } from "../options.js";
import { readObserved } from "../records.js";
import { summaryHeading } from "../summary.js";
import { formatTable } from "../terminal.js";

interface DopplerOptions extends CommonOptions, ObservationOptions, Pick<DopplerFigureOptions, "show"> {}

function mismatches({ scene, echoes }: DopplerResult, { samples }: DopplerRecords): string[] {
  const [firstS = 0, lastS = 0] = extent(valuesOf(scene.offsetsS));
  const within = placed(scene, samples).filter(({ offsetS }) => offsetS >= firstS && offsetS <= lastS);
  if (within.length === 0)
    return ["no reading lies within the scene's instants: check its time and offsetsS, and the records' clock zone"];
  const modelled = valuesOf(scene.frequenciesMHz ?? []);
  const missing = [...new Set(within.map(({ frequencyMHz }) => frequencyMHz))].filter((carrierMHz) =>
    modelled.every((mhz) => Math.abs(mhz - carrierMHz) > 6e-4),
  );
  return echoes.length > 0 && missing.length > 0
    ? [`the records hold ${missing.join(", ")} MHz, which the scene's frequenciesMHz lack`]
    : [];
}

function summarise(result: DopplerResult): string {
  const rows = [...group(result.echoes, ({ link, frequencyMHz }) => `${frequencyMHz} ${link}`).values()].map(
    (readings) => {
      const most = max(
        rollup(
          readings,
          ({ length }) => length,
          ({ offsetS }) => offsetS,
        ).values(),
      );
      const [low = 0, high = 0] = extent(readings, ({ dopplerHz }) => dopplerHz);
      const labels = [...new Set(readings.map(({ label }) => label))].sort().join(" ");
      return [
        readings[0].link,
        readings[0].frequencyMHz,
        new Set(readings.map(({ track }) => track)).size,
        most,
        `${low.toFixed(2)} to ${high.toFixed(2)}`,
        labels,
      ].map(String);
    },
  );
  const table = formatTable(["link", "MHz", "tracks", "most rays", "Doppler, Hz", "paths"], rows);
  return `${summaryHeading(result)}\n${rows.length > 0 ? table : "No ray joins the two ends at these frequencies."}`;
}

function run(path: string, files: string[], options: DopplerOptions): Promise<void> {
  return runSceneJob(path, { ...options, inputs: files }, async (scene, { run }) => {
    const observed = files.length > 0 ? await readObserved(files, options, scene) : undefined;
    if (observed) placed(scene, observed.samples);
    const result = await doppler(scene, run);
    const figure = async (): Promise<string> =>
      (await import("../../plot/figures/doppler.js")).dopplerFigure(result, { show: options.show, observed });
    const warnings = [...result.warnings, ...(observed ? mismatches(result, observed) : [])];
    return { result, figure, summary: () => summarise(result), warnings };
  });
}

export function register(program: Command): void {
  const command = sceneCommand(program, "doppler")
    .description("follow each ray at fixed frequencies through time, and draw a Doppler spectrogram")
    .argument("[observed...]", "Doppler records to draw over the figure; LINK=PATH names their link")
    .addOption(
      new Option("--show <what>", "what the figure draws against time")
        .choices(["doppler", "bearing", "elevation", "level"])
        .default("doppler"),
    );
  withRecordOptions(command).action(run);
}
