// A fitted wave as a scene holds it.
import { extent, greatest, max, range, sum } from "d3-array";
import { power } from "../../../base/power.js";
import { clamp, wrap360 } from "../../../base/units.js";
import type { Tid } from "../../../disturbances/list.js";
import { type LatLon, directionOf, toCartesian } from "../../../geo/earth.js";
import { type Vector, distance, norm, unit } from "../../../geo/vector.js";
import { REFERENCE_KM } from "../../../kernel/fit-sizes.js";
import { FIELD, type Field, isLine, lagS, profileOf, radPerSOf, seenS } from "../model/field.js";
import { LEVELS_KM } from "../model/levels.js";
import type { Wave, World } from "../model/model.js";
import { AT_ONCE_KM, BLANK_WAVE, tidLike, tidWith } from "../model/sinusoid.js";

/** The echoes tell most of the heights this far under the peak. */
const UNDER_PEAK_KM = range(-75, -14, 15);
/** Beyond this from the data, north and the vertical have turned, so a wave gets an anchor among them. */
const FAR_ANCHOR_KM = 400;
const INSTANTS = 96;
const TABLE = { lowestKm: 80, overPeakKm: 100, stepKm: 10, inPeriod: 6, mostTimes: 400 };
/** Where no data hold it, a field is eased toward this, so that the density stays above zero. */
const GREATEST_CHANGE = 0.9;

const eased = (change: number, room: number): number => change / power(1 + power(Math.abs(change / room), 8), 1 / 8);

export function peakKmOf({ paths }: World): number {
  const { profiles } = paths[0].spots[0];
  const profile = profiles[profiles.length >> 1];
  return LEVELS_KM[greatest(range(LEVELS_KM.indexOf(150), LEVELS_KM.length), (j) => profile[4 * j])!];
}

/** The complex field, whose real part is W, by height and time. */
function fieldAt(
  field: Field,
  heightsKm: readonly number[],
  timesS: readonly number[],
): [real: number[][], imaginary: number[][]] {
  const [real, imaginary] = range(2).map(() => heightsKm.map(() => timesS.map(() => 0)));
  field.harmonics.forEach((harmonic, j) => {
    const [a, b] = profileOf(field, j, heightsKm);
    timesS.forEach((timeS, i) => {
      const [cos, sin] = [Math.cos(harmonic * radPerSOf(field) * timeS), Math.sin(harmonic * radPerSOf(field) * timeS)];
      for (let h = 0; h < heightsKm.length; h++) {
        real[h][i] += a[h] * cos - b[h] * sin;
        imaginary[h][i] += a[h] * sin + b[h] * cos;
      }
    });
  });
  return [real, imaginary];
}

/** Without the lines that are slower than the data are long, which are background. */
function quickPartOf(field: Field, spanS: number): Field {
  const slow = field.harmonics.filter(
    (harmonic) => harmonic < 1 && harmonic * radPerSOf(field) * spanS < 2 * Math.PI,
  ).length;
  const values = field.values.toSpliced(FIELD.first, 2 * slow * field.sublinesRadPerKm.length);
  return { ...field, harmonics: field.harmonics.slice(slow), values };
}

/** Its highest crest, its strongest period and the tilt of its fronts at that period, where and when the links saw it. */
function outlineOf(field: Field, world: World): Tid {
  const { stage, paths } = world;
  const heightsKm = UNDER_PEAK_KM.map((km) => peakKmOf(world) + km);
  const [early, late] = extent(
    paths.flatMap(({ spots }) => spots),
    ({ pointKm }) => -lagS(field, stage, unit(pointKm)),
  ) as number[];
  const lengthS = stage.spanS + late - early;
  const timesS = range(INSTANTS).map((i) => early - stage.spanS / 2 + (lengthS * (i + 0.5)) / INSTANTS);
  const [real, imaginary] = fieldAt(field, heightsKm, timesS);
  const spectrumAt = (radPerS: number): number[][] => {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => timesS.map((timeS) => part(radPerS * timeS)));
    return real.map((row, h) => [
      sum(row, (part, i) => part * cos[i] + imaginary[h][i] * sin[i]),
      sum(row, (part, i) => imaginary[h][i] * cos[i] - part * sin[i]),
    ]);
  };
  const powerAt = (radPerS: number): number => sum(spectrumAt(radPerS), ([a, b]) => a * a + b * b);
  // A slow swell can be the largest part of a waveform and hardly show, so periods count by their steepness, and must repeat.
  let radPerS = greatest(
    field.harmonics.flatMap((harmonic) =>
      harmonic < 1 && harmonic * radPerSOf(field) * stage.spanS < 4 * Math.PI ? [] : harmonic * radPerSOf(field),
    ),
    (trialRadPerS) => power(trialRadPerS, field.isOfRates ? 2 : 1) * powerAt(trialRadPerS),
  )!;
  for (const step of [2, 2 / 3, 2 / 9].map((rad) => rad / lengthS)) {
    const [low, middle, high] = [-step, 0, step].map((change) => powerAt(radPerS + change));
    radPerS += step * clamp((high - low) / Math.max(1e-300, 2 * (2 * middle - low - high)), -1, 1);
  }
  const parts = spectrumAt(radPerS);
  const [along, across] = [0, 1].map((k) =>
    sum(parts.slice(1), ([c, d], h) => (k ? parts[h][1] * c - parts[h][0] * d : parts[h][0] * c + parts[h][1] * d)),
  );
  const radPerKm: Vector = [
    radPerS * field.values[FIELD.east],
    radPerS * field.values[FIELD.north],
    Math.atan2(across, along) / (heightsKm[1] - heightsKm[0]),
  ];
  return {
    ...{
      shape: "waveform",
      amplitude: eased(max(real[real.length >> 1], Math.abs)!, GREATEST_CHANGE),
      periodS: (2 * Math.PI) / radPerS,
      phaseDeg: 0,
    },
    ...{ wavelengthKm: Math.min(AT_ONCE_KM, (2 * Math.PI) / norm(radPerKm)), ...directionOf(radPerKm) },
    ...{ anchor: stage.centre, centreS: stage.middleS, heightKm: REFERENCE_KM },
  };
}

/** Without a waveform's table. A sinusoid takes its template's anchor, or else `anchor`, the scene's own. */
export function tidOf(wave: Wave, template: Tid, world: World, anchor: LatLon): Tid {
  if (wave.kind === "scene") {
    const tid = tidWith(wave);
    return { ...tid, azimuthDeg: wrap360(tid.azimuthDeg), phaseDeg: wrap360(tid.phaseDeg) };
  }
  if (!isLine(wave)) return outlineOf(quickPartOf(wave, world.stage.spanS), world);
  const { earth, centre } = world.stage;
  const isFar = distance(toCartesian(earth, template.anchor ?? anchor), toCartesian(earth, centre)) > FAR_ANCHOR_KM;
  return tidLike(wave, { ...BLANK_WAVE, anchor: isFar ? centre : template.anchor }, world.stage, anchor);
}

/** A waveform with its table, which fades beyond the times that the data saw. `count` waves share the room that the density has. */
export function withTable(tid: Tid, wave: Wave, world: World, count: number): Tid {
  if (wave.kind === "scene" || isLine(wave)) return tid;
  const [halfS, fadeS] = [seenS(wave, world.stage), tid.periodS / 2];
  const shortestS = (2 * Math.PI) / radPerSOf(wave) / max(wave.harmonics)!;
  const step = Math.ceil(Math.max(shortestS / TABLE.inPeriod, (2 * (halfS + fadeS)) / TABLE.mostTimes));
  const to = step * (Math.ceil((halfS + fadeS) / step) + 1);
  const timesS = range(-to, to + 1, step);
  const highestKm = Math.min(peakKmOf(world) + TABLE.overPeakKm, TABLE.lowestKm + 60 * TABLE.stepKm);
  const heightsKm = range(TABLE.lowestKm, highestKm, TABLE.stepKm);
  const room = GREATEST_CHANGE / count;
  const values = fieldAt(wave, heightsKm, timesS)[0].map((row) =>
    row.map((change, i) => {
      const faded = change * Math.cos((Math.PI / 2) * clamp((Math.abs(timesS[i]) - halfS) / fadeS, 0, 1)) ** 2;
      return Number((eased(faded, room) / tid.amplitude).toFixed(3));
    }),
  );
  return {
    ...tid,
    timesS: { from: -to, to, step },
    heightsKm: { from: heightsKm[0], to: heightsKm[heightsKm.length - 1], step: TABLE.stepKm },
    values,
  };
}
