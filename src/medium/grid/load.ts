import { InputError } from "../../base/errors.js";
import type { Resources } from "../../base/resources.js";
import { arrayContainer, isPicture, isWav, printedKind } from "../../formats/kinds.js";
import { sniffText } from "../../formats/loose-lines.js";
import { holdsProfiles } from "../../formats/profiles.js";
import { type LatLon, SPHERE } from "../../geo/earth.js";
import { distanceBetween } from "../../geo/geodesic.js";
import { gridArrayKeys } from "../../scene/schema/grid-arrays.js";
import type { GridIonosphere } from "../../scene/types.js";
import type { Background } from "../background.js";
import { readCsvGrid } from "./csv.js";
import type { DensityGrid } from "./density-grid.js";
import { interpolateGrid } from "./interpolate.js";
import { columnShaper, withLowerHeights } from "./lower-heights.js";
import { readProfileGrid } from "./profiles.js";
import { alongTrack, onTrack } from "./track.js";

/** A profile or slice further than this from the scene is probably not the one that was meant. */
const STALE_MS = 3_600_000;
const FAR_KM = 1000;

/**
 * `timeMs` chooses among the instants of a file that has several, and the scene's `centre` among its places.
 * `withDRegion` gives coarse heights the shape of the D region.
 */
export async function gridBackground(
  spec: GridIonosphere,
  resources: Resources,
  timeMs: number,
  centre?: LatLon,
  withDRegion = false,
): Promise<Background> {
  const bytes = await resources.readFile(spec.file).catch((error: unknown) => {
    // The fault is in the scene's line, since there is no file to point into.
    throw error instanceof InputError ? new InputError(error.message, { key: "ionosphere.file" }) : error;
  });
  const grid = await readGrid(bytes, spec, timeMs, centre);
  const remarks = farFromScene(grid, timeMs, centre).map((text) => `${spec.file}: ${text}`);
  const warnings = [...(grid.warnings ?? []), ...remarks];
  function backgroundOf(given: DensityGrid): Background {
    const own = withDRegion && centre ? withLowerHeights(given, timeMs, centre) : given;
    const background = {
      ...interpolateGrid({ ...own, warnings }, spec.file),
      ...(own !== given &&
        centre && { given: { heightsKm: given.heightsKm, shaped: columnShaper(given, timeMs, centre) } }),
    };
    return own.track ? alongTrack(background, own.track) : background;
  }
  const { later } = grid;
  return {
    ...backgroundOf(grid),
    ...(later && { later: { afterMs: later.afterMs, background: backgroundOf(later.grid) } }),
  };
}

function farFromScene({ timeMs, place, track }: DensityGrid, sceneMs: number, centre?: LatLon): string[] {
  const remarks: string[] = [];
  if (timeMs !== undefined && Math.abs(timeMs - sceneMs) > STALE_MS)
    remarks.push(`the profile is of ${new Date(timeMs).toISOString().replace(".000", "")}, far from the scene's time`);
  const awayKm = centre && (track ? onTrack(track, centre).asideKm : place && distanceBetween(SPHERE, place, centre));
  if (awayKm && awayKm > FAR_KM)
    remarks.push(
      `the ${track ? "slice passes" : "profile is of a place"} ${Math.round(awayKm)} km from the middle of the scene`,
    );
  return remarks;
}

/** Chooses the reader by the file's content, never by its name. */
export async function readGrid(
  bytes: Uint8Array,
  spec: GridIonosphere,
  timeMs: number,
  centre?: LatLon,
): Promise<DensityGrid> {
  const { file } = spec;
  if (arrayContainer(bytes)) return (await import("./array-kinds.js")).readArrayFile(bytes, spec, timeMs);
  const key = (Object.keys(gridArrayKeys) as (keyof typeof gridArrayKeys)[]).find((name) => spec[name] !== undefined);
  if (key)
    throw new InputError(`is for NetCDF and HDF5 files and those of MATLAB, and ${file} is none of these`, {
      key: `ionosphere.${key}`,
    });
  if (holdsProfiles(bytes)) return readProfileGrid(bytes, file, timeMs);
  const printed = printedKind(bytes);
  if (printed === "iri-listing") {
    const listed = await (await import("./iri-listing.js")).readIriListing(bytes, file, timeMs, centre);
    if (listed) return listed;
  }
  return readCsvGrid(bytes, file).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    if (!printed && !/^(?:no header|no column height|no density column|is not a text)/.test(error.reason)) throw error;
    if (printed === "iri-listing") {
      const fix = "run IRI for a height profile with the standard table, which has the columns km and Ne";
      throw new InputError(`is a listing of IRI with no table of electron density against height: ${fix}`, { file });
    }
    if (printed === "peaks")
      throw new InputError("is a table of measured foF2 or hmF2: use it as in ionosphere: {model: iri, peaks: FILE}", {
        file,
      });
    if (
      printed ||
      isPicture(bytes) ||
      isWav(bytes) ||
      /\[strDate\]|frequency.*(?:groupPath|delay)/i.test(sniffText(bytes))
    )
      throw new InputError(
        `seems to be an ionogram, and holds no densities: "ionoray adapt" finds the ionosphere from it`,
        { file },
      );
    if (!error.reason.startsWith("is not a text")) throw error;
    throw new InputError("is binary, and no NetCDF, HDF5 or MATLAB file: save the grid as one of those, or as CSV", {
      file,
    });
  });
}
