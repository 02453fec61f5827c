// A race by successive halving: many starts take a few steps on a sample of the data, and the best go on with more.
import { sum } from "d3-array";
import type { Progress } from "../../../base/run.js";
import { type Split, sampleOf, widthIndicesOf, workOf } from "../data/parts.js";
import { FIELD, isLine, radPerSOf, slownessOf } from "../model/field.js";
import type { Model, Wave } from "../model/model.js";
import { type Posterior, type Setting, type Start, type Trial, leavesOnlyNoise, weightsAfter } from "../posterior.js";
import { CARE, type Care } from "../rays/care.js";
import type { Settings } from "../settings.js";
import { descend, roundsFor } from "./descend.js";
import { type imagesOf, spaceAliasesOf } from "./images.js";
import type { Templates } from "./templates.js";

/** So many starts take so many steps each, on so many traces. Where the data are fewer, more starts take part. */
export interface Heat {
  starts: number;
  rounds: number;
  work: number;
  care: Care;
}

export const HEATS = {
  guess: { starts: 1, rounds: 7, work: 16, care: CARE.rough },
  first: { starts: 24, rounds: 2, work: 9, care: CARE.rough },
  second: { starts: 7, rounds: 4, work: 16, care: CARE.rough },
  sinusoids: { starts: 3, rounds: 5, work: 24, care: CARE.rough },
  settling: { starts: 4, rounds: 6, work: 40, care: CARE.fair },
  glance: { starts: 24, rounds: 1, work: 12, care: CARE.rough },
  aliases: { starts: 6, rounds: 4, work: 16, care: CARE.rough },
  waveforms: { starts: 3, rounds: 5, work: 30, care: CARE.rough },
  growth: { starts: 2, rounds: 12, work: 20, care: CARE.rough },
  fields: { starts: 3, rounds: 6, work: 30, care: CARE.rough },
  heirs: { starts: 3, rounds: 5, work: 22, care: CARE.rough },
  final: { starts: 2, rounds: 9, work: 48, care: CARE.fair },
} satisfies Record<string, Heat>;
const BREADTHS = { polish: 1, quick: 0.5, normal: 1, thorough: 3 };
const MOST_STARTS = 6;
const MOST_CLOSE = 2.4;
/** A model that has less than this share of the leader's gain is out of the race. */
const HOPELESS = 0.45;
/** A trial that falls short of the leader by under these shares of its gain may yet win: any, and an alias. */
export const CLOSE = 0.15;
export const ALIAS = 0.3;
const LEAST_SHARE = 0.33;
/** An alias starts far from its best, which a narrow kernel would hold against it. */
const LOG_WIDENING = 0.8;
/** Two waves are one if their phases part by under this across the stage. */
const SAME_RAD = 1;

/** After a heat: the trials, best first, and how much less the first costs than the model without its wave. */
export interface Standing {
  trials: Trial[];
  gain: number;
}

/** The leader, and those that fall short of it by under a share of its gain. */
export const within = ({ trials, gain }: Standing, share: number): Trial[] =>
  trials.filter(({ cost }) => cost - trials[0].cost <= share * Math.abs(gain));

export class Race {
  /** Of the heat that was last run. */
  leader?: Trial;
  private done = 0;

  constructor(
    readonly posterior: Posterior,
    readonly parts: Split,
    readonly settings: Settings,
    readonly templates: Templates,
    /** Of the background's values. */
    readonly isHeld: Setting["isHeld"],
    private readonly onProgress?: (progress: Progress) => void,
  ) {}

  countFor({ starts, work }: Heat): number {
    const more = Math.min(MOST_STARTS, Math.max(1, work / sum(this.parts.given, workOf)));
    return Math.ceil(starts * BREADTHS[this.settings.effort] * (starts > HEATS.second.starts ? more : Math.sqrt(more)));
  }

  best(heat: Heat, trials: readonly Trial[]): Trial[] {
    return trials.slice(0, this.countFor(heat));
  }

  /** A few steps hardly tell a first wave's aliases apart, so more go on where many are within a share of the leader. */
  onward(heat: Heat, standing: Standing, share: number): Trial[] {
    const close = standing.trials[0].model.waves.length === 1 ? within(standing, share).length : 0;
    return standing.trials.slice(0, Math.max(this.countFor(heat), Math.min(close, MOST_CLOSE * heat.starts)));
  }

  distinct(starts: readonly Start[]): Start[] {
    return starts.filter((start, i) => !starts.slice(0, i).some(({ model }) => this.isAlike(model, start.model)));
  }

  isAlike(a: Model, b: Model): boolean {
    return a.waves.every((wave, i) => this.isSame(wave, b.waves[i]));
  }

  private isSame(a: Wave, b: Wave): boolean {
    const { reachKm, spanS } = this.posterior.problem.stage;
    const [one, other] = [a, b].map((wave) => this.templates.asField(wave));
    const [radPerS, otherRadPerS] = [radPerSOf(one), radPerSOf(other)];
    const gap = (k: number): number => one.values[k] - other.values[k];
    const [lagRad, beatRad] = [
      radPerS * reachKm * Math.hypot(gap(FIELD.east), gap(FIELD.north)),
      (radPerS - otherRadPerS) * spanS,
    ];
    const isSameLine = Math.abs(beatRad) < 2 * SAME_RAD && 80 * Math.abs(gap(FIELD.upRadPerKm)) < SAME_RAD;
    return lagRad < SAME_RAD + 0.1 * radPerS * reachKm * slownessOf(one) && (isSameLine || !isLine(one));
  }

  /** Gives the distinct trials that still have a chance against `from`, best first. */
  async run(heat: Heat, starts: readonly Start[], from: Trial, isHeld = this.isHeld): Promise<Standing> {
    const data = sampleOf(this.parts.given, heat.work);
    // A sample stands for all of the data, or the prior would count for too much.
    const share = Math.max(LEAST_SHARE, sum(data, workOf) / sum(this.parts.given, workOf));
    const { sounding, stretch } = weightsAfter(this.leader ?? from);
    const weights = { sounding: sounding / share, stretch: stretch / share };
    const setting = { data, care: heat.care, weights, isHeld };
    const rounds = heat.care === CARE.rough ? heat.rounds : roundsFor(heat.rounds, data);
    const [bare, ...all] = await this.posterior.inTurn([
      () => this.posterior.evaluate(from.model, setting, "cost", { near: from }),
      ...starts.map((start) => () => descend(this.posterior, start, setting, rounds)),
    ]);
    all.sort((a, b) => a.cost - b.cost);
    const gain = bare.cost - all[0].cost;
    const trials = all.filter(
      (trial, i) =>
        i === 0 ||
        (bare.cost - trial.cost > (heat === HEATS.first || heat === HEATS.glance ? -Infinity : HOPELESS * gain) &&
          !all.slice(0, i).some((other) => this.isAlike(other.model, trial.model))),
    );
    this.leader = trials[0];
    this.done += (1 - this.done) / 5;
    this.onProgress?.({
      done: Math.round(100 + 750 * this.done),
      total: 1000,
      note: `wave ${from.model.waves.length + 1}: ${trials.length} left`,
    });
    return { trials, gain };
  }

  /** Those images of the leader that are not yet among the trials. They inherit all that it has learnt. */
  images(trials: readonly Trial[], index: number, of: typeof imagesOf): Start[] {
    const [leader] = trials;
    const { base, waves } = leader.model;
    return of(this.templates.asField(waves[index]), this.posterior.problem)
      .flatMap((image) => this.templates.from(image, index).slice(0, 1))
      .map((wave) => ({ ...leader, model: { base, waves: waves.with(index, wave) } }))
      .filter(({ model }) => !trials.some((trial) => this.isAlike(trial.model, model)));
  }

  /** A tilt and delay offsets can hide a wave's reverse, so the leader's must not be held against its aliases. */
  private unbiased(trial: Trial): Trial {
    const { data, values } = this.posterior.problem;
    const widths = widthIndicesOf(data);
    const base = trial.model.base.map((value, i) =>
      ["tilt", "slant", "offsets"].includes(values[i].group ?? "")
        ? values[i].mean
        : value + (widths.has(i) ? LOG_WIDENING : 0),
    );
    return { ...trial, model: { ...trial.model, base } };
  }

  /**
   * The true wave may have lost to an alias only by starting farther off. So a leader that leaves more than noise meets its
   * aliases again. Gives those that come close, best first, each with the share of the gain by which it falls short.
   */
  async challengers(
    leader: Trial,
    index: number,
    from: Trial,
    heat: Heat,
  ): Promise<{ trial: Trial; shortfall: number }[]> {
    const { isNetwork, observed, limits } = this.posterior.problem;
    if (!isNetwork || !observed || !limits.isSequence || leavesOnlyNoise(leader)) return [];
    const isOther = ({ model }: Start): boolean => !this.isAlike(leader.model, model);
    const images = this.images([this.unbiased(leader)], index, spaceAliasesOf).slice(0, this.countFor(HEATS.glance));
    if (images.length === 0) return [];
    const glanced = await this.run(HEATS.glance, images, from);
    const { trials, gain } = await this.run(heat, [leader, ...this.best(heat, glanced.trials)], from);
    this.leader = leader;
    const { cost } = trials.find((trial) => !isOther(trial)) ?? { cost: Infinity };
    return trials
      .filter(isOther)
      .map((trial) => ({ trial, shortfall: (trial.cost - cost) / Math.abs(gain) }))
      .filter(({ shortfall }) => shortfall < ALIAS);
  }
}
