// The best background with no wave.
import { group, mean, range } from "d3-array";
import { LIGHT_KM_PER_MS } from "../../../base/units.js";
import { type Frame, evenly } from "../data/frames.js";
import { type Model, type Trial, pooled } from "../forward/model.js";
import { OFFSETS, type Values, moved, peakPaths } from "../forward/parameters.js";
import { misfitOf } from "../optimiser/misfit.js";
import { polish } from "../optimiser/polish.js";

/** The loss's width while the layer is far off. Wider reaches farther, and lets strays pull. */
const WIDE_KM = 40;
/** So many of the scanned densities are polished, on so many frames. More is safer and slower. */
const STARTS = 2;
const FRAMES_USED = 40;
/** If no density does better than this, the scan goes twice as far; past the second, it tries other heights too. */
const FAR_OFF_KM = 18;
const NOWHERE_NEAR_KM = 26;
/** A shared offset from this size on has moved the layer by a few km. */
const DOUBTFUL_OFFSET_KM = 8;
const LIFTS_KM = [-35, 35, 70];

/** A model's density can be far off, so the first parameter, which sets it, is scanned. */
function scanOf(model: Model, start: Values, steps: number[]): Values[] {
  const first = model.space.freeIn(start).find(({ path }) => !path.startsWith(OFFSETS));
  if (!first) return [start];
  return steps.map((step) => ({
    ...start,
    [first.path]: moved(first, start[first.path], 1.2 * step * first.stride),
  }));
}

export async function fitBackground(
  model: Model,
  frames: readonly Frame[],
  onBetter: (trial: Trial) => void,
): Promise<Trial> {
  const start = model.space.start();
  const sheets = [...group(frames, (frame) => frame.link).values()].map(pooled);
  const first = await model.evaluate(start, sheets, { searches: 3 });
  onBetter(first);
  const glance = [{ ...sheets[0], points: evenly(sheets[0].points, 100) }];
  const scan = (steps: number[], from = start): Promise<{ values: Values; misfit: number }[]> =>
    model.each(scanOf(model, from, steps), async (values) => ({
      values,
      misfit: misfitOf(await model.evaluate(values, glance, { searches: 2, near: [first] })),
    }));
  const scanned = await scan(range(-6, 7));
  const height = model.space.freeIn(start).find(({ path }) => path === peakPaths(model.space.scene)[1]);
  const isFarOff = (km = FAR_OFF_KM): boolean => scanned.every(({ misfit }) => misfit > km);
  for (const liftKm of height && isFarOff(NOWHERE_NEAR_KM) ? LIFTS_KM : [])
    scanned.push(
      ...(await scan(range(-4, 5), { ...start, [height!.path]: moved(height!, start[height!.path], liftKm) })),
    );
  if (isFarOff()) scanned.push(...(await scan([...range(-12, -6), ...range(7, 13)])));
  const starts = scanned.sort((a, b) => a.misfit - b.misfit).slice(0, STARTS);
  const polished = await model.each(starts, ({ values }) =>
    polish(model, values, sheets, { rounds: 8, narrowestKm: WIDE_KM, searches: 3, near: [first] }),
  );
  const [rough] = polished.sort((a, b) => misfitOf(a) - misfitOf(b));
  const how = { rounds: 10, toleranceKm: 0.2, searches: 4, near: [rough], onBetter };
  return polish(model, model.space.withoutStandIns(rough.values), evenly(frames, FRAMES_USED), how);
}

/** The same background without an offset that its links share, if that is large and nothing else speaks for it. */
export async function withoutSharedOffset(model: Model, trial: Trial): Promise<Trial | undefined> {
  const { values, frames } = trial;
  const offsets = model.space
    .freeIn(values)
    .filter(({ path, priorSpread, priorMean }) => path.startsWith(OFFSETS) && priorSpread && priorMean === undefined);
  const sharedMs = mean(offsets, ({ path }) => values[path]) ?? 0;
  if (Math.abs(sharedMs) * LIGHT_KM_PER_MS < DOUBTFUL_OFFSET_KM) return undefined;
  const start = { ...values };
  for (const own of offsets) start[own.path] = moved(own, values[own.path], -sharedMs);
  const how = {
    rounds: 10,
    narrowestKm: WIDE_KM / 2,
    toleranceKm: 0.5,
    searches: 3,
    near: [trial],
    holdsOffsets: true,
  };
  return polish(model, start, frames, how);
}
