import type { Command } from "commander";
import { wantsFigure } from "../../node/output/output.js";
import { describeStation } from "../../observations/station.js";
import { baseName } from "../../observations/times.js";
import type { EchoesResult } from "../../observations/types.js";
import { counted } from "../../text/words.js";
import { runJob } from "../job.js";
import { OBSERVED_HELP, type ObservationOptions, withObservationOptions } from "../observation-options.js";
import { readObservations } from "../observations.js";
import { type CommonOptions, collect } from "../options.js";
import { Extent } from "../summary.js";
import { formatTable } from "../terminal.js";

type EchoesOptions = CommonOptions & ObservationOptions;

const MOST_PANELS = 16;

function run(paths: string[], options: EchoesOptions): Promise<void> {
  return runJob({ ...options, inputs: paths }, async ({ outputs }) => {
    const keepFrames = wantsFigure(outputs) ? MOST_PANELS : 0;
    const result = await readObservations(paths, options, { keepFrames });
    const figure = async (): Promise<string> => (await import("../../plot/figures/echoes.js")).echoesFigure(result);
    return { result, figure, summary: () => summarise(result), warnings: [] }; // They were told while reading.
  });
}

function summarise({ files, echoes }: EchoesResult): string {
  let start = 0;
  const rows = files.map((file) => {
    const fileEchoes = echoes.slice(start, (start += file.echoes));
    const [frequencyMHz, delayMs] = [new Extent(), new Extent()];
    for (const echo of fileEchoes) {
      frequencyMHz.add(echo.frequencyMHz);
      delayMs.add(echo.delayMs);
    }
    const counts = [file.ionograms, file.echoes].map(String);
    const time = fileEchoes[0]?.time?.slice(0, 19) ?? "";
    return [baseName(file.name), file.format, time, ...counts, frequencyMHz.format(2), delayMs.format(2)];
  });
  const table = formatTable(["file", "format", "from, UT", "ionograms", "echoes", "MHz", "delay, ms"], rows);
  const stations = new Set(files.flatMap((file) => file.stations?.map(describeStation) ?? []).filter(Boolean));
  const where = stations.size > 0 ? `, recorded at ${[...stations].join("; ")}` : "";
  return `${table}\n\n${counted(echoes.length, "echo", "echoes")} in ${counted(files.length, "file")}${where}`;
}

export function register(program: Command): void {
  const command = program
    .command("echoes")
    .description("read ionograms (sounders' files, pictures, WAV, tables) into one table of echoes")
    .argument("<files...>", OBSERVED_HELP)
    .option(
      "-o, --out <file>",
      "write .csv or .json, or the picks over their source as .svg or .png; repeatable",
      collect,
    );
  withObservationOptions(command).action(run);
}
