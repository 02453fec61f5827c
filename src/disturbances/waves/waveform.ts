// A disturbance whose course in time is a table, joined by a cubic spline.
import * as z from "zod";
import { type NumberList, valuesOf } from "../../base/lists.js";
import { cubicTable } from "../../kernel/cubic-table.js";
import { checkTable, column, keys, numberList } from "../../keys/parts.js";
import { controlsWithout } from "./common.js";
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
  values: number[];
  /** The waveform a quarter of a vertical wavelength along the phase's travel, where `rigidity` is 0. */
  quadrature?: number[];
  rigidity: number;
}

/** A wave is packed at every instant, and its table changes far less often. */
const tables = new WeakMap<number[], { keys: unknown[]; waveform: Waveform }>();

function tableOf({ timesS, values, quadrature }: WaveformKeys): Waveform {
  const known = tables.get(values);
  if (known?.keys[0] === timesS && known.keys[1] === quadrature) return known.waveform;
  const xs = valuesOf(timesS);
  const waveform = waveformOf(cubicTable(xs, values), quadrature && cubicTable(xs, quadrature));
  tables.set(values, { keys: [timesS, quadrature], waveform });
  return waveform;
}

const schema = keys({
  shape: z.literal("waveform"),
  ...travellingKeys,
  timesS: numberList(-1e8, 1e8, "The table's times, in seconds after centreS."),
  values: column(-1e3, 1e3, "What the amplitude is multiplied by at each of those times."),
  quadrature: column(
    -1e3,
    1e3,
    "The same with each crest a quarter turn later. Needed if rigidity is below 1.",
  ).optional(),
  rigidity: rigidity.default(1),
}).superRefine((wave, context) => {
  checkTable(
    context,
    ["timesS", wave.timesS],
    [
      [["values"], wave.values],
      [["quadrature"], wave.quadrature],
    ],
  );
  if (wave.rigidity < 1 && !wave.quadrature)
    context.addIssue({ code: "custom", path: ["rigidity"], message: "below 1 needs the quadrature too" });
});

export const waveform = travellingShape<WaveformKeys>(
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
