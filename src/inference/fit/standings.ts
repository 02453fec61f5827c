import type { Trial } from "./forward/model.js";
import { waveCount, waveIn } from "./forward/space.js";
import { type Forms, isFormTrial } from "./free/form.js";
import { tidOf } from "./free/wave.js";
import { misfitOf } from "./optimiser/misfit.js";
import type { FitOptions } from "./types.js";

const STEPS = 1000;
/** Each better trial moves the bar on by this share of what is left, since a stage has no known length. */
const CREEP = 0.003;

export const wavesIn = (trial: Trial): number =>
  isFormTrial(trial) ? trial.form.waves.length : waveCount(trial.values);

/** Follows the search, so that there is an answer whenever it is stopped. */
export class Standings {
  /** The best background with no wave: as the scene has it, and then free to drift, tilt and change its shape. */
  plain?: Trial;
  quiet?: Trial;
  forms?: Forms;
  /** For each number of waves from one on, the models that have been through a whole search, best first. */
  readonly finished: Trial[][] = [];
  /** For each number of waves, the best of the unfinished ones. */
  private readonly leaders: (Trial | undefined)[] = [];
  private share = 0;
  private stage = "background";

  constructor(private readonly options: FitOptions) {}

  reach(share: number, stage: string): void {
    [this.share, this.stage] = [Math.max(this.share, share), stage];
    this.tell();
  }

  readonly offer = (trial: Trial): void => {
    // More frames make a misfit surer, but hardly change its size.
    const rank = (own: Trial): number => misfitOf(own) * (1 + 1 / own.frames.length);
    const index = wavesIn(trial) - 1;
    const leader = this.leaders[index];
    if (!leader || rank(trial) < rank(leader)) this.leaders[index] = trial;
    this.share += CREEP * (1 - this.share);
    this.tell();
  };

  /** The finished models, and after a stop the unfinished leader with one wave more. */
  rungs(isStopped: boolean): Trial[][] {
    const leader = this.leaders[this.finished.length];
    return leader && isStopped ? [...this.finished, [leader]] : this.finished;
  }

  end(): void {
    this.options.onProgress?.({ done: STEPS, total: STEPS });
  }

  private tell(): void {
    const best = this.leaders.at(-1) ?? this.quiet ?? this.plain;
    let note = best ? `${this.stage}; best misfit ${misfitOf(best).toFixed(1)} km` : this.stage;
    if (best && wavesIn(best) > 0) {
      const { amplitude, wavelengthKm, periodS } = isFormTrial(best)
        ? tidOf(this.forms!.stage, best.form.waves[wavesIn(best) - 1])
        : waveIn(best.values, wavesIn(best) - 1);
      note += ` with ${(100 * amplitude).toFixed(0)} %, ${wavelengthKm.toFixed(0)} km, ${periodS.toFixed(0)} s`;
    }
    this.options.onProgress?.({ done: Math.round(STEPS * this.share), total: STEPS, note });
  }
}
