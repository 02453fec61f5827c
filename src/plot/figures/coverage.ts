import { quantile, range } from "d3-array";
import { type LatLon, SPHERE } from "../../geo/earth.js";
import { courseBetween, distanceBetween, eastNorthKm } from "../../geo/geodesic.js";
import { earthOf, firstTransmitter, linksOf } from "../../scene/access.js";
import type { CoverageResult } from "../../sounding/fan/coverage.js";
import { formatNumber } from "../../text/numbers.js";
import { checkResult } from "../../validation/options.js";
import type { Axis } from "../kit/axis.js";
import { type ColorScale, RAMPS } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { panelGrid } from "../kit/layout.js";
import { COLOR_BAR_ROOM_PX, drawColorBar } from "../kit/legend.js";
import { type LineStyle, drawMarker, drawPoints } from "../kit/marks.js";
import { type PanelFrame, drawPanel } from "../kit/panel.js";
import { drawRaster } from "../kit/raster.js";
import { INK, text } from "../kit/svg.js";
import { describeModels, describePlace, describeTime, describeWaves } from "../parts/captions.js";
import { COASTS } from "../parts/coasts.generated.js";

const SIDE_PX = 620;
const SPAN_DB = 40;
const COAST: LineStyle = { color: INK, widthPx: 0.8 };
const GRATICULE: LineStyle = { color: "#8a949e", widthPx: 0.5, opacity: 0.7 };
/** Lines are followed this many ranges from the centre, which is past the corners. */
const DRAWN_RANGES = 2;

/** Each coast is longitudes and latitudes in tenths of a degree. */
const coastLines = (): LatLon[][] =>
  COASTS.split(";").map((coast) => {
    const tenths = coast.split(" ").map(Number);
    return range(0, tenths.length, 2).map((i) => ({ lonDeg: tenths[i] / 10, latDeg: tenths[i + 1] / 10 }));
  });

function graticule(stepDeg: number): LatLon[][] {
  return [
    ...range(-180, 180, stepDeg).map((lonDeg) => range(-90, 91, 2).map((latDeg) => ({ latDeg, lonDeg }))),
    ...range(-90 + stepDeg, 90, stepDeg).map((latDeg) => range(-180, 181, 2).map((lonDeg) => ({ latDeg, lonDeg }))),
  ];
}

/** An SVG document: the power on the ground, on an azimuthal equidistant map about the transmitter. */
export function coverageFigure(result: CoverageResult): string {
  checkResult(result, "pixels", "coverage");
  const { scene, pixels, rangeKm, side } = result;
  const transmitter = firstTransmitter(scene);
  const project = (place: LatLon): [number, number] => {
    if (distanceBetween(SPHERE, transmitter, place) > DRAWN_RANGES * rangeKm + 500) return [NaN, NaN];
    return eastNorthKm(courseBetween(earthOf(scene), transmitter, place));
  };
  const topDb = 5 * Math.ceil((quantile(pixels, 0.998, ({ powerDb }) => powerDb) ?? -100) / 5);
  const scale: ColorScale = {
    label: "Received over transmitted power (dB)",
    domain: [topDb - SPAN_DB, topDb],
    ramp: RAMPS.sequential,
  };
  const values = new Float32Array(side * side).fill(NaN);
  const indexOf = (km: number): number => Math.floor(((km / rangeKm + 1) * side) / 2);
  for (const { eastKm, northKm, powerDb } of pixels) values[indexOf(northKm) * side + indexOf(eastKm)] = powerDb;
  const stepDeg = rangeKm > 3000 ? 30 : rangeKm > 1000 ? 10 : 5;

  function drawMap(frame: PanelFrame): string {
    const drawn = (lines: LatLon[][], style: LineStyle): string[] =>
      lines.map((line) => drawPoints(frame, line.map(project), style));
    const stations = [transmitter, ...linksOf(scene).map(({ receiver }) => receiver)].flatMap((site) => {
      const [eastKm, northKm] = project(site);
      if (Number.isNaN(eastKm)) return [];
      const [x, y] = [frame.x(eastKm), frame.y(northKm)];
      return [
        drawMarker(x, y, { shape: "triangle", color: "#d7301f", radiusPx: 5 }),
        text(x + 9, y + 4, site.name ?? "", { sizePx: 11, maxWidthPx: 160 }),
      ];
    });
    return [
      drawRaster(frame.box, { columns: side, rows: side, values }, scale),
      ...drawn(graticule(stepDeg), GRATICULE),
      ...drawn(coastLines(), COAST),
      ...stations,
    ].join("");
  }

  const grid = panelGrid({ count: 1, columns: 1, panelWidth: SIDE_PX, panelHeight: SIDE_PX, margin: { top: 10 } });
  const [{ box }] = grid.cells;
  const axis = (label: string): Axis => ({ label, domain: [-rangeKm, rangeKm] });
  return drawFigure({
    title: scene.title ?? "Coverage",
    subtitle: `${formatNumber(result.frequencyMHz, 5)} MHz from ${describePlace(transmitter)} · ${describeTime(scene, result.offsetS)}`,
    footer: [
      describeWaves(scene.tids),
      `${describeModels(scene, result.models)} ${scene.radio ? "With" : "Without"} absorption; no ground wave. Blank within the circle: no ray lands. Lines every ${stepDeg}°; coasts from Natural Earth.`,
    ],
    body:
      drawPanel(box, { x: axis("East (km)"), y: axis("North (km)"), grid: false }, drawMap) +
      drawColorBar({ left: grid.width - 6, top: box.top, height: box.height }, scale),
    width: grid.width + COLOR_BAR_ROOM_PX,
    height: grid.height,
  });
}
