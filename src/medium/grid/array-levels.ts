// From a model's own levels, such as surfaces of equal pressure, to heights that are the same in every column.
import { median, range } from "d3-array";
import { SPHERE } from "../../geo/earth.js";
import type { GridIonosphere } from "../../scene/types.js";
import { quote } from "../../text/words.js";
import { checkPoints, refuse } from "./array-layout.js";
import { geopotentialKmPerUnit, isGeopotential, kmPerUnit, unitOf } from "./array-names.js";
import { type NamedArray, listArray, sizeOf, stridesOf, unpacker } from "./arrays.js";

export interface Levels {
  /** The height of each point, and the density's axis for each of its own. */
  mesh: NamedArray;
  axes: number[];
  /** These two are axes of the density. −1 if there is no time. */
  upward: number;
  timeAxis: number;
  /** The name of the new axis. */
  dimension: string;
}

/** Columns lie a part of a level higher or lower than each other, so the fixed heights must be closer than the levels. */
const STEPS_PER_LEVEL = 3;
const LEAST_STEP_KM = 1;
const HIGHEST_KM = 40_000;

/** A monotone cubic in the logarithm (Fritsch and Butland 1984): through the levels, and never beyond them. */
function interpolateColumn(points: [heightKm: number, value: number][], heightsKm: number[]): number[] {
  const last = points.length - 1;
  const [xs, ys] = [points.map(([heightKm]) => heightKm), points.map(([, value]) => Math.log(value))];
  const secants = range(last).map((i) => (ys[i + 1] - ys[i]) / (xs[i + 1] - xs[i]));
  const slopes = range(last + 1).map((i) => {
    const [below, above] = [secants[Math.max(i - 1, 0)], secants[Math.min(i, last - 1)]];
    if (!Number.isFinite(below + above) || below * above <= 0) return 0;
    const share = i === 0 || i === last ? 0.5 : (1 + (xs[i + 1] - xs[i]) / (xs[i + 1] - xs[i - 1])) / 3;
    return 1 / (share / below + (1 - share) / above);
  });
  let cell = 0;
  return heightsKm.map((heightKm) => {
    if (!(heightKm >= xs[0] - 1e-6) || last < 1) return NaN;
    // Above its top a column goes on falling as it did.
    if (heightKm > xs[last]) return Math.exp(ys[last] + Math.min(0, slopes[last]) * (heightKm - xs[last]));
    while (heightKm > xs[cell + 1]) cell++;
    const width = xs[cell + 1] - xs[cell];
    const t = Math.max(0, (heightKm - xs[cell]) / width);
    if (!Number.isFinite(secants[cell])) return (1 - t) * points[cell][1] + t * points[cell + 1][1];
    const bend = (1 - t) * (slopes[cell] - secants[cell]) - t * (slopes[cell + 1] - secants[cell]);
    return Math.exp(ys[cell] + width * t * (secants[cell] + (1 - t) * bend));
  });
}

function heightConverter(mesh: NamedArray, spec: GridIonosphere): (stored: number) => number {
  const unit = spec.heightUnit ?? unitOf(mesh) ?? "km";
  const factor = kmPerUnit(unit) ?? geopotentialKmPerUnit(unit);
  if (!factor)
    refuse(
      spec,
      `${quote(mesh.name)} is in ${quote(unit)}: if these are heights, add heightUnit: km or m to the scene`,
    );
  const [unpack, radiusKm] = [unpacker(mesh), SPHERE.equatorialRadiusKm];
  // Gravity weakens with height, so 300 km of geopotential height is 315 km above the ground.
  const bendPerKm = isGeopotential(mesh) ? 1 / radiusKm : 0;
  return (stored) => {
    const heightKm = unpack(stored) * factor;
    if (heightKm > HIGHEST_KM || heightKm * bendPerKm > 0.8)
      refuse(spec, `${quote(mesh.name)} goes beyond any ionosphere: for metres, add heightUnit: m to the scene`);
    return heightKm / (1 - heightKm * bendPerKm);
  };
}

/** The first instant chooses the heights, so that all instants share them. */
export function onFixedHeights(
  density: NamedArray,
  { mesh, axes, upward, timeAxis, dimension }: Levels,
  spec: GridIonosphere,
): { density: NamedArray; list: NamedArray } {
  const shape = density.shape.map((length, axis) => (axis === timeAxis ? 1 : length));
  checkPoints(density.name, sizeOf(shape), spec);
  const [levels, stride, toKm] = [shape[upward], stridesOf(shape)[upward], heightConverter(mesh, spec)];
  const columns = range(sizeOf(shape) / levels);
  const footOf = (column: number, length: number): number =>
    Math.floor(column / stride) * stride * length + (column % stride);

  /** In the density's own order. */
  function heightsAt(index: number): Float64Array {
    const ownTime = axes.indexOf(timeAxis);
    const stored = mesh.read(ownTime < 0 ? undefined : { axis: ownTime, index });
    const [strides, own] = [stridesOf(shape), stridesOf(axes.map((axis) => shape[axis]))];
    return new Float64Array(sizeOf(shape)).map((_, i) =>
      toKm(stored[axes.reduce((at, axis, k) => at + (Math.floor(i / strides[axis]) % shape[axis]) * own[k], 0)]),
    );
  }

  const first = heightsAt(0);
  const typical = range(levels)
    .flatMap((level) => median(columns, (column) => first[footOf(column, levels) + level * stride]) ?? [])
    .sort((a, b) => a - b);
  const topKm = first.reduce((top, heightKm) => (heightKm > top ? heightKm : top), 0);
  if (typical.length < 2) refuse(spec, `${quote(mesh.name)} holds no heights`);
  const heightsKm = [Math.max(0, typical[0])];
  for (let level = 1; heightsKm[heightsKm.length - 1] < topKm;) {
    const heightKm = heightsKm[heightsKm.length - 1];
    while (level < typical.length - 1 && typical[level] <= heightKm) level++;
    const stepKm = Math.max(LEAST_STEP_KM, (typical[level] - typical[level - 1]) / STEPS_PER_LEVEL);
    heightsKm.push(Math.round(10 * (heightKm + stepKm)) / 10);
  }

  const read: NamedArray["read"] = (only) => {
    const [stored, unpack, ownKm] = [
      density.read(only),
      unpacker(density),
      only?.index ? heightsAt(only.index) : first,
    ];
    const values = new Float64Array(columns.length * heightsKm.length);
    for (const column of columns) {
      const points = range(footOf(column, levels), footOf(column, levels) + levels * stride, stride)
        .map((at): [number, number] => [ownKm[at], unpack(stored[at])])
        .filter(([heightKm, value]) => !Number.isNaN(heightKm) && value >= 0);
      if (points[0]?.[0] > points[points.length - 1]?.[0]) points.reverse();
      if (points.some(([heightKm], i) => heightKm <= points[i - 1]?.[0]))
        refuse(spec, `the heights in ${quote(mesh.name)} are not in order from level to level`);
      interpolateColumn(points, heightsKm).forEach(
        (value, k) => (values[footOf(column, heightsKm.length) + k * stride] = value),
      );
    }
    return values;
  };
  const { long_name, standard_name } = density.attributes;
  const fixedUnit = spec.heightUnit ?? "km";
  return {
    density: {
      name: density.name,
      shape: density.shape.with(upward, heightsKm.length),
      dimensions: density.dimensions,
      attributes: { units: unitOf(density), long_name, standard_name },
      read,
    },
    list: listArray(
      mesh.name,
      dimension,
      heightsKm.map((km) => km / (kmPerUnit(fixedUnit) ?? 1)),
      { units: fixedUnit, long_name: "geometric height" },
    ),
  };
}
