/** Arimo, which PNG output uses, has the letter widths of Arial and Helvetica, so one layout suits all three. */
export const FONT_FAMILY = "Arimo, Arial, Helvetica, sans-serif";
export const INK = "#1c2127";
export const FAINT_INK = "#5c6570";
export const FONT_PX = 12;

export type Attributes = Record<string, string | number | undefined>;

export interface TextStyle {
  sizePx?: number;
  anchor?: "start" | "middle" | "end";
  color?: string;
  bold?: boolean;
  /** Reads from bottom to top. */
  upward?: boolean;
  /** Longer text is cut, and ends with an ellipsis. */
  maxWidthPx?: number;
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Safe as XML content or as an attribute value. Characters that XML cannot hold become U+FFFD. */
export function escapeText(content: string): string {
  return content
    .replace(/[\t\n\r]/g, " ")
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** A coordinate, to a hundredth of a pixel. */
export function px(value: number): string {
  return String(Math.round(value * 100) / 100);
}

/** Attribute values are escaped; `children` is markup. */
export function element(name: string, attributes: Attributes, children?: string): string {
  let markup = `<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) markup += ` ${key}="${typeof value === "number" ? px(value) : escapeText(value)}"`;
  }
  return children === undefined ? `${markup}/>` : `${markup}>${children}</${name}>`;
}

function characterWidthEm(character: string): number {
  if (" .,:;'|!()[]/-fijltI".includes(character)) return 0.3;
  if (character >= "\u2e80" || "mwMW%@…жмфшщыюЖМФШЩЫЮ".includes(character)) return 0.95;
  return character === character.toLowerCase() ? 0.56 : 0.72;
}

/** A slightly generous estimate: there is no font to measure without a DOM. */
export function textWidthPx(content: string, { sizePx = FONT_PX, bold }: TextStyle = {}): number {
  let widthEm = 0;
  for (const character of content) widthEm += characterWidthEm(character);
  return widthEm * sizePx * (bold ? 1.08 : 1);
}

function shorten(content: string, style: TextStyle): string {
  const { maxWidthPx = Infinity } = style;
  if (textWidthPx(content, style) <= maxWidthPx) return content;
  let kept = "";
  for (const character of content) {
    if (textWidthPx(`${kept}${character}…`, style) > maxWidthPx) break;
    kept += character;
  }
  return `${kept}…`;
}

/** Breaks at spaces into at most `maxLines` lines; the last takes what is left, for `text` to cut. */
export function wrapText(content: string, style: TextStyle & { maxWidthPx: number }, maxLines: number): string[] {
  const lines: string[] = [];
  for (const word of content.split(/[ \t\r\n]+/).filter(Boolean)) {
    const last = lines.length - 1;
    const joins =
      last >= 0 && (lines.length === maxLines || textWidthPx(`${lines[last]} ${word}`, style) <= style.maxWidthPx);
    if (joins) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** One line of text, with its baseline through (x, y). */
export function text(x: number, y: number, content: string, style: TextStyle = {}): string {
  const attributes = {
    ...(style.upward ? { transform: `translate(${px(x)} ${px(y)}) rotate(-90)` } : { x, y }),
    "font-size": style.sizePx,
    "font-weight": style.bold ? "bold" : undefined,
    "text-anchor": style.anchor,
    fill: style.color,
  };
  return element("text", attributes, escapeText(shorten(content, style)));
}
