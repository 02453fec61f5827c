import { group } from "d3-array";
import { valuesOf } from "../../base/lists.js";
import { clamp } from "../../base/units.js";
import { linksOf } from "../../scene/access.js";
import type { Link, Mode, Scene } from "../../scene/types.js";
import type { Echo, IonogramResult } from "../../sounding/results.js";
import { formatNumber } from "../../text/numbers.js";
import { among, checkOptions, checkResult } from "../../validation/options.js";
import { type Domain, domainOf } from "../kit/axis.js";
import { MODE_STYLES } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { AXIS_ROOM_PX, type Grid, columnsFor, panelGrid, thinEvenly } from "../kit/layout.js";
import { COLOR_BAR_ROOM_PX, type LegendEntry, drawColorBar } from "../kit/legend.js";
import { FAINT_INK } from "../kit/svg.js";
import { describeModels, describePlace, describeTime, describeWaves } from "../parts/captions.js";
import { echoColoring } from "../parts/echo-coloring.js";
import { STRONG_DB, WEAK_OPACITY, drawIonogramPanel, groupPathDomain } from "../parts/ionogram-panel.js";

export interface IonogramFigureOptions {
  /** Default: the mode, O red and X blue. */
  colorBy?: "mode" | "doppler" | "azimuth" | "power";
}

interface Panel {
  link: string;
  offsetS: number;
  echoes: Echo[];
}

interface Sheet {
  links: string[];
  offsetsS: number[];
  /** Link by link. */
  panels: Panel[];
  /** What was left out, if anything. */
  note: string;
}

const MOST_PANELS = 60;

/** The scene names the panels too, so that an instant with no echo has one. */
function selectPanels({ scene, echoes }: IonogramResult): Sheet {
  const found = group(
    echoes,
    (echo) => echo.link,
    (echo) => echo.offsetS,
  );
  const allLinks = [...new Set([...linksOf(scene).map((link) => link.name), ...found.keys()])];
  const allOffsetsS = [...new Set([...valuesOf(scene.offsetsS), ...echoes.map((echo) => echo.offsetS)])];
  allOffsetsS.sort((a, b) => a - b);
  const links = allLinks.length ? thinEvenly(allLinks, MOST_PANELS) : [""];
  const offsetsS = allOffsetsS.length ? thinEvenly(allOffsetsS, Math.floor(MOST_PANELS / links.length)) : [0];
  const thinned = [
    links.length < allLinks.length && `${links.length} of ${allLinks.length} links`,
    offsetsS.length < allOffsetsS.length && `${offsetsS.length} of ${allOffsetsS.length} instants`,
  ].filter(Boolean);
  const panels = links.flatMap((link) =>
    offsetsS.map((offsetS) => ({ link, offsetS, echoes: found.get(link)?.get(offsetS) ?? [] })),
  );
  return { links, offsetsS, panels, note: thinned.length ? `Showing ${thinned.join(" and ")}, evenly chosen.` : "" };
}

/** A domain for each link where one shared axis would flatten some link's traces, otherwise none. */
function separateDomains(echoes: Echo[], shared: Domain): Map<string, Domain> | undefined {
  const byLink = group(echoes, (echo) => echo.link);
  const domains = new Map([...byLink].map(([link, ofLink]) => [link, groupPathDomain(ofLink)]));
  return [...domains.values()].some(([low, high]) => 2.5 * (high - low) < shared[1] - shared[0]) ? domains : undefined;
}

/** A row for each link, when that makes a sensible sheet. */
function hasLinkRows({ links, offsetsS }: Sheet): boolean {
  return links.length > 1 && offsetsS.length > 1 && offsetsS.length <= 10 && links.length <= 3 * offsetsS.length;
}

function layOut(sheet: Sheet, hasSeparateAxes: boolean): Grid {
  const count = sheet.panels.length;
  const columns = hasLinkRows(sheet) ? sheet.offsetsS.length : columnsFor(count);
  const panelWidth = Math.round(clamp(1080 / columns, 190, columns === 1 ? 620 : 440));
  return panelGrid({
    count,
    columns,
    panelWidth,
    panelHeight: Math.round(panelWidth * (columns === 1 ? 0.68 : 0.8)),
    columnGap: hasSeparateAxes ? 2 * AXIS_ROOM_PX - 10 : undefined,
    margin: { right: AXIS_ROOM_PX },
  });
}

function describeLink({ name, transmitter, receiver }: Link, scene: Scene): string {
  const ends = [transmitter, receiver].map((site) => site.name ?? describePlace(site)).join(" → ");
  return scene.links && !(transmitter.name && receiver.name) ? `${name}: ${ends}` : ends;
}

function subtitleOf(scene: Scene, { links, offsetsS }: Sheet): string {
  const link = linksOf(scene).find(({ name }) => name === links[0]);
  const where = links.length > 1 ? `${links.length} links` : link ? describeLink(link, scene) : links[0];
  const when = offsetsS.length > 1 ? `t = 0 at ${describeTime(scene, 0)}` : describeTime(scene, offsetsS[0]);
  return [where, when].filter(Boolean).join(" · ");
}

function titleOf({ link, offsetS }: Panel, { links, offsetsS }: Sheet): string {
  // The time comes first, so that it survives when a long name is cut.
  const timed = offsetsS.length > 1 || offsetS !== 0;
  return [timed && `t = ${formatNumber(offsetS)} s`, links.length > 1 && link].filter(Boolean).join(" · ");
}

function legendOf(modes: Mode[], has: { modeColors: boolean; weak: boolean; offScale: boolean }): LegendEntry[] {
  const entries: LegendEntry[] = modes.map((mode) => {
    const { shape, color } = MODE_STYLES[mode];
    return { label: `${mode} mode`, marker: { shape, color: has.modeColors ? color : FAINT_INK } };
  });
  if (has.modeColors && has.weak) {
    const label = `fainter: over ${-STRONG_DB} dB weaker than in free space`;
    entries.push({ label, marker: { shape: "circle", color: FAINT_INK, opacity: WEAK_OPACITY } });
  }
  if (has.offScale) {
    entries.push({ label: "echo above the axis", marker: { shape: "triangle", color: FAINT_INK, hollow: true } });
  }
  return entries;
}

/** An SVG document with a panel for each link and instant, evenly thinned beyond 60. */
export function ionogramFigure(result: IonogramResult, { colorBy = "mode" }: IonogramFigureOptions = {}): string {
  checkResult(result, "echoes", "ionogram");
  checkOptions({ colorBy }, { colorBy: among("mode", "doppler", "azimuth", "power") });
  const sheet = selectPanels(result);
  return sheetDrawer(
    result,
    sheet.panels.flatMap((panel) => panel.echoes),
    colorBy,
  )(sheet);
}

/** The figures of an animation, one for each of the instants, on shared axes. */
export function* ionogramFrames(
  result: IonogramResult,
  offsetsS: readonly number[],
  { colorBy = "mode" }: IonogramFigureOptions = {},
): Generator<string> {
  const draw = sheetDrawer(result, result.echoes, colorBy);
  const byInstant = group(result.echoes, (echo) => echo.offsetS);
  for (const offsetS of offsetsS)
    yield draw(
      selectPanels({
        ...result,
        scene: { ...result.scene, offsetsS: [offsetS] },
        echoes: byInstant.get(offsetS) ?? [],
      }),
    );
}

/** Draws sheets on axes and colours that hold `echoes`. */
function sheetDrawer(
  result: IonogramResult,
  echoes: Echo[],
  colorBy: Required<IonogramFigureOptions>["colorBy"],
): (sheet: Sheet) => string {
  const { scene } = result;
  const coloring = colorBy === "mode" ? undefined : echoColoring(echoes, colorBy, scene);
  const soundedMHz = valuesOf(scene.frequenciesMHz ?? []);
  const frequencyMHz = domainOf([...soundedMHz, ...echoes.map((echo) => echo.frequencyMHz)], 0.02);
  const sharedKm = groupPathDomain(echoes);
  const separateKm = separateDomains(echoes, sharedKm);
  const pathDomainOf = (link: string): Domain => separateKm?.get(link) ?? sharedKm;
  return (sheet) => {
    const hasSeparateAxes = separateKm !== undefined && !hasLinkRows(sheet);

    const grid = layOut(sheet, hasSeparateAxes);
    const parts = sheet.panels.map((panel, i) => {
      const cell = hasSeparateAxes ? { ...grid.cells[i], firstInRow: true, lastInRow: true } : grid.cells[i];
      const groupPathKm = pathDomainOf(panel.link);
      return drawIonogramPanel(cell, panel.echoes, {
        frequencyMHz,
        groupPathKm,
        coloring,
        title: titleOf(panel, sheet),
      });
    });
    if (coloring) {
      const { top, height } = grid.cells[0].box;
      parts.push(drawColorBar({ left: grid.width, top, height: Math.max(height, 170) }, coloring.scale));
    }

    return drawFigure({
      title: scene.title ?? "Ionogram",
      subtitle: subtitleOf(scene, sheet),
      legend: legendOf(scene.modes, {
        modeColors: !coloring,
        weak: echoes.some((echo) => echo.focusingDb < STRONG_DB),
        offScale: echoes.some((echo) => echo.groupPathKm > pathDomainOf(echo.link)[1]),
      }),
      footer: [sheet.note, describeWaves(scene.tids), describeModels(scene, result.models)],
      body: parts.join("\n"),
      width: grid.width + (coloring ? COLOR_BAR_ROOM_PX : 0),
      height: grid.height,
    });
  };
}
