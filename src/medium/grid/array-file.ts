// Opens NetCDF, HDF5 and MATLAB files, and loads their readers only then.
import { arrayContainer } from "../../formats/kinds.js";
import type { ArrayFile } from "./arrays.js";

/** For a file that `arrayContainer` knows. The caller closes it. */
export async function openArrayFile(bytes: Uint8Array, file: string): Promise<ArrayFile> {
  const container = arrayContainer(bytes);
  if (container === "netcdf3") return (await import("./netcdf3.js")).openNetcdf3(bytes, file);
  if (container === "mat5") return (await import("./mat5.js")).openMat5(bytes, file);
  return (await import("./hdf5.js")).openHdf5(bytes, file);
}
