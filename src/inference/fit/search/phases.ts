// Starts for a strong wave. It splits the traces, and a trace that does not yet exist pulls on nothing, so whole waves are
// tried. A link's ionogram then depends on the wave's phase alone, and one table over phase serves every frame and period.
import { cross, group, max, range, sort, sum } from "d3-array";
import { power } from "../../../base/power.js";
import { RAD_PER_DEG, clamp } from "../../../base/units.js";
import { dot } from "../../../geo/vector.js";
import type { Datum } from "../data/parts.js";
import { KM_PER_LOG_FREQUENCY } from "../data/plane.js";
import { Mirror } from "../data/screening.js";
import { type Sounding, byMode, evenly } from "../data/soundings.js";
import { PEAK } from "../model/background.js";
import { type Field, lineOf } from "../model/field.js";
import type { Model } from "../model/model.js";
import { FULL_WEIGHTS, type Posterior, type Trial } from "../posterior.js";
import { CARE } from "../rays/care.js";
import { type Level, midpointKm, peaksOf, slownessStep } from "./lattice.js";

/** The waves that are tried: their level wavelengths, their angles from the link, and their elevations and amplitudes. */
const LENGTHS_KM = [90, 135, 200, 300];
const TURNS_DEG = [25, 65];
const FORMS = [[-35, 0.07], [-55, 0.07], [-42, 0.12]]; // prettier-ignore
const WAVES = cross(LENGTHS_KM, TURNS_DEG, FORMS);
const PHASES = 8;
/** The phases at which a sequence is held against a table. */
const FINE = 24;
const WIDTH_KM = 10;
const MOST_ECHOES = 250;
/** Echoes that scatter by less about a quiet model show no split traces. */
const SPLIT_KM = 4.5;
const MOST_FRAMES = 24;
const MOST_PERIODS = 2;
/** Of the best period's score. */
const LEAST_SHARE = 0.75;

interface Table {
  placeKm: Level;
  headingRad: number;
  /** From the middle of the data. */
  timesS: number[];
  /** By wave, frame and phase: the logarithm of the likelihood, over that with no wave. */
  gains: number[][][];
}

/** A link's frames laid over one another, as they would be if the background stood still. */
function overlaid(
  { problem }: Posterior,
  { base }: Model,
  frames: Sounding[],
): { all: Sounding; owners: number[]; share: number } {
  const [first] = frames;
  const cosine = new Mirror(6371, problem.paths[first.paths[0]].distanceKm).cosine(300, 1);
  const heard = sort(
    frames.flatMap(({ xs, ys, signs, offsetS }, frame) => {
      const changeOf = (shape: number): number => problem.background.changeAt(base, shape, offsetS);
      const [xKm, yKm] = [KM_PER_LOG_FREQUENCY * changeOf(PEAK.critical), 2 * cosine * changeOf(PEAK.lift)];
      return Array.from(xs, (x, e) => ({ x: x - xKm, y: ys[e] - yKm, sign: signs[e], frame }));
    }),
    ({ x }) => x,
  );
  const echoes = evenly(heard, MOST_ECHOES * first.modes.length);
  const all: Sounding = {
    ...{ ...first, paths: first.paths.slice(0, 1), sweep: { middle: 0, first: 0, second: 0 }, marks: [] },
    xs: Float64Array.from(echoes, ({ x }) => x),
    ys: Float64Array.from(echoes, ({ y }) => y),
    signs: Int8Array.from(echoes, ({ sign }) => sign),
    sounder: { ...first.sounder, marks: [] },
  };
  return { all, owners: echoes.map(({ frame }) => frame), share: echoes.length / heard.length };
}

async function tableOf(posterior: Posterior, from: Trial, frames: Sounding[]): Promise<Table> {
  const { stage, paths } = posterior.problem;
  const { all, owners, share } = overlaid(posterior, from.model, frames);
  const [placeKm, [along]] = [midpointKm(paths[all.paths[0]], stage), paths[all.paths[0]].spots[0].axes];
  const headingRad = Math.atan2(dot(along, stage.eastKm), dot(along, stage.northKm));
  const base = from.model.base.with(all.sounder.width, Math.log(WIDTH_KM));
  /** By frame and instant. */
  async function likelihoods(waves: Field[], afterS: number[]): Promise<number[][]> {
    const data = afterS.map((timeS) => ({ ...all, offsetS: stage.middleS + timeS }));
    const setting = { data, care: CARE.rough, weights: FULL_WEIGHTS };
    const near = { model: from.model, world: from.world };
    const { scores } = await posterior.evaluate({ base, waves }, setting, "cost", { near, isDrawn: true });
    const table = frames.map(() => afterS.map(() => 0));
    scores.forEach(({ cost, rates }, instant) => {
      const expected = cost + sum(rates!, Math.log);
      for (const row of table) row[instant] -= expected;
      rates!.forEach((rate, e) => (table[owners[e]][instant] += Math.log(rate) / share));
    });
    return table;
  }
  const quiet = await likelihoods([], [0]);
  // The phases follow so quickly that the background has no time to change.
  const radPerS = (2 * Math.PI) / Math.max(240, stage.spanS / 20);
  const jobs = WAVES.map(([lengthKm, turnDeg, [elevationDeg, amplitude]]) => async () => {
    const [radPerKm, turn] = [(2 * Math.PI) / lengthKm, headingRad + turnDeg * RAD_PER_DEG];
    const [east, north] = [Math.sin(turn), Math.cos(turn)].map((part) => (part * radPerKm) / radPerS);
    const wave = lineOf([east, north], radPerS, radPerKm * Math.tan(elevationDeg * RAD_PER_DEG), [amplitude, 0]);
    const afterS = range(PHASES).map(
      (p) => east * placeKm[0] + north * placeKm[1] + (2 * Math.PI * p) / PHASES / radPerS,
    );
    return (await likelihoods([wave], afterS)).map((row, frame) => row.map((value) => value - quiet[frame][0]));
  });
  const timesS = frames.map(({ offsetS }) => offsetS - stage.middleS);
  return { placeKm, headingRad, timesS, gains: await posterior.inTurn(jobs) };
}

function around(values: readonly number[], turns: number): number {
  const place = (turns - Math.floor(turns)) * values.length;
  const before = Math.floor(place);
  const [low, high] = [values[before % values.length], values[(before + 1) % values.length]];
  return low + (place - before) * (high - low);
}

/** By wave, and by its phase over the link in the middle of the data. */
const gainsAt = ({ gains, timesS }: Table, radPerS: number): number[][] =>
  gains.map((byFrame) =>
    range(FINE).map((p) =>
      sum(byFrame, (row, frame) => around(row, p / FINE + (radPerS * timesS[frame]) / (2 * Math.PI))),
    ),
  );

const waveIndex = (length: number, turn: number, form: number): number =>
  (length * TURNS_DEG.length + turn) * FORMS.length + form;

/** The best form and phase for a slowness, between the nearest waves of the tables. */
function bestAt(
  tables: readonly Table[],
  gains: readonly number[][][],
  radPerS: number,
  [east, north]: Level,
): { line: Field; score: number } {
  const radPerKm = radPerS * Math.hypot(east, north);
  const steps = Math.log((2 * Math.PI) / radPerKm / LENGTHS_KM[0]) / Math.log(LENGTHS_KM[1] / LENGTHS_KM[0]);
  const place = clamp(steps, 0, LENGTHS_KM.length - 1.001);
  const [shorter, longer] = [Math.floor(place), place % 1];
  const seen = tables.map(({ placeKm, headingRad }) => ({
    turn: Number(Math.abs(Math.cos(Math.atan2(east, north) - headingRad)) < Math.SQRT1_2),
    lagTurns: (radPerS * (east * placeKm[0] + north * placeKm[1])) / (2 * Math.PI),
  }));
  let best = { score: -Infinity, form: 0, turns: 0 };
  for (const form of FORMS.keys())
    for (let p = 0; p < FINE; p++) {
      let score = 0;
      seen.forEach(({ turn, lagTurns }, link) => {
        score += (1 - longer) * around(gains[link][waveIndex(shorter, turn, form)], p / FINE - lagTurns);
        score += longer * around(gains[link][waveIndex(shorter + 1, turn, form)], p / FINE - lagTurns);
      });
      if (score > best.score) best = { score, form, turns: p / FINE };
    }
  const [elevationDeg, amplitude] = FORMS[best.form];
  const parts = [Math.cos, Math.sin].map((part) => amplitude * part(2 * Math.PI * best.turns)) as Level;
  const upRadPerKm =
    ((2 * Math.PI) / LENGTHS_KM[0]) *
    power(LENGTHS_KM[0] / LENGTHS_KM[1], place) *
    Math.tan(elevationDeg * RAD_PER_DEG);
  return { line: lineOf([east, north], radPerS, upRadPerKm, parts), score: best.score };
}

/** Sinusoids that fit a network's ionograms better than no wave does, the best first. There are none if that leaves little. */
export async function strongLines(
  posterior: Posterior,
  from: Trial,
  data: readonly Datum[],
  frequencies: readonly number[],
): Promise<Field[]> {
  const { isNetwork, limits, stage } = posterior.problem;
  const soundings = data.filter((datum) => datum.kind === "sounding");
  const byLink = group(soundings, ({ link }) => link);
  if (!isNetwork || byLink.size < 3 || !limits.isSequence || from.model.waves.length > 0) return [];
  if (Math.exp(from.model.base[soundings[0].sounder.width]) < SPLIT_KM) return [];
  const tables: Table[] = [];
  for (const ofLink of byLink.values()) {
    const mode = byMode(ofLink[0])[0].modes.join();
    const frames = ofLink.flatMap(byMode).filter(({ modes }) => modes.join() === mode);
    const first = Math.max(0, (frames.length - MOST_FRAMES) >> 1);
    tables.push(await tableOf(posterior, from, frames.slice(first, first + MOST_FRAMES)));
  }
  // A fold comes and goes within a small part of a period, so the periods must lie closer than for a slope.
  const finer = frequencies.flatMap((radPerS, j) =>
    j > 0 ? [(frequencies[j - 1] + radPerS) / 2, radPerS] : [radPerS],
  );
  const spectrum = finer.map((radPerS) => {
    const gains = tables.map((table) => gainsAt(table, radPerS));
    const ofWave = (length: number, form: number): number =>
      sum(gains, (ofLink) => max(TURNS_DEG.keys(), (turn) => max(ofLink[waveIndex(length, turn, form)]))!);
    return { radPerS, gains, score: max(cross(LENGTHS_KM.keys(), FORMS.keys(), ofWave))! };
  });
  const peaks = sort(
    spectrum.filter(({ score }, j) => score > 0 && !(spectrum[j - 1]?.score > score || spectrum[j + 1]?.score > score)),
    ({ score }) => -score,
  );
  const placesKm = tables.map(({ placeKm }) => placeKm);
  // Periods that part by under half a turn in the whole of the data are one line.
  const isShoulder = (radPerS: number, i: number): boolean =>
    peaks.slice(0, i).some((higher) => Math.abs(higher.radPerS - radPerS) * stage.spanS < Math.PI);
  const lines = peaks
    .filter(({ radPerS, score }, i) => !isShoulder(radPerS, i) && score > LEAST_SHARE * peaks[0].score)
    .slice(0, MOST_PERIODS)
    .flatMap(({ radPerS, gains }) =>
      peaksOf(
        (east, north) => bestAt(tables, gains, radPerS, [east, north]).score,
        (2 * Math.PI) / (0.8 * LENGTHS_KM[0]) / radPerS,
        slownessStep(placesKm, radPerS),
      ).map(({ slowness }) => bestAt(tables, gains, radPerS, slowness)),
    );
  return sort(lines, ({ score }) => -score).map(({ line }) => line);
}
