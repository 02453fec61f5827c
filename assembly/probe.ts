// The medium at given points, exactly as rays see it.

import * as K from "../src/kernel/constants";
import { sampleBackground } from "./background";
import { evaluate } from "./equations";
import { field, sampleField } from "./field";
import { locate } from "./geometry";
import * as L from "./lanes";
import { laneAt, read, write } from "./lanes";
import { modulate } from "./modulation";
import { hasLift } from "./terms";
import { hasTrend } from "./trend";

/** Height; fp² without and with waves; its gradient and rate; the gyrofrequency vector. */
export const PROBE_BYTES: usize = 80;

function locateAll(points: usize, count: i32): void {
  L.useLanes(count);
  for (let i = 0; i < count; i++)
    for (let axis = 0; axis < 3; axis++) write(laneAt(i), L.X + 16 * axis, load<f64>(points + 8 * (3 * i + axis)));
  locate();
}

/** Reads x, y, z for each point. The gradient is taken from the force on a field-free ray at 1 MHz. */
export function probe(points: usize, rows: usize, count: i32): void {
  const kind = field.kind;
  for (let first = 0; first < count; first += L.LANES) {
    const used = min(L.LANES, count - first);
    locateAll(points + 24 * first, used);
    sampleField();
    for (let i = 0; i < used; i++) {
      for (let axis = 0; axis < 3; axis++) write(laneAt(i), L.NX + 16 * axis, axis == 0 ? 1 : 0);
      write(laneAt(i), L.INVERSE_F, 1);
      write(laneAt(i), L.SHELL, read(laneAt(i), L.HEIGHT));
    }
    field.kind = K.NO_FIELD;
    evaluate(L.STAGES);
    field.kind = kind;
    for (let i = 0; i < used; i++) {
      const lane = laneAt(i),
        row = rows + PROBE_BYTES * (first + i);
      const plasmaMHz2 = read(lane, L.QUIET) * read(lane, L.FACTOR);
      const minusG = -2 * (1 + plasmaMHz2);
      store<f64>(row, read(lane, L.HEIGHT));
      store<f64>(row, plasmaMHz2, 16);
      store<f64>(row, minusG * read(lane, L.STAGES + L.D_PHASE_RATE), 48);
      for (let axis = 0; axis < 3; axis++) {
        store<f64>(row + 8 * axis, minusG * read(lane, L.STAGES + L.NX + 16 * axis), 24);
        store<f64>(row + 8 * axis, kind == K.NO_FIELD ? 0 : read(lane, L.BX + 16 * axis), 56);
      }
    }
    // A wave that lifts the plasma has the background read at another height, which is part of the disturbance.
    // A trend keeps it from 0.
    if (hasLift || hasTrend) sampleBackground(L.HEIGHT, L.HEIGHT);
    for (let i = 0; i < used; i++) store<f64>(rows + PROBE_BYTES * (first + i), read(laneAt(i), L.QUIET), 8);
  }
}

/** Reads x, y, z for each point, and writes only fp² without and with waves, as two f64. */
export function probeDensities(points: usize, pairs: usize, count: i32): void {
  for (let first = 0; first < count; first += L.LANES) {
    const used = min(L.LANES, count - first);
    locateAll(points + 24 * first, used);
    modulate();
    sampleBackground(hasLift ? L.LEVEL : L.HEIGHT, hasLift ? L.LEVEL : L.HEIGHT);
    for (let i = 0; i < used; i++)
      store<f64>(pairs + 16 * (first + i), read(laneAt(i), L.QUIET) * read(laneAt(i), L.FACTOR), 8);
    if (hasLift) sampleBackground(L.HEIGHT, L.HEIGHT);
    for (let i = 0; i < used; i++) store<f64>(pairs + 16 * (first + i), read(laneAt(i), L.QUIET));
  }
}

/** Replaces each f64 height by the plasma frequency squared of the layers there. */
export function profileLayers(values: usize, count: i32): void {
  for (let first = 0; first < count; first += L.LANES) {
    const used = min(L.LANES, count - first);
    L.useLanes(used);
    for (let i = 0; i < used; i++) write(laneAt(i), L.HEIGHT, load<f64>(values + 8 * (first + i)));
    sampleBackground(L.HEIGHT, L.HEIGHT);
    for (let i = 0; i < used; i++) store<f64>(values + 8 * (first + i), read(laneAt(i), L.QUIET));
  }
}
