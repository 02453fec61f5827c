// What NetCDF, HDF5 and MATLAB files have in common: named arrays of numbers with attributes.

export interface NamedArray {
  /** With its groups, such as `model/ne`. */
  name: string;
  /** As stored: the last index runs fastest. */
  shape: number[];
  /** The name of each axis, where the file gives one. */
  dimensions: (string | undefined)[];
  attributes: Record<string, string | number[] | undefined>;
  /** The stored numbers: all of them, or those at one index of one axis. */
  read(only?: { axis: number; index: number }): ArrayLike<number>;
}

export interface ArrayFile {
  arrays: NamedArray[];
  /** MATLAB and Octave store an array with its axes in the reverse of the order that their users see. */
  isReversed: boolean;
  close(): void;
}

export const sizeOf = (shape: readonly number[]): number => shape.reduce((size, length) => size * length, 1);

/** MATLAB has no arrays of fewer than two axes. */
export const isVector = ({ shape }: NamedArray): boolean => shape.filter((length) => length !== 1).length <= 1;

export function textAttribute({ attributes }: NamedArray, name: string): string | undefined {
  const value = attributes[name];
  return (typeof value === "string" && value.trim()) || undefined;
}

function numbersAttribute({ attributes }: NamedArray, name: string): number[] {
  const value = attributes[name] ?? [];
  return typeof value === "string" ? [Number(value || NaN)].filter(Number.isFinite) : value;
}

/** Where nothing was written, NetCDF leaves 9.97e36. */
const UNWRITTEN = 1e30;

/** From a stored number to its value, or NaN for a gap, by the CF conventions. */
export function unpacker(array: NamedArray): (stored: number) => number {
  const numbers = (name: string): number[] => numbersAttribute(array, name);
  const marks = [...numbers("_FillValue"), ...numbers("missing_value")];
  const gaps = [...marks, ...marks.map(Math.fround)];
  const [least = numbers("valid_min").at(0) ?? -UNWRITTEN, most = numbers("valid_max").at(0) ?? UNWRITTEN] =
    numbers("valid_range");
  const [factor = 1] = numbers("scale_factor");
  const [offset = 0] = numbers("add_offset");
  // Packing about a mean leaves a zero wrong by a part of one step, either way.
  const zero = offset === 0 || factor === 1 ? 0 : Math.abs(factor);
  return (stored) => {
    if (!(stored >= least && stored <= most) || gaps.includes(stored)) return NaN;
    const value = stored * factor + offset;
    return Math.abs(value) < zero ? 0 : value;
  };
}
