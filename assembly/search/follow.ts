// Pseudo-arclength continuation: from one ray that reaches the receiver to its whole curve, both ways and round its folds.

import * as A from "../../src/kernel/aims";
import * as K from "../../src/kernel/constants";
import { CurvePoint, positionOn, takeCurves } from "./curve";
import { Edge } from "./edge";
import { Link } from "./link";
import { take, takeFlag, takeNumbers, takeWhole } from "./message";
import { Request, Shot, shoot } from "./shot";
import { Vector, lengthOf } from "./vector";

// Lengths are in the space of aims, where a degree counts like 2 % in frequency.
const FIRST_STEP = 1.0;
/** The sharpest folds turn within about 0.002. */
const SHORTEST_STEP = 0.0005;
/** A curve ends at this stiffness, where its echo is far too faint. */
const STIFFEST = 1e9;
const MOST_CORRECTIONS = 4;
/** Beside an edge a prediction keeps away from it, and may take so many corrections to come back. */
const EDGE_CORRECTIONS = 20;
/** So many corrections in a row that leave over this share of the least miss are lost in the noise of the rays. */
const IDLE_CORRECTIONS = 3;
const IDLE_SHARE = 0.7;
/** After each refusal it keeps as much farther away as a step of this length would. */
const REFUSED_MARGIN = 0.2;
/** The slopes of a stiffer ray differ too little to give its curve's direction. */
const BLURRED_STIFFNESS = 30000.0;
/** From a miss under this, the last correction is taken on trust. */
const CLOSE_KM = 4.0;
/** How far the tangent may turn in a step, in radians, and how far the prediction may be off, as a share of the step. */
const MOST_TURN = 0.6;
const MOST_DRIFT = 0.2;
/** A trace may be this much weaker than the weakest echo and still be followed, since it may recover. */
const DIP_DB = 2.0;

/** A curve that can go no farther is at the horizon if its ray leaves or arrives under this. */
const HORIZON_DEG = 1.5;
const GOES_ON = -1;

/** Stiffness is counted from this, in choosing the first step. Lower starts more safely, and with more steps. */
const FIRST_STIFFNESS = 8.0;
/** What a prediction may be off by however short the step, which is the noise of the rays. */
const NOISE = 0.003;
/** A correction under this share of the step ends the iteration. Smaller gives truer points for more rays. */
const SETTLED_SHARE = 0.08;
/** The tightest share of the tolerance that a short step asks for. */
const LEAST_TOLERANCE_SHARE = 0.005;
/** A shorter step is traced in f64, and with care on the way down too. */
const DELICATE_STEP = 0.1;
/** The delay may depart from what its slopes foretell by this, and by this share of its change; more is a jump to another curve. */
const SURPRISE_KM = 0.5;
const SURPRISE_SHARE = 0.05;
/** The most that the logarithm of the stiffness may change in a step. */
const MOST_STIFFENING = 1.4;
/** Steps aim at this share of their limits. Higher takes fewer steps, and has more of them refused. */
const AIMED_STRAIN = 0.55;
/** How a step changes at most after a refusal, at least and at most after a success, and at most where it was just refused. */
const RETREAT = 2.5;
const LEAST_GROWTH = 0.7;
const MOST_GROWTH = 2.0;
const WARY_GROWTH = 1.2;
/** A stiff guide's tolerance is tightened this many times less than a reported ray's. */
const GUIDE_LOOSENESS = 2.0;
/** Under this, a trace that loses so much in a step is fading. */
const FADING_DB = -22.0;
const LEAST_FADE_DB = 0.5;
/** A walk that is stuck goes back this far, and takes so many steps with full care, at this share of the tolerance. */
const SETBACK = 0.1;
const CAREFUL_STEPS = 12;
const CAREFUL_SHARE = 0.05;

/** src/homing/follow.ts says what these are. They are read in this order. */
export class Limits {
  lowestLogFrequency: f64 = take();
  highestLogFrequency: f64 = take();
  weakestDb: f64 = take();
  toleranceKm: f64 = take();
  care: i32 = takeWhole();
  longestStep: f64 = take();
  mostPoints: i32 = takeWhole();
  dropsFading: bool = takeFlag();
  logFrequencies: f64[] = takeNumbers();
  known: CurvePoint[][] = takeCurves();
}

/** The shot, moved by the shortest change of aim that mends its miss to first order. */
function pointOf(shot: Shot, sense: f64): CurvePoint {
  const along = shot.alongSlopes,
    across = shot.acrossSlopes;
  const normal = along.cross(across);
  const sum = along.cross(normal).times(shot.acrossKm).minus(across.cross(normal).times(shot.alongKm));
  const change = sum.times(1 / normal.dot(normal));
  const tangent = normal.times(1 / normal.length).times(sense);
  const groupPathKm = shot.groupPathKm + shot.groupPathSlopes.dot(change);
  const slope = shot.groupPathSlopes.dot(tangent);
  return new CurvePoint(
    shot.aim.plus(change),
    tangent,
    groupPathKm,
    slope,
    shot.stiffness,
    shot.focusingDb,
    shot.groupPathSlopes,
  );
}

/** A trace fades toward a limiting frequency, so a straight line overstates how much farther it gets. */
function fadesUnseen(last: CurvePoint, next: CurvePoint, limits: Limits): bool {
  const lossDb = last.focusingDb - next.focusingDb;
  if (!limits.dropsFading || next.focusingDb > FADING_DB || lossDb < LEAST_FADE_DB) return false;
  const gain = (next.aim.z - last.aim.z) * (max(0, next.focusingDb - limits.weakestDb) / lossDb);
  for (let i = 0; i < limits.logFrequencies.length; i++) {
    const wanted = limits.logFrequencies[i];
    if ((wanted - next.aim.z) * (next.aim.z + gain - wanted) >= 0) return false;
  }
  return true;
}

/** The walk in one sense. It is the request for its own next shot, so that two walks can share the lanes. */
export class Walk extends Request {
  points: CurvePoint[] = [];
  /** Why it ended. */
  end: i32 = GOES_ON;
  /** While it is above 0, the shots get full care. */
  private carefulSteps: i32 = 0;
  /** Where it was last stuck. */
  private stuckAt: Vector | null = null;
  private edge: Edge = new Edge();
  private slant: f64 = 1;
  private step: f64 = 0;
  private bend: Vector = new Vector(0, 0, 0);
  private predicted: Vector = new Vector(0, 0, 0);
  private corrections: i32 = 0;
  private leastMissKm: f64 = Infinity;
  private idleCorrections: i32 = 0;
  private refusals: i32 = 0;
  private isMending: bool = false;

  constructor(
    start: Shot,
    private sense: f64,
    private limits: Limits,
    private mostZenithDeg: f64,
  ) {
    super(start.aim, start.stiffness);
    this.points.push(pointOf(start, sense));
    this.step = min(limits.longestStep, FIRST_STEP / sqrt(max(1, start.stiffness / FIRST_STIFFNESS)));
    this.predict();
  }

  /** Goes on from the shot that it asked for. */
  advance(): void {
    const shot = this.shot;
    if (this.isMending) {
      if (shot) this.mendLast(pointOf(shot, this.sense));
      return this.predict();
    }
    if (!shot || (this.isAtEdge && shot.groupPathSlopes.dot(this.last.delaySlopes) < 0)) {
      const back = this.isAtEdge ? this.edge.retreatFrom(this.aim) : null;
      return back && ++this.corrections < EDGE_CORRECTIONS ? this.aimAt(back) : this.refuse();
    }
    const point = pointOf(shot, this.sense);
    const next = this.isAtEdge ? shot.aim.plus(this.edge.bent(shot, point.aim.minus(shot.aim), false)) : point.aim;
    if (!(next.distanceTo(this.predicted) < MOST_DRIFT * this.step + NOISE)) return this.refuse();
    if (shot.missKm < CLOSE_KM && point.aim.distanceTo(this.aim) < SETTLED_SHARE * this.step + NOISE) {
      if (shot.stiffness > BLURRED_STIFFNESS && this.points.length > 1) point.tangent = this.tangentAt(point.aim);
      const strain = this.strainOf(point);
      if (!(strain <= 1)) return this.refuse(strain < AIMED_STRAIN * RETREAT ? strain / AIMED_STRAIN : RETREAT);
      this.slant = shot.slant;
      return this.accept(point, strain);
    }
    if (++this.corrections == (this.isAtEdge ? EDGE_CORRECTIONS : MOST_CORRECTIONS) || this.idlesAt(shot.missKm))
      return this.refuse();
    this.aimAt(next);
  }

  /** Whether its shots need full care. */
  get isCareful(): bool {
    return this.carefulSteps > 0;
  }

  private get isAtEdge(): bool {
    return this.last.stiffness > A.EDGE_STIFFNESS;
  }

  private get last(): CurvePoint {
    return this.points[this.points.length - 1];
  }

  private idlesAt(missKm: f64): bool {
    if (!(missKm < IDLE_SHARE * this.leastMissKm)) return ++this.idleCorrections == IDLE_CORRECTIONS;
    this.leastMissKm = missKm;
    this.idleCorrections = 0;
    return false;
  }

  /**
   * Short steps mean a sharp bend, which needs the same care as a stiff ray. They may also mean that the stepper's error
   * is roughening the curve, as it does at the Spitze, or that f32 has spoiled the tangent, as it does on ducted rays.
   */
  private aimAt(aim: Vector): void {
    const step = this.step;
    this.aim = aim;
    this.stiffness = max(this.last.stiffness, 1 / step);
    this.looseness = this.limits.care == K.GUIDE_CARE && !this.isCareful ? GUIDE_LOOSENESS : 1;
    this.toleranceShare = min(1, max(LEAST_TOLERANCE_SHARE, step * step));
    this.easedShare = min(1, step / DELICATE_STEP);
    this.isDelicate = step < DELICATE_STEP || this.carefulSteps > 0;
  }

  private predict(): void {
    const step = this.step;
    this.predicted = this.last.aim.plus(this.last.tangent.times(step).plus(this.bend.times((step * step) / 2)));
    this.corrections = this.idleCorrections = 0;
    this.leastMissKm = Infinity;
    this.isMending = false;
    this.edge.forget();
    const slopes = this.last.delaySlopes;
    const margin = this.isAtEdge ? A.EDGE_MARGIN * (step + REFUSED_MARGIN * this.refusals) : 0;
    this.aimAt(margin > 0 ? this.predicted.minus(slopes.times(margin / slopes.length)) : this.predicted);
  }

  /** That of the parabola through the last two points and an aim. */
  private tangentAt(aim: Vector): Vector {
    const near = aim.minus(this.last.aim),
      far = this.last.aim.minus(this.points[this.points.length - 2].aim);
    const share = near.length / (near.length + far.length);
    const tangent = near.times((1 + share) / near.length).minus(far.times(share / far.length));
    return tangent.times(1 / tangent.length);
  }

  /** How near the step came to each limit. A jump to a neighbouring curve reverses the tangent or breaks the delay. */
  private strainOf(next: CurvePoint): f64 {
    const last = this.last;
    const changeKm = next.groupPathKm - last.groupPathKm;
    const surpriseKm = abs(
      changeKm - (next.aim.distanceTo(last.aim) * (last.groupPathSlope + next.groupPathSlope)) / 2,
    );
    const turn = next.tangent.distanceTo(last.tangent) / MOST_TURN;
    const drift = sqrt(next.aim.distanceTo(this.predicted) / (MOST_DRIFT * this.step + NOISE));
    // Beside an edge the slope of the delay is a small difference of vast numbers, and foretells nothing.
    const surprise = this.isAtEdge
      ? 0
      : sqrt(surpriseKm / (SURPRISE_KM + SURPRISE_SHARE * abs(changeKm) + this.limits.toleranceKm));
    return max(max(turn, drift), max(surprise, abs(Math.log(next.stiffness / last.stiffness)) / MOST_STIFFENING));
  }

  private refuse(retreat: f64 = RETREAT): void {
    this.step /= retreat;
    if (this.step < SHORTEST_STEP) this.stall();
    else if (++this.refusals % 2 == 0 && this.shot) {
      // The last point was found with the care of a longer step. If it is off the curve, no shorter step can succeed.
      this.isMending = true;
      this.aimAt(this.last.aim);
    } else this.predict();
  }

  /** Replaces the last point by a truer one, unless that lies on another curve. */
  private mendLast(point: CurvePoint): void {
    const count = this.points.length,
      last = this.last;
    const lastStep = count > 1 ? last.aim.distanceTo(this.points[count - 2].aim) : FIRST_STEP;
    if (point.tangent.dot(last.tangent) > 0.5 && point.aim.distanceTo(last.aim) < lastStep / 2)
      this.points[count - 1] = point;
  }

  private accept(next: CurvePoint, strain: f64): void {
    const last = this.last;
    const mostGrowth = this.refusals > 0 ? WARY_GROWTH : MOST_GROWTH;
    this.refusals = 0;
    this.bend = next.tangent.minus(last.tangent).times(1 / this.step);
    this.step = min(this.limits.longestStep, this.step * min(mostGrowth, max(LEAST_GROWTH, AIMED_STRAIN / strain)));
    this.points.push(next);
    this.end = fadesUnseen(last, next, this.limits) ? A.FADED : this.endAt(next);
    this.carefulSteps--;
    if (this.end == GOES_ON && this.step < SHORTEST_STEP) this.stall();
    else this.predict();
  }

  private endAt(next: CurvePoint): i32 {
    const limits = this.limits;
    if (next.tangent.z > 0 ? next.aim.z > limits.highestLogFrequency : next.aim.z < limits.lowestLogFrequency)
      return A.OUT_OF_BAND;
    if (next.focusingDb < limits.weakestDb - DIP_DB || next.stiffness > STIFFEST) return A.FADED;
    if (this.meetsCurve(next)) return A.JOINED;
    return this.points.length >= limits.mostPoints ? A.LOOSE : GOES_ON;
  }

  /** A guide's shortcuts can break a curve that is whole. So a walk that is stuck for no reason goes back, and tries with care. */
  private stall(): void {
    const end = this.obstacle(),
      here = this.last.aim,
      before = this.stuckAt;
    if (end != A.LOOSE || (before && before.distanceTo(here) < SETBACK)) {
      this.end = end;
      return;
    }
    this.stuckAt = here;
    while (this.points.length > 1 && this.last.aim.distanceTo(here) < SETBACK) this.points.pop();
    this.carefulSteps = CAREFUL_STEPS;
    this.step = min(this.limits.longestStep, max(SETBACK, this.last.aim.distanceTo(here)) / 2);
    this.bend = new Vector(0, 0, 0);
    this.refusals = 0;
    this.isMending = true;
    this.aimAt(this.last.aim);
  }

  /** What stops a walk whose steps have shrunk to nothing. */
  private obstacle(): i32 {
    const aim = this.last.aim;
    const isLow = lengthOf(aim.x, aim.y) > this.mostZenithDeg - HORIZON_DEG;
    if (isLow || this.slant < HORIZON_DEG * A.RAD_PER_DEG) return A.AT_HORIZON;
    if (this.fate == K.LEFT_GRID) return A.OFF_GRID;
    return this.fate == K.LANDED || this.fate == K.ESCAPED ? A.LOOSE : A.UNTRACEABLE;
  }

  /** Its own, as a closed curve does, or a known one. */
  private meetsCurve(next: CurvePoint): bool {
    const isRising = next.tangent.z > 0;
    if (positionOn(this.points, this.points.length - 3, next.aim, next.groupPathKm, isRising) >= 0) return true;
    const known = this.limits.known;
    for (let i = 0; i < known.length; i++)
      if (positionOn(known[i], known[i].length, next.aim, next.groupPathKm, isRising == this.sense > 0) >= 0)
        return true;
    return false;
  }
}

/** Takes walks to their ends. */
export function follow(link: Link, walks: Walk[], limits: Limits): void {
  const active = new Array<Request>();
  for (let i = 0; i < walks.length; i++) active.push(walks[i]);
  while (active.length > 0) {
    const usual = active.filter((walk) => !(<Walk>walk).isCareful),
      careful = active.filter((walk) => (<Walk>walk).isCareful);
    shoot(link, usual, limits.toleranceKm, limits.care, false);
    shoot(link, careful, CAREFUL_SHARE * limits.toleranceKm, K.FULL_CARE, false);
    let kept = 0;
    for (let i = 0; i < active.length; i++) {
      const walk = <Walk>active[i];
      walk.advance();
      if (walk.end == GOES_ON) active[kept++] = walk;
    }
    active.length = kept;
  }
}
