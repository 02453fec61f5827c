// The search for waves of free form: which starts enter the race, for as long as the echoes stay unexplained.
import { SHAPE } from "../forward/basis.js";
import { leavesNothing, leavesOnlyNoise, misfitOf } from "../optimiser/misfit.js";
import { MOST_SOLUTIONS, loneLinkAzimuthDeg, searchWave } from "../search/search.js";
import { LONG_LINK_KM, tabledStarts } from "../search/table.js";
import type { Form, FormTrial } from "./form.js";
import { type FreeSearch, Race } from "./race.js";
import { Proposals, handicapFor, mirrorsOf, strengthened, withRigidity, withUsualEnvelope } from "./starts.js";
import { tidOf } from "./wave.js";

/** How many starts are polished at a time, and how many times that is done while the echoes stay unexplained. */
const BREADTHS = { polish: [0, 0], quick: [6, 1], normal: [6, 3], thorough: [8, 8] };
const TABLE_SOUNDINGS = { polish: 0, quick: 2000, normal: 5000, thorough: 20_000 };
/** A background that misses the echoes by this much has folds among them. */
const FOLDED_KM = 9;
/** Waves that leave this share of the misfit are the right ones, though the model be imperfect. */
export const FOUND_SHARE = 0.45;
/** Past this share, no wave has been found yet. */
const LOST_SHARE = 0.62;
/** A first wave that leaves no more than this is taken without a look at further points of the lattice. */
const SURE_SHARE = 0.3;
/** A start for a further wave is no stronger than this many times what the linear model says. */
const FURTHER_AMPLITUDE = 1.5;
/** Aliases fit about alike as sinusoids, and the true one may lead only as a waveform. So many hopeful ones are freed. */
const MOST_FREED = 4;
/** The lattice's points that get a table, and the factors on their vertical wave numbers. */
const TABLED = { points: 8, upwards: [0.6, 1, 1.6] };

class Searcher {
  private readonly race: Race;
  private readonly batch: number;
  private readonly batches: number;
  private readonly extended = new Set<FormTrial>();

  constructor(private readonly search: FreeSearch) {
    this.race = new Race(search);
    [this.batch, this.batches] = BREADTHS[search.effort];
  }

  async run(): Promise<void> {
    const { before, effort, observed } = this.search;
    // A wave too weak to spoil the background's fit is one that the linear model finds.
    if (leavesOnlyNoise(before) && effort !== "thorough") return this.faint();
    if (loneLinkAzimuthDeg(this.search) === undefined) return this.onNetwork();
    if (observed.distancesKm[observed.frames[0].link] >= LONG_LINK_KM && misfitOf(before) > FOLDED_KM) {
      await this.folded();
      if (effort !== "thorough") return;
    }
    return this.onOneLink();
  }

  private get isOpen(): boolean {
    return this.search.effort === "thorough" || !leavesOnlyNoise(this.race.best);
  }

  private get isOver(): boolean {
    return !this.isOpen && leavesNothing(this.race.best);
  }

  private leavesOver(share: number): boolean {
    return this.race.score(this.race.best) > share * misfitOf(this.search.before);
  }

  private isLost(share = FOUND_SHARE): boolean {
    return this.search.effort === "thorough" || (this.isOpen && this.leavesOver(share));
  }

  private freed(form: Form): Form[] {
    return [0, 1].map((rigidity) => withRigidity(this.search.forms.stage, form, rigidity));
  }

  /** The quick search for a sinusoid. Returns whether that leaves only noise. */
  private async fromSinusoid(): Promise<boolean> {
    const { search, race } = this;
    const { forms, quiet, onStage } = search;
    const first = await searchWave({
      ...{ ...search, index: 0, before: quiet, effort: "quick" },
      onStage: (done, name) => onStage(0.15 * done, name),
    });
    const starts = first.slice(0, MOST_SOLUTIONS).map(({ values }) => forms.from(values));
    const isExplained = leavesOnlyNoise(first[0]);
    await (isExplained ? race.admit(starts, 1) : race.enter(this.freed(starts[0])));
    onStage(0.2, "free waveforms");
    return isExplained;
  }

  private async faint(): Promise<void> {
    const { search } = this;
    await this.fromSinusoid();
    const proposals = await Proposals.after(search, search.forms, search.before);
    await this.race.enter((await proposals.series()).slice(0, 2));
  }

  /** On one long link, a wave that folds the traces is out of the linear model's reach, and only whole rays can find it. */
  private async folded(): Promise<void> {
    const { search, race, batch } = this;
    const { forms, quiet, effort, given, onStage } = search;
    const problem = { ...search, index: 0, before: quiet };
    const starts = await tabledStarts(problem, quiet.values, given ? [given] : [], TABLE_SOUNDINGS[effort], (share) =>
      onStage(0.5 * share, "wide search"),
    );
    onStage(0.5, "free waveforms");
    const entrants = starts.slice(0, batch).map((values) => withUsualEnvelope(forms.from(values)));
    await race.enter(
      [...entrants, ...entrants.slice(0, batch / 2).map((form) => mirrorsOf(form, loneLinkAzimuthDeg(search))[1])],
      batch / 2,
    );
    onStage(0.7, "mirror images");
    await race.vary();
  }

  /** One link gives the linear model ridges and no peaks, so its further starts are of little use. */
  private async onOneLink(): Promise<void> {
    const { search, race, batch } = this;
    const { forms, before, quiet, effort, mostWaves, onStage } = search;
    if ((await this.fromSinusoid()) && this.isOver) return;
    const proposals = this.isOpen ? await Proposals.after(search, forms, before) : undefined;
    const starts = (await proposals?.series()) ?? [];
    if (this.isLost() && mostWaves > 1) await race.enter(proposals?.pairs() ?? []);
    for (let round = 0; round < (effort === "thorough" ? this.batches : 1); round++) {
      if (this.isLost()) await race.enter(starts.splice(0, batch));
      onStage(0.4, "mirror images");
      await race.vary();
    }
    if (effort !== "quick" && this.isLost()) {
      const wide = await searchWave({
        ...{ ...search, index: 0, before: quiet },
        onStage: (done, name) => onStage(0.6 + 0.25 * done, name),
      });
      await race.enter(wide.slice(0, batch / 2).flatMap(({ values }) => this.freed(forms.from(values))));
      await race.vary();
    }
    await this.extend();
  }

  private async onNetwork(): Promise<void> {
    const { search, race, batch } = this;
    const { forms, before, given, effort, mostWaves, onStage } = search;
    const isUsual = (form: Form): boolean => handicapFor(forms.stage, form.waves[0]) === 1;
    onStage(0, "matched filter");
    const proposals = await Proposals.after(search, forms, before);
    const points = await proposals.lattice(0);
    const tried = points.slice(0, batch / 2);
    const next = (count: number): Form[] => points.splice(0, count).flat();
    const own = given ? [{ ...before.form, waves: [forms.sinusoidOf(given)] }] : [];
    const peak = proposals.sinusoids().find(isUsual) ?? proposals.sinusoids()[0];
    onStage(0.05, "polishing");
    await race.enter([...own, peak, ...next(batch / 2)], 2);
    if (this.isOver) return;
    const others = proposals.periods > 1 && this.isLost() ? await proposals.lattice(1) : [];
    others.forEach((point, i) => points.splice(i < 2 ? 0 : 3 * i, 0, point));
    const likeliest = [...tried, ...points].slice(0, TABLED.points);
    if (this.isLost(SURE_SHARE))
      await race.enter(next(batch / 2 + Math.min(2, others.length)), others.length > 0 ? 2 : 1);

    onStage(0.2, "free waveforms");
    const series = this.isLost(SURE_SHARE)
      ? (await proposals.series()).map((form) => strengthened(forms.stage, form))
      : [];
    if (this.isOpen) {
      const freed = race.sinusoids.slice(0, MOST_FREED).map(({ form }) => this.freed(form));
      await race.enter([...freed.flat(), ...series.filter(isUsual).slice(0, batch / 2)], Math.max(2, freed.length - 1));
    }
    for (let round = 1; round < this.batches && points.length > 0 && this.isLost(LOST_SHARE); round++) {
      onStage(0.3, "more starts");
      await this.follow(next(batch));
    }
    if (effort !== "quick" && this.isLost(LOST_SHARE)) await this.follow(await this.tabled(likeliest));
    // A waveform would take up a part of a second wave, so that is sought beside the sinusoid.
    if (proposals.periods > 1 && mostWaves > 1)
      for (const trial of race.sinusoids.slice(0, 2)) if (this.isLost(SURE_SHARE)) await this.add(trial, false);
    await this.settle();
    if (effort === "quick") return;
    if (!this.isOver && this.leavesOver(SURE_SHARE)) await this.reconsider();
    if (!this.isLost()) return;

    onStage(0.8, "more starts");
    const { best } = race;
    const unusual = [proposals.sinusoids(), series].flatMap((all) => all.filter((form) => !isUsual(form)).slice(0, 2));
    await this.follow([...unusual, ...next(batch)]);
    if (race.best !== best) await this.settle();
  }

  /** Starts from whole rays at every phase, about some of the lattice's points. */
  private async tabled(points: readonly Form[][]): Promise<Form[]> {
    const { search } = this;
    const { forms, quiet, effort, onStage } = search;
    const waves = points.flatMap(
      ([
        {
          waves: [wave],
        },
      ]) =>
        TABLED.upwards.map((factor) =>
          tidOf(forms.stage, { ...wave, shape: wave.shape.with(SHAPE.upward, factor * wave.shape[SHAPE.upward]) }),
        ),
    );
    const tabled = await tabledStarts(
      { ...search, index: 0, before: quiet },
      quiet.values,
      waves,
      effort === "thorough" ? TABLE_SOUNDINGS[effort] : 0,
      (share) => onStage(0.35 + 0.2 * share, "wide search"),
    );
    return tabled.slice(0, this.batch).map((values) => forms.from(values));
  }

  /** Enters sinusoids, and takes the best further if it beats those before. */
  private async follow(starts: Form[]): Promise<void> {
    const { race } = this;
    const [leader] = race.sinusoids;
    await race.enter(starts, 1);
    if (race.sinusoids[0] === leader) return;
    if (this.isOpen) await race.enter(this.freed(race.sinusoids[0].form));
  }

  /** A steep wave may fit worse as a sinusoid than all its aliases do, so those passed over get a turn as waveforms. */
  private async reconsider(): Promise<void> {
    const { race } = this;
    const { best } = race;
    const forms = race.passedOver.slice(0, MOST_FREED);
    await race.enter(
      forms.flatMap((form) => this.freed(form)),
      2,
    );
    if (race.best !== best) await this.settle();
  }

  private async settle(): Promise<void> {
    if (this.isOver) return;
    this.search.onStage(0.6, "aliases");
    await this.race.tryAliases();
    await this.race.vary();
    await this.extend();
  }

  private async extend(): Promise<void> {
    const { race, extended } = this;
    while (
      !leavesNothing(race.best) &&
      !extended.has(race.best) &&
      race.best.form.waves.length < this.search.mostWaves
    ) {
      extended.add(race.best);
      await this.add(race.best, true);
      extended.add(race.best);
      await race.vary();
    }
  }

  /** Seeks a further wave in what a model leaves. */
  private async add(trial: FormTrial, hasSeries: boolean): Promise<void> {
    const { search, race, batch } = this;
    search.onStage(0, "a further wave");
    const whole = await race.whole(trial, hasSeries ? undefined : 0);
    if (hasSeries) await race.admit([whole], 0);
    if (leavesNothing(whole)) return;
    const further = await Proposals.after(search, search.forms, whole);
    const isLone = loneLinkAzimuthDeg(search) !== undefined;
    const points = isLone ? [] : await further.lattice(0, FURTHER_AMPLITUDE);
    await race.enter([
      ...further.sinusoids().slice(0, isLone ? batch / 2 : 1),
      ...points.slice(0, hasSeries ? 2 : 4).map(([form]) => form),
      ...(hasSeries ? (await further.series()).slice(0, isLone ? batch / 2 : 2) : []),
    ]);
  }
}

export const searchFree = (search: FreeSearch): Promise<void> => new Searcher(search).run();
