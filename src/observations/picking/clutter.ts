import { columnOf, quantileOf } from "../amplitude-map.js";
import { SHORTEST_SKY_PATH_KM } from "../range.js";
import type { AmplitudeMap } from "../types.js";

/** Whatever is strong at this group path, a height of 50 km, has come along the ground. */
const CLUTTER_PATH_KM = 100;

/**
 * Without the transmitter's pulse and the clutter that reaches up from it unbroken, which would pass for a trace and
 * swell the estimate of the noise. `groundKm` is the path at which the map has no delay.
 */
export function withoutClutter(source: AmplitudeMap, groundKm: number, leastSigma: number): AmplitudeMap {
  const rowAt = (pathKm: number): number => Math.floor((groundKm + pathKm - source.firstPathKm) / source.stepKm);
  const [nearRow, skyRow] = [rowAt(CLUTTER_PATH_KM), rowAt(SHORTEST_SKY_PATH_KM)];
  if (skyRow < 0 || skyRow >= source.rows - 1) return source;
  const map = { ...source, values: source.values.slice() };
  for (let column = 0; column < map.frequenciesMHz.length; column++) {
    const values = columnOf(map, column);
    const sky = values.slice(skyRow).sort();
    const floor = quantileOf(sky, 0.5);
    const sigma = Math.max(leastSigma, floor - quantileOf(sky, 0.16));
    let end = Math.max(0, nearRow);
    for (let lowest = end; values[end] > floor + 2 * sigma; end++) {
      if (values[end] < values[lowest]) lowest = end;
      // An E trace that touches the clutter's tail begins a new rise.
      if (end > skyRow && values[end] - values[lowest] > 4 * sigma + values[lowest] - floor) {
        end = lowest + 1;
        break;
      }
    }
    values.fill(floor, 0, end);
  }
  return map;
}
