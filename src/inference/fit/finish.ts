// From the model that a search chose to the one that is reported: fitted to all of the data, with what they do not call for at rest.
import type { Datum } from "./data/parts.js";
import { type Posterior, type Setting, Stopped, type Trial, weightsAfter } from "./posterior.js";
import { CARE, SHARP_KM } from "./rays/care.js";
import { descend, roundsFor } from "./search/descend.js";
import { rested } from "./search/rest.js";

/** With its curvature, and again with its traces. */
export interface Finished {
  trial: Trial;
  drawn: Trial;
}

const ROUNDS = { free: 3, rested: 5 };

/** Runs a job to its end or until it is stopped, and says what stopped it. */
export async function untilStopped(
  posterior: Posterior,
  job: () => Promise<unknown>,
): Promise<Stopped["by"] | undefined> {
  posterior.isStoppable = true;
  try {
    await job();
    return undefined;
  } catch (error) {
    if (error instanceof Stopped) return error.by;
    throw error;
  } finally {
    posterior.isStoppable = false;
  }
}

/** As it stands, after at most so many steps. */
export async function onAll(posterior: Posterior, from: Trial, data: Datum[], rounds: number): Promise<Finished> {
  const setting = { ...from.setting, data, care: from.setting.care === CARE.rough ? CARE.fair : from.setting.care };
  const isReady = rounds === 0 && from.setting.data === data && from.curvature !== undefined;
  const trial = isReady ? from : await descend(posterior, from, setting, rounds, true);
  return { trial, drawn: await posterior.evaluate(trial.model, trial.setting, "cost", { near: trial, isDrawn: true }) };
}

/** `onTrial` hears of each stage, in case it is stopped. */
export async function polished(
  posterior: Posterior,
  from: Trial,
  data: Datum[],
  onTrial: (trial: Trial) => void,
  bare?: readonly number[],
): Promise<void> {
  const all: Setting = { ...from.setting, data, care: CARE.fair };
  // The search has fitted its sample more closely than the rest, which would count for too much by that.
  const setting = { ...all, weights: weightsAfter(await posterior.evaluate(from.model, all, "cost", { near: from })) };
  const free = await descend(posterior, from, setting, roundsFor(ROUNDS.free, data), true);
  onTrial(free);
  const { model, isHeld } = await rested(posterior, free, bare);
  const isSharp = data.some(
    (datum) => datum.kind === "sounding" && model.base[datum.sounder.width] < Math.log(SHARP_KM),
  );
  const last = { data, care: isSharp ? CARE.exact : CARE.fine, weights: weightsAfter(free), isHeld };
  onTrial(await descend(posterior, { ...free, model }, last, roundsFor(ROUNDS.rested, data), true));
}
