// Classic and 64-bit-offset NetCDF. netcdfjs reads the header; the numbers are read here, one instant at a time.
import { NetCDFReader } from "netcdfjs";
import { InputError } from "../../base/errors.js";
import { quote } from "../../text/words.js";
import { type ArrayFile, type NamedArray, defaultFillOf, shortText, sizeOf } from "./arrays.js";

type Reader = (view: DataView, at: number) => number;

const TYPES: Record<string, { bytes: number; signed: Reader; unsigned?: Reader } | undefined> = {
  byte: { bytes: 1, signed: (view, at) => view.getInt8(at), unsigned: (view, at) => view.getUint8(at) },
  short: { bytes: 2, signed: (view, at) => view.getInt16(at), unsigned: (view, at) => view.getUint16(at) },
  int: { bytes: 4, signed: (view, at) => view.getInt32(at), unsigned: (view, at) => view.getUint32(at) },
  float: { bytes: 4, signed: (view, at) => view.getFloat32(at) },
  double: { bytes: 8, signed: (view, at) => view.getFloat64(at) },
};

interface Attribute {
  name: string;
  type: string;
  value: string | number | number[];
}

/** The format has no unsigned types: an attribute says that a variable's integers, its own too, are to be read so. */
function attributesOf(list: Attribute[], isUnsigned: boolean): NamedArray["attributes"] {
  return Object.fromEntries(
    list.map(({ name, type, value }): [string, string | number[]] => {
      if (typeof value === "string") return [name, value];
      const bits = TYPES[type]?.unsigned ? 8 * TYPES[type].bytes : 0;
      const cast = (stored: number): number => Number(BigInt[isUnsigned ? "asUintN" : "asIntN"](bits, BigInt(stored)));
      return [name, bits ? [value].flat().map(cast) : [value].flat()];
    }),
  );
}

function arraysOf(reader: NetCDFReader, bytes: Uint8Array, file: string): NamedArray[] {
  const { variables = [], dimensions, recordDimension } = reader;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const isLoneRecord = variables.filter(({ record }) => record).length === 1;
  return variables.flatMap((variable): NamedArray[] => {
    const type = TYPES[variable.type];
    if (!type) return [];
    const list = variable.attributes as Attribute[];
    const isUnsigned = list.some(({ name, value }) => name === "_Unsigned" && String(value).toLowerCase() === "true");
    const numberAt = (isUnsigned && type.unsigned) || type.signed;
    const shape = variable.dimensions.map((id) => dimensions[id].size || recordDimension.length);
    const strides = shape.map((_, axis) => type.bytes * sizeOf(shape.slice(axis + 1)));
    // The variables that grow with time are interleaved, record by record.
    if (variable.record && !isLoneRecord) strides[0] = recordDimension.recordStep ?? 0;

    const read: NamedArray["read"] = (only) => {
      const end = shape.reduce((at, length, axis) => at + (length - 1) * strides[axis], variable.offset + type.bytes);
      if (!(end <= bytes.length && type.bytes * sizeOf(shape) <= bytes.length))
        throw new InputError(`is cut short inside ${quote(variable.name)}`, { file });
      const wanted = shape.map((length, axis) => (axis === only?.axis ? 1 : length));
      const values = new Float64Array(sizeOf(wanted));
      let count = 0;
      function copy(axis: number, at: number): void {
        if (axis === wanted.length) values[count++] = numberAt(view, at);
        else for (let i = 0; i < wanted[axis]; i++) copy(axis + 1, at + i * strides[axis]);
      }
      copy(0, variable.offset + (only ? only.index * strides[only.axis] : 0));
      return values;
    };
    const names = variable.dimensions.map((id) => dimensions[id].name);
    const attributes = attributesOf(list, isUnsigned);
    const defaultFill = type.unsigned && defaultFillOf(8 * type.bytes, true, attributes);
    return [{ name: variable.name, shape, dimensions: names, attributes, defaultFill, read }];
  });
}

export function openNetcdf3(bytes: Uint8Array, file: string): ArrayFile {
  if (bytes[3] === 5) throw new InputError("is in NetCDF's CDF-5 format: convert it with nccopy -k nc4", { file });
  try {
    const reader = new NetCDFReader(bytes);
    return {
      arrays: arraysOf(reader, bytes, file),
      attributes: attributesOf(reader.globalAttributes, false),
      isReversed: false,
      text(name) {
        const { offset = 0, size = 0 } = reader.variables.find((own) => own.name === name && own.type === "char") ?? {};
        return shortText(new TextDecoder().decode(bytes.subarray(offset, offset + Math.min(size, 200))));
      },
      close: () => undefined,
    };
  } catch {
    throw new InputError("begins like a NetCDF file, but its header is damaged or cut short", { file });
  }
}
