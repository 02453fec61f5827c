// What drift correlates: each link's virtual height against time, at a set of equivalent vertical frequencies.
//
// The fronts of a wave are tilted, so its phase changes with height as fast as along the ground. At one frequency a
// longer link reflects lower, and that alone would pass for a lag. Links are therefore compared where they reflect at
// the same height, which is at the same f cos i (the secant law), i being the incidence on Breit and Tuve's mirror.
import { bisectRight, groups, least, max, median, min, pairs, quantile, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { clamp } from "../../base/units.js";
import { SPHERE } from "../../geo/earth.js";
import { ionogramTime } from "../../observations/frames.js";
import type { ObservedEcho } from "../../observations/types.js";
import { counted } from "../../text/words.js";

export interface LinkEchoes {
  name: string;
  distanceKm: number;
  /** `timeS` is when the echo came. */
  echoes: (ObservedEcho & { timeS: number })[];
}

export interface Series {
  timesS: number[];
  heightsKm: number[];
}

export interface HeightRecord {
  /** The times of the samples, evenly spaced. */
  startS: number;
  stepS: number;
  length: number;
  /** Between the ionograms of the slowest link. */
  cadenceS: number;
  /** About where the rays turn: the lower virtual heights are the least swollen by retardation. */
  reflectionKm: number;
  /** By link, channel (in rising frequency) and sample. NaN where nothing was heard. */
  heightsKm: Float64Array[][];
  /** By link and channel, as they were sounded. */
  series: Series[][];
}

interface Point {
  verticalMHz: number;
  heightKm: number;
  timeS: number;
}

export const FEWEST_IONOGRAMS = 6;
export const SAMPLES_PER_IONOGRAM = 4;
const MOST_SAMPLES = 4000;
const CHANNELS_PER_MODE = 24;
/** Lower echoes come from the E region, which these waves hardly move. */
const LOWEST_F_KM = 170;
/** A trace is not bridged across a wider share of its frequency. */
const WIDEST_GAP = 0.15;
const SPIKE_KM = 8;
const RADIUS_KM = SPHERE.equatorialRadiusKm;

function equivalentVertical(
  { frequencyMHz, groupPathKm, timeS }: LinkEchoes["echoes"][number],
  distanceKm: number,
): Point {
  const halfAngle = distanceKm / 2 / RADIUS_KM;
  const riseKm = Math.sqrt((groupPathKm / 2) ** 2 - (RADIUS_KM * Math.sin(halfAngle)) ** 2);
  const heightKm = riseKm - RADIUS_KM * (1 - Math.cos(halfAngle));
  return { verticalMHz: (frequencyMHz * riseKm) / (groupPathKm / 2), heightKm, timeS };
}

/** The earliest F echo at each frequency: it is there in every ionogram, whatever crescents and second hops do. */
function leadingEdge(echoes: LinkEchoes["echoes"], distanceKm: number): Point[] {
  const firstHop = echoes.filter(({ label = "" }) => !/^(?:[2-9]|1?E)/.test(label));
  return groups(firstHop, (echo) => echo.frequencyMHz)
    .flatMap(([, atFrequency]) => {
      const points = atFrequency.map((echo) => equivalentVertical(echo, distanceKm));
      return (
        least(
          points.filter(({ heightKm }) => heightKm > LOWEST_F_KM),
          (point) => point.heightKm,
        ) ?? []
      );
    })
    .sort((a, b) => a.verticalMHz - b.verticalMHz)
    .filter((_, i, edge) => !isSpike(edge, i));
}

/** Where the earliest echo faded, a later one stands in for it, well above a chord between its neighbours. */
function isSpike(edge: Point[], i: number): boolean {
  const { verticalMHz, heightKm } = edge[i];
  const isNear = (point: Point): boolean => Math.abs(point.verticalMHz - verticalMHz) < WIDEST_GAP * verticalMHz;
  const [before, after] = [edge.slice(Math.max(0, i - 2), i), edge.slice(i + 1, i + 3)].map((side) =>
    side.filter(isNear),
  );
  return before.some((a) => after.some((b) => heightKm > interpolate(a, b, verticalMHz).heightKm + SPIKE_KM));
}

function interpolate(a: Point, b: Point, verticalMHz: number): Point {
  const u = (verticalMHz - a.verticalMHz) / (b.verticalMHz - a.verticalMHz);
  return {
    verticalMHz,
    heightKm: a.heightKm + u * (b.heightKm - a.heightKm),
    timeS: a.timeS + u * (b.timeS - a.timeS),
  };
}

function pointAt(edge: Point[], verticalMHz: number): Point | undefined {
  const next = bisectRight(
    edge.map((point) => point.verticalMHz),
    verticalMHz,
  );
  if (next === 0 || next === edge.length) return undefined;
  const [a, b] = [edge[next - 1], edge[next]];
  return b.verticalMHz - a.verticalMHz > WIDEST_GAP * verticalMHz ? undefined : interpolate(a, b, verticalMHz);
}

/** A stray pick or a jump to another branch must not outweigh the wave. */
function seriesOf(points: Point[]): Series {
  const [lowKm = 0, highKm = 0] = [0.15, 0.85].map((fraction) => quantile(points, fraction, (point) => point.heightKm));
  const marginKm = (highKm - lowKm) / 2;
  return {
    timesS: points.map(({ timeS }) => timeS),
    heightsKm: points.map(({ heightKm }) => clamp(heightKm, lowKm - marginKm, highKm + marginKm)),
  };
}

/** Even samples by a Gaussian mean, which favours no lag, as interpolation would favour whole steps. */
function resample(
  { timesS, heightsKm }: Series,
  { startS, stepS, length, cadenceS }: Pick<HeightRecord, "startS" | "stepS" | "length" | "cadenceS">,
): Float64Array {
  const [sums, weights] = [new Float64Array(length), new Float64Array(length)];
  const widthS = 0.6 * cadenceS;
  for (const [frame, timeS] of timesS.entries()) {
    const first = Math.max(0, Math.ceil((timeS - 4 * widthS - startS) / stepS));
    for (let i = first; i < length && startS + i * stepS < timeS + 4 * widthS; i++) {
      const weight = Math.exp(-0.5 * ((startS + i * stepS - timeS) / widthS) ** 2);
      sums[i] += weight * heightsKm[frame];
      weights[i] += weight;
    }
  }
  const [firstS, lastS] = [timesS[0], timesS[timesS.length - 1]];
  return sums.map((total, i) => {
    const timeS = startS + i * stepS;
    return weights[i] > 0.4 && timeS >= firstS && timeS <= lastS ? total / weights[i] : NaN;
  });
}

export function heightRecord(links: LinkEchoes[]): HeightRecord {
  const ionograms = links.map(({ name, echoes }) => {
    const frames = groups(echoes, (echo) => ionogramTime(echo) ?? echo.offsetS).map(([, frame]) => frame);
    if (frames.length >= FEWEST_IONOGRAMS) return frames.sort((a, b) => a[0].timeS - b[0].timeS);
    throw new InputError(
      `${name} has ${counted(frames.length, "ionogram")}, and a lag needs at least ${FEWEST_IONOGRAMS}`,
    );
  });
  const cadenceS = max(ionograms, (frames) => median(pairs(frames, (a, b) => b[0].timeS - a[0].timeS))) ?? 0;
  const startS = min(ionograms, (frames) => frames[0][0].timeS) ?? 0;
  const endS = max(ionograms, (frames) => max(frames[frames.length - 1], (echo) => echo.timeS)) ?? 0;
  const stepS = cadenceS / SAMPLES_PER_IONOGRAM;
  const clock = { startS, stepS, cadenceS, length: Math.floor((endS - startS) / stepS + 1e-9) + 1 };
  if (!(clock.length <= MOST_SAMPLES)) {
    const limit = counted(MOST_SAMPLES / SAMPLES_PER_IONOGRAM, "ionogram");
    throw new InputError(`the record spans more than ${limit}: choose one disturbance with --from and --to`);
  }

  const hasModes = links.every(({ echoes }) => echoes.filter(({ mode }) => mode).length > echoes.length / 2);
  const channels = (hasModes ? ["O", "X"] : [""]).flatMap((mode) => {
    const edges = ionograms.map((frames, i) =>
      frames.map((frame) =>
        leadingEdge(
          frame.filter((echo) => !hasModes || echo.mode === mode),
          links[i].distanceKm,
        ),
      ),
    );
    const lowMHz = max(edges, (ofLink) => median(ofLink, (edge) => edge.at(0)?.verticalMHz)) ?? NaN;
    const highMHz = min(edges, (ofLink) => median(ofLink, (edge) => edge.at(-1)?.verticalMHz)) ?? NaN;
    return range(highMHz > lowMHz ? CHANNELS_PER_MODE : 0).flatMap((i) => {
      const verticalMHz = lowMHz + ((i + 0.5) / CHANNELS_PER_MODE) * (highMHz - lowMHz);
      const series = edges.map((ofLink) => ofLink.flatMap((edge) => pointAt(edge, verticalMHz) ?? []));
      const isHeard = series.every(
        ({ length }, link) => length >= Math.max(FEWEST_IONOGRAMS, 0.6 * edges[link].length),
      );
      return isHeard ? { verticalMHz, series: series.map(seriesOf) } : [];
    });
  });
  if (channels.length === 0)
    throw new InputError("the links' F traces have no stretch in common that lasts through the record");
  channels.sort((a, b) => a.verticalMHz - b.verticalMHz);
  return {
    ...clock,
    reflectionKm: Math.round(quantile(channels, 0.1, ({ series }) => median(series[0].heightsKm)) ?? 0),
    heightsKm: links.map((_, link) => channels.map(({ series }) => resample(series[link], clock))),
    series: links.map((_, link) => channels.map(({ series }) => series[link])),
  };
}
