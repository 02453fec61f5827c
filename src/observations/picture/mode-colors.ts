// Pictures in which the colour of an echo tells its mode, and not its strength.
import { least } from "d3-array";
import { rgb } from "d3-color";
import type { Mode } from "../../scene/types.js";
import type { Calibration } from "../types.js";
import type { Area } from "./area.js";
import { type Color, type Picture, colorAt, colorDistance } from "./decode.js";

/** `aside` are echoes that are not wanted, such as those from off the vertical. */
export type Palette = Record<Mode | "aside", Color[]>;

/** How far a pixel may be from a colour, or from its blend with the ground, after smoothing or JPEG. */
const TOLERANCE = 60;
/** A pixel counts if an echo covers this much of it. */
const LEAST_COVER = 0.45;
const LEAST_BOX_PX = 60;

const colorsOf = (names: readonly string[] = []): Color[] =>
  names.map((name) => rgb(name)).map(({ r, g, b }): Color => [r, g, b]);

const GIRO = {
  O: colorsOf(["#ff429c", "#ff0031"]),
  X: colorsOf(["#008000", "#81b860"]),
  /** Directions off the vertical in one legend, and further Doppler shifts of O in the other. */
  shared: colorsOf(["#10deff", "#42adff", "#b5009c", "#f7b5ad"]),
  directions: colorsOf(["#d6d806", "#2900e7"]),
  shifts: colorsOf(["#ff7308", "#ffbd6b"]),
};

export function namedPalette({ O, X }: NonNullable<Calibration["colors"]>): Palette {
  return { O: colorsOf(O), X: colorsOf(X), aside: [] };
}

/** The palette of a GIRO (DIDBase) picture, if its legend stands to the right of the area. */
export function giroPalette(picture: Picture, area: Area): Palette | undefined {
  const known = Object.values(GIRO).flat();
  const counts = new Map<Color, number>();
  const right = Math.min(picture.width, area.right + picture.width / 6);
  for (let y = area.top; y <= area.bottom; y++)
    for (let x = area.right + 1; x < right; x++) {
      const color = colorAt(picture, x, y);
      const match = known.find((knownColor) => colorDistance(knownColor, color) < TOLERANCE / 3);
      if (match) counts.set(match, (counts.get(match) ?? 0) + 1);
    }
  const hasBoxes = (colors: Color[]): boolean => colors.every((color) => (counts.get(color) ?? 0) >= LEAST_BOX_PX);
  if (!hasBoxes([...GIRO.O, ...GIRO.X])) return undefined;
  return hasBoxes(GIRO.shifts)
    ? { O: [...GIRO.O, ...GIRO.shared, ...GIRO.shifts], X: GIRO.X, aside: [] }
    : { O: GIRO.O, X: GIRO.X, aside: [...GIRO.shared, ...GIRO.directions] };
}

export interface Cover {
  kind: keyof Palette;
  /** From 0 to 1. */
  share: number;
}

/** The best blend of `ink` with `under` that explains a colour. */
function blend(color: Color, ink: Color, under: Color): { share: number; miss: number } {
  const along = color.reduce((sum, part, i) => sum + (part - under[i]) * (ink[i] - under[i]), 0);
  const share = Math.min(1, Math.max(0, along / colorDistance(ink, under) ** 2 || 0));
  return { share, miss: colorDistance(color, under.map((part, i) => part + share * (ink[i] - part)) as Color) };
}

/** Which kind of echo a pixel shows. Its edge may blend into the ground, or into a black curve drawn over it. */
export function coverOf(palette: Palette, ground: Color): (color: Color) => Cover | undefined {
  const [black, white]: Color[] = colorsOf(["black", "white"]);
  const inks = (Object.keys(palette) as Cover["kind"][]).flatMap((kind) => palette[kind].map((ink) => ({ kind, ink })));
  const known = new Map<number, Cover | undefined>();
  function classify(color: Color): Cover | undefined {
    const blends = inks.flatMap(({ kind, ink }) =>
      [ground, black].map((under) => ({ kind, ...blend(color, ink, under) })),
    );
    // A faded echo of O or X resembles some of the other colours, so those must fit clearly better.
    const best = least(blends, ({ kind, miss, share }) => miss - share + (kind === "aside" ? TOLERANCE / 2 : 0));
    if (!best || best.miss > TOLERANCE || best.share < LEAST_COVER) return undefined;
    // Lettering and grid lines are grey.
    return blend(color, black, white).miss + 1 < best.miss ? undefined : best;
  }
  return (color) => {
    const key = (color[0] << 16) | (color[1] << 8) | color[2];
    if (!known.has(key)) known.set(key, classify(color));
    return known.get(key);
  };
}
