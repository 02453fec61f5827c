// What the ionogram shows of observations: their source, their picks and the box.
import type { ObservedEcho } from "../../src/index.js";
import { LIGHT_KM_PER_MS } from "../../src/inner.js";
import type { SourcePicture } from "../jobs/source-picture.js";
import { type Box, isOpen } from "../observe/box.js";
import type { Pen } from "./canvas.js";
import type { Frame } from "./frame.js";
import { COLORS } from "./palette.js";

export interface ObservedData {
  /** Already moved down by `shiftKm`. */
  echoes: readonly (ObservedEcho & { isUsed: boolean })[];
  picture?: SourcePicture;
  box: Box;
  shiftKm: number;
}

const images = new WeakMap<SourcePicture, OffscreenCanvas>();

function imageOf(picture: SourcePicture): OffscreenCanvas {
  let image = images.get(picture);
  if (image) return image;
  images.set(picture, (image = new OffscreenCanvas(picture.width, picture.height)));
  image.getContext("2d")?.putImageData(new ImageData(picture.rgba, picture.width), 0, 0);
  return image;
}

export function drawSource(pen: Pen, { x, y }: Frame, { picture, shiftKm }: ObservedData): void {
  if (!picture) return;
  const [[left, right], [bottom, top]] = [
    picture.frequencyMHz.map(x),
    picture.groupPathKm.map((km) => y(km - shiftKm)),
  ];
  pen.globalAlpha = 0.55;
  pen.drawImage(imageOf(picture), left, top, right - left, bottom - top);
  pen.globalAlpha = 1;
}

export function drawPicks(pen: Pen, frame: Frame, { echoes, picture, box, shiftKm }: ObservedData): void {
  const { x, y } = frame;
  const color = picture ? COLORS.overSource : COLORS.observed;
  for (const { frequencyMHz, groupPathKm, isUsed } of echoes) {
    pen.fillStyle = color + (isUsed ? "b0" : "30");
    pen.fillRect(x(frequencyMHz) - 1.3, y(groupPathKm) - 1.3, 2.6, 2.6);
  }
  if (isOpen(box.frequencyMHz) && isOpen(box.delayMs)) return;
  const [left = frame.left - 9, right = frame.right + 9] = box.frequencyMHz.map((mhz) =>
    mhz === undefined ? mhz : x(mhz),
  );
  const [bottom = frame.bottom + 9, top = frame.top - 9] = box.delayMs.map((ms) =>
    ms === undefined ? ms : y(ms * LIGHT_KM_PER_MS - shiftKm),
  );
  Object.assign(pen, { strokeStyle: COLORS.field, lineWidth: 1.5 });
  pen.strokeRect(left, top, right - left, bottom - top);
}
