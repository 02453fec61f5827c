// Where a moving station is between the rows of its track.
import { bisectRight } from "d3-array";
import { DEG_PER_RAD, clamp } from "../base/units.js";
import { type Earth, type Position, type Track, localAxes, toCartesian } from "./earth.js";
import { type Vector, add, scale, subtract } from "./vector.js";

const ROWS = 4;
const VELOCITY_STEP_S = 0.01;

/** The polynomial through the rows round `nearS`. It holds the vertical, which has no pole or date line, and the height. */
export function positionOn({ timesS, latDeg, lonDeg, heightKm }: Track, offsetS: number, nearS = offsetS): Position {
  const first = clamp(bisectRight(timesS, nearS) - ROWS / 2, 0, Math.max(0, timesS.length - ROWS));
  const nodesS = timesS.slice(first, first + ROWS);
  let up: Vector = [0, 0, 0];
  let km = 0;
  nodesS.forEach((nodeS, i) => {
    const weight = nodesS.reduce(
      (product, otherS, j) => (j === i ? product : (product * (offsetS - otherS)) / (nodeS - otherS)),
      1,
    );
    up = add(up, scale(localAxes({ latDeg: latDeg[first + i], lonDeg: lonDeg[first + i] })[2], weight));
    km += weight * heightKm[first + i];
  });
  return {
    latDeg: Math.atan2(up[2], Math.hypot(up[0], up[1])) * DEG_PER_RAD,
    lonDeg: Math.atan2(up[1], up[0]) * DEG_PER_RAD,
    heightKm: Math.max(0, km),
  };
}

/** In Earth-fixed axes. */
export function velocityKmPerS(earth: Earth, track: Track, offsetS: number): Vector {
  const [before, after] = [-1, 1].map((side) => {
    const position = positionOn(track, offsetS + side * VELOCITY_STEP_S, offsetS);
    return toCartesian(earth, position, position.heightKm);
  });
  return scale(subtract(after, before), 0.5 / VELOCITY_STEP_S);
}
