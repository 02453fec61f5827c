import { type ColorScale, MODE_STYLES, niceTicks } from "../../src/inner.js";
import type { Store } from "../state/store.js";
import { h } from "./dom.js";

const MODE_NAMES = { O: "O, ordinary", X: "X, extraordinary" };

/** `kind` is a class of styles/plots.css. */
export function swatch(kind: string, text: string, color = ""): HTMLElement {
  const sample = h("i", { class: `swatch ${kind}` });
  sample.style.color = color;
  return h("span", { class: "key" }, sample, h("span", {}, text));
}

export function modeKeys(store: Store, kind: "mark" | "stroke"): HTMLElement[] {
  return store.scene.value.modes.map((mode) =>
    swatch(kind === "mark" ? MODE_STYLES[mode].shape : kind, MODE_NAMES[mode], MODE_STYLES[mode].color),
  );
}

export function colorBar({ label, domain, ramp, bands = 48, ticks }: ColorScale): HTMLElement {
  const bar = h("canvas", { width: bands, height: 1 });
  const pen = bar.getContext("2d", { willReadFrequently: true });
  for (let i = 0; pen && i < bands; i++) {
    pen.fillStyle = ramp(i / Math.max(1, bands - 1));
    pen.fillRect(i, 0, 1, 1);
  }
  const all = ticks ?? niceTicks(domain, 4);
  const isCrowded = all.length * Math.max(...all.map((tick) => tick.label.length)) > 20;
  const numbers = all
    .filter((_, i) => !isCrowded || i % 2 === 0)
    .map(({ value, label: text }) => {
      const number = h("span", {}, text);
      number.style.left = `${(100 * (value - domain[0])) / (domain[1] - domain[0])}%`;
      return number;
    });
  return h("span", { class: "key" }, h("span", {}, label), h("span", { class: "bar" }, bar, ...numbers));
}
