import type { CrescentsResult } from "../../crescents/crescents.js";
import type { Crescent } from "../../crescents/types.js";
import { answersOf } from "../../inference/drift/answers.js";
import type { DriftResult } from "../../inference/drift/drift.js";
import { chirpWav } from "../../observations/chirp-wav.js";
import { recordsTableOf } from "../../observations/doppler/records-table.js";
import type { RecordRow, RecordsResult } from "../../observations/doppler/types.js";
import type { EchoesResult } from "../../observations/types.js";
import type { ChirpResult } from "../../sounding/chirp/chirp.js";
import type { DopplerResult, TrackedEcho } from "../../sounding/doppler.js";
import type { Echo } from "../../sounding/results.js";
import { CRESCENT_TABLE, DRIFT_TABLE, OBSERVED_TABLE, echoTableOf } from "../../tables/result-tables.js";
import { type Output, inBatches, writeRows } from "./output.js";

export function writeEchoes(outputs: readonly Output[], result: EchoesResult): Promise<void> {
  return writeRows(outputs, OBSERVED_TABLE, {
    header: { ...result, frames: undefined },
    batches: inBatches(result.echoes),
  });
}

export function writeRecords(outputs: readonly Output[], result: RecordsResult): Promise<void> {
  const { samples } = result;
  const header = { ...result, spectrograms: undefined };
  return writeRows<RecordRow>(outputs, recordsTableOf(samples), { header, batches: inBatches(samples) });
}

export function writeDoppler(outputs: readonly Output[], result: DopplerResult): Promise<void> {
  const { key, columns } = echoTableOf(result.scene);
  const source = { header: result, batches: inBatches(result.echoes) };
  return writeRows<TrackedEcho>(outputs, { key, columns: [...columns, "track"] }, source);
}

export function writeCrescents(outputs: readonly Output[], result: CrescentsResult): Promise<void> {
  const header = { ...result, echoes: undefined, model: result.model && { ...result.model, echoes: undefined } };
  return writeRows<Crescent>(outputs, CRESCENT_TABLE, { header, batches: inBatches(result.crescents) });
}

/** The beat goes to a WAV file, and the echoes that made it to a table. */
export async function writeChirp(outputs: readonly Output[], result: ChirpResult): Promise<void> {
  for (const output of outputs) if (output.format === "wav") await output.write(chirpWav(result));
  const header = { ...result, samples: undefined };
  await writeRows<Echo>(outputs, echoTableOf(result.scene), { header, batches: [result.echoes] });
}

/** The CSV has a row for each answer; the lags are in the JSON. */
export async function writeDrift(outputs: readonly Output[], result: DriftResult): Promise<void> {
  const answers = answersOf(result);
  const rows = answers.map((answer) => ({ ...result, ...answer, answerCount: answers.length }));
  for (const output of outputs) {
    if (output.format === "json") await output.write(`${JSON.stringify(result, null, 2)}\n`);
    if (output.format === "csv") await writeRows([output], DRIFT_TABLE, { header: {}, batches: [rows] });
  }
}
