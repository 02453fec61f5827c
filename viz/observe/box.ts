// The part of every ionogram that a fit is given.
import type { ObservedEcho } from "../../src/index.js";
import { LIGHT_KM_PER_MS, type Window } from "../../src/inner.js";

/** As `--frequencies` and `--delays` take them: the delays are those in the files. */
export interface Box {
  frequencyMHz: Window<number>;
  delayMs: Window<number>;
}

export const NO_BOX: Box = { frequencyMHz: [undefined, undefined], delayMs: [undefined, undefined] };

export const isOpen = (window: Window<number>): boolean => window.every((end) => end === undefined);

const holds = ([low = -Infinity, high = Infinity]: Window<number>, value: number): boolean =>
  value >= low - 1e-9 && value <= high + 1e-9;

export function isInBox(box: Box, { frequencyMHz, groupPathKm }: ObservedEcho): boolean {
  return holds(box.frequencyMHz, frequencyMHz) && holds(box.delayMs, groupPathKm / LIGHT_KM_PER_MS);
}
