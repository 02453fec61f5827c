// One day's rows, from its profiles and those of the hours around it.
import { range } from "d3-array";
import { crescentsIn } from "../crescents/find.js";
import type { LatLon } from "../geo/earth.js";
import { isTwilight } from "../inference/records/twilight.js";
import { withoutGaps } from "../observations/frames.js";
import { timeAt } from "../scene/access.js";
import type { Scene } from "../scene/types.js";
import type { Inverted } from "./invert.js";
import { between } from "./layer.js";
import { believed, changesOf, heightAt, levelsOf, peakKmOf } from "./levels.js";
import type { Bottomside, SurveyContour, SurveyPeak, SurveyRows, SurveyWave } from "./types.js";
import { type Found, catalogue, samplingOf } from "./waves.js";

export const DAY_S = 86_400;
/** Of the days on either side, so that a wave at midnight is seen whole. */
const MARGIN_S = 4 * 3600;
const CONTOUR_STEP_MHZ = 0.25;
/** A sounder may miss a crescent once. */
const MOST_MISSED = 1;
/** A fit is given this much, around the wave's middle. */
const FITTED = { periods: 3, longestS: 3 * 3600 };

export interface InvertedDay extends Inverted {
  startS: number;
  frames: number;
}

export interface Setting {
  scene: Scene;
  place: LatLon;
  /** The start of the command that fits a span, such as `ionoray fit SCENE OBSERVED`. */
  fitCommand(fromS: number, toS: number): string;
}

const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals));

function contoursOf(profile: Bottomside): SurveyContour[] {
  const { offsetS, plasmaMHz, errorsKm } = profile;
  const [first, last] = [plasmaMHz[0], plasmaMHz[plasmaMHz.length - 1]].map((mhz) => mhz / CONTOUR_STEP_MHZ);
  return range(Math.ceil(first), last).map((step) => {
    const mhz = step * CONTOUR_STEP_MHZ;
    // The last error is the peak's own.
    const error = errorsKm && { heightErrorKm: rounded(between(plasmaMHz.slice(0, -1), errorsKm, mhz), 2) };
    return { offsetS, plasmaMHz: mhz, heightKm: rounded(heightAt(profile, mhz), 2), ...error };
  });
}

function peakOf(profile: Bottomside, scene: Scene): SurveyPeak {
  const { offsetS, foF2MHz, foF2ErrorMHz = NaN, errorsKm = [NaN] } = profile;
  return withoutGaps({
    ...{ offsetS, time: timeAt(scene, offsetS), foF2MHz: rounded(foF2MHz, 3), hmF2Km: rounded(peakKmOf(profile), 2) },
    ...{ foF2ErrorMHz: rounded(foF2ErrorMHz, 3), hmF2ErrorKm: rounded(errorsKm[errorsKm.length - 1], 2) },
  });
}

function entryOf(wave: Found, lives: SurveyRows["lives"], hasEchoes: boolean, setting: Setting): SurveyWave {
  const { centreS, kind, periodS, verticalSpeedMPerS = NaN } = wave;
  const [fromS, toS] = [Math.floor(wave.fromS), Math.ceil(wave.toS)];
  const reachS = Math.min(FITTED.periods * periodS, FITTED.longestS) / 2;
  const [firstS, lastS] = [Math.floor(centreS - reachS), Math.ceil(centreS + reachS)];
  const [from, to, first, last] = [fromS, toS, firstS, lastS].map((offsetS) => timeAt(setting.scene, offsetS));
  return withoutGaps({
    ...{ fromS, toS, from, to, kind, periodS: Math.round(periodS), amplitude: rounded(wave.amplitude, 4) },
    ...{ heightKm: Math.round(wave.heightKm), verticalSpeedMPerS: rounded(verticalSpeedMPerS, 1) },
    significance: rounded(wave.significance, 1),
    crescents: lives.filter((life) => life.fromS <= toS && life.toS >= fromS).length,
    command: hasEchoes
      ? `${setting.fitCommand(firstS, lastS)} --from ${first} --to ${last} --set time=${first} --out fit.png`
      : "",
  });
}

/** `around` holds the day itself, and any next to it. A wave belongs to the day of its middle, and a crescent to that of its start. */
export function rowsOf({ startS, frames }: InvertedDay, around: readonly InvertedDay[], setting: Setting): SurveyRows {
  const { scene, place } = setting;
  const isOwn = (offsetS: number, marginS = 0): boolean =>
    offsetS >= startS - marginS && offsetS < startS + DAY_S + marginS;
  const profiles = believed(around.flatMap((day) => day.profiles).filter(({ offsetS }) => isOwn(offsetS, MARGIN_S)));
  const shapes = around.flatMap((day) => day.shapes).filter(({ offsetS }) => isOwn(offsetS, MARGIN_S));
  const { lives } = crescentsIn(
    shapes.map((frame) => ({ ...frame, link: "" })),
    MOST_MISSED,
  );
  const levels = levelsOf(profiles);
  const sampling = samplingOf(levels.timesS);
  const { waves, powers } = catalogue(levels, sampling, (fromS, toS) =>
    isTwilight(place, Date.parse(scene.time) + 500 * (fromS + toS), toS - fromS),
  );
  const changes = changesOf(profiles);
  const own = profiles.filter(({ offsetS }) => isOwn(offsetS));
  const searched = sampling.periodsS.length > 0 && {
    shortestPeriodS: Math.round(sampling.shortestS),
    longestPeriodS: Math.round(sampling.longestS),
  };
  return {
    contours: own.flatMap(contoursOf),
    peaks: own.filter(({ hasPeak }) => hasPeak).map((profile) => peakOf(profile, scene)),
    waves: waves
      .filter(({ centreS }) => isOwn(centreS))
      .map((wave) => entryOf(wave, lives, shapes.length > 0, setting)),
    lives: lives.filter(({ fromS }) => isOwn(fromS)).map(({ crescent: _, link: __, ...life }) => life),
    days: [{ date: timeAt(scene, startS).slice(0, 10), frames, used: own.length, ...searched }],
    columns: profiles.flatMap(({ offsetS }, i) =>
      isOwn(offsetS) ? { offsetS, changes: changes[i], powers: powers[i] } : [],
    ),
  };
}
