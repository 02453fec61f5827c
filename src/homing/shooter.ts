import { RAD_PER_DEG } from "../base/units.js";
import { vectorIn } from "../engine/outcome.js";
import { type Start, leaveFrom, startAt } from "../engine/start.js";
import type { Tracer } from "../engine/tracer.js";
import { type Direction, directionOf, directionVector } from "../geo/earth.js";
import { courseOf, reversed } from "../geo/geodesic.js";
import { localFrame, localPosition, positionOf } from "../geo/region.js";
import { type Axes, type Vector, cross, dot, intoAxes, outOfAxes, scale, unit } from "../geo/vector.js";
import { levelPerDeg, needsDouble, riseOf, tightenedKm } from "../kernel/aims.js";
import { MOST_HOPS } from "../kernel/constants.js";
import { CARE, type Care, FATE, LAUNCH, MODE_SIGN, OUTCOME } from "../kernel/layout.js";
import type { Precision } from "../kernel/load.js";
import type { Link, Mode } from "../scene/types.js";
import { Call } from "./call.js";

export { frequencyOf, logFrequencyOf } from "../kernel/aims.js";

/**
 * A launch as a point in the three dimensions of src/kernel/aims.ts, in which the rays that reach the receiver form
 * curves. For a family that is launched down, the nadir takes the zenith's place.
 */
export type Aim = Vector;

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

/**
 * Rays that stay in the ionosphere this much longer than a hop needs are given up. One is found only if its neighbours
 * land, so the search holds to about 2500 km.
 */
const LINGERING_KM = 2700;
/** A hop's path in the ionosphere is at most this many times its length, and a bundle may go this much farther than a mesh's ray. */
const DETOUR = 1.3;
const BUNDLE_PATIENCE = 1.5;
/** A family's rays are followed this far past the horizontal, so that one on the border is found. */
const PAST_LEVEL_DEG = 10;

const CARES = Object.keys(CARE) as Care[];

function templateOf({ mode, hops, family, receiver }: Target): Float64Array {
  const launch = new Float64Array(LAUNCH.length);
  launch[LAUNCH.mode] = MODE_SIGN[mode];
  launch[LAUNCH.hops] = hops;
  if (!receiver.heightKm) return launch;
  const isFromBelow = family?.arrival === "from below";
  // One more than the bounces that such a path makes.
  launch[LAUNCH.hops] = Math.min(MOST_HOPS, hops + Number(isFromBelow) + Number(family?.launch === "down"));
  launch[LAUNCH.endKm] = receiver.heightKm;
  launch[LAUNCH.descents] = isFromBelow ? -hops : hops;
  return launch;
}

/** Sends rays of one mode and hop count from a link's transmitter toward its receiver. */
export class Shooter {
  readonly distanceKm: number;
  readonly hopKm: number;
  /** At least 1, though the target may have none. */
  readonly hops: number;
  /** A single ray is given up after this much group path in one passage through the ionosphere. */
  readonly longestKm: number;
  readonly start: Start;
  readonly originKm: Vector;
  readonly receiverKm: Vector;
  readonly receiverFrame: Axes;
  /** Whether bundles gather the electron content. */
  withContent = false;
  /** A stiffer shot counts as infinitely faint, so that its curve ends there. */
  stiffest = Infinity;
  private readonly transmitterFrame: Axes;
  private readonly launchAxes: Axes;
  private readonly missAxes: Axes;
  private readonly mostZenithDeg: number;
  /** The sine of the least elevation at which the receiver hears. */
  private readonly leastSine: number;
  private readonly finestSingleKm: number;
  /** What all LAUNCH rows have in common. */
  private readonly template: Float64Array;
  /** As assembly/search/link.ts reads it, up to `stiffest`. */
  private readonly link: number[];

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
    const hops = (this.hops = Math.max(1, target.hops));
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
    this.finestSingleKm = family ? Infinity : tracer.finestSingleKm(out.distanceKm);
    this.template = templateOf(target);
    this.link = [
      ...[...this.template, ...this.launchAxes.flat(), this.mostZenithDeg, ...this.receiverKm, ...this.missAxes.flat()],
      ...[2 * (region.earth.equatorialRadiusKm + (receiver.heightKm ?? 0)), this.finestSingleKm],
    ];
  }

  directionOf(aim: Aim): Direction {
    return directionOf(intoAxes(this.transmitterFrame, this.vectorOf(aim[0], aim[1])));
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
    launches.set(this.template, row);
    launches.set(this.vectorOf(along, across), row + LAUNCH.x);
    launches[row + LAUNCH.frequencyMHz] = frequencyMHz;
    launches[row + LAUNCH.toleranceKm] = toleranceKm;
    if (this.start.heightKm > 0) leaveFrom(this.start, launches, row);
  }

  precisionFor(toleranceKm: number, stiffness: number): Precision {
    return needsDouble(toleranceKm, stiffness, this.finestSingleKm) ? "double" : "single";
  }

  toleranceFor(toleranceKm: number, stiffness: number): number {
    return tightenedKm(toleranceKm, stiffness);
  }

  /** Begins a call to the search about this link. */
  call(): Call {
    const call = new Call(this.tracer.kernels.spare, (launches, outcomes, isDouble, care, bundled) =>
      this.send(launches, outcomes, isDouble ? "double" : "single", CARES[care], bundled),
    );
    return call.put(...this.link, this.stiffest);
  }

  private send(launches: Float64Array, into: Float64Array, precision: Precision, care: Care, bundled: boolean): void {
    for (let row = 0; this.start.heightKm > 0 && row < launches.length; row += LAUNCH.length)
      leaveFrom(this.start, launches, row);
    const withContent = bundled && this.withContent;
    const longestKm = (bundled ? BUNDLE_PATIENCE : 1) * this.longestKm;
    const options = { precision, care, bundled, withDoppler: care === "full", withContent, longestKm };
    this.tracer.trace(this.originKm, launches, options, into);
    for (let row = 0; !Number.isNaN(this.leastSine) && row < into.length; row += OUTCOME.length)
      if (into[row + OUTCOME.fate] === FATE.landed && !this.isHeard(into, row)) into[row + OUTCOME.fate] = FATE.ducted;
  }

  private vectorOf(along: number, across: number): Vector {
    const zenithDeg = Math.sqrt(along * along + across * across);
    const level = levelPerDeg(zenithDeg, this.mostZenithDeg);
    return outOfAxes(this.launchAxes, [level * along, level * across, riseOf(zenithDeg, this.mostZenithDeg)]);
  }

  /** Against the vertical where it lands, which may be far from the receiver's. */
  private isHeard(outcomes: Float64Array, row: number): boolean {
    const { region } = this.tracer.medium.quiet;
    const up = localFrame(region, positionOf(region, ...vectorIn(outcomes, row + OUTCOME.x)))[2];
    return -dot(unit(vectorIn(outcomes, row + OUTCOME.nx)), up) >= this.leastSine;
  }
}
