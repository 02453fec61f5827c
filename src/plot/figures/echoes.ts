import { clamp } from "../../base/units.js";
import { baseName } from "../../observations/times.js";
import type { EchoesResult, ObservedEcho, ObservedFrame } from "../../observations/types.js";
import { counted } from "../../text/words.js";
import { checkResult } from "../../validation/options.js";
import { type Domain, domainOf } from "../kit/axis.js";
import { MODE_STYLES } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { AXIS_ROOM_PX, columnsFor, panelGrid } from "../kit/layout.js";
import { type MarkerStyle, drawMarker } from "../kit/marks.js";
import { drawPanel } from "../kit/panel.js";
import { drawAmplitudeMap, greyScaleOf } from "../parts/amplitude-map.js";
import { type IonogramDomains, ionogramAxes } from "../parts/ionogram-panel.js";

const PICKED: MarkerStyle = { shape: "circle", color: "#00c853" };
const UNKNOWN_MODE: MarkerStyle = { shape: "circle", color: "#4a525b" };

function styleOf({ mode }: ObservedEcho, { map }: ObservedFrame): MarkerStyle {
  return mode ? MODE_STYLES[mode] : map ? PICKED : UNKNOWN_MODE;
}

/** The echoes with room around them, in which to see what was missed. A picture is shown whole. */
function domainsOf(frames: ObservedFrame[]): IonogramDomains {
  const echoes = frames.flatMap((frame) => frame.echoes);
  const maps = frames.flatMap(({ map }) => map ?? []);
  const isWhole = echoes.length === 0 || maps.some(({ colors }) => colors);
  function domain(values: number[], ends: number[]): Domain {
    if (maps.length === 0) return domainOf(values, 0.04);
    const [whole, around] = [domainOf([...ends, ...values]), domainOf(values, 0.2)];
    return isWhole ? whole : [Math.max(whole[0], around[0]), Math.min(whole[1], around[1])];
  }
  return {
    frequencyMHz: domain(
      echoes.map((echo) => echo.frequencyMHz),
      maps.flatMap(({ frequenciesMHz }) => [frequenciesMHz[0], frequenciesMHz[frequenciesMHz.length - 1]]),
    ),
    groupPathKm: domain(
      echoes.map((echo) => echo.groupPathKm),
      maps.flatMap(({ firstPathKm, stepKm, rows }) => [firstPathKm, firstPathKm + stepKm * (rows - 1)]),
    ),
  };
}

function titleOf({ time, link, file }: ObservedFrame): string {
  return [time?.slice(0, 19).replace("T", " "), link ?? baseName(file)].filter(Boolean).join(" · ");
}

/** An SVG document with the echoes of each of `result.frames`, over the amplitudes that they were picked from. */
export function echoesFigure(result: EchoesResult): string {
  checkResult(result, "files", "readEchoes");
  const { frames, files, echoes } = result;
  const shown: ObservedFrame[] = frames.length > 0 ? frames : [{ file: "", echoes }];
  const columns = columnsFor(shown.length);
  const panelWidth = Math.round(clamp(1240 / columns, 260, 860));
  const panelHeight = Math.round(0.72 * panelWidth);
  const grid = panelGrid({ count: shown.length, columns, panelWidth, panelHeight, margin: { right: AXIS_ROOM_PX } });
  const domains = domainsOf(shown);
  const panels = shown.map((frame, i) => {
    const { map } = frame;
    const radiusPx = clamp(panelWidth / (map ? 700 : 260), 1, 2.4);
    const message = frame.echoes.length > 0 ? undefined : "No echo";
    const options = { ...ionogramAxes(domains, grid.cells[i]), title: titleOf(frame), message };
    return drawPanel(grid.cells[i].box, options, (panel) => {
      const markers = frame.echoes.map((echo) =>
        drawMarker(panel.x(echo.frequencyMHz), panel.y(echo.groupPathKm), { ...styleOf(echo, frame), radiusPx }),
      );
      return (map ? drawAmplitudeMap(panel, map, greyScaleOf(map)) : "") + markers.join("");
    });
  });

  const styles = new Set(shown.flatMap((frame) => frame.echoes.map((echo) => styleOf(echo, frame))));
  const legend = [
    { label: "O mode", marker: MODE_STYLES.O },
    { label: "X mode", marker: MODE_STYLES.X },
    { label: "mode not known", marker: UNKNOWN_MODE },
    { label: "picked echo", marker: PICKED },
  ];
  const isThinned = shown.reduce((sum, frame) => sum + frame.echoes.length, 0) < echoes.length;
  return drawFigure({
    title: files.length > 0 ? "Observed echoes" : "As a sounder would record it",
    subtitle: `${counted(echoes.length, "echo", "echoes")}${files.length > 0 ? ` in ${counted(files.length, "file")}` : ""} · times in UT`,
    legend: legend.filter(({ marker }) => styles.has(marker)),
    footer: isThinned ? [`Showing ${counted(shown.length, "ionogram")}, evenly chosen.`] : [],
    body: panels.join("\n"),
    width: grid.width,
    height: grid.height,
  });
}
