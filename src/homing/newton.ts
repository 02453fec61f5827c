import { vectorIn } from "../engine/outcome.js";
import { type Vector, add, dot, norm } from "../geo/vector.js";
import { SAME_DEG, isSameRay } from "../kernel/aims.js";
import { OUTCOME } from "../kernel/layout.js";
import type { Call } from "./call.js";
import type { Aim, Shooter } from "./shooter.js";
import { Shot, inCalls, shoot } from "./shot.js";

/** A ray that reaches the receiver. */
export interface Root {
  aim: Aim;
  /** Its OUTCOME row. */
  outcome: Float64Array;
  /** The last shot, from which a linear step led to the root. */
  shot: Shot;
}

export interface Seed {
  aim: Aim;
  /** The best guess so far. */
  stiffness: number;
  /** The longest step, in degrees. */
  trustDeg: number;
  /** Whether its first shot will surely miss by far, and so may be rough. */
  isRough?: boolean;
}

/** `slack` multiplies the difference in group path that is allowed. */
export function isSameRoot(a: Root, b: Root, slack = 1): boolean {
  const apartKm = (a.outcome[OUTCOME.groupPathKm] - b.outcome[OUTCOME.groupPathKm]) / slack;
  return isSameRay(a.aim[0] - b.aim[0], a.aim[1] - b.aim[1], apartKm, a.shot.isRising === b.shot.isRising);
}

export const putRoot = (call: Call, { aim, outcome, shot }: Root): Call =>
  call.put(aim[0], aim[1], aim[2], outcome[OUTCOME.groupPathKm], Number(shot.isRising));

const rootAfter = (shot: Shot, change: Vector): Root => ({
  aim: add(shot.aim, change),
  outcome: shot.outcomeAfter(change),
  shot,
});

/** The sine of an elevation at arrival that is none. */
const LEVEL_SINE = 1e-5;

/** The kernel lands a ray at its lowest point if it misses the ground by less than its tolerance. Such a ray is no echo. */
const passesOver = ({ target, receiverFrame }: Shooter, { outcome }: Root): boolean =>
  !target.receiver.heightKm && Math.abs(dot(vectorIn(outcome, OUTCOME.nx), receiverFrame[2])) < LEVEL_SINE;

/**
 * Newton's method at a fixed frequency, on all seeds at once. A seed that leads to a `known` root gives none, and one
 * that leads far under `weakestDb` may be given up.
 */
export function converge(
  shooter: Shooter,
  seeds: readonly Seed[],
  toleranceKm: number,
  known: readonly Root[] = [],
  weakestDb = -Infinity,
): (Root | undefined)[] {
  return inCalls(seeds, (some) => {
    const call = shooter.call().put(toleranceKm, weakestDb);
    call.putList(some, ({ aim, stiffness, trustDeg, isRough }) =>
      call.put(aim[0], aim[1], aim[2], stiffness, trustDeg, isRough ? 1 : 0),
    );
    const answer = call.putList(known, (root) => putRoot(call, root)).ask("searchRoots");
    return some.map(() => {
      const shot = Shot.read(answer);
      const root = shot && rootAfter(shot, answer.vector());
      return root && !passesOver(shooter, root) ? root : undefined;
    });
  });
}

/** Two more rounds on known rays, each within its own share of the tolerance. Undefined where the finer ray is lost. */
export function sharpened(
  shooter: Shooter,
  roots: readonly (Root | undefined)[],
  toleranceKm: number,
  toleranceShares: readonly number[],
): (Root | undefined)[] {
  const round = (known: readonly (Root | undefined)[]): (Root | undefined)[] => {
    const shots = shoot(
      shooter,
      known.flatMap((root, i) =>
        root ? { aim: root.aim, stiffness: root.shot.stiffness, toleranceShare: toleranceShares[i] } : [],
      ),
      toleranceKm,
    );
    return known.map((root) => {
      const shot = root && shots.shift();
      const step = shot?.newtonStep;
      return shot && step && norm(step) < SAME_DEG ? rootAfter(shot, step) : undefined;
    });
  };
  return round(round(roots));
}
