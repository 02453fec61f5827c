// The plasma frequency against height, and where on it the rays turn back.
import { greatest, range } from "d3-array";
import { MODE_STYLES, clamp } from "../../src/inner.js";
import type { DrawnRay } from "../jobs/picture.js";
import type { Store } from "../state/store.js";
import { fill, fixed, h } from "../ui/dom.js";
import { type DrawnState, raysOn } from "../work/drawn.js";
import { type Pen, type Point, line, livePlot, mark, write } from "./canvas.js";
import { drawFramed, level, upright } from "./frame.js";
import { COLORS } from "./palette.js";

/** The ray whose figures are given: the chosen one, or else the aimed one. */
function subjectOf(frame: DrawnState, picked?: string): DrawnRay | undefined {
  return raysOn(frame).find(({ name }) => name === picked) ?? frame.aimed.at(0);
}

const turns = ({ facts }: DrawnRay): boolean => !("fate" in facts) || facts.fate === "landed";

/** The section's column through a ray's top, or else its middle one. */
function columnOf({ section: { columns }, backdrop: { chart } }: DrawnState, ray?: DrawnRay): number {
  const alongKm = ray && turns(ray) ? (greatest(ray.line, (point) => point[2])?.[0] ?? 0) : 0;
  return clamp(Math.round(((columns - 1) * (1 + alongKm / chart.halfLengthKm)) / 2), 0, columns - 1);
}

function plasmaAt(
  { section: { columns, rows, plasmaMHz }, backdrop }: DrawnState,
  column: number,
  heightKm: number,
): number {
  const place = clamp((heightKm / backdrop.chart.topKm) * (rows - 1), 0, rows - 1.001);
  const [below, above] = [0, 1].map((step) => plasmaMHz[(Math.floor(place) + step) * columns + column]);
  return below + (above - below) * (place % 1);
}

function drawProfile(pen: Pen, frame: DrawnState, picked: string | undefined, size: Point): void {
  const { section, backdrop, state } = frame;
  const { topKm } = backdrop.chart;
  const { frequencyMHz } = state.view;
  const subject = subjectOf(frame, picked);
  const column = columnOf(frame, subject);
  const mostMHz = Math.max(1.2 * backdrop.mostMHz, 1.06 * frequencyMHz);
  drawFramed(
    pen,
    size,
    { x: { label: "Plasma frequency (MHz)", domain: [0, mostMHz] }, y: { label: "Height (km)", domain: [0, topKm] } },
    (axes) => {
      const { x, y } = axes;
      const curve = (values: Float32Array): Point[] =>
        range(section.rows).map((row) => [
          x(values[row * section.columns + column]),
          y((topKm * row) / (section.rows - 1)),
        ]);
      line(pen, curve(section.quietPlasmaMHz), COLORS.quiet, 1, [4, 3]);
      line(pen, [...curve(section.plasmaMHz), [x(0), axes.top - 5]], COLORS.surface, 2);
      pen.fillStyle = `${COLORS.surface}30`;
      pen.fill();
      upright(pen, axes, frequencyMHz, `${COLORS.ink}90`);
      write(pen, `radio, ${frequencyMHz} MHz`, [x(frequencyMHz) - 4, axes.bottom - 10], {
        align: "right",
        color: COLORS.ink,
        hasRim: true,
      });
      for (const ray of subject ? [subject].filter(turns) : frame.arriving) {
        const { apexKm = 0, mode } = ray.facts;
        if (ray === subject) level(pen, axes, apexKm, COLORS.ink, [3, 3]);
        const at: Point = [x(plasmaAt(frame, column, apexKm)), y(apexKm)];
        mark(pen, mode, at, 6, "#fff");
        mark(pen, mode, at, 4.5, frame.aimed.some((aimed) => aimed === ray) ? COLORS.ink : MODE_STYLES[mode].color);
      }
    },
  );
}

const FATES = {
  escaped: "goes through the layer into space",
  "left-grid": "leaves the region that is traced",
  stopped: "is stopped",
};

function wordsOf(frame: DrawnState, picked?: string): string {
  const ray = subjectOf(frame, picked);
  if (!ray) return frame.arriving.length > 0 ? "Marks show the heights at which the arriving rays turn." : "";
  const { facts } = ray;
  const launched = `Launched at ${fixed(facts.launchElevationDeg, 1)}°, the ray`;
  if ("fate" in facts && facts.fate !== "landed") return `${launched} ${FATES[facts.fate]}.`;
  const landing = "fate" in facts ? ` and lands ${fixed(facts.groundRangeKm ?? 0, 0)} km away` : "";
  return `${launched} turns at ${fixed(facts.apexKm ?? 0, 0)} km${landing}.`;
}

export function profilePanel(store: Store): HTMLElement[] {
  const canvas = h("canvas", { id: "profile", role: "img", "aria-label": "Plasma frequency against height" });
  const picked = store.select("picked");
  livePlot(
    canvas,
    () => [store.frame.value, picked.value] as const,
    (pen, [frame, name], size) => frame && drawProfile(pen, frame, name, size),
  );
  const words = fill(h("p", { class: "remark", id: "remark" }), () => [
    store.frame.value && wordsOf(store.frame.value, picked.value),
  ]);
  return [h("div", { class: "plot" }, canvas), words];
}
