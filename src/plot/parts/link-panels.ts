import { group } from "d3-array";
import type { Axis } from "../kit/axis.js";
import type { Figure } from "../kit/figure.js";
import { columnsFor, panelGrid } from "../kit/layout.js";
import { type PanelFrame, type PanelOptions, drawPanel } from "../kit/panel.js";

interface LinkPanel extends Pick<PanelOptions, "title" | "message"> {
  draw: (frame: PanelFrame) => string;
}

const MOST_PANELS = 16;

/** A panel for each link, on shared axes. `xFor` is given the room for ticks; `note` tells of any links left out. */
export function drawLinkPanels<Row extends { link: string }>(
  rows: readonly Row[],
  xFor: (tickCount: number) => Axis,
  y: Axis,
  panelOf: (link: string, rows: Row[]) => LinkPanel,
): Pick<Figure, "body" | "width" | "height"> & { note: string } {
  const links = [...group(rows, (row) => row.link)];
  const count = Math.min(links.length, MOST_PANELS);
  const [panelWidth, panelHeight] = count === 1 ? [720, 380] : [370, 230];
  const { cells, width, height } = panelGrid({
    count,
    columns: columnsFor(count),
    panelWidth,
    panelHeight,
    rowGap: 52,
    columnGap: 26,
  });
  const x = xFor(panelWidth / 60);
  const panels = cells.map(({ box, firstInRow, lastInColumn }, i) => {
    const { draw, ...words } = panelOf(...links[i]);
    return drawPanel(
      box,
      { x: { ...x, label: lastInColumn ? x.label : "" }, y: { ...y, bare: !firstInRow }, ...words },
      draw,
    );
  });
  const note = links.length > count ? ` · the first ${count} of ${links.length} links` : "";
  return { body: panels.join(""), width, height, note };
}
