// A few crests under a Gaussian: exp(−(τ/duration)²) cos(2πτ/T + Φ).
import * as z from "zod";
import { valuesOf } from "../../base/lists.js";
import { cubicTable } from "../../kernel/cubic-table.js";
import { keys, number } from "../../validation/parts.js";
import { WAVE_CONTROLS } from "./common.js";
import {
  CENTRE_CONTROL,
  RIGIDITY_CONTROL,
  type TravellingKeys,
  type Waveform,
  travellingKeys,
  travellingShape,
  waveformOf,
} from "./travelling.js";

export interface PacketKeys extends TravellingKeys {
  /** From the middle to where the crests have 1/e of their height. */
  durationS: number;
  /** 0 if the packet reaches all heights at once, as gravity waves of one speed do; 1 if it is tilted like its crests. */
  rigidity: number;
}

export const rigidity = number(
  0,
  1,
  "1 if the whole shape is tilted like its fronts; 0 if only the crests are, as in gravity waves.",
);

/** A function's table from −4.5 to 4.5, made when first needed. */
export function standardWaveform(shape: (x: number) => number): () => Waveform {
  let waveform: Waveform | undefined;
  return () => {
    if (waveform) return waveform;
    const xs = valuesOf({ from: -4.5, to: 4.5, step: 1 / 32 });
    return (waveform = waveformOf(cubicTable(xs, xs.map(shape))));
  };
}

export const gaussian = standardWaveform((x) => Math.exp(-x * x));

export const packet = travellingShape<PacketKeys>(
  "packet",
  keys({
    shape: z.literal("packet"),
    ...travellingKeys,
    durationS: number(1, 1e8, "From the middle to where the crests have 1/e of their height."),
    rigidity: rigidity.default(0),
  }),
  [
    ...WAVE_CONTROLS,
    CENTRE_CONTROL,
    { key: "durationS", label: "Duration", unit: "s", min: 120, max: 7200, step: 30 },
    RIGIDITY_CONTROL,
  ],
  (wave) => ({ waveform: gaussian(), unitS: wave.durationS, hasCarrier: true, rigidity: wave.rigidity }),
);
