// Other waves that the same data see almost alike.
import { group, range, sort, sum } from "d3-array";
import { dot } from "../../../geo/vector.js";
import {
  FIELD,
  type Field,
  USUAL_S_PER_KM,
  isLine,
  lineOf,
  radPerSOf,
  slownessOf,
  usualRadPerS,
} from "../model/field.js";
import type { Problem } from "../problem.js";
import { midpointKm, peaksOf, slownessStep } from "./lattice.js";

/** No gravity wave is faster than the air's own buoyancy. */
const BUOYANCY_PERIOD_S = 480;

/** Links in a line see a wave and its images in that line, and across it. */
function mirrorImages(field: Field, { stage, paths }: Problem): Field[] {
  const [along] = paths[0].spots[0].axes;
  const turn = Math.atan2(dot(along, stage.northKm), dot(along, stage.eastKm));
  const [east, north] = [field.values[FIELD.east], field.values[FIELD.north]];
  const [cos, sin] = [Math.cos(2 * turn), Math.sin(2 * turn)];
  const [a, b] = [east * cos + north * sin, east * sin - north * cos];
  return [[a, b], [-a, -b], [-east, -north]].map((slowness) => ({ ...field, values: [...slowness, ...field.values.slice(2)] })); // prettier-ignore
}

/** Ionograms at a steady cadence see the same of a faster wave that runs the other way, and of one that runs on. */
function timeAliases(field: Field, { observed, records, stage }: Problem): Field[] {
  if (!observed?.cadenceS || records || !isLine(field)) return [];
  const [radPerS, beatRadPerS] = [radPerSOf(field), (2 * Math.PI) / observed.cadenceS];
  const { values } = field;
  const phaseRad = Math.atan2(values[FIELD.first + 1], values[FIELD.first]);
  const amplitude = Math.hypot(values[FIELD.first], values[FIELD.first + 1]);
  return [-1, 1].flatMap((sign) => {
    const aliasRadPerS = beatRadPerS + sign * radPerS;
    if (aliasRadPerS > (2 * Math.PI) / BUOYANCY_PERIOD_S || aliasRadPerS <= 0) return [];
    const turned = sign * phaseRad - beatRadPerS * (observed.timeRangeS[0] - stage.middleS);
    const [east, north] = [FIELD.east, FIELD.north].map((k) => (sign * values[k] * radPerS) / aliasRadPerS);
    const shape = [east, north, Math.log(aliasRadPerS), sign * values[FIELD.upRadPerKm]];
    return [
      {
        ...field,
        values: [
          ...shape,
          ...values.slice(FIELD.rigidity, FIELD.first),
          amplitude * Math.cos(turned),
          amplitude * Math.sin(turned),
        ],
      },
    ];
  });
}

/** Folds tell a wave's length better than its direction, so an alias is about as fast, within this ratio. */
const SPEED_RATIO = 2;

/** The same wave at other velocities that bring the links' midpoints about the same phases of its main period, the likeliest first. */
export function spaceAliasesOf(field: Field, { paths, stage, limits }: Problem): Field[] {
  const placesKm = [...group(paths, ({ link }) => link).values()].map(([path]) => midpointKm(path, stage));
  const [radPerS, size, { values }] = [radPerSOf(field), slownessOf(field), field];
  const sumAt = (east: number, north: number): number[] =>
    [Math.sin, Math.cos].map((part) =>
      sum(placesKm, ([x, y]) => part(radPerS * ((east - values[FIELD.east]) * x + (north - values[FIELD.north]) * y))),
    );
  const peaks = peaksOf(
    (east, north) => sum(sumAt(east, north), (part) => part * part),
    Math.min(SPEED_RATIO * Math.max(size, USUAL_S_PER_KM), (2 * Math.PI) / limits.shortestKm / radPerS),
    slownessStep(placesKm, radPerS),
  );
  const unlikeness = ({ slowness, score }: (typeof peaks)[0]): number =>
    Math.log(Math.hypot(...slowness) / size) ** 2 - Math.log(score);
  return sort(peaks, unlikeness).map(({ slowness }) => {
    const [sin, cos] = sumAt(...slowness);
    const parts = range(FIELD.first, values.length, 2).flatMap((at, line) => {
      const turn = Math.atan2(sin, cos) * field.harmonics[Math.floor(line / field.sublinesRadPerKm.length)];
      const [real, imaginary] = [values[at], values[at + 1]];
      return [real * Math.cos(turn) - imaginary * Math.sin(turn), real * Math.sin(turn) + imaginary * Math.cos(turn)];
    });
    return { ...field, values: [...slowness, ...values.slice(FIELD.logRadPerS, FIELD.first), ...parts] };
  });
}

/** So often does the air of the F region swing by its own buoyancy. Slow fronts lean by that times their slowness. */
const USUAL_BUOYANCY_RAD_PER_S = 0.01;

/**
 * Waves of no amplitude, which can grow into whatever the echoes ask for. On one link a real
 * disturbance is too unlike a sinusoid for the best of those to tell its direction, so each quarter gets one.
 */
export function seedlingsOf({ isNetwork, observed, stage, paths, limits: { isVertical } }: Problem): Field[] {
  if (isNetwork || !observed) return [];
  const [along] = paths[0].spots[0].axes;
  const firstRad = Math.atan2(dot(along, stage.eastKm), dot(along, stage.northKm)) + Math.PI / 4;
  const radPerS = usualRadPerS(stage);
  const size = isVertical ? 0 : USUAL_S_PER_KM;
  return range(isVertical ? 1 : 4).map((quarter) => {
    const turn = firstRad + (quarter * Math.PI) / 2;
    const upRadPerKm = (-USUAL_BUOYANCY_RAD_PER_S * USUAL_S_PER_KM) / (isVertical ? 2 : 1);
    return lineOf([size * Math.sin(turn), size * Math.cos(turn)], radPerS, upRadPerKm, [0, 0]);
  });
}

export function imagesOf(field: Field, problem: Problem): Field[] {
  const { isNetwork, limits } = problem;
  return [...(isNetwork || !limits.tellsShape ? [] : mirrorImages(field, problem)), ...timeAliases(field, problem)];
}
