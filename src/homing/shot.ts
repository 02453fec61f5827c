import { vectorIn } from "../engine/outcome.js";
import { type Vector, cross, dot, scale, subtract } from "../geo/vector.js";
import { BUNDLE, OUTCOME } from "../kernel/layout.js";
import type { Answer } from "./call.js";
import type { Aim, Shooter } from "./shooter.js";

/** As assembly/search/shot.ts writes it. A key of several numbers names the first. */
const SHOT = {
  aim: 0,
  missKm: 3,
  missSlopes: 6,
  stiffness: 15,
  focusingDb: 16,
  determinant: 17,
  newtonStep: 18,
  nudge: 21,
  outcomes: 22,
  length: 22 + BUNDLE * OUTCOME.length,
} as const;

/** What a shot is asked for with. The stiffness is the best guess so far; it sets the precision and the tolerance. */
export interface ShotRequest {
  aim: Aim;
  stiffness: number;
  /** A share of the tolerance that this shot must keep within, if that is tighter than its stiffness asks. */
  toleranceShare?: number;
}

/** A landed ray with its derivatives by the three parts of its aim. */
export class Shot {
  private constructor(private readonly row: Float64Array) {}

  /** Undefined if it did not land. */
  static read(answer: Answer): Shot | undefined {
    return answer.flag() ? new Shot(answer.row(SHOT.length)) : undefined;
  }

  get aim(): Aim {
    return vectorIn(this.row, SHOT.aim);
  }

  /** From the receiver to the landing point, along and across the link. */
  get missKm(): readonly [number, number] {
    return [this.row[SHOT.missKm], this.row[SHOT.missKm + 1]];
  }

  get missSlopes(): readonly [Vector, Vector] {
    return [vectorIn(this.row, SHOT.missSlopes), vectorIn(this.row, SHOT.missSlopes + 3)];
  }

  /** How much faster the landing point or the delay moves with the aim than behind a flat mirror overhead. */
  get stiffness(): number {
    return this.row[SHOT.stiffness];
  }

  /** Relative to free space, and without a cap. */
  get focusingDb(): number {
    return this.row[SHOT.focusingDb];
  }

  /** Of the map from direction to landing. It passes through 0 at every fold. */
  get determinant(): number {
    return this.row[SHOT.determinant];
  }

  /** Whether the frequency rises along its curve. */
  get isRising(): boolean {
    return this.determinant > 0;
  }

  /** The change of direction that mends the miss to first order. */
  get newtonStep(): Vector {
    return vectorIn(this.row, SHOT.newtonStep);
  }

  /** The shortest change of direction and frequency together that does so. Unlike the other, it is small at a fold. */
  get shortestStep(): Vector {
    const [[along, across], [alongKm, acrossKm]] = [this.missSlopes, this.missKm];
    const normal = cross(along, across);
    const sum = subtract(scale(cross(along, normal), acrossKm), scale(cross(across, normal), alongKm));
    return scale(sum, 1 / dot(normal, normal));
  }

  /** The change of aim between the bundle's first ray and each other one. */
  get nudge(): number {
    return this.row[SHOT.nudge];
  }

  /** The bundle's OUTCOME rows. */
  get outcomes(): Float64Array {
    return this.row.subarray(SHOT.outcomes);
  }

  /** What the search needs to go on from it. */
  get summary(): Float64Array {
    return this.row.subarray(0, SHOT.determinant);
  }

  /** The OUTCOME row that it would have after a small change of aim. */
  outcomeAfter(change: Vector): Float64Array {
    const { outcomes, nudge } = this;
    const row = outcomes.slice(0, OUTCOME.length);
    const end = OUTCOME.apexKm + row[OUTCOME.hops];
    for (let k = 1; k < BUNDLE; k++) {
      const share = change[k - 1] / nudge;
      for (let i = OUTCOME.x; share !== 0 && i < end; i++)
        row[i] += share * (outcomes[k * OUTCOME.length + i] - outcomes[i]);
    }
    return row;
  }
}

/** The kernel's memory never shrinks, so a call takes at most this many bundles. */
const MOST_BUNDLES = 2048;

export function inCalls<Item, Result>(items: readonly Item[], ask: (some: Item[]) => Result[]): Result[] {
  const results: Result[] = [];
  for (let first = 0; first < items.length; first += MOST_BUNDLES)
    results.push(...ask(items.slice(first, first + MOST_BUNDLES)));
  return results;
}

/** A bundle for each request; undefined where it did not land. */
export function shoot(shooter: Shooter, requests: readonly ShotRequest[], toleranceKm: number): (Shot | undefined)[] {
  return inCalls(requests, (some) => {
    const call = shooter.call().put(toleranceKm);
    call.putList(some, ({ aim, stiffness, toleranceShare = 1 }) => call.put(...aim, stiffness, toleranceShare));
    const answer = call.ask("searchShots");
    return some.map(() => Shot.read(answer));
  });
}
