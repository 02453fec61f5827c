// A quantity against time and height, as a panel with its colour bar.
import { bisectRight, max } from "d3-array";
import { clamp } from "../../base/units.js";
import { type Axis, niceDomain } from "../kit/axis.js";
import { type ColorScale, RAMPS } from "../kit/colors.js";
import { drawBarBeside } from "../kit/legend.js";
import { type Box, drawPanel } from "../kit/panel.js";
import { drawRaster } from "../kit/raster.js";

/** Both axes ascend. */
export interface TimeHeight {
  times: readonly number[];
  heightsKm: readonly number[];
  valueAt: (time: number, height: number) => number;
}

/** For changes in per cent. */
export function changeScale(percents: Iterable<number>): ColorScale {
  const [, limit] = niceDomain([0, Number((max(percents, (value) => Math.abs(value)) || 1).toPrecision(2))], 5);
  return { label: "Density change ΔN/N (%)", domain: [-limit, limit], ramp: RAMPS.paleDiverging };
}

/** For each of `count` cells over a domain, the place before its centre and the share of the way to the next. */
function cellsOver(places: readonly number[], [low, high]: Axis["domain"], count: number): [number, number][] {
  return Array.from({ length: count }, (_, i) => {
    const centre = low + ((i + 0.5) * (high - low)) / count;
    const before = clamp(bisectRight(places, centre) - 1, 0, Math.max(0, places.length - 2));
    return [before, clamp((centre - places[before]) / (places[before + 1] - places[before]), 0, 1) || 0];
  });
}

export function drawTimeHeight(
  box: Box,
  { times, heightsKm, valueAt }: TimeHeight,
  x: Axis,
  scale: ColorScale,
  title?: string,
): string {
  const y: Axis = { label: "Height (km)", domain: [heightsKm[0], Math.max(heightsKm[0] + 1, heightsKm.at(-1)!)] };
  const columns = cellsOver(times, x.domain, Math.round(box.width));
  const values = cellsOver(heightsKm, y.domain, Math.round(box.height)).flatMap(([row, up]) => {
    const between = (time: number): number =>
      up > 0 ? (1 - up) * valueAt(time, row) + up * valueAt(time, row + 1) : valueAt(time, row);
    return columns.map(([time, on]) => (on > 0 ? (1 - on) * between(time) + on * between(time + 1) : between(time)));
  });
  const raster = { columns: columns.length, rows: values.length / columns.length, values };
  const bar = drawBarBeside(box, scale);
  return drawPanel(box, { x, y, title, grid: false }, () => drawRaster(box, raster, scale)) + bar;
}
