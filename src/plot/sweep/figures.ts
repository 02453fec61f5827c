import { range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { valuesOf } from "../../base/lists.js";
import { clamp } from "../../base/units.js";
import { courseBetween } from "../../geo/geodesic.js";
import { earthOf, linksOf } from "../../scene/access.js";
import type { Mode, Scene } from "../../scene/types.js";
import { type SweepAxis, SweepDesign } from "../../sweep/design.js";
import type { StoredSweep } from "../../sweep/open.js";
import { type Binning, Tally, axisBinning, listBinning } from "../../sweep/tally.js";
import { type WaveRow, waveGatherer } from "../../sweep/waves.js";
import { alternatives, quote } from "../../text/words.js";
import { drawFigure } from "../kit/figure.js";
import { SHOWN_MEASURES, sweepCaptions } from "./labels.js";
import { type FigureBody, drawCurves, drawHeatMaps } from "./map.js";
import { drawPolarPlots } from "./polar.js";
import { type RegimeOptions, checkRegimeOptions, drawRegimes } from "./regime.js";
import { chooseSheet, drawSheet } from "./sheet.js";

export interface SweepFigureOptions extends RegimeOptions {
  /** Default: all modes together. */
  mode?: Mode;
  /** Default: all links together, and the first on the contact sheet. */
  link?: string;
}

interface Chart {
  name: string;
  tally: Tally;
  draw: (tally: Tally) => FigureBody;
}

/** Each pair of these gets a map. */
const MOST_MAPPED_AXES = 4;
const POOLING_NOTE =
  "Each value is the greatest over whatever is not drawn apart (instants, modes, links, other values), " +
  "except the share of ionograms with a crescent. A gap had no echo, no sample, or failed.";

/** Refuses a choice that the scene does not have. */
export function checkFigureOptions(scene: Scene, { mode, link, ...regime }: SweepFigureOptions): void {
  checkRegimeOptions(new SweepDesign(scene), regime);
  const names = linksOf(scene).map(({ name }) => name);
  if (link !== undefined && !names.includes(link))
    throw new InputError(`the scene has no link ${quote(link)}: choose ${alternatives(names)}`);
  if (mode !== undefined && !scene.modes.includes(mode)) throw new InputError(`the scene has no ${mode} mode`);
}

function instantBinning({ manifest: { scene, instantCount } }: StoredSweep): Binning {
  if (scene.sweep?.phases === undefined) return listBinning("offsetS", valuesOf(scene.offsetsS), (row) => row.instant!);
  const shares = range(instantCount).map((i) => i / instantCount);
  return listBinning("Time, in wave periods", shares, (row) => row.instant!);
}

function chartsOf(stored: StoredSweep, modes: Mode[], link?: string): Chart[] {
  const { design, manifest } = stored;
  const tallyOf = (x: Binning, y: Binning): Tally => new Tally(design, x, y, SHOWN_MEASURES);
  // A sampled range is cut so that a cell holds a few points.
  const alone = (axis: SweepAxis): Binning => axisBinning(axis, clamp(Math.floor(design.pointCount / 3), 1, 36));
  const paired = (axis: SweepAxis): Binning =>
    axisBinning(axis, clamp(Math.floor((design.pointCount / 4) ** 0.5), 2, 40));
  const byMode = listBinning("mode", modes, (row) => modes.indexOf(row.mode!));
  const axes = design.axes.filter(({ values }) => values?.length !== 1);

  const mapped = axes.slice(0, MOST_MAPPED_AXES);
  const charts = mapped.flatMap((x, i) =>
    mapped.slice(i + 1).map((y, j): Chart => {
      const name = i + j === 0 ? "map" : `map-${i + 1}-${i + j + 2}`;
      return { name, tally: tallyOf(paired(x), paired(y)), draw: drawHeatMaps };
    }),
  );
  if (axes.length < 2) {
    const x = axes.length === 1 ? alone(axes[0]) : instantBinning(stored);
    const isFlat = axes.length === 1 && design.instantCount > 1;
    const y = isFlat ? instantBinning(stored) : byMode;
    charts.push({ name: "map", tally: tallyOf(x, y), draw: isFlat ? drawHeatMaps : drawCurves });
  }

  const azimuth = axes.find(({ path }) => path.endsWith(".azimuthDeg"));
  if (azimuth) {
    const endsMove = axes.some(({ path }) => /^(transmitter|receiver|links)\b/.test(path));
    const linesDeg = linksOf(manifest.scene)
      .filter(({ name }) => !endsMove && name === (link ?? name))
      .map(({ transmitter, receiver }) => courseBetween(earthOf(manifest.scene), transmitter, receiver))
      .flatMap(({ distanceKm, azimuthDeg }) => (distanceKm > 0 ? [azimuthDeg] : []));
    const draw = (tally: Tally): FigureBody => drawPolarPlots(tally, linesDeg);
    charts.push({ name: "polar", tally: tallyOf(alone(azimuth), byMode), draw });
  }
  return charts;
}

/**
 * A finished sweep's figures as SVG documents, by name: `map`, and `map-1-3` and so on for further pairs of values;
 * `polar` if an azimuth was varied; `ionograms`, the contact sheet; and `regime`, if two values were varied.
 */
export async function sweepFigures(
  stored: StoredSweep,
  options: SweepFigureOptions = {},
): Promise<Record<string, string>> {
  const { scene, pointCount, instantCount } = stored.manifest;
  checkFigureOptions(scene, options);
  const { mode, link } = options;
  const modesVary = stored.axes.some(({ path }) => path.startsWith("modes"));
  const modes: Mode[] = mode ? [mode] : modesVary ? ["O", "X"] : scene.modes;
  const links = linksOf(scene);
  const sheetLink = links.length > 1 ? (link ?? links[0].name) : undefined;
  const charts = chartsOf(stored, modes, link);
  const { panels, columns } = chooseSheet(stored);
  const panelAt = new Map(panels.map((panel) => [`${panel.point} ${panel.instant}`, panel]));
  const isShown = (item: { link: string; mode: Mode }, only?: string): boolean =>
    modes.includes(item.mode) && item.link === (only ?? item.link);

  const gather = waveGatherer(stored.design);
  const waves: WaveRow[] = [];
  for await (const part of stored.parts()) {
    waves.push(...gather(part.rows).filter((row) => isShown(row, link)));
    let isOnSheet = false;
    for (const row of part.rows) {
      if (isShown(row, link)) for (const { tally } of charts) tally.add(row);
      const panel = isShown(row, sheetLink) ? panelAt.get(`${row.point} ${row.instant}`) : undefined;
      panel?.rows.push(row);
      isOnSheet ||= panel !== undefined;
    }
    for (const { point, instant, echoes } of isOnSheet ? part.frames() : []) {
      const panel = panelAt.get(`${point} ${instant}`);
      if (panel) panel.echoes = echoes.filter((echo) => isShown(echo, sheetLink));
    }
  }

  const scope = (name?: string): string =>
    `${name ?? (links.length > 1 ? `${links.length} links together` : links[0].name)} · ${modes.join(" and ")}`;
  const frames = pointCount * instantCount;
  const thinning = panels.length < frames ? `Showing ${panels.length} of ${frames} ionograms, evenly chosen.` : "";
  const figures = charts.map(({ name, tally, draw }): [string, string] => [
    name,
    drawFigure({ ...sweepCaptions(stored, scope(link), POOLING_NOTE), ...draw(tally) }),
  ]);
  const sheet = { ...sweepCaptions(stored, scope(sheetLink), thinning), ...drawSheet(stored, panels, columns, modes) };
  figures.push(["ionograms", drawFigure(sheet)]);
  const regimes = drawRegimes(stored.design, waves, options);
  if (regimes)
    figures.push(["regime", drawFigure({ ...sweepCaptions(stored, scope(link), regimes.note), ...regimes })]);
  return Object.fromEntries(figures);
}
