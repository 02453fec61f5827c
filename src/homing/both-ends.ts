// A ray that arrives near the horizon is, from the transmitter, a sliver beside rays that miss the ground. From the
// receiver it is easily found, and rays are reciprocal. So a long link is searched from both of its ends.
import { arrivalOf } from "../engine/outcome.js";
import { reversed } from "../geo/geodesic.js";
import { BandHoming, GRAZING_HOP_KM, type Hint, type HomingOptions, SPARSE_COUNT } from "./band.js";
import { Shooter } from "./shooter.js";

/** Rays that arrive higher than this are found from the transmitter. */
const GRAZING_DEG = 4;
/** Only on a longer link can the top of the band be set by a grazing ray; a shorter one is spared the second search. */
const GRAZING_MUF_KM = 3500;

/** The shooter from the receiver, if the link is long enough to need it: for all of its rays, or for its highest frequency. */
export function reverseOf(forward: Shooter, sought: "rays" | "muf"): Shooter | undefined {
  const isLong = sought === "rays" ? forward.hopKm > GRAZING_HOP_KM : forward.distanceKm > GRAZING_MUF_KM;
  return isLong ? new Shooter(forward.tracer, reversed(forward.target)) : undefined;
}

/** The launches from the transmitter of the rays that arrive near the horizon. */
export function grazingHints(forward: Shooter, frequenciesMHz: readonly number[], options: HomingOptions): Hint[] {
  const backward = reverseOf(forward, "rays");
  if (!backward) return [];
  // Where every frequency is searched, no steeper ray is needed to lead to a grazing one.
  const highestDeg = frequenciesMHz.length < SPARSE_COUNT ? GRAZING_DEG + 1 : undefined;
  return new BandHoming(backward, frequenciesMHz, options, highestDeg)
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
