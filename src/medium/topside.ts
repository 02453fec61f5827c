// Carries a background up to a scene's highest station.
import { InputError } from "../base/errors.js";
import type { Background } from "./background.js";

/** The heights that are added are this share apart. */
const SPACING = 0.015;
/** A grid's rate of fall is taken over its last so many km, and is at least that of a plasmasphere. */
const SLOPE_SPAN_KM = 20;
const LONGEST_SCALE_KM = 1500;

/** A model gives its own values. A grid's density goes on falling as it does at its top. */
export function reaching(background: Background, topKm: number): Background {
  const { heightsKm, hasSeams, warnings } = background;
  const last = heightsKm.length - 1;
  if (heightsKm[last] >= topKm) return background;
  const addedKm: number[] = [];
  for (let km = heightsKm[last]; km < topKm || addedKm.length < 4;) addedKm.push((km = Math.round(km * (1 + SPACING))));
  const lower = Math.max(
    0,
    heightsKm.findLastIndex((km) => km <= heightsKm[last] - SLOPE_SPAN_KM),
  );

  function falling(column: Float64Array): Float64Array {
    if (column[last] > 0 && column[last] >= column[lower] && column[last] > 0.5 * Math.max(...column))
      throw new InputError(
        `the grid ends at ${heightsKm[last]} km with its density not yet falling, and a station is higher`,
        { key: "ionosphere.file" },
      );
    const perKm = Math.max(
      Math.log(column[lower] / column[last]) / (heightsKm[last] - heightsKm[lower]) || 0,
      1 / LONGEST_SCALE_KM,
    );
    return Float64Array.from([
      ...column,
      ...addedKm.map((km) => column[last] * Math.exp(-perKm * (km - heightsKm[last]))),
    ]);
  }
  const { sparseColumnM3 } = background;
  const guess = `the grid ends at ${heightsKm[last]} km, below a station: above that its density is taken to fall as it does at its top`;
  return {
    ...background,
    heightsKm: Float64Array.from([...heightsKm, ...addedKm]),
    warnings: hasSeams ? warnings : [...warnings, guess],
    columnM3: hasSeams
      ? (place) => Float64Array.from([...background.columnM3(place), ...background.rawProfile(place, addedKm).neM3])
      : (place) => falling(background.columnM3(place)),
    sparseColumnM3: sparseColumnM3 && ((place) => falling(sparseColumnM3(place))),
  };
}
