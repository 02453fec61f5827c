import { group, groups } from "d3-array";
import { anything, between, checkAllOptions, checkRows } from "../validation/options.js";
import { withoutGaps } from "../observations/frames.js";
import type { Echo } from "../sounding/results.js";
import { follow, measureLife } from "./lives.js";
import { measureShape } from "./measure.js";
import { tracedShapes } from "./traced.js";
import type { FoundCrescents, Shape } from "./types.js";

/** The shapes on one ionogram. */
export interface ShapedFrame {
  link: string;
  offsetS: number;
  time?: string;
  shapes: Shape[];
}

export interface FindCrescentsOptions {
  /** Echoes with a lower `focusingDb` are not seen. Default: −20. */
  weakestDb?: number;
  /** The echoes of the same scene without waves, at any instant. They give away a ledge too slight to be labelled F1. */
  quiet?: readonly Echo[];
}

/** Measures the shapes, and follows them through each link's ionograms. */
export function crescentsIn(frames: readonly ShapedFrame[], mostMissed = 0): FoundCrescents {
  const found: FoundCrescents = { crescents: [], lives: [] };
  for (const ofLink of group(frames, ({ link }) => link).values()) {
    const inOrder = ofLink.toSorted((a, b) => a.offsetS - b.offsetS);
    const instantsS = inOrder.map(({ offsetS }) => offsetS);
    const rows = inOrder.flatMap(({ shapes, ...frame }) =>
      shapes.map((shape) => {
        const points = shape.echoes.map((echo): [number, number] => [echo.frequencyMHz, echo.groupPathKm]);
        return withoutGaps({ ...frame, crescent: 0, ...measureShape(shape), points });
      }),
    );
    for (const life of follow(rows, instantsS, mostMissed)) {
      const crescent = found.lives.length + 1;
      for (const row of life) row.crescent = crescent;
      found.lives.push(withoutGaps({ crescent, ...measureLife(life, instantsS) }));
    }
    for (const row of rows) found.crescents.push(row);
  }
  return found;
}

/** Each link and instant of modelled echoes. */
export function tracedFrames(echoes: readonly Echo[], { weakestDb, quiet = [] }: FindCrescentsOptions): ShapedFrame[] {
  const quietBy = group(
    quiet,
    ({ link }) => link,
    ({ mode }) => mode,
    ({ offsetS }) => offsetS,
  );
  return groups(echoes, ({ link, offsetS }) => `${offsetS} ${link}`).map(([, ofFrame]) => {
    const [{ link, offsetS, time }] = ofFrame;
    const shapes = groups(ofFrame, ({ mode }) => mode).flatMap(([mode, rays]) => {
      const instants = [...(quietBy.get(link)?.get(mode) ?? [])];
      const [nearest] = instants.sort(([a], [b]) => Math.abs(a - offsetS) - Math.abs(b - offsetS));
      return tracedShapes(rays, weakestDb, nearest?.[1]);
    });
    return { link, offsetS, time, shapes };
  });
}

/** The crescents among the echoes that `ionogram` gave, in its order. It traces no ray, and returns at once. */
export function findCrescents(echoes: readonly Echo[], options: FindCrescentsOptions = {}): FoundCrescents {
  checkRows(echoes, "echoes");
  checkAllOptions(options, { weakestDb: between(-100, 0), quiet: anything("a list of echoes", Array.isArray) });
  return crescentsIn(tracedFrames(echoes, options));
}
