import { type Vector, add, norm, scale } from "../geo/vector.js";
import { OUTCOME } from "../kernel/layout.js";
import { type Aim, type Shooter, type Shot, type ShotRequest, outcomeAfter } from "./shooter.js";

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
}

const MOST_ROUNDS = 10;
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
  const apartDeg = Math.hypot(a.aim[0] - b.aim[0], a.aim[1] - b.aim[1]);
  const apartKm = Math.abs(a.outcome[OUTCOME.groupPathKm] - b.outcome[OUTCOME.groupPathKm]);
  // The two rays of a fold are told apart by orientation, however close they are.
  return apartDeg < SAME_DEG && apartKm < SAME_KM && determinantOf(a.shot) > 0 === determinantOf(b.shot) > 0;
}

/** Damped Newton iteration at a fixed frequency, on all seeds at once so that the kernel's lanes stay full. */
export function converge(shooter: Shooter, seeds: readonly Seed[], toleranceKm: number): (Root | undefined)[] {
  const roots = new Array<Root | undefined>(seeds.length).fill(undefined);
  let active = seeds.map((seed, index) => ({ ...seed, index, best: undefined as Shot | undefined, setbacks: 0 }));
  for (let round = 0; round < MOST_ROUNDS && active.length > 0; round++) {
    const shots = shooter.shoot(active, toleranceKm);
    active = active.filter((state, i) => {
      const shot = shots[i];
      const missKm = shot ? Math.hypot(...shot.missKm) : Infinity;
      // A shot that proves far stiffer than expected was not traced with enough care to be judged.
      if (shot && shot.stiffness > SURPRISING_STIFFNESS * Math.max(2, state.stiffness)) {
        state.stiffness = shot.stiffness;
        return true;
      }
      if (shot && missKm < LINEAR_TOLERANCES * toleranceKm) {
        const step = newtonStep(shot);
        const isLinear = norm(step) < LINEAR_DEG && missKm < LINEAR_KM;
        if (isLinear || missKm < toleranceKm / 4) {
          const change: Vector = isLinear ? step : [0, 0, 0];
          roots[state.index] = { aim: add(shot.aim, change), outcome: outcomeAfter(shot, change), shot };
          return false;
        }
      }
      if (shot && !(state.best && missKm > Math.hypot(...state.best.missKm))) {
        state.best = shot;
        state.stiffness = shot.stiffness;
      } else {
        if (!state.best || ++state.setbacks > MOST_SETBACKS) return false;
        state.trustDeg = Math.min(state.trustDeg, norm(newtonStep(state.best))) / RETREAT;
      }
      const step = newtonStep(state.best);
      if (round > 1 && norm(step) > HOPELESS * seeds[state.index].trustDeg) return false;
      state.aim = add(state.best.aim, scale(step, Math.min(1, state.trustDeg / norm(step))));
      return Number.isFinite(state.aim[0] + state.aim[1]);
    });
  }
  return roots;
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
      return step && norm(step) < SAME_DEG
        ? { aim: add(shot.aim, step), outcome: outcomeAfter(shot, step), shot }
        : undefined;
    });
  };
  return round(round(roots));
}
