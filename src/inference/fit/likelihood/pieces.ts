// An ionogram's modelled traces, cut into pieces so short that each can be taken for a point.
import { least, pairs } from "d3-array";
import { LIGHT_KM_PER_MS, clamp } from "../../../base/units.js";
import type { Mode } from "../../../scene/types.js";
import { SEEN } from "../data/plane.js";
import { Mirror } from "../data/screening.js";
import type { Sounding } from "../data/soundings.js";
import { Shooter, type Vertex, gapKm } from "../rays/shooter.js";
import type { Sky, View } from "../rays/sky.js";
import type { Care } from "../rays/care.js";
import { type Launch, cubicAt, cubicOf, tracesOf } from "../rays/traces.js";
import type { Shift } from "./ledger.js";

export interface Piece {
  /** At its middle, as the instrument would read them. */
  seen: number[];
  /** From one end to the other. */
  run: number[];
  focusingDb: number;
  /** The vertex before it, the share of the way to the next at its middle, and its own share of that way. */
  vertex: number;
  place: number;
  share: number;
}

export interface Hint extends Launch {
  path: number;
  mode: Mode;
}

export interface Trace {
  path: number;
  mode: Mode;
  shooter: Shooter;
  vertices: Vertex[];
  pieces: Piece[];
}

/** In widths of the scatter. */
const PIECE_LENGTH = 1.4;
/** Waves blur a caustic, and scatter fills in where rays fade, so signal levels show only so much of the focusing. */
const SHOWN_DB = [-40, 0] as const;
const MOST_PIECES = 200;
/** Traces are followed this far past where they could be heard. */
const BEYOND = { km: 12, widths: 3 };
/** No ray is heard this far under the threshold, and every ray this far over it. */
export const FADE_DB = 12;
const LONGEST_STRETCH = 1.8;

/** A ray that comes in aslant crosses the layer slowly, and may take longer steps. */
export function stepKmOf({ path }: View, care: Care): number {
  const cosine = new Mirror(6371, path.distanceKm).cosine(300, path.spots.length);
  return care.stepKm * Math.min(LONGEST_STRETCH, 1 / cosine);
}

/** What a link's instrument adds to what is seen at an x. */
export const shiftsOf = ({ sounder }: Sounding, x: number): Shift[] => [
  [sounder.offset, SEEN.y, LIGHT_KM_PER_MS],
  ...sounder.marks.flatMap(({ key, errors }) =>
    errors.map(({ value, factor, byX }): Shift => [value, key, factor + byX * x]),
  ),
];

/** `widths` are the scatter in each of SEEN, and infinite in those that were not measured. */
function piecesOf(vertices: readonly Vertex[], widths: readonly number[], shifted: (x: number) => number[]): Piece[] {
  const pieces: Piece[] = [];
  for (let vertex = 0; vertex < vertices.length - 1; vertex++) {
    const [from, to] = [vertices[vertex], vertices[vertex + 1]];
    const lengthKm = gapKm(from.placeKm, to.placeKm);
    const cubics = widths.map((_, key) => cubicOf(from, to, key, lengthKm));
    const shifts = shifted(from.seen[SEEN.x]);
    const length = Math.hypot(...widths.map((width, key) => (to.seen[key] - from.seen[key]) / width));
    const count = clamp(Math.ceil(length / PIECE_LENGTH + lengthKm / 30), 1, MOST_PIECES);
    for (let i = 0; i < count; i++) {
      const [seen, run] = [shifts.slice(), shifts.slice()];
      for (let key = 0; key < SEEN.length; key++) {
        seen[key] += cubicAt(cubics[key], (i + 0.5) / count);
        run[key] = cubicAt(cubics[key], (i + 1) / count) - cubicAt(cubics[key], i / count);
      }
      const focusingDb = seen[SEEN.level] - shifts[SEEN.level];
      seen[SEEN.level] = shifts[SEEN.level] + clamp(focusingDb, ...SHOWN_DB);
      pieces.push({ seen, run, focusingDb, vertex, place: (i + 0.5) / count, share: 1 / count });
    }
  }
  return pieces;
}

/** One path's traces. The kernel holds its medium afterwards. */
export async function tracesOn(
  sky: Sky,
  path: number,
  sounding: Sounding,
  base: readonly number[],
  widths: readonly number[],
  care: Care,
  hints: readonly Hint[],
): Promise<Trace[]> {
  const { sounder, sweep, heardAt, yRange } = sounding;
  const view = await sky.over(sky.world.paths[path], sounding.offsetS);
  const offsetKm = base[sounder.offset] * LIGHT_KM_PER_MS;
  const [xKm, yKm] = [SEEN.x, SEEN.y].map((key) => BEYOND.km + BEYOND.widths * widths[key]);
  const laterS = (logFrequency: number): number => {
    const gap = clamp(logFrequency - sweep.middle, -2, 2);
    return gap * (sweep.first + gap * sweep.second);
  };
  const shifted = (x: number): number[] => {
    const sums = widths.map(() => 0);
    for (const [value, key, factor] of shiftsOf(sounding, x)) sums[key] += factor * base[value];
    return sums;
  };
  const stepKm = stepKmOf(view, care);
  return sounding.modes.flatMap((mode) => {
    const shooter = new Shooter(sky, view, {
      mode,
      stepKm,
      longestKm: 1.5 * yRange[1] + 200,
      laterS,
      keepsE: sounding.keepsE,
    });
    const window = {
      xRange: [sounding.lowestX[mode] - xKm, heardAt[heardAt.length - 1] + xKm] as [number, number],
      yRange: [yRange[0] - offsetKm - BEYOND.km, yRange[1] - offsetKm + yKm] as [number, number],
      faintestDb: base[sounder.threshold] - FADE_DB,
    };
    const ofMode = hints.filter((hint) => hint.mode === mode && hint.path === path);
    return tracesOf(shooter, window, care, ofMode).map((vertices) => ({
      path,
      mode,
      shooter,
      vertices,
      pieces: piecesOf(vertices, widths, shifted),
    }));
  });
}

/** One for each arm between two tips, since a tip can be too sharp to follow. An arm's strong, early rays are the least easily lost. */
export function hintsOf({ path, mode, shooter, vertices }: Trace): Hint[] {
  const arms: Vertex[][] = [[]];
  for (const [before, vertex] of pairs(vertices)) {
    if (before.seenRate[SEEN.x] * vertex.seenRate[SEEN.x] < 0) arms.push([]);
    arms[arms.length - 1].push(vertex);
  }
  return arms.flatMap((arm) => {
    const surest = least(arm.length > 4 ? arm.slice(2, -2) : arm, ({ seen }) => seen[SEEN.y] - 3 * seen[SEEN.level]);
    return surest
      ? [{ path, mode, launch: shooter.launchOf(surest.aim), axes: surest.axes, wallKm: surest.wallKm }]
      : [];
  });
}
