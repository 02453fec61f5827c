import { InputError } from "../../base/errors.js";
import { counted } from "../../text/words.js";
import { MAX_CELLS } from "../amplitude-map.js";
import { exifOrientation, upright } from "./orientation.js";

/** Red, green and blue, row by row from the top left. What was transparent lies on white. */
export interface Picture {
  width: number;
  height: number;
  rgb: Uint8Array;
}

export type Color = [number, number, number];

const MAX_SIDE = 16_384;

export function colorAt({ width, rgb }: Picture, x: number, y: number): Color {
  const at = 3 * (y * width + x);
  return [rgb[at], rgb[at + 1], rgb[at + 2]];
}

export function colorDistance(a: Color, b: Color): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

function checkSize(width: number, height: number, file: string, byte: number): void {
  if (width * height > 0 && width * height <= MAX_CELLS && Math.max(width, height) <= MAX_SIDE) return;
  const limit = `${counted(MAX_CELLS, "pixel")} and ${counted(MAX_SIDE, "pixel")} a side`;
  throw new InputError(`a picture of ${width} × ${height} cannot be read: the limit is ${limit}`, { file, byte });
}

/** A PNG or JPEG file. */
export function decodePicture(bytes: Uint8Array, file: string): Promise<Picture> {
  return bytes[0] === 0xff ? decodeJpeg(bytes, file) : decodePng(bytes, file);
}

async function decodeJpeg(bytes: Uint8Array, file: string): Promise<Picture> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const cutOff = new InputError("the JPEG file is cut off", { file, byte: bytes.length });
  const [START_OF_SCAN, END_OF_IMAGE, APP1] = [0xda, 0xd9, 0xe1];
  let orientation: number | undefined;
  let at = 2;
  while (bytes[at + 1] !== START_OF_SCAN) {
    if (at + 9 > bytes.length) throw cutOff;
    if (bytes[at] !== 0xff) throw new InputError("the JPEG file is damaged", { file, byte: at });
    const isFrame = bytes[at + 1] >= 0xc0 && bytes[at + 1] <= 0xc2;
    if (isFrame) checkSize(view.getUint16(at + 7), view.getUint16(at + 5), file, at + 5);
    if (bytes[at + 1] === APP1)
      orientation ??= exifOrientation(bytes.subarray(at + 4, at + 2 + view.getUint16(at + 2)));
    at += bytes[at + 1] === 0xff ? 1 : 2 + view.getUint16(at + 2);
  }
  if (bytes.findLastIndex((byte, i) => byte === END_OF_IMAGE && bytes[i - 1] === 0xff) < at) throw cutOff;

  const { decode } = (await import("jpeg-js")).default;
  try {
    const limits = { maxResolutionInMP: MAX_CELLS / 1e6, maxMemoryUsageInMB: 1024 };
    const { width, height, data } = decode(bytes, { useTArray: true, formatAsRGBA: false, ...limits });
    return upright({ width, height, rgb: data }, orientation);
  } catch {
    throw new InputError("the JPEG data from here on are damaged, or of a rare kind: try PNG", { file, byte: at });
  }
}

const PNG_CHANNELS: Record<number, number> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const PNG_HEADER_END = 33;

/** Checks every declared size. Returns the file with only the chunks that make up the picture. */
async function checkedPng(bytes: Uint8Array, file: string): Promise<Uint8Array> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const kept = [bytes.slice(0, 8)];
  const compressed: Uint8Array<ArrayBuffer>[] = [];
  for (let at = 8, type = ""; type !== "IEND";) {
    const end = at + 12 > bytes.length ? Infinity : at + 12 + view.getUint32(at);
    if (end > bytes.length) throw new InputError("the PNG file is cut off in this chunk", { file, byte: at });
    type = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    if ((type === "IHDR") !== (at === 8) || (at === 8 && end !== PNG_HEADER_END))
      throw new InputError("the PNG header is damaged", { file, byte: at });
    if (type === "IHDR") checkSize(view.getUint32(16), view.getUint32(20), file, 16);
    if (type === "IDAT") compressed.push(bytes.slice(at + 8, end - 4));
    if (["IHDR", "PLTE", "tRNS", "IDAT", "IEND"].includes(type)) kept.push(bytes.slice(at, end));
    at = end;
  }

  const [width, height, depth, isInterlaced] = [view.getUint32(16), view.getUint32(20), bytes[24], bytes[28] === 1];
  if (isInterlaced && depth < 8)
    throw new InputError("is interlaced with under 8 bits a pixel: save it without interlacing", { file, byte: 28 });
  const rowBytes = Math.ceil((width * (PNG_CHANNELS[bytes[25]] ?? 0) * depth) / 8);
  // Each row has a filter byte; interlacing makes up to twice as many rows.
  const [fewest, most] = [height * (rowBytes + 1), height * (rowBytes + 2) + 8];
  const size = await inflatedSize(compressed, most);
  if (!(size >= fewest && size <= most))
    throw new InputError(`the PNG data do not make ${width} × ${height} pixels`, { file, byte: PNG_HEADER_END });
  return new Uint8Array(await new Blob(kept).arrayBuffer());
}

/** Counts without keeping, and stops past the limit. NaN if the data are damaged. */
async function inflatedSize(parts: Uint8Array<ArrayBuffer>[], limit: number): Promise<number> {
  const reader = new Blob(parts).stream().pipeThrough<Uint8Array>(new DecompressionStream("deflate")).getReader();
  let size = 0;
  try {
    for (let part = await reader.read(); !part.done && size <= limit; part = await reader.read())
      size += part.value.length;
    await reader.cancel();
  } catch {
    return NaN;
  }
  return size;
}

async function decodePng(bytes: Uint8Array, file: string): Promise<Picture> {
  const checked = await checkedPng(bytes, file);
  const { decode } = await import("fast-png");
  let png: ReturnType<typeof decode>;
  try {
    png = decode(checked, { checkCrc: true });
  } catch {
    throw new InputError("the PNG data from here on are damaged", { file, byte: 8 });
  }
  const { width, height, depth, channels, data } = png;
  const palette = bytes[25] === 3 ? (png.palette ?? []) : undefined;
  const top = 2 ** depth - 1;
  const rowBytes = Math.ceil((width * depth) / 8);
  const sample = (x: number, y: number, channel: number): number =>
    depth >= 8
      ? data[(y * width + x) * channels + channel]
      : (data[y * rowBytes + ((x * depth) >> 3)] >> (8 - depth - ((x * depth) & 7))) & top;

  const rgb = new Uint8Array(3 * width * height);
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      const entry = palette && (palette[sample(x, y, 0)] ?? [0, 0, 0]);
      const opacity = entry ? (entry[3] ?? 255) / 255 : channels % 2 ? 1 : sample(x, y, channels - 1) / top;
      for (let channel = 0; channel < 3; channel++) {
        const value = entry ? entry[channel] : (sample(x, y, channels < 3 ? 0 : channel) * 255) / top;
        rgb[at++] = Math.round(255 + opacity * (value - 255));
      }
    }
  return { width, height, rgb };
}
