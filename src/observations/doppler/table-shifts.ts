// The carrier and the shift of each row, from shifts, received frequencies or audio tones.
import { median, rollup } from "d3-array";
import { InputError } from "../../base/errors.js";
import { quote } from "../../text/words.js";
import { MHZ_PER } from "../formats/table-columns.js";
import { likelyFrequencyUnit } from "../formats/table.js";
import type { DopplerTable } from "./table-columns.js";
import { TONE_STEP_HZ, toneWarning } from "./tuning.js";
import type { DopplerContext, DopplerReadOptions } from "./types.js";

/** A received frequency is this near its carrier, and carriers lie on multiples of this. */
export const WIDEST_SHIFT_HZ = 100;
const CARRIER_STEP_HZ = 1000;
/** No sky wave swings by more from its middle, half of the time. */
const WIDEST_SWING_HZ = 3;
const HIGHEST_TONE_HZ = 100_000;
/** Fewer rows on a carrier of their own are a glitch, and no retuning. */
const FEWEST_ROWS = 10;

export interface Shifts {
  /** NaN for a row that has none. */
  carriersMHz: ArrayLike<number>;
  shiftsHz: ArrayLike<number>;
}

const tidy = (hertz: number): number => Math.round(1e4 * hertz) / 1e4 || (Number.isNaN(hertz) ? NaN : 0);

/** A median that is one of the values. */
function middleOf(values: Float64Array): number {
  const known = values.filter((value) => !Number.isNaN(value)).sort();
  return known[known.length >> 1];
}

/** Whether the frequencies change as the shifts beside them do, and so are no list of carriers. */
function followsShifts(valuesHz: Float64Array, shiftsHz: Float64Array): boolean {
  let [changes, followed] = [0, 0];
  for (let i = 1; i < valuesHz.length; i++) {
    const changeHz = Math.abs(shiftsHz[i] - shiftsHz[i - 1]);
    if (!(changeHz > 0.003)) continue;
    changes++;
    if (Math.abs(Math.abs(valuesHz[i] - valuesHz[i - 1]) - changeHz) < 0.0021) followed++;
  }
  return followed > changes / 2;
}

/**
 * The frequencies as the receiver measured them, in Hz, if that is what the table holds. With no unit, 1000.3 might be
 * kHz or a tone: it is the greatest unit in which they swing no more than a sky wave can.
 */
function measuredHz({ columns }: DopplerTable, options: DopplerReadOptions): Float64Array | undefined {
  const { frequency, toneHz, dopplerHz, volts } = columns;
  if (toneHz && !dopplerHz) return toneHz.values;
  if (!frequency) return undefined;
  const { values } = frequency;
  const middle = middleOf(values);
  const near = values.filter(
    (value) => Math.abs(value - middle) <= Math.max(0.01 * Math.abs(middle), Math.abs(middle) < 1 ? 1 : 0),
  );
  const swing = median(near, (value) => Math.abs(value - middle)) ?? NaN;
  const stated = frequency.hasUnit ? "MHz" : (options.frequencyUnit ?? (volts ? "Hz" : undefined));
  const hertzPer = stated
    ? Math.round(1e6 * MHZ_PER[stated])
    : ([1e6, 1e3].find((per) => {
        const isOther = Math.abs(middle * per - 1e6 * (options.carrierMHz ?? NaN)) > WIDEST_SHIFT_HZ;
        return middle * per > HIGHEST_TONE_HZ && middle * per < 2e8 && swing * per < WIDEST_SWING_HZ && !isOther;
      }) ?? 1);
  const valuesHz = values.map((value) => value * hertzPer);
  if (!dopplerHz) return swing * hertzPer < WIDEST_SHIFT_HZ ? valuesHz : undefined;
  // fldigi's "Freq Err" counts from its cursor, and has the wrong sign in the lower sideband.
  return followsShifts(valuesHz, dopplerHz.values) ? valuesHz : undefined;
}

/** Whether a table with no shifts holds one carrier or tone as it was received. */
export function holdsReceived(table: DopplerTable, options: DopplerReadOptions): boolean {
  const valuesHz = measuredHz(table, options);
  if (!valuesHz || !(table.columns.time ?? table.columns.hour ?? table.columns.offsetS)) return false;
  const isMarked = table.columns.volts ?? table.columns.toneHz ?? options.carrierMHz;
  return isMarked !== undefined || (Math.abs(middleOf(valuesHz)) > 200 && new Set(valuesHz.slice(0, 500)).size > 2);
}

function receivedShifts(
  valuesHz: Float64Array,
  { options }: DopplerContext,
  refuse: (reason: string) => never,
): Shifts {
  const carrierOf = (hertz: number): number =>
    options.carrierMHz ?? (Math.round(hertz / CARRIER_STEP_HZ) * CARRIER_STEP_HZ) / 1e6;
  const shiftsHz = valuesHz.map((hertz) => tidy(hertz - 1e6 * carrierOf(hertz)));
  const isNear = (_: number, row: number): boolean => Math.abs(shiftsHz[row]) <= WIDEST_SHIFT_HZ;
  const counts = rollup(valuesHz.filter(isNear), ({ length }) => length, carrierOf);
  const middleHz = middleOf(valuesHz);
  const fewest = Math.min(FEWEST_ROWS, valuesHz.length / 2);
  if (![...counts.values()].some((count) => count >= fewest))
    refuse(
      `the frequencies lie ${(middleHz - 1e6 * carrierOf(middleHz)).toFixed(0)} Hz from ${carrierOf(middleHz)} MHz: give the true one with --carrier`,
    );
  return {
    shiftsHz,
    carriersMHz: valuesHz.map((hertz) => ((counts.get(carrierOf(hertz)) ?? 0) >= fewest ? carrierOf(hertz) : NaN)),
  };
}

/** `titledMHz` is the carrier that the file's title or name gives. */
export function shiftsOf(table: DopplerTable, context: DopplerContext, titledMHz?: number): Shifts {
  const { file, options, warn } = context;
  const { frequency, dopplerHz, toneHz } = table.columns;
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file, line: table.headerLine || undefined });
  };
  const everywhere = (lacking: string): Float64Array =>
    new Float64Array(table.lines.length).fill(
      options.carrierMHz ?? titledMHz ?? refuse(`${lacking} give --carrier MHZ`),
    );
  function listedCarriers(): Float64Array | undefined {
    const mhzPer = frequency?.hasUnit
      ? 1
      : frequency && MHZ_PER[options.frequencyUnit ?? likelyFrequencyUnit(frequency.values)];
    const valuesMHz = frequency?.values.map((value) => Number((value * mhzPer!).toPrecision(12)));
    const middleMHz = valuesMHz ? middleOf(valuesMHz) : NaN;
    // Beside the shifts may stand the tone that they count from.
    const isTone = middleMHz < HIGHEST_TONE_HZ / 1e6 || (!frequency?.hasUnit && middleMHz <= 1.5 && options.carrierMHz);
    if (!valuesMHz || isTone) return undefined;
    const wanders =
      new Set(valuesMHz.filter((valueMHz) => 1e6 * Math.abs(valueMHz - middleMHz) < WIDEST_SWING_HZ)).size > 2;
    return wanders ? valuesMHz.map((valueMHz) => Number(valueMHz.toFixed(4))) : valuesMHz;
  }

  const valuesHz = measuredHz(table, options);
  if (valuesHz && Math.abs(middleOf(valuesHz)) > HIGHEST_TONE_HZ) return receivedShifts(valuesHz, context, refuse);
  if (valuesHz) {
    const carriersMHz =
      (toneHz && listedCarriers()) ?? everywhere("the frequencies are audio tones or shifts, and name no carrier:");
    const restHz = options.toneHz ?? TONE_STEP_HZ * Math.round(middleOf(valuesHz) / TONE_STEP_HZ);
    // fldigi writes the tones of the lower sideband with a minus.
    if (options.toneHz === undefined && restHz !== 0) warn(toneWarning(restHz, restHz < 0));
    const shiftsHz = valuesHz.map((hertz) => tidy(hertz - restHz));
    if (Math.abs(middleOf(shiftsHz)) > WIDEST_SHIFT_HZ)
      refuse(`the tones lie near ${middleOf(valuesHz).toFixed(0)} Hz, far from --tone`);
    return { carriersMHz, shiftsHz };
  }
  if (!dopplerHz) return refuse("no column doppler_Hz, nor one of received frequencies or tones");
  if (!dopplerHz.hasUnit && !/hz|^freq err/i.test(dopplerHz.heading))
    warn(`${quote(dopplerHz.heading)} names no unit and was read as Hz`);
  return {
    carriersMHz: listedCarriers() ?? everywhere("no column frequency_MHz: add one, or"),
    shiftsHz: dopplerHz.values,
  };
}
