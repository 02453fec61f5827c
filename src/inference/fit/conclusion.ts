// From the models that the search has found to those that are reported: judged on left-out echoes, then fitted to all.
import type { Frame } from "./data/frames.js";
import type { Split } from "./data/split.js";
import type { Trial } from "./forward/model.js";
import { type FormTrial, type Forms, isFormTrial } from "./free/form.js";
import { WORTH_LONE_OFFSET, WORTH_OFFSETS, pruned, withSinusoids, withoutDoubtfulOffsets } from "./free/prune.js";
import { unlike } from "./free/race.js";
import { refine } from "./free/refine.js";
import { ranked } from "./free/solution.js";
import { SAME_WAVE, areKin } from "./free/starts.js";
import { type FreeWave, crestOf } from "./free/wave.js";
import { comparisonsOf, costsKm, misfitOf } from "./optimiser/misfit.js";
import { polish } from "./optimiser/polish.js";
import { advantageOf } from "./optimiser/uncertainty.js";
import { FINE, type Problem } from "./problem.js";
import { type Judgement, LEAST_GAIN, type Tested, judge } from "./report/verdict.js";
import { MOST_SOLUTIONS, distinct, settled } from "./search/search.js";
import { wavesIn } from "./standings.js";

export interface Concluding extends Problem {
  parts: Split;
  forms: Forms;
  /** The plain background, whose traces lead to any other model's. */
  plain: Trial;
}

/** A rival is reported if it has this share of the best one's gain, and polished if it is this close. */
const RIVAL_GAIN = 0.5;
const CLOSE_MISFIT = 1.15;
/** A rival is dismissed by this many standard errors, if it is also worse by this factor. */
const DISMISSED = 3;
const SAME_MISFIT = 1.02;
const RIVAL_ROUNDS = 2;
/** How many times the model without offsets is polished, while it gains. */
const MOST_LEGS = 4;
const FAINT_SHARE = 0.2;
/** A second wave moves the first one's vector by less than this share, and an alias lies farther off. */
const KIN_WAVE = 0.3;
const FREE_FINE = { ...FINE, toleranceKm: 0.3, searches: 2, radius: 0.5 };

/** The same model on other frames. */
export function carried({ model, forms, plain }: Concluding, trial: Trial, frames: readonly Frame[]): Promise<Trial> {
  if (trial.frames === frames) return Promise.resolve(trial);
  const how = { toleranceKm: 0.4, searches: 3, slopes: false, near: [trial, plain] };
  return isFormTrial(trial) ? forms.evaluate(trial.form, frames, how) : model.evaluate(trial.values, frames, how);
}

export interface Selection {
  /** Best first; the background alone if no wave is supported. */
  kept: Trial[];
  /** For each number of waves. */
  judgements: Judgement[];
  quiet: Tested;
  /** The kept waves, or else those that did best on the left-out echoes. */
  tested?: Tested;
}

/** With no traces yet: those that it has only lead to its own. */
const withoutWeakest = (forms: Forms, trial: FormTrial): FormTrial => ({
  ...trial,
  frames: [...trial.frames],
  form: { ...trial.form, waves: ranked(forms, trial.form).waves.slice(0, -1) },
});

/** Whether a free form's weakest wave takes longer than the data last. */
const isSlow = (forms: Forms, trial: Trial): boolean =>
  isFormTrial(trial) &&
  forms.sceneOf(ranked(forms, trial.form)).tids[wavesIn(trial) - 1].periodS > 2 * forms.stage.halfS;

/** Where the best of the models with a wave fewer has another strongest wave, the best that shares this trial's. */
function withOwnFirst(forms: Forms, trial: Trial, fewer: readonly Trial[]): Trial | undefined {
  if (!isFormTrial(trial)) return undefined;
  const [first] = ranked(forms, trial.form).waves;
  const own = fewer.find(
    (other) => isFormTrial(other) && areKin(forms.stage, first, ranked(forms, other.form).waves[0], KIN_WAVE),
  );
  return own === fewer[0] ? undefined : (own ?? withoutWeakest(forms, trial));
}

/** Each wave has to earn its place over the model with fewer. */
export async function select(problem: Concluding, background: Trial, rungs: readonly Trial[][]): Promise<Selection> {
  const { parts, forms } = problem;
  const test = async (trial: Trial): Promise<Tested> => {
    const given = await carried(problem, trial, parts.given);
    return { given, left: await carried(problem, given, parts.left) };
  };
  // A longer search also improves the rest of a model, and a wave must not be given the credit for that.
  const ladder = [[background], ...rungs];
  for (let count = rungs.length; count > 0; count--) {
    const [[top], [below]] = [ladder[count], ladder[count - 1]];
    if (!isFormTrial(top)) continue;
    const bare = withoutWeakest(forms, top);
    const [own, other] = await problem.model.each([bare, below], (trial) => carried(problem, trial, parts.left));
    if (misfitOf(own) < misfitOf(other)) ladder[count - 1] = [bare, ...ladder[count - 1]];
  }
  const quiet = await test(ladder[0][0]);
  const selection: Selection = { kept: [quiet.given], judgements: [], quiet };
  let standing = quiet;
  for (const [first, ...rivals] of ladder.slice(1)) {
    const tested = await test(first);
    const how = { isLayerKnown: !forms.ground.isFitted, isSlow: isSlow(forms, first) };
    let judgement = judge(tested, standing, how);
    // A lone waveform on an alias can mimic two waves. If the two foretell better, the second need only beat their own first.
    const own = standing === quiet ? undefined : withOwnFirst(forms, first, ladder[wavesIn(first) - 1]);
    if (!judgement.isSupported && judgement.gain >= LEAST_GAIN && own) judgement = judge(tested, await test(own), how);
    selection.judgements.push(judgement);
    if (judgement.isSupported) [standing, selection.kept] = [tested, [tested.given, ...rivals]];
    const leads =
      standing === quiet && misfitOf(tested.left) < (selection.tested ? misfitOf(selection.tested.left) : Infinity);
    if (judgement.isSupported || leads) selection.tested = tested;
  }
  return selection;
}

/** A rival, which gets few rounds, is not simplified. */
async function finishedForm(problem: Concluding, start: FormTrial, rounds: number): Promise<FormTrial> {
  const { forms, observed, parts, plain, model } = problem;
  const trial =
    rounds > RIVAL_ROUNDS && start.frames === parts.given ? await withSinusoids(forms, start, parts.left) : start;
  const how = { ...FREE_FINE, near: [trial, plain] };
  if (rounds <= RIVAL_ROUNDS) return refine(forms, ranked(forms, trial.form), observed.frames, { ...how, rounds });
  const values = model.space.withStandIns(model.space.withoutStandIns(trial.form.values));
  const isHanded = model.space.scene.ionosphere.model !== "layers";
  const open = await refine(forms, ranked(forms, { ...trial.form, values, built: values }), observed.frames, {
    ...how,
    rounds: isHanded ? 2 : 0,
  });
  const simple = await refine(forms, pruned(forms, open), observed.frames, { ...how, rounds, near: [open, plain] });
  return misfitOf(simple) < SAME_MISFIT * misfitOf(open)
    ? simple
    : refine(forms, open.form, observed.frames, { ...how, rounds, near: [open, plain] });
}

/** Without offsets that the data hardly call for, and with the strongest wave first. */
async function tidied({ forms, plain }: Concluding, trial: FormTrial, rounds: number): Promise<FormTrial> {
  const how = { ...FREE_FINE, near: [trial, plain] };
  const bare = rounds > 0 ? withoutDoubtfulOffsets(forms, trial) : undefined;
  const worth = forms.midpointsKm().length === 1 ? WORTH_LONE_OFFSET : WORTH_OFFSETS;
  const isAsGood = (own: FormTrial): boolean => misfitOf(own) < worth * misfitOf(trial);
  let other = bare && (await refine(forms, bare, trial.frames, { ...how, rounds }));
  // Without a large offset the layer has far to go, along a curved valley.
  for (let leg = 1, lastKm = Infinity; other && rounds > RIVAL_ROUNDS && leg < MOST_LEGS && !isAsGood(other); leg++) {
    if (SAME_MISFIT * misfitOf(other) > lastKm) break;
    lastKm = misfitOf(other);
    other = await refine(forms, other.form, trial.frames, { ...how, rounds, radius: 1, near: [other, plain] });
  }
  const best = other && isAsGood(other) ? other : trial;
  const form = ranked(forms, best.form);
  const isInOrder = form.waves.every((wave, i) => wave === best.form.waves[i]);
  return isInOrder ? best : refine(forms, form, best.frames, { ...how, rounds: 0 });
}

async function finished(problem: Concluding, trial: Trial, rounds: number): Promise<Trial> {
  if (isFormTrial(trial)) return tidied(problem, await finishedForm(problem, trial, rounds), rounds);
  const { model, observed, plain } = problem;
  const { values } = rounds > 0 ? await settled({ model, quiet: plain }, trial) : trial;
  return polish(model, values, observed.frames, { ...FINE, rounds, radius: 0.4, near: [trial, plain] });
}

/** Whether two free forms share their strongest wave, and have only faint ones besides. */
function differsFaintly(forms: Forms, best: Trial, rival: Trial): boolean {
  if (!isFormTrial(best) || !isFormTrial(rival)) return false;
  const both = [best, rival].map(({ form }) => ranked(forms, form).waves);
  const sizeOf = (wave: FreeWave): number => crestOf(forms.stage, wave).size;
  return (
    both.every(([first, second]) => second && sizeOf(second) < FAINT_SHARE * sizeOf(first)) &&
    areKin(forms.stage, both[0][0], both[1][0], SAME_WAVE)
  );
}

/** The best and its serious rivals on all frames and with derivatives, best first. `isHasty` leaves them as they are. */
export async function finishAll(problem: Concluding, { kept, quiet }: Selection, isHasty: boolean): Promise<Trial[]> {
  const [best, worst] = [misfitOf(kept[0]), misfitOf(quiet.given)];
  const isSerious = (trial: Trial): boolean =>
    misfitOf(trial) < worst - RIVAL_GAIN * (worst - best) && !differsFaintly(problem.forms, kept[0], trial);
  const rivals = kept.filter((trial, i) => i === 0 || isSerious(trial));
  const trials = await problem.model.each(rivals.slice(0, isHasty ? 1 : MOST_SOLUTIONS), (trial) =>
    finished(
      problem,
      trial,
      isHasty ? 0 : trial === kept[0] ? 6 : misfitOf(trial) < CLOSE_MISFIT * best ? RIVAL_ROUNDS : 0,
    ),
  );
  if (trials.length === 1) return trials;
  return trials.every(isFormTrial)
    ? unlike(problem.forms.stage, trials)
    : distinct({ ...problem, index: wavesIn(trials[0]) - 1 }, trials);
}

/** Both hold all frames. */
export const isCloseRival = (best: Trial, rival: Trial): boolean =>
  misfitOf(rival) < SAME_MISFIT * misfitOf(best) || advantageOf(best, comparisonsOf(rival).map(costsKm)) < DISMISSED;
