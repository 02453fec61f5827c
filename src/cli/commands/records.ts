import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { readRecords } from "../../observations/doppler/read.js";
import type { RecordsResult } from "../../observations/doppler/types.js";
import { describeStation } from "../../observations/station.js";
import { baseName } from "../../observations/times.js";
import { counted } from "../../text/words.js";
import { runJob } from "../job.js";
import { type ObservationOptions, RECORDS_HELP, withRecordOptions } from "../observation-options.js";
import { type CommonOptions, collect } from "../options.js";
import { readingOf, recordFiles } from "../records.js";
import { formatTable } from "../terminal.js";

type RecordsOptions = CommonOptions & ObservationOptions;

function run(paths: string[], options: RecordsOptions): Promise<void> {
  return runJob({ ...options, inputs: paths }, async () => {
    const result = await readRecords(await recordFiles(paths), readingOf(options));
    const { failures } = result;
    if (options.strict && failures.length > 0) throw new InputError(failures[0].message);
    const figure = async (): Promise<string> => (await import("../../plot/figures/records.js")).recordsFigure(result);
    const warnings = [...failures.map(({ message }) => `skipped ${message}`), ...result.warnings];
    return { result, figure, summary: () => summarise(result), warnings };
  });
}

function summarise({ records, samples }: RecordsResult): string {
  const rows = records.map(({ file, format, link = "", frequencyMHz, from = "", to = "", readings, noise }) =>
    [baseName(file), format, link, frequencyMHz, from.slice(0, 19), to.slice(0, 19), readings, noise].map(String),
  );
  const table = formatTable(["file", "format", "link", "MHz", "from, UT", "to", "readings", "noise"], rows);
  const stations = new Set(records.flatMap(({ receiver }) => (receiver ? describeStation(receiver) : [])));
  return `${table}\n\n${counted(samples.length, "row")}${stations.size > 0 ? `, recorded at ${[...stations].join("; ")}` : ""}`;
}

export function register(program: Command): void {
  const command = program
    .command("records")
    .description("read Doppler receivers' files (Digital RF, Grape, fldigi, WAV, tables) into one table, and draw them")
    .argument("<files...>", RECORDS_HELP)
    .option("-o, --out <file>", "write .csv, .json, .svg or .png; repeatable", collect);
  withRecordOptions(command).option("--strict", "stop at a file that cannot be read, rather than go on").action(run);
}
