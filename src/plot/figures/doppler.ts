// Doppler spectrograms of modelled rays, with observed records laid over them.
import { extent, group, max, pairs, quantile } from "d3-array";
import { valuesOf } from "../../base/lists.js";
import { clamp, wrap180 } from "../../base/units.js";
import { placed } from "../../inference/records/channels.js";
import type { DopplerRecords } from "../../observations/doppler/types.js";
import { frequenciesOf } from "../../scene/access.js";
import type { DopplerResult, TrackedEcho } from "../../sounding/doppler.js";
import { among, checkOptions, checkResult } from "../../validation/options.js";
import type { Domain } from "../kit/axis.js";
import { MODE_STYLES } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { thinEvenly } from "../kit/layout.js";
import { drawLine, drawMarker } from "../kit/marks.js";
import { type PanelFrame, drawPanel } from "../kit/panel.js";
import { drawRaster } from "../kit/raster.js";
import { timeAxis } from "../kit/time-axis.js";
import { describeModels, describeWaves } from "../parts/captions.js";
import {
  DOUBTED,
  OBSERVED,
  POWER,
  drawRecorded,
  isDoubted,
  recordTitle as keyOf,
  readingsDomain,
  recordGrid,
} from "../parts/recorded.js";

export interface DopplerFigureOptions {
  /** Default: `doppler`. */
  show?: keyof typeof QUANTITIES;
  /** Drawn over the model. A recording's own spectrogram takes the place of the model's. */
  observed?: Pick<DopplerRecords, "samples"> & Partial<DopplerRecords>;
}

interface Reading {
  dopplerHz: number;
  arrivalAzimuthDeg?: number;
  arrivalElevationDeg?: number;
  snrDb?: number;
  focusingDb?: number;
}

const QUANTITIES = {
  doppler: { label: "Doppler shift (Hz)", of: (reading: Reading) => reading.dopplerHz, least: 0.2 },
  bearing: { label: "Bearing (°)", of: (reading: Reading) => reading.arrivalAzimuthDeg, least: 2 },
  elevation: { label: "Elevation (°)", of: (reading: Reading) => reading.arrivalElevationDeg, least: 2 },
  level: { label: "Level (dB)", of: (reading: Reading) => reading.snrDb ?? reading.focusingDb, least: 6 },
};
const MOST_PANELS = 16;
const MOST_DOTS = 2500;
const LINE_PX = 2.2;

const levelDb = ({ lossDb, focusingDb }: TrackedEcho): number =>
  lossDb === undefined ? Math.min(6, focusingDb) : -lossDb;

/** Each stretch of a ray's course, and the joints of pairs, add their power to the pixels that they pass. */
function drawPower(
  frame: PanelFrame,
  stretches: readonly [TrackedEcho, TrackedEcho][],
  xOf: (ray: TrackedEcho) => number,
): string {
  const { left, top, width: columns, height: rows } = frame.box;
  const powers = new Float64Array(columns * rows);
  const strongestDb = quantile(stretches, 0.9, ([ray]) => levelDb(ray)) ?? 0;
  for (const [from, to] of stretches) {
    const [[x, y], [nextX, nextY]] = [from, to].map((ray) => [xOf(ray) - left, top + rows - frame.y(ray.dopplerHz)]);
    const steps = clamp(Math.ceil(Math.hypot(nextX - x, nextY - y)), 1, 2000);
    const share = Math.min(1, Math.hypot(nextX - x, nextY - y)) / (2.5 * LINE_PX);
    for (let step = 0; step < steps; step++) {
      const t = (step + 0.5) / steps;
      const [atX, atY] = [x + t * (nextX - x), y + t * (nextY - y)];
      const power = share * 10 ** (((1 - t) * levelDb(from) + t * levelDb(to) - strongestDb) / 10);
      for (let row = Math.max(0, Math.floor(atY - 9)); row < Math.min(rows, atY + 9); row++)
        for (let column = Math.max(0, Math.floor(atX - 9)); column < Math.min(columns, atX + 9); column++)
          powers[row * columns + column] +=
            power * Math.exp(-((row + 0.5 - atY) ** 2 + (column + 0.5 - atX) ** 2) / (2 * LINE_PX ** 2));
    }
  }
  return drawRaster(
    frame.box,
    { columns, rows, values: powers.map((power) => (power > 1e-3 ? 10 * Math.log10(power) : NaN)) },
    POWER,
  );
}

/** An SVG document with a panel for each link and frequency, or for those that were observed. Thinned beyond 16. */
export function dopplerFigure(result: DopplerResult, options: DopplerFigureOptions = {}): string {
  checkResult(result, "pairs", "doppler");
  checkOptions(options, { show: among(...Object.keys(QUANTITIES)) });
  const { scene } = result;
  const { show = "doppler", observed } = options;
  const quantity = QUANTITIES[show];
  const sceneMs = Date.parse(scene.time);
  const [firstS, lastS] = extent(valuesOf(scene.offsetsS)) as Domain;
  const modelled = group(result.echoes, ({ link, frequencyMHz }) => keyOf(link, frequencyMHz));
  const samples = placed(scene, observed?.samples ?? []).filter(
    ({ offsetS, frequencyMHz }) =>
      offsetS >= firstS &&
      offsetS <= lastS &&
      frequenciesOf(scene).some((carrierMHz) => Math.abs(carrierMHz - frequencyMHz) < 6e-4),
  );
  const seen = group(samples, ({ link, frequencyMHz }) => keyOf(link.name, frequencyMHz));
  const all = [...(seen.size > 0 ? seen : modelled).keys()];
  const keys = all.length > 0 ? thinEvenly(all, MOST_PANELS) : [""];
  const grid = recordGrid(keys.length, 90);
  const x = timeAxis(
    [firstS, lastS].map((offsetS) => sceneMs + 1000 * offsetS),
    grid.tickCount,
  );

  const panels = keys.map((key, i) => {
    const [rays, dots] = [modelled.get(key) ?? [], seen.get(key) ?? []];
    const middleDeg = rays[0]?.arrivalAzimuthDeg ?? dots[0]?.arrivalAzimuthDeg ?? 0;
    const valueOf = (reading: Reading): number =>
      show === "bearing"
        ? middleDeg + wrap180((quantity.of(reading) ?? NaN) - middleDeg)
        : (quantity.of(reading) ?? NaN);
    const ends = [rays.filter(({ focusingDb }) => focusingDb > -20), dots].flatMap((readings) =>
      [0.005, 0.995].flatMap((share) => quantile<Reading>(readings, share, valueOf) ?? []),
    );
    const y = { label: quantity.label, domain: readingsDomain(ends, quantity.least) };
    const tracks = group(
      rays.toSorted((a, b) => a.offsetS - b.offsetS),
      ({ track }) => track,
    );
    const joints = result.pairs.flatMap(({ kind, tracks: both }) => {
      const [a, b] = both.map((track) => tracks.get(track)?.at(kind === "birth" ? 0 : -1));
      return a && b ? [[a, b] as [TrackedEcho, TrackedEcho]] : [];
    });
    const recorded = (observed?.spectrograms ?? []).filter(
      (spectrogram) => dots[0] && key === keyOf(spectrogram.link ?? dots[0].link.name, spectrogram.frequencyMHz),
    );
    const message = rays.length === 0 ? "No ray joins the two ends." : undefined;
    return drawPanel(
      grid.cells[i].box,
      { x: { ...x, bare: !grid.cells[i].lastInColumn }, y, title: key, message },
      (frame) => {
        const msOf = ({ offsetS }: { offsetS: number }): number => sceneMs + 1000 * offsetS;
        const stretches = [...[...tracks.values()].flatMap((trackRays) => pairs(trackRays)), ...joints];
        const ground =
          recorded.length > 0
            ? drawRecorded(frame, recorded, x.domain, y.domain)
            : drawPower(frame, stretches, (ray) => frame.x(msOf(ray)));
        const strongestDb = max(rays, levelDb) ?? 0;
        const lines = [...tracks.values(), ...joints].map((trackRays) => {
          const opacity = clamp(1 + (max(trackRays, levelDb)! - strongestDb) / 35, 0.15, 0.9);
          return drawLine(frame, trackRays.map(msOf), trackRays.map(valueOf), {
            color: MODE_STYLES[trackRays[0].mode].color,
            widthPx: 1,
            opacity,
          });
        });
        const marks = thinEvenly(dots, MOST_DOTS).map((dot) =>
          drawMarker(frame.x(msOf(dot)), frame.y(valueOf(dot)), isDoubted(dot) ? DOUBTED : OBSERVED),
        );
        return (show === "doppler" ? ground : "") + lines.join("") + marks.join("");
      },
    );
  });
  if (show === "doppler") panels.push(grid.bar());
  return drawFigure({
    title: scene.title ?? "Rays at fixed frequencies",
    subtitle: describeWaves(scene.tids),
    legend: [
      ...scene.modes.map((mode) => ({
        label: `model, ${mode} mode`,
        line: { color: MODE_STYLES[mode].color, widthPx: 1.4 },
      })),
      ...(samples.length > 0 ? [{ label: "observed", marker: { ...OBSERVED, radiusPx: 2 } }] : []),
      ...(samples.some(isDoubted) ? [{ label: "observed, a weak line", marker: { ...DOUBTED, radiusPx: 2 } }] : []),
    ],
    footer: [
      ...(keys.length < all.length ? [`Showing ${keys.length} of ${all.length} records.`] : []),
      describeModels(scene, result.models),
    ],
    ...{ body: panels.join("\n"), width: grid.width, height: grid.height },
  });
}
