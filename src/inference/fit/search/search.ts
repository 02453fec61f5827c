// The one search: sinusoids race, the best are freed into waveforms, and a further wave is sought in what is left.
import { range } from "d3-array";
import { randomLcg } from "d3-random";
import { clamp } from "../../../base/units.js";
import { sampleOf } from "../data/parts.js";
import { widened } from "../model/field.js";
import type { Wave } from "../model/model.js";
import type { Value } from "../model/value.js";
import {
  type Start,
  type Trial,
  WELL_FITTED,
  independenceOf,
  leavesOnlyNoise,
  weighedCountOf,
  weightsAfter,
} from "../posterior.js";
import { CARE } from "../rays/care.js";
import { distancesOf } from "../report/distances.js";
import { imagesOf, seedlingsOf } from "./images.js";
import { type Tested, isJudgedByLinks, judge } from "./judge.js";
import { blurred } from "./quiet.js";
import { ALIAS, CLOSE, HEATS, type Heat, Race, type Standing, within } from "./race.js";
import { type Rung, isPromising, lead, rivalsIn, rungOf } from "./rungs.js";
import { leadsFor } from "./scan.js";

const SCAN_WORK = 72;
/** For each echo: a wave of the scene that gains this much may be right. */
const GOOD_GUESS = 2;
const SUBLINES = 5;
const SUBLINES_OF_RECORDS = 3;
const MOST_CLOSE = 2.4;
/** What a free waveform has to gain over a sinusoid that leaves more than noise, for each echo that was left out or given. */
const FREER = { left: 0.015, given: 0.2 };

const withWave = (from: Trial, wave: Wave): Start => ({
  ...from,
  model: { ...from.model, waves: [...from.model.waves, wave] },
});

export class Search extends Race {
  /** With one wave, two, and so on. All but the last are supported. */
  readonly rungs: Rung[] = [];
  private readonly random = randomLcg(Math.abs(Math.round(this.settings.seed)) + 1);
  private sinusoids?: Trial;
  /** The scene's own wave after its heat, until another has been run. */
  private guess?: Trial;

  private async firstStarts(from: Trial, isSettled: boolean): Promise<(Start & { isBroad?: boolean })[]> {
    const { posterior, templates, parts } = this;
    const index = from.model.waves.length;
    const setting = { data: sampleOf(parts.given, SCAN_WORK), care: CARE.rough, weights: weightsAfter(from) };
    const leads = await leadsFor(posterior, from, setting, this.countFor(HEATS.first), this.random, isSettled);
    return [
      ...templates.given(index).map((wave) => withWave(from, wave)),
      ...leads.flatMap(({ line, isBroad }) =>
        templates.from(line, index).map((wave) => ({ ...withWave(from, wave), isBroad })),
      ),
    ];
  }

  /** The scene's own wave goes first, so that a search that is soon stopped has it. If it is right, no other start is needed. */
  private async guessed(from: Trial): Promise<Standing | undefined> {
    const starts = this.templates.given(from.model.waves.length).map((wave) => withWave(from, wave));
    if (starts.length === 0) return undefined;
    const standing = await this.run(HEATS.guess, starts, from);
    this.guess = standing.trials[0];
    // On a network, an alias may leave only noise too.
    if (this.posterior.problem.isNetwork || standing.gain < GOOD_GUESS * weighedCountOf(this.guess.setting))
      return undefined;
    const settled = await this.run(HEATS.settling, standing.trials, from);
    return leavesOnlyNoise(settled.trials[0]) ? settled : undefined;
  }

  /** A sequence's background is held, since a few frames would pull it toward the wave. */
  private firstHeat(starts: readonly Start[], from: Trial): Promise<Standing> {
    const { background, limits, observed } = this.posterior.problem;
    const isHeld = (value: Value): boolean =>
      (limits.isSequence && background.values.includes(value)) || this.isHeld?.(value) === true;
    return this.run(HEATS.first, observed ? starts : starts.slice(0, 2 * HEATS.second.starts), from, isHeld);
  }

  private widened(trials: readonly Start[], sublines: number): Start[] {
    const { stage, limits, observed, isNetwork } = this.posterior.problem;
    const freed = (wave: Wave): Wave =>
      wave.kind === "field"
        ? widened(wave, stage, limits, observed ? sublines : isNetwork ? Math.min(sublines, SUBLINES_OF_RECORDS) : 1)
        : wave;
    return trials.map((trial) => ({ ...trial, model: { ...trial.model, waves: trial.model.waves.map(freed) } }));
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
    const guessed = await this.guessed(from);
    const isSettled = leavesOnlyNoise(from) && from === (this.sinusoids ?? below.given);
    const starts: (Start & { isBroad?: boolean })[] = guessed
      ? guessed.trials
      : await this.firstStarts(from, isSettled);
    if (starts.length === 0) return undefined;
    this.leader = guessed ? this.leader : undefined;
    const second = guessed
      ? guessed
      : await this.run(HEATS.second, onward(HEATS.second, await this.firstHeat(starts, from)), from);
    if (from.model.waves.length > 0 && !(await isPromising(this, second, below)))
      return (this.leader = this.guess = undefined);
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
    const plain = await rungOf(this, lines, below, [...rivalsIn(settled), ...rivalsIn(raced)]);
    if (this.settings.model === "sinusoid" || leavesOnlyNoise(lines.trials[0])) return plain;

    const distinct = (all: readonly Start[]): Start[] =>
      all.filter((start, i) => !all.slice(0, i).some(({ model }) => this.isAlike(model, start.model)));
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
    const free = await rungOf(this, final, plain.below, [...rivalsIn(fields), ...rivalsIn(waveforms)]);
    // Where the cadence keeps step with the wave, the frames that are left out hide one phase, which only a sinusoid foretells.
    const isFarBetter =
      leavesOnlyNoise(free.best.given) &&
      (await lead(this, free.best.given, plain.best.given)) > FREER.given * weighedCountOf(free.best.given.setting);
    const isFreer = isFarBetter || judge(free.best, plain.best).gain > FREER.left;
    return isJudgedByLinks(this.posterior.problem) || isFreer
      ? free
      : { ...plain, isLast: leavesOnlyNoise(free.best.given) };
  }

  /** With the leader of a search that was stopped. */
  async rungsSoFar(quiet: Tested): Promise<Rung[]> {
    const { rungs, leader = this.guess } = this;
    if (!leader || leader.model.waves.length <= (rungs.at(-1)?.best.given.model.waves.length ?? 0)) return rungs;
    return [...rungs, await rungOf(this, { trials: [leader], gain: 0 }, rungs.at(-1)?.best ?? quiet)];
  }

  /** `bare` is the background before it was let drift, tilt and bend. */
  async after(quiet: Tested, bare: Trial): Promise<void> {
    if (this.settings.effort === "polish") {
      const waves = range(this.settings.waves).flatMap((index) => this.templates.given(index));
      const start = {
        ...quiet.given,
        model: { base: this.isHeld ? this.posterior.start().base : quiet.given.model.base, waves },
      };
      this.rungs.push(await rungOf(this, await this.run({ ...HEATS.final, rounds: 14 }, [start], quiet.given), quiet));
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
