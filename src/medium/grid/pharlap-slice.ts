// PHaRLAP's 2-D grid: density over height and ground range, along one bearing from an origin.
import type { GridIonosphere } from "../../scene/types.js";
import { quote } from "../../text/words.js";
import { readArrayGrid } from "./array-grid.js";
import { checkPoints, refuse } from "./array-layout.js";
import { type ArrayFile, type NamedArray, arrayNamed, listArray, scalarNamed, sizeOf } from "./arrays.js";
import type { DensityGrid } from "./density-grid.js";
import { TRACK_KM_PER_DEG } from "./track.js";

/** A scene that lists the axes itself is taken at its word. */
export function isPharlapSlice(source: ArrayFile, density: NamedArray, spec: GridIonosphere): boolean {
  const isBare = density.shape.length === 2 && !density.dimensions.some(Boolean) && !spec.axes;
  return isBare && (/iono_(?:en|pf)_grid/.test(density.name) || !!arrayNamed(source, "range_inc"));
}

export function readPharlapSlice(
  source: ArrayFile,
  density: NamedArray,
  spec: GridIonosphere,
  timeMs: number,
): DensityGrid {
  const scalar = (...names: string[]): number | undefined =>
    names.map((name) => scalarNamed(source, density.name.replace(/[^/]*$/, name))).find(Number.isFinite);
  const [startKm, stepKm, rangeStepKm] = ["start_height", "height_inc", "range_inc"].map((name) => scalar(name));
  const kind = `${quote(density.name)} is a 2-D grid of PHaRLAP, a slice along one bearing`;
  if (startKm === undefined || !stepKm || !rangeStepKm || rangeStepKm < 0)
    refuse(spec, `${kind}: save start_height, height_inc and range_inc with it`);
  checkPoints(density.name, sizeOf(density.shape), spec);
  const dimensions = source.isReversed ? ["lon", "height"] : ["height", "lon"];
  const steps = (name: string, first: number, step: number): NamedArray => {
    const length = density.shape[dimensions.indexOf(name)];
    return listArray(
      name,
      name,
      Array.from({ length }, (_, i) => first + i * step),
      {},
    );
  };
  if (density.shape[dimensions.indexOf("lon")] * rangeStepKm > 170 * TRACK_KM_PER_DEG)
    refuse(spec, `${kind}, and reaches nearly to the antipode or beyond: crop it, or save a 3-D grid`);
  const arrays = [
    { ...density, dimensions },
    steps("lon", 0, rangeStepKm / TRACK_KM_PER_DEG),
    steps("height", startKm, stepKm),
    ...source.arrays.filter(({ name }) => /(^|\/)UT$/.test(name)),
  ];
  const grid = readArrayGrid({ ...source, arrays }, { ...spec, variables: { density: density.name } }, timeMs);

  const levels = grid.heightsKm.length;
  if (grid.neM3.every((value, i) => value === grid.neM3[i % levels]))
    return { ...grid, lonsDeg: Float64Array.of(0), neM3: grid.neM3.slice(0, levels) };
  const { latDeg, lonDeg } = spec.origin ?? {
    latDeg: scalar("origin_lat"),
    lonDeg: scalar("origin_long", "origin_lon"),
  };
  const bearingDeg = spec.bearingDeg ?? scalar("ray_bear", "ray_bearing", "bearing");
  if (latDeg === undefined || lonDeg === undefined || bearingDeg === undefined || Math.abs(latDeg) > 90) {
    const fix =
      "add origin: {latDeg, lonDeg} and bearingDeg to the scene, or save origin_lat, origin_long and ray_bear";
    refuse(spec, `${kind}, and does not say where it lies: ${fix}`);
  }
  return { ...grid, track: { origin: { latDeg, lonDeg }, bearingDeg } };
}
