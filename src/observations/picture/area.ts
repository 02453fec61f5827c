// Finds the plotting area of a picture, working outward from the ticks.
import { greatest, median, range } from "d3-array";
import { clamp } from "../../base/units.js";
import type { Calibration } from "../types.js";
import { type Color, type Picture, colorAt, colorDistance } from "./decode.js";

export type Area = NonNullable<Calibration["area"]>;

/** Colours this close are one, but for the noise of JPEG. */
export const SAME_COLOR = 16;
/** Ticks are good to a pixel or two, and may lie on the frame. */
const SLACK_PX = 3;

export function medianColor(colors: Color[]): Color {
  return [0, 1, 2].map((channel) => median(colors, (color) => color[channel]) ?? 0) as Color;
}

/** The colour of the picture's margins. */
export function pageColor(picture: Picture): Color {
  const { width, height } = picture;
  return medianColor([
    ...range(width).flatMap((x) => [colorAt(picture, x, 0), colorAt(picture, x, height - 1)]),
    ...range(height).flatMap((y) => [colorAt(picture, 0, y), colorAt(picture, width - 1, y)]),
  ]);
}

/** An even sample of the colours in an area. */
export function colorsIn(picture: Picture, area: Area): Color[] {
  const stride = Math.ceil(Math.sqrt(((area.right - area.left) * (area.bottom - area.top)) / 20_000));
  return range(area.top, area.bottom + 1, stride).flatMap((y) =>
    range(area.left, area.right + 1, stride).map((x) => colorAt(picture, x, y)),
  );
}

export const groundColor = (picture: Picture, area: Area): Color => medianColor(colorsIn(picture, area));

/** How far a pixel's colour is from the page's, by its place across a line and along it. */
type Ink = (across: number, along: number) => number;

interface Side {
  ink: Ink;
  /** The places across, outward from just inside the tick. */
  lines: number[];
  /** The places along each line that lie between the other axis's ticks. */
  span: number[];
  /** The picture's size along the lines. */
  length: number;
}

const coverage = ({ ink, span }: Side, line: number): number =>
  span.filter((along) => ink(line, along) > SAME_COLOR).length / span.length;

/** Where the ground is coloured, the area ends where the page begins. */
function edgeOfFill(side: Side): number | undefined {
  const isPage = (line: number | undefined): boolean => line === undefined || coverage(side, line) < 0.5;
  // A blanked frequency or two may have the page's colour.
  const first = side.lines.findIndex((_, i) => range(2 * SLACK_PX).every((ahead) => isPage(side.lines[i + ahead])));
  return first < 0 ? undefined : side.lines[Math.max(0, first - 1)];
}

/** Where the ground is the page itself, the area ends at the heaviest line. Grid lines are lighter. */
function frameLine(side: Side): number | undefined {
  const { ink, span, length } = side;
  const crossesMargins = (line: number): boolean => Math.min(ink(line, 0), ink(line, length - 1)) > SAME_COLOR;
  const lines = side.lines.filter((line) => coverage(side, line) > 0.95 && !crossesMargins(line));
  const weight = (line: number): number => median(span, (along) => ink(line, along)) ?? 0;
  const heaviest = greatest(lines, weight);
  return heaviest === undefined ? undefined : lines.find((line) => weight(line) > 0.6 * weight(heaviest));
}

/** An open side ends where the axis that runs toward it does. */
function endOfAxis({ ink, lines }: Side, axis: number | undefined): number | undefined {
  return axis === undefined ? undefined : lines.find((line) => ink(line, axis) <= SAME_COLOR);
}

/**
 * `ticks` is the rectangle between the ticks, which lies inside the picture. The area keeps clear of the frame's own
 * line, unless it `reachesFrame`.
 */
export function findArea(picture: Picture, ticks: Area, reachesFrame = false): Area {
  const { width, height } = picture;
  const page = pageColor(picture);
  const ink: Ink = (x, y) => colorDistance(colorAt(picture, x, y), page);
  const between = (low: number, high: number): number[] => range(low, high + 1, Math.ceil((high - low + 1) / 300));
  const upright = { ink, span: between(ticks.top, ticks.bottom), length: height };
  const level = { ink: (y: number, x: number) => ink(x, y), span: between(ticks.left, ticks.right), length: width };
  const sides = {
    left: { ...upright, lines: range(Math.min(ticks.left + SLACK_PX, width - 1), -1, -1) },
    right: { ...upright, lines: range(Math.max(ticks.right - SLACK_PX, 0), width) },
    top: { ...level, lines: range(Math.min(ticks.top + SLACK_PX, height - 1), -1, -1) },
    bottom: { ...level, lines: range(Math.max(ticks.bottom - SLACK_PX, 0), height) },
  };
  const isFilled = (median(level.span, (x) => coverage(sides.left, x)) ?? 0) > 0.75;
  const edgeOf = isFilled ? edgeOfFill : frameLine;
  const [left, bottom] = [edgeOf(sides.left), edgeOf(sides.bottom)];
  const right = edgeOf(sides.right) ?? (isFilled ? undefined : endOfAxis(sides.right, bottom));
  const top = edgeOf(sides.top) ?? (isFilled ? undefined : endOfAxis(sides.top, left));
  const inset = reachesFrame ? 1 : clamp(Math.round(Math.max(width, height) / 400), 2, 8);
  return {
    left: left === undefined ? 0 : left + inset,
    right: right === undefined ? width - 1 : right - inset,
    top: top === undefined ? 0 : top + inset,
    bottom: bottom === undefined ? height - 1 : bottom - inset,
  };
}
