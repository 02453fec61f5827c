// An archive of ionograms, a day at a time, so that memory holds three days however many there are.
import { groups, range } from "d3-array";
import { InputError } from "../base/errors.js";
import { breathe, inlinePool, runInOrder } from "../base/pool.js";
import type { RunOptions } from "../base/run.js";
import { DEG_PER_RAD, GYRO_MHZ_PER_NT, PLASMA_MHZ2_PER_M3 } from "../base/units.js";
import type { TimedProfile } from "../formats/profiles.js";
import { type LatLon, localAxes, toCartesian } from "../geo/earth.js";
import { courseOf } from "../geo/geodesic.js";
import { intoAxes, norm } from "../geo/vector.js";
import { type Sources, loadSources, sceneCentre } from "../medium/sources.js";
import type { ObservedEcho } from "../observations/types.js";
import { earthOf } from "../scene/access.js";
import { checkedCall } from "../scene/call.js";
import type { SceneInput } from "../scene/resolve.js";
import { requireGroundLinks } from "../scene/stations.js";
import type { Link, Scene } from "../scene/types.js";
import { emptyStats, resultHeader, timed } from "../sounding/header.js";
import { findLink } from "../sounding/link-names.js";
import { requireLinks } from "../sounding/links.js";
import { rawColumn } from "../sounding/profile.js";
import { alternatives, counted, quote } from "../text/words.js";
import { checkRows } from "../validation/options.js";
import { DAY_S, type InvertedDay, type Setting, rowsOf } from "./day.js";
import { type Frame, ionogramsOf, isIonogram, readyFrame } from "./frames.js";
import { type Draft, type Inverted, type Run, type Site, draftTask, guided, polishTask } from "./invert.js";
import { COLUMN_KM, type Expected, GYRO_KM, expectedOf } from "./layer.js";
import type { SurveyResult, SurveyRows } from "./types.js";
import { FEWEST_FRAMES, samplingOf } from "./waves.js";

/** Farther apart, the magnetic field no longer lets an oblique echo stand for a vertical one. */
export const LONGEST_LINK_KM = 400;
/** Of a task. */
const RUN_FRAMES = 24;

const inRuns = <Item>(items: Item[]): Item[][] =>
  range(0, items.length, RUN_FRAMES).map((at) => items.slice(at, at + RUN_FRAMES));

export interface Archive {
  /** The names of links that the observations have. */
  links: Set<string>;
  /** Of every frame, in any order. */
  offsetsS: number[];
  /** At least the frames of a span. */
  load(fromS: number, toS: number): Promise<Frame[]>;
  fitCommand?: Setting["fitCommand"];
  /** May give the result of the same runs from an earlier time. */
  recall?: (runs: Run[], invert: () => Promise<Inverted>) => Promise<Inverted>;
}

function linkOf(scene: Scene, names: Set<string>): Link {
  const links = requireLinks(scene);
  if (names.size > 1)
    throw new InputError(
      `a survey takes one link at a time: give the files of ${alternatives([...names].slice(0, 5).map((name) => quote(name)))}`,
    );
  if (links.length > 1 && names.size === 0)
    throw new InputError(`the observations name no link, and the scene has ${links.length}: name one with --link`);
  return links.length === 1 ? links[0] : findLink(links, [...names][0]);
}

function siteOf(scene: Scene, link: Link, { field }: Sources, place: LatLon): Site {
  const earth = earthOf(scene);
  const fieldNt = intoAxes(localAxes(place), field?.vectorNt(toCartesian(earth, place, GYRO_KM)) ?? [0, 0, 0]);
  return {
    ...{ radiusKm: earth.equatorialRadiusKm, distanceKm: courseOf(earth, link).distanceKm, modes: scene.modes },
    ...{ gyroMHz: GYRO_MHZ_PER_NT * norm(fieldNt), dipDeg: DEG_PER_RAD * Math.asin(-fieldNt[2] / norm(fieldNt)) || 0 },
  };
}

/** Why frames at these times show no wave, if they cannot. */
function shortfallOf(timesS: number[]): string | undefined {
  const { cadenceS, shortestS, longestS, periodsS } = samplingOf(timesS);
  if (periodsS.length > 0) return undefined;
  const minutes = (seconds: number): string => `${Number((seconds / 60).toFixed(1))} min`;
  const need = `a catalogue needs ${FEWEST_FRAMES} frames or more, under an hour apart`;
  if (timesS.length < 2) return `${counted(timesS.length, "usable frame")} can show no period: ${need}`;
  const frames = `${timesS.length} usable frames, ${minutes(cadenceS)} apart,`;
  return shortestS < longestS
    ? `${frames} could show only periods of ${minutes(shortestS)} to ${minutes(longestS)}, and too little of the noise: ${need}`
    : `${frames} could show no period under ${minutes(shortestS)} nor over ${minutes(longestS)}: ${need}`;
}

/** The days as they are done, with a result whose rows are still empty. A stop ends them early. */
export async function surveyDays(
  given: Scene,
  archive: Archive,
  { pool = inlinePool, signal, resources, onProgress }: RunOptions,
): Promise<{ result: SurveyResult; days: AsyncIterable<SurveyRows> }> {
  requireGroundLinks(given, "survey");
  if (archive.offsetsS.length === 0) throw new InputError("the observations hold no echo and no profile");
  const link = linkOf(given, archive.links);
  const scene: Scene = { ...given, links: [link], background: "renewed" };
  const place = sceneCentre(scene);
  const sources = await loadSources(scene, resources);
  const site = siteOf(scene, link, sources, place);
  if (site.distanceKm > LONGEST_LINK_KM)
    throw new InputError(
      `${link.name} is ${Math.round(site.distanceKm)} km long, and a survey takes up to ${LONGEST_LINK_KM} km: use fit`,
    );
  const result: SurveyResult = {
    ...resultHeader("survey", given, {
      ...sources,
      warnings: sources.warnings.filter((text) => !text.includes("offsetsS")),
    }),
    ...{ link: link.name, isComplete: false, stats: emptyStats() },
    ...{ contours: [], peaks: [], waves: [], lives: [], days: [], columns: [] },
  };
  const setting = { scene, place, fitCommand: archive.fitCommand ?? (() => "ionoray fit SCENE OBSERVED") };
  const sceneS = Date.parse(scene.time) / 1000;
  const startsS = [
    ...new Set(archive.offsetsS.map((offsetS) => DAY_S * Math.floor((sceneS + offsetS) / DAY_S) - sceneS)),
  ].sort((a, b) => a - b);
  let done = 0;

  async function expectedAt(offsetS: number): Promise<Expected> {
    await breathe();
    const { neM3, foF2MHz, hmF2Km } = await rawColumn({ ...scene, offsetsS: [offsetS] }, sources, place, COLUMN_KM);
    return expectedOf(
      neM3.map((value) => Math.sqrt(value * PLASMA_MHZ2_PER_M3)),
      foF2MHz,
      hmF2Km,
    );
  }

  async function invertDay(startS: number): Promise<InvertedDay> {
    const loaded = (await archive.load(startS, startS + DAY_S)).filter(
      ({ offsetS }) => offsetS >= startS && offsetS < startS + DAY_S,
    );
    // O and X may come in separate files.
    const frames = groups(loaded, ({ offsetS }) => offsetS)
      .sort(([a], [b]) => a - b)
      .map(([offsetS, own]) =>
        own.length > 1 && own.every(isIonogram)
          ? { offsetS, echoes: Float32Array.from(own.flatMap(({ echoes }) => [...echoes])) }
          : own[0],
      );
    const ionograms: Run["ionograms"] = [];
    for (const frame of frames.filter(isIonogram))
      ionograms.push({ ...frame, expected: await expectedAt(frame.offsetS) });
    const runs = inRuns(ionograms).map((own) => ({ site, ionograms: own }));
    async function invert(): Promise<Inverted> {
      const [all, drafts]: [Inverted, Draft[]] = [{ profiles: [], shapes: [] }, []];
      const tell = (count: number): void =>
        onProgress?.({ done: done + (all.shapes.length + count) / 2, total: archive.offsetsS.length });
      for await (const run of runInOrder(pool, draftTask, runs, signal)) {
        drafts.push(...run.drafts);
        all.shapes.push(...run.shapes);
        tell(0);
      }
      const again = inRuns(guided(drafts)).map((own) => ({ site, drafts: own }));
      for await (const profiles of runInOrder(pool, polishTask, again, signal)) tell(all.profiles.push(...profiles));
      return all;
    }
    const { profiles, shapes } = await (runs.length > 0 && archive.recall ? archive.recall(runs, invert) : invert());
    done += loaded.length;
    const ready = frames.flatMap((frame) => (isIonogram(frame) ? [] : (frame.profile ?? [])));
    return {
      startS,
      frames: frames.length,
      shapes,
      profiles: [...profiles, ...ready].sort((a, b) => a.offsetS - b.offsetS),
    };
  }

  async function* days(): AsyncGenerator<SurveyRows> {
    let [before, today]: (InvertedDay | undefined)[] = [];
    for (const [i, startS] of [...startsS, undefined].entries()) {
      const next =
        startS === undefined || signal?.aborted
          ? undefined
          : await invertDay(startS).catch((error: unknown) => {
              if (!signal?.aborted) throw error;
              return undefined;
            });
      if (today) {
        const rows = rowsOf(
          today,
          [before, today, next].flatMap((day) => day ?? []),
          setting,
        );
        const [{ date, frames, used, longestPeriodS }] = rows.days;
        const shortfall = longestPeriodS ? undefined : shortfallOf(rows.columns.map(({ offsetS }) => offsetS));
        if (shortfall) result.warnings.push(`${date}: ${shortfall}`);
        if (used < frames / 2)
          result.warnings.push(
            `${date}: only ${used} of ${counted(frames, "frame")} had an F trace that could be used`,
          );
        yield rows;
      }
      if (!next) {
        if (!today) signal?.throwIfAborted();
        result.isComplete = i === startsS.length;
        if (!result.isComplete) result.warnings.push(`the survey was stopped after ${i} of ${startsS.length} days`);
        return;
      }
      [before, today] = [today, next];
    }
  }
  return { result, days: timed(days(), result.stats) };
}

export function addRows(result: SurveyRows, rows: Partial<SurveyRows>): void {
  for (const key of Object.keys(rows) as (keyof SurveyRows)[])
    for (const row of rows[key]!) (result[key] as object[]).push(row);
}

/**
 * True heights and a catalogue of waves, from the echoes of one vertical or short link as `readEchoes` gives them, or from
 * the profiles of `readProfiles`. If it is stopped, it gives the days that it has done.
 */
export async function survey(
  given: SceneInput,
  observed: readonly ObservedEcho[] | readonly TimedProfile[],
  options: RunOptions = {},
): Promise<SurveyResult> {
  const scene = checkedCall(given, options, {});
  checkRows(observed, "echoes or profiles");
  const sceneMs = Date.parse(scene.time);
  const echoes = observed.filter((row): row is ObservedEcho => !("plasmaMHz" in row));
  const frames = [
    ...ionogramsOf(echoes, sceneMs),
    ...observed.flatMap((row) => ("plasmaMHz" in row ? readyFrame(row, sceneMs) : [])),
  ];
  const archive = {
    links: new Set(echoes.flatMap(({ link }) => link ?? [])),
    offsetsS: frames.map(({ offsetS }) => offsetS),
    load: () => Promise.resolve(frames),
  };
  const { result, days } = await surveyDays(scene, archive, options);
  for await (const rows of days) addRows(result, rows);
  return result;
}
