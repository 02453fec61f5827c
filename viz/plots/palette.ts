import { interpolateLab, piecewise } from "d3-interpolate";
import { interpolateYlOrBr } from "d3-scale-chromatic";
import type { ColorScale } from "../../src/inner.js";
import { plasmaScale } from "../../src/inner.js";

/** As in styles/base.css. The modes' colours are those of the library's figures. */
export const COLORS = {
  ink: "#17212e",
  faint: "#566272",
  grid: "#e6eaef",
  frame: "#aab3be",
  quiet: "#737d8a",
  observed: "#101820",
  /** Picks over a grey source. */
  overSource: "#00a14b",
  pick: "#ffc42e",
  field: "#6a3fb5",
  surface: "#2f9c95",
  skyTop: "#dbe8f4",
  skyLow: "#fbfcfd",
};

export const MAP_COLORS = { sea: "#bcd6e6", land: "#e9e4d4", coast: "#6f8a99", graticule: "#5b6b7a38" };

export const FONT = '"Inter Variable", system-ui, sans-serif';

/** Darkens steadily and stays pale, so that red and blue rays stand out on it for every kind of eye. */
const DENSITY_RAMP = piecewise(interpolateLab, ["#fdfbe9", "#f1f0bb", "#c4e2b0", "#8fcdb5", "#62b2b2"]);

/** Bands of plasma frequency with round edges, reaching a little past the layer's peak. */
export function densityScale(criticalMHz: number): ColorScale & { bands: number } {
  return plasmaScale(1.06 * Math.max(1, criticalMHz), 10, DENSITY_RAMP);
}

export function powerScale(domain: [number, number]): ColorScale {
  return {
    label: "Received over sent power (dB)",
    domain,
    ramp: (share) => interpolateYlOrBr(0.1 + 0.8 * share ** 1.5),
  };
}
