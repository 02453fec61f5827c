import { choice, flag, keys, number } from "../../validation/parts.js";
import { type Antenna, GROUND_KINDS, antenna } from "./antenna.js";

/** `mixed` has equal power in all polarisations, which is also the average over antennas that are not known. */
export type Polarisation = "mixed" | "vertical" | "horizontal";

/** Set on measured signal levels. They are not filled in, so that a stored scene resolves to what it was. */
export const RADIO_DEFAULTS = { excessLossDb: 6.5, maxFocusingDb: 3 };

/** What turns rays into signal levels. */
export interface Radio {
  powerW: number;
  /** Of both antennas together. */
  gainDb: number;
  bandwidthHz: number;
  noise: "city" | "residential" | "rural" | "quiet";
  /** False leaves out atmospheric noise. */
  lightning?: boolean;
  /** In the whole bandwidth. It replaces `noise` and `lightning`. */
  noiseDbW?: number;
  requiredSnrDb: number;
  ground: "sea" | "wet" | "land" | "dry" | "ice";
  collisionScale: number;
  /** False takes layers or a grid as they are, with no usual D region where they lack one. */
  dRegion?: boolean;
  transmitPolarisation?: Polarisation;
  receivePolarisation?: Polarisation;
  /** Their gains add to `gainDb`. A wire has its own polarisation. */
  transmitAntenna?: Antenna;
  receiveAntenna?: Antenna;
  /** The loss that measurements show and the model does not explain. */
  excessLossDb?: number;
  /** The most focusing that counts toward a level. */
  maxFocusingDb?: number;
}

const polarisation = choice(["mixed", "vertical", "horizontal"]);

export const radio = keys({
  powerW: number(1e-6, 1e9, "Transmitted power.").default(100),
  gainDb: number(-100, 100, "Gain of both antennas together over isotropic ones.").default(0),
  bandwidthHz: number(1e-3, 1e7, "The receiver's bandwidth.").default(3000),
  noise: choice(["city", "residential", "rural", "quiet"]).default("rural").describe("The receiver's surroundings."),
  lightning: flag("Whether the atmospheric noise of ITU-R P.372 is added to `noise`. Default: true.").optional(),
  noiseDbW: number(-300, 0, "Noise power in the bandwidth at every frequency, in place of `noise`.").optional(),
  requiredSnrDb: number(-100, 200, "The least signal-to-noise ratio that counts as usable.").default(10),
  ground: choice(GROUND_KINDS).default("land").describe("What reflects rays between hops."),
  collisionScale: number(0, 100, "Multiplies the electron collision frequency.").default(1),
  dRegion: flag("Whether layers or a grid that lack a D region are given the usual one. Default: true.").optional(),
  transmitPolarisation: polarisation.describe("Of the transmitting antenna. Default: mixed.").optional(),
  receivePolarisation: polarisation.describe("Of the receiving antenna. Default: mixed.").optional(),
  transmitAntenna: antenna.optional().describe("Default: isotropic."),
  receiveAntenna: antenna.optional().describe("Default: isotropic."),
  excessLossDb: number(-100, 100, `Added to every path's loss. Default: ${RADIO_DEFAULTS.excessLossDb}.`).optional(),
  maxFocusingDb: number(
    0,
    15,
    `The most focusing that counts toward a level. Default: ${RADIO_DEFAULTS.maxFocusingDb}.`,
  ).optional(),
}).describe("Adds absorption, path loss, field strength and signal-to-noise ratio to results. {} takes every default.");
