// A waveform with a row for each height, carried along the ground unchanged: one term of the kernel, which
// assembly/height-table.ts describes. With s the distance along the track, each row is read at τ = t − centre − s cos β T/Λ.
import type * as z from "zod";
import { type NumberList, countOf, valuesOf } from "../../base/lists.js";
import { RAD_PER_DEG } from "../../base/units.js";
import { intoAxes } from "../../geo/vector.js";
import { type BicubicTable, bicubicTable } from "../../kernel/bicubic-table.js";
import { counted } from "../../text/words.js";
import { checkTable } from "../../validation/parts.js";
import type { PackedWave, WaveShape, WaveSite } from "../types.js";
import { controlsWithout, describeDensity, describeWave, packEnvelope, short } from "./common.js";
import { levelAlong, wavenumbersOf } from "./sinusoid.js";
import { seenOnTrack, trackOf } from "./track.js";
import type { TravellingKeys } from "./travelling.js";

export interface HeightTableKeys extends TravellingKeys {
  timesS: NumberList;
  heightsKm: NumberList;
  values: number[][];
}

const HEIGHTS = { fewest: 4, most: 64 };
const MOST_TIMES = 600;
/** The share of a step by which rounding may have moved a listed time or height. */
const ROUNDING = 0.01;
/** Stands for the wavelength of a table that is the same everywhere. */
const LONGEST_KM = 1e6;

function axisOf(list: NumberList): { first: number; step: number } {
  if (!Array.isArray(list)) return { first: list.from, step: list.step };
  return { first: list[0], step: (list[list.length - 1] - list[0]) / (list.length - 1) };
}

export function checkHeightTable(
  { timesS, heightsKm, values }: Pick<HeightTableKeys, "timesS" | "heightsKm"> & { values: (number | number[])[] },
  context: z.RefinementCtx,
): void {
  const complain = (path: (string | number)[], message: string): void =>
    context.addIssue({ code: "custom", path, message });
  const [heights, times] = [countOf(heightsKm), countOf(timesS)];
  if (heights < HEIGHTS.fewest || heights > HEIGHTS.most)
    return complain(["heightsKm"], `has ${counted(heights, "height")}: give ${HEIGHTS.fewest} to ${HEIGHTS.most}`);
  if (times < 2 || times > MOST_TIMES)
    return complain(["timesS"], `has ${counted(times, "time")}: beside heightsKm, give 2 to ${MOST_TIMES}`);
  const lone = values.findIndex((row) => !Array.isArray(row));
  if (lone >= 0)
    return complain(["values", lone], "must be a row, with a number for each of timesS, since there are heightsKm");
  if (values.length !== heights)
    return complain(["values"], `has ${counted(values.length, "row")}, and heightsKm has ${heights}`);
  checkTable(context, ["heightsKm", heightsKm], []);
  checkTable(
    context,
    ["timesS", timesS],
    values.map((row, i) => [["values", i], row as number[]]),
  );
  if (context.issues.length > 0) return;
  for (const [key, list] of Object.entries({ heightsKm, timesS })) {
    const { first, step } = axisOf(list);
    const odd = valuesOf(list).findIndex((place, i) => Math.abs(place - first - i * step) > ROUNDING * step);
    if (odd >= 0)
      complain(
        [key, odd],
        `must be ${Number((first + odd * step).toPrecision(10))}: a table with heightsKm is evenly spaced`,
      );
  }
}

/** A wave is packed at every instant, and its table changes far less often. */
const tables = new WeakMap<number[][], BicubicTable>();

function tableOf({ values }: HeightTableKeys): BicubicTable {
  const table = tables.get(values) ?? bicubicTable(values);
  tables.set(values, table);
  return table;
}

function pack(wave: HeightTableKeys, { region, anchor }: WaveSite, offsetS: number): PackedWave {
  const { coefficients, columns, rows, margin, peak, steepestAlong, steepestAcross } = tableOf(wave);
  const [times, heights] = [axisOf(wave.timesS), axisOf(wave.heightsKm)];
  const { ahead, radiusKm } = trackOf(wave, region.earth, anchor);
  const [x, y, z] = intoAxes(region.axes, ahead);
  const afterS = offsetS - wave.centreS + (wave.phaseDeg / 360) * wave.periodS;
  const columnsPerKm = (wavenumbersOf(wave)[0] * wave.periodS) / (2 * Math.PI) / times.step;
  const envelope = packEnvelope(wave);
  const values = {
    ...{ coefficients, columns, rows, amplitude: wave.amplitude, x, y, z },
    position: margin + (afterS - times.first) / times.step,
    positionByTrackRad: -columnsPerKm * radiusKm,
    positionRate: 1 / times.step,
    firstKm: heights.first - margin * heights.step,
    stepKm: heights.step,
    ...envelope,
  };
  // The sinusoid that is as steep for its size, along the track and upward.
  const trackRadPerKm = (steepestAlong * columnsPerKm) / peak || 0;
  const upRadPerKm = steepestAcross / heights.step / peak || 0;
  const wavelengthKm = Math.min(LONGEST_KM, (2 * Math.PI) / Math.hypot(trackRadPerKm, upRadPerKm));
  return {
    call: { name: "addHeightTable", physics: "a waveform with heightsKm", values },
    amplitude: wave.amplitude * peak,
    liftKm: 0,
    ...envelope,
    wavelengthKm,
    // The stepper underrates its error across a spline's knots.
    longestStepKm: wavelengthKm / 4,
    levelRadPerKm: levelAlong([x, y, z], trackRadPerKm),
  };
}

export const heightTable: Required<Omit<WaveShape<HeightTableKeys>, "schema" | "controls">> = {
  peakOf: (wave) => tableOf(wave).peak,
  pack,
  seenFrom(wave, earth, anchor, pointKm) {
    const wavelengthKm = wave.wavelengthKm / Math.cos(wave.elevationDeg * RAD_PER_DEG);
    return seenOnTrack({ ...wave, wavelengthKm, elevationDeg: 0 }, earth, anchor, pointKm);
  },
  describe(wave) {
    const strength = describeDensity({ ...wave, amplitude: wave.amplitude * tableOf(wave).peak });
    const opening = `waveform of ${wave.values.length} heights at ${short(wave.centreS)} s, ${strength}`;
    return describeWave(wave, opening, controlsWithout("phaseDeg"));
  },
};
