// The waves that fit alike, and what may be said of them together.
import { mean } from "d3-array";
import { wrap180 } from "../../base/units.js";
import {
  type Flat,
  type Front,
  errorsFrom,
  fitSlowness,
  residualErrorS,
  azimuthOf,
  covarianceFrom,
} from "./velocity.js";

/** One wave that explains the lags, with the standard errors that it has if it is the true one. */
export interface DriftAnswer {
  /** Horizontal. */
  speedMPerS: number;
  speedErrorMPerS: number;
  /** Where the disturbance goes, clockwise from north. */
  azimuthDeg: number;
  azimuthErrorDeg: number;
  /** These two where the record holds enough of a periodic wave. */
  periodS?: number;
  horizontalWavelengthKm?: number;
}

export const lagErrorOf = (places: Flat[], { timesS, timeErrorS }: Front): number =>
  Math.max(timeErrorS, residualErrorS(places, timesS));

export const slownessOf = (places: Flat[], front: Front): Flat =>
  front.fitted?.slowness ?? fitSlowness(places, front.timesS);

export function answerOf(places: Flat[], front: Front): DriftAnswer {
  const { periodS, periodErrorShare = 0, fitted } = front;
  const slowness = slownessOf(places, front);
  const speedMPerS = 1000 / Math.hypot(...slowness);
  const covariance = fitted?.covariance ?? covarianceFrom(places, lagErrorOf(places, front));
  const [errorMPerS, azimuthErrorDeg] = errorsFrom(slowness, covariance);
  return {
    speedMPerS,
    azimuthDeg: azimuthOf(slowness),
    speedErrorMPerS: Math.hypot(errorMPerS, periodErrorShare * speedMPerS),
    azimuthErrorDeg,
    periodS,
    horizontalWavelengthKm: periodS && (periodS * speedMPerS) / 1000,
  };
}

/** The first, with errors that allow for any other being the true one, and a period only if all have it. */
export function firstOf(answers: DriftAnswer[]): DriftAnswer {
  const [first] = answers;
  const rms = (off: (answer: DriftAnswer) => number[]): number =>
    Math.sqrt(mean(answers, (answer) => Math.hypot(...off(answer)) ** 2) ?? 0);
  const hasOnePeriod = answers.every(({ periodS }) => periodS === first.periodS);
  return {
    ...first,
    speedErrorMPerS: rms((answer) => [answer.speedMPerS - first.speedMPerS, answer.speedErrorMPerS]),
    azimuthErrorDeg: Math.min(
      180,
      rms((answer) => [wrap180(answer.azimuthDeg - first.azimuthDeg), answer.azimuthErrorDeg]),
    ),
    ...(!hasOnePeriod && { periodS: undefined, horizontalWavelengthKm: undefined }),
  };
}

/** A stored result may have only its aliases. */
export function answersOf(result: DriftAnswer & { answers?: DriftAnswer[]; aliases: DriftAnswer[] }): DriftAnswer[] {
  return result.answers ?? [result, ...result.aliases];
}

export function describeAnswer(answer: DriftAnswer): string {
  const { speedMPerS, speedErrorMPerS, azimuthDeg, azimuthErrorDeg, periodS, horizontalWavelengthKm = 0 } = answer;
  const error = (value: number): string => value.toFixed(value < 10 ? 1 : 0);
  const velocity = `${speedMPerS.toFixed(0)} ± ${error(speedErrorMPerS)} m/s toward ${azimuthDeg.toFixed(0)}° ± ${error(azimuthErrorDeg)}°`;
  return periodS
    ? `${velocity} (${periodS.toFixed(0)} s, ${horizontalWavelengthKm.toFixed(0)} km from front to front)`
    : velocity;
}

export function verdictOf(answers: DriftAnswer[]): string {
  if (answers.length === 1) return describeAnswer(answers[0]);
  const cause =
    new Set(answers.flatMap(({ periodS }) => periodS ?? [])).size < 2
      ? "the links lie too far apart"
      : "the soundings come too seldom";
  return `${answers.length} waves fit alike: ${cause} to tell which is true`;
}
