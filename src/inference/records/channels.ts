// Checks Doppler readings against the scene, and sorts them into channels: one link at one frequency, evenly in time.
import { extent, group, max, mean, median, pairs, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { midpoint } from "../../geo/geodesic.js";
import type { DopplerSample } from "../../observations/doppler/types.js";
import type { ObservedEcho } from "../../observations/types.js";
import { earthOf } from "../../scene/access.js";
import type { Link, Scene } from "../../scene/types.js";
import { findLink, linkNamed } from "../../sounding/link-names.js";
import { requireLinks } from "../../sounding/links.js";
import { counted, quote } from "../../text/words.js";
import { leapsIn } from "./leaps.js";
import { isTwilight } from "./twilight.js";

export interface Channel {
  link: Link;
  frequencyMHz: number;
  /** After the middle of the records. Bins with no reading are left out. */
  timesS: number[];
  valuesHz: number[];
  /** From 0 to 1: how far each can be trusted. */
  trust: number[];
  /** The mean share of the power that lies in the line. */
  cleanness: number;
  /** The scatter from one bin to the next. */
  noiseHz: number;
  /** The bins before which the line seems to jump to another ray. */
  jumps: number[];
  /** Whether the Sun rises or sets over its midpoint meanwhile. */
  isTwilit: boolean;
}

export interface Records {
  channels: Channel[];
  /** After the scene's time. */
  middleS: number;
  spanS: number;
  stepS: number;
  warnings: string[];
}

const LONGEST_S = 6 * 3600;
const SHORTEST_S = 900;
const MOST_CHANNELS = 48;
const MOST_BINS = 180;
const FEWEST_BINS = 12;
/** A line with this share of the power is trusted in full, and one with under this not at all. */
const POWER_FRACTIONS = { trusted: 0.5, useless: 0.1 };
const LEAST_NOISE_HZ = 0.004;
const LONG_GAP_S = 600;
const FAR_FROM_SCENE_S = 12 * 3600;

/** Whether the records are long enough to see a period repeat. */
export const showsRepeat = ({ spanS }: Records, periodS: number): boolean => periodS < spanS / 1.5;

export const nameOf = ({ link, frequencyMHz }: Pick<Channel, "link" | "frequencyMHz">): string =>
  `${link.name} at ${frequencyMHz} MHz`;
const hours = (seconds: number): string => `${Number((seconds / 3600).toFixed(1))} h`;

/** Rows with no delay are Doppler readings. So are a model's rays at a few frequencies and many instants, of which the shortest counts. */
export function sortRows(rows: readonly (ObservedEcho | DopplerSample)[]): {
  echoes: ObservedEcho[];
  samples: DopplerSample[];
} {
  const isEcho = (row: ObservedEcho | DopplerSample): row is ObservedEcho =>
    "groupPathKm" in row && row.groupPathKm !== undefined;
  const echoes = rows.filter((row): row is ObservedEcho => isEcho(row) || row.dopplerHz === undefined);
  const samples = rows.filter((row): row is DopplerSample => !isEcho(row) && row.dopplerHz !== undefined);
  const isFixed = (atInstant: ObservedEcho[]): boolean =>
    new Set(atInstant.map(({ frequencyMHz }) => frequencyMHz)).size <= 3 &&
    new Set(atInstant.map(({ time, offsetS }) => time ?? offsetS)).size >= FEWEST_BINS;
  if (
    !echoes.every(({ dopplerHz }) => dopplerHz !== undefined) ||
    ![...group(echoes, ({ link }) => link).values()].every(isFixed)
  )
    return { echoes, samples };
  const instants = group(
    echoes,
    ({ link, frequencyMHz, time, offsetS }) => `${link} ${frequencyMHz} ${time ?? offsetS}`,
  );
  const shortest = [...instants.values()].map(
    (atInstant) => atInstant.reduce((a, b) => (b.groupPathKm < a.groupPathKm ? b : a)) as DopplerSample,
  );
  return { echoes: [], samples: [...samples, ...shortest] };
}

export type TimedSample = Omit<DopplerSample, "link" | "offsetS"> & { link: Link; offsetS: number };

/** With the scene's own links, and times after the scene's. */
export function placed(scene: Scene, samples: readonly DopplerSample[]): TimedSample[] {
  const links = requireLinks(scene);
  const sceneMs = Date.parse(scene.time);
  const known = new Map(
    [...new Set(samples.map(({ link }) => link))].map((name) => {
      if (name === undefined && links.length > 1)
        throw new InputError("some Doppler readings name no link: add a link column, or give their files as LINK=PATH");
      return [name, name === undefined ? links[0] : findLink(links, name)];
    }),
  );
  return samples.map((sample, i) => {
    const offsetS = sample.time ? (Date.parse(sample.time) - sceneMs) / 1000 : (sample.offsetS ?? NaN);
    if (!(sample.frequencyMHz > 0) || !Number.isFinite(offsetS + sample.dopplerHz + sample.frequencyMHz))
      throw new InputError(`Doppler reading ${i + 1} needs a positive frequencyMHz, a dopplerHz and an ISO 8601 time`);
    return { ...sample, frequencyMHz: Number(sample.frequencyMHz.toFixed(3)), link: known.get(sample.link)!, offsetS };
  });
}

export const byChannel = <Row extends { link: Link; frequencyMHz: number }>(rows: readonly Row[]): Row[][] => [
  ...group(rows, nameOf).values(),
];

function faultsOf(record: readonly TimedSample[]): string[] {
  const steps = pairs(
    record.map(({ offsetS }) => offsetS).sort((a, b) => a - b),
    (a, b) => b - a,
  );
  const repeats = steps.filter((step) => step === 0).length;
  const longestS = max(steps) ?? 0;
  return [
    ...(repeats > 0
      ? [
          `${nameOf(record[0])}: ${counted(repeats, "time is", "times are")} repeated, and the median of the readings is taken`,
        ]
      : []),
    ...(longestS > Math.max(LONG_GAP_S, 3 * median(steps)!)
      ? [`${nameOf(record[0])}: the record has a gap of ${(longestS / 60).toFixed(0)} minutes`]
      : []),
  ];
}

/** Records that ought to be of one time and hardly overlap have, most often, clocks in different zones. */
function checkClocks(all: readonly TimedSample[][]): void {
  const spans = all.map((series) => extent(series, ({ offsetS }) => offsetS) as [number, number]);
  const [startS, endS] = [0, 1].map((end) => median(spans, (span) => span[end])!);
  const odd = spans.findIndex(([from, to]) => to < startS || from > endS);
  if (odd < 0) return;
  const apartS = Math.abs(spans[odd][0] - spans[odd === 0 ? 1 : 0][0]);
  throw new InputError(
    `${nameOf(all[odd][0])} lies ${hours(apartS)} from the other records: if its clock is not in UT, name the zone in its times`,
  );
}

export function recordsOf(scene: Scene, samples: readonly DopplerSample[]): Records {
  const names = [...new Set(samples.map(({ link }) => link))];
  const strangers = names.filter((name) => name !== undefined && !linkNamed(requireLinks(scene), name));
  const known = strangers.length < names.length ? samples.filter(({ link }) => !strangers.includes(link)) : samples;
  const all = byChannel(placed(scene, known).filter(({ line = 1 }) => line === 1));
  if (all.length === 0) throw new InputError("there are no Doppler readings");
  if (all.length > MOST_CHANNELS)
    throw new InputError(`there are ${all.length} pairs of link and frequency; the limit is ${MOST_CHANNELS}`);
  checkClocks(all);
  const [firstS, lastS] = extent(all.flat(), ({ offsetS }) => offsetS) as [number, number];
  const [spanS, middleS] = [lastS - firstS, (firstS + lastS) / 2];
  if (spanS > LONGEST_S + 60)
    throw new InputError(
      `the records span ${hours(spanS)}; the limit is ${hours(LONGEST_S)}: choose a stretch with --from and --to`,
    );
  if (spanS < SHORTEST_S)
    throw new InputError(`the records span ${spanS.toFixed(0)} s, and a wave needs at least ${SHORTEST_S} s`);
  const stepS = Math.max(Math.min(60, spanS / 60), spanS / MOST_BINS);
  const warnings = [
    ...strangers.map((name = "") => `the scene has no link ${quote(name)}, so its readings were left out`),
    ...all.flatMap(faultsOf),
  ];
  if (Math.abs(middleS) > FAR_FROM_SCENE_S)
    warnings.push(
      `the records are ${hours(Math.abs(middleS))} from the scene's time: check its day, and their clock's zone`,
    );

  const channels = all.flatMap((series): Channel[] => {
    const usable = series.filter(({ powerFraction = 1 }) => powerFraction >= POWER_FRACTIONS.useless);
    const whole = [...group(usable, ({ offsetS }) => Math.floor((offsetS - firstS) / stepS + 1e-6))]
      .sort(([a], [b]) => a - b)
      .map(([, bin]) => bin);
    const { link, frequencyMHz } = series[0];
    if (whole.length < FEWEST_BINS)
      return (warnings.push(`${nameOf(series[0])} has too few usable readings, and was left out`), []);
    const allHz = whole.map((bin) => median(bin, ({ dopplerHz }) => dopplerHz)!);
    const bends = range(1, whole.length - 1).map((i) => Math.abs(allHz[i - 1] - 2 * allHz[i] + allHz[i + 1]));
    // A second difference has six times the variance, and its median size is 0.6745 deviations.
    const noiseHz = Math.max(LEAST_NOISE_HZ, median(bends)! / 0.6745 / Math.sqrt(6));
    const { kept, jumps } = leapsIn(allHz, noiseHz);
    const [bins, valuesHz] = [kept.map((i) => whole[i]), kept.map((i) => allHz[i])];
    return [
      {
        ...{ link, frequencyMHz, valuesHz, timesS: bins.map((bin) => mean(bin, ({ offsetS }) => offsetS)! - middleS) },
        trust: bins.map(
          (bin) => Math.min(1, mean(bin, ({ powerFraction = 1 }) => powerFraction)! / POWER_FRACTIONS.trusted) ** 2,
        ),
        cleanness: mean(series, ({ powerFraction = 1 }) => powerFraction)!,
        isTwilit: isTwilight(
          midpoint(earthOf(scene), link.transmitter, link.receiver),
          Date.parse(scene.time) + 1000 * middleS,
          spanS,
        ),
        ...{ noiseHz, jumps },
      },
    ];
  });
  if (channels.length === 0) throw new InputError(`no record has the ${FEWEST_BINS} usable readings that a wave needs`);
  return { channels, middleS, spanS, stepS, warnings };
}
