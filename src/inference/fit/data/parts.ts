// Parts of the data: samples for a quick look, and the quarter that is set apart to judge a model on what it has not seen.
import { group, range, sum } from "d3-array";
import { type Sounding, byMode, inBands } from "./soundings.js";
import type { Stretch } from "./stretches.js";

export type Datum = Sounding | Stretch;

export interface Split {
  given: Datum[];
  left: Datum[];
  /** The indices of the ionograms that were left out whole. Where a link has few, bands of frequency are left out instead. */
  ionograms: Set<number>;
}

const EVERY = 4;
export const FEWEST_FOR_WHOLE = 5;
const BANDS = 16;
const FEWEST_FOR_BANDS = 8;
const READINGS_IN_TRACE = 12;

export const countOf = (data: readonly Datum[]): number =>
  sum(data, (datum) => (datum.kind === "sounding" ? datum.xs.length : datum.timesS.length));

/** The indices of the values that say how widely echoes scatter. */
export const widthIndicesOf = (data: readonly Datum[]): Set<number> =>
  new Set(data.flatMap((datum) => (datum.kind === "sounding" ? datum.sounder.width : [])));

/** In traces of one mode. */
export const workOf = (datum: Datum): number =>
  datum.kind === "sounding" ? datum.modes.length * datum.paths.length : datum.timesS.length / READINGS_IN_TRACE;

/** About so much work, spread over the kinds of data, links, times and modes. */
export function sampleOf(data: readonly Datum[], work: number): Datum[] {
  if (sum(data, workOf) <= 1.2 * work) return [...data];
  const kinds = [...group(data, ({ kind }) => kind).values()];
  if (kinds.length > 1) return kinds.flatMap((ofKind) => sampleOf(ofKind, work / kinds.length));
  const all = data.flatMap((datum): Datum[] => (datum.kind === "sounding" ? byMode(datum) : [datum]));
  const count = Math.ceil((all.length * work) / sum(all, workOf));
  // Golden-ratio places within even strata keep the sample from locking onto one mode or one phase of the wave.
  const chosen = range(count).map((i) => Math.floor(((i + ((0.5 + 0.618034 * i) % 1)) * all.length) / count));
  return [...new Set(chosen)].map((i) => all[i]);
}

/** Links take turns, so that no instant is unseen. The ends stay, since nothing can be foretold beyond them, and so do frames beside a gap. */
function leftOutOf(series: readonly Datum[], turn: number): Set<number> {
  const gapS = (i: number): number => series[i + 1]?.offsetS - series[i - 1]?.offsetS || Infinity;
  return new Set(
    series.flatMap((datum, i) => {
      const place = datum.kind === "stretch" ? datum.place : i;
      if (place === 0 || i === series.length - 1 || (place + turn) % EVERY !== 2) return [];
      return datum.kind === "stretch" ? i : ([i - 1, i + 1].find((other) => gapS(other) < 0.8 * gapS(i)) ?? i);
    }),
  );
}

export function split(data: readonly Datum[]): Split {
  const parts: Split = { given: [], left: [], ionograms: new Set() };
  const series = group(data, (datum) => `${datum.kind} ${datum.link}`);
  for (const [turn, ofLink] of [...series.values()].entries()) {
    const leftOut = leftOutOf(ofLink, turn);
    for (const [i, datum] of ofLink.entries()) {
      if (datum.kind === "sounding" && ofLink.length < FEWEST_FOR_WHOLE && datum.xs.length >= FEWEST_FOR_BANDS) {
        const [low, high] = [datum.xs[0], datum.xs[datum.xs.length - 1]];
        const isLeft = (x: number): boolean =>
          (Math.floor((BANDS * (Math.min(x, high) - low)) / (high - low + 1e-6)) + i + turn) % EVERY === 1;
        parts.given.push(inBands(datum, (x) => !isLeft(x)));
        parts.left.push(inBands(datum, isLeft));
        continue;
      }
      const isLeft = leftOut.has(i);
      parts[isLeft ? "left" : "given"].push(datum);
      if (isLeft && datum.kind === "sounding") parts.ionograms.add(datum.ionogram);
    }
  }
  const isHeard = (datum: Datum): boolean => datum.kind === "stretch" || datum.heardAt.length > 0;
  const [given, left] = [parts.given.filter(isHeard), parts.left.filter(isHeard)];
  return { ...parts, given, left: left.length > 0 ? left : given };
}
