import { clamp } from "../../base/units.js";

/** An effective index may be negative. Above the upper end, IRI's IG12 falls again. */
export const RZ12_RANGE = [-30, 247] as const;

export interface Trial {
  rz12: number;
  /** 0 where the model has no such path. */
  mufMHz: number;
}

const CLOSE_SHARE = 5e-4;
const MOST_TRIALS = 14;
/** A typical growth of the MUF for one unit of sunspot number, as a share of it. */
const TYPICAL_SLOPE = 0.007;
/** The layer also rises with the index, so the MUF may peak inside the range. */
const INNER_RZ12 = [200, 150];

/** The sunspot number at which the MUF comes nearest to a MOF: the secant rule, kept inside a bracket once there is one. */
export async function solveIndex(
  mufAt: (rz12: number) => Promise<number>,
  mofMHz: number,
  start: Trial,
): Promise<Trial> {
  const trials: Trial[] = [];
  const missOf = (trial: Trial): number => Math.abs(trial.mufMHz - mofMHz);
  const isNew = (rz12: number): boolean => trials.every((trial) => trial.rz12 !== rz12);
  let last = start;
  let slope = TYPICAL_SLOPE * mofMHz;
  let below: Trial | undefined;
  let above: Trial | undefined;
  while (trials.length < MOST_TRIALS) {
    let rz12: number | undefined = clamp(last.rz12 + (mofMHz - last.mufMHz) / slope, ...RZ12_RANGE);
    if (below && above && !((rz12 - below.rz12) * (rz12 - above.rz12) < 0)) rz12 = (below.rz12 + above.rz12) / 2;
    rz12 = Number(rz12.toFixed(3));
    if (!isNew(rz12)) rz12 = above ? undefined : INNER_RZ12.find(isNew);
    if (rz12 === undefined) break;

    const trial = { rz12, mufMHz: await mufAt(rz12) };
    trials.push(trial);
    if (missOf(trial) < CLOSE_SHARE * mofMHz) break;
    if (trial.mufMHz < mofMHz) below = trial;
    else above = trial;
    const secant = (trial.mufMHz - last.mufMHz) / (trial.rz12 - last.rz12);
    // The start may come from the indices on record, whose IG12 does not follow from their Rz12.
    if (secant > 0 && (last !== start || Math.abs(trial.rz12 - start.rz12) > 20)) slope = secant;
    last = trial;
  }
  const found = trials.filter((trial) => trial.mufMHz > 0);
  return (found.length > 0 ? found : trials).reduce((best, trial) => (missOf(trial) < missOf(best) ? trial : best));
}
