// The one search, by successive halving: many starts take a few steps on a sample of the data, and the best go on with more.
import { range, sum } from "d3-array";
import { randomLcg } from "d3-random";
import { clamp } from "../../../base/units.js";
import type { Progress } from "../../../base/run.js";
import { type Split, sampleOf, workOf } from "../data/parts.js";
import { FIELD, isLine, radPerSOf, slownessOf, widened } from "../model/field.js";
import type { Model, Wave } from "../model/model.js";
import type { Value } from "../model/value.js";
import {
  type Posterior,
  type Setting,
  type Start,
  type Trial,
  WELL_FITTED,
  independenceOf,
  leavesOnlyNoise,
  weighedCountOf,
  weightsAfter,
} from "../posterior.js";
import { CARE, type Care } from "../rays/care.js";
import { distancesOf } from "../report/distances.js";
import type { Settings } from "../settings.js";
import { descend, roundsFor } from "./descend.js";
import { imagesOf, seedlingsOf, spaceAliasesOf } from "./images.js";
import { type Judgement, type Tested, isJudgedByLinks, judge, tested } from "./judge.js";
import { blurred } from "./quiet.js";
import { leadsFor } from "./scan.js";
import type { Templates } from "./templates.js";

/** So many starts take so many steps each, on so many traces. Where the data are fewer, more starts take part. */
interface Heat {
  starts: number;
  rounds: number;
  work: number;
  care: Care;
}

const HEATS = {
  first: { starts: 24, rounds: 2, work: 9, care: CARE.rough },
  second: { starts: 7, rounds: 4, work: 16, care: CARE.rough },
  sinusoids: { starts: 3, rounds: 5, work: 24, care: CARE.rough },
  settling: { starts: 4, rounds: 6, work: 40, care: CARE.fair },
  glance: { starts: 24, rounds: 0, work: 14, care: CARE.rough },
  aliases: { starts: 6, rounds: 4, work: 16, care: CARE.rough },
  waveforms: { starts: 3, rounds: 5, work: 30, care: CARE.rough },
  growth: { starts: 2, rounds: 12, work: 20, care: CARE.rough },
  fields: { starts: 3, rounds: 6, work: 30, care: CARE.rough },
  final: { starts: 2, rounds: 9, work: 48, care: CARE.fair },
} satisfies Record<string, Heat>;
const BREADTHS = { polish: 1, quick: 0.5, normal: 1, thorough: 3 };
const MOST_STARTS = 6;
const SCAN_WORK = 72;
const SUBLINES = 5;
const SUBLINES_OF_RECORDS = 3;
/** A model that has less than this share of the leader's gain is out of the race. */
const HOPELESS = 0.45;
const CLOSE = 0.15;
const LEAST_SHARE = 0.33;
const MOST_CLOSE = 2.4;
const ALIAS = 0.3;
const MOST_CHALLENGERS = 2;
/** An alias starts far from its best, which a narrow kernel would hold against it. */
const LOG_WIDENING = 0.8;
const STRIPPED_ROUNDS = 3;
/** For each echo: a further wave that gains less than this as a sinusoid is given up. */
const LEAST_FURTHER = 0.12;
/** What a free waveform has to gain over a sinusoid that leaves more than noise, for each echo that was left out or given. */
const FREER = { left: 0.015, given: 0.2 };
/** Two waves are one if their phases part by under this across the stage. */
const SAME_RAD = 1;

/** After a heat: the trials, best first, and how much less the first costs than the model without its wave. */
interface Standing {
  trials: Trial[];
  gain: number;
}

/** The leader, and those that fall short of it by under a share of its gain. */
const within = ({ trials, gain }: Standing, share: number): Trial[] =>
  trials.filter(({ cost }) => cost - trials[0].cost <= share * Math.abs(gain));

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

export class Search {
  /** With one wave, two, and so on. All but the last are supported. */
  readonly rungs: Rung[] = [];
  /** Of the heat that was last run. */
  leader?: Trial;
  private readonly random: () => number;
  private sinusoids?: Trial;
  private done = 0;

  constructor(
    private readonly posterior: Posterior,
    private readonly parts: Split,
    private readonly settings: Settings,
    private readonly templates: Templates,
    /** Of the background's values. */
    private readonly isHeld: Setting["isHeld"],
    private readonly onProgress?: (progress: Progress) => void,
  ) {
    this.random = randomLcg(Math.abs(Math.round(settings.seed)) + 1);
  }

  private countFor({ starts, work }: Heat): number {
    const more = Math.min(MOST_STARTS, Math.max(1, work / sum(this.parts.given, workOf)));
    return Math.ceil(starts * BREADTHS[this.settings.effort] * (starts > HEATS.second.starts ? more : Math.sqrt(more)));
  }

  private isAlike(a: Model, b: Model): boolean {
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
  private async run(heat: Heat, starts: readonly Start[], from: Trial, isHeld = this.isHeld): Promise<Standing> {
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

  private async firstStarts(from: Trial, isSettled: boolean): Promise<(Start & { isBroad?: boolean })[]> {
    const { posterior, templates, parts } = this;
    const index = from.model.waves.length;
    const setting = { data: sampleOf(parts.given, SCAN_WORK), care: CARE.rough, weights: weightsAfter(from) };
    const leads = await leadsFor(posterior, from, setting, this.countFor(HEATS.first), this.random, isSettled);
    const startOf = (wave: Wave): Start => ({ ...from, model: { ...from.model, waves: [...from.model.waves, wave] } });
    return [
      ...templates.given(index).map((wave) => startOf(wave)),
      ...leads.flatMap(({ line, isBroad }) =>
        templates.from(line, index).map((wave) => ({ ...startOf(wave), isBroad })),
      ),
    ];
  }

  /** Those images of the leader that are not yet among the trials. They inherit all that it has learnt. */
  private images(trials: readonly Trial[], index: number, of: typeof imagesOf): Start[] {
    const [leader] = trials;
    const { base, waves } = leader.model;
    return of(this.templates.asField(waves[index]), this.posterior.problem)
      .flatMap((image) => this.templates.from(image, index).slice(0, 1))
      .map((wave) => ({ ...leader, model: { base, waves: waves.with(index, wave) } }))
      .filter(({ model }) => !trials.some((own) => this.isAlike(own.model, model)));
  }

  /** A tilt and delay offsets can hide a wave's reverse, so the leader's must not be held against its aliases. */
  private unbiased(trial: Trial): Trial {
    const { data, values } = this.posterior.problem;
    const widths = new Set(data.flatMap((datum) => (datum.kind === "sounding" ? datum.sounder.width : [])));
    const base = trial.model.base.map((value, i) =>
      ["tilt", "offsets"].includes(values[i].group ?? "") ? values[i].mean : value + (widths.has(i) ? LOG_WIDENING : 0),
    );
    return { ...trial, model: { ...trial.model, base } };
  }

  /** The true wave may have lost to an alias only by starting farther off. So a leader that leaves more than noise meets its aliases again. */
  private async challenged(lines: Standing, index: number, from: Trial): Promise<Standing> {
    const [[leader], { isNetwork, observed, limits }] = [lines.trials, this.posterior.problem];
    if (!isNetwork || !observed || !limits.isSequence || leavesOnlyNoise(leader)) return lines;
    const heatWith = (heat: Heat, aliases: readonly Start[]): Promise<Standing> =>
      this.run(heat, [leader, ...aliases.slice(0, this.countFor(heat))], from);
    const isOther = ({ model }: Trial): boolean => !this.isAlike(leader.model, model);
    const glanced = await heatWith(HEATS.glance, this.images([this.unbiased(leader)], index, spaceAliasesOf));
    const close = within(await heatWith(HEATS.aliases, glanced.trials.filter(isOther)), ALIAS).filter(isOther);
    this.leader = leader;
    return close.length > 0 ? heatWith(HEATS.settling, close.slice(0, MOST_CHALLENGERS)) : lines;
  }

  private widened(trials: readonly Start[], sublines: number): Start[] {
    const { stage, limits, observed, isNetwork } = this.posterior.problem;
    const own = (wave: Wave): Wave =>
      wave.kind === "field"
        ? widened(wave, stage, limits, observed ? sublines : isNetwork ? Math.min(sublines, SUBLINES_OF_RECORDS) : 1)
        : wave;
    return trials.map((trial) => ({ ...trial, model: { ...trial.model, waves: trial.model.waves.map(own) } }));
  }

  private rivalsIn({ trials, gain }: Standing): Rung["rivals"] {
    return trials.slice(1).map((trial) => ({ trial, excess: trial.cost - trials[0].cost, gain }));
  }

  /** With only as many waves as another has. */
  private without(trial: Trial, below: Tested): Promise<Trial> {
    const waves = trial.model.waves.slice(0, below.given.model.waves.length);
    return this.posterior.evaluate({ ...trial.model, waves }, trial.setting, "cost", { near: trial });
  }

  /** The steps that fitted a wave bettered the background too, and the wave must not get the credit for that. */
  private async stripped({ trials: [leader], gain }: Standing, below: Tested): Promise<Tested> {
    const { posterior, parts } = this;
    const first = await this.without(leader, below);
    if (first.cost - leader.cost > 1.5 * gain) return below;
    const trial = await tested(posterior, await descend(posterior, first, leader.setting, STRIPPED_ROUNDS), parts.left);
    return judge(trial, below).evidence > 0 ? trial : below;
  }

  /** `others` are rivals from an earlier heat. */
  private async rungOf(standing: Standing, lower: Tested, others: Rung["rivals"] = []): Promise<Rung> {
    const { trials } = standing;
    const best = await tested(this.posterior, trials[0], this.parts.left);
    const below = await this.stripped(standing, lower);
    const rivals = this.rivalsIn(standing);
    const isNew = ({ trial }: Rung["rivals"][0], i: number): boolean =>
      ![...trials, ...others.slice(0, i).map((own) => own.trial)].some(({ model }) => this.isAlike(model, trial.model));
    return { best, below, judgement: judge(best, below), rivals: [...rivals, ...others.filter(isNew)] };
  }

  /** How much better than another's model a trial fits its own data. */
  private async lead(trial: Trial, other: Trial): Promise<number> {
    const { data, weights } = trial.setting;
    const rival = await this.posterior.evaluate(other.model, trial.setting, "cost", { near: other });
    return sum(data, ({ kind }, i) => weights[kind] * (rival.scores[i].cost - trial.scores[i].cost));
  }

  /** Whether a further wave gains much, and is not far behind the freer model that it has to beat. */
  private async isPromising({ trials: [leader], gain }: Standing, below: Tested): Promise<boolean> {
    const worth = Math.min(gain, (await this.without(leader, below)).cost - leader.cost);
    return worth > LEAST_FURTHER * weighedCountOf(leader.setting) && (await this.lead(leader, below.given)) > -gain / 2;
  }

  /** Sinusoids race first. The best are then freed, unless one leaves only noise, and stay so if that foretells more. */
  private async oneMore(below: Tested, bare: Trial): Promise<Rung | undefined> {
    // One free waveform on an alias can mimic two waves, so a further wave is sought beside the best sinusoids.
    const from = this.sinusoids ?? (await blurred(this.posterior, below.given, distancesOf(below.left).misfit));
    const best = (heat: Heat, trials: readonly Trial[]): Trial[] => trials.slice(0, this.countFor(heat));
    // A few steps hardly tell a first wave's aliases apart, so more go on where many are close.
    const onward = (heat: Heat, standing: Standing): Trial[] => {
      const close = from.model.waves.length === 0 ? within(standing, heat === HEATS.second ? ALIAS : CLOSE).length : 0;
      return standing.trials.slice(
        0,
        clamp(close, this.countFor(heat), Math.max(MOST_CLOSE * heat.starts, this.countFor(heat))),
      );
    };
    const starts = await this.firstStarts(from, leavesOnlyNoise(from) && from === (this.sinusoids ?? below.given));
    if (starts.length === 0) return undefined;
    this.leader = undefined;
    const isBackground = (value: Value): boolean =>
      this.posterior.problem.background.values.includes(value) && this.posterior.problem.limits.isSequence;
    const first = await this.run(
      HEATS.first,
      this.posterior.problem.observed ? starts : starts.slice(0, 2 * HEATS.second.starts),
      from,
      (value) => isBackground(value) || this.isHeld?.(value) === true,
    );
    const second = await this.run(HEATS.second, onward(HEATS.second, first), from);
    if (from.model.waves.length > 0 && !(await this.isPromising(second, below))) return (this.leader = undefined);
    const third = onward(HEATS.sinusoids, second);
    const raced = await this.run(
      HEATS.sinusoids,
      [...third, ...this.images(third, from.model.waves.length, imagesOf)],
      from,
    );
    const settled = await this.run(HEATS.settling, best(HEATS.settling, within(raced, CLOSE)), from);
    let lines = settled;
    // An earlier wave's alias was chosen while this one was still noise.
    for (const index of settled.trials[0].model.waves.keys()) lines = await this.challenged(lines, index, from);
    this.sinusoids = lines.trials[0];
    const plain = await this.rungOf(lines, below, [...this.rivalsIn(settled), ...this.rivalsIn(raced)]);
    if (this.settings.model === "sinusoid" || leavesOnlyNoise(lines.trials[0])) return plain;

    const distinct = (all: readonly Start[]): Start[] =>
      all.filter((own, i) => !all.slice(0, i).some(({ model }) => this.isAlike(model, own.model)));
    // A shorter alias can mimic a steep wave's harmonics, and so beat the true one as a sinusoid.
    const close = within(second, ALIAS);
    const isClear = this.posterior.problem.observed && independenceOf(lines.trials[0]) > WELL_FITTED;
    const all = [...lines.trials, ...settled.trials, ...raced.trials, ...second.trials];
    const hopefuls = distinct(isClear ? [...lines.trials, ...within(raced, ALIAS)] : all).slice(
      0,
      Math.max(
        this.countFor(HEATS.waveforms),
        from.model.waves.length === 0 ? Math.min(close.length, HEATS.second.starts) : 0,
      ),
    );
    const broad = starts.filter(({ isBroad }) => isBroad && !isClear);
    const entered =
      this.posterior.problem.limits.lags && from.model.waves.length === 0
        ? [...broad.slice(0, 2), ...distinct(hopefuls)]
        : distinct([...hopefuls, ...broad]);
    // On a long link, a background that was bent to mimic folds keeps them from growing.
    const soil = this.posterior.problem.limits.isVertical ? from : bare;
    const seedlings =
      from.model.waves.length > 0
        ? []
        : seedlingsOf(this.posterior.problem).map((wave) => ({ ...soil, model: { ...soil.model, waves: [wave] } }));
    const waveforms =
      seedlings.length > 0
        ? await this.run(
            HEATS.growth,
            this.widened([...entered.slice(0, this.countFor(HEATS.growth) - 1), ...seedlings], SUBLINES),
            from,
          )
        : await this.run(HEATS.waveforms, this.widened(entered, 1), from);
    const sublines = from.model.waves.length > 0 ? 1 : SUBLINES;
    const fields = await this.run(HEATS.fields, this.widened(best(HEATS.fields, waveforms.trials), sublines), from);
    const finalists = within(fields, CLOSE);
    const final = await this.run(HEATS.final, best(HEATS.final, finalists), from);
    const free = await this.rungOf(final, plain.below, [...this.rivalsIn(fields), ...this.rivalsIn(waveforms)]);
    // Where the cadence keeps step with the wave, the frames that are left out hide one phase, which only a sinusoid foretells.
    const isFarBetter =
      leavesOnlyNoise(free.best.given) &&
      (await this.lead(free.best.given, plain.best.given)) > FREER.given * weighedCountOf(free.best.given.setting);
    const isFreer = isFarBetter || judge(free.best, plain.best).gain > FREER.left;
    return isJudgedByLinks(this.posterior.problem) || isFreer
      ? free
      : { ...plain, isLast: leavesOnlyNoise(free.best.given) };
  }

  /** With the leader of a search that was stopped. */
  async rungsSoFar(quiet: Tested): Promise<Rung[]> {
    const { rungs, leader } = this;
    if (!leader || leader.model.waves.length <= (rungs.at(-1)?.best.given.model.waves.length ?? 0)) return rungs;
    return [...rungs, await this.rungOf({ trials: [leader], gain: 0 }, rungs.at(-1)?.best ?? quiet)];
  }

  /** `bare` is the background before it was let drift, tilt and bend. */
  async after(quiet: Tested, bare: Trial): Promise<void> {
    if (this.settings.effort === "polish") {
      const waves = range(this.settings.waves).flatMap((index) => this.templates.given(index));
      const start = {
        ...quiet.given,
        model: { base: this.isHeld ? this.posterior.start().base : quiet.given.model.base, waves },
      };
      this.rungs.push(await this.rungOf(await this.run({ ...HEATS.final, rounds: 14 }, [start], quiet.given), quiet));
      return;
    }
    for (let below = quiet; this.rungs.length < this.settings.waves;) {
      if (this.rungs.length > 0 && leavesOnlyNoise(below.given)) return;
      const rung = await this.oneMore(below, bare);
      if (rung) this.rungs.push(rung);
      if (!rung?.judgement.isBetter || rung.isLast) return;
      below = rung.best;
    }
  }
}
