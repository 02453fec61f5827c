// Checks observed echoes against the scene, and sorts them into ionograms.
import { extent, group, median, pairs } from "d3-array";
import { InputError } from "../../../base/errors.js";
import { distanceBetween } from "../../../geo/geodesic.js";
import type { ObservedEcho } from "../../../observations/types.js";
import { earthOf } from "../../../scene/access.js";
import type { Link, Scene } from "../../../scene/types.js";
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
import { offsetFromLine } from "./screening.js";

export interface Observed {
  links: Link[];
  distancesKm: number[];
  ionograms: Ionogram[];
  /** Between successive ionograms of a link; 0 if no link has two. */
  cadenceS: number;
  timeRangeS: Interval;
  /** For each link whose delay offset is not stated, any that its sporadic-E line gives away. */
  lineOffsets: ReturnType<typeof offsetFromLine>[];
  /** The vertical frequency under which echoes were set aside, since they lie at or below a lower layer's cusp. */
  cuspEndMHz?: number;
  /** The median virtual height of the echoes. */
  mirrorKm: number;
  warnings: string[];
}

const FEWEST_ECHOES = 20;
const MOST_IONOGRAMS = 500;
const FURTHEST_FROM_SCENE_S = 6 * 3600;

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
    .map(([link, ofLink]) =>
      screenLink(scene, ofLink, { link, name: links[link].name, distanceKm: distancesKm[link] }, screening),
    );
  const warnings = screened.flatMap((screen) => screen.warnings);
  const lineOffsets = links.map((_, link) => screened.find((screen) => screen.link === link)?.line);
  const falls = screened.flatMap((screen) => [...screen.falls]);
  const cusps = showCusp(falls.map(([, fall]) => fall)) ? falls : [];
  const ionograms = screened.flatMap((screen) => ionogramsOf(scene, screen, cusps));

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
  return {
    links,
    distancesKm,
    ionograms,
    cadenceS,
    timeRangeS,
    lineOffsets,
    mirrorKm: median(
      screened.flatMap(({ link, mirror }) =>
        ionograms.flatMap((ionogram) =>
          ionogram.link === link ? ionogram.echoes.map(({ groupPathKm }) => mirror.heightKm(groupPathKm)) : [],
        ),
      ),
    )!,
    cuspEndMHz: median(cusps, ([mode, { verticalMHz }]) => (mode === "X" ? undefined : verticalMHz)),
    warnings,
  };
}
