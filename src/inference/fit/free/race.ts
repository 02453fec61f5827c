// Successive halving with whole rays: starts get a few rounds on a few frames, and the hopeful ones more.
import { greatest } from "d3-array";
import { type Frame, sampleOf } from "../data/frames.js";
import { SHAPE } from "../forward/basis.js";
import { leavesNothing, leavesOnlyNoise, misfitOf } from "../optimiser/misfit.js";
import type { Polishing } from "../optimiser/polish.js";
import { handicapped } from "../search/odds.js";
import { type Search, loneLinkAzimuthDeg } from "../search/search.js";
import { aliasesOf } from "./aliases.js";
import type { Form, FormTrial, Forms } from "./form.js";
import { refine } from "./refine.js";
import { SAME_WAVE, areKin, handicapFor, mergersOf, mirrorsOf, suited, withRigidity } from "./starts.js";
import { type Stage, crestOf } from "./wave.js";

/** `observed` holds the frames that the search is given, and `before` is the free background on them all. */
export interface FreeSearch extends Omit<Search, "before" | "index"> {
  forms: Forms;
  before: FormTrial;
  mostWaves: number;
  /** Told whenever the best models with some number of waves have changed. */
  onFinished: (waves: number, trials: FormTrial[]) => void;
}

const FEW_SOUNDINGS = 15;
const SOME_SOUNDINGS = 30;
const ROUGH: Polishing = { rounds: 3, narrowestKm: 20, radius: 1.2, searches: 1 };
const CLOSER: Polishing = { rounds: 6, narrowestKm: 8, searches: 2 };
const CLOSEST: Polishing = { rounds: 3, radius: 0.7, toleranceKm: 0.6 };
/** The further aliases are tried only for a model that misses the echoes by this much. */
const FIRST_ALIASES = 4;
const MORE_ALIASES = 8;
const UNEXPLAINED_KM = 6;
const HOPEFUL_MISFIT = 1.3;
/** A model is led by one with a wave more only if that leaves under this share of its misfit. */
const WORTH_A_WAVE = 0.95;

const isSame = (stage: Stage, a: Form, b: Form): boolean =>
  a.waves.length === b.waves.length &&
  a.waves.every((wave) => b.waves.some((own) => areKin(stage, wave, own, SAME_WAVE)));

const scores = new WeakMap<FormTrial, number>();

/** The misfit, with a handicap if the strongest wave is unusual. */
export function scoreOf(stage: Stage, trial: FormTrial): number {
  if (!scores.has(trial)) {
    const strongest = greatest(trial.form.waves, (wave) => crestOf(stage, wave).size);
    scores.set(trial, handicapped(trial, strongest ? handicapFor(stage, strongest) : 1));
  }
  return scores.get(trial)!;
}

/** Best first, without those that have run into a better one. */
export function unlike(stage: Stage, trials: readonly FormTrial[]): FormTrial[] {
  return trials
    .toSorted((a, b) => scoreOf(stage, a) - scoreOf(stage, b))
    .reduce<FormTrial[]>(
      (kept, trial) => (kept.some((other) => isSame(stage, other.form, trial.form)) ? kept : [...kept, trial]),
      [],
    );
}

/** The best models so far for each number of waves, all fitted to the same sample of frames. */
export class Race {
  private readonly few: Frame[];
  private readonly some: Frame[];
  private readonly leaders: FormTrial[][] = [];
  private flats: FormTrial[] = [];
  /** Lone sinusoids that looked hopeful on a few frames, but for which there was no room. */
  private readonly passed: FormTrial[] = [];
  /** Leaders whose variants have been tried. */
  private readonly varied = new Set<FormTrial>();

  constructor(private readonly search: FreeSearch) {
    [this.few, this.some] = [FEW_SOUNDINGS, SOME_SOUNDINGS].map((count) => sampleOf(search.observed.frames, count));
  }

  score(trial: FormTrial): number {
    return scoreOf(this.search.forms.stage, trial);
  }

  get best(): FormTrial {
    return this.leaders
      .flatMap(([first]) => first)
      .reduce((best, other) => (this.score(other) < WORTH_A_WAVE * this.score(best) ? other : best));
  }

  /** The best models with one flat sinusoid. */
  get sinusoids(): FormTrial[] {
    return this.flats.filter((trial) => this.score(trial) < HOPEFUL_MISFIT * this.score(this.flats[0]));
  }

  /** A few rounds on a few frames, and more on more for those that still look good. */
  async enter(starts: readonly Form[], most = Math.ceil(starts.length / 3)): Promise<void> {
    const rough = unlike(this.search.forms.stage, await this.improve(starts, this.few, ROUGH));
    const hopeful = rough.filter((trial) => this.score(trial) < HOPEFUL_MISFIT * this.score(rough[0]));
    this.passed.push(...hopeful.slice(most).filter(({ form }) => form.waves.length === 1 && form.waves[0].isFlat));
    await this.admit(hopeful.slice(0, most));
  }

  /** The sinusoids that were passed over and that no leader is like, in the order of their entry. */
  get passedOver(): Form[] {
    const { stage } = this.search.forms;
    const leaders = this.leaders.flat();
    return this.passed.map(({ form }) => form).filter((own) => !leaders.some(({ form }) => isSame(stage, own, form)));
  }

  async admit(starts: readonly (FormTrial | Form)[], rounds = CLOSER.rounds, near: FormTrial[] = []): Promise<void> {
    for (const trial of await this.improve(starts, this.some, { ...CLOSER, rounds, near })) {
      const count = trial.form.waves.length;
      this.leaders[count - 1] = unlike(this.search.forms.stage, [...(this.leaders[count - 1] ?? []), trial]);
      if (count === 1 && trial.form.waves[0].isFlat)
        this.flats = unlike(this.search.forms.stage, [...this.flats, trial]);
      this.search.onFinished(count, this.leaders[count - 1]);
    }
  }

  /** Tries the best in its mirror images and with like waves merged, takes it further, and tries it with another rigidity. */
  async vary(): Promise<void> {
    const { search } = this;
    if (this.varied.has(this.best)) return;
    await this.admit(
      mirrorsOf(this.best.form, loneLinkAzimuthDeg(search)),
      leavesOnlyNoise(this.best) ? 4 : CLOSER.rounds,
    );
    await this.admit(mergersOf(search.forms.stage, this.best.form), CLOSER.rounds, [this.best]);
    const { best } = this;
    const { form } = best;
    const [{ isFlat, shape }] = form.waves;
    const rigidities =
      form.waves.length > 1 && isFlat
        ? [0]
        : isFlat
          ? [0, 1]
          : form.waves.length > 1
            ? []
            : [shape[SHAPE.rigidity] < 0.5 ? 1 : 0];
    const others = rigidities.map((rigidity) => withRigidity(search.forms.stage, form, rigidity));
    await this.admit(leavesOnlyNoise(best) ? [] : [best, ...others], CLOSER.rounds, [best]);
    this.varied.add(this.best);
  }

  /** Few links leave a wave's lags open to whole periods. */
  async tryAliases(): Promise<void> {
    const { forms } = this.search;
    const placesKm = forms.midpointsKm();
    for (
      let round = 0, tried;
      placesKm.length > 1 && round < 2 && tried !== this.best && !leavesNothing(this.best);
      round++
    ) {
      const { form } = (tried = this.best);
      const isNew = (own: Form): boolean => !this.leaders.flat().some((other) => isSame(forms.stage, own, other.form));
      const aliases = aliasesOf(forms.stage, form, placesKm).filter(isNew);
      const count = FIRST_ALIASES + 2 * (form.waves.length - 1);
      await this.enter(aliases.slice(0, count), 1);
      if (tried === this.best && misfitOf(tried) > UNEXPLAINED_KM)
        await this.enter(aliases.slice(count, count + MORE_ALIASES), 2);
    }
  }

  /** On all the frames that the search has. */
  async whole(start: FormTrial, rounds = CLOSEST.rounds): Promise<FormTrial> {
    const [trial] = await this.improve([start], this.search.observed.frames, { ...CLOSEST, rounds });
    return trial;
  }

  private improve(starts: readonly (FormTrial | Form)[], frames: Frame[], how: Polishing): Promise<FormTrial[]> {
    const { model, forms, quiet, before, onTrial } = this.search;
    return model.each(starts, (start) => {
      const [form, near] = "form" in start ? [suited(forms.stage, start.form), [start]] : [start, how.near ?? []];
      return refine(forms, form, frames, { ...how, near: [...near, before, quiet], onBetter: onTrial });
    });
  }
}
