// The losses in the D region that a back end does not gather: in one that the medium lacks, whose plasma is too thin to
// bend a ray, so that each crossing is a straight leg; and at a turn among collisions. The bounces between a ray's ends
// are taken as evenly spaced.
import { range } from "d3-array";
import { PLASMA_MHZ2_PER_M3 } from "../base/units.js";
import { type Vector, add, cross, dot, norm, scale, subtract, unit } from "../geo/vector.js";
import { DB_PER_COLLISION_KM } from "../kernel/constants.js";
import { FATE, LAUNCH, MODE_SIGN, OUTCOME, POINT, PROBE } from "../kernel/layout.js";
import { collisionsPerS } from "../medium/collisions.js";
import { D_HEIGHTS_KM, D_STEP_KM, type MissingDRegion, usualLowerM3 } from "../medium/d-region.js";
import type { Medium } from "../medium/medium.js";
import { deepTurnExcessDb } from "./deep-turn.js";
import { vectorIn } from "./outcome.js";

/** Where a leg takes its Sun and its field. */
const MIDDLE_KM = 88;
/** Under this ratio of collisions to a mode's own frequency, the loss along a ray is right to 0.1 %. */
const DEEP_RATIO = 0.03;
/** An X ray is stopped before that frequency falls to this share of the wave's. */
const LEAST_X_SHARE = 0.02;
const COLUMN_STEP_KM = 0.25;
const COLUMN_KM = range(-160, 161).map((i) => i * COLUMN_STEP_KM);

interface Leg {
  /** Unit vectors: upward at the crossing, and along the ray. */
  up: Vector;
  along: Vector;
  groundRadiusKm: number;
  /** Bouguer's r cos(elevation). */
  impactKm: number;
  fromKm: number;
  toKm: number;
}

/** A ray's great circle. */
interface Course {
  groundRadiusKm: number;
  /** With the last, unfinished one of a ray that escapes. */
  hops: number;
  isLanded: boolean;
  /** Of the whole ray, at the Earth's centre. */
  angle: number;
  /** At the ray's two ends. */
  impactsKm: number[];
  /** The unit vector at an angle from the start. */
  turned: (by: number) => Vector;
}

function courseOf(centreKm: Vector, originKm: Vector, launch: Float64Array, outcome: Float64Array): Course | undefined {
  const isLanded = outcome[OUTCOME.fate] === FATE.landed;
  if (!isLanded && outcome[OUTCOME.fate] !== FATE.escaped) return undefined;
  const [start, end] = [originKm, vectorIn(outcome, OUTCOME.x)].map((placeKm) => subtract(placeKm, centreKm));
  const [first, heading] = [unit(start), vectorIn(launch, LAUNCH.x)];
  const level = subtract(heading, scale(first, dot(heading, first)));
  const ahead = scale(level, 1 / Math.max(norm(level), 1e-12));
  const groundRadiusKm = norm(start) - launch[LAUNCH.startKm];
  const shortWay = Math.atan2(dot(end, ahead), dot(end, first));
  return {
    groundRadiusKm,
    hops: outcome[OUTCOME.hops] + Number(!isLanded),
    isLanded,
    angle: shortWay + (outcome[OUTCOME.groupPathKm] > Math.PI * groundRadiusKm && shortWay < 0 ? 2 * Math.PI : 0),
    impactsKm: [norm(cross(start, heading)), norm(cross(end, vectorIn(outcome, OUTCOME.nx)))],
    turned: (by) => add(scale(first, Math.cos(by)), scale(ahead, Math.sin(by))),
  };
}

/** The GPU keeps one apex for all hops. */
const apexKmOf = (outcome: Float64Array, hop: number): number =>
  outcome[OUTCOME.apexKm + hop] || outcome[OUTCOME.apexKm];

/** In order along the ray. */
function legsOf(course: Course, launch: Float64Array, outcome: Float64Array): Leg[] {
  const { groundRadiusKm, hops, isLanded, angle, impactsKm, turned } = course;
  const legs: Leg[] = [];
  for (let half = 0; half < 2 * hops - Number(!isLanded); half++) {
    const [hop, touch, sense] = [half >> 1, (half + 1) >> 1, half % 2 ? -1 : 1];
    const fromKm = touch === 0 ? launch[LAUNCH.startKm] : touch === hops ? launch[LAUNCH.endKm] : 0;
    const toKm = hop < outcome[OUTCOME.hops] ? apexKmOf(outcome, hop) : Infinity;
    if (fromKm > MIDDLE_KM || toKm < D_HEIGHTS_KM[0]) continue;
    const impactKm = impactsKm[0] + ((impactsKm[1] - impactsKm[0]) * touch) / hops;
    const [low, high] = [fromKm, MIDDLE_KM].map((km) => Math.acos(Math.min(1, impactKm / (groundRadiusKm + km))));
    const at = (angle * touch) / hops + sense * (high - low);
    const [up, along] = [turned(at), turned(at + Math.PI / 2 - sense * high)];
    legs.push({ up: unit(up), along: impactsKm[0] > 1e-8 ? along : up, groundRadiusKm, impactKm, fromKm, toKm });
  }
  return legs;
}

/** Appleton and Hartree's n² = 1 − X/D(1 − iZ) at small X, with D linear in Z: it is d − i slope Z. */
function denominatorOf(launch: Float64Array, gyroMHz: Vector, normal: Vector): { d: number; slope: number } {
  const [frequencyMHz, mode] = [launch[LAUNCH.frequencyMHz], launch[LAUNCH.mode]];
  const along2 = (dot(gyroMHz, normal) / frequencyMHz) ** 2;
  const across = (dot(gyroMHz, gyroMHz) / frequencyMHz ** 2 - along2) / 2;
  const root = Math.max(1e-12, Math.sqrt(across * across + along2));
  return { d: 1 - across + mode * root, slope: 1 + across - (mode * across * across) / root };
}

function lossDb(
  leg: Leg,
  launch: Float64Array,
  gyroMHz: Vector,
  { sun, shares }: MissingDRegion,
  perS: number[],
): number {
  const frequencyMHz = launch[LAUNCH.frequencyMHz];
  const { d, slope } = denominatorOf(launch, gyroMHz, leg.along);
  const usualM3 = usualLowerM3(dot(sun, leg.up));
  let sum = 0;
  D_HEIGHTS_KM.forEach((heightKm, k) => {
    const depthKm = Math.min(leg.toKm, heightKm + D_STEP_KM / 2) - Math.max(leg.fromKm, heightKm - D_STEP_KM / 2);
    const sine2 = 1 - (leg.impactKm / (leg.groundRadiusKm + heightKm)) ** 2;
    if (!(depthKm > 0 && sine2 > 0)) return;
    const z = (slope * perS[k]) / (2e6 * Math.PI * frequencyMHz);
    sum += (shares[k] * usualM3[k] * perS[k] * depthKm) / (Math.sqrt(sine2) * (d * d + z * z));
  });
  return (DB_PER_COLLISION_KM * slope * sum * PLASMA_MHZ2_PER_M3) / (2 * frequencyMHz ** 2);
}

/** Gives PROBE rows, as a `Tracer` does. */
interface Prober {
  medium: Medium;
  probe(pointsKm: Float64Array): Float64Array;
}

/** For each hop, what its turn takes beyond the loss along the ray. */
function turnLossesDb(
  prober: Prober,
  centreKm: Vector,
  courseOfRay: () => Course | undefined,
  launch: Float64Array,
  outcome: Float64Array,
): number[] {
  const frequencyMHz = launch[LAUNCH.frequencyMHz];
  const ratioAt = (heightKm: number): number =>
    collisionsPerS(prober.medium.collisions, heightKm) / (2e6 * Math.PI * frequencyMHz);
  const lossesDb: number[] = [];
  for (let hop = 0; hop < outcome[OUTCOME.hops]; hop++) {
    const apexKm = apexKmOf(outcome, hop);
    const isTurn = apexKm > Math.max(launch[LAUNCH.startKm], launch[LAUNCH.endKm]) + COLUMN_STEP_KM;
    const mayBeDeep = ratioAt(apexKm) > DEEP_RATIO * (launch[LAUNCH.mode] === MODE_SIGN.X ? LEAST_X_SHARE : 1);
    const course = isTurn && mayBeDeep && courseOfRay();
    if (!course) continue;
    const at = (course.angle * (hop + 0.5)) / course.hops;
    const [up, apexRadiusKm] = [unit(course.turned(at)), course.groundRadiusKm + apexKm];
    const probeAt = (aboveKm: number[]): Float64Array =>
      prober.probe(Float64Array.from(aboveKm.flatMap((km) => add(centreKm, scale(up, apexRadiusKm + km)))));
    // At its turn the wave normal is level, unless the ray is steep.
    const cosine = Math.min(1, course.impactsKm[0] / apexRadiusKm);
    const normal = unit(add(scale(course.turned(at + Math.PI / 2), cosine), scale(up, 1 - cosine)));
    const { d, slope } = denominatorOf(launch, vectorIn(probeAt([0]), PROBE.gyroMHz), normal);
    if (!((slope * ratioAt(apexKm)) / d > DEEP_RATIO)) continue;
    const probed = probeAt(COLUMN_KM);
    const plasmaMHz2 = COLUMN_KM.map((_, i) => probed[i * PROBE.length + PROBE.plasmaMHz2]);
    // The turn is where the ray has it, whatever its wave normal.
    const perMHz2 = (1 - cosine * cosine) / plasmaMHz2[COLUMN_KM.length >> 1];
    if (!(perMHz2 < Infinity)) continue;
    const [w, z] = [plasmaMHz2.map((own) => own * perMHz2), COLUMN_KM.map((km) => (slope * ratioAt(apexKm + km)) / d)];
    lossesDb[hop] = deepTurnExcessDb({ apexRadiusKm, stepKm: COLUMN_STEP_KM, w, z }, frequencyMHz);
    outcome[OUTCOME.absorptionDb] += lossesDb[hop];
  }
  return lossesDb;
}

/** In order along a ray. A hop that does not turn among collisions has no entry. */
export interface LowLosses {
  crossingsDb: number[];
  turnsDb: number[];
}

/** Adds them to OUTCOME rows, and gives each ray's. */
export function absorbInDRegion(
  prober: Prober,
  originKm: Vector,
  launches: Float64Array,
  outcomes: Float64Array,
): LowLosses[] {
  const { dRegion, collisions, quiet } = prober.medium;
  if (collisions.length === 0) return [];
  const centreKm: Vector = [0, 0, -quiet.region.earth.equatorialRadiusKm];
  const rays = Array.from({ length: launches.length / LAUNCH.length }, (_, i) => {
    const [launch, outcome] = [launches.subarray(i * LAUNCH.length), outcomes.subarray(i * OUTCOME.length)];
    const courseOfRay = (): Course | undefined => courseOf(centreKm, originKm, launch, outcome);
    const course = dRegion && courseOfRay();
    const turnsDb = turnLossesDb(prober, centreKm, courseOfRay, launch, outcome);
    return { launch, outcome, turnsDb, legs: course ? legsOf(course, launch, outcome) : [] };
  });
  if (!dRegion) return rays.map(({ turnsDb }) => ({ crossingsDb: [], turnsDb }));
  const placesKm = rays.flatMap(({ legs }) =>
    legs.flatMap((leg) => add(centreKm, scale(leg.up, leg.groundRadiusKm + MIDDLE_KM))),
  );
  const probed = prober.probe(Float64Array.from(placesKm));
  const perS = D_HEIGHTS_KM.map((heightKm) => collisionsPerS(collisions, heightKm));
  let count = 0;
  return rays.map(({ launch, outcome, legs, turnsDb }) => ({
    turnsDb,
    crossingsDb: legs.map((leg) => {
      const db = lossDb(leg, launch, vectorIn(probed, count++ * PROBE.length + PROBE.gyroMHz), dRegion, perS);
      outcome[OUTCOME.absorptionDb] += db;
      return db;
    }),
  }));
}

/** Adds a ray's losses to its POINT rows, each where the ray crosses the D region or turns. */
export function absorbAlong(prober: Prober, points: Float64Array, { crossingsDb, turnsDb }: LowLosses): void {
  if (crossingsDb.length + turnsDb.length === 0) return;
  const count = points.length / POINT.length;
  const placesKm = Array.from({ length: count }, (_, i) => vectorIn(points, i * POINT.length + POINT.x));
  const probed = prober.probe(Float64Array.from(placesKm.flat()));
  const heightKm = (i: number): number => probed[i * PROBE.length + PROBE.heightKm];
  const isAbove = (i: number): boolean => heightKm(i) > MIDDLE_KM;
  for (let i = 1, crossed = 0, turned = 0, db = 0; i < count; i++) {
    const isLast = i === count - 1;
    const crossings = isLast ? crossingsDb.length : crossed + Number(isAbove(i) !== isAbove(i - 1));
    const isPastApex = heightKm(i) < heightKm(i - 1) && heightKm(i - 1) >= heightKm(i - 2);
    const turns = isLast ? turnsDb.length : turned + Number(isPastApex);
    while (crossed < crossings) db += crossingsDb[crossed++] ?? 0;
    while (turned < turns) db += turnsDb[turned++] ?? 0;
    points[i * POINT.length + POINT.absorptionDb] += db;
  }
}
