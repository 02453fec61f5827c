// Whether a file is a Doppler record, and no ionogram.
import { InputError } from "../../base/errors.js";
import { arrayContainer, isPicture, isWav, isZip } from "../../formats/kinds.js";
import { sniffText } from "../../formats/loose-lines.js";
import { readTable } from "../../tables/table.js";
import { ECHO_COLUMNS } from "../formats/table-columns.js";
import { baseName } from "../times.js";
import { holdsBearings, isRostov } from "./bearings.js";
import { dialInName, digitalRfPart } from "./names.js";
import { isRecordsJson } from "./records-table.js";
import { bytesOf, membersOf } from "./sources.js";
import { DOPPLER_COLUMNS } from "./table-columns.js";
import { holdsReceived } from "./table-shifts.js";
import { openLog, readSoundRows } from "./table-text.js";
import { beaconsIn } from "./time-stations.js";
import type { DopplerReadOptions } from "./types.js";

const HEAD_BYTES = 16_384;
const { groupPathKm, delayMs, virtualHeightKm, range } = ECHO_COLUMNS;
const COLUMNS = { ...DOPPLER_COLUMNS, groupPathKm, delayMs, virtualHeightKm, range };

async function isDopplerTable(bytes: Uint8Array, file: string, options: DopplerReadOptions): Promise<boolean> {
  const warn = (): void => undefined;
  // The head tells, unless the text is of two bytes a letter, which cannot be cut at a line's end.
  const isPlain = bytes.length > HEAD_BYTES && !bytes.subarray(0, 64).some((byte) => byte < 9);
  const head = isPlain ? bytes.subarray(0, bytes.lastIndexOf(10, HEAD_BYTES) + 1 || bytes.length) : bytes;
  const log = isZip(bytes) ? undefined : await openLog({ file, bytes: head, options, warn }, COLUMNS);
  const hasRange = (has: (key: keyof typeof COLUMNS) => boolean): boolean =>
    (["groupPathKm", "delayMs", "virtualHeightKm", "range"] as const).some(has);
  if (log && hasRange((key) => log.header.headings.has(key))) return false;
  if (log && ["dopplerHz", "volts", "toneHz"].some((key) => log.header.headings.has(key))) return true;
  const table = await (log
    ? readSoundRows(log, (text) => readTable(text, COLUMNS, file, log.headings), warn)
    : readTable(bytes, COLUMNS, file, options.columns));
  if (hasRange((key) => table.columns[key] !== undefined)) return false;
  return table.columns.dopplerHz !== undefined || holdsReceived(table, options);
}

/** A file that cannot be read at all is left to the readers of ionograms. */
export async function isDopplerFile(
  packed: Uint8Array,
  file: string,
  options: DopplerReadOptions = {},
): Promise<boolean> {
  if (digitalRfPart(file)) return true;
  // A chirp sounder's beat is a WAV file too.
  if (isWav(packed))
    return (
      options.carrierMHz !== undefined ||
      (/_iq\.wav$|Z_\d{6}/i.test(file) && !!dialInName(file)) ||
      beaconsIn(baseName(file)).some((beacon) => beacon.frequencyMHz)
    );
  if (isPicture(packed) || arrayContainer(packed)) return false;
  try {
    const bytes = await bytesOf({ name: file, bytes: packed });
    // No ionogram is read from a zip.
    if (await membersOf(bytes, { name: file })) return true;
    const opening = sniffText(bytes, 64);
    if (/^\s*\{/.test(opening)) return isRecordsJson(opening);
    return await (isRostov(bytes) ? holdsBearings(bytes, file) : isDopplerTable(bytes, file, options));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
