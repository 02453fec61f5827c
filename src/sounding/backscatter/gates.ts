// Ground scatter along one beam, by the radar equation on tubes of rays. docs/backscatter.md gives the model.
import { LIGHT_KM_PER_S, RAD_PER_DEG } from "../../base/units.js";
import type { Ray } from "../results.js";
import { MOST_FOCUSING_DB } from "../signal/loss.js";

export type Landing = Required<
  Pick<
    Ray,
    "launchElevationDeg" | "groupPathKm" | "groundRangeKm" | "arrivalElevationDeg" | "dopplerHz" | "apexKm" | "hops"
  >
> & {
  /** One way: the antenna's gain less absorption and the bounces' loss. */
  gainDb: number;
};

export interface Beam {
  frequencyMHz: number;
  radiusKm: number;
  gateKm: number;
  beamDeg: number;
  /** The ground's cross section over its area. */
  scatter: number;
}

/** Sums for one gate. Each but the first is weighted by power. */
export interface Gate {
  power: number;
  elevationDeg: number;
  groundRangeKm: number;
  dopplerHz: number;
  /** By hop count. */
  powers: number[];
}

/** Neighbouring rays this far apart were turned by different layers, or a different number of times. Nothing lands between them. */
const TORN_KM = { apex: 25, path: 1000 };

/** Adds the echo of the ground between two neighbouring rays. Its power is spread evenly over the group ranges between them. */
function addTube(gates: Map<number, Gate>, beam: Beam, low: Landing, high: Landing, share: number): void {
  const { radiusKm, gateKm } = beam;
  const mean = (key: keyof Landing): number => (low[key] + high[key]) / 2;
  const beamRad = beam.beamDeg * RAD_PER_DEG;
  const solidAngle =
    beamRad * (Math.sin(high.launchElevationDeg * RAD_PER_DEG) - Math.sin(low.launchElevationDeg * RAD_PER_DEG));
  const widthKm = beamRad * radiusKm * Math.abs(Math.sin(mean("groundRangeKm") / radiusKm));
  const slant = Math.sin(mean("arrivalElevationDeg") * RAD_PER_DEG);
  // Diffraction keeps a tube at a caustic from shrinking to nothing.
  const leastKm2 = (solidAngle * mean("groupPathKm") ** 2) / 10 ** (MOST_FOCUSING_DB / 10);
  const crossKm2 = Math.max(leastKm2, widthKm * Math.abs(high.groundRangeKm - low.groundRangeKm) * slant);
  const fluxPerKm2 = (10 ** (mean("gainDb") / 10) * solidAngle) / (4 * Math.PI * crossKm2);
  const wavelengthKm = LIGHT_KM_PER_S / (beam.frequencyMHz * 1e6);
  const power = (share * beam.scatter * (crossKm2 / slant) * (fluxPerKm2 * wavelengthKm) ** 2) / (4 * Math.PI);
  if (!(power > 0 && power < Infinity)) return;

  const [nearKm, farKm] = [low.groupPathKm, high.groupPathKm + 1e-9].sort((a, b) => a - b);
  for (let index = Math.floor(nearKm / gateKm); index * gateKm < farKm; index++) {
    const own = (power * (Math.min(farKm, (index + 1) * gateKm) - Math.max(nearKm, index * gateKm))) / (farKm - nearKm);
    const gate = gates.get(index) ?? { power: 0, elevationDeg: 0, groundRangeKm: 0, dopplerHz: 0, powers: [] };
    gates.set(index, gate);
    gate.power += own;
    gate.elevationDeg += own * mean("launchElevationDeg");
    gate.groundRangeKm += own * mean("groundRangeKm");
    gate.dopplerHz += own * 2 * mean("dopplerHz");
    gate.powers[low.hops] = (gate.powers[low.hops] ?? 0) + own;
  }
}

/** `landings` ascend in elevation, with a gap for each ray that did not land. `share` is the mode's part of the power. */
export function addScatter(
  gates: Map<number, Gate>,
  beam: Beam,
  landings: readonly (Landing | undefined)[],
  share: number,
): void {
  landings.forEach((high, i) => {
    const low = landings[i - 1];
    if (!low || !high || Math.abs(high.apexKm - low.apexKm) > TORN_KM.apex) return;
    if (Math.abs(high.groupPathKm - low.groupPathKm) < TORN_KM.path) addTube(gates, beam, low, high, share);
  });
}
