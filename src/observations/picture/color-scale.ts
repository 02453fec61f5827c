// Brightness is not amplitude: a pixel's level is its place on the picture's colour scale.
import { greatest, least, mean, median, minIndex, pairs, range, sum } from "d3-array";
import { rgb } from "d3-color";
import { interpolateRgb, piecewise } from "d3-interpolate";
import * as ramps from "d3-scale-chromatic";
import type { Calibration } from "../types.js";
import { type Area, SAME_COLOR, colorsIn, medianColor, pageColor } from "./area.js";
import { type Color, type Picture, colorAt, colorDistance } from "./decode.js";

/** From 0 for the weakest to 1 for the strongest. */
export type Level = (color: Color) => number;

const SHADES = 128;
/** A colour this far from every shade is paper or lettering. */
const OFF_SCALE = 110;
/** The greatest step between two bands of a bar. */
const BAND_STEP = 75;

const COMMON_RAMPS = [
  ramps.interpolateViridis,
  ramps.interpolateInferno,
  ramps.interpolateMagma,
  ramps.interpolatePlasma,
  ramps.interpolateTurbo,
  // Jet and hot.
  piecewise(interpolateRgb, ["#000080", "#00f", "#0080ff", "#0ff", "#80ff80", "#ff0", "#ff8000", "#f00", "#800000"]),
  piecewise(interpolateRgb, ["#000", "#f00", "#ff0", "#fff"]),
];

const resampled = (colors: Color[], count: number): Color[] =>
  range(count).map((i) => colors[Math.round((i * (colors.length - 1)) / (count - 1))]);

function placeOn(shades: Color[]): Level {
  const known = new Float32Array(1 << 18).fill(-1);
  return (color) => {
    const key = ((color[0] >> 2) << 12) | ((color[1] >> 2) << 6) | (color[2] >> 2);
    if (known[key] < 0) {
      const nearest = minIndex(shades, (shade) => colorDistance(shade, color));
      known[key] = colorDistance(shades[nearest], color) > OFF_SCALE ? 0 : nearest / (shades.length - 1);
    }
    return known[key];
  };
}

/** The stretch of a line of pixels that changes most, and only gradually, without the page at its ends. */
function gradientIn(line: Color[], page: Color, shortest: number): Color[] | undefined {
  const runs: Color[][] = [[]];
  line.forEach((color, i) => {
    if (i > 0 && colorDistance(color, line[i - 1]) > BAND_STEP) runs.push([]);
    runs[runs.length - 1].push(color);
  });
  const isInk = (color: Color): boolean => colorDistance(color, page) > SAME_COLOR;
  const bars = runs
    .map((run) => run.slice(run.findIndex(isInk) + 1, run.findLastIndex(isInk)))
    .filter((run) => run.length >= shortest)
    .filter((run) => {
      const steps = pairs(resampled(run, 12), colorDistance);
      return sum(steps) > 200 && (median(steps) ?? 0) > 8;
    });
  return greatest(bars, (run) => run.length);
}

/** A colour bar beside, below or above the area, from its bottom or left end. */
function findColorBar(picture: Picture, area: Area): Color[] | undefined {
  const { width, height } = picture;
  const page = pageColor(picture);
  const stride = Math.ceil(Math.max(width, height) / 600);
  const upright = (x: number): Color[] => range(height - 1, -1, -1).map((y) => colorAt(picture, x, y));
  const level = (y: number): Color[] => range(width).map((x) => colorAt(picture, x, y));
  const margin = 10;
  const margins = [
    [range(area.right + margin, width, stride), upright, height],
    [range(area.bottom + margin, height, stride), level, width],
    [range(0, area.top - margin, stride), level, width],
    [range(0, area.left - margin, stride), upright, height],
  ] as const;
  for (const [places, lineAt, length] of margins) {
    const bars = places.map((place) => gradientIn(lineAt(place), page, length / 6)).filter((bar) => bar !== undefined);
    if (bars.length >= 3) return resampled(bars[bars.length >> 1], SHADES);
  }
  return undefined;
}

/** A well-known scale that holds nearly all the colours, if there is one. */
function commonScale(colors: Color[]): Color[] | undefined {
  const scales = COMMON_RAMPS.map((ramp: (fraction: number) => string) => {
    const shades = range(SHADES).map((i): Color => {
      const { r, g, b } = rgb(ramp(i / (SHADES - 1)));
      return [r, g, b];
    });
    const miss = mean(colors, (color) => Math.min(...shades.map((shade) => colorDistance(shade, color)))) ?? Infinity;
    return { shades, miss };
  });
  const best = least(scales, ({ miss }) => miss);
  return best && best.miss < 2 * SAME_COLOR ? best.shades : undefined;
}

export function colorScale(picture: Picture, area: Area, bar: Calibration["colorBar"]): Level {
  if (bar) {
    const [x, y] = [0, 1].map((axis) => (i: number) => {
      return Math.round(bar.weak[axis] + ((bar.strong[axis] - bar.weak[axis]) * i) / (SHADES - 1));
    });
    return placeOn(range(SHADES).map((i) => colorAt(picture, x(i), y(i))));
  }
  const colors = colorsIn(picture, area);
  const ground = medianColor(colors);
  const drawn = colors.filter((color) => colorDistance(color, ground) > 2 * SAME_COLOR);
  const isColored = drawn.some((color) => Math.max(...color) - Math.min(...color) > 4 * SAME_COLOR);
  const shades = findColorBar(picture, area) ?? (isColored ? commonScale(resampled(drawn, 300)) : undefined);
  // Most of an ionogram is empty, so its ground lies toward the weak end.
  if (shades) return placeOn(placeOn(shades)(ground) > 0.7 ? shades.toReversed() : shades);

  const byLightness = colors.toSorted((a, b) => (sum(ground) > 382 ? sum(b) - sum(a) : sum(a) - sum(b)));
  const weakest = byLightness[Math.floor(0.02 * colors.length)];
  const strongest = greatest(colors, (color) => colorDistance(color, weakest)) ?? weakest;
  const scale = Math.max(colorDistance(strongest, weakest), 8 * SAME_COLOR);
  return (color) => Math.min(1, colorDistance(color, weakest) / scale);
}
