// What `fit` and `adapt` have in common: from a scene, observations and options to data and the values that are fitted to them.
import { extent, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { LIGHT_KM_PER_MS, clamp } from "../../base/units.js";
import { courseOf } from "../../geo/geodesic.js";
import { MOST_HOPS } from "../../kernel/fit-sizes.js";
import { type Sources, anchorOf, loadSources } from "../../medium/sources.js";
import type { DopplerSample } from "../../observations/doppler/types.js";
import type { ObservedEcho } from "../../observations/types.js";
import { earthOf, maxHopsOf } from "../../scene/access.js";
import { withValues } from "../../scene/paths.js";
import type { Link, Scene } from "../../scene/types.js";
import { prepareLinks, requireLinks } from "../../sounding/links.js";
import { type Records, recordsOf } from "../records/channels.js";
import { lagsOf } from "./data/lags.js";
import { type Observed, observe } from "./data/observed.js";
import { EXPECTED_OFFSET_MS, OFFSETS, OFFSETS_MS, offsetPath, soundingsOf } from "./data/soundings.js";
import { readingStepS, stretchesOf } from "./data/stretches.js";
import { SEEN } from "./data/plane.js";
import type { Datum } from "./data/parts.js";
import { Background, type BackgroundKind } from "./model/background.js";
import type { WaveLimits } from "./model/field.js";
import { type Freedoms, freedomsOf, waveOf, withFreedom } from "./model/freedoms.js";
import { LEDGE_WARNING, withLedge } from "./model/ledge.js";
import { type Path, type Stage, pathOf, stageOf } from "./model/stage.js";
import { type Value, ValueList, gaussian, held } from "./model/value.js";
import type { AdaptOptions, Interval } from "./types.js";

export interface Problem {
  links: Link[];
  sources: Sources;
  stage: Stage;
  paths: Path[];
  background: Background;
  /** The background's, and then the instruments'. */
  values: Value[];
  data: Datum[];
  limits: WaveLimits;
  freedoms: Freedoms;
  observed?: Observed;
  records?: Records;
  /** Whether the links' midpoints lie about, and not in one line. */
  isNetwork: boolean;
  warnings: string[];
  /** Undoes what was changed in the scene for speed alone. */
  restored: (scene: Scene) => Scene;
}

export interface Statement extends AdaptOptions {
  background: BackgroundKind;
  /** False for `adapt`, whose background stays plain. */
  seeksWaves: boolean;
}

/** Within this of the scene's time, a renewed background is as good as still. */
const BRIEF_S = 150;
/** An offset mimics the layer's height, and with a wider prior would be bought to mend the profile's shape. */
const USUAL_OFFSETS_MS = { alone: 0.002, amongLinks: 0.008 };
const VERTICAL_KM = 20;
const SHORTEST_PERIOD_S = 300;
/** A change that is slower than the data are long is background, within these. */
const LONGEST_PERIODS_S = [3600, 10_800];
/** No hop off the F region is longer. */
const LONGEST_HOP_KM = 4000;
/** Midpoints that lie within this share of their extent from one line tell no direction. */
const LEAST_BREADTH = 0.04;

function isSpread(paths: readonly Path[], { eastKm, northKm }: Stage): boolean {
  const places = paths.map(({ spots }) => {
    const [a, b] = [spots[(spots.length - 1) >> 1].axes[2], spots[spots.length >> 1].axes[2]];
    return [eastKm, northKm].map((axis) => axis.reduce((total, part, k) => total + (part * (a[k] + b[k])) / 2, 0));
  });
  const sides = places.flatMap(([east, north]) => places.map(([toEast, toNorth]) => [toEast - east, toNorth - north]));
  const longest = sides.reduce((a, b) => (Math.hypot(...b) > Math.hypot(...a) ? b : a));
  const lengthKm = Math.hypot(...longest);
  return sides.some(
    ([east, north]) =>
      Math.abs(east * longest[1] - north * longest[0]) / lengthKm > Math.max(5, LEAST_BREADTH * lengthKm),
  );
}

function offsetValue(
  link: number,
  observed: Observed | undefined,
  usualMs: number | undefined,
  freedoms: Freedoms,
): Value {
  // Links often share an offset, which must be in as much doubt as a lone link's.
  const doubt =
    (EXPECTED_OFFSET_MS / 2) * Math.sqrt(new Set(observed?.ionograms.map((ionogram) => ionogram.link)).size || 1);
  const [line, freedom] = [observed?.lineOffsets[link], freedoms.get(offsetPath(link))];
  const prior = line
    ? {
        ...gaussian(line.km / LIGHT_KM_PER_MS, line.spreadKm / LIGHT_KM_PER_MS / 3),
        doubt: line.spreadKm / LIGHT_KM_PER_MS,
      }
    : { ...gaussian(0, usualMs ?? EXPECTED_OFFSET_MS), doubt, group: "offsets" };
  const value = {
    ...prior,
    low: OFFSETS_MS[0],
    high: OFFSETS_MS[1],
    stride: EXPECTED_OFFSET_MS,
    path: offsetPath(link),
  };
  if (freedom === "free")
    return { ...value, spread: Math.max(value.spread, EXPECTED_OFFSET_MS), doubt: undefined, group: undefined };
  return freedom === undefined && usualMs === undefined && !line ? held(value) : withFreedom(value, freedom);
}

export async function problemOf(
  given: Scene,
  echoes: readonly ObservedEcho[],
  samples: readonly DopplerSample[],
  statement: Statement,
): Promise<Problem> {
  const { background: kind, seeksWaves } = statement;
  const [links, earth] = [requireLinks(given), earthOf(given)];
  const freedoms = freedomsOf(statement.parameters ?? {}, links.length);
  const delayOffsetsMs = links.map((_, link) => {
    const freedom = freedoms.get(offsetPath(link));
    return freedom === "fixed" ? 0 : freedom === "free" ? undefined : [freedom].flat()[0];
  });
  const screening = { ...statement, keepsE: kind === "indices", delayOffsetsMs };
  const observed = echoes.length > 0 || samples.length === 0 ? observe(given, echoes, screening) : undefined;
  const records = samples.length > 0 ? recordsOf(given, samples) : undefined;
  const heard = records?.channels.map(({ link }) => links.findIndex(({ name }) => name === link.name)) ?? [];
  const isSounded = (link: number): boolean => observed?.ionograms.some((ionogram) => ionogram.link === link) ?? false;

  const paths = links.flatMap((ends, link) => {
    const fewest = Math.max(1, Math.ceil(courseOf(earth, ends).distanceKm / LONGEST_HOP_KM));
    if (!isSounded(link) && !heard.includes(link)) return [];
    if (fewest > MOST_HOPS)
      throw new InputError(`${ends.name} needs ${fewest} hops, and a fit takes up to ${MOST_HOPS}`);
    const most = Math.max(fewest, Math.min(MOST_HOPS, maxHopsOf({ ...given, links: [ends] })));
    return range(fewest, most + 1).map((hops) => pathOf(earth, links, link, hops));
  });
  const pathsOf = (link: number): number[] => range(paths.length).filter((i) => paths[i].link === link);
  const timesS = [
    ...(observed?.ionograms ?? []).flatMap(({ echoes }) => [echoes[0].offsetS, echoes[echoes.length - 1].offsetS]),
    ...(records ? [-0.5, 0.5].map((end) => records.middleS + end * records.spanS) : []),
  ];
  const timeRangeS = extent(timesS) as Interval;
  const shortest = paths.filter(({ link }, i) => i === pathsOf(link)[0]);
  const stage = { ...stageOf(earth, shortest, timeRangeS), reachKm: 0 };
  stage.reachKm = stageOf(earth, paths, timeRangeS).reachKm;

  const isNetwork = isSpread(shortest, stage);
  // Rays that sink through leaning fronts see another period.
  const sinks = kind === "peak" && !observed && isNetwork && records!.channels.some(({ isTwilit }) => isTwilit);
  const isBrief = timeRangeS.every((timeS) => Math.abs(timeS) <= BRIEF_S);
  const layered = kind === "peak" ? withLedge(given, observed?.cuspEndMHz) : given;
  // The anchor is written out, so that the fitted scene holds on other links too.
  const anchor = given.ionosphere.model === "iri" && given.ionosphere.peaks ? given.ionosphere.anchor : anchorOf(given);
  const scene = withValues(layered, { background: isBrief ? "fixed" : given.background, "ionosphere.anchor": anchor });
  const sources = await loadSources(scene, statement.resources);
  const background = new Background(scene, stage, sources, {
    ...{
      kind,
      sinks,
      soundedS: observed ? observed.timeRangeS[1] - observed.timeRangeS[0] : 0,
      mirrorKm: seeksWaves ? observed?.mirrorKm : undefined,
      isStill: isBrief && !seeksWaves,
    },
    freedoms: new Map([...freedoms].filter(([path]) => !path.startsWith(OFFSETS) && waveOf(path) === undefined)),
  });

  const usualMs =
    kind === "fixed" ? EXPECTED_OFFSET_MS : USUAL_OFFSETS_MS[shortest.length > 1 ? "amongLinks" : "alone"];
  const list = new ValueList();
  // Records at fixed frequencies cannot decide the layer, so it stays unless the user frees it.
  for (const value of background.values)
    list.add(observed || value.group || freedoms.has(value.path!) ? value : held(value));
  const data: Datum[] = links.flatMap((_, link) => {
    // One quiet ionogram cannot tell an offset from the layer's height, which is what `adapt` is wanted for.
    const offset = list.add(offsetValue(link, observed, seeksWaves && isSounded(link) ? usualMs : undefined, freedoms));
    return observed
      ? soundingsOf(
          observed,
          link,
          { earth, modes: scene.modes, paths: pathsOf(link), offset, keepsE: screening.keepsE },
          list,
        )
      : [];
  });
  const lags = records && lagsOf(records, stage);
  const mode = scene.modes.includes("O") ? "O" : "X";
  records?.channels.forEach((channel, i) => {
    const [link, sign] = [heard[i], channel.link === lags?.mirrored ? -1 : 1];
    if (!lags?.strangers.includes(channel.link))
      data.push(
        ...stretchesOf(
          records,
          i,
          { link, mode, sign, paths: pathsOf(link) },
          { sinks, isPassed: !!lags?.limits },
          list,
        ),
      );
  });

  const cadenceS = Math.min(observed?.cadenceS || Infinity, records ? readingStepS(records) : Infinity);
  const hasMark = (key: number): boolean =>
    data.some((datum) => datum.kind === "sounding" && datum.sounder.marks.some((mark) => mark.key === key));
  const isBlind = !isNetwork && !hasMark(SEEN.across);
  const hasDoppler = records !== undefined || hasMark(SEEN.doppler);
  const shortestS = Math.max(SHORTEST_PERIOD_S, cadenceS < Infinity ? 2 * cadenceS : 0);
  const isSequence = cadenceS < Infinity || stage.spanS > SHORTEST_PERIOD_S / 2;
  const limits: WaveLimits = {
    periodsS: [
      SHORTEST_PERIOD_S,
      clamp(stage.spanS, LONGEST_PERIODS_S[0], Math.max(LONGEST_PERIODS_S[1], 4 * shortestS)),
    ],
    resolvedS: shortestS,
    shortestKm: Math.max(40, Math.min(...paths.map(({ distanceKm }) => distanceKm)) / 25),
    ...{ isSequence, tellsTime: isSequence || hasDoppler },
    lags: lags?.limits && { ...lags.limits, isSkewed: sinks },
    isOfRecords: records !== undefined && !observed?.cadenceS,
    isBlind,
    isVertical: isBlind && paths.every(({ distanceKm }) => distanceKm < VERTICAL_KM),
    tellsShape: observed !== undefined || isNetwork,
  };
  const warnings = [
    ...(observed?.warnings ?? []),
    ...(records?.warnings ?? []),
    ...(lags?.warnings ?? []),
    ...(layered === given ? [] : [LEDGE_WARNING]),
    ...links.flatMap(({ name }, link) =>
      observed && pathsOf(link).length === 0 ? [`${name}: there are no echoes to fit`] : [],
    ),
    ...(await prepareLinks({ ...scene, tids: [], offsetsS: [stage.middleS] }, sources)).flatMap(
      (prepared) => prepared.warnings,
    ),
  ];
  const restored = (fitted: Scene): Scene => ({ ...fitted, background: given.background });
  return {
    links,
    sources,
    stage,
    paths,
    background,
    values: list.values,
    data,
    limits,
    freedoms,
    observed,
    records,
    isNetwork,
    warnings,
    restored,
  };
}
