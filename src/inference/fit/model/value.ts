// One fitted number.

/** Everything is on the scale on which it is fitted, which may be a logarithm. */
export interface Value {
  /** Of its Gaussian prior. The mean is also where it starts. */
  mean: number;
  spread: number;
  /** A wider spread, which intervals allow for, of a value that is mostly near its mean and now and then far off. */
  doubt?: number;
  /** Equal for a value that is held. */
  low: number;
  high: number;
  /** A long step. */
  stride: number;
  /** By which the user knows it. */
  path?: string;
  isLog?: boolean;
  /** Whether it tells how the data scatter, and not where they lie. */
  isScatter?: boolean;
  /** The values of a group stay at their means unless the data call for them. */
  group?: string;
}

export const isFree = ({ low, high }: Value): boolean => low < high;

export const gaussian = (mean: number, spread: number, stride = spread): Value => ({
  ...{ mean, spread, stride },
  ...{ low: -Infinity, high: Infinity },
});

/** With a flat prior between its bounds. */
export const bounded = (mean: number, [low, high]: readonly [number, number], stride: number): Value => ({
  ...{ mean, low, high, stride },
  spread: Infinity,
});

export const logBounded = (mean: number, [low, high]: readonly [number, number], stride: number): Value => ({
  ...bounded(Math.log(mean), [Math.log(low), Math.log(high)], stride),
  isLog: true,
});

export const held = (value: Value, at = value.mean): Value => ({ ...value, mean: at, low: at, high: at });

/** Twelve digits give a held value back as it was written. */
export const shown = ({ isLog }: Value, fitted: number): number =>
  isLog ? Number(Math.exp(fitted).toPrecision(12)) : fitted;

/** A list that grows as the parts of a fit ask for values. */
export class ValueList {
  readonly values: Value[] = [];
  private readonly named = new Map<string, number>();

  /** Gives its index. */
  add(value: Value): number {
    return this.values.push(value) - 1;
  }

  /** One value for all who ask under this name. */
  shared(name: string, value: Value): number {
    if (!this.named.has(name)) this.named.set(name, this.add(value));
    return this.named.get(name)!;
  }
}
