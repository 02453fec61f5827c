import { arrivalOf } from "../outcome.js";
import { GRAZING_HOP_KM, type Hint, Homing, type HomingOptions } from "./home.js";
import { Shooter } from "./shooter.js";

const GRAZING_DEG = 4;

/**
 * Hints for rays that arrive near the horizon. From the transmitter they are a sliver beside rays that miss the
 * ground; from the receiver they are easily found, and rays are reciprocal.
 */
export function grazingHints(forward: Shooter, frequenciesMHz: readonly number[], options: HomingOptions): Hint[] {
  const { transmitter, receiver, mode, hops } = forward.target;
  if (forward.distanceKm / hops <= GRAZING_HOP_KM) return [];
  const backward = new Shooter(forward.tracer, { transmitter: receiver, receiver: transmitter, mode, hops });
  return new Homing(backward, frequenciesMHz, options)
    .search()
    .traces.flatMap(({ rays }) => rays)
    .filter(({ root }) => backward.directionOf(root.aim).elevationDeg < GRAZING_DEG)
    .map(({ root, frequencyIndex }) => {
      const frequencyMHz = frequenciesMHz[frequencyIndex];
      const arrival = arrivalOf(root.outcome, 0, backward.receiverFrame, frequencyMHz);
      return {
        frequencyMHz,
        launchElevationDeg: arrival.arrivalElevationDeg,
        launchAzimuthDeg: arrival.arrivalAzimuthDeg,
      };
    });
}
