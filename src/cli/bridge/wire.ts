// The messages between the command and the Python package, whose python/ionoray/_wire.py is the other side.
// A message is two lengths, JSON, and the bytes of its arrays. In the JSON, an object with the key `$` stands for
// what JSON lacks or is slow at. All numbers are little-endian.
import { isRecord } from "../../validation/parts.js";
import { type Columns, Table, columnsOf, rowsOf } from "./columns.js";

/** Changes when either side could no longer understand the other. */
export const PROTOCOL = 1;

const HEAD_BYTES = 8;
/** A list of this many numbers is quicker as bytes than as text. */
const LONG_LIST = 64;

/** By numpy's names. */
const ARRAYS = {
  ...{ float64: Float64Array, float32: Float32Array, int32: Int32Array, int16: Int16Array, int8: Int8Array },
  ...{ uint32: Uint32Array, uint16: Uint16Array, uint8: Uint8Array },
};
type ArrayType = keyof typeof ARRAYS;

type Tagged =
  | { $: "array" | "list"; type: ArrayType; at: number; bytes: number }
  | { $: "number"; text: string }
  | { $: "table"; columns: unknown };

export function encode(message: unknown): Buffer {
  const blobs: Uint8Array[] = [];
  let at = 0;
  function stored($: "array" | "list", array: ArrayBufferView): Tagged {
    const type = (Object.keys(ARRAYS) as ArrayType[]).find((name) => array instanceof ARRAYS[name]) ?? "uint8";
    const bytes = array.byteLength;
    blobs.push(new Uint8Array(array.buffer, array.byteOffset, bytes));
    return { $, type, at: (at += bytes) - bytes, bytes };
  }
  function packed(value: unknown): unknown {
    if (typeof value === "number") return Number.isFinite(value) ? value : { $: "number", text: String(value) };
    if (ArrayBuffer.isView(value)) return stored("array", value);
    if (value instanceof Table) return { $: "table", columns: packed(columnsOf(value)) };
    if (Array.isArray(value)) {
      const isLong = value.length >= LONG_LIST && value.every((item) => typeof item === "number");
      return isLong ? stored("list", new Float64Array(value)) : value.map(packed);
    }
    return isRecord(value) ? mapValues(value, packed) : value;
  }
  const json = Buffer.from(JSON.stringify(packed(message)));
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUInt32LE(json.length, 0);
  head.writeUInt32LE(at, 4);
  return Buffer.concat([head, json, ...blobs]);
}

const mapValues = (record: object, change: (value: unknown) => unknown): object =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

function unpacked(value: unknown, blob: Uint8Array): unknown {
  if (Array.isArray(value)) return value.map((item) => unpacked(item, blob));
  if (!isRecord(value)) return value;
  const tagged = value as Tagged;
  switch (tagged.$) {
    case "number":
      return Number(tagged.text);
    case "table":
      return rowsOf(unpacked(tagged.columns, blob) as Columns);
    case "array":
    case "list": {
      // The copy is aligned.
      const array = new ARRAYS[tagged.type](new Uint8Array(blob.subarray(tagged.at, tagged.at + tagged.bytes)).buffer);
      return tagged.$ === "list" ? Array.from(array) : array;
    }
    default:
      return mapValues(value, (item) => unpacked(item, blob));
  }
}

export async function* messagesIn(chunks: AsyncIterable<Buffer>): AsyncGenerator {
  let held: Buffer[] = [];
  let [heldBytes, wantedBytes] = [0, HEAD_BYTES];
  for await (const chunk of chunks) {
    held.push(chunk);
    heldBytes += chunk.length;
    while (heldBytes >= wantedBytes) {
      const all = Buffer.concat(held);
      const jsonEnd = HEAD_BYTES + all.readUInt32LE(0);
      const end = jsonEnd + all.readUInt32LE(4);
      if (all.length < end) [held, wantedBytes] = [[all], end];
      else {
        [held, heldBytes, wantedBytes] = [[all.subarray(end)], all.length - end, HEAD_BYTES];
        yield unpacked(JSON.parse(all.toString("utf8", HEAD_BYTES, jsonEnd)), all.subarray(jsonEnd, end));
      }
    }
  }
}
