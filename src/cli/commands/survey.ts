import { basename, dirname, extname, join } from "node:path";
import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import { wantsFigure, writeFigure, writeRows } from "../../node/output/output.js";
import { KeptDays } from "../../node/survey-days.js";
import { LONGEST_DRAWN_S, surveyFigure } from "../../plot/figures/survey.js";
import { timeAt } from "../../scene/access.js";
import { addRows, surveyDays } from "../../survey/survey.js";
import type { SurveyResult } from "../../survey/types.js";
import { SURE_SIGNIFICANCE } from "../../survey/waves.js";
import { SURVEY_TABLES } from "../../tables/result-tables.js";
import { parseTime } from "../../text/times.js";
import { counted } from "../../text/words.js";
import { type ArchiveOptions, openArchive } from "../archive.js";
import { runSceneJob } from "../job.js";
import { withObservationOptions } from "../observation-options.js";
import { type CommonOptions, sceneCommand } from "../options.js";
import { summaryHeading } from "../summary.js";
import { formatTable, tell } from "../terminal.js";

interface SurveyOptions extends CommonOptions, ArchiveOptions {
  table: keyof typeof SURVEY_TABLES;
  keep?: string;
  day?: string;
}

async function run(path: string, files: string[], options: SurveyOptions): Promise<void> {
  const [out] = options.out ?? [];
  const folder = options.keep ?? (out && join(dirname(out), `${basename(out, extname(out))}.days`));
  const kept = folder ? new KeptDays(folder) : undefined;
  let isComplete = false;
  await runSceneJob(path, { ...options, inputs: files, keepPartial: true }, async (scene, { run, outputs }) => {
    const day = options.day && parseTime(options.day).slice(0, 10);
    const archive = await openArchive(path, scene, files, options, run.signal);
    const dates = new Set(archive.offsetsS.map((offsetS) => timeAt(scene, offsetS).slice(0, 10)));
    if (day && !dates.has(day)) throw new InputError(`--day: the observations have nothing of ${day}`);
    const recall = options.keep || dates.size > 1 ? kept?.recall : undefined;
    const { result, days } = await surveyDays(scene, { ...archive, recall }, run);

    // The contours stream out, and only those that the figure draws stay.
    async function* contoursByDay(): AsyncGenerator<SurveyResult["contours"]> {
      for await (const { contours, columns, ...rows } of days) {
        const isDrawn = day
          ? rows.days[0].date === day
          : !(columns[0]?.offsetS - result.columns[0]?.offsetS > LONGEST_DRAWN_S);
        addRows(result, { ...rows, ...(wantsFigure(outputs) && { columns, contours: isDrawn ? contours : [] }) });
        yield contours;
      }
    }
    const streamed = outputs.filter(({ format }) => format === "json" || options.table === "contours");
    await writeRows(streamed, SURVEY_TABLES.contours, {
      get header() {
        return { ...result, columns: undefined };
      },
      batches: contoursByDay(),
    });
    const others = outputs.filter((output) => !streamed.includes(output));
    if (options.table === "peaks")
      await writeRows(others, SURVEY_TABLES.peaks, { header: {}, batches: [result.peaks] });
    else await writeRows(others, SURVEY_TABLES.waves, { header: {}, batches: [result.waves] });
    await writeFigure(outputs, () => surveyFigure(result, { day: result.days.find(({ date }) => date === day)?.date }));
    isComplete = result.isComplete;
    if (kept?.recalled) tell(`Took ${counted(kept.recalled, "day")} from ${kept.folder}`);
    if (!isComplete && recall) tell(`The same command goes on from the days in ${folder}`);
    return { summary: () => summarise(result), warnings: result.warnings, stats: result.stats };
  });
  if (isComplete && !options.keep) await kept?.remove();
}

function summarise(result: SurveyResult): string {
  const { days, waves } = result;
  const [used, frames] = (["used", "frames"] as const).map((key) => days.reduce((all, day) => all + day[key], 0));
  const heading = `${summaryHeading(result)}\n${used} of ${counted(frames, "frame")} on ${counted(days.length, "day")} gave a profile.`;
  if (waves.length === 0)
    return `${heading} ${days.some((day) => day.longestPeriodS) ? "No wave stands out of the noise." : "They are too few for a catalogue."}`;
  const rows = waves.map((wave) => [
    ...[wave.from.slice(0, 16).replace("T", " "), wave.to.slice(11, 16), wave.kind, (wave.periodS / 60).toFixed(0)],
    ...[
      (100 * wave.amplitude).toFixed(1),
      wave.verticalSpeedMPerS?.toFixed(0) ?? "",
      wave.significance.toFixed(1),
      String(wave.crescents),
    ],
  ]);
  const table = formatTable(
    ["from, UT", "to", "kind", "period, min", "ΔN/N, %", "upward, m/s", "significance", "crescents"],
    rows,
  );
  const { command } = waves.reduce((best, wave) => (wave.significance > best.significance ? wave : best));
  return [
    `${heading}\n\n${table}`,
    ...(waves.some(({ significance }) => significance < SURE_SIGNIFICANCE)
      ? [`Under a significance of ${SURE_SIGNIFICANCE}, this record's noise could have given the entry.`]
      : []),
    ...(command ? [`The CSV and JSON have a command for each. That of the surest:\n  ${command}`] : []),
  ].join("\n\n");
}

export function register(program: Command): void {
  const command = sceneCommand(program, "survey")
    .description("turn days of vertical ionograms into true heights and a catalogue of waves")
    .argument("<observed...>", "ionograms, scaled traces or ready profiles of one link, or folders of them")
    .addOption(
      new Option("--table <name>", "what a CSV holds; JSON has all three")
        .choices(Object.keys(SURVEY_TABLES))
        .default("waves"),
    )
    .option("--day <date>", "draw this day, where there would be a sheet of all")
    .option("--profiles", "take an SAO file's own true heights, and not its traces")
    .option(
      "--keep <folder>",
      "keep the inverted days here for later runs (default: beside --out, until all are done)",
    );
  withObservationOptions(command).action(run);
}
