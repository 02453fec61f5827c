// The rows of f64 that cross to and from the kernel; assembly/records.ts and assembly/probe.ts are the other side.
// Positions and directions are in the medium's region frame, in km.

import * as K from "./constants.js";

export const LAUNCH = {
  frequencyMHz: 0,
  mode: 1,
  x: 2,
  y: 3,
  z: 4,
  toleranceKm: 5,
  hops: 6,
  startKm: 7,
  endKm: 8,
  descents: 9,
  easedKm: 10,
  length: 11,
} as const;

export const OUTCOME = {
  fate: 0,
  hops: 1,
  x: 2,
  y: 3,
  z: 4,
  nx: 5,
  ny: 6,
  nz: 7,
  groupPathKm: 8,
  phasePathKm: 9,
  phaseRateKmPerS: 10,
  absorptionDb: 11,
  contentMHz2Km: 12,
  lowestKm: 13,
  /** The first of one for each hop. */
  apexKm: 14,
  length: 14 + K.MOST_HOPS,
} as const;

export const POINT = {
  ray: 0,
  groupPathKm: 1,
  x: 2,
  y: 3,
  z: 4,
  nx: 5,
  ny: 6,
  nz: 7,
  phasePathKm: 8,
  absorptionDb: 9,
  length: 10,
} as const;

export const PROBE = {
  heightKm: 0,
  quietMHz2: 1,
  plasmaMHz2: 2,
  /** The first of three. */
  gradientMHz2PerKm: 3,
  rateMHz2PerS: 6,
  /** The first of three. */
  gyroMHz: 7,
  length: 10,
} as const;

/** What a probe for the density alone gives. */
export const DENSITY = { quietMHz2: 0, plasmaMHz2: 1, length: 2 } as const;

export const FATE = {
  landed: K.LANDED,
  escaped: K.ESCAPED,
  leftGrid: K.LEFT_GRID,
  belowGyrofrequency: K.BELOW_GYROFREQUENCY,
  singular: K.SINGULAR,
  ducted: K.DUCTED,
} as const;

export const LAYER_SHAPE = { chapman: K.CHAPMAN, "quasi-parabolic": K.QUASI_PARABOLIC, gaussian: K.GAUSSIAN } as const;
export const FIELD_KIND = { none: K.NO_FIELD, dipole: K.DIPOLE_FIELD, polynomial: K.POLYNOMIAL_FIELD } as const;

export const CARE = { full: K.FULL_CARE, guide: K.GUIDE_CARE, rough: K.ROUGH_CARE } as const;
export type Care = keyof typeof CARE;

export const MODE_SIGN = { O: 1, X: -1 } as const;

/** Rays of a bundle take the same steps, so that their differences are smooth. */
export const BUNDLE = 4;

export const LAYOUT_SIGNATURE = (LAUNCH.length << 24) | (OUTCOME.length << 16) | (POINT.length << 8) | PROBE.length;
