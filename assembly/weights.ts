// What a small change of the density does to a ray's phase path: δP = −Σ weight × δN/N, over nodes of the unchanged ray.

import { evaluate } from "./equations";
import { locate } from "./geometry";
import * as L from "./lanes";
import { laneAt, read, write } from "./lanes";
import { trendOfLayer } from "./layers";
import { LAUNCH_BYTES, Launch, POINT_BYTES } from "./records";
import { SPLINE_TREND, weighTrend } from "./trend";

/** The ray's index, the weight in km and the position; height, east and north; ∂ln Q by a peak's three numbers; Q and the factor. */
const NODE_BYTES: usize = 104;

/** Turns recorded nodes into rows. The peak is that of a layer with a trend, or with `layer` −1 the spline's. */
export function setWeights(points: usize, rows: usize, count: i32, launches: usize, layer: i32): void {
  weighTrend(layer < 0 ? SPLINE_TREND : trendOfLayer(layer));
  for (let first = 0; first < count; first += L.LANES) {
    const used = min(L.LANES, count - first);
    L.useLanes(used);
    for (let i = 0; i < used; i++) {
      const point = points + POINT_BYTES * (first + i);
      const launch = changetype<Launch>(launches + LAUNCH_BYTES * <i32>load<f64>(point));
      for (let k = 0; k < 6; k++) write(laneAt(i), L.X + 16 * k, load<f64>(point + 8 * k, 16));
      write(laneAt(i), L.INVERSE_F, 1 / launch.frequencyMHz);
      write(laneAt(i), L.MODE, launch.mode);
    }
    locate();
    for (let i = 0; i < used; i++) write(laneAt(i), L.SHELL, read(laneAt(i), L.HEIGHT));
    evaluate(L.LAST_STAGE);
    for (let i = 0; i < used; i++) {
      const lane = laneAt(i),
        point = points + POINT_BYTES * (first + i),
        row = rows + NODE_BYTES * (first + i);
      const quiet = read(lane, L.QUIET);
      memory.copy(row, point, 40);
      store<f64>(row, load<f64>(point, 8) * read(lane, L.PLASMA_WEIGHT), 8);
      store<f64>(row, read(lane, L.HEIGHT), 40);
      store<f64>(row, read(lane, L.EAST), 48);
      store<f64>(row, read(lane, L.NORTH), 56);
      for (let k = 0; k < 3; k++) store<f64>(row + 8 * k, read(lane, L.QUIET_E + 16 * k) / quiet, 64);
      store<f64>(row, quiet, 88);
      store<f64>(row, read(lane, L.FACTOR), 96);
    }
  }
  weighTrend(0);
}
