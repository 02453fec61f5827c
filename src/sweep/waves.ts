// waves.csv: what each wave of a sweep does to a link in all its instants together.
import { greatest, groups, max, mean, range } from "d3-array";
import { follow, measureLife } from "../crescents/lives.js";
import { commonest } from "../crescents/measure.js";
import { CRESCENT_KINDS, type CrescentKind, type CrescentLife } from "../crescents/types.js";
import { withoutGaps } from "../observations/frames.js";
import type { Mode, Scene } from "../scene/types.js";
import type { PartRow } from "./crescents.js";
import type { SweepDesign } from "./design.js";

export const WAVE_KINDS = ["none", ...CRESCENT_KINDS] as const;
export type WaveKind = (typeof WAVE_KINDS)[number];

export interface WaveMeasures {
  /** Of the instants, from 0 to 1. */
  crescentShare?: number;
  /** These three are of the crescent that lives longest. */
  lifetimeS?: number;
  descentKmPerS?: number;
  descentMHzPerS?: number;
  widestMHz?: number;
  maxBearingErrorDeg?: number;
}

/** A line of waves.csv without the varied values. If any of its instants failed, it has `error` and no measures. */
export interface WaveRow extends WaveMeasures {
  point: number;
  link: string;
  mode: Mode;
  /** That of most of the ionograms that have a crescent. */
  kind?: WaveKind;
  /** False if the instants cut that life short. */
  isWhole?: boolean;
  error?: string;
}

export const WAVE_MEASURES = [
  "crescentShare",
  "lifetimeS",
  "descentKmPerS",
  "descentMHzPerS",
  "widestMHz",
  "maxBearingErrorDeg",
] as const;
export const WAVE_COLUMNS = ["link", "mode", "kind", ...WAVE_MEASURES, "isWhole", "error"] as const;

/** With fewer instants to a period, one crescent cannot be told from the next. */
const FEWEST_PHASES = 4;
/** A crescent that is born in the second of so many periods has time to end. */
const PERIODS = 4;

/** The period after which a point's ionograms come again, if its instants cover just that. */
function cycleS({ tids }: Scene): number | undefined {
  const isEndless = tids.every(
    ({ shape, periodS }) => ["straight", "plane", "ring"].includes(shape) && periodS === tids[0].periodS,
  );
  return isEndless ? tids[0].periodS : undefined;
}

function livesOf(rows: PartRow[], periodS: number | undefined): Omit<CrescentLife, "crescent">[] {
  const frames = range(periodS ? PERIODS : 1)
    .flatMap((turn) => rows.map((row) => ({ row, offsetS: row.offsetS! + turn * (periodS ?? 0) })))
    .sort((a, b) => a.offsetS - b.offsetS);
  const instantsS = frames.map(({ offsetS }) => offsetS);
  const sightings = frames.flatMap(({ row, offsetS }) =>
    row.found!.map((own) => ({ ...own, link: row.link, offsetS })),
  );
  const lives = follow(sightings, instantsS).map((life) => measureLife(life, instantsS));
  const whole = lives.filter(({ isWhole }) => isWhole);
  return periodS && whole.length > 0 ? whole : lives;
}

/** From all the rows of one point. */
function waveRows(design: SweepDesign, all: PartRow[]): WaveRow[] {
  const [{ point }] = all;
  const { phases } = design;
  return groups(all, ({ link, mode }) => `${mode} ${link}`).map(([, rows]) => {
    const [{ link, mode }] = rows;
    const error = rows.find((row) => row.error !== undefined)?.error;
    if (error !== undefined) return { point, link, mode, error };
    const kinds = rows.flatMap(({ crescentKind }) => crescentKind ?? []);
    // Of two kinds that are as common, the more broken.
    kinds.sort((a: CrescentKind, b: CrescentKind) => CRESCENT_KINDS.indexOf(b) - CRESCENT_KINDS.indexOf(a));
    const canFollow = phases === undefined ? rows.length > 1 : phases >= FEWEST_PHASES;
    const lives = canFollow && kinds.length > 0 ? livesOf(rows, phases && cycleS(design.sceneAt(point))) : [];
    const longest = greatest(lives, (a, b) => a.lifetimeS - b.lifetimeS || a.widestMHz - b.widestMHz);
    return withoutGaps({
      ...{ point, link, mode, kind: kinds.length > 0 ? commonest(kinds, (kind) => kind) : ("none" as const) },
      crescentShare: mean(rows, (row) => row.crescent),
      lifetimeS: canFollow ? (longest?.lifetimeS ?? 0) : undefined,
      descentKmPerS: longest?.descentKmPerS,
      descentMHzPerS: longest?.descentMHzPerS,
      widestMHz: max(rows, (row) => row.crescentWidthMHz),
      maxBearingErrorDeg: max(rows, (row) => row.maxBearingErrorDeg),
      isWhole: longest?.isWhole,
    });
  });
}

/** Takes the rows of a sweep's parts in order, and gives each point's waves as soon as it is whole. */
export function waveGatherer(design: SweepDesign): (rows: readonly PartRow[]) => WaveRow[] {
  let waiting: PartRow[] = [];
  return (rows) => {
    const points = groups([...waiting, ...rows], (row) => row.point).map(([, own]) => own);
    const isWhole = (own: PartRow[]): boolean => new Set(own.map((row) => row.instant)).size === design.instantCount;
    waiting = points.findLast((own) => !isWhole(own)) ?? [];
    return points.filter(isWhole).flatMap((own) => waveRows(design, own));
  };
}
