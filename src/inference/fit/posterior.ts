// The one number that a fit descends, and ranks by: minus the logarithm of the likelihood of all data times the prior.
import { group, mean, range, sum } from "d3-array";
import { power } from "../../base/power.js";
import { inlinePool } from "../../base/pool.js";
import type { Stats } from "../../base/run.js";
import { clamp } from "../../base/units.js";
import { emptyStats } from "../../sounding/header.js";
import type { Order } from "./likelihood/ledger.js";
import { type Datum, countOf, workOf } from "./data/parts.js";
import { type DatumScore, type Weights, likelihoodTask } from "./likelihood/task.js";
import { fieldValues, heavyTails } from "./model/field.js";
import { type Model, type Term, type World, flattened, wavePlaces } from "./model/model.js";
import { Sampler } from "./model/sheets.js";
import { type Value, held } from "./model/value.js";
import type { Problem } from "./problem.js";
import type { Care } from "./rays/care.js";
import type { FittingOptions } from "./types.js";

/** What a model is held against. Costs can be compared only within one of these. */
export interface Setting {
  data: Datum[];
  care: Care;
  weights: Weights;
  /** Of the base: those that are held for now, where the model has them. */
  isHeld?: (value: Value) => boolean;
}

export interface Trial {
  model: Model;
  setting: Setting;
  world: World;
  values: Value[];
  cost: number;
  /** One for each datum. */
  scores: DatumScore[];
  /** Of the cost. The curvature is the data's alone, as its order has it, and `precisions` are the priors'. */
  slope: Float64Array;
  curvature?: Float64Array;
  precisions: Float64Array;
}

/** A model, with what is known of a like one. */
export type Start = Pick<Trial, "model"> & Partial<Pick<Trial, "world" | "scores" | "setting">>;

export class Stopped extends Error {
  constructor(readonly by: "signal" | "budget") {
    super(`stopped by ${by}`);
  }
}

export const weighedCountOf = ({ data, weights }: Setting): number =>
  sum(data, (datum) => weights[datum.kind] * countOf([datum]));

export const FULL_WEIGHTS: Weights = { sounding: 1, stretch: 1 };
/** Tasks are cut by the data alone, so that the number of workers changes no sum. */
const TASKS = { traces: 10, most: 8 };

const LEAST_WEIGHTS: Weights = { sounding: 0.12, stretch: 0.25 };
/** Where the echoes of a block err alike, so do successive blocks. */
const WHOLE_TRACE_POWER = 1.5;

/** The scatter that blocks of neighbours would have if they did not err alike, over the one that they have. */
function noiseShareOf({ setting, scores }: Trial, kind: Datum["kind"]): number {
  const [squares, expected] = [0, 1].map((k) =>
    sum(scores, ({ scatter }, i) => (setting.data[i].kind === kind ? scatter[k] : 0)),
  );
  return Math.min(1, expected / squares) || 1;
}

/** Where neighbouring echoes or readings err alike, several count as one. */
export const weightsAfter = (trial: Trial): Weights => ({
  sounding: Math.max(LEAST_WEIGHTS.sounding, power(noiseShareOf(trial, "sounding"), WHOLE_TRACE_POWER)),
  stretch: Math.max(LEAST_WEIGHTS.stretch, noiseShareOf(trial, "stretch")),
});

/** Neighbours that count for this much err no more alike than noise does. */
const NOISE_WEIGHT = 0.72;
/** From this on, a model has the right waves, if not their whole shape. */
export const WELL_FITTED = 0.5;
/** Under this, a model cannot tell its wave from an alias. */
export const POORLY_FITTED = 0.25;
/** A memory cannot be negative, so chance gives it this much. */
const NOISE_MEMORY = 0.1;

/** How much the residuals count for against as many of pure noise. */
export function independenceOf(trial: Trial): number {
  const memories = trial.setting.data.flatMap((datum) =>
    datum.kind === "stretch" ? trial.model.base[datum.receiver.memory] : [],
  );
  const memory = Math.max(0, (mean(memories) ?? 0) - NOISE_MEMORY);
  return Math.min(noiseShareOf(trial, "sounding"), noiseShareOf(trial, "stretch"), (1 - memory) / (1 + memory));
}

export const leavesOnlyNoise = (trial: Trial): boolean => independenceOf(trial) > NOISE_WEIGHT;

/** In strides: how far first order holds for a value that multiplies the density, and for one that moves it. */
const LINEAR = { gain: 1, shift: 0.2 };

const ionogramOf = (datum: Datum): number => (datum.kind === "sounding" ? datum.ionogram : -1);

export class Posterior {
  readonly stats: Stats = emptyStats();
  /** Whether the budget and the signal can end an evaluation. */
  isStoppable = false;
  private readonly sampler: Sampler;
  private readonly deadlineMs: number;

  constructor(
    readonly problem: Problem,
    private readonly options: FittingOptions,
    private readonly hasSceneWaves = false,
  ) {
    this.sampler = new Sampler(problem.background, problem.values, problem.stage, options.resources);
    this.deadlineMs = performance.now() + 1000 * (options.budgetS ?? Infinity);
  }

  /** Runs a few jobs at a time, so that a stop soon ends them all, and throws only once they have ended. */
  async inTurn<Result>(jobs: readonly (() => Promise<Result>)[]): Promise<Result[]> {
    const results: Result[] = [];
    const queue = jobs.entries();
    const work = async (): Promise<void> => {
      for (const [i, job] of queue) results[i] = await job();
    };
    const ends = await Promise.allSettled(range(2 * (this.options.pool?.size ?? 1)).map(work));
    for (const end of ends) if (end.status === "rejected") throw end.reason;
    return results;
  }

  /** With no wave. */
  start(): Model {
    return { base: this.problem.values.map(({ mean, low, high }) => clamp(mean, low, high)), waves: [] };
  }

  /** Rays run through a background that is exact at its reference, and right to first order about it. */
  async worldFor({ base }: Model, near?: World): Promise<World> {
    const { values, paths } = this.problem;
    const isClose = ({ value, shape }: Term): boolean =>
      Math.abs(base[value] - near!.reference[value]) <
      values[value].stride * (values[shape].group || shape === 0 ? LINEAR.gain : LINEAR.shift);
    return near?.terms.every(isClose) ? near : this.sampler.worldAt(base, paths, this.hasSceneWaves);
  }

  valuesOf({ base, waves }: Model, isHeld?: Setting["isHeld"]): Value[] {
    const { values, stage, limits } = this.problem;
    return [
      ...values.map((value, i) => (isHeld?.(value) ? { ...held(value, base[i]), mean: value.mean } : value)),
      ...waves.flatMap((wave) => (wave.kind === "field" ? fieldValues(wave, stage, limits) : wave.keys)),
    ];
  }

  private priorOf(model: Model, values: readonly Value[]): Pick<Trial, "cost" | "slope" | "precisions"> {
    const gaps = flattened(model).map((value, i) => value - values[i].mean);
    const precisions = Float64Array.from(values, ({ spread }) => 1 / spread ** 2);
    const costs = gaps.map((gap, i) => (precisions[i] * gap * gap) / 2);
    wavePlaces(model).forEach((first, k) => {
      const wave = model.waves[k];
      for (const [index, degrees] of wave.kind === "field" ? heavyTails(wave, this.problem.limits) : []) {
        const i = first + index;
        const square = 2 * (costs[i] + costs[i + 1]);
        [costs[i], costs[i + 1]] = [(degrees / 2 + 1) * Math.log(1 + square / degrees), 0];
        precisions[i + 1] = precisions[i] *= (degrees + 2) / (degrees + square);
      }
    });
    return { cost: sum(costs), slope: precisions.map((precision, i) => precision * gaps[i]), precisions };
  }

  /** `near` is a trial of a like model, whose traces lead to this one's. `turn` is as in `Care`. */
  async evaluate(
    model: Model,
    setting: Setting,
    order: Order = "cost",
    { near, isDrawn, turn }: { near?: Start; isDrawn?: boolean; turn?: number } = {},
  ): Promise<Trial> {
    const { pool = inlinePool, signal } = this.options;
    const stop = signal?.aborted ? "signal" : performance.now() > this.deadlineMs && "budget";
    if (stop && this.isStoppable) throw new Stopped(stop);
    const { data, care, weights } = setting;
    const world = await this.worldFor(model, near?.world);
    const count = Math.min(
      data.length,
      clamp(2 ** Math.floor(Math.log2(sum(data, workOf) / TASKS.traces) + 0.5), 1, TASKS.most),
    );
    const known = group(near?.scores ?? [], (_, i) => ionogramOf(near!.setting!.data[i]));
    const answers = await Promise.all(
      range(count).map((task) => {
        const share = data.filter((_, i) => i % count === task);
        const hints = share.map((datum) => known.get(ionogramOf(datum))?.flatMap((score) => score.hints ?? []) ?? []);
        return pool.run(likelihoodTask, {
          world,
          model,
          care: { ...care, turn },
          weights,
          order,
          isDrawn,
          hints,
          data: share,
        });
      }),
    );
    const values = this.valuesOf(model, setting.isHeld);
    const trial: Trial = {
      ...{ model, setting, world, values, ...this.priorOf(model, values), curvature: answers[0].curvature },
      scores: data.map((_, i) => answers[i % count].scores[Math.floor(i / count)]),
    };
    trial.scores.forEach(({ cost, slope }, i) => {
      const weight = weights[data[i].kind];
      trial.cost += weight * cost;
      slope?.forEach((part, k) => (trial.slope[k] += weight * part));
    });
    for (const { curvature } of answers.slice(1))
      for (let k = 0; curvature && k < curvature.length; k++) trial.curvature![k] += curvature[k];
    this.stats.rays += sum(answers, ({ rays }) => rays);
    this.stats.evaluations += sum(answers, ({ steps }) => steps);
    return trial;
  }
}
