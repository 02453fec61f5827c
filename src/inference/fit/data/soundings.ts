// Ionograms as the likelihood takes them, and the values that describe each link's sounder.
import { group, max, mean, median, min, pairs, quantile, sum } from "d3-array";
import { DEG_PER_RAD, LIGHT_KM_PER_MS, wrap360 } from "../../../base/units.js";
import type { Earth } from "../../../geo/earth.js";
import { MODE_SIGN } from "../../../kernel/layout.js";
import type { Mode } from "../../../scene/types.js";
import { type Mark, marksOf } from "../likelihood/marks.js";
import { bearingDeg } from "../model/stage.js";
import { type Value, type ValueList, gaussian, held, logBounded } from "../model/value.js";
import type { Interval } from "../types.js";
import type { Ionogram, TimedEcho } from "./ionograms.js";
import type { Observed } from "./observed.js";
import { KM_PER_LOG_FREQUENCY, xOf } from "./plane.js";
import { Mirror } from "./screening.js";

/** The indices of one link's values. */
export interface Sounder {
  offset: number;
  /** Logarithms: of the echoes' scatter in group path on all links, of this link's over it, and of the scatter in x over that. */
  width: number;
  linkWidth: number;
  aspect: number;
  /** Logarithms: of the echoes that a trace sheds at a sounded frequency, of X's against O's, and of those that a km of its length adds. */
  rate: number;
  modeRatio: number;
  steep: number;
  /** The focusing at which half of the rays are heard. */
  threshold: number;
  /** The logarithm of the strays in a km of group path, at a sounded frequency. */
  clutter: number;
  marks: Mark[];
}

/** An ionogram, or some of its modes or bands. */
export interface Sounding {
  kind: "sounding";
  ionogram: number;
  link: number;
  paths: number[];
  offsetS: number;
  /** The sweep passes ln f at offsetS + d (first + d × second), with d = ln f − middle. */
  sweep: { middle: number; first: number; second: number };
  modes: Mode[];
  /** The echoes, ascending in x. A sign is 0 where the mode is not known. */
  xs: Float64Array;
  ys: Float64Array;
  signs: Int8Array;
  marks: Float64Array[];
  /** The x at which the sounder is known to have listened, the usual step between them, and the lowest at which each mode was heard. */
  heardAt: Float64Array;
  heardStepKm: number;
  lowestX: Record<Mode, number>;
  yRange: Interval;
  keepsE: boolean;
  sounder: Sounder;
}

export const OFFSETS = "delayOffsetsMs";
export const offsetPath = (link: number): string => `${OFFSETS}[${link}]`;
export const OFFSETS_MS: Interval = [-0.5, 0.5];
export const EXPECTED_OFFSET_MS = 0.05;

const MOST_ECHOES = 600;
const WIDTHS_KM = { least: 0.3, first: 25, most: 60 };
/** Or a poor model would fit one link closely and give up the others. The echoes of a good one count for enough to overrule it. */
const LINK_WIDTH_SPREAD = 0.07;
const THRESHOLDS_DB = { faintest: -40, first: -34, strongest: -12 };
const CLUTTER_SHARES = { least: 0.005, first: 0.1, most: 0.4 };
const TOP = { share: 0.965, headroomKm: 25 };

export const evenly = <Item>(items: readonly Item[], count: number): Item[] =>
  items.length <= count
    ? [...items]
    : Array.from({ length: count }, (_, i) => items[Math.floor(((i + 0.5) * items.length) / count)]);

/** A parabola by least squares, on polynomials that are orthogonal over the echoes. */
function sweepOf(echoes: readonly TimedEcho[]): Pick<Sounding, "offsetS" | "sweep"> {
  const middle = mean(echoes, ({ frequencyMHz }) => Math.log(frequencyMHz))!;
  const ds = echoes.map(({ frequencyMHz }) => Math.log(frequencyMHz) - middle);
  const meanS = mean(echoes, ({ offsetS }) => offsetS)!;
  const along = (basis: number[]): number =>
    sum(echoes, ({ offsetS }, i) => (offsetS - meanS) * basis[i]) / (sum(basis, (part) => part * part) + 1e-6);
  const [variance, skew] = [mean(ds, (d) => d * d)!, mean(ds, (d) => d * d * d)!];
  const lean = skew / (variance + 1e-9);
  const second = along(ds.map((d) => d * d - lean * d - variance));
  return { offsetS: meanS - second * variance, sweep: { middle, first: along(ds) - second * lean, second } };
}

const scatter = (value: Value): Value => ({ ...value, isScatter: true });

/** `offset` is the index of the link's delay offset, and `paths` are the link's among all. */
export function soundingsOf(
  { links, ionograms, distancesKm }: Observed,
  link: number,
  {
    earth,
    modes,
    paths,
    offset,
    keepsE,
  }: { keepsE: boolean; earth: Earth; modes: Mode[]; paths: number[]; offset: number },
  list: ValueList,
): Sounding[] {
  const ofLink = ionograms.filter((ionogram) => ionogram.link === link);
  if (ofLink.length === 0) return [];
  // The longest rays cost most and are seldom heard, so the few highest echoes are passed over.
  const topKm =
    quantile(
      ofLink.flatMap(({ echoes }) => echoes),
      TOP.share,
      ({ groupPathKm }) => groupPathKm,
    )! + TOP.headroomKm;
  const keptOf = ({ echoes }: Ionogram): TimedEcho[] =>
    evenly(
      echoes
        .filter(({ groupPathKm }) => groupPathKm < topKm)
        .sort((a, b) => a.frequencyMHz - b.frequencyMHz || a.groupPathKm - b.groupPathKm),
      MOST_ECHOES,
    );
  const echoes = ofLink.flatMap(keptOf);
  const lowestOf = (mode: Mode): number =>
    min(echoes, (echo) => ((echo.mode ?? mode) === mode ? xOf(echo.frequencyMHz) : undefined)) ?? Infinity;
  const lowestX = { O: lowestOf("O"), X: lowestOf("X") };
  const heardModes = modes.filter((mode) => lowestX[mode] < Infinity);
  const xs = ofLink.flatMap(({ echoes, setAside }) => [...echoes, ...setAside].map((echo) => xOf(echo.frequencyMHz)));
  const heardAt = Float64Array.from(group(xs, (x) => Math.round(x / 2)).values(), ([x]) => x)
    .filter((x) => x > Math.min(lowestX.O, lowestX.X) - 2)
    .sort();
  const yRange: Interval = [ofLink[0].floorKm, topKm];

  const highestX = max(echoes, ({ frequencyMHz }) => xOf(frequencyMHz))!;
  const each = echoes.length / ofLink.length / heardModes.length / heardAt.filter((x) => x <= highestX + 2).length;
  // A trace gives a sounded frequency one echo at most. More than that are more traces.
  const rate = Math.min(0.9, 1.3 * each);
  const strays = echoes.length / ofLink.length / heardModes.length / heardAt.length / (yRange[1] - yRange[0]);
  const mirror = new Mirror(earth.equatorialRadiusKm, distancesKm[link], list.values[offset].mean * LIGHT_KM_PER_MS);
  const usual = {
    ...{ link, azimuthDeg: wrap360(bearingDeg(earth, links[link], 1) + 180) },
    elevationDeg: DEG_PER_RAD * mirror.elevationRad(mirror.heightKm(median(echoes, ({ groupPathKm }) => groupPathKm)!)),
  };
  const marks = marksOf(echoes, usual, list);
  const { least, first, most } = CLUTTER_SHARES;
  const { faintest, strongest } = THRESHOLDS_DB;
  const linkWidth = scatter(gaussian(0, LINK_WIDTH_SPREAD, 0.4));
  const sounder: Sounder = {
    offset,
    width: list.shared("width", scatter(logBounded(WIDTHS_KM.first, [WIDTHS_KM.least, WIDTHS_KM.most], 0.4))),
    linkWidth: list.add(ofLink.length < ionograms.length ? linkWidth : held(linkWidth)),
    aspect: list.add(scatter({ ...gaussian(0, 0.3), low: -0.7, high: 0.4 })),
    rate: list.add(scatter(logBounded(0.7 * rate, [0.2 * rate, rate], 0.3))),
    modeRatio: list.add(scatter({ ...gaussian(0, 0.2), low: -1, high: 1 })),
    steep: list.add(scatter(logBounded(0.05, [0.005, 0.2], 0.7))),
    threshold: list.add(scatter({ ...gaussian(THRESHOLDS_DB.first, 15, 5), low: faintest, high: strongest })),
    clutter: list.add(scatter(logBounded(first * strays, [least * strays, most * strays], 0.7))),
    marks: marks.map(({ mark }) => mark),
  };
  const heardStepKm = median(pairs(heardAt, (a, b) => b - a)) ?? KM_PER_LOG_FREQUENCY / 100;
  return ofLink.flatMap((ionogram) => {
    const kept = keptOf(ionogram);
    if (kept.length === 0) return [];
    return {
      ...{ kind: "sounding", ionogram: ionograms.indexOf(ionogram), link, paths, ...sweepOf(kept) },
      modes: heardModes.filter((mode) => kept.some((echo) => (echo.mode ?? mode) === mode)),
      xs: Float64Array.from(kept, ({ frequencyMHz }) => xOf(frequencyMHz)),
      ys: Float64Array.from(kept, ({ groupPathKm }) => groupPathKm),
      signs: Int8Array.from(kept, ({ mode }) => (mode ? MODE_SIGN[mode] : 0)),
      marks: marks.map(({ read }) => Float64Array.from(kept, read)),
      ...{ heardAt, heardStepKm, lowestX, yRange, keepsE, sounder },
    };
  });
}

function narrowed(sounding: Sounding, isKept: (value: number, index: number) => boolean): Sounding {
  const { xs, ys, signs, marks } = sounding;
  return {
    ...sounding,
    xs: xs.filter(isKept),
    ys: ys.filter(isKept),
    signs: signs.filter(isKept),
    marks: marks.map((mark) => mark.filter(isKept)),
  };
}

/** As if the sounder had listened only there. */
export const inBands = (sounding: Sounding, isHeard: (x: number) => boolean): Sounding => ({
  ...narrowed(sounding, (_, i) => isHeard(sounding.xs[i])),
  heardAt: sounding.heardAt.filter(isHeard),
});

/** Each mode apart, if all echoes name theirs. */
export const byMode = (sounding: Sounding): Sounding[] =>
  sounding.signs.includes(0)
    ? [sounding]
    : sounding.modes.map((mode) => ({
        ...narrowed(sounding, (_, i) => sounding.signs[i] === MODE_SIGN[mode]),
        modes: [mode],
      }));
