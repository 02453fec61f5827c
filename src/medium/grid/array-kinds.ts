// Chooses how to read a NetCDF, HDF5 or MATLAB file, by the arrays that it holds.
import type { GridIonosphere } from "../../scene/types.js";
import { openArrayFile } from "./array-file.js";
import { readArrayGrid } from "./array-grid.js";
import { findDensity, refuse } from "./array-layout.js";
import { withListedAxes } from "./array-mesh.js";
import { arrayNamed } from "./arrays.js";
import { isOccultation, readOccultation } from "./cosmic.js";
import type { DensityGrid } from "./density-grid.js";
import { isPharlapSlice, readPharlapSlice } from "./pharlap-slice.js";

/** Arrays that mark the files of VIPIR and of chirpsounder2. */
const IONOGRAMS = [
  ["Frequency", "Range", "total_power"],
  ["freqs", "ranges", "t0", "rate"],
];

export async function readArrayFile(bytes: Uint8Array, spec: GridIonosphere, timeMs: number): Promise<DensityGrid> {
  const source = await openArrayFile(bytes, spec.file);
  try {
    if (isOccultation(source) && !spec.variables) return readOccultation(source, spec.file);
    if (IONOGRAMS.some((names) => names.every((name) => arrayNamed(source, name))))
      refuse(spec, `is an ionogram, and holds no densities: "ionoray adapt" finds the ionosphere from it`);
    const density = findDensity(source, spec);
    if (isPharlapSlice(source, density, spec)) return readPharlapSlice(source, density, spec, timeMs);
    const key = (["origin", "bearingDeg"] as const).find((name) => spec[name] !== undefined);
    if (key) refuse(spec, "is no 2-D grid of PHaRLAP, for which alone this key is", key);
    return readArrayGrid(withListedAxes(source, spec), spec, timeMs);
  } finally {
    source.close();
  }
}
