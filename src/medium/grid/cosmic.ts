// The ionPrf files of COSMIC and other radio occultation missions: one profile, inverted from a satellite's setting.
import { InputError } from "../../base/errors.js";
import { parseTime } from "../../text/times.js";
import { quote } from "../../text/words.js";
import { densityConverter, kmPerUnit, unitOf } from "./array-names.js";
import { type ArrayFile, arrayNamed, isVector, numbersAttribute, unpacked } from "./arrays.js";
import { type DensityGrid, profileGrid } from "./density-grid.js";

/** The inversion gathers its errors downward, and below this height they are all that is left. */
const LOWEST_KM = 90;
const LEAST_STEP_KM = 0.2;
const MOST_POINTS = 100_000;

export const isOccultation = (source: ArrayFile): boolean =>
  ["MSL_alt", "ELEC_dens"].every((name) => arrayNamed(source, name));

export function readOccultation(source: ArrayFile, file: string): DensityGrid {
  const [heights, densities] = ["MSL_alt", "ELEC_dens"].map((name) => arrayNamed(source, name));
  if (
    !heights ||
    !densities ||
    !isVector(heights) ||
    heights.shape.join() !== densities.shape.join() ||
    heights.shape[0] > MOST_POINTS
  )
    throw new InputError(`MSL_alt and ELEC_dens must be two lists of one length, at most ${MOST_POINTS}`, { file });
  const units = [unitOf(heights) ?? "km", unitOf(densities) ?? "cm-3"];
  const [kmPer, toM3] = [kmPerUnit(units[0]), densityConverter(units[1])];
  if (!kmPer || !toM3) throw new InputError(`the unit ${quote(units[kmPer ? 1 : 0])} is not known`, { file });
  const values = unpacked(densities);
  const points = Array.from(unpacked(heights), (height, i): [number, number] => [height * kmPer, toM3(values[i])])
    .filter(([heightKm, neM3]) => heightKm >= LOWEST_KM && !Number.isNaN(neM3))
    .sort(([a], [b]) => a - b)
    .reduce<[number, number][]>((kept, point) => {
      if (!(point[0] - kept[kept.length - 1]?.[0] < LEAST_STEP_KM)) kept.push(point);
      return kept;
    }, []);

  const warnings: string[] = [];
  const negativeKm = points.filter(([, neM3]) => neM3 < 0).map(([heightKm]) => Math.round(heightKm));
  if (negativeKm.length > 0)
    warnings.push(
      `${file}: the inversion gave negative densities between ${negativeKm[0]} and ${negativeKm.at(-1)} km, which were set to 0`,
    );
  if (points[0]?.[0] > 150)
    warnings.push(`${file}: the profile begins at ${Math.round(points[0][0])} km, with nothing below`);
  const attribute = (name: string): number => numbersAttribute(source, name).at(0) ?? NaN;
  const [year, month, day, hour, minute, second] = ["year", "month", "day", "hour", "minute", "second"].map(attribute);
  const sinceMidnightMs = 1000 * (3600 * hour + 60 * minute + Math.round(second));
  const isDated = year + month + day + sinceMidnightMs > 0 && Math.abs(sinceMidnightMs) < 1e8;
  const [latDeg, lonDeg] = ["edmaxlat", "edmaxlon"].map(attribute);
  return {
    ...profileGrid(points.map(([heightKm, neM3]) => [heightKm, Math.max(0, neM3)])),
    timeMs: isDated ? Date.parse(parseTime(`${year}-${month}-${day}`, { file })) + sinceMidnightMs : undefined,
    place: Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360 ? { latDeg, lonDeg } : undefined,
    warnings,
  };
}
