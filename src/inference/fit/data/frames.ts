// Checks observed echoes against the scene, and sorts them into frames: what one modelled ionogram is compared with.
import { extent, group, mean, median, min, pairs, quantile } from "d3-array";
import { InputError } from "../../../base/errors.js";
import { distanceBetween } from "../../../geo/geodesic.js";
import type { ObservedEcho } from "../../../observations/types.js";
import { earthOf } from "../../../scene/access.js";
import type { Link, Mode, Scene } from "../../../scene/types.js";
import { requireLinks } from "../../../sounding/links.js";
import { alternatives, nearest, quote } from "../../../text/words.js";
import type { Interval } from "../types.js";
import { showCusp } from "./cusps.js";
import {
  FEWEST_IN_IONOGRAM,
  type Ionogram,
  type Screening,
  type TimedEcho,
  ionogramsOf,
  screenLink,
} from "./ionograms.js";
import { type Point, xOf } from "./plane.js";
import { offsetFromLine } from "./screening.js";

/** An ionogram, or a stretch of a sweep that is too slow to be one instant. */
export interface Frame {
  id: number;
  ionogram: number;
  link: number;
  offsetS: number;
  /** The sweep passes `middleMHz` at `offsetS`. The rate is 0 if all echoes have one time. */
  middleMHz: number;
  sweepSPerMHz: number;
  /** Ascending in x. */
  points: Point[];
  modes: Mode[];
  /** The part of the plane in which echoes could be seen. */
  xRange: Interval;
  yRange: Interval;
  floorKm: number;
  lowestX: Ionogram["lowestX"];
  /** The x of frequencies at which the sounder is known to have listened. */
  heardAt: number[];
}

export interface Observed {
  links: Link[];
  distancesKm: number[];
  ionograms: Ionogram[];
  frames: Frame[];
  /** Between successive ionograms of a link; 0 if no link has two. */
  cadenceS: number;
  timeRangeS: Interval;
  /** For each link whose delay offset is not stated, any that its sporadic-E line gives away. */
  lineOffsets: ReturnType<typeof offsetFromLine>[];
  /** The vertical frequency under which echoes were set aside, since they lie at or below a lower layer's cusp. */
  cuspEndMHz?: number;
  warnings: string[];
}

const FEWEST_ECHOES = 20;
const MOST_IONOGRAMS = 500;
const MOST_POINTS_IN_FRAME = 500;
const SHORTEST_FRAME_S = 50;
const FURTHEST_FROM_SCENE_S = 6 * 3600;
export const HEARD_STEP_KM = 8;

export const evenly = <Item>(items: readonly Item[], count: number): Item[] =>
  items.length <= count
    ? [...items]
    : Array.from({ length: count }, (_, i) => items[Math.floor(((i + 0.5) * items.length) / count)]);

function linkIndexOf(links: Link[], name: string | undefined): number {
  const names = links.map((link) => link.name);
  const choices = alternatives(names.map((known) => quote(known)));
  if (name === undefined) {
    if (links.length === 1) return 0;
    throw new InputError(`some echoes name no link, and the scene has ${links.length}: give each one of ${choices}`);
  }
  const index = names.findIndex((known) => known.toLowerCase() === name.trim().toLowerCase());
  if (index >= 0) return index;
  const hint = links.length > 4 ? `the nearest is ${quote(nearest(name, names))}` : `it must be ${choices}`;
  throw new InputError(`the scene has no link named ${quote(name)}: ${hint}`);
}

function timed(echo: ObservedEcho, index: number, sceneMs: number): TimedEcho {
  const offsetS = echo.time === undefined ? (echo.offsetS ?? 0) : (Date.parse(echo.time) - sceneMs) / 1000;
  if (!(echo.frequencyMHz > 0) || !Number.isFinite(echo.frequencyMHz + echo.groupPathKm + offsetS))
    throw new InputError(`echo ${index + 1} needs a positive frequencyMHz, a groupPathKm and an ISO 8601 time`);
  return { ...echo, offsetS };
}

function pointOf({ frequencyMHz, groupPathKm, mode, arrivalElevationDeg, ...echo }: ObservedEcho): Point {
  const zenithDeg = arrivalElevationDeg === undefined ? undefined : 90 - arrivalElevationDeg;
  const { arrivalAzimuthDeg: azimuthDeg, dopplerHz } = echo;
  return { x: xOf(frequencyMHz), y: groupPathKm, mode, zenithDeg, azimuthDeg, dopplerHz };
}

const heardAtOf = (xs: number[]): number[] =>
  [...group(xs, (x) => Math.round(x / HEARD_STEP_KM)).values()].map(([x]) => x).sort((a, b) => a - b);

function framesOf(scene: Scene, ionograms: Ionogram[], longestS: number): Frame[] {
  const seenByLink = new Map(
    [...group(ionograms, (ionogram) => ionogram.link)].map(([link, own]) => {
      const echoes = own.flatMap((ionogram) => ionogram.echoes);
      const pathsKm = echoes.map((echo) => echo.groupPathKm);
      const yRange: Interval = [min(pathsKm) ?? 0, quantile(pathsKm, 0.995) ?? 0];
      return [link, { heardAt: heardAtOf(echoes.map((echo) => xOf(echo.frequencyMHz))), yRange }];
    }),
  );
  const frames: Frame[] = [];
  ionograms.forEach(({ link, floorKm, lowestX, echoes }, ionogram) => {
    const { heardAt, yRange } = seenByLink.get(link)!;
    const firstS = echoes[0].offsetS;
    const spanS = echoes[echoes.length - 1].offsetS - firstS;
    const stepS = (spanS + 1e-6) / Math.max(1, Math.ceil(spanS / longestS));
    const parts = [...group(echoes, (echo) => Math.floor((echo.offsetS - firstS) / stepS)).values()];
    parts.forEach((part, i) => {
      const offsetS = mean(part, (echo) => echo.offsetS) ?? 0;
      const middleMHz = mean(part, (echo) => echo.frequencyMHz) ?? 0;
      const spread = mean(part, (echo) => (echo.frequencyMHz - middleMHz) ** 2) ?? 0;
      const drift = mean(part, (echo) => (echo.frequencyMHz - middleMHz) * (echo.offsetS - offsetS)) ?? 0;
      const sorted = part.map(pointOf).sort((a, b) => a.x - b.x || a.y - b.y);
      const points = evenly(sorted, MOST_POINTS_IN_FRAME);
      const lastX = sorted[sorted.length - 1].x;
      // Above a frame's last echo the sounder went on listening, as far as any frame of the link shows.
      const beyond = i === parts.length - 1 ? heardAt.filter((x) => x > lastX + HEARD_STEP_KM / 2) : [];
      frames.push({
        ...{ id: frames.length, ionogram, link, offsetS, middleMHz, points, yRange, floorKm, lowestX },
        sweepSPerMHz: spanS > 1 && spread > 0 ? drift / spread : 0,
        modes: scene.modes.filter((mode) => points.some((point) => (point.mode ?? mode) === mode)),
        xRange: [i === 0 ? heardAt[0] : sorted[0].x, beyond.at(-1) ?? lastX],
        heardAt: [...heardAtOf(sorted.map((point) => point.x)), ...beyond],
      });
    });
  });
  return frames;
}

export function observe(scene: Scene, given: readonly ObservedEcho[], screening: Screening): Observed {
  const links = requireLinks(scene);
  const distancesKm = links.map((link) => distanceBetween(earthOf(scene), link.transmitter, link.receiver));
  const sceneMs = Date.parse(scene.time);
  const names = [...new Set(given.map(({ link }) => link))];
  const indexByName = new Map(names.map((name) => [name, linkIndexOf(links, name)]));
  const controls = screening.controls?.map((name) => linkIndexOf(links, name));
  const all = given
    .map((echo, i) => timed(echo, i, sceneMs))
    .filter((echo) => controls?.includes(indexByName.get(echo.link) ?? 0) ?? true);
  const screened = [...group(all, (echo) => indexByName.get(echo.link) ?? 0)]
    .sort(([a], [b]) => a - b)
    .map(([link, own]) =>
      screenLink(scene, own, { link, name: links[link].name, distanceKm: distancesKm[link] }, screening),
    );
  const warnings = screened.flatMap((own) => own.warnings);
  const lineOffsets = links.map((_, link) => screened.find((own) => own.link === link)?.line);
  const hasCusp = showCusp(screened.flatMap(({ falls }) => [...falls.values()]));
  const cuspsMHz = screened.flatMap(({ falls }) =>
    [...falls].flatMap(([mode, fall]) => (hasCusp && mode !== "X" ? [fall.verticalMHz] : [])),
  );
  const ionograms = screened.flatMap((own) => ionogramsOf(scene, own, hasCusp));

  const count = ionograms.reduce((sum, { echoes }) => sum + echoes.length, 0);
  if (count < FEWEST_ECHOES) {
    const rest =
      ` (the other ${all.length - count} are from the E region, of a mode or hop count that the scene lacks, ` +
      `strays, or in ionograms of under ${FEWEST_IN_IONOGRAM} echoes)`;
    throw new InputError(
      `too few echoes: ${count} can be used${count < all.length ? rest : ""}, and a fit needs at least ${FEWEST_ECHOES}`,
    );
  }
  if (ionograms.length > MOST_IONOGRAMS)
    throw new InputError(
      `there are ${ionograms.length} ionograms; the limit is ${MOST_IONOGRAMS}: fit a shorter stretch`,
    );
  const timeRangeS = extent(ionograms, ({ offsetS }) => offsetS) as Interval;
  const apartS = Math.max(timeRangeS[0], -timeRangeS[1]);
  if (apartS > FURTHEST_FROM_SCENE_S)
    warnings.push(
      `the echoes are ${(apartS / 3600).toFixed(0)} h from the scene's time, for which the background holds`,
    );

  const gapsS = pairs(ionograms).flatMap(([a, b]) => (a.link === b.link ? [b.offsetS - a.offsetS] : []));
  const cadenceS = median(gapsS) ?? 0;
  const frames = framesOf(scene, ionograms, Math.max(SHORTEST_FRAME_S, cadenceS / 3));
  return {
    links,
    distancesKm,
    ionograms,
    frames,
    cadenceS,
    timeRangeS,
    lineOffsets,
    cuspEndMHz: median(cuspsMHz),
    warnings,
  };
}

const MOST_POINTS_IN_SAMPLE = 150;

/** Frames that take about so many modelled ionograms of one mode, spread over links, times and modes. */
export function sampleOf(frames: readonly Frame[], soundings: number): Frame[] {
  const isLabelled = frames.every((frame) => frame.points.every((point) => point.mode));
  const views = frames.flatMap((frame) =>
    isLabelled
      ? frame.modes.map((mode) => ({ ...frame, modes: [mode], points: frame.points.filter((p) => p.mode === mode) }))
      : [frame],
  );
  const count = Math.min(views.length, Math.ceil(isLabelled ? soundings : soundings / 1.5));
  // Golden-ratio places within even strata keep the sample from locking onto one mode or one phase of the wave.
  const chosen = Array.from({ length: count }, (_, i) =>
    Math.floor(((i + ((0.5 + 0.618034 * i) % 1)) * views.length) / count),
  );
  return [...new Set(chosen)].map((i) => ({ ...views[i], points: evenly(views[i].points, MOST_POINTS_IN_SAMPLE) }));
}
