import { group, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import type { RunOptions } from "../../base/run.js";
import { wrap180 } from "../../base/units.js";
import { courseBetween } from "../../geo/geodesic.js";
import { between as numberBetween, checkOptions, checkRows } from "../../validation/options.js";
import { isRecord } from "../../validation/parts.js";
import type { DopplerSample } from "../../observations/doppler/types.js";
import type { ObservedEcho } from "../../observations/types.js";
import { earthOf, linksOf } from "../../scene/access.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { requireGroundLinks } from "../../scene/stations.js";
import type { Link, Scene } from "../../scene/types.js";
import { resultHeader } from "../../sounding/header.js";
import { findLink, linkNamed } from "../../sounding/link-names.js";
import type { ResultHeader } from "../../sounding/results.js";
import { quote } from "../../text/words.js";
import { recordsOf, sortRows } from "../records/channels.js";
import type { Curve } from "./correlation.js";
import { type DriftAnswer, answerOf, firstOf, lagErrorOf, slownessOf, verdictOf } from "./answers.js";
import { type Passage, recordedPassage } from "./doppler.js";
import { type LinkEchoes, heightRecord } from "./heights.js";
import { measureLags } from "./lags.js";
import { periodicFronts } from "./periodic.js";
import { type Flat, along, azimuthOf, between, midpointsKm, refuseCollinear } from "./velocity.js";

export type DriftInput =
  | {
      /** Of ionograms, or Doppler readings with no delay. Where there are both, those that cover more links are used. */
      echoes: readonly (ObservedEcho | DopplerSample)[];
      /** Of the waves that give the same lags, keep those that go roughly this way. Default: any way. */
      towardDeg?: number;
    }
  | {
      /** When the disturbance passed each link, from any common origin. */
      lagsS: Readonly<Record<string, number>>;
      lagErrorS?: number;
    };

export interface DriftLag {
  from: string;
  to: string;
  /** From the one midpoint to the other. */
  distanceKm: number;
  azimuthDeg: number;
  /** Positive if `to` sees the disturbance later. */
  lagS: number;
  /** What the fitted front gives. */
  fittedLagS: number;
  /** The cross-correlation at evenly spaced lags, where it was measured. */
  curve?: { firstLagS: number; stepS: number; values: number[] };
}

/**
 * The horizontal phase velocity of a disturbance. Where several waves fit alike, the values and lags are those of the
 * first, and the errors allow for the others.
 */
export interface DriftResult extends ResultHeader<"drift">, DriftAnswer {
  /** The finding in one line. */
  verdict: string;
  /** Every wave that fits. Their order, by wavelength, says nothing of which is true. */
  answers: DriftAnswer[];
  /** The mean over the pairs of links, at their peaks. */
  correlation?: number;
  /** The standard error of the time at one link. */
  lagErrorS: number;
  /** Where distances and the speed are reckoned: the height of reflection, or 0 for typed lags. */
  heightKm: number;
  /** The midpoints, from their centre. */
  links: { name: string; eastKm: number; northKm: number }[];
  lags: DriftLag[];
  /** The answers after the first. */
  aliases: DriftAnswer[];
}

const MOST_LINKS = 16;
const EXPECTED_WITHIN_DEG = 45;
/** Typed lags with no stated error are taken as read off ionograms a minute apart. */
const TYPED_ERROR_S = 30;

function placesOf(scene: Scene, links: Link[], lack: string): Flat[] {
  if (links.length < 3) throw new InputError(`drift needs three links or more, and ${lack} ${links.length}`);
  if (links.length > MOST_LINKS) throw new InputError(`drift takes at most ${MOST_LINKS} links`, { key: "links" });
  const places = midpointsKm(earthOf(scene), links);
  refuseCollinear(places);
  return places;
}

function typedPassage(scene: Scene, lagsS: Readonly<Record<string, number>>, lagErrorS?: number): Passage {
  const known = new Map(Object.entries(lagsS).map(([name, lagS]) => [findLink(linksOf(scene), name).name, lagS]));
  if (![...known.values()].every(Number.isFinite)) throw new InputError("a lag must be a number of seconds");
  const all = linksOf(scene);
  // Lags are often quoted against one link, which is then not listed.
  const isRelative = known.size === all.length - 1 && (all.length === 3 || ![...known.values()].includes(0));
  const links = all.filter(({ name }) => isRelative || known.has(name));
  const places = placesOf(scene, links, "lags are given for");
  const timesS = links.map(({ name }) => known.get(name) ?? 0);
  const warnings = [
    ...links
      .filter(({ name }) => !known.has(name))
      .map(({ name }) => `the lags are counted from ${name}, which was given none`),
    ...(lagErrorS === undefined ? [`each lag is taken as good to ${TYPED_ERROR_S} s: give --lag-error`] : []),
  ];
  return { links, places, heightKm: 0, fronts: [{ timesS, timeErrorS: lagErrorS ?? TYPED_ERROR_S }], warnings };
}

function observedPassage(scene: Scene, echoes: readonly ObservedEcho[]): Passage {
  const byName = group(echoes, ({ link }) => (link && linkNamed(linksOf(scene), link)?.name) ?? link);
  if (byName.has(undefined))
    throw new InputError("some echoes name no link: add a link column, or give their files as LINK=PATH");
  const strangers = [...byName.keys()].filter((name) => !linksOf(scene).some((link) => link.name === name));
  const links = linksOf(scene).filter(({ name }) => byName.has(name));
  if (links.length < 3 && strangers[0]) findLink(linksOf(scene), strangers[0]);
  const groundPlaces = placesOf(scene, links, "the observations cover");

  const sceneMs = Date.parse(scene.time);
  const record = heightRecord(
    links.map(({ name, transmitter, receiver }): LinkEchoes => ({
      name,
      distanceKm: courseBetween(earthOf(scene), transmitter, receiver).distanceKm,
      echoes: (byName.get(name) ?? []).map((echo) => {
        const timeS = echo.time ? (Date.parse(echo.time) - sceneMs) / 1000 : echo.offsetS;
        if (timeS === undefined) throw new InputError(`some echoes of ${name} have no time`);
        return { ...echo, timeS };
      }),
    })),
  );
  // The rays turn above the midpoints, and so a few per cent further apart.
  const stretch = 1 + record.reflectionKm / earthOf(scene).equatorialRadiusKm;
  const places = groundPlaces.map(([east, north]): Flat => [stretch * east, stretch * north]);
  const { correlation, pairs, fronts } = measureLags(record, places);
  const periodic = periodicFronts(record, places, correlation);
  const warnings = strangers.map((name = "") => `the scene has no link ${quote(name)}, so its echoes were left out`);
  return { links, places, heightKm: record.reflectionKm, fronts: periodic ?? fronts, correlation, pairs, warnings };
}

function measuredPassage(scene: Scene, rows: readonly (ObservedEcho | DopplerSample)[], towardDeg?: number): Passage {
  const { echoes, samples } = sortRows(rows);
  const [sounded, recorded] = [echoes, samples].map((ofKind) => new Set(ofKind.map(({ link }) => link)).size);
  const byDoppler = recorded > sounded;
  const passage = byDoppler
    ? recordedPassage(scene, recordsOf(scene, samples), (links) => placesOf(scene, links, "the records cover"))
    : observedPassage(scene, echoes);
  if (sounded > 0 && recorded > 0)
    passage.warnings.push(
      `the lags are those of the ${byDoppler ? "Doppler records" : "ionograms"} alone: \`fit\` uses both kinds`,
    );
  if (towardDeg === undefined) return passage;
  const fronts = passage.fronts.filter(
    (front) => Math.abs(wrap180(azimuthOf(slownessOf(passage.places, front)) - towardDeg)) <= EXPECTED_WITHIN_DEG,
  );
  if (fronts.length > 0) return { ...passage, fronts };
  throw new InputError(`no wave within ${EXPECTED_WITHIN_DEG}° of ${towardDeg}° explains the lags`);
}

/** A disturbance's horizontal speed and direction, from the lags between three or more of the scene's links. */
export function drift(given: SceneInput, input: DriftInput, options: RunOptions = {}): DriftResult {
  const scene = checkedCall(given, options, {});
  requireGroundLinks(scene, "drift");
  checkOptions(input, { towardDeg: numberBetween(), lagErrorS: numberBetween(0, 1e9) });
  if ("echoes" in input) checkRows(input.echoes, "echoes");
  else if (!isRecord(input.lagsS)) throw new InputError("drift needs {echoes} or {lagsS}");
  options.signal?.throwIfAborted();
  if (linksOf(scene).length < 3) placesOf(scene, linksOf(scene), "the scene has");
  const passage =
    "echoes" in input
      ? measuredPassage(scene, input.echoes, input.towardDeg)
      : typedPassage(scene, input.lagsS, input.lagErrorS);
  const { links, places, fronts, warnings } = passage;
  const [slowness, { timesS }] = [slownessOf(places, fronts[0]), fronts[0]];
  if (Math.hypot(...slowness) < 1e-3)
    throw new InputError("the links see the change at the same time, so it does not travel sideways");
  const answers = fronts.map((front) => answerOf(places, front));
  const isVague = answers[0].speedErrorMPerS > 0.5 * answers[0].speedMPerS || answers[0].azimuthErrorDeg > 45;
  // An error that was only assumed is no ground for a refusal.
  if (isVague && ("echoes" in input || input.lagErrorS !== undefined))
    throw new InputError(
      "the lags are hardly longer than their errors: the links lie too close to give a speed or a direction",
    );

  const lags = links.flatMap((link, from) =>
    range(from + 1, links.length).map((to): DriftLag => {
      const baselineKm = between(places[from], places[to]);
      const curve = passage.pairs?.find((pair) => pair.from === from && pair.to === to)?.curve;
      return {
        from: link.name,
        to: links[to].name,
        distanceKm: Math.hypot(...baselineKm),
        azimuthDeg: azimuthOf(baselineKm),
        lagS: timesS[to] - timesS[from],
        fittedLagS: along(slowness, baselineKm),
        curve: curve && knownPart(curve),
      };
    }),
  );
  options.onProgress?.({ done: 1, total: 1 });
  return {
    ...resultHeader("drift", scene, { models: {}, warnings }),
    verdict: verdictOf(answers),
    ...firstOf(answers),
    answers,
    correlation: passage.correlation,
    lagErrorS: lagErrorOf(places, fronts[0]),
    heightKm: passage.heightKm,
    links: links.map(({ name }, i) => ({ name, eastKm: places[i][0], northKm: places[i][1] })),
    lags,
    aliases: answers.slice(1),
  };
}

function knownPart({ stepS, reach, values }: Curve): DriftLag["curve"] {
  const [first, last] = [values.findIndex(Number.isFinite), values.findLastIndex(Number.isFinite)];
  const rounded = Array.from(values.subarray(first, last + 1), (value) => Number(value.toFixed(4)));
  return { firstLagS: (first - reach) * stepS, stepS, values: rounded };
}
