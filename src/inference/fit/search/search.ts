// The one search: sinusoids race, the best are freed into waveforms, and a further wave is sought in what is left.
import { range } from "d3-array";
import { randomLcg } from "d3-random";
import { sampleOf } from "../data/parts.js";
import type { Wave } from "../model/model.js";
import type { Value } from "../model/value.js";
import {
  POORLY_FITTED,
  type Start,
  type Trial,
  independenceOf,
  leavesOnlyNoise,
  weighedCountOf,
  weightsAfter,
} from "../posterior.js";
import { CARE } from "../rays/care.js";
import { distancesOf } from "../report/distances.js";
import { imagesOf } from "./images.js";
import type { Tested } from "./judge.js";
import { strongLines } from "./phases.js";
import { blurred } from "./quiet.js";
import { ALIAS, CLOSE, HEATS, Race, type Standing, within } from "./race.js";
import { type Rung, isPromising, rivalsIn, rungOf } from "./rungs.js";
import { type Lead, frequenciesOf, leadsFor } from "./scan.js";
import { type Sinusoids, freed } from "./waveforms.js";

const SCAN_WORK = 72;
/** For each echo: a wave of the scene that gains this much may be right. */
const GOOD_GUESS = 2;
const MOST_CHALLENGERS = 2;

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
    const [index, count] = [from.model.waves.length, this.countFor(HEATS.first)];
    const setting = { data: sampleOf(parts.given, SCAN_WORK), care: CARE.rough, weights: weightsAfter(from) };
    const strong = (await strongLines(posterior, from, parts.given, frequenciesOf(posterior))).slice(0, count / 2);
    const leads: Lead[] = [
      ...strong.map((line) => ({ line })),
      ...(await leadsFor(posterior, from, setting, count - (strong.length >> 1), this.random, isSettled)),
    ];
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

  /** In the first, a sequence's background is held, since a few frames would pull it toward the wave. */
  private async twoHeats(starts: readonly Start[], from: Trial): Promise<Standing> {
    const { background, limits, observed } = this.posterior.problem;
    const isHeld = (value: Value): boolean =>
      (limits.isSequence && background.values.includes(value)) || this.isHeld?.(value) === true;
    this.leader = undefined;
    const first = await this.run(
      HEATS.first,
      observed ? starts : starts.slice(0, 2 * HEATS.second.starts),
      from,
      isHeld,
    );
    return this.run(HEATS.second, this.onward(HEATS.second, first, ALIAS), from);
  }

  private async raced(second: Standing, from: Trial): Promise<Omit<Sinusoids, "broad">> {
    // Among sinusoids that all fit poorly, only the waveforms can decide.
    const isPoor = ({ trials: [leader] }: Standing): boolean =>
      this.settings.model === "free" && this.posterior.problem.isNetwork && independenceOf(leader) < POORLY_FITTED;
    const third = this.onward(HEATS.sinusoids, second, CLOSE);
    const images = this.images(third, from.model.waves.length, imagesOf);
    const raced = await this.run(HEATS.sinusoids, [...third, ...images], from);
    const settled = await this.run(
      HEATS.settling,
      this.best(HEATS.settling, within(raced, isPoor(raced) ? 0 : CLOSE)),
      from,
    );
    let last = settled;
    const aliases: Trial[] = [];
    // An earlier wave's alias was chosen while this one was still noise.
    for (const index of settled.trials[0].model.waves.keys()) {
      const challengers = (await this.challengers(last.trials[0], index, from, HEATS.aliases)).slice(
        0,
        MOST_CHALLENGERS,
      );
      aliases.push(...challengers.map(({ trial }) => trial));
      const close = challengers.flatMap(({ trial, shortfall }) => (shortfall < 0 || !isPoor(last) ? trial : []));
      if (close.length > 0) last = await this.run(HEATS.settling, [last.trials[0], ...close], from);
    }
    return { second, raced, settled, aliases, last };
  }

  /** Sinusoids race first. The best are then freed, unless one leaves only noise. */
  private async oneMore(below: Tested, bare: Trial): Promise<Rung | undefined> {
    // One free waveform on an alias can mimic two waves, so a further wave is sought beside the best sinusoids.
    const from = this.sinusoids ?? (await blurred(this.posterior, below.given, distancesOf(below.left).misfit));
    const guessed = await this.guessed(from);
    const isSettled = leavesOnlyNoise(from) && from === (this.sinusoids ?? below.given);
    const starts = guessed ? [] : await this.firstStarts(from, isSettled);
    if (!guessed && starts.length === 0) return undefined;
    const second = guessed ?? (await this.twoHeats(starts, from));
    if (from.model.waves.length > 0 && !(await isPromising(this, second, below)))
      return (this.leader = this.guess = undefined);
    const sinusoids = { ...(await this.raced(second, from)), broad: starts.filter(({ isBroad }) => isBroad) };
    const { last, settled, raced } = sinusoids;
    this.sinusoids = last.trials[0];
    const plain = await rungOf(this, last, below, [...rivalsIn(settled), ...rivalsIn(raced)]);
    const isDone = this.settings.model === "sinusoid" || leavesOnlyNoise(last.trials[0]);
    return isDone ? plain : freed(this, sinusoids, plain, { from, bare });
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
