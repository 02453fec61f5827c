import { bisectCenter, group, max, quantile } from "d3-array";
import { valuesOf } from "../../base/lists.js";
import type { BackscatterGate, BackscatterResult } from "../../sounding/backscatter/backscatter.js";
import { formatNumber } from "../../text/numbers.js";
import { checkResult } from "../../validation/options.js";
import { type Axis, domainOf, niceDomain } from "../kit/axis.js";
import { type ColorScale, RAMPS } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { panelGrid, thinEvenly } from "../kit/layout.js";
import { COLOR_BAR_ROOM_PX, drawBarBeside } from "../kit/legend.js";
import { drawLine } from "../kit/marks.js";
import { type Box, drawPanel } from "../kit/panel.js";
import { drawRaster } from "../kit/raster.js";
import { timeAxis } from "../kit/time-axis.js";
import { describeModels, describeTime, describeWaves } from "../parts/captions.js";

const WIDTH_PX = 820;
const MOST_PANELS = 3;
const SPAN_DB = 30;
const EDGE = { color: "#d7301f", widthPx: 1.2 };

/** What runs along the figure: the instants if there are several, else the frequencies, else the azimuths. */
function runningKey({ scene, gates }: BackscatterResult): "offsetS" | "frequencyMHz" | "azimuthDeg" {
  if (new Set(valuesOf(scene.offsetsS)).size > 1) return "offsetS";
  return new Set(gates.map(({ azimuthDeg }) => azimuthDeg)).size > valuesOf(scene.frequenciesMHz ?? []).length
    ? "azimuthDeg"
    : "frequencyMHz";
}

/** An SVG document: the power of ground scatter against group range, and time, frequency or azimuth. */
export function backscatterFigure(result: BackscatterResult): string {
  checkResult(result, "gates", "backscatter");
  const { scene, gates, settings } = result;
  const key = runningKey(result);
  const listed = { offsetS: scene.offsetsS, frequencyMHz: scene.frequenciesMHz, azimuthDeg: scene.fan?.azimuthDeg }[
    key
  ];
  const steps = [...new Set(valuesOf(listed ?? []))].sort((a, b) => a - b);
  const placeOf = (step: number): number => (key === "offsetS" ? Date.parse(scene.time) + 1000 * step : step);
  const places = steps.map(placeOf);
  const labels = { frequencyMHz: "Frequency (MHz)", azimuthDeg: "Azimuth (°)" };
  const x: Axis = { ...(key === "offsetS" ? timeAxis(places, 10) : { label: labels[key] }), domain: domainOf(places) };

  const topDb = 5 * Math.ceil((quantile(gates, 0.995, ({ powerDb }) => powerDb) ?? -150) / 5);
  const scale: ColorScale = {
    label: "Received over transmitted power (dB)",
    domain: [topDb - SPAN_DB, topDb],
    ramp: RAMPS.sequential,
  };
  const farthestKm =
    max(gates, ({ powerDb, groupRangeKm }) => (powerDb > topDb - SPAN_DB ? groupRangeKm : undefined)) ?? 1000;
  const rows = Math.ceil(niceDomain([0, farthestKm])[1] / settings.gateKm);
  const y: Axis = { label: "Group range (km)", domain: [0, rows * settings.gateKm] };
  const nameOf = ({ frequencyMHz, azimuthDeg }: BackscatterGate): string =>
    [
      key !== "frequencyMHz" && `${formatNumber(frequencyMHz, 5)} MHz`,
      key !== "azimuthDeg" && `toward ${formatNumber(azimuthDeg, 4)}°`,
    ]
      .filter(Boolean)
      .join(", ");
  const all = [...group(gates, nameOf)];
  const shown: typeof all = all.length > 0 ? thinEvenly(all, MOST_PANELS) : [["", []]];

  function drawBeam(box: Box, title: string, beamGates: BackscatterGate[], bare: boolean): string {
    const byStep = group(beamGates, (gate) => gate[key]);
    const values = new Float32Array(WIDTH_PX * rows).fill(NaN);
    for (let column = 0; column < WIDTH_PX; column++) {
      const step = steps[bisectCenter(places, x.domain[0] + ((column + 0.5) * (x.domain[1] - x.domain[0])) / WIDTH_PX)];
      for (const { groupRangeKm, powerDb } of byStep.get(step) ?? [])
        if (powerDb > scale.domain[0]) values[Math.floor(groupRangeKm / settings.gateKm) * WIDTH_PX + column] = powerDb;
    }
    const edgesKm = steps.map((step) => byStep.get(step)?.[0].leadingEdgeKm ?? NaN);
    const message = beamGates.length === 0 ? "No ray comes back to the ground" : undefined;
    return (
      drawPanel(
        box,
        { x: { ...x, bare }, y, title, message },
        (frame) => drawRaster(box, { columns: WIDTH_PX, rows, values }, scale) + drawLine(frame, places, edgesKm, EDGE),
      ) + drawBarBeside(box, scale)
    );
  }

  const grid = panelGrid({
    count: shown.length,
    columns: 1,
    panelWidth: WIDTH_PX,
    panelHeight: shown.length > 1 ? 260 : 420,
  });
  return drawFigure({
    title: scene.title ?? "Ground backscatter",
    subtitle:
      key === "offsetS"
        ? "Ground backscatter"
        : `Ground backscatter · ${describeTime(scene, valuesOf(scene.offsetsS)[0])}`,
    legend: [{ label: "leading edge", line: EDGE }],
    footer: [
      shown.length < all.length ? `Showing ${shown.length} of ${all.length} beams and frequencies, evenly chosen.` : "",
      describeWaves(scene.tids),
      `${describeModels(scene, result.models)} Gates of ${settings.gateKm} km, a beam of ${settings.beamDeg}°, and ground that scatters ${String(settings.scatterDb).replace("-", "−")} dB. Weaker echoes than the scale are left blank.`,
    ],
    body: shown
      .map(([title, beamGates], i) => drawBeam(grid.cells[i].box, title, beamGates, !grid.cells[i].lastInColumn))
      .join("\n"),
    width: grid.width + COLOR_BAR_ROOM_PX,
    height: grid.height,
  });
}
