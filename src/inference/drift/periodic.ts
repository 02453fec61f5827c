// Every plane wave that gives the links their phases. A phase fixes a time of passage only to within whole periods.
import { cross, deviation, greatest, max, mean, min, range, sum } from "d3-array";
import { InputError } from "../../base/errors.js";
import { selfCorrelation, valueAt } from "./correlation.js";
import type { HeightRecord } from "./heights.js";
import { CUT_ERROR, SUB_BANDS } from "./lags.js";
import { type Amplitude, type Sinusoid, bestSinusoids } from "./sinusoids.js";
import { type Flat, type Front, along, between, fitSlowness, residualErrorS } from "./velocity.js";

/** Along the ground. A ray averages over shorter waves. */
const SHORTEST_WAVE_KM = 50;
/** The speed of sound in the thermosphere, which no gravity wave passes. */
const FASTEST_KM_PER_S = 1;
/** What a sinusoid must explain: of the links' correlation if the change repeats, and of the heights if it is seen once. */
const LEAST_SHARE = { repeated: 0.5, once: 0.8 };
/** Two waves that beat do not repeat either, but only a pulse looks so alike from all links. */
const LEAST_PULSE_CORRELATION = 0.9;
const LEAST_REPEAT = 0.1;
const LEAST_COVER = 0.3;
/** In periods: a front that misses the links by no more than this may be the true one, and by more than that is none. */
const MISS = { least: 0.03, most: 0.12 };

const wrap = (turns: number): number => turns - Math.round(turns);

/** When the sinusoid passes each link, in periods. The channels differ in phase, so each is its own reference. */
function phasesOf(amplitudes: Amplitude[][]): number[] {
  const against = (channels: Amplitude[], others: Amplitude[]): number =>
    Math.atan2(
      sum(channels, ([a, b], i) => b * others[i][0] - a * others[i][1]),
      sum(channels, (z, i) => along(z, others[i])),
    );
  let phasesRad = amplitudes.map((channels) => against(channels, amplitudes[0]));
  for (let pass = 0; pass < 3; pass++) {
    const turnedBack = amplitudes.map((channels, link) => {
      const [cos, sin] = [Math.cos(phasesRad[link]), Math.sin(phasesRad[link])];
      return channels.map(([a, b]): Amplitude => [a * cos + b * sin, b * cos - a * sin]);
    });
    const common = amplitudes[0].map((_, i): Amplitude => [
      sum(turnedBack, (channels) => channels[i][0]),
      sum(turnedBack, (channels) => channels[i][1]),
    ]);
    phasesRad = amplitudes.map((channels) => against(channels, common));
  }
  return phasesRad.map((phaseRad) => phaseRad / (2 * Math.PI));
}

/** The standard error of each link's phase, from how much it differs between parts of the trace. */
function scatterOf(amplitudes: Amplitude[][], phases: number[]): number[] {
  const count = amplitudes[0].length;
  const bands = Math.min(SUB_BANDS, count);
  const slips = range(bands).map((band) => {
    const [first, end] = [band, band + 1].map((edge) => Math.round((edge * count) / bands));
    const changes = phasesOf(amplitudes.map((channels) => channels.slice(first, end))).map(
      (phase, i) => phase - phases[i],
    );
    const relative = changes.map((slip) => wrap(slip - changes[0]));
    return relative.map((slip) => slip - (mean(relative) ?? 0));
  });
  const freedom = (bands * (phases.length - 1)) / phases.length;
  return phases.map((_, link) => (deviation(slips, (slip) => slip[link]) ?? 0) / Math.sqrt(freedom));
}

/** The phases with whole periods added: in every way at the corners of the widest triangle, and at the rest to suit. */
function unwrapped(places: Flat[], phases: number[]): number[][] {
  const sidesOf = ([first, ...others]: number[]): Flat[] => others.map((i) => between(places[first], places[i]));
  const areaOf = ([u, v]: Flat[]): number => u[0] * v[1] - u[1] * v[0];
  const links = range(places.length);
  const triangles = cross(links, links).flatMap((pair) => links.map((third) => [...pair, third]));
  const corners = greatest(triangles, (triangle) => areaOf(sidesOf(triangle)))!;
  const [[u, v], [first]] = [sidesOf(corners), corners];
  const [turnsU, turnsV] = [u, v].map((side, i) => {
    const most = Math.ceil(Math.hypot(...side) / SHORTEST_WAVE_KM);
    return range(-most, most + 1).map((slip) => slip + wrap(phases[corners[i + 1]] - phases[first]));
  });
  return cross(turnsU, turnsV, (p, q) => {
    const perKm: Flat = [(p * v[1] - q * u[1]) / areaOf([u, v]), (q * u[0] - p * v[0]) / areaOf([u, v])];
    return places.map((place, i) => {
      const expected = along(perKm, between(places[first], place));
      return expected + wrap(phases[i] - phases[first] - expected);
    });
  });
}

interface Candidate {
  front: Front;
  wavelengthKm: number;
  /** In periods: the front's miss of a link, and the error of the worst link. */
  miss: number;
  worstError: number;
}

function candidatesOf({ periodS, share, amplitudes }: Sinusoid, record: HeightRecord, places: Flat[]): Candidate[] {
  const phases = phasesOf(amplitudes);
  // Noise that a whole ionogram shares does not show between the parts of its trace.
  const noise = Math.sqrt(Math.max(0, 1 - share) / share / frameCount(record)) / (2 * Math.PI);
  const errors = scatterOf(amplitudes, phases).map((scatter) => Math.hypot(Math.max(scatter, noise), CUT_ERROR));
  const timeErrorS = periodS * Math.sqrt(mean(errors, (error) => error ** 2) ?? 0);
  // Cramér and Rao's bound for a frequency.
  const periodErrorShare = (noise * Math.sqrt(12 / places.length) * periodS) / (record.length * record.stepS);
  return unwrapped(places, phases).map((turns) => {
    const timesS = turns.map((turn) => turn * periodS);
    return {
      front: { timesS, timeErrorS, periodS, periodErrorShare },
      wavelengthKm: 1 / Math.hypot(...fitSlowness(places, turns)),
      miss: residualErrorS(places, turns),
      worstError: max(errors) ?? 0,
    };
  });
}

const frameCount = ({ series }: HeightRecord): number => mean(series.flat(), ({ timesS }) => timesS.length) ?? 0;

/** Those that fit alike, the longest first, and of equal ones the slowest. Undefined if the change is a lone pulse. */
export function periodicFronts(record: HeightRecord, places: Flat[], correlation: number): Front[] | undefined {
  const sinusoids = bestSinusoids(record);
  const share = max(sinusoids, (sinusoid) => sinusoid.share) ?? 0;
  const doesRepeat = sinusoids.length > 0 && valueAt(selfCorrelation(record), sinusoids[0].periodS) > LEAST_REPEAT;
  if (!doesRepeat && share < LEAST_SHARE.once * correlation && correlation >= LEAST_PULSE_CORRELATION) return undefined;
  if (share < (doesRepeat ? LEAST_SHARE.repeated * correlation : LEAST_SHARE.once))
    throw new InputError(
      "the links show neither one wave nor one pulse: choose two periods of a single disturbance with --from and --to",
    );
  // A sinusoid takes two of the values that a trend leaves free, so it explains that much of any noise.
  if (share < Math.min(0.9, (2.5 * 2) / (frameCount(record) - 2)))
    throw new InputError("the ionograms are too few to tell this change from noise: give a longer record");
  const vague = sinusoids.find(({ cover }) => cover < LEAST_COVER);
  if (vague)
    throw new InputError(
      vague.periodS > 3 * record.cadenceS
        ? "the change is slower than the record is long, and so gives no lags: give two of its periods or more"
        : `soundings ${record.cadenceS.toFixed(0)} s apart meet this wave at only two of its phases, and so give no lags`,
    );

  const all = sinusoids.flatMap((sinusoid) => candidatesOf(sinusoid, record, places));
  const possible = all.filter(({ wavelengthKm, front: { periodS = 0 } }) => {
    const isAlias = periodS < 2 * record.cadenceS;
    return wavelengthKm >= SHORTEST_WAVE_KM && !(isAlias && wavelengthKm / periodS > FASTEST_KM_PER_S);
  });
  const leastMiss = min(possible, ({ miss }) => miss) ?? Infinity;
  if (leastMiss > MISS.most)
    throw new InputError("no one wave gives the links their lags: there may be several at once");
  const freedom = Math.max(1, places.length - 3);
  return possible
    .filter(
      ({ miss, worstError }) =>
        freedom * (miss ** 2 - leastMiss ** 2) <= 9 * Math.max(MISS.least, worstError, leastMiss) ** 2,
    )
    .sort((a, b) => (Math.abs(Math.log(b.wavelengthKm / a.wavelengthKm)) < 0.01 ? 0 : b.wavelengthKm - a.wavelengthKm))
    .map(({ front }) => front);
}
