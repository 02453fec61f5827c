// Records of a carrier at a fixed frequency, in any known format.
import { InputError } from "../../base/errors.js";
import { between, checkOptions, checkRows, textual } from "../../keys/options.js";
import { isPicture, isWav } from "../../text/kinds.js";
import { sniffText } from "../../text/loose-lines.js";
import { readTable } from "../../text/table.js";
import { parseTime } from "../../text/times.js";
import { rostovRows } from "../formats/rostov.js";
import { ECHO_COLUMNS } from "../formats/table-columns.js";
import { MAX_OBSERVATION_MB } from "../read.js";
import { isInside, linkInPath } from "../select.js";
import { addSeconds } from "../times.js";
import type { ObservationFile } from "../types.js";
import { DOPPLER_COLUMNS, holdsReceived, readDopplerTable } from "./table.js";
import type { DopplerFile, DopplerReadOptions, DopplerReading, DopplerRecords } from "./types.js";

const HEAD_BYTES = 16_384;
const ROSTOV = ["[Frq_rpu]", "[Dopler]", "[B]", "[A]", "[S_N]", "[Delay]"];

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;
const isRostov = (bytes: Uint8Array): boolean => sniffText(bytes, 4096).includes("[strDate]");

/** Grape files are published compressed. The size that the file states bounds what is unpacked. */
async function unpacked(bytes: Uint8Array, file: string): Promise<Uint8Array> {
  const size =
    isGzip(bytes) && bytes.length > 18
      ? new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true)
      : bytes.length;
  if (size > MAX_OBSERVATION_MB * 1e6)
    throw new InputError(`is too large: the limit is ${MAX_OBSERVATION_MB} MB`, { file });
  if (!isGzip(bytes)) return bytes;
  try {
    return (await import("fflate")).gunzipSync(bytes, { out: new Uint8Array(size) });
  } catch {
    throw new InputError("the gzip file is damaged", { file });
  }
}

/** Whether a file is such a record, and no ionogram. A file that cannot be read at all is left to the readers of ionograms. */
export async function isDopplerFile(
  packed: Uint8Array,
  file: string,
  options: DopplerReadOptions = {},
): Promise<boolean> {
  if (isWav(packed)) return options.carrierMHz !== undefined;
  if (isPicture(packed)) return false;
  try {
    const bytes = await unpacked(packed, file);
    if (isRostov(bytes)) {
      for await (const { numbers } of rostovRows({ file, bytes }, ROSTOV)) return numbers[5] === 0;
      return false;
    }
    // The head tells, unless the text is of two bytes a letter or a workbook, which cannot be cut at a line's end.
    const isPlain = bytes.length > HEAD_BYTES && !bytes.subarray(0, 64).some((byte) => byte < 9);
    const head = isPlain ? bytes.subarray(0, bytes.lastIndexOf(10, HEAD_BYTES) + 1 || bytes.length) : bytes;
    const { groupPathKm, delayMs, virtualHeightKm, range } = ECHO_COLUMNS;
    const specs = { ...DOPPLER_COLUMNS, groupPathKm, delayMs, virtualHeightKm, range };
    const lenient = Object.entries(specs).map(([key, spec]) => [
      key,
      key === "frequency" ? spec : { ...spec, kind: "text" },
    ]);
    const table = await readTable(head, Object.fromEntries(lenient) as typeof specs, file, options.columns);
    const { columns } = table;
    if (columns.groupPathKm ?? columns.delayMs ?? columns.virtualHeightKm ?? columns.range) return false;
    return columns.dopplerHz !== undefined || holdsReceived(table, { options });
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

async function readBearings(reading: DopplerReading): Promise<DopplerFile> {
  if (reading.options.utcOffsetHours === undefined)
    reading.warn("the times name no zone and were taken as UT: --utc-offset sets it");
  const samples = [];
  for await (const { time, numbers } of rostovRows(reading, ROSTOV)) {
    const [frequencyMHz, dopplerHz, arrivalElevationDeg, arrivalAzimuthDeg, snrDb] = numbers;
    samples.push({ time, frequencyMHz, dopplerHz, arrivalElevationDeg, arrivalAzimuthDeg, snrDb });
  }
  return { samples };
}

async function readOne(reading: DopplerReading): Promise<DopplerFile> {
  if (isWav(reading.bytes)) return (await import("./recording.js")).readRecording(reading);
  return isRostov(reading.bytes) ? readBearings(reading) : readDopplerTable(reading);
}

/** The readings in tables, Grape V1 files, Rostov's bearing logs and WAV recordings. The first file that cannot be used ends it. */
export async function readDoppler(
  files: readonly ObservationFile[],
  given: DopplerReadOptions = {},
): Promise<DopplerRecords> {
  checkRows(files, "files");
  checkOptions(given, { time: textual, link: textual, carrierMHz: between(0.1, 200), toneHz: between() });
  const options = { ...given, time: given.time && parseTime(given.time) };
  const [fromMs, toMs] = (options.timeWindow ?? []).map((time) => (time ? Date.parse(parseTime(time)) : undefined));
  const parts: DopplerRecords["samples"][] = [];
  const spectrograms: DopplerRecords["spectrograms"] = [];
  const warned = new Map<string, string[]>();
  for (const source of files) {
    options.signal?.throwIfAborted();
    const { name: file } = source;
    const bytes = await unpacked(typeof source.bytes === "function" ? await source.bytes() : source.bytes, file);
    const warn = (text: string): void => void warned.set(text, [...(warned.get(text) ?? []), file]);
    const { samples, spectrogram, zoneHours = 0, ends = [] } = await readOne({ file, bytes, options, warn });
    const names = options.linkNames ?? [];
    const link = source.link ?? options.link ?? linkInPath(file, names) ?? linkInPath(ends.join("-"), names);
    const shiftS = 3600 * (zoneHours - (options.utcOffsetHours ?? zoneHours));
    const kept = samples
      .map((own) => ({
        ...own,
        ...(own.time && { time: addSeconds(own.time, shiftS) }),
        ...(link && !own.link && { link }),
      }))
      .filter(
        ({ time, frequencyMHz }) =>
          isInside(frequencyMHz, options.frequencyWindowMHz) && (!time || isInside(Date.parse(time), [fromMs, toMs])),
      );
    if (kept.length === 0)
      warn(
        samples.length > 0
          ? "no reading lies in the windows: check the day and the clock's zone"
          : "it holds no reading",
      );
    parts.push(kept);
    if (spectrogram)
      spectrograms.push({ ...spectrogram, link, timesMs: spectrogram.timesMs.map((ms) => ms + 1000 * shiftS) });
  }
  const warnings = [...warned].map(
    ([text, [first, ...others]]) => `${first}${others.length > 0 ? ` and ${others.length} more` : ""}: ${text}`,
  );
  return { samples: parts.flat(), spectrograms, warnings };
}
