import { type Vector, add, norm, scale } from "../geo/vector.js";
import { OUTCOME } from "../kernel/layout.js";
import { type Aim, EASY_STIFFNESS, type Shooter, type Shot, type ShotRequest, outcomeAfter } from "./shooter.js";

/** A ray that reaches the receiver. */
export interface Root {
  aim: Aim;
  /** Its OUTCOME row. */
  outcome: Float64Array;
  /** The last shot, from which a linear step led to the root. */
  shot: Shot;
}

export interface Seed extends ShotRequest {
  /** The longest step, in degrees. */
  trustDeg: number;
  /** Whether its first shot will surely miss by far, and so may be rough. */
  isRough?: boolean;
}

const MOST_ROUNDS = 11;
/** A seed that still points this many trusted steps away after two has no root near it. */
const HOPELESS = 3;
/** The last step is taken on trust, without a further ray, if it is shorter than this and mends a miss of few tolerances. */
const LINEAR_DEG = 0.02;
const LINEAR_TOLERANCES = 8;

/** The last step is never taken on trust from a greater miss. */
const LINEAR_KM = 2;
/** Two roots closer than both are one ray. Wider margins merge distinct rays; narrower ones list a ray twice. */
const SAME_DEG = 0.15;
const SAME_KM = 1;
/** A shot this many times stiffer than expected is traced again, more finely. */
const SURPRISING_STIFFNESS = 4;
/** After a step that makes the miss worse, the next is this many times shorter; after so many, the seed is dropped. */
const RETREAT = 3;
const MOST_SETBACKS = 2;
/** Far from a root, a shot's tolerance is this share of the last miss, up to this. */
const LOOSE_SHARE = 0.03;
const LOOSEST_KM = 1;
/** A miss this many times a shot's likely error shows the way well enough. */
const CLEAR_OF_ERROR = 3;
/** From this miss on, a step foretells its root well enough to tell whether that is a known one. */
const RECOGNISED_KM = 10;

/** Positive or negative with the orientation of the map from aim to landing, which turns over at every fold. */
export function determinantOf({ missSlopes: [along, across] }: Shot): number {
  return along[0] * across[1] - along[1] * across[0];
}

function newtonStep(shot: Shot): Vector {
  const [along, across] = shot.missSlopes;
  const [x, y] = shot.missKm;
  const determinant = determinantOf(shot);
  return [(along[1] * y - across[1] * x) / determinant, (across[0] * x - along[0] * y) / determinant, 0];
}

export function isSameRoot(a: Root, b: Root): boolean {
  const apartDeg = Math.sqrt((a.aim[0] - b.aim[0]) ** 2 + (a.aim[1] - b.aim[1]) ** 2);
  const apartKm = Math.abs(a.outcome[OUTCOME.groupPathKm] - b.outcome[OUTCOME.groupPathKm]);
  // The two rays of a fold are told apart by orientation, however close they are.
  return apartDeg < SAME_DEG && apartKm < SAME_KM && determinantOf(a.shot) > 0 === determinantOf(b.shot) > 0;
}

const rootAfter = (shot: Shot, change: Vector): Root => ({
  aim: add(shot.aim, change),
  outcome: outcomeAfter(shot, change),
  shot,
});

/** One seed's damped iteration. It is the request for its own next shot. */
class Iteration implements ShotRequest {
  aim: Aim;
  stiffness: number;
  looseness: number;
  root: Root | undefined = undefined;
  private trustDeg: number;
  private best: Shot | undefined = undefined;
  private bestKm = Infinity;
  private setbacks = 0;

  constructor(
    private readonly seed: Seed,
    private readonly toleranceKm: number,
  ) {
    this.aim = seed.aim;
    this.stiffness = seed.stiffness;
    this.trustDeg = seed.trustDeg;
    this.looseness = seed.isRough ? Math.max(1, LOOSEST_KM / toleranceKm) : 1;
  }

  /** Whether it needs another shot. */
  advance(shot: Shot | undefined, round: number, known: readonly Root[]): boolean {
    const missKm = shot ? Math.sqrt(shot.missKm[0] * shot.missKm[0] + shot.missKm[1] * shot.missKm[1]) : Infinity;
    const ownKm = this.looseness * this.toleranceKm;
    if (shot && this.isTooRough(shot, missKm, ownKm)) {
      this.stiffness = shot.stiffness;
      return true;
    }
    if (shot && this.ends(shot, missKm, known)) return false;
    if (shot && !(missKm > this.bestKm + ownKm)) {
      this.best = shot;
      this.bestKm = missKm;
      this.stiffness = shot.stiffness;
    } else {
      if (!this.best || ++this.setbacks > MOST_SETBACKS) return false;
      this.trustDeg = Math.min(this.trustDeg, norm(newtonStep(this.best))) / RETREAT;
    }
    const step = newtonStep(this.best);
    if (round > 1 && norm(step) > HOPELESS * this.seed.trustDeg) return false;
    this.aim = add(this.best.aim, scale(step, Math.min(1, this.trustDeg / norm(step))));
    this.looseness = Math.max(1, Math.min(LOOSEST_KM, LOOSE_SHARE * this.bestKm) / this.toleranceKm);
    return Number.isFinite(this.aim[0] + this.aim[1]);
  }

  /** A shot that proves far stiffer than expected cannot be judged, unless its miss is far above its error. */
  private isTooRough({ stiffness }: Shot, missKm: number, ownKm: number): boolean {
    const errorKm = (ownKm * stiffness) / Math.max(EASY_STIFFNESS, this.stiffness);
    return stiffness > SURPRISING_STIFFNESS * Math.max(2, this.stiffness) && missKm <= CLEAR_OF_ERROR * errorKm;
  }

  /** At a root, or on the way to a known one. */
  private ends(shot: Shot, missKm: number, known: readonly Root[]): boolean {
    const step = newtonStep(shot);
    const isShort = norm(step) < LINEAR_DEG;
    if (isShort && missKm < RECOGNISED_KM && known.length > 0) {
      const likely = rootAfter(shot, step);
      if (known.some((other) => isSameRoot(likely, other))) return true;
    }
    if (this.looseness > 1 || !(missKm < LINEAR_TOLERANCES * this.toleranceKm)) return false;
    if (isShort && missKm < LINEAR_KM) this.root = rootAfter(shot, step);
    else if (missKm < this.toleranceKm / 4) this.root = rootAfter(shot, [0, 0, 0]);
    return this.root !== undefined;
  }
}

/**
 * Newton's method at a fixed frequency, on all seeds at once so that the kernel's lanes stay full.
 * A seed that leads to a `known` root gives none.
 */
export function converge(
  shooter: Shooter,
  seeds: readonly Seed[],
  toleranceKm: number,
  known: readonly Root[] = [],
): (Root | undefined)[] {
  const all = seeds.map((seed) => new Iteration(seed, toleranceKm));
  for (let round = 0, active = all; round < MOST_ROUNDS && active.length > 0; round++) {
    const shots = shooter.shoot(active, toleranceKm);
    active = active.filter((iteration, i) => iteration.advance(shots[i], round, known));
  }
  return all.map(({ root }) => root);
}

/** Two more rounds on known rays, each within its own share of the tolerance. Undefined where the finer ray is lost. */
export function sharpened(
  shooter: Shooter,
  roots: readonly (Root | undefined)[],
  toleranceKm: number,
  toleranceShares: readonly number[],
): (Root | undefined)[] {
  const round = (known: readonly (Root | undefined)[]): (Root | undefined)[] => {
    const shots = shooter.shoot(
      known.flatMap((root, i) =>
        root ? { aim: root.aim, stiffness: root.shot.stiffness, toleranceShare: toleranceShares[i] } : [],
      ),
      toleranceKm,
    );
    return known.map((root) => {
      const shot = root && shots.shift();
      const step = shot && newtonStep(shot);
      return step && norm(step) < SAME_DEG ? rootAfter(shot, step) : undefined;
    });
  };
  return round(round(roots));
}
