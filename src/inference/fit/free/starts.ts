// Where the search for free waves sets out from.
import { cross, range } from "d3-array";
import { RAD_PER_DEG, clamp } from "../../../base/units.js";
import { norm, subtract } from "../../../geo/vector.js";
import { SHAPE } from "../forward/basis.js";
import type { Wave } from "../forward/space.js";
import { handicapOf } from "../search/odds.js";
import { Filter, type WaveProblem, filteredWaves, stretchNoiseKm } from "../search/proposals.js";
import { type Stretch, stretchesFor } from "../search/stretches.js";
import { type Start, broadbandTask } from "./broadband.js";
import type { Form, FormTrial, Forms } from "./form.js";
import { latticeWaves } from "./lattice.js";
import {
  type FreeWave,
  type Stage,
  asSeries,
  crestOf,
  planeWave,
  rigidityAt,
  slownessOf,
  strongestSinusoid,
} from "./wave.js";

const USUAL_GROWTH_PER_KM = 0.008;
const USUAL_CREST = 0.1;
const MOST_STRENGTHENING = 2;
const SAME_VELOCITY = 0.2;
const GUESSES = 100;
const TASKS = 2;
const MOVED_STARTS = 14;
/** A second period differs from the first by this factor, and counts if the filter gives it this share of the first's gain. */
const OTHER_PERIOD = 1.3;
const OTHER_GAIN = 0.25;
/** Past this share of the data's span, a period's peak is so broad that another must be under half of it. */
const SLOW_SPAN = 0.7;
const OF_EACH_PERIOD = 3;
const LED_UPWARDS = [-0.01, -0.025, -0.04, -0.06];

/** Waves whose vectors differ by less than this share are one solution. */
export const SAME_WAVE = 0.12;

export function areKin(stage: Stage, a: FreeWave, b: FreeWave, share: number): boolean {
  const [one, other] = [a, b].map((wave) => strongestSinusoid(stage, wave));
  // Each is taken at the first one's frequency, since a waveform's strongest may differ by chance.
  const [first, second] = [a, b].map(({ shape }, i) => {
    const level = [SHAPE.east, SHAPE.north].map((key) => shape[key] * one.radPerS);
    return [level[0], level[1], [one, other][i].radPerKm[2]] as const;
  });
  return norm(subtract(first, second)) < share * norm(first) && Math.abs(Math.log(one.radPerS / other.radPerS)) < 0.5;
}

export const handicapFor = (stage: Stage, wave: FreeWave): number =>
  handicapOf((2 * Math.PI) / norm(strongestSinusoid(stage, wave).radPerKm), 1000 / slownessOf(wave));

/** The linear model finds too weak a wave where the traces fold. */
export function strengthened(stage: Stage, form: Form): Form {
  const [wave] = form.waves;
  const gain = clamp(USUAL_CREST / crestOf(stage, wave).size, 1, MOST_STRENGTHENING);
  return { ...form, waves: [{ ...wave, coefficients: wave.coefficients.map((value) => gain * value) }] };
}

/** What the linear model makes of the residuals of one trial. */
export class Proposals {
  private constructor(
    private readonly problem: WaveProblem,
    private readonly forms: Forms,
    private readonly stretches: Stretch[],
    /** The filter's peaks at the strongest period, and at the strongest other one if there is one. */
    private readonly peaks: Wave[][],
    private readonly form: Form,
    /** For each of those periods. */
    private readonly filters: Filter[],
  ) {}

  static async after(
    search: Omit<WaveProblem, "index" | "before">,
    forms: Forms,
    before: FormTrial,
  ): Promise<Proposals> {
    const problem = { ...search, index: 0, before };
    const stretches = await stretchesFor(search.model, search.quiet, before);
    const filter = new Filter(problem, stretches);
    const first = await filteredWaves(filter, GUESSES);
    const isOther = (periodS: number): boolean =>
      first[0].periodS > SLOW_SPAN * 2 * forms.stage.halfS
        ? periodS < first[0].periodS / 2
        : Math.abs(Math.log(periodS / first[0].periodS)) > Math.log(OTHER_PERIOD);
    const other = new Filter(problem, stretches, isOther);
    const second = await filteredWaves(other, GUESSES / 2);
    const hasSecond = second.length > 0 && second[0].gain > OTHER_GAIN * first[0].gain;
    const count = hasSecond ? 2 : 1;
    return new Proposals(
      problem,
      forms,
      stretches,
      [first, second].slice(0, count),
      before.form,
      [filter, other].slice(0, count),
    );
  }

  get periods(): number {
    return this.peaks.length;
  }

  /** With one more strong sinusoid at one of the periods: for each point of the links' lattice, likeliest first. */
  async lattice(period: number, mostGain = Infinity): Promise<Form[][]> {
    const { forms, form } = this;
    const points = await latticeWaves(this.filters[period], forms.stage, forms.midpointsKm(), mostGain);
    return points.map((waves) => waves.map((wave) => ({ ...form, waves: [...form.waves, wave] })));
  }

  /** With a sinusoid at each of two periods. */
  pairs(): Form[] {
    const [first, second = []] = this.peaks.map((own) =>
      own.slice(0, OF_EACH_PERIOD).map((wave) => this.forms.sinusoidOf(wave)),
    );
    return cross(first, second, (a, b) => ({ ...this.form, waves: [...this.form.waves, a, b] }));
  }

  /** With one more sinusoid. */
  sinusoids(): Form[] {
    return this.peaks[0].map((wave) => ({ ...this.form, waves: [...this.form.waves, this.forms.sinusoidOf(wave)] }));
  }

  /** With one more wave of free form. Best first, and unlike each other. */
  async series(): Promise<Form[]> {
    const { forms, stretches, form } = this;
    const { stage } = forms;
    const { lead } = stage;
    const radPerS = (2 * Math.PI) / (lead?.periodS ?? 1);
    const led = (lead ? LED_UPWARDS : []).map((upward) =>
      planeWave({
        radPerKm: [radPerS * lead!.slowness[0], radPerS * lead!.slowness[1], upward],
        radPerS,
        amplitude: 0,
        phaseRad: 0,
      }),
    );
    const guesses = [...led, ...this.peaks.flat().map((wave) => forms.sinusoidOf(wave))];
    const inputs = range(TASKS).map((task) => ({
      ...{ stretches, stage, noiseKm: stretchNoiseKm(this.problem.before), count: MOVED_STARTS },
      guesses: guesses.filter((_, i) => i % TASKS === task),
    }));
    const starts: Start[] = [];
    for await (const some of forms.model.outputs(broadbandTask, inputs)) starts.push(...some);
    return starts
      .sort((a, b) => b.score - a.score)
      .reduce<FreeWave[]>(
        (kept, { wave }) => (kept.some((other) => areKin(stage, other, wave, 0.15)) ? kept : [...kept, wave]),
        [],
      )
      .map((wave) => ({ ...form, waves: [...form.waves, wave] }));
  }
}

/** With each wave a series of a given rigidity. The two extremes lie in different valleys, so each needs its own start. */
export const withRigidity = (stage: Stage, form: Form, rigidity: number): Form => ({
  ...form,
  waves: suited(stage, form, true).waves.map((wave) => ({ ...wave, shape: wave.shape.with(SHAPE.rigidity, rigidity) })),
});

/** Two waves of one velocity are one disturbance. This is the form with its first two as one waveform, if they are so. */
export function mergersOf(stage: Stage, form: Form): Form[] {
  if (form.waves.length < 2) return [];
  const parts = form.waves.slice(0, 2).sort((a, b) => crestOf(stage, b).size - crestOf(stage, a).size);
  const [strong, weak] = parts;
  const apart = Math.hypot(...[SHAPE.east, SHAPE.north].map((key) => strong.shape[key] - weak.shape[key]));
  if (apart > SAME_VELOCITY * slownessOf(strong)) return [];
  const { radPerS, radPerKm } = strongestSinusoid(stage, strong);
  const shape = strong.shape.map((value, key) => (key <= SHAPE.north ? (2 * value + weak.shape[key]) / 3 : value));
  return [0, 1].map((rigidity) => {
    const own = shape.with(SHAPE.upward, radPerKm[2]).with(SHAPE.rigidity, rigidity);
    const wave = asSeries(stage, { ...strong, isFlat: false, referenceRadPerS: radPerS, shape: own }, parts);
    return { ...form, waves: [wave, ...form.waves.slice(2)] };
  });
}

/** Gravity waves grow with height, and leave the E region nearly still. */
export const withUsualEnvelope = (form: Form): Form => ({
  ...form,
  waves: form.waves.map((wave) => ({ ...wave, shape: wave.shape.with(SHAPE.growth, USUAL_GROWTH_PER_KM) })),
});

/** One link sees much the same in a wave's images in its own plane and in the plane across its middle. */
export function mirrorsOf(form: Form, linkDeg: number | undefined): Form[] {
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

/** A series is expanded anew once its speed or its strongest frequency has moved far from those it was made for. */
export function suited(stage: Stage, form: Form, isForced = false): Form {
  const waves = form.waves.map((wave) => {
    if (wave.isFlat && !isForced) return wave;
    const { radPerS, radPerKm } = strongestSinusoid(stage, wave);
    const shape = wave.shape.with(SHAPE.upward, radPerKm[2]).with(SHAPE.rigidity, rigidityAt(wave, radPerS));
    const series = asSeries(stage, { ...wave, shape, referenceRadPerS: radPerS });
    const hasMoved = Math.abs(Math.log(radPerS / wave.referenceRadPerS)) > 0.35 || series.halfS > 1.15 * wave.halfS;
    return hasMoved || isForced ? series : wave;
  });
  return { ...form, waves };
}
