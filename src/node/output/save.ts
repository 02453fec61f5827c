import { InputError } from "../../base/errors.js";
import type { CrescentsResult } from "../../crescents/crescents.js";
import type { DriftResult } from "../../inference/drift/drift.js";
import type { AdaptResult, FitResult } from "../../inference/fit/types.js";
import type { MofPrediction, MofResult } from "../../inference/mof/types.js";
import type { RecordsResult } from "../../observations/doppler/types.js";
import type { EchoesResult } from "../../observations/types.js";
import { filesOf } from "../../scene/files.js";
import type { BackscatterResult } from "../../sounding/backscatter/backscatter.js";
import type { ChirpResult } from "../../sounding/chirp/chirp.js";
import type { DopplerResult } from "../../sounding/doppler.js";
import type { CoverageResult } from "../../sounding/fan/coverage.js";
import type { MufResult, UsableBand } from "../../sounding/muf/muf.js";
import type { ReplayResult } from "../../sounding/replay.js";
import type {
  Echo,
  IonogramResult,
  ProfileResult,
  ProfileSeriesResult,
  Ray,
  SeriesPoint,
  TraceResult,
} from "../../sounding/results.js";
import {
  BACKSCATTER_TABLE,
  COVERAGE_TABLE,
  type Layout,
  MOF_TABLE,
  MUF_TABLE,
  PROFILE_TABLE,
  SERIES_TABLE,
  STEP_TABLE,
  echoTableOf,
  rayTableOf,
} from "../../tables/result-tables.js";
import { checkResult } from "../../validation/options.js";
import { openDraft } from "./atomic.js";
import { writeFitted } from "./fitted.js";
import { writeChirp, writeCrescents, writeDoppler, writeDrift, writeEchoes, writeRecords } from "./observed.js";
import { FIGURE_FORMATS, type Format, type Output, formatOf, inBatches, writeFigure, writeRows } from "./output.js";

/** Writes a result as the command would: `.csv` or `.json`, or `.wav` for a chirp, by the name. */
export async function saveResult(
  path: string,
  result:
    | TraceResult
    | IonogramResult
    | ProfileResult
    | ProfileSeriesResult
    | EchoesResult
    | RecordsResult
    | DopplerResult
    | ReplayResult
    | ChirpResult
    | CrescentsResult
    | DriftResult
    | BackscatterResult
    | CoverageResult
    | MufResult
    | MofResult
    | FitResult
    | AdaptResult,
): Promise<void> {
  checkResult(result, "format", "ionogram() or another computation such as trace");
  const formats: Format[] = result.format === "ionoray-chirp" ? ["wav", "csv", "json"] : ["csv", "json"];
  const inputs =
    result.format === "ionoray-records"
      ? result.records.map(({ file }) => file)
      : "files" in result
        ? result.files.map(({ name }) => name)
        : Object.values(filesOf(result.scene));
  return save(path, formats, inputs, (outputs) => {
    const write = <Row>(layout: Layout<Row>, rows: Row[]): Promise<void> =>
      writeRows(outputs, layout, { header: result, batches: inBatches(rows) });
    switch (result.format) {
      case "ionoray-trace":
        return write<Ray>(rayTableOf(result.scene), result.rays);
      case "ionoray-ionogram":
        return write<Echo>(echoTableOf(result.scene), result.echoes);
      case "ionoray-backscatter":
        return write(BACKSCATTER_TABLE, result.gates);
      case "ionoray-coverage":
        return write(COVERAGE_TABLE, result.pixels);
      case "ionoray-muf":
        return write<UsableBand>(MUF_TABLE, result.bands);
      case "ionoray-adapt-mof":
        return write<MofPrediction>(MOF_TABLE, result.predictions);
      case "ionoray-fit":
      case "ionoray-adapt":
        return writeFitted(outputs, result);
      case "ionoray-echoes":
        return writeEchoes(outputs, result);
      case "ionoray-chirp":
        return writeChirp(outputs, result);
      case "ionoray-crescents":
        return writeCrescents(outputs, result);
      case "ionoray-drift":
        return writeDrift(outputs, result);
      case "ionoray-profile-series":
        return write<SeriesPoint>(SERIES_TABLE, result.points);
      case "ionoray-profile":
        return write(PROFILE_TABLE, result.profile);
      case "ionoray-doppler":
        return writeDoppler(outputs, result);
      case "ionoray-records":
        return writeRecords(outputs, result);
      case "ionoray-replay":
        return write(STEP_TABLE, result.steps);
      default:
        throw new InputError("this kind of result has no table: write it with JSON.stringify", { file: path });
    }
  });
}

/** Writes a figure as `.svg` or `.png`, by the name. */
export function saveFigure(path: string, svg: string): Promise<void> {
  return save(path, FIGURE_FORMATS, [], (outputs) => writeFigure(outputs, () => svg));
}

async function save(
  path: string,
  formats: readonly Format[],
  inputs: readonly string[],
  write: (outputs: Output[]) => Promise<void>,
): Promise<void> {
  const format = formatOf(path, formats);
  const draft = await openDraft(path, inputs);
  try {
    await write([{ ...draft, format }]);
    await draft.commit();
  } finally {
    await draft.discard();
  }
}
