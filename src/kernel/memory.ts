import type { Kernel } from "./load.js";

type View = new (buffer: ArrayBuffer, offset: number, length: number) => { set(values: ArrayLike<number>): void };

export function place(
  { exports }: Kernel,
  type: View & { BYTES_PER_ELEMENT: number },
  values: ArrayLike<number>,
): number {
  const address = exports.allocate(values.length * type.BYTES_PER_ELEMENT);
  new type(exports.memory.buffer, address, values.length).set(values);
  return address;
}

export function placeReals(kernel: Kernel, values: ArrayLike<number>): number {
  return place(kernel, kernel.precision === "double" ? Float64Array : Float32Array, values);
}
