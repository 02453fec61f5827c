// Newton's method at a fixed frequency, from a seed to a ray that reaches the receiver.

import { EASY_STIFFNESS, EDGE_STIFFNESS, isSameRay } from "../../src/kernel/aims";
import * as K from "../../src/kernel/constants";
import { Edge } from "./edge";
import { Link } from "./link";
import { Request, Shot, shoot } from "./shot";
import { Vector } from "./vector";

const MOST_ROUNDS = 11;
const EDGE_ROUNDS = 30;
/** A seed that still points this many trusted steps away after two has no root near it. */
const HOPELESS = 3.0;
/** The last step is taken on trust, without a further ray, if it is shorter than this and mends a miss of few tolerances. */
const LINEAR_DEG = 0.02;
const LINEAR_TOLERANCES = 8.0;
/** It is never taken on trust from a greater miss. */
const LINEAR_KM = 2.0;
/**
 * Beside a cusp a ray's focusing changes by decibels in a kilometre. So a stiff root is shot again if its last step may
 * change the logarithm of its stiffness by this for each km of tolerance, and by the second at least.
 */
const BEND_PER_KM = 0.2;
const LEAST_BEND = 0.02;
/** With no earlier shot, the stiffness that was expected is taken to hold this far away. */
const GUESS_KM = 1.0;
/** A shot this many times stiffer than expected is traced again, more finely. */
const SURPRISING_STIFFNESS = 4.0;
/** After a step that makes the miss worse, the next is this many times shorter; after so many, the seed is dropped. */
const RETREAT = 3.0;
const MOST_SETBACKS = 2;
/** Far from a root, a shot's tolerance is this share of the last miss, up to this. */
const LOOSE_SHARE = 0.03;
const LOOSEST_KM = 1.0;
/** A hard ray can be off by this many times its tolerance. */
const WORST_ERROR = 30.0;
/** A miss this many times a shot's likely error shows the way well enough. */
const CLEAR_OF_ERROR = 3.0;
/** From this miss on, a step foretells its root well enough to tell whether that is a known one. */
const RECOGNISED_KM = 10.0;
/** A ray this much too faint has no echo near it, if it has faded on the way and must go on toward longer delays. */
const HOPELESS_DB = 6.0;

export class KnownRoot {
  constructor(
    public aim: Vector,
    public groupPathKm: f64,
    public isRising: bool,
  ) {}
}

/** One seed's damped iteration. It is the request for its own next shot. */
export class Iteration extends Request {
  /** From the last shot to the root. None unless one was found. */
  lastStep: Vector | null = null;
  private trustDeg: f64 = 0;
  private best: Shot | null = null;
  private bestKm: f64 = Infinity;
  /** How far off that miss may be, if its shot was a loose one. */
  private bestErrorKm: f64 = 0;
  private setbacks: i32 = 0;
  /** From the best shot. */
  private step: Vector = new Vector(0, 0, 0);
  /** The shot from which `lastStep` leads, while a closer one is tried. */
  private settled: Shot | null = null;
  /** None unless the seed lies beside one. */
  private edge: Edge | null = null;

  /** `longestDeg` bounds its steps. A rough seed will surely miss by far at first. */
  constructor(
    aim: Vector,
    stiffness: f64,
    private longestDeg: f64,
    isRough: bool,
    private toleranceKm: f64,
    private weakestDb: f64,
  ) {
    super(aim, stiffness);
    this.trustDeg = longestDeg;
    if (stiffness > EDGE_STIFFNESS) this.edge = new Edge();
    if (isRough) this.loosen(LOOSEST_KM);
  }

  get mostRounds(): i32 {
    return this.edge ? EDGE_ROUNDS : MOST_ROUNDS;
  }

  /** Whether it needs another shot. */
  advance(round: i32, known: KnownRoot[]): bool {
    const shot = this.shot;
    if (this.settled) return this.improvesOn(this.settled!) && this.shootsAgain(shot!);
    const ownKm = this.looseness * this.toleranceKm;
    if (shot && this.isTooRough(shot, ownKm)) {
      this.stiffness = shot.stiffness;
      return true;
    }
    if (shot && this.ends(shot, known)) return this.lastStep != null && this.shootsAgain(shot);
    if (shot && this.fadesAway(shot)) return false;
    if (shot && this.isBetter(shot, ownKm)) {
      this.best = shot;
      this.bestKm = shot.missKm;
      this.bestErrorKm = this.looseness > 1 ? WORST_ERROR * ownKm : 0;
      const edge = this.edge;
      this.stiffness = edge ? max(this.stiffness, shot.stiffness) : shot.stiffness;
      this.step = edge ? edge.bent(shot, shot.newtonStep, true) : shot.newtonStep;
    } else if (this.edge && this.best) {
      this.aim = this.edge!.retreatFrom(this.aim)!;
      return true;
    } else {
      if (!this.best || ++this.setbacks > MOST_SETBACKS) return false;
      this.trustDeg = min(this.trustDeg, this.step.length) / RETREAT;
    }
    const step = this.step;
    if (round > 1 && step.length > HOPELESS * this.longestDeg) return false;
    this.aim = this.best!.aim.plus(step.times(min(1, this.trustDeg / step.length)));
    this.loosen(min(LOOSEST_KM, LOOSE_SHARE * this.bestKm));
    return isFinite(this.aim.x + this.aim.y);
  }

  /** For a shot that has given a root: whether its slopes change too fast to stand for the root's. */
  private shootsAgain(shot: Shot): bool {
    const missKm = shot.missKm;
    const apartKm = max(missKm, this.best ? this.bestKm : GUESS_KM);
    const bend = (abs(Math.log(shot.stiffness / this.stiffness)) * missKm) / apartKm;
    const isBent = bend > max(LEAST_BEND, BEND_PER_KM * this.toleranceKm);
    if (!isBent || shot.stiffness < EASY_STIFFNESS || this.edge || this.lastStep!.length == 0) return false;
    this.settled = this.best = shot;
    this.bestKm = missKm;
    this.stiffness = shot.stiffness;
    this.aim = shot.aim.plus(this.lastStep!);
    return true;
  }

  /** Takes the root from the new shot if that is closer, and otherwise goes back to the last. */
  private improvesOn(settled: Shot): bool {
    const shot = this.shot;
    if (shot && shot.missKm < settled.missKm && shot.newtonStep.length < this.lastStep!.length) {
      this.lastStep = shot.newtonStep;
      return true;
    }
    this.shot = settled;
    return false;
  }

  /** Beside an edge a step may back away on purpose, so any shot on the right side of it will do. */
  private isBetter(shot: Shot, ownKm: f64): bool {
    const best = this.best;
    if (this.edge && best) return shot.groupPathSlopes.dot(best.groupPathSlopes) > 0;
    return !(shot.missKm > this.bestKm + this.bestErrorKm + ownKm);
  }

  private loosen(looseKm: f64): void {
    this.looseness = this.toleranceShare = this.easedShare = max(1, looseKm / this.toleranceKm);
  }

  /** A shot that proves far stiffer than expected cannot be judged, unless its miss is far above its error. */
  private isTooRough(shot: Shot, ownKm: f64): bool {
    const errorKm = (ownKm * shot.stiffness) / max(EASY_STIFFNESS, this.stiffness);
    return shot.stiffness > SURPRISING_STIFFNESS * max(2, this.stiffness) && shot.missKm <= CLEAR_OF_ERROR * errorKm;
  }

  /** Beside an edge the echo only grows fainter with its delay, and each further shot costs more than the last. */
  private fadesAway(shot: Shot): bool {
    const best = this.best;
    if (!this.edge || !best || !(shot.focusingDb < min(best.focusingDb, this.weakestDb - HOPELESS_DB))) return false;
    return shot.groupPathSlopes.dot(best.groupPathSlopes) > 0 && shot.groupPathSlopes.dot(shot.newtonStep) > 0;
  }

  /** At a root, or on the way to a known one. */
  private ends(shot: Shot, known: KnownRoot[]): bool {
    const step = shot.newtonStep,
      missKm = shot.missKm;
    const isShort = step.length < LINEAR_DEG;
    if (isShort && missKm < RECOGNISED_KM && leadsToKnown(shot, step, known)) return true;
    if (this.looseness > 1 || !(missKm < LINEAR_TOLERANCES * this.toleranceKm)) return false;
    if (isShort && missKm < LINEAR_KM) this.lastStep = step;
    else if (missKm < this.toleranceKm / 4) this.lastStep = new Vector(0, 0, 0);
    return this.lastStep != null;
  }
}

function leadsToKnown(shot: Shot, step: Vector, known: KnownRoot[]): bool {
  const aim = shot.aim.plus(step);
  const groupPathKm = shot.groupPathKm + shot.groupPathSlopes.dot(step);
  for (let i = 0; i < known.length; i++) {
    const root = known[i];
    const isAlike = root.isRising == shot.determinant > 0;
    if (isSameRay(aim.x - root.aim.x, aim.y - root.aim.y, groupPathKm - root.groupPathKm, isAlike)) return true;
  }
  return false;
}

/** Runs all iterations at once, so that the kernel's lanes stay full. */
export function converge(link: Link, iterations: Iteration[], toleranceKm: f64, known: KnownRoot[]): void {
  const active = new Array<Request>();
  for (let i = 0; i < iterations.length; i++) active.push(iterations[i]);
  for (let round = 0; active.length > 0; round++) {
    shoot(link, active, toleranceKm, K.FULL_CARE, true);
    let kept = 0;
    for (let i = 0; i < active.length; i++) {
      const iteration = <Iteration>active[i];
      if (iteration.advance(round, known) && round + 1 < iteration.mostRounds) active[kept++] = iteration;
    }
    active.length = kept;
  }
}
