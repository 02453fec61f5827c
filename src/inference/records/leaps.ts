// Where a tracked line leaves its ray for another.
import { greatest, max, median, min, pairs, range, sort } from "d3-array";

/** A lone jump is this many times the noise. Each costs the record a little of its signal, so only the largest count. */
const JUMP = { deviations: 7, most: 8 };
/** Two opposite steps within so many bins may each be smaller, since noise seldom makes both. */
const EXCURSION = { deviations: 4.2, longest: 20, mostRatio: 2.2 };
const MOST_DROPPED_SHARE = 0.3;
const WILD = { ratio: 1.8, mostShare: 0.45 };

export interface Leaps {
  /** The bins that lie on no excursion. */
  kept: number[];
  /** The places among those before which the line jumps and does not come back. */
  jumps: number[];
}

/**
 * The stretches between jumps, or from one to an end, that reach far outside all the rest. A higher ray or one of more
 * hops swings several times as much, and may come and go by unequal steps.
 */
function wildStretches(valuesHz: readonly number[], steps: number[], dropped: Set<number>): [number, number][] {
  const cuts = [0, ...sort(steps).map((i) => i + 1), valuesHz.length];
  const stretches = pairs(cuts).map(([from, to]) => {
    const own = range(from, to).flatMap((i) => (dropped.has(i) ? [] : valuesHz[i]));
    return { from, to, own };
  });
  const main = greatest(stretches, ({ own }) => own.length)!;
  const middleHz = median(main.own)!;
  const reachHz = (valuesHz: number[]): number => max(valuesHz, (value) => Math.abs(value - middleHz)) ?? 0;
  const swingHz = (valuesHz: number[]): number => max(valuesHz)! - min(valuesHz)!;
  return stretches
    .filter(({ from, to, own }) => {
      const isBetween = from > 0 && to < valuesHz.length && to - from <= EXCURSION.longest;
      return (
        swingHz(own) > WILD.ratio * swingHz(main.own) || (isBetween && reachHz(own) > WILD.ratio * reachHz(main.own))
      );
    })
    .map(({ from, to }) => [from, to]);
}

export function leapsIn(valuesHz: readonly number[], noiseHz: number): Leaps {
  const steps = pairs(valuesHz, (a, b) => b - a);
  const sizes = steps.map((step, i) => (step - median(steps.slice(Math.max(0, i - 2), i + 3))!) / noiseHz);
  const open = new Set(
    [...sizes.keys()]
      .filter((i) => Math.abs(sizes[i]) > EXCURSION.deviations)
      .sort((a, b) => Math.abs(sizes[b]) - Math.abs(sizes[a])),
  );
  const dropped = new Set<number>();
  for (const step of open) {
    const undoes = (other: number): boolean =>
      Math.abs(other - step) <= EXCURSION.longest &&
      Math.abs(Math.log(-sizes[other] / sizes[step])) < Math.log(EXCURSION.mostRatio);
    const [back] = [...open].filter(undoes).sort((a, b) => Math.abs(a - step) - Math.abs(b - step));
    if (back === undefined || dropped.size + Math.abs(back - step) > MOST_DROPPED_SHARE * valuesHz.length) continue;
    const [from, to] = [Math.min(step, back), Math.max(step, back)];
    for (const i of range(from, to + 1)) open.delete(i);
    for (const i of range(from + 1, to + 1)) dropped.add(i);
  }
  const isJump = (i: number): boolean => Math.abs(sizes[i]) > JUMP.deviations;
  for (const [from, to] of wildStretches(valuesHz, [...open], dropped)) {
    // Between two steps that noise could make, it may be the wave itself.
    if (!(isJump(from - 1) || isJump(to - 1)) || dropped.size + to - from > WILD.mostShare * valuesHz.length) continue;
    for (const i of range(from, to)) dropped.add(i);
    for (const i of range(from - 1, to)) open.delete(i);
  }
  const kept = [...valuesHz.keys()].filter((i) => !dropped.has(i));
  const lone = [...open].filter(isJump).slice(0, JUMP.most);
  return { kept, jumps: lone.map((i) => kept.indexOf(i + 1)) };
}
