/** A disturbance's strength is 1 at `peakS` after the scene's time, and falls off as a Gaussian on each side. */
export interface Timing {
  peakS: number;
  riseS: number;
  decayS: number;
}

/** A smooth local depletion or enhancement: an eclipse's shadow, a trough, a heated region. */
export interface Patch {
  kind: "patch";
  change: number;
  /** At the scene's time. */
  centre: { latDeg: number; lonDeg: number };
  radiusKm: number;
  elongation?: { radiusKm: number; azimuthDeg: number };
  motion?: { speedMPerS: number; azimuthDeg: number };
  envelope?: { peakKm: number; widthKm: number };
}

export type Disturbance = { timing?: Timing } & (
  | { kind: "sporadic-e"; criticalMHz: number; peakKm: number; halfThicknessKm: number }
  | { kind: "flare"; neM3: number; peakKm: number; scaleKm: number }
  | { kind: "storm"; change: number; baseKm: number }
  | Patch
);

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
