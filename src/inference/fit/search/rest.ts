// Puts to rest the groups of values that the data do not call for: drift, the tilts of density and of height, the correction, offsets and errors of angle.
import { least, range } from "d3-array";
import { Cholesky, inner } from "../../../base/cholesky.js";
import { clamp } from "../../../base/units.js";
import { sampleOf, widthIndicesOf } from "../data/parts.js";
import { type Model, flattened, refilled } from "../model/model.js";
import { type Value, isFree } from "../model/value.js";
import { type Posterior, type Trial, WELL_FITTED, independenceOf, weighedCountOf } from "../posterior.js";
import { CARE } from "../rays/care.js";
import { curvatureAmong, descend } from "./descend.js";

/** Those that can mimic the others go first. */
const ORDER = ["offsets", "angles", "slant", "tilt", "bend", "drift", "correction", "E"];
const FIRST_SUPPLE = ORDER.indexOf("bend");
/** Under this independence of the residuals, a wave would take over the slow changes of a background at rest. */
const FAIRLY_FITTED = 0.35;
/** A group stays if it lowers the cost by more than this, and so much for each of its values, and for each echo or reading. */
const WORTH = { cost: 3, each: 1, datum: 0.02 };
/** Offsets can mend a profile's shape too, so they have to gain more. */
const OFFSETS_DATUM = 0.04;
const TRIED = { work: 30, rounds: 18, widening: 0.7 };
/** A layer whose height slants delays the links unequally, as offsets do, and moves a wave's phases as another velocity would. */
const TWINS = { groups: ["offsets", "slant"], rounds: 5 };

const worthOf = ({ values, setting }: Trial, group: string): number =>
  WORTH.cost +
  WORTH.each * values.filter((value) => value.group === group).length +
  (group === "offsets" ? OFFSETS_DATUM : WORTH.datum) * weighedCountOf(setting);

/** The best model with some groups at their means. */
export interface Rested {
  model: Model;
  isHeld: (value: Value) => boolean;
}

/** To second order about a trial that has its curvature. One group may be `forced` to rest. */
function nearlyRested(trial: Trial, forced?: string): Rested {
  const { values, model } = trial;
  const now = flattened(model);
  const free = range(values.length).filter((i) => isFree(values[i]) && !values[i].isScatter);
  const damping = free.map((i) => 1 / values[i].stride ** 2);
  const factor = new Cholesky(curvatureAmong(trial, free), free.length, damping);
  const newton = factor.solve(free.map((i) => -trial.slope[i]));
  const rankOf = (group: string): number => ORDER.findIndex((name) => group.startsWith(name));
  const all = [...new Set(free.flatMap((i) => values[i].group ?? []))].sort((a, b) => rankOf(a) - rankOf(b));
  const columns = free.map((i, k) =>
    values[i].group ? factor.solve(free.map((_, other) => Number(other === k))) : undefined,
  );

  const groups = new Set<string>();
  let best = { loss: 0, moves: free.map(() => 0) };
  for (const group of all.filter((name) => independenceOf(trial) > FAIRLY_FITTED || rankOf(name) < FIRST_SUPPLE)) {
    const resting = range(free.length).filter((k) => [...groups, group].includes(values[free[k]].group ?? ""));
    const gaps = resting.map((k) => values[free[k]].mean - now[free[k]] - newton[k]);
    const forces = new Cholesky(
      Float64Array.from(resting.flatMap((k) => resting.map((other) => columns[k]![other]))),
      resting.length,
    ).solve(gaps);
    const loss = inner(gaps, forces) / 2;
    if (group !== forced && loss - best.loss > worthOf(trial, group)) continue;
    groups.add(group);
    best = {
      loss,
      moves: free.map(
        (_, k) =>
          newton[k] +
          inner(
            forces,
            resting.map((other) => columns[other]![k]),
          ),
      ),
    };
  }
  const next = [...now];
  free.forEach((i, k) => {
    const { group, mean, low, high } = values[i];
    next[i] = group && groups.has(group) ? mean : clamp(now[i] + best.moves[k], low, high);
  });
  const isHeld = (value: Value): boolean => groups.has(value.group ?? "") || trial.setting.isHeld?.(value) === true;
  return { model: refilled(model, next), isHeld };
}

const keeps = ({ values }: Trial, { isHeld }: Rested, group: string): boolean =>
  values.some((value) => value.group === group && isFree(value) && !isHeld(value));

/** Twins trade along a valley so flat that the rays' own error would move a fit far along it. So one rests, and rays choose which. */
async function withOneTwin(posterior: Posterior, trial: Trial): Promise<Rested> {
  const usual = nearlyRested(trial);
  if (!TWINS.groups.every((group) => keeps(trial, usual, group))) return usual;
  const setting = { ...trial.setting, data: sampleOf(trial.setting.data, TRIED.work) };
  const tried = await posterior.inTurn(
    TWINS.groups.map((group) => async () => {
      const { model, isHeld } = nearlyRested(trial, group);
      return { isHeld, ...(await descend(posterior, { ...trial, model }, { ...setting, isHeld }, TWINS.rounds)) };
    }),
  );
  const { model, isHeld } = least(tried, ({ cost }) => cost)!;
  return { model, isHeld };
}

/**
 * The correction trades against the peak along a bent valley, which second order cannot follow. So the layer as it was
 * before any correction, `bare`, is tried with rays.
 */
export async function rested(posterior: Posterior, trial: Trial, bare?: readonly number[]): Promise<Rested> {
  const usual = await withOneTwin(posterior, trial);
  const { values, model } = trial;
  const isCorrection = (value: Value): boolean => value.group === "correction";
  if (!bare || !keeps(trial, usual, "correction") || independenceOf(trial) < WELL_FITTED) return usual;
  const { background } = posterior.problem;
  const widths = widthIndicesOf(trial.setting.data);
  const base = usual.model.base.map((now, i) => {
    const isBare = i < background.values.length && ["correction", "E", undefined].includes(values[i].group);
    return isBare ? bare[i] : widths.has(i) ? now + TRIED.widening : now;
  });
  // The correction may have stood in for a wrong E layer.
  const plain = {
    model: { ...model, base },
    isHeld: (value: Value) => isCorrection(value) || (value.group !== "E" && usual.isHeld(value)),
  };
  const setting = { ...trial.setting, data: sampleOf(trial.setting.data, TRIED.work), care: CARE.rough };
  const [corrected, uncorrected] = await posterior.inTurn(
    [usual, plain].map(
      (candidate) => () =>
        descend(
          posterior,
          { ...trial, model: candidate.model },
          { ...setting, isHeld: candidate.isHeld },
          candidate === usual ? 3 : TRIED.rounds,
        ),
    ),
  );
  // The correction mends the error of these rough rays too, for which it gets no credit.
  const isPlain = uncorrected.cost - corrected.cost < 2 * worthOf(corrected, "correction");
  return isPlain ? { ...plain, model: uncorrected.model } : usual;
}
