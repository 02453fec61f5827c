/** A term exp(intercept + slope × h) of the electron collision frequency, in 1/s. */
export interface CollisionTerm {
  intercept: number;
  slopePerKm: number;
}

const PROFILE = [
  // With neutrals in the D and E regions. Set, with IRI's density, on measured signal levels: see docs/long-links.md.
  { perS: 2.1e5, atKm: 90, slopePerKm: -1 / 5 },
  // With neutrals in the thermosphere, whose scale height is far greater.
  { perS: 800, atKm: 150, slopePerKm: -1 / 28 },
  // With ions, at a density typical of the F region.
  { perS: 300, atKm: 0, slopePerKm: 0 },
];

/** Stands for a scale of 0, which has no logarithm. */
const NEGLIGIBLE = 1e-30;

export function collisionTerms(scale: number): CollisionTerm[] {
  return PROFILE.map(({ perS, atKm, slopePerKm }) => ({
    intercept: Math.log(Math.max(scale, NEGLIGIBLE) * perS) - slopePerKm * atKm,
    slopePerKm,
  }));
}

export function collisionsPerS(terms: readonly CollisionTerm[], heightKm: number): number {
  return terms.reduce((sum, { intercept, slopePerKm }) => sum + Math.exp(intercept + slopePerKm * heightKm), 0);
}
