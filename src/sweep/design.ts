// Which points a sweep has, and in what order. Stored folders rely on both, so neither may change.
import { InputError } from "../base/errors.js";
import { countOf, valuesOf } from "../base/lists.js";
import { clamp } from "../base/units.js";
import { formatPath, parsePath } from "../scene/key-path.js";
import { withValues } from "../scene/paths.js";
import type { Scene, SweepValues } from "../scene/types.js";
import { counted } from "../text/words.js";

export type SweepValue = number | string;

/** A varied value: one of `values`, or in a Latin hypercube anywhere in `range`. */
export type SweepAxis = { path: string } & (
  { values: SweepValue[]; range?: undefined } | { values?: undefined; range: [number, number] }
);

const MOST_AXES = 32;
const MOST_POINTS = 1_000_000;
/** Points × instants. */
const MOST_FRAMES = 10_000_000;
/** Tables are written with nine decimals. */
const FINEST_STEP = 1e-9;

/** Scene keys on which no echo depends. */
export const IDLE_KEYS: readonly string[] = ["title", "fan", "lesson"];
/** Scene keys that leave the quiet medium, and so its spline, as it is. */
export const WAVE_KEYS: readonly string[] = ["tids", "offsetsS"];

const isWave = ({ path }: SweepAxis): boolean => WAVE_KEYS.includes(String(parsePath(path)[0]));

function axisOf(spelling: string, given: SweepValues, isSampled: boolean): SweepAxis {
  const steps = parsePath(spelling.trim());
  const path = formatPath(steps);
  const refuse = (reason: string): InputError => new InputError(`${path} ${reason}`, { key: "sweep.vary" });
  if ([...IDLE_KEYS, "sweep", "version"].includes(String(steps[0]))) throw refuse("has no effect on an ionogram");
  if (steps[0] === "offsetsS" && steps.length > 1) throw refuse("cannot be varied in part: vary offsetsS itself");
  if (Array.isArray(given)) return { path, values: [...new Set(given)] };

  const { from, to, step } = given;
  if (step === undefined) {
    if (!isSampled) throw refuse("needs a step, or a number of samples for a Latin hypercube");
    return from === to ? { path, values: [from] } : { path, range: [Math.min(from, to), Math.max(from, to)] };
  }
  if (Math.abs(step) < FINEST_STEP) throw refuse(`has a step of ${step}; the least is ${FINEST_STEP}`);
  const range = { from, to, step: Math.abs(step) * (to < from ? -1 : 1) };
  if (countOf(range) > MOST_POINTS)
    throw refuse(`takes ${counted(countOf(range), "value")}; the limit is ${counted(MOST_POINTS, "point")}`);
  return { path, values: valuesOf(range) };
}

/** Those that change the background come first and so vary slowest: each spline then serves a run of points. */
function axesOf({ sweep }: Scene): SweepAxis[] {
  const given = Object.entries(sweep?.vary ?? {});
  const refuse = (reason: string): InputError => new InputError(reason, { key: "sweep.vary" });
  if (given.length > MOST_AXES) throw refuse(`names ${given.length} values; the limit is ${MOST_AXES}`);
  const axes = given.map(([path, values]) => axisOf(path, values, sweep?.samples !== undefined));
  const twice = axes.find(({ path }, i) => axes.findIndex((other) => other.path === path) < i);
  if (twice) throw refuse(`${twice.path} is varied twice`);
  return axes.toSorted((a, b) => Number(isWave(a)) - Number(isWave(b)));
}

/** A number in [0, 1) that depends on nothing but its arguments: MurmurHash3's finaliser, chained over them. */
function noise(...keys: number[]): number {
  let hash = 0;
  for (const key of keys) {
    hash = (hash + key + 0x9e3779b9) | 0;
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return (hash >>> 0) / 2 ** 32;
}

/** Which of an axis's equal slices each point falls in. The first axis keeps them in order. */
function shuffledSlices(count: number, seed: number, axis: number): Uint32Array {
  const slices = new Uint32Array(count).map((_, i) => i);
  for (let i = axis === 0 ? 0 : count - 1; i > 0; i--) {
    const j = Math.floor(noise(seed, axis, i, 0) * (i + 1));
    [slices[i], slices[j]] = [slices[j], slices[i]];
  }
  return slices;
}

/** The points of a scene's `sweep`, numbered from 0. Each is worked out when asked for. */
export class SweepDesign {
  readonly axes: SweepAxis[];
  readonly pointCount: number;
  /** Of each point. */
  readonly instantCount: number;
  /** Whether the points are a Latin hypercube, and not a grid. */
  readonly isSampled: boolean;
  private slices?: Uint32Array[];

  constructor(private readonly scene: Scene) {
    const { samples, phases, seed } = scene.sweep ?? {};
    this.axes = axesOf(scene);
    this.isSampled = samples !== undefined;
    if (this.axes.length === 0 && (phases === undefined || this.isSampled))
      throw new InputError("nothing to vary: add --vary 'tids[0].amplitude=0:0.2:0.05', or a sweep key to the scene");
    if (seed !== undefined && !this.isSampled)
      throw new InputError("serves only a Latin hypercube: give a number of samples too", { key: "sweep.seed" });

    this.pointCount = samples ?? this.axes.reduce((count, { values = [] }) => count * values.length, 1);
    this.instantCount = phases ?? (this.axes.some(({ path }) => path === "offsetsS") ? 1 : countOf(scene.offsetsS));
    if (this.pointCount > MOST_POINTS || this.pointCount * this.instantCount > MOST_FRAMES) {
      throw new InputError(
        `the sweep has ${counted(this.pointCount, "point")} of ${counted(this.instantCount, "instant")}; the limits are ` +
          `${counted(MOST_POINTS, "point")} and ${counted(MOST_FRAMES, "instant")} in all. Take longer steps, or --samples`,
      );
    }
  }

  /** How many instants are spread over each point's period, if they are. */
  get phases(): number | undefined {
    return this.scene.sweep?.phases;
  }

  /** Whether only waves and instants vary. */
  get keepsBackground(): boolean {
    return this.axes.every(isWave);
  }

  /** By path, in the order of the axes. On a grid the last axis varies fastest. */
  valuesAt(point: number): Record<string, SweepValue> {
    if (!Number.isInteger(point) || point < 0 || point >= this.pointCount)
      throw new InputError(`there is no point ${point}: the sweep has 0 to ${this.pointCount - 1}`);
    let stride = this.pointCount;
    return Object.fromEntries(
      this.axes.map(({ path, values = [] }, axis) => {
        if (this.isSampled) return [path, this.sampleAt(point, axis)];
        stride /= values.length;
        return [path, values[Math.floor(point / stride) % values.length]];
      }),
    );
  }

  /** An ordinary scene, with the point's values and instants. Throws an InputError if they make no valid one. */
  sceneAt(point: number): Scene {
    const { sweep, ...base } = this.scene;
    const scene = withValues(base, { ...this.windsVaried(), ...this.valuesAt(point) });
    const phases = sweep?.phases;
    if (phases === undefined) return scene;
    if (scene.tids.length === 0) throw new InputError("needs a wave under tids", { key: "sweep.phases" });
    const periodS = Math.max(...scene.tids.map((tid) => tid.periodS));
    const [startS] = valuesOf(scene.offsetsS);
    const offsetsS = Array.from({ length: phases }, (_, i) => Number((startS + (periodS * i) / phases).toFixed(6)));
    return withValues(scene, { offsetsS });
  }

  /** Whether a point lies one step of the grid after the point before it. */
  followsNeighbour(point: number): boolean {
    const fastest = this.axes.findLast(({ values = [] }) => values.length > 1)?.values;
    return !this.isSampled && fastest !== undefined && point % fastest.length !== 0;
  }

  /** Where `hooke` is one of the shapes that a wave takes, the others are no winds, whatever the scene's own wave is. */
  private windsVaried(): Record<string, null> {
    const shapes = this.axes.filter(({ path, values }) => path.endsWith(".shape") && values?.includes("hooke"));
    return Object.fromEntries(shapes.map(({ path }) => [path.replace(/shape$/, "hooke"), null]));
  }

  private sampleAt(point: number, axis: number): SweepValue {
    const seed = this.scene.sweep?.seed ?? 1;
    this.slices ??= this.axes.map((_, i) => shuffledSlices(this.pointCount, seed, i));
    const slice = this.slices[axis][point];
    const { values, range } = this.axes[axis];
    // Kept off the slice's edges, which rounding to a thousandth of a slice then cannot cross.
    const share = (slice + 0.001 + 0.998 * noise(seed, axis, point, 1)) / this.pointCount;
    if (values) return values[Math.floor(share * values.length)];
    const [low, high] = range;
    const exponent = Number(((high - low) / this.pointCount).toExponential().split("e")[1]);
    return Number((low + share * (high - low)).toFixed(clamp(3 - exponent, 0, 9)));
  }
}
