// A fitted disturbance itself: its course in time and height, and its velocity.
import { max, range } from "d3-array";
import type { DisturbanceHistory, FitSolution } from "../../inference/fit/types.js";
import { niceDomain } from "../kit/axis.js";
import { drawLine, drawMarker, drawPoints } from "../kit/marks.js";
import { type Box, drawPanel } from "../kit/panel.js";
import { FAINT_INK, INK, text } from "../kit/svg.js";
import { changeScale, drawTimeHeight } from "./time-height.js";

export const WAVE_PANELS_PX = 310;
const SIDE_PX = 230;
const TOP_PX = 26;
const BEST = "#b3261e";

function drawHistory(box: Box, { offsetsS, heightsKm, changes, latDeg, lonDeg }: DisturbanceHistory): string {
  const values = {
    times: offsetsS,
    heightsKm,
    valueAt: (time: number, height: number): number => 100 * changes[time][height],
  };
  const x = { label: "t (s)", domain: [offsetsS[0], offsetsS[offsetsS.length - 1]] as [number, number] };
  const title = `The disturbance over ${latDeg.toFixed(1)}° N, ${lonDeg.toFixed(1)}° E`;
  return drawTimeHeight(box, values, x, changeScale(changes.flat().map((change) => 100 * change)), title);
}

/** Rivals are drawn faintly. */
function drawVelocities(box: Box, solutions: readonly Pick<FitSolution, "velocities">[]): string {
  const fastest =
    max(
      solutions.flatMap(({ velocities }) => velocities),
      (velocity) => Math.hypot(velocity.eastMPerS, velocity.northMPerS),
    ) ?? 1;
  const [, limit] = niceDomain([0, 1.2 * fastest], 3);
  const domain: [number, number] = [-limit, limit];
  const axes = { x: { label: "Eastward (m/s)", domain }, y: { label: "Northward (m/s)", domain } };
  return drawPanel(box, { ...axes, title: "Velocity, with its 95 % region" }, (frame) =>
    range(solutions.length - 1, -1, -1)
      .flatMap((rank) =>
        solutions[rank].velocities.map(({ eastMPerS, northMPerS, regionMPerS }, i, { length }) => {
          const color = rank === 0 ? BEST : FAINT_INK;
          const [x, y] = [frame.x(eastMPerS), frame.y(northMPerS)];
          const name = rank > 0 ? `rival ${rank}` : length > 1 ? `wave ${i + 1}` : "";
          return [
            drawLine(frame, [0, eastMPerS], [0, northMPerS], {
              color: rank === 0 ? INK : color,
              widthPx: 0.8,
              dash: rank > 0 ? "3 3" : undefined,
            }),
            drawPoints(frame, regionMPerS, { color, widthPx: 1.3 }),
            drawMarker(x, y, { shape: "circle", color, radiusPx: 1.3 }),
            name && text(x, y + (northMPerS < 0 ? 16 : -9), name, { anchor: "middle", color, sizePx: 11 }),
          ].join("");
        }),
      )
      .join(""),
  );
}

/** A row from `left` to `right`. Its panels have a class of their own, since they are no ionograms. */
export function drawWavePanels(
  left: number,
  right: number,
  history: DisturbanceHistory,
  solutions: readonly FitSolution[],
): string {
  const hasVelocity = solutions[0].velocities.length > 0 && right - left > 2.6 * SIDE_PX;
  const square = { left: right - SIDE_PX, top: TOP_PX, width: SIDE_PX, height: SIDE_PX };
  const wide = { ...square, left, width: right - left - (hasVelocity ? SIDE_PX + 170 : 50) };
  const panels = drawHistory(wide, history) + (hasVelocity ? drawVelocities(square, solutions) : "");
  return panels.replaceAll('class="panel"', 'class="wave-panel"');
}
