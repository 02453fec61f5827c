// One crest, and one step. Each is as wide as that part of a sinusoid with the same period.
import * as z from "zod";
import { keys } from "../../validation/parts.js";
import { controlsWithout } from "./common.js";
import { gaussian, standardWaveform } from "./packet.js";
import { CENTRE_CONTROL, type TravellingKeys, travellingKeys, travellingShape } from "./travelling.js";

const controls = [...controlsWithout("phaseDeg"), CENTRE_CONTROL];

/** 2^−(4τ/T)²: half its height is reached a quarter of a period from its middle. */
export const pulse = travellingShape<TravellingKeys>(
  "pulse",
  keys({ shape: z.literal("pulse"), ...travellingKeys }),
  controls,
  (wave) => ({
    waveform: gaussian(),
    unitS: wave.periodS / 4 / Math.sqrt(Math.LN2),
    hasCarrier: false,
    rigidity: 1,
  }),
);

const step = standardWaveform((x) => 1 / (1 + Math.exp(-4 * x)));

/** (1 + tanh(2πτ/T))/2: nearly all of its rise takes half a period, and the change lasts. */
export const front = travellingShape<TravellingKeys>(
  "front",
  keys({ shape: z.literal("front"), ...travellingKeys }),
  controls,
  (wave) => ({
    waveform: step(),
    unitS: wave.periodS / Math.PI,
    hasCarrier: false,
    rigidity: 1,
  }),
);
