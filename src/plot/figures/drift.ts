import { max, range } from "d3-array";
import { schemeTableau10 } from "d3-scale-chromatic";
import { RAD_PER_DEG } from "../../base/units.js";
import type { DriftLag, DriftResult } from "../../inference/drift/drift.js";
import { checkResult } from "../../keys/options.js";
import { formatNumber } from "../../text/numbers.js";
import { type Domain, domainOf } from "../kit/axis.js";
import { drawFigure } from "../kit/figure.js";
import { panelGrid } from "../kit/layout.js";
import { drawLine, drawMarker } from "../kit/marks.js";
import { type Box, drawPanel } from "../kit/panel.js";
import { FAINT_INK, INK, text } from "../kit/svg.js";

const SIDE_PX = 340;
const colorOf = (pair: number): string => schemeTableau10[pair % schemeTableau10.length];

/** The midpoints, the direction of travel with its error, and fronts across it. */
function drawMap(box: Box, { links, azimuthDeg, azimuthErrorDeg, horizontalWavelengthKm }: DriftResult): string {
  const radiusKm = max(links, ({ eastKm, northKm }) => Math.hypot(eastKm, northKm)) ?? 1;
  const domain: Domain = [-1.7 * radiusKm, 1.7 * radiusKm];
  const axes = { x: { label: "East (km)", domain }, y: { label: "North (km)", domain } };
  return drawPanel(box, { ...axes, grid: false, title: "Midpoints and fronts" }, (frame) => {
    /** Through places given as [ahead, to the right]. */
    function line(points: number[][], turnDeg: number, style: Parameters<typeof drawLine>[3]): string {
      const [sin, cos] = [Math.sin, Math.cos].map((part) => part((azimuthDeg + turnDeg) * RAD_PER_DEG));
      const eastsKm = points.map(([ahead, right]) => radiusKm * (ahead * sin + right * cos));
      const northsKm = points.map(([ahead, right]) => radiusKm * (ahead * cos - right * sin));
      return drawLine(frame, eastsKm, northsKm, style);
    }
    const spacing = horizontalWavelengthKm ? horizontalWavelengthKm / radiusKm : 10;
    const fronts = range(-8, 9).map((i) =>
      line(
        [-3, 3].map((right) => [i * spacing, right]),
        0,
        { color: "#c9ced4" },
      ),
    );
    const shaft = [0, 1.4].map((ahead) => [ahead, 0]);
    const doubts = [-1, 1].map((side) => line(shaft, side * azimuthErrorDeg, { color: FAINT_INK, dash: "3 3" }));
    const head = [-1, 0, 1].map((side) => [1.4 - 0.14 * Math.abs(side), 0.07 * side]);
    const arrow = [shaft, head].map((points) => line(points, 0, { color: INK, widthPx: 2 }));
    const places = links.map(({ name, eastKm, northKm }) => {
      const [x, y] = [frame.x(eastKm), frame.y(northKm)];
      const label = text(x, y - 8, name, { anchor: "middle", sizePx: 11, maxWidthPx: 140 });
      return drawMarker(x, y, { shape: "square", color: INK, radiusPx: 4 }) + label;
    });
    return [...fronts, ...doubts, ...arrow, ...places].join("");
  });
}

/** The relation v t = l cos(α − φ), a point for each pair of links. */
function drawRelation(box: Box, { lags, speedMPerS, lagErrorS }: DriftResult): string {
  const aheadKm = ({ fittedLagS }: DriftLag): number => (fittedLagS * speedMPerS) / 1000;
  const errorS = Math.SQRT2 * lagErrorS;
  const x = { label: "Distance along the travel (km)", domain: domainOf([0, ...lags.map(aheadKm)], 0.12) };
  const y = {
    label: "Lag (s)",
    domain: domainOf([0, ...lags.flatMap(({ lagS }) => [lagS - errorS, lagS + errorS])], 0.12),
  };
  return drawPanel(box, { x, y, title: "Lags and the fitted speed" }, (frame) => {
    const fitted = drawLine(
      frame,
      x.domain,
      x.domain.map((km) => (1000 * km) / speedMPerS),
      { color: FAINT_INK },
    );
    const points = lags.map((lag, pair) => {
      const [km, color] = [aheadKm(lag), colorOf(pair)];
      const bar = drawLine(frame, [km, km], [lag.lagS - errorS, lag.lagS + errorS], { color, widthPx: 1.5 });
      return bar + drawMarker(frame.x(km), frame.y(lag.lagS), { shape: "circle", color, radiusPx: 3.5 });
    });
    return fitted + points.join("");
  });
}

function drawCorrelations(box: Box, { lags }: DriftResult): string {
  const lagsOf = ({ curve }: DriftLag): number[] =>
    curve?.values.map((_, i) => curve.firstLagS + i * curve.stepS) ?? [];
  const x = { label: "Lag (s)", domain: domainOf(lags.flatMap(lagsOf)) };
  const y = { label: "Correlation", domain: [-1.05, 1.05] as Domain };
  return drawPanel(box, { x, y, title: "Cross-correlation of virtual heights" }, (frame) =>
    lags
      .map((lag, pair) => {
        const color = colorOf(pair);
        const chosen = drawLine(frame, [lag.lagS, lag.lagS], y.domain, { color, dash: "3 3" });
        return drawLine(frame, lagsOf(lag), lag.curve?.values ?? [], { color, widthPx: 1.5 }) + chosen;
      })
      .join(""),
  );
}

/** An SVG document: a map, the lags against distance, and the correlations if the lags were measured. */
export function driftFigure(result: DriftResult): string {
  checkResult(result, "lags", "drift");
  const { scene, lags, periodS, horizontalWavelengthKm = 0, aliases } = result;
  const panels = [drawMap, drawRelation, ...(lags[0].curve ? [drawCorrelations] : [])];
  const count = panels.length;
  const grid = panelGrid({ count, columns: count, panelWidth: SIDE_PX, panelHeight: SIDE_PX, columnGap: 76 });
  const whole = (value: number): string => value.toFixed(0);
  const findings = [
    `${whole(result.speedMPerS)} ± ${formatNumber(result.speedErrorMPerS, 2)} m/s toward ${whole(result.azimuthDeg)}° ± ${formatNumber(result.azimuthErrorDeg, 2)}°`,
    periodS && `period ${whole(periodS)} s, ${whole(horizontalWavelengthKm)} km from front to front`,
  ];
  const rivals = aliases.map(({ speedMPerS, azimuthDeg }) => `${whole(speedMPerS)} m/s toward ${whole(azimuthDeg)}°`);
  return drawFigure({
    title: scene.title ?? "Drift",
    subtitle: findings.filter(Boolean).join(" · "),
    legend: lags.slice(0, schemeTableau10.length).map(({ from, to }, pair) => ({
      label: `${from} → ${to}`,
      marker: { shape: "circle", color: colorOf(pair) },
    })),
    footer: rivals.length > 0 ? [`The same lags, but for whole periods: ${rivals.join("; ")}.`] : [],
    body: panels.map((draw, i) => draw(grid.cells[i].box, result)).join("\n"),
    width: grid.width,
    height: grid.height,
  });
}
