// A disturbance whose course in time is a table, joined by a cubic spline. With `heightsKm`, height-table.ts takes it.
import * as z from "zod";
import { type NumberList, valuesOf } from "../../base/lists.js";
import { cubicTable } from "../../kernel/cubic-table.js";
import { MAX_TABLE_ROWS, checkTable, column, keys, list, number, numberList, wants } from "../../validation/parts.js";
import type { WaveShape } from "../types.js";
import { controlsWithout } from "./common.js";
import { checkHeightTable, heightTable } from "./height-table.js";
import { rigidity } from "./packet.js";
import {
  CENTRE_CONTROL,
  type TravellingKeys,
  type Waveform,
  travellingKeys,
  travellingShape,
  waveformOf,
} from "./travelling.js";

export interface WaveformKeys extends TravellingKeys {
  /** After `centreS`. Before and after the table, its first and last values hold. */
  timesS: NumberList;
  /** Evenly spaced. With them, `values` has a row for each. */
  heightsKm?: NumberList;
  values: number[] | number[][];
  /** The waveform a quarter of a vertical wavelength along the phase's travel, where `rigidity` is 0. */
  quadrature?: number[];
  rigidity: number;
}

type OneRowKeys = WaveformKeys & { values: number[] };

/** A wave is packed at every instant, and its table changes far less often. */
const tables = new WeakMap<number[], { keys: unknown[]; waveform: Waveform }>();

function tableOf({ timesS, values, quadrature }: OneRowKeys): Waveform {
  const known = tables.get(values);
  if (known?.keys[0] === timesS && known.keys[1] === quadrature) return known.waveform;
  const xs = valuesOf(timesS);
  const waveform = waveformOf(cubicTable(xs, values), quadrature && cubicTable(xs, quadrature));
  tables.set(values, { keys: [timesS, quadrature], waveform });
  return waveform;
}

const valueOrRow = z.union([number(-1e3, 1e3, "One value."), column(-1e3, 1e3, "One height's row.")], {
  error: wants("a number from -1000 to 1000, or with heightsKm a row of them"),
});

const schema = keys({
  shape: z.literal("waveform"),
  ...travellingKeys,
  timesS: numberList(-1e8, 1e8, "The table's times, in seconds after centreS."),
  heightsKm: numberList(0, 2000, "4 to 64 evenly spaced heights, for a table in both time and height.").optional(),
  values: list(valueOrRow, 2, MAX_TABLE_ROWS).describe(
    "What the amplitude is multiplied by at each of those times. With heightsKm, one such row for each height.",
  ),
  quadrature: column(
    -1e3,
    1e3,
    "The same with each crest a quarter turn later. Needed if rigidity is below 1.",
  ).optional(),
  rigidity: rigidity.default(1),
}).superRefine((wave, context) => {
  if (context.issues.length > 0) return;
  const complain = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  const { heightsKm, values } = wave;
  if (heightsKm) {
    const given = { quadrature: wave.quadrature, rigidity: wave.rigidity !== 1, hooke: wave.hooke };
    const [clash] = Object.entries(given).find(([, isGiven]) => isGiven) ?? [];
    if (clash)
      return complain(clash, "cannot stand beside heightsKm, whose table gives the change of density at each height");
    return checkHeightTable({ ...wave, heightsKm }, context);
  }
  if (!values.every((value) => typeof value === "number"))
    return complain("heightsKm", "is missing: give one for each row of values");
  checkTable(
    context,
    ["timesS", wave.timesS],
    [
      [["values"], values],
      [["quadrature"], wave.quadrature],
    ],
  );
  if (wave.rigidity < 1 && !wave.quadrature) complain("rigidity", "below 1 needs the quadrature too");
});

const oneRow = travellingShape<OneRowKeys>(
  "waveform",
  schema,
  [...controlsWithout("phaseDeg"), CENTRE_CONTROL],
  (wave) => ({
    waveform: tableOf(wave),
    unitS: 1,
    hasCarrier: false,
    rigidity: wave.rigidity,
  }),
);

type Form = Required<Omit<WaveShape<WaveformKeys>, "schema" | "controls">>;

const formOf = (wave: WaveformKeys): Form => (wave.heightsKm ? heightTable : oneRow) as Form;

export const waveform: WaveShape<WaveformKeys> = {
  schema,
  controls: oneRow.controls,
  peakOf: (wave) => formOf(wave).peakOf(wave),
  pack: (wave, ...rest) => formOf(wave).pack(wave, ...rest),
  seenFrom: (wave, ...rest) => formOf(wave).seenFrom(wave, ...rest),
  describe: (wave) => formOf(wave).describe(wave),
};
