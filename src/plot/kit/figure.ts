import { type LegendEntry, drawLegend } from "./legend.js";
import {
  FAINT_INK,
  FONT_FAMILY,
  FONT_PX,
  INK,
  type TextStyle,
  element,
  escapeText,
  px,
  text,
  wrapText,
} from "./svg.js";

export interface Figure {
  title: string;
  subtitle?: string;
  legend?: LegendEntry[];
  /** Small print, a paragraph each. */
  footer?: string[];
  /** Markup with its origin at the top left, and its size in pixels. */
  body: string;
  width: number;
  height: number;
}

const MARGIN_PX = 16;

/** A whole SVG document: title, subtitle and legend above the body, and the footer below. */
export function drawFigure({ title, subtitle = "", legend = [], footer = [], body, width, height }: Figure): string {
  const parts: string[] = [];
  const maxWidthPx = width - 2 * MARGIN_PX;
  let y = 8;
  function write(content: string, style: TextStyle & { sizePx: number }, maxLines: number): void {
    for (const line of wrapText(content, { ...style, maxWidthPx }, maxLines)) {
      y += Math.round(style.sizePx * 1.4);
      parts.push(text(MARGIN_PX, y, line, { ...style, maxWidthPx }));
    }
  }

  write(title, { sizePx: 16, bold: true }, 2);
  write(subtitle, { sizePx: 13, color: FAINT_INK }, 2);
  const key = drawLegend({ left: MARGIN_PX, top: y + 9, width: maxWidthPx }, legend);
  y += 9 + key.height;
  parts.push(key.markup, element("g", { transform: `translate(0 ${px(y)})` }, body));
  y += height;
  for (const paragraph of footer) write(paragraph, { sizePx: 10, color: FAINT_INK }, 4);

  const size = { width: Math.ceil(width), height: Math.ceil(y + 12) };
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
    ...size,
    viewBox: `0 0 ${size.width} ${size.height}`,
    role: "img",
    "font-family": FONT_FAMILY,
    "font-size": FONT_PX,
    fill: INK,
  };
  const backdrop = element("title", {}, escapeText(title)) + element("rect", { ...size, fill: "#ffffff" });
  return `${element("svg", attributes, `${backdrop}\n${parts.join("\n")}\n`)}\n`;
}
