// Writers for the array files that the tests read.
import h5wasm from "h5wasm";

export interface Variable {
  dimensions: string[];
  values: number[];
  type?: "short" | "float" | "double";
  attributes?: Record<string, string | number>;
}

const TYPES = {
  short: [3, 2, "writeInt16BE"],
  float: [5, 4, "writeFloatBE"],
  double: [6, 8, "writeDoubleBE"],
} as const;

const padded = (bytes: Buffer) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer).swap32();
const label = (text: string) => Buffer.concat([words(Buffer.byteLength(text)), padded(Buffer.from(text))]);
const listOf = (tag: number, items: Buffer[]) => Buffer.concat([words(items.length && tag, items.length), ...items]);

function encode(values: number[], type: keyof typeof TYPES) {
  const [, size, write] = TYPES[type];
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((value, i) => bytes[write](value, size * i));
  return padded(bytes);
}

/** Classic NetCDF, by its specification. A dimension named `time` is the unlimited one. */
export function netcdf3(lengths: Record<string, number>, variables: Record<string, Variable>) {
  const records = lengths.time ?? 0;
  const isRecord = ({ dimensions }: Variable) => dimensions[0] === "time";
  const entries = Object.entries(variables).sort(([, a], [, b]) => Number(isRecord(a)) - Number(isRecord(b)));
  const block = (variable: Variable, record: number) => {
    const count = variable.values.length / (isRecord(variable) ? records : 1);
    return encode(variable.values.slice(record * count, (record + 1) * count), variable.type ?? "double");
  };
  const attribute = ([name, value]: [string, string | number]) =>
    Buffer.concat([
      label(name),
      ...(typeof value === "string" ? [words(2), label(value)] : [words(6, 1), encode([value], "double")]),
    ]);
  const header = (offset: number) =>
    Buffer.concat([
      Buffer.from("CDF\x01"),
      words(records),
      listOf(
        10,
        Object.entries(lengths).map(([name, length]) =>
          Buffer.concat([label(name), words(name === "time" ? 0 : length)]),
        ),
      ),
      listOf(12, []),
      listOf(
        11,
        entries.map(([name, variable]) => {
          const ids = variable.dimensions.map((dimension) => Object.keys(lengths).indexOf(dimension));
          const size = block(variable, 0).length;
          offset += size;
          const attributes = listOf(12, Object.entries(variable.attributes ?? {}).map(attribute));
          return Buffer.concat([
            label(name),
            words(ids.length, ...ids),
            attributes,
            words(TYPES[variable.type ?? "double"][0], size, offset - size),
          ]);
        }),
      ),
    ]);
  const blocks = Array.from({ length: Math.max(records, 1) }, (_, record) =>
    entries.filter(([, variable]) => record === 0 || isRecord(variable)).map(([, variable]) => block(variable, record)),
  );
  return Buffer.concat([header(header(0).length), ...blocks.flat()]);
}

/** Plain HDF5, or with `scales` the dimension scales that make it NetCDF-4. */
export async function hdf5(lengths: Record<string, number>, variables: Record<string, Variable>, scales = false) {
  const { FS } = await h5wasm.ready;
  const file = new h5wasm.File("written.h5", "w");
  const datasets = Object.entries(variables).map(([name, { dimensions, values, type = "double", attributes = {} }]) => {
    const shape = dimensions.map((dimension) => lengths[dimension]);
    const data = { short: Int16Array, float: Float32Array, double: Float64Array }[type].from(values);
    const dataset = file.create_dataset({ name, data, shape, chunks: shape, compression: "gzip" });
    for (const [key, value] of Object.entries(attributes))
      dataset.create_attribute(key, value, null, typeof value === "number" ? "<d" : null);
    if (scales && name in lengths) dataset.make_scale(name);
    return { name, dimensions, dataset };
  });
  for (const { name, dimensions, dataset } of datasets)
    if (scales && !(name in lengths))
      dimensions.forEach((dimension, axis) => dataset.attach_scale(axis, `/${dimension}`));
  file.close();
  return Buffer.from(FS.readFile("written.h5"));
}
