import { group, groups, max, min } from "d3-array";
import type { CrescentsResult, SearchedCrescents, SearchedEcho } from "../../crescents/crescents.js";
import type { Crescent } from "../../crescents/types.js";
import { timeAt } from "../../scene/access.js";
import { counted } from "../../text/words.js";
import { checkResult } from "../../validation/options.js";
import { domainOf } from "../kit/axis.js";
import { MODE_STYLES } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { AXIS_ROOM_PX, columnsFor, panelGrid, thinEvenly } from "../kit/layout.js";
import type { LegendEntry } from "../kit/legend.js";
import { type MarkerStyle, drawLine, drawMarker } from "../kit/marks.js";
import { type Box, type PanelFrame, drawPanel } from "../kit/panel.js";
import { FAINT_INK, INK, element, text } from "../kit/svg.js";
import { describeModels, describeTime, describeWaves } from "../parts/captions.js";
import { KIND_COLORS, LOWEST_LEGEND, drawLowest, kindLegend } from "../parts/crescent-marks.js";
import { type IonogramDomains, ionogramAxes } from "../parts/ionogram-panel.js";

interface Side extends SearchedCrescents {
  name: string;
  isModel: boolean;
}

const MOST_PANELS = 24;
const PAIRED_COLUMNS = 4;
const HALO_OPACITY = 0.45;
const COURSE_PX = 200;
const UNKNOWN_MODE: MarkerStyle = { shape: "circle", color: "#4a525b" };

const styleOf = ({ mode }: Pick<SearchedEcho, "mode">): MarkerStyle => (mode ? MODE_STYLES[mode] : UNKNOWN_MODE);
const keyOf = ({ link, offsetS }: Pick<SearchedEcho, "link" | "offsetS">): string => `${offsetS} ${link}`;

/** The crescents with room around them; everything, if there is none. */
function domainsOf(echoes: SearchedEcho[], crescents: Crescent[]): IonogramDomains {
  const fromMHz = 0.72 * (min(crescents, (crescent) => crescent.fromMHz) ?? 0);
  const toMHz = 1.25 * (max(crescents, (crescent) => crescent.toMHz) ?? Infinity);
  const topKm = 1.15 * (max(crescents, (crescent) => crescent.highestGroupPathKm) ?? Infinity);
  const near = echoes.filter(
    (echo) => echo.frequencyMHz >= fromMHz && echo.frequencyMHz <= toMHz && echo.groupPathKm <= topKm,
  );
  return {
    frequencyMHz: domainOf(
      near.map((echo) => echo.frequencyMHz),
      0.04,
    ),
    groupPathKm: domainOf(
      near.map((echo) => echo.groupPathKm),
      0.06,
    ),
  };
}

function drawFrame(frame: PanelFrame, echoes: SearchedEcho[], crescents: Crescent[]): string {
  const { x, y, box } = frame;
  const radiusPx = box.width > 500 ? 1.9 : 1.4;
  const halos = crescents.map(({ kind, points }) => {
    const discs = points.map(([mhz, km]) =>
      drawMarker(x(mhz), y(km), { shape: "circle", color: KIND_COLORS[kind], radiusPx: 5 }),
    );
    return element("g", { class: "crescent", opacity: HALO_OPACITY }, discs.join(""));
  });
  const dots = echoes.map((echo) =>
    drawMarker(x(echo.frequencyMHz), y(echo.groupPathKm), { ...styleOf(echo), radiusPx }),
  );
  const numbers = crescents.map(
    (crescent) =>
      drawLowest(frame, crescent) +
      text(x(crescent.lowestAtMHz) + 6, y(crescent.lowestGroupPathKm) + 14, String(crescent.crescent), {
        bold: true,
        sizePx: 11,
      }),
  );
  return [...halos, ...dots, ...numbers].join("");
}

/** Each crescent's lowest point against time. Beside observations, the model's lines are dashed. */
function drawCourses(box: Box, sides: Side[]): string {
  const all = sides.flatMap(({ crescents }) => crescents);
  const x = {
    label: "Time after the scene's (s)",
    domain: domainOf(
      sides[0].echoes.map((echo) => echo.offsetS),
      0.03,
    ),
  };
  const y = {
    label: "Lowest group path (km)",
    domain: domainOf(
      all.map((stage) => stage.lowestGroupPathKm),
      0.15,
    ),
  };
  return drawPanel(box, { x, y }, (frame) =>
    sides
      .flatMap(({ crescents, isModel }) =>
        groups(crescents, ({ crescent }) => crescent).map(([number, life]) => {
          const [timesS, pathsKm] = [life.map((stage) => stage.offsetS), life.map((stage) => stage.lowestGroupPathKm)];
          const hollow = isModel && sides.length > 1;
          const line = drawLine(frame, timesS, pathsKm, {
            color: styleOf(life[0]).color,
            dash: hollow ? "5 3" : undefined,
          });
          const marks = life.map(({ kind }, i) =>
            drawMarker(frame.x(timesS[i]), frame.y(pathsKm[i]), {
              shape: "circle",
              color: KIND_COLORS[kind],
              radiusPx: 3.5,
              hollow,
            }),
          );
          const name = text(frame.x(timesS[0]) + 5, frame.y(pathsKm[0]) - 6, String(number), {
            sizePx: 11,
            color: hollow ? FAINT_INK : INK,
          });
          return line + marks.join("") + name;
        }),
      )
      .join(""),
  );
}

/** An SVG document: the ionograms with their crescents marked, the model's under the observed, and their descent. */
export function crescentsFigure(result: CrescentsResult): string {
  checkResult(result, "lives", "crescents");
  const { scene, source, model } = result;
  const sides: Side[] = [{ ...result, name: source, isModel: source === "model" }];
  if (model) sides.push({ ...model, name: "model", isModel: true });
  const frames = groups(result.echoes, keyOf)
    .map(([, [first]]) => first)
    .sort((a, b) => a.link.localeCompare(b.link) || a.offsetS - b.offsetS);
  const shown = thinEvenly(frames, MOST_PANELS / sides.length);
  const columns = model ? Math.min(shown.length, PAIRED_COLUMNS) : columnsFor(shown.length);
  const isAlone = shown.length <= 1;
  const rows = Math.ceil(shown.length / columns) * sides.length;
  const grid = panelGrid({
    count: model || isAlone ? Math.max(1, rows * columns) : shown.length,
    columns: isAlone ? sides.length : columns,
    ...(isAlone ? { panelWidth: 560, panelHeight: 420 } : { panelWidth: 300, panelHeight: 220 }),
    margin: { right: AXIS_ROOM_PX },
  });
  const domains = domainsOf(
    sides.flatMap(({ echoes }) => echoes),
    sides.flatMap(({ crescents }) => crescents),
  );
  const hasLinks = frames.some(({ link }) => link !== frames[0].link);
  const panels = sides.flatMap((side, row) => {
    const [echoesAt, crescentsAt] = [group(side.echoes, keyOf), group(side.crescents, keyOf)];
    return shown.map((at, i) => {
      const cell = grid.cells[(Math.floor(i / columns) * sides.length + row) * columns + (i % columns)];
      const when = source === "model" ? `t = ${at.offsetS} s` : `${timeAt(scene, at.offsetS).slice(11, 19)} UT`;
      const title = [hasLinks && at.link, when, model && side.name].filter(Boolean).join(" · ");
      return drawPanel(cell.box, { ...ionogramAxes(domains, cell), title }, (frame) =>
        drawFrame(frame, echoesAt.get(keyOf(at)) ?? [], crescentsAt.get(keyOf(at)) ?? []),
      );
    });
  });
  if (shown.length === 0)
    panels.push(drawPanel(grid.cells[0].box, { ...ionogramAxes(domains), message: "No echo" }, () => ""));
  const hasCourses = sides.some(({ lives }) => lives.some(({ lifetimeS }) => lifetimeS > 0));
  const courseBox = {
    left: AXIS_ROOM_PX,
    top: grid.height + 12,
    width: grid.width - 2 * AXIS_ROOM_PX,
    height: COURSE_PX,
  };
  const modes = new Set(sides.flatMap(({ echoes }) => echoes.map(({ mode }) => mode)));
  const legend: LegendEntry[] = [
    ...[...modes].map((mode) => ({ label: mode ? `${mode} mode` : "mode not known", marker: styleOf({ mode }) })),
    ...kindLegend(HALO_OPACITY),
    LOWEST_LEGEND,
    ...(model && hasCourses ? [{ label: "model", line: { color: FAINT_INK, dash: "5 3" } }] : []),
  ];
  const thinning =
    shown.length < frames.length ? `Showing ${shown.length} of ${frames.length} ionograms, evenly chosen.` : "";
  return drawFigure({
    title: scene.title ?? "Crescents",
    subtitle: `${sides.map(({ name, lives }) => `${counted(lives.length, "crescent")} ${name === "model" ? "in the model" : name}`).join(", ")} · t = 0 at ${describeTime(scene, 0)}`,
    legend,
    footer: [
      thinning,
      ...(sides.some(({ isModel }) => isModel)
        ? [describeWaves(scene.tids), describeModels(scene, result.models)]
        : []),
    ],
    body: panels.join("\n") + (hasCourses ? drawCourses(courseBox, sides) : ""),
    width: grid.width,
    height: grid.height + (hasCourses ? COURSE_PX + 56 : 0),
  });
}
