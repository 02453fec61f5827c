// A disturbance as a spectrum that travels: W = Re Σ cⱼₖ exp i[ωⱼ ξ − (mⱼ + μₖ)(h − h₀)], with ξ = t − s·x.
// The slowness s is level. A sinusoid is a spectrum of one line.
import { range, sum } from "d3-array";
import { clamp } from "../../../base/units.js";
import { type Vector, dot, norm } from "../../../geo/vector.js";
import type { Stage } from "./stage.js";
import { type Value, bounded, gaussian, held } from "./value.js";

/** Its first values. The slowness is in s/km, and the real and imaginary parts of each c follow them. */
export const FIELD = {
  east: 0,
  north: 1,
  logRadPerS: 2,
  upRadPerKm: 3,
  rigidity: 4,
  growthPerKm: 5,
  first: 6,
} as const;

export interface Field {
  kind: "field";
  /** Each ωⱼ over the main one. */
  harmonics: number[];
  /** The μₖ. */
  sublinesRadPerKm: number[];
  values: number[];
  /** Whether the data show its rate of change, as Doppler records do. */
  isOfRates?: boolean;
}

/** What the data can tell of any wave. */
export interface WaveLimits {
  periodsS: [shortest: number, longest: number];
  /** The shortest period that the times of the data tell from longer ones. */
  resolvedS: number;
  shortestKm: number;
  /** If false, the period is a stand-in, and only descending waves are taken. */
  tellsTime: boolean;
  /** Whether they do so by their times, and not by Doppler shifts alone. */
  isSequence: boolean;
  /** If false, the wave is taken to come everywhere at once. */
  tellsShape: boolean;
  /** Whether the links lie in one line and measure no angles, so that mirror images look alike. */
  isBlind: boolean;
  /** Whether such a sounder looks straight up. Only a fold then shows that a wave travels. */
  isVertical: boolean;
  /** Whether only Doppler records show how the wave goes on in time. */
  isOfRecords: boolean;
  /** What plain lags between Doppler records give, if they are clear. */
  lags?: {
    slowness: [number, number];
    periodS: number;
    /** How much the slowness changes as links are left out, over its size. */ share: number;
    /** Whether rays that sink may have skewed them. */ isSkewed?: boolean;
  };
}

/** h₀. */
export const PIVOT_KM = 230;
/** Gravity waves of under 50 m/s are rare in the F region, and their fronts descend. */
export const USUAL_S_PER_KM = 7;
const SLOWNESS_SPREAD = 10;
const UPWARD_RAD_PER_KM = { mean: -0.045, spread: 0.04, most: 0.16 };
/** Real fronts are never quite a model's, so rays must gain much to overrule plain lags by a share of the slowness and some s/km. */
const LAGS = { share: 0.02, least: 0.02, degrees: 50, doubt: 5 };
const USUAL_AMPLITUDE = 0.1;
const EASED_KM = 110;
/** A wave that lifts the layer changes its density most far under the peak. */
const GROWTH_PER_KM = 0.012;
/** A spectrum reaches to this period, however slow its main line is. */
const SHORT_PERIOD_S = 900;
const MOST_HARMONICS = 48;
const SUBLINES = [0, -1, 1, -2, 2];

export const isLine = ({ harmonics, sublinesRadPerKm }: Field): boolean =>
  harmonics.length * sublinesRadPerKm.length === 1;
export const radPerSOf = ({ values }: Field): number => Math.exp(values[FIELD.logRadPerS]);
export const slownessOf = ({ values }: Field): number => Math.hypot(values[FIELD.east], values[FIELD.north]);

/** mⱼ. Rigid fronts lean alike at every frequency. */
export const upwardOf = ({ values }: Field, harmonic: number): number =>
  values[FIELD.upRadPerKm] * (1 + values[FIELD.rigidity] * (harmonic - 1));

/** h − h₀ in the exponent of the amplitude's growth with height, which levels off far from there. */
export const easedKm = (heightKm: number): number =>
  EASED_KM * (1 - 2 / (Math.exp((2 * (heightKm - PIVOT_KM)) / EASED_KM) + 1));
export const envelopeOf = ({ values }: Field, heightsKm: readonly number[]): number[] =>
  heightsKm.map((heightKm) => Math.exp(values[FIELD.growthPerKm] * easedKm(heightKm)));

export function lineOf(
  [east, north]: readonly [number, number],
  radPerS: number,
  upRadPerKm: number,
  [real, imaginary]: readonly [number, number],
): Field {
  const values = [east, north, Math.log(radPerS), upRadPerKm, 0.5, 0, real, imaginary];
  return { kind: "field", harmonics: [1], sublinesRadPerKm: [0], values };
}

/** The time from the stage's centre to a place, along the curved Earth. */
export function lagS({ values }: Field, { eastKm, northKm }: Stage, radial: Vector): number {
  const [east, north] = [values[FIELD.east], values[FIELD.north]];
  const chordS = east * dot(eastKm, radial) + north * dot(northKm, radial);
  const quarterS = Math.hypot(east, north) * norm(eastKm);
  return quarterS > 0 ? quarterS * Math.asin(clamp(chordS / quarterS, -1, 1)) : 0;
}

/** How far from the middle the data see ξ. */
export const seenS = (field: Field, { spanS, reachKm }: Stage): number => spanS / 2 + slownessOf(field) * reachKm;

/** Aⱼ(h) = Σₖ cⱼₖ exp[−i (mⱼ + μₖ)(h − h₀)], each term times `gainOf` its wavenumber. */
export function profileOf(
  field: Field,
  j: number,
  heightsKm: readonly number[],
  gainOf: (radPerKm: number) => number = () => 1,
): [real: Float64Array, imaginary: Float64Array] {
  const [real, imaginary] = [new Float64Array(heightsKm.length), new Float64Array(heightsKm.length)];
  const envelope = envelopeOf(field, heightsKm);
  field.sublinesRadPerKm.forEach((subline, k, { length }) => {
    const radPerKm = upwardOf(field, field.harmonics[j]) + subline;
    const at = FIELD.first + 2 * (j * length + k);
    const [a, b] = [gainOf(radPerKm) * field.values[at], gainOf(radPerKm) * field.values[at + 1]];
    turning(
      -radPerKm * (heightsKm[0] - PIVOT_KM),
      -radPerKm * (heightsKm[1] - heightsKm[0] || 0),
      real.length,
      (h, cos, sin) => {
        real[h] += envelope[h] * (a * cos - b * sin);
        imaginary[h] += envelope[h] * (a * sin + b * cos);
      },
    );
  });
  return [real, imaginary];
}

/** A waveform is a Fourier series a little longer than the data see, which reaches this multiple of its main frequency. */
const SERIES = { lengthOverSeen: 1.1, highestHarmonic: 3.2 };
/** A long step of one of its lines, and the tails of their prior. */
const LINES = { step: 0.05, degrees: 3 };

/** The prior of that series. */
interface Spectrum {
  amplitude: number;
  /** How it falls off in log frequency and in vertical wavenumber, which is also the step between the μₖ. */
  logSpread: number;
  sideRadPerKm: number;
  /** Whether it takes in changes that are slower than the data are long, which are else the background's. */
  isSlow: boolean;
  /** Whether it may lift the layer, and so be larger the faster it is, and grow downward. */
  lifts?: boolean;
}

/** The ionosphere changes most at long periods, so a spectrum with no line to go by is centred at 0.6 of the data's length, within limits. */
export const usualRadPerS = ({ spanS }: Stage): number => (2 * Math.PI) / clamp(0.6 * spanS, 1500, 4500);

/** A narrow one helps to tell a velocity. A vertical sounder tells none, and resolves the heights finely. Clear lags have told it. */
function spectrumFor({ isVertical, isOfRecords, lags }: WaveLimits): Spectrum {
  if (lags && isOfRecords)
    return { amplitude: 0.06, logSpread: 1, sideRadPerKm: 0.02, isSlow: !lags.isSkewed, lifts: true };
  if (isVertical) return { amplitude: 0.1, logSpread: 1, sideRadPerKm: 0.035, isSlow: true };
  return { amplitude: 0.06, logSpread: 0.7, sideRadPerKm: 0.02, isSlow: false };
}

/** Visits the cosine and sine of evenly spaced angles. */
export function turning(
  firstRad: number,
  stepRad: number,
  count: number,
  visit: (index: number, cos: number, sin: number) => void,
): void {
  const [stepCos, stepSin] = [Math.cos(stepRad), Math.sin(stepRad)];
  for (let i = 0, cos = Math.cos(firstRad), sin = Math.sin(firstRad); i < count; i++) {
    visit(i, cos, sin);
    const next = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = next;
  }
}

/** The same disturbance, free to take any waveform, and with `sublines` over 1 any shape in height too. */
export function widened(field: Field, stage: Stage, limits: WaveLimits, sublines: number): Field {
  const [{ resolvedS }, { sideRadPerKm, isSlow }] = [limits, spectrumFor(limits)];
  const sublinesRadPerKm = SUBLINES.slice(0, sublines).map((side) => side * sideRadPerKm);
  const periodS = (2 * Math.PI) / radPerSOf(field);
  // The series must not repeat within the data.
  const main = Math.max(2, Math.ceil((SERIES.lengthOverSeen * 2 * seenS(field, stage)) / periodS));
  const lowest = isSlow ? 1 : Math.min(main, Math.ceil((main * periodS) / stage.spanS));
  const highest = Math.max(
    main + 2,
    Math.min(Math.max(SERIES.highestHarmonic, periodS / SHORT_PERIOD_S) * main, (1.3 * main * periodS) / resolvedS),
  );
  const from = Math.max(lowest, main - MOST_HARMONICS / 2);
  const harmonics = isLine(field)
    ? range(from, Math.min(highest, from + MOST_HARMONICS - 1) + 0.5).map((j) => j / main)
    : field.harmonics;
  const parts = harmonics.flatMap((harmonic) =>
    sublinesRadPerKm.flatMap((_, k) => {
      const j = field.harmonics.indexOf(harmonic);
      const at = FIELD.first + 2 * (j * field.sublinesRadPerKm.length + k);
      return j >= 0 && k < field.sublinesRadPerKm.length ? field.values.slice(at, at + 2) : [0, 0];
    }),
  );
  const values = [...field.values.slice(0, FIELD.first), ...parts];
  return { kind: "field", harmonics, sublinesRadPerKm, values, isOfRates: limits.lags !== undefined };
}

/** The priors of a field's values, to some of which `heavyTails` adds. */
export function fieldValues(field: Field, stage: Stage, limits: WaveLimits): Value[] {
  const { harmonics, sublinesRadPerKm, values } = field;
  const radPerS = radPerSOf(field);
  const lags = limits.lags?.slowness;
  const lagsSpread = (LAGS.least + LAGS.share * Math.hypot(...(lags ?? []))) * (limits.lags?.isSkewed ? LAGS.doubt : 1);
  const slowest = (2 * Math.PI) / limits.shortestKm / radPerS;
  const slowness = {
    ...gaussian(0, limits.isVertical ? SLOWNESS_SPREAD / 4 : SLOWNESS_SPREAD, 1.5 / radPerS / stage.reachKm),
    low: -slowest,
    high: slowest,
  };
  const [fastest, longest] = limits.periodsS.map((periodS) => Math.log((2 * Math.PI) / periodS));
  const frequency = bounded(0, [longest, fastest], Math.min(0.3, 2 / radPerS / stage.spanS));
  // A fast wave is large, its fronts are tall, and it may lift the layer.
  const lean = lags ? Math.min(1, Math.max(1, Math.hypot(...lags)) / USUAL_S_PER_KM) : 1;
  const { mean, spread, most } = UPWARD_RAD_PER_KM;
  const upward = {
    ...gaussian(lean ** 2 * mean, lean ** 2 * spread, lean * 0.015),
    low: -most,
    high: limits.tellsTime ? most : 0,
  };
  const rigidity = { ...gaussian(0.5, 0.3), low: 0, high: 1 };
  const growth = gaussian(0, GROWTH_PER_KM * (1.2 - lean));
  const { amplitude, logSpread, sideRadPerKm, lifts } = spectrumFor(limits);
  // Centred on its own start, the quickest of several broad spectra would fit best and foretell least.
  const centre = limits.isVertical ? usualRadPerS(stage) / radPerS : 1;
  const shares = harmonics.flatMap((harmonic) =>
    sublinesRadPerKm.map(
      (subline) =>
        Math.exp(-((Math.log(harmonic / centre) / logSpread) ** 2 + (subline / sideRadPerKm) ** 2) / 2) / harmonic,
    ),
  );
  const unit = (isLine(field) ? USUAL_AMPLITUDE : amplitude) / (lifts ? lean : 1) / Math.sqrt(sum(shares));
  const shaped = (value: Value, index: number): Value => (limits.tellsShape ? value : held(value, values[index]));
  return [
    ...[FIELD.east, FIELD.north].map((k) =>
      shaped({ ...slowness, ...(lags && { mean: lags[k], spread: lagsSpread, doubt: LAGS.doubt * lagsSpread }) }, k),
    ),
    limits.tellsTime && isLine(field) ? frequency : held(frequency, values[FIELD.logRadPerS]),
    shaped(upward, FIELD.upRadPerKm),
    harmonics.length > 1 ? shaped(rigidity, FIELD.rigidity) : held(rigidity, values[FIELD.rigidity]),
    lifts && harmonics.length > 1 ? growth : held(growth, values[FIELD.growthPerKm]),
    ...shares.flatMap((share) => range(2).map(() => gaussian(0, unit * Math.sqrt(share), LINES.step / lean))),
  ];
}

/**
 * The pairs of a field's values whose prior is Student's, with its degrees of freedom. On the lines it lets a few grow
 * and keeps the rest small, so that the spectrum is learnt from the data. On the slowness it lets rays overrule the lags.
 */
export function heavyTails(field: Field, { lags }: WaveLimits): [first: number, degrees: number][] {
  const lines = isLine(field) ? [] : range(FIELD.first, field.values.length, 2);
  return [
    ...(lags ? [[FIELD.east, LAGS.degrees] as [number, number]] : []),
    ...lines.map((first): [number, number] => [first, LINES.degrees]),
  ];
}
