// Which rows of a result make its table, and how each kind of result is written.
import { InputError } from "../../base/errors.js";
import type * as library from "../../index.js";
import { recordsTableOf } from "../../observations/doppler/records-table.js";
import * as tables from "../../tables/result-tables.js";
import { type Output, writeRows } from "./output.js";

export type Result =
  | (library.TraceResult | library.IonogramResult | library.DopplerResult | library.ReplayResult | library.MufResult)
  | (library.ProfileResult | library.ProfileSeriesResult | library.BackscatterResult | library.CoverageResult)
  | (library.EchoesResult | library.RecordsResult | library.ChirpResult | library.CrescentsResult)
  | (library.DriftResult | library.MofResult | library.FitResult | library.AdaptResult | library.SurveyResult);

interface ResultTable extends tables.Layout<Record<string, unknown>> {
  rows: Record<string, unknown>[];
  /** Replaces keys of the result in its JSON, to leave out what only a figure needs. */
  unsaved?: object;
}

const table = <Row>(layout: tables.Layout<Row>, rows: NoInfer<Row>[], unsaved?: object): ResultTable =>
  ({ ...layout, rows, unsaved }) as ResultTable;

/** Undefined for a result whose JSON holds no such table. */
export function tableOf(result: Result): ResultTable | undefined {
  switch (result.format) {
    case "ionoray-trace":
      return table<library.Ray>(tables.rayTableOf(result.scene), result.rays);
    case "ionoray-ionogram":
    case "ionoray-chirp":
      return table<library.Echo>(tables.echoTableOf(result.scene), result.echoes, { samples: undefined });
    case "ionoray-doppler": {
      const { key, columns } = tables.echoTableOf(result.scene);
      return table<library.TrackedEcho>({ key, columns: [...columns, "track"] }, result.echoes);
    }
    case "ionoray-backscatter":
      return table<library.BackscatterGate>(tables.BACKSCATTER_TABLE, result.gates);
    case "ionoray-coverage":
      return table<library.CoveragePixel>(tables.COVERAGE_TABLE, result.pixels);
    case "ionoray-muf":
      return table<library.UsableBand>(tables.MUF_TABLE, result.bands);
    case "ionoray-adapt-mof":
      return table<library.MofPrediction>(tables.MOF_TABLE, result.predictions);
    case "ionoray-profile":
      return table<library.ProfilePoint>(tables.PROFILE_TABLE, result.profile);
    case "ionoray-profile-series":
      return table<library.SeriesPoint>(tables.SERIES_TABLE, result.points);
    case "ionoray-replay":
      return table<library.RayStep>(tables.STEP_TABLE, result.steps);
    case "ionoray-echoes":
      return table<(typeof result.echoes)[number]>(tables.OBSERVED_TABLE, result.echoes, { frames: undefined });
    case "ionoray-records":
      return table(recordsTableOf(result.samples), result.samples, { spectrograms: undefined });
    case "ionoray-crescents": {
      const model = result.model && { ...result.model, echoes: undefined };
      return table<library.Crescent>(tables.CRESCENT_TABLE, result.crescents, { echoes: undefined, model });
    }
    case "ionoray-survey":
      return table<library.SurveyWave>(tables.SURVEY_TABLES.waves, result.waves, { columns: undefined });
    default:
      return undefined;
  }
}

/** A finding's JSON is the result itself. Its CSV has a row for each answer of `drift`, or each value of a fit. */
async function findingsOf(result: Result): Promise<ResultTable> {
  if (result.format === "ionoray-drift") {
    const answers = (await import("../../inference/drift/answers.js")).answersOf(result);
    const rows = answers.map((answer) => ({ ...result, ...answer, answerCount: answers.length }));
    return table<(typeof rows)[number]>(tables.DRIFT_TABLE, rows);
  }
  if (!("solutions" in result)) throw new InputError("this kind of result has no table: write it with JSON.stringify");
  const { ESTIMATE_COLUMNS: columns, estimatesOf } = await import("../../inference/fit/report/estimates.js");
  const rows = estimatesOf(result.solutions);
  return table<(typeof rows)[number]>({ key: "", columns }, rows, { frames: undefined, history: undefined });
}

const BATCH_ROWS = 4096;

function* inBatches<Row>(rows: Row[]): Generator<Row[]> {
  for (let start = 0; start < rows.length; start += BATCH_ROWS) yield rows.slice(start, start + BATCH_ROWS);
}

/** To the CSV and JSON outputs, and a chirp's beat to those that are WAV. */
export async function writeResult(outputs: readonly Output[], result: Result): Promise<void> {
  const listed = tableOf(result);
  const { rows, unsaved, ...layout } = listed ?? (await findingsOf(result));
  const header = { ...result, ...unsaved, stats: undefined };
  for (const output of outputs) {
    if (output.format === "wav" && result.format === "ionoray-chirp")
      await output.write((await import("../../observations/chirp-wav.js")).chirpWav(result));
    else if (output.format === "json" && !listed) await output.write(`${JSON.stringify(header, null, 2)}\n`);
    else await writeRows([output], layout, { header, batches: inBatches(rows) });
  }
}
