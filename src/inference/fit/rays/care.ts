/** How closely rays are sought and followed. */
export interface Care {
  /** Of the rays, on a short link. */
  stepKm: number;
  /** Seeds are sought at so many angles, and at frequencies this far apart. */
  angles: number;
  logStep: number;
  /** Between vertices. */
  longestKm: number;
  toleranceKm: number;
  /** Counts the steps of a descent. Known traces are then followed, and the steps take turns at the frequencies at which new ones are sought. */
  turn?: number;
}

/** Echoes that scatter by less than this show the quick rays' own error. */
export const SHARP_KM = 1;

export const CARE = {
  rough: { stepKm: 14, angles: 16, logStep: 0.035, longestKm: 110, toleranceKm: 6 },
  fair: { stepKm: 11, angles: 20, logStep: 0.025, longestKm: 80, toleranceKm: 3 },
  fine: { stepKm: 4.5, angles: 28, logStep: 0.015, longestKm: 60, toleranceKm: 2 },
  exact: { stepKm: 3, angles: 20, logStep: 0.025, longestKm: 40, toleranceKm: 0.5 },
} satisfies Record<string, Care>;
