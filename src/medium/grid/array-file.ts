// Recognises NetCDF, HDF5 and MATLAB files, and loads their readers only then.
import { InputError } from "../../base/errors.js";
import type { GridIonosphere } from "../../scene/types.js";
import type { DensityGrid } from "./density-grid.js";

const startsAt = (bytes: Uint8Array, at: number, signature: string): boolean =>
  String.fromCharCode(...bytes.subarray(at, at + signature.length)) === signature;

/** The signature may follow a block of 512 bytes or a power of two more, as in MATLAB's files. */
function isHdf5(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at = 2 * at || 512) if (startsAt(bytes, at, "\x89HDF\r\n\x1a\n")) return true;
  return false;
}

/** Undefined for a file of any other kind, with which the scene's keys for arrays are refused. */
export async function readArrayFile(
  bytes: Uint8Array,
  spec: GridIonosphere,
  timeMs: number,
): Promise<DensityGrid | undefined> {
  const { file } = spec;
  const isNetcdf3 = startsAt(bytes, 0, "CDF") && bytes[3] <= 5;
  if (!isNetcdf3 && !isHdf5(bytes)) {
    if (startsAt(bytes, 0, "MATLAB"))
      throw new InputError("is in an older MATLAB format: save it with -v7.3, or in Octave with -hdf5", { file });
    const key = (
      ["variables", "axes", "latDeg", "lonDeg", "heightKm", "densityUnit", "heightUnit", "timeIndex"] as const
    ).find((name) => spec[name] !== undefined);
    if (key) throw new InputError(`is for NetCDF and HDF5 files, and ${file} is neither`, { key: `ionosphere.${key}` });
    return undefined;
  }
  const { readArrayGrid } = await import("./array-grid.js");
  const source = isNetcdf3
    ? (await import("./netcdf3.js")).openNetcdf3(bytes, file)
    : await (await import("./hdf5.js")).openHdf5(bytes, file);
  try {
    return readArrayGrid(source, spec, timeMs);
  } finally {
    source.close();
  }
}
