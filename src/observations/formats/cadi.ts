// The Canadian Advanced Digital Ionosonde: a binary header, the frequencies, then a record for each ionogram.
import { InputError } from "../../base/errors.js";
import { parseTime } from "../../text/times.js";
import { columnOf, emptyMap } from "../amplitude-map.js";
import { pickFromKeptCells } from "../picking/pick.js";
import { PLAUSIBLE } from "../range.js";
import { addSeconds, warnOfNoZone } from "../times.js";
import type { AmplitudeMap, ReadFrame, Reader, Reading } from "../types.js";
import { completeRecords } from "./broken-off.js";

const HEADER_BYTES = 56;
const MAX_FREQUENCIES = 4096;
const MAX_RECEIVERS = 8;
const MAX_RECORDS = 3600;
/** Height indices are below this, and gain flags from it up. */
const FIRST_FLAG = 0xe0;
const END_OF_RECORD = 0xff;
const HEIGHTS = FIRST_FLAG + 200;
/** The file does not store it. */
const HEIGHT_STEP_KM = 3;
const DIP_DB = 3;

export interface CadiHeader {
  kind: string;
  /** The start of the hour. */
  hour: string;
  receivers: number;
  /** The first range gate. */
  lowestKm: number;
  frequenciesHz: number[];
}

export interface CadiRecord {
  byte: number;
  time: string;
  /** One for each Doppler bin that was kept. `iq` holds I and Q of each receiver in turn. */
  bins: { frequencyIndex: number; heightIndex: number; dopplerIndex: number; iq: Int8Array }[];
}

export function cadiHeader(bytes: Uint8Array, file: string): CadiHeader {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const cutOff = new InputError("the file is cut off in the CADI header", { file, byte: bytes.length });
  if (bytes.length < HEADER_BYTES) throw cutOff;
  const [month, day, clock, year] = String.fromCharCode(...bytes.subarray(3, 24))
    .trim()
    .split(/ +/);
  const time = parseTime(`${day} ${month} ${year} ${clock}`, { file, byte: 3 });
  const [count, receivers] = [view.getUint16(26, true), bytes[44]];
  if (count < 1 || count > MAX_FREQUENCIES)
    throw new InputError(`${count} frequencies are declared; there may be 1 to ${MAX_FREQUENCIES}`, { file, byte: 26 });
  if (receivers < 1 || receivers > MAX_RECEIVERS)
    throw new InputError(`${receivers} receivers are declared; there may be 1 to ${MAX_RECEIVERS}`, { file, byte: 44 });
  if (bytes.length <= HEADER_BYTES + 4 * count) throw cutOff;

  const frequenciesHz: number[] = [];
  const [lowMHz, highMHz] = PLAUSIBLE.frequencyMHz;
  for (let byte = HEADER_BYTES; frequenciesHz.length < count; byte += 4) {
    const frequencyHz = view.getFloat32(byte, true);
    if (!(frequencyHz >= (frequenciesHz.at(-1) ?? lowMHz * 1e6) && frequencyHz <= highMHz * 1e6))
      throw new InputError(`the frequencies must rise, between ${lowMHz} and ${highMHz} MHz`, { file, byte });
    frequenciesHz.push(frequencyHz);
  }
  return {
    kind: String.fromCharCode(bytes[25]),
    hour: `${time.slice(0, 13)}:00:00Z`,
    receivers,
    lowestKm: view.getUint16(29, true),
    frequenciesHz,
  };
}

/** I and Q can equal any flag, so the bytes are read strictly in turn. */
export function* cadiRecords(bytes: Uint8Array, header: CadiHeader, file: string): Generator<CadiRecord> {
  let at = HEADER_BYTES + 4 * header.frequenciesHz.length;
  const fault = (reason: string, byte: number): InputError => new InputError(reason, { file, byte });
  function take(count: number): number {
    if (at + count > bytes.length) throw fault("the file is cut off in an ionogram", bytes.length);
    return (at += count) - count;
  }

  for (let records = 1; at < bytes.length; records++) {
    const byte = take(2);
    if (records > MAX_RECORDS) throw fault(`a file may hold at most ${MAX_RECORDS} ionograms`, byte);
    if (bytes[byte] > 59 || bytes[byte + 1] > 60) throw fault("an ionogram must begin with a minute and second", byte);
    const bins: CadiRecord["bins"] = [];
    for (let frequencyIndex = 0; frequencyIndex < header.frequenciesHz.length; frequencyIndex++) {
      if (bytes[take(4)] < FIRST_FLAG) throw fault("a frequency must begin with its gain flag", at - 4);
      while (bytes[at] < FIRST_FLAG) {
        const [index, count] = bytes.subarray(take(2), at);
        const heightIndex = index + (count >= 128 ? 200 : 0);
        for (let bin = 0; bin < count % 128; bin++) {
          const start = take(1 + 2 * header.receivers);
          const iq = new Int8Array(bytes.buffer, bytes.byteOffset + start + 1, 2 * header.receivers);
          bins.push({ frequencyIndex, heightIndex, dopplerIndex: bytes[start], iq });
        }
      }
    }
    if (bytes[take(1)] !== END_OF_RECORD) throw fault("an ionogram must end here", at - 1);
    yield { byte, time: addSeconds(header.hour, 60 * bytes[byte] + bytes[byte + 1]), bins };
  }
}

/** The tail of the transmitted pulse fills the first gates, level or falling. An echo rises above them. */
function withoutPulse(source: AmplitudeMap, { lowestKm }: CadiHeader): AmplitudeMap {
  const map = { ...source, values: source.values.slice() };
  const first = Math.round(lowestKm / HEIGHT_STEP_KM);
  for (let column = 0; column < map.frequenciesMHz.length; column++) {
    const values = columnOf(map, column);
    // The threshold may have cut the very first gate.
    const start = Number.isNaN(values[first]) ? first + 1 : first;
    let end = start;
    while (values[end] < values[start] + DIP_DB) end++;
    if (Number.isNaN(values[end])) values.fill(NaN, start, end);
    else values.fill(NaN, start, first + 1);
  }
  return map;
}

function* ionograms({ file, bytes, options }: Reading): Generator<ReadFrame> {
  const header = cadiHeader(bytes, file);
  const { frequenciesHz } = header;
  for (const { time, bins } of cadiRecords(bytes, header, file)) {
    const map = emptyMap(frequenciesHz.length, HEIGHTS, (column) => frequenciesHz[column] / 1e6, { file });
    map.stepKm = 2 * (options.binKm ?? HEIGHT_STEP_KM);
    for (const { frequencyIndex, heightIndex, iq } of bins) {
      // A sum of powers, since some receivers are dead.
      const levelDb = 10 * Math.log10(iq.reduce((sum, part) => sum + part * part, 1));
      const cell = frequencyIndex * HEIGHTS + heightIndex;
      if (!(map.values[cell] > levelDb)) map.values[cell] = levelDb;
    }
    const echoes = pickFromKeptCells(withoutPulse(map, header), DIP_DB, options.sensitivity);
    yield { time, echoes, map: options.keepFrames ? map : undefined };
  }
}

export const readCadi: Reader = (reading) => {
  warnOfNoZone(reading);
  const code = /^\w+/.exec(String.fromCharCode(...reading.bytes.subarray(0, 3)))?.[0];
  reading.noteStation({ code, isVertical: true });
  return completeRecords(ionograms(reading), reading);
};
