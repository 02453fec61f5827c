// A picture of the scene and the plots as they stand on the page, with their words and without the controls.
import { COLORS, FONT } from "../plots/palette.js";

type Pen = CanvasRenderingContext2D;

const SHARPNESS = 2;
const MARGIN_PX = 16;
const CARDS = ".lesson, .window, .scene > .legend, .plots > *";
const CONTROLS = ".handles, .tools, .transport, .segments, .stepping, select, .hint, .status, .cautions";

function paintBox(pen: Pen, element: Element): void {
  const { x, y, width, height } = element.getBoundingClientRect();
  const style = getComputedStyle(element);
  const isDashed = element.matches(".dashes");
  pen.beginPath();
  if (element.matches(".diamond"))
    for (const [u, v] of [
      [0.5, 0],
      [1, 0.5],
      [0.5, 1],
      [0, 0.5],
    ])
      pen.lineTo(x + u * width, y + v * height);
  else if (isDashed) for (const start of [0, 0.38, 0.76]) pen.rect(x + start * width, y, 0.24 * width, height);
  else pen.roundRect(x, y, width, height, parseFloat(style.borderTopLeftRadius) || 0);
  pen.fillStyle = isDashed ? style.color : style.backgroundColor;
  if (element.matches(".stage")) {
    const sky = pen.createLinearGradient(x, y, x, y + height);
    sky.addColorStop(0, COLORS.skyTop);
    sky.addColorStop(0.75, COLORS.skyLow);
    pen.fillStyle = sky;
  }
  pen.fill();
  pen.imageSmoothingEnabled = style.imageRendering !== "pixelated";
  if (element instanceof HTMLCanvasElement || element instanceof HTMLImageElement)
    pen.drawImage(element, x, y, width, height);
}

/** Word by word, since text may wrap. A canvas has no tabular figures, so a number may be narrower than its place. */
function paintText(pen: Pen, text: Text, parent: Element): void {
  const { color, fontWeight, fontSize, textAlign } = getComputedStyle(parent);
  const isRight = textAlign === "right";
  Object.assign(pen, {
    fillStyle: color,
    font: `${fontWeight} ${fontSize} ${FONT}`,
    textAlign: isRight ? "right" : "left",
  });
  const range = new Range();
  for (const { 0: word, index } of text.data.matchAll(/\S+?(?:(?<=\p{L})-|(?=\s|$))/gu)) {
    range.setStart(text, index);
    range.setEnd(text, index + word.length);
    const { left, right, y, width, height } = range.getBoundingClientRect();
    pen.fillText(word, isRight ? right : left, y + 0.53 * height, width + 0.5);
  }
}

function paint(pen: Pen, element: Element): void {
  if (element.matches(CONTROLS) || element.getClientRects().length === 0) return;
  pen.save();
  paintBox(pen, element);
  if (getComputedStyle(element).overflow !== "visible") pen.clip();
  for (const child of element.childNodes) {
    if (child instanceof Element) paint(pen, child);
    else if (child instanceof Text) paintText(pen, child, element);
  }
  pen.restore();
}

/** Resolves when the plots and the flat section show the present state. */
export async function whenPainted(): Promise<void> {
  await new Promise(requestAnimationFrame);
  await Promise.allSettled(
    [...document.querySelectorAll<HTMLImageElement>(".stage img")].map((image) => image.decode()),
  );
}

/** `longestPx` limits the picture's longer side. Default: twice that on the page. */
export function snapshot(longestPx = Infinity): OffscreenCanvas {
  const cards = [...document.querySelectorAll(CARDS)].filter((card) => card.getClientRects().length > 0);
  const boxes = cards.map((card) => card.getBoundingClientRect());
  const edge = (side: "left" | "top" | "right" | "bottom"): number[] => boxes.map((box) => box[side]);
  const [left, top] = [Math.min(...edge("left")) - MARGIN_PX, Math.min(...edge("top")) - MARGIN_PX];
  const [width, height] = [
    Math.max(...edge("right")) + MARGIN_PX - left,
    Math.max(...edge("bottom")) + MARGIN_PX - top,
  ];
  const sharpness = Math.min(SHARPNESS, longestPx / Math.max(width, height));
  const canvas = new OffscreenCanvas(sharpness * width, sharpness * height);
  const pen = canvas.getContext("2d", { willReadFrequently: true }) as unknown as Pen;
  pen.scale(sharpness, sharpness);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  pen.textBaseline = "middle";
  pen.translate(-left, -top);
  for (const card of cards) paint(pen, card);
  return canvas;
}

/** With every row of the table, for which the card grows while the picture is taken. */
export function wholeSnapshot(): OffscreenCanvas {
  const { classList } = document.body;
  classList.add("picturing");
  try {
    return snapshot();
  } finally {
    classList.remove("picturing");
  }
}
