// Ionograms in NetCDF and HDF5 files, which are told apart by the arrays that they hold.
import { InputError } from "../../base/errors.js";
import { openArrayFile } from "../../medium/grid/array-file.js";
import { roleOf } from "../../medium/grid/array-names.js";
import { type ArrayFile, listed } from "../../medium/grid/arrays.js";
import { AS_IONOSPHERE } from "../text-layouts.js";
import type { ReadFrame, Reading, Recognised } from "../types.js";
import { isChirpsounder, readChirpsounder } from "./chirpsounder.js";
import { isVipir, readVipir } from "./vipir.js";

/** The file stays open until the reader has been called. */
export async function recogniseArrays(bytes: Uint8Array, file: string): Promise<Recognised> {
  const source = await openArrayFile(bytes, file);
  const closing = (read: (source: ArrayFile, reading: Reading) => ReadFrame[]) => (reading: Reading) => {
    try {
      return read(source, reading);
    } finally {
      source.close();
    }
  };
  if (isVipir(source)) return { format: "vipir", reader: closing(readVipir) };
  if (isChirpsounder(source)) return { format: "chirpsounder", reader: closing(readChirpsounder) };
  source.close();
  if (source.arrays.some((array) => roleOf(array) === "density"))
    throw new InputError(`holds electron densities, and no echoes: ${AS_IONOSPHERE}`, { file });
  const kind = `is a file of arrays (${listed(source.arrays)}), and no ionogram of VIPIR or chirpsounder2`;
  throw new InputError(`${kind}: export a table of echoes, or a text matrix with frequencies across`, { file });
}
