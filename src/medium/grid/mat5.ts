// MATLAB's default format (-v6 and -v7, "level 5"): a run of tagged elements, each perhaps compressed.
import { Unzlib } from "fflate";
import { InputError } from "../../base/errors.js";
import { counted, quote } from "../../text/words.js";
import { type ArrayFile, MOST_ARRAYS, type NamedArray, sizeOf, sliceOf } from "./arrays.js";

const HEADER_BYTES = 128;
const [MATRIX, COMPRESSED] = [14, 15];
const [STRUCT_CLASS, FIRST_NUMERIC_CLASS, LAST_NUMERIC_CLASS] = [2, 6, 15];
const COMPLEX_FLAG = 0x800;
const DEEPEST_STRUCT = 8;
/** Of one array, or of all the structures together. */
const MAX_UNPACKED_MB = 512;
/** Enough for an array's flags, sizes and name. */
const OPENING_BYTES = 512;

/** By the element's type. MATLAB stores whole numbers in the smallest type that holds them, whatever their class. */
const NUMBERS: Record<number, [bytes: number, (view: DataView, at: number, isLittle: boolean) => number] | undefined> =
  {
    1: [1, (view, at) => view.getInt8(at)],
    2: [1, (view, at) => view.getUint8(at)],
    3: [2, (view, at, isLittle) => view.getInt16(at, isLittle)],
    4: [2, (view, at, isLittle) => view.getUint16(at, isLittle)],
    5: [4, (view, at, isLittle) => view.getInt32(at, isLittle)],
    6: [4, (view, at, isLittle) => view.getUint32(at, isLittle)],
    7: [4, (view, at, isLittle) => view.getFloat32(at, isLittle)],
    9: [8, (view, at, isLittle) => view.getFloat64(at, isLittle)],
    12: [8, (view, at, isLittle) => Number(view.getBigInt64(at, isLittle))],
    13: [8, (view, at, isLittle) => Number(view.getBigUint64(at, isLittle))],
  };

interface Element {
  type: number;
  /** Shorter than `size` if only its opening was unpacked, or the file is cut. */
  data: Uint8Array;
  size: number;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const nameIn = (data: Uint8Array): string => new TextDecoder().decode(data.subarray(0, 256)).split("\0")[0];

function* elementsIn(bytes: Uint8Array, isLittle: boolean): Generator<Element, undefined> {
  const view = viewOf(bytes);
  for (let at = 0; at < bytes.length;) {
    const tag = view.getUint32(at, isLittle);
    // Up to four bytes share a tag with their type and size.
    const [start, size] = tag >>> 16 ? [at + 4, tag >>> 16] : [at + 8, view.getUint32(at + 4, isLittle)];
    const type = tag & 0xffff;
    yield { type, size, data: bytes.subarray(start, start + size) };
    at = type === COMPRESSED ? start + size : at + 8 * Math.ceil((start - at + size) / 8);
  }
}

function numbersIn({ type, data, size }: Element, isLittle: boolean): Float64Array {
  const [width, numberAt] = NUMBERS[type] ?? [];
  if (!width || !numberAt || data.length < size) throw new RangeError("no numbers");
  const [view, values] = [viewOf(data), new Float64Array(Math.floor(size / width))];
  for (let i = 0; i < values.length; i++) values[i] = numberAt(view, i * width, isLittle);
  return values;
}

function adler32(bytes: Uint8Array): number {
  let [a, b] = [1, 0];
  for (let i = 0; i < bytes.length; i++) b = (b + (a = (a + bytes[i]) % 65521)) % 65521;
  return b * 65536 + a;
}

/** The first `length` bytes. A whole element is checked against its checksum, which fflate leaves undone. */
function inflate(packed: Uint8Array, length: number, isWhole: boolean): Uint8Array {
  const bytes = new Uint8Array(length);
  let filled = 0;
  const stream = new Unzlib((part) => {
    if (filled < length) bytes.set(part.subarray(0, length - filled), filled);
    filled += part.length;
  });
  const step = isWhole ? 16_384 : 256;
  for (let at = 0; at < packed.length && filled < length; at += step)
    stream.push(packed.subarray(at, at + step), at + step >= packed.length);
  if (isWhole && adler32(bytes) !== viewOf(packed).getUint32(packed.length - 4)) throw new RangeError("wrong checksum");
  return bytes.subarray(0, filled);
}

interface Matrix {
  name: string;
  kind: number;
  isComplex: boolean;
  sizes: number[];
  /** What follows the name. */
  rest: Generator<Element, undefined>;
}

function matrixIn(data: Uint8Array, isLittle: boolean): Matrix | undefined {
  const rest = elementsIn(data, isLittle);
  const first = rest.next().value;
  const [flags = 0] = first ? numbersIn(first, isLittle) : [];
  const kind = flags & 0xff;
  // Cells, text, objects and the like hold no grid, and some are laid out otherwise.
  if (kind !== STRUCT_CLASS && (kind < FIRST_NUMERIC_CLASS || kind > LAST_NUMERIC_CLASS)) return undefined;
  const [sizes, name] = [next(rest), next(rest)];
  return {
    name: nameIn(name.data),
    kind,
    isComplex: !!(flags & COMPLEX_FLAG),
    sizes: [...numbersIn(sizes, isLittle)],
    rest,
  };
}

function next(elements: Generator<Element, undefined>): Element {
  const { value } = elements.next();
  if (!value) throw new RangeError("an element is missing");
  return value;
}

function arraysOf(bytes: Uint8Array, file: string): NamedArray[] {
  const order = String.fromCharCode(bytes[HEADER_BYTES - 2], bytes[HEADER_BYTES - 1]);
  if (order !== "IM" && order !== "MI") throw new RangeError("no byte order");
  const isLittle = order === "IM";
  const arrays: NamedArray[] = [];
  let [entries, structBytes] = [0, 0];
  const tooLarge = (what: string): InputError =>
    new InputError(`${what} more than ${MAX_UNPACKED_MB} MB: save the grid by itself, or crop it`, { file });

  /** An array is unpacked when it is read, since a saved workspace holds many that are not needed. */
  function add(opening: Uint8Array, size: number, whole: () => Uint8Array, path: string[]): void {
    if (++entries > MOST_ARRAYS)
      throw new InputError(`holds more than ${counted(MOST_ARRAYS, "array")}: save the grid by itself`, { file });
    const matrix = matrixIn(opening, isLittle);
    if (!matrix || matrix.isComplex) return;
    const name = [...path, matrix.name].filter(Boolean).join("/");
    const content = (): Generator<Element, undefined> => (matrixIn(whole(), isLittle) ?? matrix).rest;
    if (matrix.kind !== STRUCT_CLASS) {
      const shape = matrix.sizes.toReversed();
      const read: NamedArray["read"] = (only) => {
        if (size > MAX_UNPACKED_MB * 1e6) throw tooLarge(`${quote(name)} unpacks to`);
        try {
          const values = numbersIn(next(content()), isLittle);
          if (values.length === sizeOf(shape)) return sliceOf(values, shape, only);
        } catch {
          // Told below.
        }
        throw new InputError(`${quote(name)} cannot be read: the file is damaged`, { file });
      };
      arrays.push({ name, shape, dimensions: shape.map(() => undefined), attributes: {}, read });
    } else if (sizeOf(matrix.sizes) === 1 && path.length < DEEPEST_STRUCT) {
      if (path.length === 0 && (structBytes += size) > MAX_UNPACKED_MB * 1e6)
        throw tooLarge("its structures unpack to");
      const rest = content();
      const [[width], names] = [numbersIn(next(rest), isLittle), next(rest).data];
      for (let at = 0; at < names.length; at += width) {
        const { data } = next(rest);
        add(data, data.length, () => data, [...name.split("/"), nameIn(names.subarray(at, at + width))]);
      }
    }
  }

  for (const { type, data, size } of elementsIn(bytes.subarray(HEADER_BYTES), isLittle)) {
    if (data.length < size || (type !== MATRIX && type !== COMPRESSED)) throw new RangeError("no element");
    const inner = type === MATRIX ? { data, size } : next(elementsIn(inflate(data, OPENING_BYTES, false), isLittle));
    add(inner.data, inner.size, () => (type === MATRIX ? data : inflate(data, 8 + inner.size, true).subarray(8)), []);
  }
  return arrays;
}

export function openMat5(bytes: Uint8Array, file: string): ArrayFile {
  try {
    return {
      arrays: arraysOf(bytes, file),
      attributes: {},
      isReversed: true,
      text: () => undefined,
      close: () => undefined,
    };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("begins like a MATLAB file, but is damaged or cut short", { file });
  }
}
