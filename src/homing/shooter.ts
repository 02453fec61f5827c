import { RAD_PER_DEG } from "../base/units.js";
import { vectorIn } from "../engine/outcome.js";
import { type Start, leaveFrom, startAt } from "../engine/start.js";
import type { Tracer } from "../engine/tracer.js";
import { type Direction, directionOf, directionVector } from "../geo/earth.js";
import { courseOf, reversed } from "../geo/geodesic.js";
import { localFrame, localPosition, positionOf } from "../geo/region.js";
import { type Axes, type Vector, cross, dot, intoAxes, norm, outOfAxes, scale, unit } from "../geo/vector.js";
import { MOST_HOPS } from "../kernel/constants.js";
import { BUNDLE, type Care, FATE, LAUNCH, MODE_SIGN, OUTCOME } from "../kernel/layout.js";
import type { Precision } from "../kernel/load.js";
import type { Link, Mode } from "../scene/types.js";

/**
 * A launch as a point in three dimensions, in which the rays that reach the receiver form curves: the zenith angle's
 * parts along and across the link in degrees, which have no pole at the zenith, and the log frequency. For a family that
 * is launched down, the nadir takes the zenith's place.
 */
export type Aim = Vector;

/** A change of 1 % in frequency counts like half a degree. */
const LOG_FREQUENCY_SCALE = 50;
export const logFrequencyOf = (frequencyMHz: number): number => LOG_FREQUENCY_SCALE * Math.log(frequencyMHz);
export const frequencyOf = (logFrequency: number): number => Math.exp(logFrequency / LOG_FREQUENCY_SCALE);

/** One of the kinds of path between raised stations. The rays of each form a map of their own. */
export interface Family {
  launch: "up" | "down";
  arrival: "from above" | "from below";
}

export interface Target extends Pick<Link, "transmitter" | "receiver" | "way"> {
  mode: Mode;
  /** How many times the ray comes down through the receiver's height, or onto the ground if that is where it stands. */
  hops: number;
  /** Default: a sky wave, launched up and arriving from above. */
  family?: Family;
}

/** A landed ray with its derivatives by the three parts of its aim. */
export interface Shot {
  aim: Aim;
  /** From the receiver to the landing point, along and across the link. */
  missKm: readonly [number, number];
  missSlopes: readonly [Vector, Vector];
  groupPathKm: number;
  groupPathSlopes: Vector;
  /** How much faster the landing point or the delay moves with the aim than behind a flat mirror overhead. */
  stiffness: number;
  /** Relative to free space, and without a cap. */
  focusingDb: number;
  /** The bundle's OUTCOME rows, and the change of aim between the first and each other one. */
  outcomes: Float64Array;
  nudge: number;
}

/** What a shot is asked for with. The stiffness is the best guess so far; it sets the precision and the tolerance. */
export interface ShotRequest {
  aim: Aim;
  stiffness: number;
  /** A share of the tolerance that this shot must keep within, if that is tighter than its stiffness asks. */
  toleranceShare?: number;
  /** The share past the ray's last turn, where stiffness no longer counts. Default: as before it. */
  easedShare?: number;
  /** Multiplies the tolerance, for a shot that is still far from its root. */
  looseness?: number;
  /** Asks for f64 whatever the stiffness. */
  isDelicate?: boolean;
}

/** Where single rays landed: three numbers each, the miss along and across and the group path, or NaN. */
export interface Landings {
  values: Float64Array;
  leftGrid: Uint8Array;
}

/** Up to this stiffness, and this much for each km of tolerance, f32 resolves the launch direction finely enough. */
const STIFF = 40;
const STIFF_PER_KM = 1500;
/** Under this elevation the landing point magnifies the rounding of f32, which then puts tenths of a dB into the focusing. */
const GRAZING_DEG = 2;
/** Rays that stay in the ionosphere this much longer than a hop needs are not searched for. */
const LINGERING_KM = 2500;

/** A hop's path in the ionosphere is at most this many times its length, and a bundle may go this much farther than a mesh's ray. */
const DETOUR = 1.3;
const BUNDLE_PATIENCE = 1.5;
/** From this stiffness on the tolerance is tightened in proportion, but by no more than this factor. */
export const EASY_STIFFNESS = 12;
const MOST_TIGHTENING = 1000;
/** The change of aim within a bundle. Smaller drowns in rounding; larger picks up curvature. */
const NUDGE = { single: 0.008, double: 0.00005 };

const PRECISIONS = ["single", "double"] as const;

const nudgeOf = (precision: Precision, stiffness: number): number =>
  precision === "single" ? NUDGE.single / Math.sqrt(Math.max(1, stiffness)) : NUDGE.double / Math.max(1, stiffness);

/** A family's rays are followed this far past the horizontal, so that one on the border is found. */
const PAST_LEVEL_DEG = 10;

/** Sends rays of one mode and hop count from a link's transmitter, and measures how they miss its receiver. */
export class Shooter {
  readonly distanceKm: number;
  readonly hopKm: number;
  readonly start: Start;
  readonly originKm: Vector;
  readonly receiverKm: Vector;
  readonly receiverFrame: Axes;
  /** Whether a ray of the latest bundles left the grid. */
  leftGrid = false;
  /** Whether bundles gather the electron content. */
  withContent = false;
  private readonly transmitterFrame: Axes;
  private readonly launchAxes: Axes;
  private readonly missAxes: Axes;
  private readonly longestKm: number;
  private readonly mostZenithDeg: number;
  /** The sine of the least elevation at which the receiver hears. */
  private readonly leastSine: number;

  constructor(
    readonly tracer: Tracer,
    readonly target: Target,
  ) {
    const { region } = tracer.medium.quiet;
    const { transmitter, receiver, family } = target;
    const out = courseOf(region.earth, target);
    const backDeg = courseOf(region.earth, reversed(target)).azimuthDeg;
    const facing = (frame: Axes, azimuthDeg: number): Axes => {
      const ahead = outOfAxes(frame, directionVector({ elevationDeg: 0, azimuthDeg }));
      return [ahead, cross(frame[2], ahead), frame[2]];
    };
    this.distanceKm = out.distanceKm;
    const hops = Math.max(1, target.hops);
    this.hopKm = out.distanceKm / hops;
    this.longestKm = LINGERING_KM + (DETOUR * out.distanceKm) / (transmitter.heightKm || receiver.heightKm ? 1 : hops);
    this.start = startAt(tracer, transmitter);
    this.originKm = this.start.originKm;
    this.receiverKm = localPosition(region, receiver, receiver.heightKm);
    this.mostZenithDeg = 90 - (transmitter.leastElevationDeg ?? (family && transmitter.heightKm ? -PAST_LEVEL_DEG : 0));
    this.leastSine = Math.sin((receiver.leastElevationDeg ?? NaN) * RAD_PER_DEG);
    this.transmitterFrame = localFrame(region, transmitter);
    this.receiverFrame = localFrame(region, receiver);
    const [ahead, left, up] = facing(this.transmitterFrame, out.azimuthDeg);
    this.launchAxes = [ahead, left, family?.launch === "down" ? scale(up, -1) : up];
    this.missAxes = out.distanceKm < 0.001 ? [ahead, left, up] : facing(this.receiverFrame, backDeg + 180);
  }

  directionOf([along, across]: Aim): Direction {
    const launch = new Float64Array(LAUNCH.length);
    this.point(launch, 0, along, across);
    return directionOf(intoAxes(this.transmitterFrame, [launch[LAUNCH.x], launch[LAUNCH.y], launch[LAUNCH.z]]));
  }

  aimOf(launch: { launchElevationDeg: number; launchAzimuthDeg: number }, logFrequency: number): Aim {
    const level = outOfAxes(
      this.transmitterFrame,
      directionVector({ elevationDeg: 0, azimuthDeg: launch.launchAzimuthDeg }),
    );
    const [along, across] = scale(
      intoAxes(this.launchAxes, level),
      90 - (this.target.family?.launch === "down" ? -1 : 1) * launch.launchElevationDeg,
    );
    return [along, across, logFrequency];
  }

  /** Writes a LAUNCH row. An aim below the transmitter's horizon is raised to it. */
  fill(
    launches: Float64Array,
    row: number,
    along: number,
    across: number,
    frequencyMHz: number,
    toleranceKm: number,
  ): void {
    const { mode, hops, family, receiver } = this.target;
    this.point(launches, row, along, across);
    launches[row + LAUNCH.frequencyMHz] = frequencyMHz;
    launches[row + LAUNCH.mode] = MODE_SIGN[mode];
    launches[row + LAUNCH.toleranceKm] = toleranceKm;
    launches[row + LAUNCH.hops] = hops;
    if (this.start.heightKm > 0) leaveFrom(this.start, launches, row);
    if (!receiver.heightKm) return;
    const isFromBelow = family?.arrival === "from below";
    // One more than the bounces that such a path makes.
    launches[row + LAUNCH.hops] = Math.min(MOST_HOPS, hops + Number(isFromBelow) + Number(family?.launch === "down"));
    launches[row + LAUNCH.endKm] = receiver.heightKm;
    launches[row + LAUNCH.descents] = isFromBelow ? -hops : hops;
  }

  precisionFor(toleranceKm: number, stiffness: number): Precision {
    return this.target.family || stiffness > Math.min(STIFF, STIFF_PER_KM * toleranceKm)
      ? "double"
      : this.tracer.precisionFor(toleranceKm, this.distanceKm);
  }

  /** A stiff ray magnifies the stepper's error too. */
  toleranceFor(toleranceKm: number, stiffness: number): number {
    return toleranceKm / Math.min(MOST_TIGHTENING, Math.max(1, stiffness / EASY_STIFFNESS));
  }

  /** Single rays at one frequency; `aims` holds along and across for each. */
  scatter(aims: readonly number[], frequencyMHz: number, toleranceKm: number, care: Care = "full"): Landings {
    const count = aims.length / 2;
    const launches = new Float64Array(count * LAUNCH.length);
    for (let i = 0; i < count; i++)
      this.fill(launches, i * LAUNCH.length, aims[2 * i], aims[2 * i + 1], frequencyMHz, toleranceKm);
    return this.land(launches, toleranceKm, care);
  }

  /** Single rays from LAUNCH rows, in the precision that the tolerance needs. */
  land(launches: Float64Array, toleranceKm: number, care: Care): Landings {
    const count = launches.length / LAUNCH.length;
    const outcomes = this.tracer.trace(this.originKm, launches, {
      precision: this.precisionFor(toleranceKm, 1),
      care,
      withDoppler: false,
      longestKm: this.longestKm,
    });
    const values = new Float64Array(3 * count).fill(NaN);
    const leftGrid = new Uint8Array(count);
    for (let i = 0, row = 0; i < count; i++, row += OUTCOME.length) {
      if (outcomes[row + OUTCOME.fate] === FATE.leftGrid) leftGrid[i] = 1;
      if (!this.arrives(outcomes, row)) continue;
      values[3 * i] = this.miss(outcomes, row, 0);
      values[3 * i + 1] = this.miss(outcomes, row, 1);
      values[3 * i + 2] = outcomes[row + OUTCOME.groupPathKm];
    }
    return { values, leftGrid };
  }

  /** A bundle for each request; undefined where it did not land. */
  shoot(requests: readonly ShotRequest[], toleranceKm: number, care: Care = "full"): (Shot | undefined)[] {
    const shots = new Array<Shot | undefined>(requests.length).fill(undefined);
    const chosen: Record<Precision, number[]> = { single: [], double: [] };
    for (let i = 0; i < requests.length; i++) {
      const { aim, stiffness, isDelicate } = requests[i];
      const zenithDeg = Math.sqrt(aim[0] * aim[0] + aim[1] * aim[1]);
      if (!(zenithDeg < this.mostZenithDeg)) continue;
      chosen[isDelicate || zenithDeg > 90 - GRAZING_DEG ? "double" : this.precisionFor(toleranceKm, stiffness)].push(i);
    }
    this.leftGrid = false;
    for (const precision of PRECISIONS) {
      const own = chosen[precision];
      if (own.length === 0) continue;
      const launches = new Float64Array(own.length * BUNDLE * LAUNCH.length);
      for (let n = 0; n < own.length; n++)
        this.fillBundle(launches, n * BUNDLE * LAUNCH.length, requests[own[n]], precision, toleranceKm);
      const outcomes = this.tracer.trace(this.originKm, launches, {
        precision,
        care,
        bundled: true,
        withDoppler: care === "full",
        withContent: this.withContent,
        longestKm: BUNDLE_PATIENCE * this.longestKm,
      });
      for (let n = 0; n < own.length; n++) {
        const { aim, stiffness } = requests[own[n]];
        const rows = outcomes.subarray(n * BUNDLE * OUTCOME.length, (n + 1) * BUNDLE * OUTCOME.length);
        shots[own[n]] = this.shotOf(aim, rows, nudgeOf(precision, stiffness));
      }
    }
    return shots;
  }

  private fillBundle(
    launches: Float64Array,
    first: number,
    { aim, stiffness, looseness = 1, toleranceShare = looseness, easedShare = toleranceShare }: ShotRequest,
    precision: Precision,
    toleranceKm: number,
  ): void {
    const ownKm = Math.min(toleranceShare * toleranceKm, this.toleranceFor(looseness * toleranceKm, stiffness));
    const nudge = nudgeOf(precision, stiffness);
    for (let k = 0, row = first; k < BUNDLE; k++, row += LAUNCH.length) {
      const frequencyMHz = frequencyOf(k === 3 ? aim[2] + nudge : aim[2]);
      this.fill(
        launches,
        row,
        k === 1 ? aim[0] + nudge : aim[0],
        k === 2 ? aim[1] + nudge : aim[1],
        frequencyMHz,
        ownKm,
      );
      launches[row + LAUNCH.easedKm] = easedShare * toleranceKm;
    }
  }

  private point(launches: Float64Array, row: number, along: number, across: number): void {
    const [ahead, left, up] = this.launchAxes;
    const zenithDeg = Math.sqrt(along * along + across * across);
    const zenith = Math.min(zenithDeg, this.mostZenithDeg) * RAD_PER_DEG;
    const level = zenithDeg === 0 ? 0 : Math.sin(zenith) / zenithDeg;
    const rise = Math.cos(zenith);
    for (let axis = 0; axis < 3; axis++) {
      launches[row + LAUNCH.x + axis] = level * (along * ahead[axis] + across * left[axis]) + rise * up[axis];
    }
  }

  private arrives(outcomes: Float64Array, row: number): boolean {
    if (outcomes[row + OUTCOME.fate] !== FATE.landed) return false;
    if (Number.isNaN(this.leastSine)) return true;
    // Against the vertical where it lands, which may be far from the receiver's.
    const { region } = this.tracer.medium.quiet;
    const up = localFrame(region, positionOf(region, ...vectorIn(outcomes, row + OUTCOME.x)))[2];
    return -dot(unit(vectorIn(outcomes, row + OUTCOME.nx)), up) >= this.leastSine;
  }

  /** In the stereographic projection about the receiver, so that no other place has a miss of zero. */
  private miss(outcomes: Float64Array, row: number, axis: 0 | 1): number {
    const x = outcomes[row + OUTCOME.x] - this.receiverKm[0];
    const y = outcomes[row + OUTCOME.y] - this.receiverKm[1];
    const z = outcomes[row + OUTCOME.z] - this.receiverKm[2];
    const level = this.missAxes[axis];
    const up = this.missAxes[2];
    const diameterKm =
      2 * (this.tracer.medium.quiet.region.earth.equatorialRadiusKm + (this.target.receiver.heightKm ?? 0));
    return (x * level[0] + y * level[1] + z * level[2]) / (1 + (x * up[0] + y * up[1] + z * up[2]) / diameterKm);
  }

  private shotOf(aim: Aim, outcomes: Float64Array, nudge: number): Shot | undefined {
    for (let row = 0; row < outcomes.length; row += OUTCOME.length) {
      if (outcomes[row + OUTCOME.fate] === FATE.leftGrid) this.leftGrid = true;
      if (!this.arrives(outcomes, row)) return undefined;
    }
    const slopesOf = (value: (row: number) => number): Vector => {
      const first = value(0);
      return [
        (value(OUTCOME.length) - first) / nudge,
        (value(2 * OUTCOME.length) - first) / nudge,
        (value(3 * OUTCOME.length) - first) / nudge,
      ];
    };
    const along = slopesOf((row) => this.miss(outcomes, row, 0));
    const across = slopesOf((row) => this.miss(outcomes, row, 1));
    const groupPathSlopes = slopesOf((row) => outcomes[row + OUTCOME.groupPathKm]);
    const groupPathKm = outcomes[OUTCOME.groupPathKm];
    const flatKmPerDeg = groupPathKm * RAD_PER_DEG;

    // The tube of rays has a solid angle of sin(z)/z for each square radian of aim, and meets the ground aslant.
    const zenith = Math.max(1e-6, Math.sqrt(aim[0] * aim[0] + aim[1] * aim[1]) * RAD_PER_DEG);
    const up = this.missAxes[2];
    const slant = Math.abs(outcomes[OUTCOME.nx] * up[0] + outcomes[OUTCOME.ny] * up[1] + outcomes[OUTCOME.nz] * up[2]);
    const areaKm2 = Math.abs(along[0] * across[1] - along[1] * across[0]) * slant;
    return {
      aim,
      missKm: [this.miss(outcomes, 0, 0), this.miss(outcomes, 0, 1)],
      missSlopes: [along, across],
      groupPathKm,
      groupPathSlopes,
      stiffness: Math.max(norm(along), norm(across), norm(groupPathSlopes)) / flatKmPerDeg,
      focusingDb: 10 * Math.log10((flatKmPerDeg ** 2 * Math.sin(zenith)) / zenith / areaKm2),
      outcomes,
      nudge,
    };
  }
}

/** The OUTCOME row that the shot would have after a small change of aim. */
export function outcomeAfter({ outcomes, nudge }: Shot, change: Vector): Float64Array {
  const row = outcomes.slice(0, OUTCOME.length);
  for (let k = 1; k < BUNDLE; k++) {
    const share = change[k - 1] / nudge;
    for (let i = OUTCOME.x; i < OUTCOME.length; i++) row[i] += share * (outcomes[k * OUTCOME.length + i] - outcomes[i]);
  }
  return row;
}
