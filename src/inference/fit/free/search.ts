// The search for waves of free form: successive halving with whole rays, for as long as the echoes stay unexplained.
import { type Frame, sampleOf } from "../data/frames.js";
import { SHAPE } from "../forward/basis.js";
import type { Trial } from "../forward/model.js";
import { leavesNothing, leavesOnlyNoise, misfitOf } from "../optimiser/misfit.js";
import type { Polishing } from "../optimiser/polish.js";
import { MOST_SOLUTIONS, type Search, byMisfit, loneLinkAzimuthDeg, searchWave, widened } from "../search/search.js";
import { LONG_LINK_KM, tabledStarts } from "../search/table.js";
import type { Form, FormTrial, Forms } from "./form.js";
import { refine } from "./refine.js";
import {
  Proposals,
  aliasesOf,
  areKin,
  mergersOf,
  mirrorsOf,
  suited,
  withRigidity,
  withUsualEnvelope,
} from "./starts.js";
import type { Stage } from "./wave.js";

/** `observed` holds the frames that the search is given, and `before` is the free background on them all. */
export interface FreeSearch extends Omit<Search, "before" | "index"> {
  forms: Forms;
  before: FormTrial;
  mostWaves: number;
  /** Told whenever the best models with some number of waves have changed. */
  onFinished: (waves: number, trials: FormTrial[]) => void;
}

/** How many starts are polished at a time, and how many times that is done while the echoes stay unexplained. */
const BREADTHS = { polish: [0, 0], quick: [6, 1], normal: [6, 3], thorough: [8, 8] };
const TABLE_SOUNDINGS = { polish: 0, quick: 2000, normal: 5000, thorough: 20_000 };
/** A background that misses the echoes by this much has folds among them. */
const FOLDED_KM = 9;
const FEW_SOUNDINGS = 15;
const SOME_SOUNDINGS = 30;
const ROUGH: Polishing = { rounds: 3, narrowestKm: 20, radius: 1.2, searches: 1 };
const CLOSER: Polishing = { rounds: 6, narrowestKm: 8, searches: 2 };
const CLOSEST: Polishing = { rounds: 3, radius: 0.7, toleranceKm: 0.6 };
/** The further aliases are tried only for a model that misses the echoes by this much. */
const FIRST_ALIASES = 4;
const UNEXPLAINED_KM = 6;
const HOPEFUL_MISFIT = 1.3;
/** Waves that leave this share of the misfit are the right ones, though the model be imperfect. */
export const FOUND_SHARE = 0.45;
/** Past this share, the costly searches are tried too. */
const LOST_SHARE = 0.62;
/** A model is led by one with a wave more only if that leaves under this share of its misfit. */
const WORTH_A_WAVE = 0.95;

const isSame = (stage: Stage, a: Form, b: Form): boolean =>
  a.waves.length === b.waves.length && a.waves.every((wave) => b.waves.some((own) => areKin(stage, wave, own, 0.12)));

/** Best first, without those that have run into a better one. */
export function unlike(stage: Stage, trials: readonly FormTrial[]): FormTrial[] {
  return byMisfit(trials).reduce<FormTrial[]>(
    (kept, trial) => (kept.some((other) => isSame(stage, other.form, trial.form)) ? kept : [...kept, trial]),
    [],
  );
}

/** The best models so far for each number of waves, all fitted to the same sample of frames. */
class Race {
  private readonly few: Frame[];
  private readonly some: Frame[];
  private readonly leaders: FormTrial[][] = [];
  /** Leaders whose variants have been tried. */
  private readonly varied = new Set<FormTrial>();

  constructor(private readonly search: FreeSearch) {
    [this.few, this.some] = [FEW_SOUNDINGS, SOME_SOUNDINGS].map((count) => sampleOf(search.observed.frames, count));
  }

  get best(): FormTrial {
    return this.leaders
      .flatMap(([first]) => first)
      .reduce((best, other) => (misfitOf(other) < WORTH_A_WAVE * misfitOf(best) ? other : best));
  }

  /** A few rounds on a few frames, and more on more for those that still look good. */
  async enter(starts: readonly Form[], most = Math.ceil(starts.length / 3)): Promise<void> {
    const rough = unlike(this.search.forms.stage, await this.improve(starts, this.few, ROUGH));
    const hopeful = rough.filter((trial) => misfitOf(trial) < HOPEFUL_MISFIT * misfitOf(rough[0]));
    await this.admit(hopeful.slice(0, most));
  }

  async admit(starts: readonly (FormTrial | Form)[], rounds = CLOSER.rounds, near: FormTrial[] = []): Promise<void> {
    for (const trial of await this.improve(starts, this.some, { ...CLOSER, rounds, near })) {
      const count = trial.form.waves.length;
      this.leaders[count - 1] = unlike(this.search.forms.stage, [...(this.leaders[count - 1] ?? []), trial]);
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
      placesKm.length > 1 && round < 2 && tried !== this.best && !leavesOnlyNoise(this.best);
      round++
    ) {
      const { form } = (tried = this.best);
      const isNew = (own: Form): boolean => !this.leaders.flat().some((other) => isSame(forms.stage, own, other.form));
      const aliases = aliasesOf(forms.stage, form, placesKm).filter(isNew);
      await this.enter(aliases.slice(0, FIRST_ALIASES), 1);
      if (tried === this.best && misfitOf(tried) > UNEXPLAINED_KM) await this.enter(aliases.slice(FIRST_ALIASES), 2);
    }
  }

  /** The best, on all the frames that the search has. */
  async whole(): Promise<FormTrial> {
    const [trial] = await this.improve([this.best], this.search.observed.frames, CLOSEST);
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

/** On one long link, a wave that folds the traces is out of the linear model's reach, and only whole rays can find it. */
async function searchFolded(search: FreeSearch, race: Race): Promise<void> {
  const { forms, quiet, effort, given, onStage } = search;
  const problem = { ...search, index: 0, before: quiet };
  const starts = await tabledStarts(problem, quiet.values, given ? [given] : [], TABLE_SOUNDINGS[effort], (share) =>
    onStage(0.5 * share, "wide search"),
  );
  onStage(0.5, "free waveforms");
  const [batch] = BREADTHS[effort];
  const entrants = starts.slice(0, batch).map((values) => withUsualEnvelope(forms.from(values)));
  await race.enter(
    [...entrants, ...entrants.slice(0, batch / 2).map((form) => mirrorsOf(form, loneLinkAzimuthDeg(search))[1])],
    batch / 2,
  );
  onStage(0.7, "mirror images");
  await race.vary();
}

export async function searchFree(search: FreeSearch): Promise<void> {
  const { forms, before, quiet, onStage, effort, mostWaves, observed } = search;
  const race = new Race(search);
  const isLone = loneLinkAzimuthDeg(search) !== undefined;
  if (isLone && observed.distancesKm[observed.frames[0].link] >= LONG_LINK_KM && misfitOf(before) > FOLDED_KM) {
    await searchFolded(search, race);
    if (effort !== "thorough") return;
  }
  const [batch, batches] = BREADTHS[effort];
  const freed = (trial: Trial): Form[] =>
    [0, 1].map((rigidity) => withRigidity(forms.stage, forms.from(trial.values), rigidity));
  const isOpen = (): boolean => effort === "thorough" || !leavesOnlyNoise(race.best);
  const isLost = (share = FOUND_SHARE): boolean =>
    effort === "thorough" || (isOpen() && misfitOf(race.best) > share * misfitOf(before));

  const first = await searchWave({
    ...search,
    index: 0,
    before: quiet,
    effort: "quick",
    onStage: (done, name) => onStage(0.15 * done, name),
  });
  if (leavesOnlyNoise(first[0]))
    await race.admit(
      first.slice(0, MOST_SOLUTIONS).map(({ values }) => forms.from(values)),
      1,
    );
  else await race.enter(freed(first[0]));
  // A wave too weak to spoil the background's fit is one that the linear model finds.
  const isFaint = leavesOnlyNoise(before);
  if (leavesOnlyNoise(first[0]) && !isFaint && !isOpen() && leavesNothing(race.best)) return;

  onStage(0.2, "free waveforms");
  const proposals = isOpen() || isFaint ? await Proposals.after(search, forms, before) : undefined;
  const starts = (await proposals?.series()) ?? [];
  if (isFaint && effort !== "thorough") return race.enter(starts.slice(0, 2));
  if (isOpen() && isLost() && mostWaves > 1) await race.enter(proposals?.pairs() ?? []);
  if (isOpen() && isLost()) await race.enter(starts.splice(0, batch));
  onStage(0.4, "aliases");
  await race.tryAliases();
  await race.vary();

  const extended = new Set<FormTrial>();
  async function extend(): Promise<void> {
    while (!leavesNothing(race.best) && !extended.has(race.best) && race.best.form.waves.length < mostWaves) {
      onStage(0, "a further wave");
      extended.add(race.best);
      const further = await Proposals.after(search, forms, await race.whole());
      await race.enter([...further.sinusoids(batch / 2), ...(await further.series()).slice(0, batch / 2)]);
      await race.vary();
    }
  }
  // One link gives the linear model ridges and no peaks, so its further starts are of little use.
  if (!isLone) await extend();
  for (
    let round = 1;
    round < batches && starts.length > 0 && isLost(LOST_SHARE) && (!isLone || effort === "thorough");
    round++
  ) {
    onStage(0.5 + (0.1 * round) / batches, "more starts");
    await race.enter(starts.splice(0, batch));
    await race.vary();
  }
  if (effort !== "quick" && isLost(isLone ? FOUND_SHARE : LOST_SHARE)) {
    const wider = {
      ...search,
      index: 0,
      before: quiet,
      onStage: (done: number, name: string) => onStage(0.6 + 0.25 * done, name),
    };
    // One link needs the restarts that the whole search for a sinusoid makes about its leaders.
    const wide = await (isLone ? searchWave(wider) : widened(wider, first));
    await race.enter(wide.slice(0, batch / 2).flatMap(freed));
    await race.vary();
  }
  await extend();
}
