// The winner of a race, judged against the best model with one wave less.
import { sum } from "d3-array";
import { type Trial, weighedCountOf } from "../posterior.js";
import { descend } from "./descend.js";
import { type Judgement, type Tested, judge, tested } from "./judge.js";
import type { Race, Standing } from "./race.js";

const STRIPPED_ROUNDS = 3;
/** For each echo: a further wave that gains less than this as a sinusoid is given up. */
const LEAST_FURTHER = 0.12;

/** The best models with some number of waves. */
export interface Rung {
  best: Tested;
  /** The best with one wave less, against which it is judged. */
  below: Tested;
  judgement: Judgement;
  /** Whether a freer form of the same waves left only noise. */
  isLast?: boolean;
  /** Others, best first, each with how much more it costs than the best did on the same data, and that one's gain. */
  rivals: { trial: Trial; excess: number; gain: number }[];
}

export function rivalsIn({ trials, gain }: Standing): Rung["rivals"] {
  return trials.slice(1).map((trial) => ({ trial, excess: trial.cost - trials[0].cost, gain }));
}

/** With only as many waves as another has. */
function without(race: Race, trial: Trial, below: Tested): Promise<Trial> {
  const waves = trial.model.waves.slice(0, below.given.model.waves.length);
  return race.posterior.evaluate({ ...trial.model, waves }, trial.setting, "cost", { near: trial });
}

/** The steps that fitted a wave bettered the background too, and the wave must not get the credit for that. */
async function stripped(race: Race, { trials: [leader], gain }: Standing, below: Tested): Promise<Tested> {
  const { posterior, parts } = race;
  const first = await without(race, leader, below);
  if (first.cost - leader.cost > 1.5 * gain) return below;
  const trial = await tested(posterior, await descend(posterior, first, leader.setting, STRIPPED_ROUNDS), parts.left);
  return judge(trial, below).evidence > 0 ? trial : below;
}

/** `others` are rivals from an earlier heat. */
export async function rungOf(
  race: Race,
  standing: Standing,
  lower: Tested,
  others: Rung["rivals"] = [],
): Promise<Rung> {
  const { trials } = standing;
  const best = await tested(race.posterior, trials[0], race.parts.left);
  const below = await stripped(race, standing, lower);
  const rivals = rivalsIn(standing);
  const isNew = ({ trial }: Rung["rivals"][0], i: number): boolean =>
    ![...trials, ...others.slice(0, i).map((other) => other.trial)].some(({ model }) =>
      race.isAlike(model, trial.model),
    );
  return { best, below, judgement: judge(best, below), rivals: [...rivals, ...others.filter(isNew)] };
}

/** How much better than another's model a trial fits its own data. */
export async function lead(race: Race, trial: Trial, other: Trial): Promise<number> {
  const { data, weights } = trial.setting;
  const rival = await race.posterior.evaluate(other.model, trial.setting, "cost", { near: other });
  return sum(data, ({ kind }, i) => weights[kind] * (rival.scores[i].cost - trial.scores[i].cost));
}

/** Whether a further wave gains much, and is not far behind the freer model that it has to beat. */
export async function isPromising(race: Race, { trials: [leader], gain }: Standing, below: Tested): Promise<boolean> {
  const worth = Math.min(gain, (await without(race, leader, below)).cost - leader.cost);
  return worth > LEAST_FURTHER * weighedCountOf(leader.setting) && (await lead(race, leader, below.given)) > -gain / 2;
}
