// Where echoes come from, as a map of the sky over the receiver: the zenith in the middle, north up, east to the right.
import { type ReadonlySignal, computed, effect } from "@preact/signals-core";
import { quantile } from "d3-array";
import type { Echo } from "../../src/index.js";
import { RAD_PER_DEG, courseBetween, earthOf } from "../../src/inner.js";
import type { DrawnRay } from "../jobs/picture.js";
import type { Store } from "../state/store.js";
import { type State, linkOf } from "../state/view.js";
import { h } from "../ui/dom.js";
import { type Pen, type Point, line, livePlot, mark, namedMarks, nearestTo, pointerOn, write } from "./canvas.js";
import type { Coloring } from "./coloring.js";
import { pickEcho } from "./ionogram.js";
import { COLORS } from "./palette.js";

/** From the zenith or, for an echo that reaches a raised receiver from below, from the nadir. */
const offAxisDeg = ({ arrivalElevationDeg }: { arrivalElevationDeg: number }): number =>
  90 - Math.abs(arrivalElevationDeg);

interface SkyData {
  echoes: readonly Echo[];
  arriving: readonly DrawnRay<Echo>[];
  picked?: string;
  /** The zenith angle at the rim. */
  rimDeg: number;
  bearingDeg?: number;
  coloring: Coloring;
}

/** From the receiver to the transmitter. A vertical sounder has none. */
export function bearingOf(state: State): number | undefined {
  const link = linkOf(state);
  const course = link && courseBetween(earthOf(state.scene), link.receiver, link.transmitter);
  return course && course.distanceKm >= 1 ? course.azimuthDeg : undefined;
}

function drawSky(pen: Pen, data: SkyData, [width, height]: Point): (echo: Echo) => Point {
  const { rimDeg, bearingDeg, coloring } = data;
  const radiusPx = Math.min(width, height) / 2 - 15;
  const at = (azimuthDeg: number, outPx: number): Point => [
    width / 2 + outPx * Math.sin(azimuthDeg * RAD_PER_DEG),
    height / 2 - outPx * Math.cos(azimuthDeg * RAD_PER_DEG),
  ];
  const pointOf = (echo: Echo): Point => at(echo.arrivalAzimuthDeg, radiusPx * Math.min(1, offAxisDeg(echo) / rimDeg));

  mark(pen, "O", at(0, 0), radiusPx, "#f3f7fb");
  for (const [i, name] of [..."NESW"].entries()) {
    line(pen, [at(0, 0), at(90 * i, radiusPx)], "#d9e0e8");
    write(pen, name, at(90 * i, radiusPx + 9), { isBold: true, sizePx: 10.5 });
  }
  // The rings are numbered on the side where echoes are fewest.
  const numberedDeg = (bearingDeg ?? 90) > 180 ? 135 : 225;
  for (const share of [1 / 3, 2 / 3, 1]) {
    const ring = Array.from({ length: 73 }, (_, i) => at(5 * i, share * radiusPx));
    line(pen, ring, share === 1 ? "#aab3be" : "#d9e0e8");
    write(pen, `${Math.round(90 - share * rimDeg)}°`, at(numberedDeg, share * radiusPx), { sizePx: 10, hasRim: true });
  }
  if (bearingDeg !== undefined) line(pen, [at(0, 0), at(bearingDeg, radiusPx)], COLORS.ink, 1, [3, 3]);
  pen.globalAlpha = coloring.scale ? 0.8 : 0.3;
  for (const echo of data.echoes)
    if (offAxisDeg(echo) <= rimDeg) mark(pen, echo.mode, pointOf(echo), 1.4, coloring.colorOf(echo));
  pen.globalAlpha = 1;
  const marks = data.arriving.map(({ name, facts }) => {
    return { name, mode: facts.mode, at: pointOf(facts), color: coloring.colorOf(facts) };
  });
  namedMarks(pen, marks, data.picked);
  return pointOf;
}

export function skyMap(store: Store, coloring: ReadonlySignal<Coloring>): HTMLElement {
  const canvas = h("canvas", {
    id: "sky",
    role: "img",
    "aria-label": "Sky map of the directions that echoes come from",
  });
  const picked = store.select("picked");
  const bearing = computed(() => bearingOf(store.state.value));
  const rim = computed(() => {
    const zenithsDeg = (store.quietIonogram.value?.echoes ?? []).map((echo) => offAxisDeg(echo));
    const neededDeg = (quantile(zenithsDeg, 0.8) ?? 90) + (store.scene.value.tids.length > 0 ? 10 : 3);
    return [15, 30, 45, 60, 75].find((deg) => deg >= neededDeg) ?? 90;
  });
  const read = (): SkyData => ({
    echoes: store.ionogram.value?.echoes ?? [],
    arriving: store.frame.value?.arriving ?? [],
    picked: picked.value,
    rimDeg: rim.value,
    bearingDeg: bearing.value,
    coloring: coloring.value,
  });
  let pointOf: ((echo: Echo) => Point) | undefined;
  livePlot(canvas, read, (pen, data, size) => void (pointOf = drawSky(pen, data, size)));
  canvas.addEventListener("click", (event) => {
    const place = pointOf;
    if (!place) return;
    const ray = nearestTo(pointerOn(event), store.frame.peek()?.arriving ?? [], ({ facts }) => place(facts));
    const echo = nearestTo(pointerOn(event), store.ionogram.peek()?.echoes ?? [], place);
    if (ray || !echo) store.look({ picked: ray?.name });
    else pickEcho(store, echo);
  });
  const caption = h("figcaption", {});
  effect(() => {
    const by = linkOf(store.state.value)?.receiver.heightKm ? "above or below" : "by elevation";
    caption.textContent = `The receiver’s sky, ${by}. Dashes point to the transmitter.`;
  });
  return h("figure", { class: "sky" }, h("div", { class: "plot" }, canvas), caption);
}
