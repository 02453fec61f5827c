import { choice, keys, number } from "../../keys/parts.js";

/** What turns rays into signal levels. */
export interface Radio {
  powerW: number;
  /** Of both antennas together. */
  gainDb: number;
  bandwidthHz: number;
  noise: "city" | "residential" | "rural" | "quiet";
  /** In the whole bandwidth. It replaces `noise`. */
  noiseDbW?: number;
  requiredSnrDb: number;
  ground: "sea" | "wet" | "land" | "dry" | "ice";
  collisionScale: number;
}

export const radio = keys({
  powerW: number(1e-6, 1e9, "Transmitted power.").default(100),
  gainDb: number(-100, 100, "Gain of both antennas together over isotropic ones, for one of O and X.").default(0),
  bandwidthHz: number(1e-3, 1e7, "The receiver's bandwidth.").default(3000),
  noise: choice(["city", "residential", "rural", "quiet"]).default("rural").describe("The receiver's surroundings."),
  noiseDbW: number(-300, 0, "Noise power in the bandwidth at every frequency, in place of `noise`.").optional(),
  requiredSnrDb: number(-100, 200, "The least signal-to-noise ratio that counts as usable.").default(10),
  ground: choice(["sea", "wet", "land", "dry", "ice"]).default("land").describe("What reflects rays between hops."),
  collisionScale: number(0, 100, "Multiplies the electron collision frequency.").default(1),
}).describe("Adds absorption, path loss and signal-to-noise ratio to results. {} takes every default.");
