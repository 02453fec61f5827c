// The plainest model of Doppler records: each link sees the same waveform, at the time when it passes the link's midpoint.
import { greatest, group, max, mean } from "d3-array";
import type { Channel, Records } from "./channels.js";
import { Likelihood, type Responses, frequenciesOf } from "./likelihood.js";
import type { Network } from "./passage.js";

/** Frequencies of one link are reflected at different heights, and so out of step. The cleanest one stands for the link. */
export const cleanest = (channels: readonly Channel[]): Channel[] =>
  [...group(channels, ({ link }) => link).values()].map((own) =>
    greatest(own, ({ cleanness, frequencyMHz }) => cleanness + 1e-6 * frequencyMHz)!,
  );

export interface LagModel {
  likelihood: Likelihood;
  network: Network;
  /** For a time of passing at each channel. */
  delayed: (timesS: readonly number[]) => Responses;
}

/** `placesKm` holds each channel's midpoint, east and north of their centre. */
export function lagModel(records: Records, placesKm: readonly (readonly number[])[]): LagModel {
  const likelihood = new Likelihood(records);
  const frequencies = frequenciesOf(likelihood.series);
  const delayed = (timesS: readonly number[]): Responses =>
    likelihood.terms.map(({ varianceHz2 }, c) =>
      Float64Array.from(
        { length: 2 * frequencies.length },
        (_, i) => Math.sqrt(varianceHz2) * Math.cos(frequencies[i >> 1] * timesS[c] + ((i & 1) * Math.PI) / 2),
      ),
    );
  const network: Network = {
    responsesTo: ([east, north]) => delayed(placesKm.map(([x, y]) => east * x + north * y)),
    ...{ upwards: [0], isSpread: true, reachKm: max(placesKm, ([x, y]) => Math.hypot(x, y))! },
    spreadKm: Math.sqrt(mean(placesKm, ([x, y]) => x * x + y * y)!),
  };
  return { likelihood, network, delayed };
}
