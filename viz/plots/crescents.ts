// The crescents of the ionogram on show: a halo on each, and a list of their measures.
import { type ReadonlySignal, computed } from "@preact/signals-core";
import { type Crescent, findCrescents } from "../../src/index.js";
import { KIND_COLORS } from "../../src/inner.js";
import type { Store } from "../state/store.js";
import { isDisturbed } from "../state/view.js";
import { type Pen, type Point, type TextStyle, line, mark, write } from "./canvas.js";
import type { Frame } from "./frame.js";
import { COLORS } from "./palette.js";

const WORDS: TextStyle = { align: "left", color: COLORS.ink, sizePx: 10, hasRim: true };
const LINE_PX = 13;
/** Of the plot's height, which the list may cover. */
const MOST_SHARE = 0.22;

/** Those of the fewest hops first, and of them the widest. */
export function crescentsOf(store: Store): ReadonlySignal<Crescent[]> {
  const isWanted = computed(() => store.view.value.crescents !== false && isDisturbed(store.scene.value));
  return computed(() => {
    const echoes = isWanted.value ? store.ionogram.value?.echoes : undefined;
    if (!echoes?.length) return [];
    const { crescents } = findCrescents(echoes, { quiet: store.quietIonogram.value?.echoes });
    return crescents.toSorted(
      (a, b) => parseInt(a.label) - parseInt(b.label) || b.toMHz - b.fromMHz - (a.toMHz - a.fromMHz),
    );
  });
}

export const describeCrescent = ({ mode, kind, fromMHz, toMHz, lowestGroupPathKm }: Crescent): string =>
  `${mode} ${kind}, ${fromMHz.toFixed(2)}–${toMHz.toFixed(2)} MHz, ${lowestGroupPathKm.toFixed(0)} km`;

export function drawCrescents(pen: Pen, { x, y }: Frame, crescents: readonly Crescent[]): void {
  pen.lineCap = "round";
  for (const { kind, points } of crescents)
    line(
      pen,
      points.map(([mhz, km]): Point => [x(mhz), y(km)]),
      `${KIND_COLORS[kind]}48`,
      10,
    );
  pen.lineCap = "butt";
}

/** Each has a number, under its lowest point and in the list. */
export function listCrescents(pen: Pen, { x, y, left, top, bottom }: Frame, crescents: readonly Crescent[]): void {
  const listed = crescents.slice(0, Math.floor((MOST_SHARE * (bottom - top)) / LINE_PX));
  listed.forEach((crescent, i) => {
    const row: Point = [left + 10, top + 10 + LINE_PX * i];
    for (const at of [row, [x(crescent.lowestAtMHz), y(crescent.lowestGroupPathKm) + 12] as const]) {
      mark(pen, "O", at, 5.5, KIND_COLORS[crescent.kind]);
      write(pen, String(i + 1), at, { color: "#fff", sizePx: 9, isBold: true });
    }
    write(pen, describeCrescent(crescent), [row[0] + 9, row[1]], WORDS);
  });
  const more = crescents.length - listed.length;
  if (more > 0 && listed.length > 0)
    write(pen, `and ${more} more`, [left + 19, top + 10 + LINE_PX * listed.length], WORDS);
}
