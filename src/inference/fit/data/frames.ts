// Checks observed echoes against the scene, and sorts them into frames: what one modelled ionogram is compared with.
import { extent, group, mean, median, min, pairs, quantile } from "d3-array";
import { InputError } from "../../../base/errors.js";
import { LIGHT_KM_PER_MS } from "../../../base/units.js";
import { distanceBetween } from "../../../geo/geodesic.js";
import type { ObservedEcho } from "../../../observations/types.js";
import { earthOf } from "../../../scene/access.js";
import type { Link, Mode, Scene } from "../../../scene/types.js";
import { requireLinks } from "../../../sounding/links.js";
import { alternatives, counted, nearest, quote } from "../../../text/words.js";
import type { Interval } from "../types.js";
import { type Point, xOf } from "./plane.js";
import { Mirror, clutterOf, cuspEnd, floorOf, offsetFromLine } from "./screening.js";

export interface TimedEcho extends ObservedEcho {
  offsetS: number;
}

export interface Ionogram {
  link: number;
  offsetS: number;
  /** Echoes with a shorter group path are set aside. */
  floorKm: number;
  echoes: TimedEcho[];
  setAside: TimedEcho[];
}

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

const FEWEST_FOR_CUSP = 5;
const FEWEST_ECHOES = 20;
const FEWEST_IN_IONOGRAM = 3;
const MOST_IONOGRAMS = 500;
const MOST_POINTS_IN_FRAME = 500;
/** No echo comes from below this. */
const LOWEST_MIRROR_KM = 50;
/** An unknown delay offset may shorten paths by this share. */
const PATH_SLACK = 0.03;
const LONGEST_PAUSE_S = 60;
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

/** A new ionogram begins after a pause, or where the time moves on and the frequency falls back. */
function splitSweeps(echoes: TimedEcho[]): TimedEcho[][] {
  const sweeps: TimedEcho[][] = [];
  let last: TimedEcho | undefined;
  for (const echo of echoes.toSorted((a, b) => a.offsetS - b.offsetS || a.frequencyMHz - b.frequencyMHz)) {
    const pauseS = echo.offsetS - (last?.offsetS ?? -Infinity);
    const restarts = pauseS > LONGEST_PAUSE_S || (pauseS > 0 && echo.frequencyMHz < 0.98 * (last?.frequencyMHz ?? 0));
    if (!last || echo.sweepTime !== last.sweepTime || (restarts && echo.sweepTime === undefined)) sweeps.push([]);
    sweeps[sweeps.length - 1].push((last = echo));
  }
  return sweeps;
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
  ionograms.forEach(({ link, floorKm, echoes }, ionogram) => {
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
        ...{ id: frames.length, ionogram, link, offsetS, middleMHz, points, yRange, floorKm },
        sweepSPerMHz: spanS > 1 && spread > 0 ? drift / spread : 0,
        modes: scene.modes.filter((mode) => points.some((point) => (point.mode ?? mode) === mode)),
        xRange: [i === 0 ? heardAt[0] : sorted[0].x, beyond.at(-1) ?? lastX],
        heardAt: [...heardAtOf(sorted.map((point) => point.x)), ...beyond],
      });
    });
  });
  return frames;
}

export interface Screening {
  /** Whether E-region echoes are fitted too. */
  keepsE: boolean;
  /** Only these links' echoes are kept. */
  controls?: readonly string[];
  /** For each link, if the user has stated one. */
  delayOffsetsMs: readonly (number | undefined)[];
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
  const warnings: string[] = [];
  const ionograms: Ionogram[] = [];
  const cuspsMHz: number[] = [];
  const lineOffsets: Observed["lineOffsets"] = [];
  for (const [link, own] of [...group(all, (echo) => indexByName.get(echo.link) ?? 0)].sort(([a], [b]) => a - b)) {
    const mirrorWith = (offsetKm: number): Mirror =>
      new Mirror(earthOf(scene).equatorialRadiusKm, distancesKm[link], offsetKm);
    const statedMs = screening.delayOffsetsMs[link];
    const stated = mirrorWith((statedMs ?? 0) * LIGHT_KM_PER_MS);
    const shortestKm = stated.pathKm(LOWEST_MIRROR_KM) - PATH_SLACK * distancesKm[link];
    const short = own.filter((echo) => echo.groupPathKm < shortestKm);
    const shortness =
      `${links[link].name}: ${short.length} of ${counted(own.length, "echo has", "echoes have")} a delay shorter ` +
      `than the ${(shortestKm / LIGHT_KM_PER_MS).toFixed(2)} ms (${shortestKm.toFixed(0)} km) ` +
      `that a link of ${distancesKm[link].toFixed(0)} km allows`;
    if (short.length > own.length / 4)
      throw new InputError(`${shortness}: check the sites, the units of the delays and any delay offset`);
    if (short.length > 0) warnings.push(`${shortness}, and were left out`);

    const line = (lineOffsets[link] = statedMs === undefined ? offsetFromLine(own, stated) : undefined);
    const mirror = line ? mirrorWith(line.km) : stated;
    const floorKm = screening.keepsE ? shortestKm : floorOf(own, mirror);
    const isFitted = ({ groupPathKm, mode, label = "" }: TimedEcho): boolean =>
      groupPathKm >= floorKm &&
      scene.modes.includes(mode ?? scene.modes[0]) &&
      !(parseInt(label) > scene.maxHops) &&
      !(screening.keepsE ? /^\d*Es/i : /^\d*E[sox]*$/i).test(label);
    const sweeps = splitSweeps(own);
    const isLong = sweeps.length >= FEWEST_FOR_CUSP && !screening.keepsE;
    const cusps = new Map(
      [...group(isLong ? own.filter(isFitted) : [], ({ mode }) => mode)].map(([mode, same]) => [
        mode,
        cuspEnd(same, mirror),
      ]),
    );
    cuspsMHz.push(...[...cusps].flatMap(([mode, cusp]) => (cusp && mode !== "X" ? [cusp.verticalMHz] : [])));
    for (const sweep of sweeps) {
      const clutter = clutterOf(sweep, mirror, { floorKm, maxHops: scene.maxHops });
      const isKept = (echo: TimedEcho): boolean =>
        isFitted(echo) && !clutter.has(echo) && echo.frequencyMHz >= (cusps.get(echo.mode)?.frequencyMHz ?? 0);
      const [echoes, setAside] = [sweep.filter(isKept), sweep.filter((echo) => !isKept(echo))];
      if (echoes.length >= FEWEST_IN_IONOGRAM)
        ionograms.push({ link, offsetS: sweep[0].offsetS, floorKm, echoes, setAside });
    }
  }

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
