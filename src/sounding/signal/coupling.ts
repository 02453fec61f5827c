// The share of the transmitted power that polarisation and the ground let through along one ray.
import { type Direction, directionVector } from "../../geo/earth.js";
import { type Vector, dot, norm, scale } from "../../geo/vector.js";
import type { Radio } from "../../scene/schema/radio.js";
import type { Mode } from "../../scene/types.js";
import { type Components, groundReflection } from "./ground.js";
import { antennaShare, bounceShare, modeWave, powerOf } from "./polarisation.js";

/** A place where a ray leaves the ground, or meets it, or both. */
export interface Touch extends Direction {
  /** Under the ionosphere there, in east, north and up. */
  gyroMHz: Vector;
}

/** The ground's loss for a wave with equal power in both polarisations. */
export function groundLossDb(ground: Radio["ground"], frequencyMHz: number, elevationDeg: number): number {
  const { vertical, horizontal } = groundReflection(ground, frequencyMHz, elevationDeg);
  return -10 * Math.log10((powerOf(vertical) + powerOf(horizontal)) / 2);
}

export const descending = ({ elevationDeg, azimuthDeg }: Direction): Direction => ({
  elevationDeg: -elevationDeg,
  azimuthDeg,
});

/** What is left of a hop made as X, against the same hop as O: their absorptions are as 1/(f ∓ f_L)². */
function extraordinaryShare(from: Touch, to: Touch, frequencyMHz: number, ordinaryDb: number): number {
  if (frequencyMHz <= Math.max(norm(from.gyroMHz), norm(to.gyroMHz))) return 0;
  const ratios = [dot(from.gyroMHz, directionVector(from)), dot(to.gyroMHz, directionVector(descending(to)))].map(
    (alongMHz) => ((frequencyMHz + Math.abs(alongMHz)) / (frequencyMHz - Math.abs(alongMHz))) ** 2,
  );
  return 10 ** ((-ordinaryDb * ((ratios[0] + ratios[1]) / 2 - 1)) / 10);
}

/**
 * `touches` run from the transmitter to the receiver, each with the azimuth of travel. The ground turns some O into X and
 * back. Such paths are not traced; they run close to the O ray and are never less absorbed, so they are counted with it.
 */
export function couplingLossDb(
  radio: Radio,
  mode: Mode,
  frequencyMHz: number,
  touches: readonly Touch[],
  absorptionDb: number,
  antennas: { sent?: Components; taken?: Components } = {},
): number {
  const { ground, transmitPolarisation = "mixed", receivePolarisation = "mixed" } = radio;
  const hops = touches.length - 1;
  // With no field the modes are one wave, of which each stands for half.
  if (norm(touches[0].gyroMHz) === 0) {
    const bounces = touches.slice(1, -1).map(({ elevationDeg }) => groundLossDb(ground, frequencyMHz, elevationDeg));
    return bounces.reduce((sum, lossDb) => sum + lossDb, 10 * Math.log10(4));
  }
  const waveAt = (touch: Touch, own: Mode, travel: Direction): ReturnType<typeof modeWave> =>
    modeWave(own, scale(touch.gyroMHz, 1 / frequencyMHz), travel);

  /** Over all paths whose hops are in these modes. */
  function shareOf(modes: readonly Mode[], hopShare: (own: Mode, hop: number) => number): number {
    let shares = modes.map((own) =>
      antennaShare(antennas.sent ?? transmitPolarisation, waveAt(touches[0], own, touches[0])),
    );
    for (let hop = 0; ; hop++) {
      const touch = touches[hop + 1];
      const landed = shares.map((share, i) => share * hopShare(modes[i], hop));
      const waves = modes.map((own) => waveAt(touch, own, descending(touch)));
      const gather = (taken: (down: (typeof waves)[number]) => number): number =>
        landed.reduce((sum, share, i) => sum + share * taken(waves[i]), 0);
      if (hop === hops - 1) return gather((down) => antennaShare(antennas.taken ?? receivePolarisation, down));
      const reflection = groundReflection(ground, frequencyMHz, touch.elevationDeg);
      shares = modes.map((own) => gather((down) => bounceShare(down, reflection, waveAt(touch, own, touch))));
    }
  }

  if (mode === "X" || hops === 1) return -10 * Math.log10(shareOf([mode], () => 1));
  const againstOrdinary = (own: Mode, hop: number): number =>
    own === "O" ? 1 : extraordinaryShare(touches[hop], touches[hop + 1], frequencyMHz, absorptionDb / hops);
  return -10 * Math.log10(shareOf(["O", "X"], againstOrdinary) - shareOf(["X"], againstOrdinary));
}
