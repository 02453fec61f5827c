import { max } from "d3-array";
import { clamp, wrap360 } from "../../base/units.js";
import type { RaySection, SectionRay } from "../../sounding/results.js";
import { formatNumber } from "../../text/numbers.js";
import { checkResult } from "../../validation/options.js";
import { type Domain, domainOf } from "../kit/axis.js";
import { type ColorScale, MODE_STYLES, RAMPS, plasmaScale } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { panelGrid, thinEvenly } from "../kit/layout.js";
import { COLOR_BAR_ROOM_PX, type LegendEntry, drawColorBar } from "../kit/legend.js";
import { type LineStyle, drawLine, drawMarker } from "../kit/marks.js";
import { type PanelFrame, drawPanel, frameOf } from "../kit/panel.js";
import { drawRaster, resample } from "../kit/raster.js";
import { INK, element, text, textWidthPx } from "../kit/svg.js";
import { describeModels, describeTime, describeWaves } from "../parts/captions.js";
import { changeScale } from "../parts/time-height.js";

/** A quantity on the section's nodes. */
interface Backdrop {
  values: Float32Array;
  scale: ColorScale;
}

const MOST_RAYS = 400;
const PANEL_WIDTH_PX = 820;
/** Cells to a pixel, so that the edges of the bands are smooth in print. */
const OVERSAMPLING = 2;
/** Below this share of the peak plasma frequency a relative change bends no ray, and is left blank. */
const EMPTY_SHARE = 0.02;

/** Density goes as the square of the plasma frequency. */
function percentsOf({ plasmaMHz, quietPlasmaMHz }: RaySection): Float32Array {
  const floorMHz = EMPTY_SHARE * (max(quietPlasmaMHz) ?? 0);
  return quietPlasmaMHz.map((quietMHz, i) => (quietMHz > floorMHz ? 100 * ((plasmaMHz[i] / quietMHz) ** 2 - 1) : NaN));
}

/** Scales that hold all the sections. A wave of a few per cent is lost on that of the layer, so it gets a second. */
function scalesOf(sections: readonly RaySection[]): ColorScale[] {
  const plasma = plasmaScale(max(sections, ({ plasmaMHz }) => max(plasmaMHz)) || 1, 16, RAMPS.paleSequential);
  const largest = max(sections, (section) => max(percentsOf(section), (value) => Math.abs(value))) ?? 0;
  return largest < 1e-3 ? [plasma] : [plasma, changeScale([largest])];
}

function rayStyle({ mode, fate }: Pick<SectionRay, "mode" | "fate">, count: number): LineStyle {
  const { color, dash } = MODE_STYLES[mode];
  return { color, dash, widthPx: clamp(7 / Math.sqrt(count), 0.5, 1.4), opacity: fate === "landed" ? 0.95 : 0.5 };
}

/** A name that would cover its neighbour is left out. */
function drawStations({ box, x, y }: PanelFrame, stations: RaySection["stations"], named: boolean): string {
  const right = box.left + box.width;
  const parts: string[] = [];
  let [freeFromX, takenY] = [-Infinity, NaN];
  for (const { name, distanceKm, heightKm = 0 } of stations.toSorted((a, b) => a.distanceKm - b.distanceKm)) {
    const at = x(distanceKm);
    const groundY = y(heightKm);
    if (!(at > box.left - 0.5 && at < right + 0.5)) continue;
    parts.push(drawMarker(at, groundY - 4, { shape: "triangle", color: INK, radiusPx: 4.5 }));
    const style = { sizePx: 11, anchor: "middle", maxWidthPx: 180 } as const;
    const width = Math.min(textWidthPx(name, style), style.maxWidthPx) + 6;
    const left = clamp(at - width / 2, box.left + 2, right - width - 2);
    if (!named || !name || (left < freeFromX && Math.abs(groundY - takenY) < 16)) continue;
    [freeFromX, takenY] = [left + width, groundY];
    parts.push(
      element("rect", { x: left, y: groundY - 27, width, height: 15, rx: 3, fill: "#ffffff", "fill-opacity": 0.85 }),
      text(left + width / 2, groundY - 16, name, style),
    );
  }
  return parts.join("");
}

function legendOf(rays: SectionRay[], hasStations: boolean): LegendEntry[] {
  const entries: LegendEntry[] = [];
  for (const mode of ["O", "X"] as const) {
    const modeRays = rays.filter((ray) => ray.mode === mode);
    if (modeRays.some((ray) => ray.fate === "landed")) {
      entries.push({ label: `${mode} mode`, line: rayStyle({ mode, fate: "landed" }, 1) });
    }
    const others = new Set(modeRays.filter((ray) => ray.fate !== "landed").map((ray) => ray.fate));
    const fates = [...others].sort().join(" or ").replace("left-grid", "left the grid");
    if (fates) entries.push({ label: `${mode} mode, ${fates}`, line: rayStyle({ mode, fate: "escaped" }, 1) });
  }
  if (hasStations) entries.push({ label: "station", marker: { shape: "triangle", color: INK } });
  return entries;
}

function describeRays(rays: SectionRay[]): string {
  if (rays.length === 0) return "no rays";
  const frequenciesMHz = [...new Set(rays.map((ray) => ray.frequencyMHz))].sort((a, b) => a - b);
  const names = frequenciesMHz.map((frequencyMHz) => formatNumber(frequencyMHz, 5));
  const band = names.length <= 4 ? names.join(", ") : `${names[0]} to ${names[names.length - 1]}`;
  return `${rays.length} ${rays.length === 1 ? "ray" : "rays"} at ${band} MHz`;
}

/** Each mode and frequency is thinned as part of one sorted list, so that no stride can skip a whole mode. */
function selectRays(rays: SectionRay[]): SectionRay[] {
  const sorted = rays.toSorted((a, b) => a.mode.localeCompare(b.mode, "en") || a.frequencyMHz - b.frequencyMHz);
  return thinEvenly(sorted, MOST_RAYS);
}

/** An SVG document: rays over the plasma frequency and, where there is a wave, again over the wave alone. */
export function sectionFigure(section: RaySection): string {
  checkResult(section, "distancesKm", "raySection");
  return drawSection(section, scalesOf([section]));
}

/** The figures of an animation, on shared scales. */
export function* sectionFrames(sections: readonly RaySection[]): Generator<string> {
  const scales = scalesOf(sections);
  const all = sections.flatMap(({ rays }) => rays);
  for (const section of sections) yield drawSection(section, scales, all);
}

function drawSection(section: RaySection, scales: ColorScale[], legendRays?: SectionRay[]): string {
  const { scene, distancesKm, heightsKm, stations } = section;
  const rays = selectRays(section.rays);
  const backdrops = scales.map((scale, i) => ({ scale, values: i === 0 ? section.plasmaMHz : percentsOf(section) }));
  const distanceKm = domainOf(distancesKm);
  const filledKm = domainOf(heightsKm);
  const heightKm: Domain = [Math.min(0, filledKm[0]), filledKm[1]];
  const grid = panelGrid({
    count: backdrops.length,
    columns: 1,
    panelWidth: PANEL_WIDTH_PX,
    panelHeight: backdrops.length > 1 ? 290 : 400,
    rowGap: 20,
    margin: { top: 12, right: 16 },
  });

  function drawContent(frame: PanelFrame, { values, scale }: Backdrop): string {
    const box = { ...frame.box, height: frame.y(filledKm[0]) - frame.box.top };
    const nodes = { columns: distancesKm.length, rows: heightsKm.length, values };
    const raster = resample(nodes, box.width * OVERSAMPLING, Math.ceil(box.height * OVERSAMPLING));
    const lines = rays.map((ray) => drawLine(frame, ray.distancesKm, ray.heightsKm, rayStyle(ray, rays.length)));
    return drawRaster(box, raster, scale) + lines.join("");
  }

  const parts = backdrops.map((backdrop, i) => {
    const { box, lastInColumn } = grid.cells[i];
    const x = { label: "Ground distance from the transmitter (km)", domain: distanceKm, bare: !lastInColumn };
    const y = { label: "Height (km)", domain: heightKm };
    return [
      drawPanel(box, { x, y, grid: false }, (frame) => drawContent(frame, backdrop)),
      drawStations(frameOf(box, distanceKm, heightKm), stations, lastInColumn),
      drawColorBar({ left: grid.width, top: box.top, height: box.height }, backdrop.scale),
    ].join("");
  });

  const along = `Section along azimuth ${formatNumber(wrap360(section.azimuthDeg), 4)}°`;
  const thinned = `Showing ${rays.length} of ${section.rays.length} rays, evenly chosen.`;
  return drawFigure({
    title: scene.title ?? "Ray paths",
    subtitle: [along, describeTime(scene, section.offsetS), describeRays(section.rays)].join(" · "),
    legend: legendOf(legendRays ?? rays, stations.length > 0),
    footer: [
      rays.length < section.rays.length ? thinned : "",
      describeWaves(scene.tids),
      `${describeModels(scene)} Rays are projected onto the section, and the ground is drawn flat.`,
    ],
    body: parts.join("\n"),
    width: grid.width + COLOR_BAR_ROOM_PX,
    height: grid.height,
  });
}
