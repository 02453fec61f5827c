// HDF5, which is also what NetCDF-4 and MATLAB's -v7.3 files are. This build of h5wasm sees only a file system in
// memory, so a file's links cannot reach the disk.
import type { Dataset, File, Group } from "h5wasm";
import { InputError } from "../../base/errors.js";
import { counted, quote } from "../../text/words.js";
import type { ArrayFile, NamedArray } from "./arrays.js";

const INTEGER_CLASS = 0;
const FLOAT_CLASS = 1;
const STRING_CLASS = 3;
const MOST_ENTRIES = 5000;
const DEEPEST_GROUP = 8;
/** Deflate, shuffle, the checksum, szip, n-bit and scale-offset come with the library. */
const LAST_BUILT_IN_FILTER = 6;

let opened = 0;

function toNumbers(value: unknown): ArrayLike<number> {
  if (value instanceof BigInt64Array || value instanceof BigUint64Array) return Array.from(value, Number);
  return ArrayBuffer.isView(value) ? (value as Float64Array) : [value].flat().map(Number);
}

function attributesOf(dataset: Dataset): NamedArray["attributes"] {
  const attributes: NamedArray["attributes"] = {};
  for (const [name, attribute] of Object.entries(dataset.attrs)) {
    const { type } = attribute.metadata;
    if (attribute.shape === null) continue;
    if (type === STRING_CLASS) attributes[name] = [attribute.value as string | string[]].flat().join("");
    if (type === INTEGER_CLASS || type === FLOAT_CLASS) attributes[name] = Array.from(toNumbers(attribute.value));
  }
  return attributes;
}

function arrayOf(dataset: Dataset, name: string, file: string): NamedArray[] {
  const { type, shape } = dataset.metadata;
  if ((type !== INTEGER_CLASS && type !== FLOAT_CLASS) || !shape) return [];
  const attributes = attributesOf(dataset);
  // NetCDF-4 keeps an empty array for a dimension that has no values.
  if (String(attributes.NAME).startsWith("This is a netCDF dimension but not")) return [];
  const labels = "DIMENSION_LABELS" in attributes ? dataset.get_dimension_labels() : [];
  const dimensions = shape.map((_, axis) => {
    if (attributes.CLASS === "DIMENSION_SCALE" && shape.length === 1) return name;
    return dataset.get_attached_scales(axis).at(0)?.slice(1) ?? (labels[axis] || undefined);
  });
  const read: NamedArray["read"] = (only) => {
    const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (filter) {
      const reason = `${quote(name)} is compressed with ${quote(filter.name || `filter ${filter.id}`)}: save it with gzip`;
      throw new InputError(reason, { file });
    }
    try {
      const ranges = shape.map((_, axis): [] | [number, number] =>
        axis === only?.axis ? [only.index, only.index + 1] : [],
      );
      return toNumbers(only ? dataset.slice(ranges) : dataset.value);
    } catch {
      throw new InputError(`${quote(name)} cannot be read: the file is damaged, or keeps it in another file`, { file });
    }
  };
  return [{ name, shape, dimensions, attributes, read }];
}

function arraysOf(root: File, file: string): { arrays: NamedArray[]; isOctave: boolean } {
  const arrays: NamedArray[] = [];
  let isOctave = false;
  let entries = 0;
  const groups: [Group, string[]][] = [[root, []]];
  for (const [group, path] of groups) {
    // Octave wraps each array in a group of its name.
    const isWrapper = "OCTAVE_NEW_FORMAT" in group.attrs;
    isOctave ||= isWrapper;
    for (const key of group.keys()) {
      if (++entries > MOST_ENTRIES)
        throw new InputError(`holds more than ${counted(MOST_ENTRIES, "array")}: save the grid by itself`, { file });
      const entry = key.startsWith("#") ? null : group.get(key);
      const inner = isWrapper && key === "value" ? path : [...path, key];
      if (entry && "dtype" in entry) arrays.push(...arrayOf(entry, inner.join("/"), file));
      if (entry && "keys" in entry && entry.path.split("/").length <= DEEPEST_GROUP) groups.push([entry, inner]);
    }
  }
  return { arrays, isOctave };
}

export async function openHdf5(bytes: Uint8Array, file: string): Promise<ArrayFile> {
  // A static import would be hoisted to the top of the command's bundle, and slow every start.
  const { default: h5wasm } = await import("h5wasm");
  const library = await h5wasm.ready;
  // Otherwise a failure is printed, and the call returns whatever was in memory.
  library.activate_throwing_error_handler();
  const path = `/grid-${opened++}.h5`;
  library.FS.writeFile(path, bytes);
  let root: File | undefined;
  function close(): void {
    root?.close();
    library.FS.unlink(path);
  }
  try {
    root = new h5wasm.File(path, "r");
    const { arrays, isOctave } = arraysOf(root, file);
    return { arrays, isReversed: isOctave || arrays.some(({ attributes }) => "MATLAB_class" in attributes), close };
  } catch (error) {
    close();
    if (error instanceof InputError) throw error;
    throw new InputError("begins like an HDF5 file, but is damaged or cut short", { file });
  }
}
