// A sounder's true-height profiles as an ionosphere: one holds at all times, and several are a series.
import { bisectRight, groups, least, max, median, pairs, range } from "d3-array";
import { curveThrough } from "../../base/curves.js";
import { InputError } from "../../base/errors.js";
import { PLASMA_MHZ2_PER_M3, clamp } from "../../base/units.js";
import {
  type ProfileFile,
  type TimedProfile,
  areBadlyScaled,
  peakOfProfile,
  readProfiles,
} from "../../formats/profiles.js";
import { counted } from "../../text/words.js";
import { shownTime } from "../time/span.js";
import { type DensityGrid, profileGrid } from "./density-grid.js";

const [LEAST_STEP_KM, MOST_STEP_KM] = [0.5, 12];
const FINE_STEP_KM = 2.5;
const FILLED_KM = 500;
const TOP_KM = 40_000;
/** All times of a series have the same heights. */
const SERIES_KM = [...range(60, 700, FINE_STEP_KM), ...range(700, 1001, 10)];
const LONGEST_SCALE_KM = 300;
const HOUR_MS = 3_600_000;
const LEAST_CADENCE_MS = 60_000;

/**
 * Some scalers crowd their heights, step back, or leave the whole valley out. A cubic through such points would swing
 * wildly, so crowded ones are dropped and gaps are bridged by straight lines.
 */
function evenOut(points: [heightKm: number, neM3: number][]): [number, number][] {
  const even = points.slice(0, 1);
  for (const [heightKm, neM3] of points) {
    const [lastKm, lastM3] = even[even.length - 1];
    const gapKm = heightKm - lastKm;
    if (gapKm < LEAST_STEP_KM || heightKm > TOP_KM) continue;
    const steps = gapKm > MOST_STEP_KM ? Math.ceil((2 * gapKm) / MOST_STEP_KM) : 1;
    for (let i = 1; i <= steps; i++) even.push([lastKm + (gapKm * i) / steps, lastM3 + ((neM3 - lastM3) * i) / steps]);
  }
  return even;
}

/** The scaler's profile is made of parabolas in density, which a grid's own curve in the logarithm would misshape. */
function filledIn(points: [heightKm: number, neM3: number][]): [number, number][] {
  const curve = curveThrough(
    points.map(([km]) => km),
    points.map(([, neM3]) => neM3),
  );
  const between = pairs(points).flatMap(([[fromKm, fromM3], [toKm, toM3]]) => {
    const steps = toKm > FILLED_KM ? 1 : Math.ceil((toKm - fromKm) / FINE_STEP_KM);
    return range(1, steps + 1).map((i): [number, number] => {
      const heightKm = fromKm + ((toKm - fromKm) * i) / steps;
      return [heightKm, clamp(curve(heightKm)[0], 0.97 * Math.min(fromM3, toM3), 1.03 * Math.max(fromM3, toM3))];
    });
  });
  return [points[0], ...between];
}

const pointsOf = ({ heightsKm, plasmaMHz }: TimedProfile): [number, number][] =>
  filledIn(evenOut(heightsKm.map((km, i) => [km, plasmaMHz[i] ** 2 / PLASMA_MHZ2_PER_M3])));

/** Nothing under its first height. Over its last it goes on falling as it did there. */
function sampled(profile: TimedProfile, heightsKm: number[]): number[] {
  const points = pointsOf(profile);
  const ownKm = points.map(([km]) => km);
  return heightsKm.map((km) => {
    const i = clamp(bisectRight(ownKm, km), 1, points.length - 1);
    const [[fromKm, fromM3], [toKm, toM3]] = [points[i - 1], points[i]];
    if (km > toKm)
      return (
        toM3 * Math.exp(-(km - toKm) * Math.max(1 / LONGEST_SCALE_KM, Math.log(fromM3 / toM3) / (toKm - fromKm) || 0))
      );
    return km < fromKm ? 0 : fromM3 + ((toM3 - fromM3) * (km - fromKm)) / (toKm - fromKm);
  });
}

interface Series extends ProfileFile {
  bytes: Uint8Array;
  timesMs: number[];
  faults: number;
}

/** A timeline reads its file again for each of its times. */
let last: Series | undefined;

async function seriesIn(bytes: Uint8Array, file: string): Promise<Series> {
  if (last?.bytes.length === bytes.length && last.bytes.every((byte, i) => byte === bytes[i])) return last;
  const read = await readProfiles(bytes, file);
  const whole = read.profiles.filter(({ heightsKm }) => max(heightsKm)! - heightsKm[0] >= LEAST_STEP_KM);
  if (whole.length === 0) throw new InputError("this file holds no true-height profile", { file });
  const all = groups(whole, ({ time }) => Date.parse(time)).sort(([a], [b]) => a - b);
  const faults = areBadlyScaled(all.map(([timeMs, [profile]]) => ({ timeMs, ...peakOfProfile(profile) })));
  const kept = all.filter((_, i) => !faults[i]);
  const [timesMs, profiles] = [kept.map(([timeMs]) => timeMs), kept.map(([, [profile]]) => profile)];
  return (last = { ...read, bytes: new Uint8Array(bytes), timesMs, profiles, faults: all.length - kept.length });
}

/**
 * The profile nearest in time. A timeline's cubic would swing far across a gap, so gaps get times of their own, with profiles
 * that go straight from one side to the other. The first and last profile hold for an hour more. Farther out, one stands alone.
 */
export async function readProfileGrid(bytes: Uint8Array, file: string, timeMs: number): Promise<DensityGrid> {
  const { profiles, timesMs, place, faults } = await seriesIn(bytes, file);
  const nearest = least(range(timesMs.length), (i) => Math.abs(timesMs[i] - timeMs) || 0)!;
  const endsMs = [timesMs[0] - HOUR_MS, ...timesMs, timesMs[timesMs.length - 1] + HOUR_MS];
  if (profiles.length === 1 || !(timeMs >= endsMs[0] && timeMs <= endsMs[endsMs.length - 1]))
    return { ...profileGrid(pointsOf(profiles[nearest])), timeMs: timesMs[nearest], place };

  const cadenceMs = Math.max(LEAST_CADENCE_MS, median(pairs(timesMs, (a, b) => b - a))!);
  const stepsIn = (fromMs: number, toMs: number): number => Math.max(1, Math.round((toMs - fromMs) / cadenceMs));
  const filledMs = pairs(endsMs).flatMap(([fromMs, toMs]) =>
    range(stepsIn(fromMs, toMs)).map((step) => Math.round(fromMs + ((toMs - fromMs) * step) / stepsIn(fromMs, toMs))),
  );
  const i = clamp(bisectRight(timesMs, timeMs), 1, timesMs.length - 1);
  const [fromMs, toMs] = [timesMs[i - 1], timesMs[i]];
  const steps = stepsIn(fromMs, toMs);
  const share = clamp(Math.round((steps * (timeMs - fromMs)) / (toMs - fromMs)) / steps, 0, 1);
  const [before, after] = [profiles[i - 1], profiles[i]].map((profile) => sampled(profile, SERIES_KM));
  const warnings =
    faults > 0 ? [`${file}: left out ${counted(faults, "profile")} whose peak is far from those around it`] : [];
  if (share > 0 && share < 1 && toMs - fromMs > HOUR_MS)
    warnings.push(
      `${file}: no profile was measured from ${shownTime(fromMs)} to ${shownTime(toMs)}, so it is interpolated there`,
    );
  return {
    ...profileGrid(SERIES_KM.map((km, k) => [km, before[k] + share * (after[k] - before[k])])),
    ...{ timeMs: fromMs + share * (toMs - fromMs), place, warnings, timesMs: [...filledMs, endsMs[endsMs.length - 1]] },
  };
}
