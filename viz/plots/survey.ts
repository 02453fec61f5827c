// An archive's change of density against time and true height, with its waves. A click goes to that instant.
import { computed } from "@preact/signals-core";
import { range } from "d3-array";
import {
  SURVEY_TABLES,
  counted,
  describeEntry,
  domainOf,
  linearScale,
  mapAxes,
  percentAt,
  rasterOfColumns,
  styleOf,
} from "../../src/inner.js";
import type { Surveyed } from "../jobs/survey.js";
import type { Surveying } from "../observe/surveying.js";
import type { Store } from "../state/store.js";
import { sentence } from "../state/words.js";
import { cautionList } from "../ui/cautions.js";
import { button, fill, h, showDialog, watch } from "../ui/dom.js";
import { download, saveTable } from "../ui/exports.js";
import { colorBar, swatch } from "../ui/legend.js";
import { type Point, line, livePlot, onGesture, rasterOf, write } from "./canvas.js";
import { type Frame, drawFramed, upright } from "./frame.js";
import { COLORS } from "./palette.js";
import { instantAxis } from "./series.js";

function showFigure({ result, figure }: Surveyed): void {
  const { waves, contours } = SURVEY_TABLES;
  const alt = result.waves.map(describeEntry).join(". ") || "No wave was found";
  showDialog("form figure", "Survey", (close) => [
    h(
      "div",
      { class: "actions" },
      button("Close", close),
      button("Save the figure", () => download("survey.svg", figure)),
      button("Save the waves", () => saveTable("waves.csv", waves.columns, result.waves)),
      button("Save the heights", () => saveTable("contours.csv", contours.columns, result.contours)),
    ),
    h(
      "div",
      { class: "sheet", tabIndex: 0 },
      h("img", { src: `data:image/svg+xml,${encodeURIComponent(figure)}`, alt }),
    ),
  ]);
}

export function surveyCard(store: Store, surveying: Surveying, title: HTMLElement): HTMLElement[] {
  const label = "Change of density against time and true height. Click to go to an instant.";
  const canvas = h("canvas", { id: "survey", role: "img", "aria-label": label });
  const offset = store.select("offsetS");
  const done = computed(() => surveying.state.value.done);
  const map = computed(() => {
    const { columns = [] } = done.value?.result ?? {};
    return columns.length > 0
      ? {
          ...mapAxes(columns),
          spanS: domainOf(
            columns.map(({ offsetS }) => offsetS),
            0.005,
          ),
        }
      : undefined;
  });
  watch(() => surveying.keepUp());

  let [frame, image]: [Frame?, { of: unknown[]; canvas: OffscreenCanvas }?] = [];
  livePlot(
    canvas,
    () => [done.value?.result, map.value, offset.value] as const,
    (pen, [result, axes, offsetS], size) => {
      if (!result || !axes) return;
      const { spanS, heightsKm, scale } = axes;
      const across = instantAxis(result.scene, spanS, size[0] / 65);
      frame = drawFramed(pen, size, { x: across, y: { label: "True height (km)", domain: heightsKm } }, (framed) => {
        const { x, y, left, right, top, bottom } = framed;
        const of = [result, ...size];
        if (!image?.of.every((part, i) => part === of[i])) {
          const box = { width: Math.ceil(right - left), height: 2 * (bottom - top) };
          const { values } = rasterOfColumns(box, result.columns, [spanS, [heightsKm[1], heightsKm[0]]], percentAt);
          image = { of, canvas: rasterOf(Float32Array.from(values), box.width, scale) };
        }
        pen.drawImage(image.canvas, left, top, right - left, bottom - top);
        pen.fillStyle = COLORS.observed;
        for (const peak of result.peaks) pen.fillRect(x(peak.offsetS) - 1, y(peak.hmF2Km) - 1, 2, 2);
        result.waves.forEach((wave, i) => {
          const [{ color, dash }, at] = [styleOf(wave), top + 18 + 16 * (i % 2)];
          line(
            pen,
            range(2).map((end): Point => [x(end ? wave.toS : wave.fromS), at]),
            color,
            2,
            dash ? [4, 3] : [],
          );
          const words = `${Math.round(wave.periodS / 60)} min`;
          write(pen, words, [x((wave.fromS + wave.toS) / 2), at - 7], { color: COLORS.ink, sizePx: 10, hasRim: true });
        });
        upright(pen, framed, offsetS, `${COLORS.ink}90`);
      });
    },
  );
  function go([x]: Point): void {
    const { spanS } = map.peek() ?? {};
    if (!frame || !spanS || x < frame.left || x > frame.right) return;
    store.look({ offsetS: Math.round(linearScale([frame.left, frame.right], ...spanS)(x)), playing: false });
  }
  onGesture(canvas, { press: go, drag: go });

  const status = fill(h("span", { class: "status", id: "surveyed", role: "status" }), () => {
    const { progress, fault, done: surveyed } = surveying.state.value;
    if (surveyed) return [counted(surveyed.result.waves.length, "wave")];
    return [fault ? "Failed" : `Inverting, ${progress ? Math.round((100 * progress.done) / progress.total) : 0} %`];
  });
  const whole = button("Whole figure", () => done.value && showFigure(done.value));
  watch(() => void (whole.disabled = !done.value));
  const legend = fill(h("div", { class: "legend" }), () => {
    const { fault } = surveying.state.value;
    return fault ? [sentence(fault)] : [map.value && swatch("square", "peak"), map.value && colorBar(map.value.scale)];
  });
  const cautions = cautionList(() => done.value?.result.warnings ?? []);
  return [h("header", {}, title, status, whole), h("div", { class: "plot" }, canvas, cautions), legend];
}
