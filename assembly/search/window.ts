// What the mesh and the line have in common: the window of launch directions, and how finely they look.

import { take, takeFlag, takeWhole } from "./message";
import { Vector } from "./vector";

/** As a share of the group path. */
export const NEAR_MISS = 0.03;
/** A map that is still not plain after this many halvings is tangled, if it lands this near and no known ray explains it. */
export const TANGLED_LEVEL = 2;
export const TANGLED_MISS = 0.08;
/** Within these shares of its side, a known ray explains a plain part, a doubtful one, and a tangle. Wider saves seeds and can hide a pair. */
export const PLAIN_MARGIN = 0.6;
export const DOUBTFUL_MARGIN = 0.2;
export const TANGLE_MARGIN = 1.5;
/** The least step that Newton's method may take from a seed. */
export const LEAST_TRUST_DEG = 0.3;

/** A search needs to know only roughly where its rays land. */
export function searchToleranceKm(level: i32): f64 {
  const halves: i32 = 1 << max(0, level - 2);
  return 3.0 / halves;
}

/** src/homing/window.ts says what these are. They are read in this order. */
export class Window {
  cos: f64 = take();
  sin: f64 = take();
  firstAlongDeg: f64 = take();
  firstAcrossDeg: f64 = take();
  cellAlongDeg: f64 = take();
  cellAcrossDeg: f64 = take();
  columns: i32 = takeWhole();
  rows: i32 = takeWhole();
  isSky: bool = takeFlag();

  /** From the window's turned axes to the link's. */
  aimOf(alongDeg: f64, acrossDeg: f64): Vector {
    return new Vector(alongDeg * this.cos - acrossDeg * this.sin, alongDeg * this.sin + acrossDeg * this.cos, 0);
  }
}

/** The live cells of searches at close frequencies, or none if all cells are to be covered. */
export function takeNear(): Set<i32> | null {
  if (!takeFlag()) return null;
  const cells = new Set<i32>();
  for (let left = takeWhole(); left > 0; left--) cells.add(takeWhole());
  return cells;
}
