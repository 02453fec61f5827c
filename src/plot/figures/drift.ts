import { max, range } from "d3-array";
import { schemeTableau10 } from "d3-scale-chromatic";
import { RAD_PER_DEG } from "../../base/units.js";
import { type DriftAnswer, answersOf, verdictOf } from "../../inference/drift/answers.js";
import type { DriftLag, DriftResult } from "../../inference/drift/drift.js";
import { checkResult } from "../../validation/options.js";
import { type Domain, domainOf } from "../kit/axis.js";
import { drawFigure } from "../kit/figure.js";
import { panelGrid } from "../kit/layout.js";
import { drawLine, drawMarker } from "../kit/marks.js";
import { type Box, drawPanel } from "../kit/panel.js";
import { FAINT_INK, INK, text } from "../kit/svg.js";

const SIDE_PX = 340;
const colorOf = (pair: number): string => schemeTableau10[pair % schemeTableau10.length];
const isSettled = (result: DriftResult): boolean => answersOf(result).length === 1;
const MOST_LABELS = 10;

/** The midpoints, and if one wave fits, its direction of travel with its error, and fronts across it. */
function drawMap(box: Box, result: DriftResult): string {
  const { links, azimuthDeg, azimuthErrorDeg, horizontalWavelengthKm } = result;
  const radiusKm = max(links, ({ eastKm, northKm }) => Math.hypot(eastKm, northKm)) ?? 1;
  const domain: Domain = [-1.7 * radiusKm, 1.7 * radiusKm];
  const axes = { x: { label: "East (km)", domain }, y: { label: "North (km)", domain } };
  return drawPanel(
    box,
    { ...axes, grid: false, title: isSettled(result) ? "Midpoints and fronts" : "Midpoints" },
    (frame) => {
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
      return [...(isSettled(result) ? [...fronts, ...doubts, ...arrow] : []), ...places].join("");
    },
  );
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

/** Every wave that fits, all drawn alike. */
function drawAnswers(box: Box, result: DriftResult): string {
  const answers = answersOf(result);
  const reach = 1.3 * (max(answers, ({ speedMPerS }) => speedMPerS) ?? 1);
  const domain: Domain = [-reach, reach];
  const axes = { x: { label: "Eastward (m/s)", domain }, y: { label: "Northward (m/s)", domain } };
  return drawPanel(box, { ...axes, title: "The waves that fit alike" }, (frame) =>
    answers
      .map(({ speedMPerS, azimuthDeg }, i) => {
        const [east, north] = [Math.sin, Math.cos].map((part) => speedMPerS * part(azimuthDeg * RAD_PER_DEG));
        const [x, y] = [frame.x(east), frame.y(north)];
        const label =
          i < MOST_LABELS ? text(x, y + (north < 0 ? 16 : -8), String(i + 1), { anchor: "middle", sizePx: 11 }) : "";
        const shaft = drawLine(frame, [0, east], [0, north], { color: FAINT_INK, opacity: 0.5 });
        return shaft + drawMarker(x, y, { shape: "circle", color: INK, radiusPx: 3 }) + label;
      })
      .join(""),
  );
}

function drawCorrelations(box: Box, result: DriftResult): string {
  const { lags } = result;
  const lagsOf = ({ curve }: DriftLag): number[] =>
    curve?.values.map((_, i) => curve.firstLagS + i * curve.stepS) ?? [];
  const x = { label: "Lag (s)", domain: domainOf(lags.flatMap(lagsOf)) };
  const y = { label: "Correlation", domain: [-1.05, 1.05] as Domain };
  return drawPanel(box, { x, y, title: "Cross-correlation of virtual heights" }, (frame) =>
    lags
      .map((lag, pair) => {
        const color = colorOf(pair);
        const chosen = isSettled(result) ? drawLine(frame, [lag.lagS, lag.lagS], y.domain, { color, dash: "3 3" }) : "";
        return drawLine(frame, lagsOf(lag), lag.curve?.values ?? [], { color, widthPx: 1.5 }) + chosen;
      })
      .join(""),
  );
}

/** An SVG document: a map, the lags against distance or else the waves that fit alike, and the correlations if the lags were measured. */
export function driftFigure(result: DriftResult): string {
  checkResult(result, "lags", "drift");
  const { scene, lags } = result;
  const panels = [
    drawMap,
    isSettled(result) ? drawRelation : drawAnswers,
    ...(lags[0].curve ? [drawCorrelations] : []),
  ];
  const count = panels.length;
  const grid = panelGrid({ count, columns: count, panelWidth: SIDE_PX, panelHeight: SIDE_PX, columnGap: 76 });
  const answers = answersOf(result);
  const listed = ({ speedMPerS, azimuthDeg, periodS }: DriftAnswer, i: number): string =>
    `(${i + 1}) ${speedMPerS.toFixed(0)} m/s toward ${azimuthDeg.toFixed(0)}°${periodS ? `, ${periodS.toFixed(0)} s` : ""}`;
  return drawFigure({
    title: scene.title ?? "Drift",
    subtitle: verdictOf(answers),
    legend: lags.slice(0, schemeTableau10.length).map(({ from, to }, pair) => ({
      label: `${from} → ${to}`,
      marker: { shape: "circle", color: colorOf(pair) },
    })),
    footer: isSettled(result)
      ? []
      : [
          `${answers.slice(0, MOST_LABELS).map(listed).join("; ")}${answers.length > MOST_LABELS ? "; the rest are in the table" : ""}.`,
        ],
    body: panels.map((draw, i) => draw(grid.cells[i].box, result)).join("\n"),
    width: grid.width,
    height: grid.height,
  });
}
