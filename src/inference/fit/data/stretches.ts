// Doppler records as the likelihood takes them, and the values that describe each receiver.
import { deviation, group, mean, median, range, sum } from "d3-array";
import { clamp } from "../../../base/units.js";
import type { Mode } from "../../../scene/types.js";
import type { Channel, Records } from "../../records/channels.js";
import { type ValueList, bounded, gaussian, held, logBounded } from "../model/value.js";

/** The indices of one record's values. */
export interface Receiver {
  /** Legendre's polynomials in time: the oscillator's offset, and whatever slow change the background lacks. */
  slow: number[];
  /** Observed over modelled swing. */
  gain: number;
  /**
   * The logarithm of the model's error over `swingHz`, and the correlation of successive residuals. All records share
   * both, or a waveform would copy one record, which then counts as exact, and the others as noise.
   */
  width: number;
  memory: number;
  swingHz: number;
  /** The scatter that the record shows by itself. */
  noiseHz: number;
}

/** Some successive readings of one record. */
export interface Stretch {
  kind: "stretch";
  record: number;
  /** Among the stretches of its record. */
  place: number;
  link: number;
  /** In order of choice: a record is taken to follow the fewest hops that carry it. */
  paths: number[];
  /** Of its middle. */
  offsetS: number;
  frequencyMHz: number;
  mode: Mode;
  /** −1 where the spectrum is mirrored, and else 1. */
  sign: number;
  timesS: number[];
  valuesHz: number[];
  /** From 0 to 1. */
  trust: number[];
  receiver: Receiver;
}

/** Each reading takes rays, so there are about so many in all, and within these counts in one record. */
const READINGS = { all: 900, fewest: 45, most: 120 };
const STRETCHES = 8;
const SLOW_STEP_S = 5400;
const LEAST_WIDTH_HZ = 0.004;
/** For Gaussian noise: the width of Student's scatter that fits it best, over the median second difference. */
const NOISE_OVER_BEND = 0.45;
/** With more, a record's own wandering would pass for all of a wave's longer periods. */
const MOST_MEMORY = 0.6;
/** In twilight, offsets under the first are taken to be about the second, and what the records share is the layer's sinking. */
const TRUE_OSCILLATOR_HZ = { most: 1.5, spread: 0.08 };
const GAIN_SPREAD = 0.15;
/** Of each slow polynomial. Where a wave is seen to pass and no sun rises, the records' slow changes are mostly that wave's too. */
const SLOW_SPREADS_HZ = { usual: 0.3, passed: 0.04 };

export const widthHzOf = ({ width, swingHz, noiseHz }: Receiver, base: readonly number[]): number =>
  Math.hypot(noiseHz, swingHz * Math.exp(base[width]));

export const readingStepS = ({ channels, spanS, stepS }: Records): number =>
  stepS * Math.ceil(spanS / clamp(READINGS.all / channels.length, READINGS.fewest, READINGS.most) / stepS - 0.01);

export function stretchesOf(
  records: Records,
  record: number,
  { link, mode, sign, paths }: Pick<Stretch, "link" | "mode" | "sign" | "paths">,
  { sinks, isPassed }: { sinks: boolean; isPassed: boolean },
  list: ValueList,
): Stretch[] {
  const { middleS, spanS, channels } = records;
  const { frequencyMHz, timesS, valuesHz, trust }: Channel = channels[record];
  const stepS = readingStepS(records);
  const readings = [...group(timesS.keys(), (i) => Math.floor((timesS[i] + spanS / 2) / stepS + 0.01)).values()].map(
    (inStep) => {
      const weighted = (values: number[]): number =>
        sum(inStep, (i) => trust[i] * values[i]) / sum(inStep, (i) => trust[i]);
      return { timeS: weighted(timesS), valueHz: weighted(valuesHz), trust: mean(inStep, (i) => trust[i])! };
    },
  );
  const swingHz = (deviation(valuesHz)! + median(channels, (channel) => deviation(channel.valuesHz))!) / 2;
  const bendsHz = valuesHz.slice(2).map((valueHz, i) => Math.abs(valueHz - 2 * valuesHz[i + 1] + valuesHz[i]));
  const noiseHz = Math.max(LEAST_WIDTH_HZ, NOISE_OVER_BEND * median(bendsHz)! * Math.sqrt(records.stepS / stepS));
  const offsetHz = median(valuesHz)!;
  const isTrue = sinks && Math.abs(offsetHz) < TRUE_OSCILLATOR_HZ.most;
  const offset = isTrue ? gaussian(0, TRUE_OSCILLATOR_HZ.spread, 1) : gaussian(offsetHz, 10, 1);
  const gain = gaussian(1, GAIN_SPREAD);
  const slow = gaussian(0, SLOW_SPREADS_HZ[isPassed && !sinks ? "passed" : "usual"], SLOW_SPREADS_HZ.usual);
  const receiver = {
    slow: range(2 + Math.floor(spanS / SLOW_STEP_S)).map((n) =>
      list.add(n === 0 ? { ...offset, path: `dopplerOffsetsHz[${record}]` } : slow),
    ),
    gain: list.add(channels.length > 1 ? gain : held(gain)),
    memory: list.shared("memory", { ...bounded(0.5, [0, MOST_MEMORY], 0.2), isScatter: true }),
    width: list.shared("wandering", { ...logBounded(1, [0.02, 2], 0.4), isScatter: true }),
    ...{ swingHz, noiseHz },
  };
  const parts = group(readings, ({ timeS }) => Math.min(STRETCHES - 1, Math.floor(STRETCHES * (timeS / spanS + 0.5))));
  return [...parts].map(([place, inPart]) => ({
    ...{ kind: "stretch", record, place, link, paths, frequencyMHz, mode, sign, receiver },
    offsetS: middleS + mean(inPart, ({ timeS }) => timeS)!,
    timesS: inPart.map(({ timeS }) => middleS + timeS),
    valuesHz: inPart.map(({ valueHz }) => valueHz),
    trust: inPart.map(({ trust }) => trust),
  }));
}
