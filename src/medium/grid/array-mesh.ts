// Some models give each point its own latitude, longitude and height. This turns such arrays into lists along the axes.
import type { GridIonosphere } from "../../scene/types.js";
import { quote } from "../../text/words.js";
import { checkPoints, findDensity, namedArray, refuse } from "./array-layout.js";
import { onFixedHeights } from "./array-levels.js";
import { isGeopotential, isMagnetic, kmPerUnit, roleOf, roleOfName, unitOf } from "./array-names.js";
import { type ArrayFile, type NamedArray, isVector, listArray, sizeOf, stridesOf, unpacker } from "./arrays.js";

const ROLES = ["lat", "lon", "height"] as const;
type Role = (typeof ROLES)[number];
/** Of the whole span of a coordinate. Single precision stays within it. */
const SAME_SHARE = 1e-5;

/** The density's axis for each of an array's own. Undefined if the array does not lie on them. */
function axesIn(density: NamedArray, { shape, dimensions }: NamedArray): number[] | undefined {
  const axes = shape.map((length, i) => {
    if (dimensions[i] !== undefined) return density.dimensions.indexOf(dimensions[i]);
    if (shape.join() === density.shape.join()) return i;
    return density.shape.indexOf(length) === density.shape.lastIndexOf(length) ? density.shape.indexOf(length) : -1;
  });
  return axes.every((axis, i) => density.shape[axis] === shape[i]) ? axes : undefined;
}

function timeAxisOf({ arrays }: ArrayFile, density: NamedArray, spec: GridIonosphere, isReversed: boolean): number {
  if (spec.axes?.length === density.shape.length)
    return (isReversed ? spec.axes.toReversed() : spec.axes).indexOf("time");
  const isTime = (array: NamedArray): boolean => isVector(array) && roleOf(array) === "time";
  return density.dimensions.findIndex(
    (name) =>
      name && (roleOfName(name) === "time" || arrays.some((array) => array.dimensions[0] === name && isTime(array))),
  );
}

function meshOf(source: ArrayFile, density: NamedArray, role: Role, spec: GridIonosphere): NamedArray | undefined {
  const fits = (array: NamedArray): boolean => !isVector(array) && axesIn(density, array) !== undefined;
  const named = namedArray(source, spec, role);
  if (named) return fits(named) ? named : undefined;
  const own = source.arrays.filter(
    (array) => roleOf(array) === role && axesIn(density, array) && sizeOf(array.shape) > 1,
  );
  const isUsable = (array: NamedArray): boolean =>
    !isMagnetic(array) && (role !== "height" || isGeopotential(array) || !!kmPerUnit(unitOf(array) ?? "km"));
  // A list that is only the nominal height of each level gives way to the true heights.
  const isList = (array: NamedArray): boolean =>
    isVector(array) && isUsable(array) && (role !== "height" || unitOf(array) !== undefined);
  if (own.some(isList)) return undefined;
  const meshes = own.filter((array) => fits(array) && isUsable(array));
  const whole = meshes.filter(({ shape }) => role !== "height" || shape.length > 2 || density.shape.length === 2);
  return whole.find((array) => !isGeopotential(array)) ?? whole.at(0);
}

/** How far the values range along each axis, on the line where they range most. */
function spansOf(values: ArrayLike<number>, shape: number[]): number[] {
  return stridesOf(shape).map((stride, axis) => {
    let span = 0;
    for (let i = 0; i < values.length; i++) {
      const change = Math.abs(values[i] - values[i - (Math.floor(i / stride) % shape[axis]) * stride]);
      if (change > span) span = change;
    }
    return span;
  });
}

/** The file as it would be with a list for each coordinate. Heights that vary with place or time are made fixed. */
export function withListedAxes(source: ArrayFile, spec: GridIonosphere): ArrayFile {
  const stored = findDensity(source, spec);
  const timeAxis = timeAxisOf(source, stored, spec, source.isReversed);
  let density = stored;
  let { arrays } = source;
  for (const role of ROLES) {
    const mesh = spec[({ lat: "latDeg", lon: "lonDeg", height: "heightKm" } as const)[role]]
      ? undefined
      : meshOf(source, stored, role, spec);
    const axes = mesh && axesIn(stored, mesh);
    if (!mesh || !axes) continue;
    const ownTime = axes.indexOf(timeAxis);
    const shape = mesh.shape.map((length, axis) => (axis === ownTime ? 1 : length));
    checkPoints(mesh.name, sizeOf(shape), spec);
    const values = Float64Array.from(mesh.read(ownTime < 0 ? undefined : { axis: ownTime, index: 0 }), unpacker(mesh));
    const spans = spansOf(values, shape);
    const along = spans.indexOf(Math.max(...spans));
    const isEven = spans.every((span, axis) => axis === along || span <= SAME_SHARE * spans[along]);
    const mayMove = role === "height" && (isGeopotential(mesh) || mesh.shape[ownTime] > 1 || values.some(Number.isNaN));
    const dimension = `${mesh.name} axis`;
    let list: NamedArray;
    if (isEven && !mayMove) {
      const stride = stridesOf(shape)[along];
      const line = Array.from({ length: shape[along] }, (_, i) => values[i * stride]);
      const { units, long_name, standard_name } = mesh.attributes;
      list = listArray(mesh.name, dimension, line, { units: unitOf(mesh) ?? units, long_name, standard_name });
    } else if (role === "height") {
      ({ density, list } = onFixedHeights(density, { mesh, axes, upward: axes[along], timeAxis, dimension }, spec));
    } else {
      const reason = `${quote(mesh.name)} changes along more than one axis, as on a curved mesh or along magnetic field lines`;
      refuse(spec, `${reason}: interpolate the model to fixed latitudes and longitudes`);
    }
    density = { ...density, dimensions: density.dimensions.with(axes[along], dimension) };
    arrays = [list, ...arrays.filter((array) => array !== mesh && (isVector(array) || roleOf(array) !== role))];
  }
  return { ...source, arrays: arrays.map((array) => (array === stored ? density : array)) };
}
