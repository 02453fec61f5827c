// The search for waves of free form: starts from the linear model, then successive halving with whole rays.
import { range } from "d3-array";
import { RAD_PER_DEG } from "../../../base/units.js";
import { norm, subtract } from "../../../geo/vector.js";
import { type Frame, sampleOf } from "../data/frames.js";
import { SHAPE } from "../forward/basis.js";
import type { Trial } from "../forward/model.js";
import { leavesOnlyNoise, misfitOf } from "../optimiser/misfit.js";
import type { Polishing } from "../optimiser/polish.js";
import { filteredWaves, stretchNoiseKm } from "../search/proposals.js";
import { type Search, byMisfit, loneLinkAzimuthDeg, searchWave } from "../search/search.js";
import { stretchesFor } from "../search/stretches.js";
import { type Start, broadbandTask } from "./broadband.js";
import type { Form, FormTrial, Forms } from "./form.js";
import { refine } from "./refine.js";
import { type FreeWave, type Stage, asSeries, strongestSinusoid } from "./wave.js";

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
const GUESSES = 120;
const TASKS = 2;
const FEW_SOUNDINGS = 15;
const SOME_SOUNDINGS = 30;
const ROUGH: Polishing = { rounds: 3, narrowestKm: 20, radius: 1.2, searches: 1 };
const CLOSER: Polishing = { rounds: 5, narrowestKm: 8, searches: 2 };
const CLOSEST: Polishing = { rounds: 5, radius: 0.7, toleranceKm: 0.6 };
const HOPEFUL_MISFIT = 1.3;
/** Waves that leave this share of the misfit are the right ones, though the model be imperfect. */
const FOUND_SHARE = 0.5;
/** A further wave that leaves more than this share of the misfit is not worth finishing. */
const PROMISING_SHARE = 0.97;

export function areKin(stage: Stage, a: FreeWave, b: FreeWave, share: number): boolean {
  const [one, other] = [a, b].map((wave) => strongestSinusoid(stage, wave));
  // Each is taken at the first one's frequency, since a waveform's strongest may differ by chance.
  const [first, second] = [a, b].map(({ shape }, i) => {
    const level = [SHAPE.east, SHAPE.north].map((key) => shape[key] * one.radPerS);
    return [level[0], level[1], [one, other][i].radPerKm[2]] as const;
  });
  return norm(subtract(first, second)) < share * norm(first) && Math.abs(Math.log(one.radPerS / other.radPerS)) < 0.5;
}

/** Best first, without those that have run into a better one. */
export function unlike(stage: Stage, trials: readonly FormTrial[]): FormTrial[] {
  const isSame = (a: Form, b: Form): boolean =>
    a.waves.every((wave) => b.waves.some((own) => areKin(stage, wave, own, 0.12)));
  return byMisfit(trials).reduce<FormTrial[]>(
    (kept, trial) => (kept.some((other) => isSame(other.form, trial.form)) ? kept : [...kept, trial]),
    [],
  );
}

/** Best first, and unlike each other. */
async function startsAfter(search: FreeSearch, before: FormTrial): Promise<FreeWave[]> {
  const { model, forms, quiet } = search;
  const { stage } = forms;
  const stretches = await stretchesFor(model, quiet, before);
  const filtered = await filteredWaves({ ...search, index: 0, before }, stretches, GUESSES);
  const inputs = range(TASKS).map((task) => ({
    ...{ stretches, stage, noiseKm: stretchNoiseKm(before), count: 14 },
    guesses: filtered.filter((_, i) => i % TASKS === task).map((wave) => forms.sinusoidOf(wave)),
  }));
  const starts: Start[] = [];
  for await (const some of model.outputs(broadbandTask, inputs)) starts.push(...some);
  starts.sort((a, b) => b.score - a.score);
  return starts.reduce<FreeWave[]>(
    (kept, { wave }) => (kept.some((other) => areKin(stage, other, wave, 0.15)) ? kept : [...kept, wave]),
    [],
  );
}

/** One link sees much the same in a wave's images in its own plane and in the plane across its middle. */
function mirrorsOf(search: FreeSearch, { form }: FormTrial): Form[] {
  const linkDeg = loneLinkAzimuthDeg(search);
  if (linkDeg === undefined) return [];
  const [east, north] = [Math.sin, Math.cos].map((part) => part(linkDeg * RAD_PER_DEG));
  return [
    [1, -1],
    [-1, 1],
    [-1, -1],
  ].map(([alongSign, acrossSign]) => ({
    ...form,
    waves: form.waves.map((wave) => {
      const [slowEast, slowNorth, ...rest] = wave.shape;
      const along = alongSign * (slowEast * east + slowNorth * north);
      const across = acrossSign * (slowEast * north - slowNorth * east);
      return { ...wave, shape: [along * east + across * north, along * north - across * east, ...rest] };
    }),
  }));
}

class Racing {
  private readonly few: Frame[];
  private readonly some: Frame[];
  private readonly whole = new WeakMap<FormTrial, FormTrial>();

  constructor(private readonly search: FreeSearch) {
    [this.few, this.some] = [FEW_SOUNDINGS, SOME_SOUNDINGS].map((count) => sampleOf(search.observed.frames, count));
  }

  /** The starts that still look good after a few rounds on a few frames, after more rounds on more. */
  async narrow(starts: readonly Form[], before: FormTrial): Promise<FormTrial[]> {
    const { stage } = this.search.forms;
    const rough = unlike(stage, await this.improve(starts, this.few, ROUGH, before));
    const hopeful = rough.filter((trial) => misfitOf(trial) < HOPEFUL_MISFIT * misfitOf(rough[0]));
    return this.closer(hopeful.slice(0, Math.ceil(starts.length / 3)), before);
  }

  closer(starts: readonly (FormTrial | Form)[], before: FormTrial, rounds = CLOSER.rounds): Promise<FormTrial[]> {
    return this.improve(starts, this.some, { ...CLOSER, rounds }, before);
  }

  /** On all the frames that the search has. */
  async finish(trial: FormTrial, before: FormTrial): Promise<FormTrial> {
    const { frames } = this.search.observed;
    const how = { ...CLOSEST, rounds: leavesOnlyNoise(trial) ? 1 : CLOSEST.rounds };
    if (!this.whole.has(trial)) this.whole.set(trial, (await this.improve([trial], frames, how, before))[0]);
    return this.whole.get(trial)!;
  }

  private improve(
    starts: readonly (FormTrial | Form)[],
    frames: Frame[],
    how: Polishing,
    before: FormTrial,
  ): Promise<FormTrial[]> {
    const { model, forms, quiet, onTrial } = this.search;
    return model.each(starts, (start) => {
      const [form, near] = "form" in start ? [suited(forms.stage, start.form), [start, before]] : [start, [before]];
      return refine(forms, form, frames, { ...how, near: [...near, quiet], onBetter: onTrial });
    });
  }
}

/** A series is expanded anew once its speed or its strongest frequency has moved far from those it was made for. */
function suited(stage: Stage, form: Form): Form {
  const waves = form.waves.map((wave) => {
    if (wave.isFlat) return wave;
    const { radPerS, radPerKm } = strongestSinusoid(stage, wave);
    const rigid = (wave.shape[SHAPE.rigidity] * radPerS) / wave.referenceRadPerS;
    const shape = wave.shape
      .with(SHAPE.upward, radPerKm[2])
      .with(SHAPE.rigidity, rigid / (rigid + 1 - wave.shape[SHAPE.rigidity]));
    const series = asSeries(stage, { ...wave, shape, referenceRadPerS: radPerS });
    const hasMoved = Math.abs(Math.log(radPerS / wave.referenceRadPerS)) > 0.35 || series.halfS > 1.15 * wave.halfS;
    return hasMoved ? series : wave;
  });
  return { ...form, waves };
}

export async function searchFree(search: FreeSearch): Promise<void> {
  const { forms, before, quiet, onStage, onFinished } = search;
  const { stage } = forms;
  const racing = new Racing(search);
  const [batch, batches] = BREADTHS[search.effort];
  const sinusoids = (effort: Search["effort"], from: number, share: number): Promise<Trial[]> =>
    searchWave({
      ...search,
      index: 0,
      before: quiet,
      effort,
      onStage: (done, name) => onStage(from + share * done, name),
    });
  const freed = (trial: Trial): Form => {
    const form = forms.from(trial.values);
    return { ...form, waves: form.waves.map((wave) => asSeries(stage, wave)) };
  };

  const first = await sinusoids("quick", 0, 0.15);
  const isQuiet = leavesOnlyNoise(before);
  if (leavesOnlyNoise(first[0]) && search.effort !== "thorough") {
    const flat = await racing.closer(
      first.slice(0, 4).map(({ values }) => forms.from(values)),
      before,
      1,
    );
    return onFinished(1, unlike(stage, flat));
  }

  let leaders: FormTrial[] = [];
  let best = before;
  const extended = new Set<FormTrial>();
  let finished: FormTrial[][] = [];
  /** Takes in more models with one wave, and tries further waves on a new leader. */
  async function admit(trials: FormTrial[]): Promise<void> {
    leaders = unlike(stage, [...leaders, ...trials]);
    if (extended.has(leaders[0])) return onFinished(1, [finished[0][0], ...leaders.slice(1)]);
    leaders = unlike(stage, [...leaders, ...(await racing.closer(mirrorsOf(search, leaders[0]), before, 3))]);
    extended.add(leaders[0]);
    const rungs = [[await racing.finish(leaders[0], before), ...leaders.slice(1)]];
    onFinished(1, rungs[0]);
    for (
      let [[last]] = rungs, earlier = before;
      rungs.length < search.mostWaves;
      [earlier, [last]] = [last, rungs.at(-1)!]
    ) {
      if (leavesOnlyNoise(last) || misfitOf(last) > PROMISING_SHARE * misfitOf(earlier)) break;
      onStage(0, "a further wave");
      const starts = (await startsAfter(search, last)).slice(0, batch);
      const found = unlike(
        stage,
        await racing.narrow(
          starts.map((wave) => ({ ...last.form, waves: [...last.form.waves, wave] })),
          last,
        ),
      );
      if (found.length === 0) break;
      rungs.push([await racing.finish(found[0], last), ...found.slice(1)]);
    }
    finished = rungs
      .map((rung, i) => (i > 0 && finished[i] && misfitOf(finished[i][0]) < misfitOf(rung[0]) ? finished[i] : rung))
      .concat(finished.slice(rungs.length));
    finished.forEach((rung, i) => onFinished(i + 1, rung));
    [best] = byMisfit(finished.map(([trial]) => trial));
  }
  const isOpen = (): boolean => search.effort === "thorough" || !(isQuiet || leavesOnlyNoise(best));
  const isLost = (): boolean =>
    search.effort === "thorough" || (isOpen() && misfitOf(best) > FOUND_SHARE * misfitOf(before));

  onStage(0.15, "free waveforms");
  const [direct] = await racing.narrow([freed(first[0])], before);
  if (leavesOnlyNoise(direct) && search.effort !== "thorough") return admit([direct]);
  const starts = (await startsAfter(search, before)).map((wave) => ({ ...before.form, waves: [wave] }));
  await admit([direct, ...(await racing.narrow(starts.splice(0, isQuiet ? 2 : batch), before))]);
  for (let round = 1; round < batches && starts.length > 0 && (round === 1 ? isOpen() : isLost()); round++) {
    onStage(0.4 + (0.3 * round) / batches, "more starts");
    await admit(await racing.narrow(starts.splice(0, batch), before));
  }
  if (search.effort !== "quick" && isLost()) {
    const wide = await sinusoids(search.effort, 0.7, 0.25);
    await admit(await racing.narrow(wide.slice(0, batch / 2).map(freed), before));
  }
}
