// Finds the density among a file's arrays, and what each of its axes is. The scene's word comes first, then the
// file's; what neither settles is refused, since a transposed grid gives a plausible and wrong ionogram.
import { InputError } from "../../base/errors.js";
import { valuesOf } from "../../base/lists.js";
import { SPHERE } from "../../geo/earth.js";
import type { GridAxis, GridIonosphere } from "../../scene/types.js";
import { counted, quote } from "../../text/words.js";
import { degPerUnit, isGeopotential, isMagnetic, kmPerUnit, roleOf, roleOfName, unitOf } from "./array-names.js";
import { type ArrayFile, type NamedArray, isVector, listed, sizeOf, unpacker } from "./arrays.js";

export interface Axis {
  /** Which of the density's stored axes it is. */
  position: number;
  /** In degrees or km, or for time as stored. Only time may lack them. */
  values?: number[];
  array?: NamedArray;
}

export interface Layout {
  density: NamedArray;
  /** The unit that the file states, or that its layout implies. */
  unit?: string;
  axes: Partial<Record<GridAxis, Axis>>;
}

const AXES = ["lat", "lon", "height", "time"] as const;
const LISTED = { lat: "latDeg", lon: "lonDeg", height: "heightKm" } as const;
const MOST_NODES = 1_000_000;
/** At one instant. A compressed file can declare far more than it could be unpacked into. */
const MOST_POINTS = 30_000_000;
const HIGHEST_KM = 40_000;
const PHARLAP_DENSITY = /iono_(en|pf)_grid/;
const PHARLAP_UNITS: Record<string, string | undefined> = { en: "cm-3", pf: "MHz" };

const LEVELS_ADVICE =
  "levels need an array of the height of each point, named in the scene as in variables: {height: NAME}";

export function refuse({ file }: GridIonosphere, reason: string, key?: string): never {
  throw key ? new InputError(`${file}: ${reason}`, { key: `ionosphere.${key}` }) : new InputError(reason, { file });
}

export function checkPoints(name: string, points: number, spec: GridIonosphere): void {
  if (points === 0) refuse(spec, `${quote(name)} is empty`);
  if (points > MOST_POINTS)
    refuse(spec, `${quote(name)} has ${counted(points, "point")}; the limit is ${counted(MOST_POINTS, "point")}`);
}

export function namedArray(
  { arrays }: ArrayFile,
  spec: GridIonosphere,
  role: GridAxis | "density",
): NamedArray | undefined {
  const wanted = spec.variables?.[role]?.replace(/^\//, "");
  if (wanted === undefined) return undefined;
  const array = arrays.find(({ name }) => name === wanted);
  return array ?? refuse(spec, `has no array ${quote(wanted)}; it holds ${listed(arrays)}`, `variables.${role}`);
}

export function findDensity(source: ArrayFile, spec: GridIonosphere): NamedArray {
  const named = namedArray(source, spec, "density");
  if (named) return named;
  const candidates = source.arrays.filter((array) => roleOf(array) === "density" && sizeOf(array.shape) > 1);
  // Beside an electron density, a plain "density" is the neutral air's.
  const [first, second] =
    [/iono_en_grid$/, /iono_pf_grid$/, /(^|\/)(ne(_.*)?|electron.*)$/i]
      .map((pattern) => candidates.filter(({ name }) => pattern.test(name)))
      .find(({ length }) => length > 0) ?? candidates;
  if (first && !second) return first;
  const advice = "name it in the scene, as in variables: {density: NAME}";
  return refuse(
    spec,
    `it is unclear which of ${listed(second ? candidates : source.arrays)} is the electron density: ${advice}`,
  );
}

/** Without the tail that single precision adds, so that 0.1 and 360.1 are one meridian. */
function numbersIn(array: NamedArray, spec: GridIonosphere): number[] {
  if (!isVector(array)) {
    const shape = array.shape.join(" × ");
    refuse(spec, `${quote(array.name)} is ${shape}, not a list: interpolate the model to fixed places and heights`);
  }
  if (sizeOf(array.shape) > MOST_NODES) refuse(spec, `${quote(array.name)} has more than a million values`);
  const values = Array.from(array.read(), unpacker(array));
  if (values.some(Number.isNaN)) refuse(spec, `${quote(array.name)} has missing values`);
  const isSingle = values.every((value) => Math.fround(value) === value);
  return values.map((value) => (isSingle && !Number.isInteger(value) ? Number(value.toPrecision(7)) : value));
}

function coordinatesIn(array: NamedArray, role: GridAxis, spec: GridIonosphere): number[] {
  const values = numbersIn(array, spec);
  if (role === "time") return values;
  const isHeight = role === "height";
  if (!isHeight && isMagnetic(array))
    refuse(spec, `${quote(array.name)} is a magnetic or rotated coordinate: interpolate the model to geographic ones`);
  const unit = (isHeight ? spec.heightUnit : undefined) ?? unitOf(array) ?? (isHeight ? "km" : "deg");
  const factor = isHeight ? kmPerUnit(unit) : degPerUnit(unit);
  const heightAdvice = /Pa$|bar$|^mb$/i.test(unit)
    ? LEVELS_ADVICE
    : "if these are heights, add heightUnit: km or m to the scene";
  const advice = isHeight ? heightAdvice : "it must be in degrees";
  if (!factor) refuse(spec, `${quote(array.name)} is in ${quote(unit)}: ${advice}`);
  if (isHeight && values.some((value) => value * factor > HIGHEST_KM))
    refuse(spec, `${quote(array.name)} goes beyond 40,000 km: for metres, add heightUnit: m to the scene`);
  const bendPerKm = isHeight && isGeopotential(array) ? 1 / SPHERE.equatorialRadiusKm : 0;
  return values.map((value) => Number(((value * factor) / (1 - value * factor * bendPerKm)).toPrecision(14)));
}

/** PHaRLAP's nine numbers: the start, step and count of latitude, of longitude and of height. */
function pharlapCoordinates(source: ArrayFile, density: NamedArray, spec: GridIonosphere): number[][] | undefined {
  const name = density.name.replace(/[^/]*$/, "iono_grid_parms");
  const array = source.arrays.find((other) => other.name === name);
  if (!array) return undefined;
  const parms = numbersIn(array, spec);
  const isCount = (count: number): boolean => Number.isInteger(count) && count >= 1 && count <= MOST_NODES;
  if (parms.length !== 9 || ![parms[2], parms[5], parms[8]].every(isCount))
    refuse(spec, `${name} must be nine numbers: the start, step and count of latitude, longitude and height`);
  return [0, 3, 6].map((at) => Array.from({ length: parms[at + 2] }, (_, i) => parms[at] + i * parms[at + 1]));
}

/** Axis by axis as stored: what the scene, the file's own names, or PHaRLAP's custom says it is. */
function statedRoles(source: ArrayFile, density: NamedArray, spec: GridIonosphere): (GridAxis | undefined)[] {
  const asStored = (order: readonly GridAxis[]): GridAxis[] => (source.isReversed ? order.toReversed() : [...order]);
  const named = density.dimensions.map((dimension) => {
    if (dimension === undefined) return undefined;
    const along = (array?: NamedArray): boolean => !!array && isVector(array) && array.dimensions.includes(dimension);
    const own = source.arrays.filter(({ name }) => name === dimension).map(roleOf);
    const others = source.arrays.filter((array) => array !== density && along(array)).map(roleOf);
    const chosen = AXES.find((role) => along(namedArray(source, spec, role)));
    return [chosen, ...own, roleOfName(dimension), ...others].find((role) => role && role !== "density") as
      GridAxis | undefined;
  });
  if (!spec.axes) {
    const isPharlap = PHARLAP_DENSITY.test(density.name) && named.length === 3 && !named.some(Boolean);
    return isPharlap ? asStored(["lat", "lon", "height"]) : named;
  }
  const stated = asStored(spec.axes);
  if (stated.length !== named.length)
    refuse(spec, `${quote(density.name)} has ${named.length} axes, not ${stated.length}`, "axes");
  named.forEach((role, i) => {
    if (role && role !== stated[i])
      refuse(
        spec,
        `the file says that the axis ${quote(density.dimensions[i] ?? "")} is ${role}, not ${stated[i]}`,
        "axes",
      );
  });
  return stated;
}

export function layoutOf(source: ArrayFile, spec: GridIonosphere): Layout {
  const density = findDensity(source, spec);
  const { name, shape, dimensions } = density;
  const magnetic = dimensions.find(
    (dimension) => dimension && isMagnetic({ ...density, name: dimension, attributes: {} }),
  );
  if (magnetic) refuse(spec, `${quote(magnetic)} is a magnetic coordinate: interpolate the model to geographic ones`);
  const roles = statedRoles(source, density, spec);
  const pharlap = pharlapCoordinates(source, density, spec);
  const group = name.replace(/[^/]*$/, "");

  function coordinatesOf(role: GridAxis): Omit<Axis, "position"> {
    const given = role === "time" ? undefined : spec[LISTED[role]];
    if (given) return { values: valuesOf(given) };
    const named = namedArray(source, spec, role);
    if (!named && pharlap && role !== "time") return { values: pharlap[AXES.indexOf(role)] };
    const dimension = dimensions[roles.indexOf(role)];
    const others = source.arrays.filter((array) => array !== density);
    const fitting = others
      .filter((array) => roleOf(array) === role)
      .sort((a, b) => Number(isMagnetic(a)) - Number(isMagnetic(b)));
    const array =
      named ??
      fitting.find((array) => dimension !== undefined && isVector(array) && array.dimensions.includes(dimension)) ??
      fitting.find((array) => roles.includes(role) && !isVector(array) && dimension !== undefined) ??
      others.find((array) => array.name === dimension) ??
      fitting.find((array) => array.name.startsWith(group)) ??
      fitting.at(0);
    return array ? { array, values: coordinatesIn(array, role, spec) } : {};
  }

  const seen = (source.isReversed ? shape.toReversed() : shape).join(" × ");
  const isOpen = (position: number): boolean => !roles[position] && shape[position] > 1;
  const hasOpen = shape.some((_, position) => isOpen(position));
  const found = AXES.filter((role) => hasOpen || roles.includes(role)).map((role) => ({
    role,
    ...coordinatesOf(role),
  }));
  // An axis with no name is told by its length, if no other has the same.
  shape.forEach((length, position) => {
    if (!isOpen(position)) return;
    const fitting = found.filter(({ role, values }) => !roles.includes(role) && values?.length === length);
    const hasTwin = shape.some((other, i) => i !== position && other === length && isOpen(i));
    const dimension = dimensions[position] ?? "";
    if (fitting.length === 1 && !hasTwin) roles[position] = fitting[0].role;
    else if (/^(i?lev(el)?s?|plev|pres(sure)?)$/i.test(dimension))
      refuse(
        spec,
        `${quote(name)} lies on the levels ${quote(dimension)}, and the file does not say how high they are: ${LEVELS_ADVICE}`,
      );
    else
      refuse(
        spec,
        `the order of the axes of ${quote(name)} (${seen}) is unclear: state it in the scene, as in axes: [lat, lon, height]`,
      );
  });

  const axes: Layout["axes"] = {};
  for (const { role, values, array } of found) {
    const position = roles.indexOf(role);
    if (position < 0) continue;
    if (position !== roles.lastIndexOf(role)) refuse(spec, `two axes of ${quote(name)} are both ${role}`);
    if (!values && role !== "time")
      refuse(
        spec,
        `holds no values for the ${role} axis: list them in the scene as ${LISTED[role]}, or name their array, as in variables: {${role}: NAME}`,
      );
    if (values && values.length !== shape[position])
      refuse(
        spec,
        `${quote(name)} (${seen}) has ${shape[position]} points along ${role}, but there are ${values.length} values for it`,
      );
    axes[role] = { position, values, array };
  }
  if (!axes.height) refuse(spec, `${quote(name)} (${seen}) has no height axis`);
  return { density, unit: unitOf(density) ?? PHARLAP_UNITS[PHARLAP_DENSITY.exec(name)?.[1] ?? ""], axes };
}
