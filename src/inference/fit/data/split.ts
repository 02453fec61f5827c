// Sets a quarter of the data apart, so that a model can be judged on echoes that it has not seen.
import { group } from "d3-array";
import type { Frame, Observed } from "./frames.js";

export interface Split {
  given: Frame[];
  left: Frame[];
  /** The indices of the ionograms that were left out whole. Where a link has few, bands of frequency are left out instead. */
  ionograms: Set<number>;
}

const EVERY = 4;
export const FEWEST_FOR_WHOLE = 5;
const BANDS = 16;
const FEWEST_FOR_BANDS = 8;

function inBands(frame: Frame, isLeft: boolean): Frame {
  const { points, heardAt, id } = frame;
  const [low, high] = [points[0].x, points[points.length - 1].x];
  const belongs = (x: number): boolean =>
    ((Math.floor((BANDS * (Math.min(x, high) - low)) / (high - low + 1e-6)) + id) % EVERY === 1) === isLeft;
  return { ...frame, points: points.filter(({ x }) => belongs(x)), heardAt: heardAt.filter(belongs) };
}

export function split({ frames }: Observed): Split {
  const ionograms = new Set<number>();
  const banded = new Set<number>();
  for (const [turn, [link, own]] of [...group(frames, (frame) => frame.link)].entries()) {
    const indices = [...new Set(own.map(({ ionogram }) => ionogram))];
    if (indices.length < FEWEST_FOR_WHOLE) banded.add(link);
    // Links take turns, so that no instant is unseen. The ends stay, since nothing can be foretold beyond them.
    else
      indices.forEach(
        (index, i) => i > 0 && i < indices.length - 1 && (i + turn) % EVERY === 2 && ionograms.add(index),
      );
  }
  const part = (isLeft: boolean): Frame[] =>
    frames
      .flatMap((frame) => {
        if (banded.has(frame.link) && frame.points.length >= FEWEST_FOR_BANDS) return [inBands(frame, isLeft)];
        return ionograms.has(frame.ionogram) === isLeft ? [frame] : [];
      })
      .filter(({ points }) => points.length > 0);
  const [given, left] = [part(false), part(true)];
  return { given, left: left.length > 0 ? left : given, ionograms };
}
