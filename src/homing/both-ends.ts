// Rays are reciprocal, but a ray that is a sliver from the transmitter is often plain to see from the receiver: one that
// arrives along the horizon, or is spread by its last hop. So wherever rays can hide, a link is searched from both of its
// ends, and gives the same rays whichever transmits.
import { arrivalOf } from "../engine/outcome.js";
import { reversed } from "../geo/geodesic.js";
import { FADED, OUT_OF_BAND } from "../kernel/aims.js";
import { BandHoming, GRAZING_HOP_KM, type Followed, type Hint, type HomedTrace, type HomingOptions } from "./band.js";
import { EFFORTS } from "./effort.js";
import { type Crossing, placeOn } from "./follow.js";
import type { Rung } from "./ladder.js";
import type { Root } from "./newton.js";
import { Shooter, frequencyOf } from "./shooter.js";

/** Ends closer than this see the same map. */
const SAME_PLACE_KM = 1;
/** Along a curve, in its steps. */
const SAME_POSITION = 0.5;

/** Whether a finished search leaves room for rays that only the other end would find. */
export function needsOtherEnd({ shooter, homing }: BandHoming, { effort }: HomingOptions): boolean {
  const { waves, patches, quiet } = shooter.tracer.medium;
  if (shooter.hopKm > GRAZING_HOP_KM) return true;
  const isLevel = waves.length + patches.length === 0 && !quiet.tiltAxesKm && (quiet.spline?.columns ?? 1) === 1;
  return !effort.isHasty && !isLevel && (shooter.target.hops > 1 || !homing.isEven);
}

export const reverseOf = ({ tracer, target }: Shooter): Shooter => new Shooter(tracer, reversed(target));

/** The launch from the far end of a ray. */
function hintOf({ receiverFrame }: Shooter, { aim, outcome, shot }: Root): Hint {
  const frequencyMHz = frequencyOf(aim[2]);
  const { arrivalElevationDeg, arrivalAzimuthDeg } = arrivalOf(outcome, 0, receiverFrame, frequencyMHz);
  return {
    frequencyMHz,
    launchElevationDeg: arrivalElevationDeg,
    launchAzimuthDeg: arrivalAzimuthDeg,
    stiffness: shot.stiffness,
  };
}

/** A ray of one end's search, fit to be compared with the other's: its group path and orientation are the same there. */
const turned = (root: Root, from: Shooter, to: Shooter): Root => ({
  ...root,
  aim: to.aimOf(hintOf(from, root), root.aim[2]),
});

/** Whether it ends as nature ends a curve, and has a ray wherever it should. Any other gets a second try from the far end. */
function isWhole({ curve, rays }: HomedTrace, askedLogFrequencies: number[], weakestDb: number): boolean {
  const isStrong = ({ position }: Crossing): boolean =>
    [Math.floor, Math.ceil].every((side) => curve.points[side(position)].focusingDb > weakestDb);
  const hasRay = ({ index, position }: Crossing): boolean =>
    rays.some((ray) => ray.frequencyIndex === index && Math.abs(ray.position - position) < SAME_POSITION);
  return (
    curve.ends.every((end) => end === OUT_OF_BAND || end === FADED) &&
    curve.crossings(askedLogFrequencies).filter(isStrong).every(hasRay)
  );
}

function followedBy({ shooter, homing, allTraces }: BandHoming, rungs: readonly Rung[], reverse: Shooter): Followed {
  const asked = rungs.flatMap(({ askedIndex, logFrequency }) => (askedIndex === undefined ? [] : logFrequency));
  const whole = allTraces.filter((trace) => isWhole(trace, asked, homing.limits.weakestDb));
  const curves = whole.map(({ curve }) => curve);
  const logFrequencies = rungs.map(({ logFrequency }) => logFrequency);
  const counts = rungs.map(() => 0);
  for (const curve of curves) for (const { index } of curve.crossings(logFrequencies)) counts[index]++;
  return {
    rays: whole.flatMap(({ rays }) => rays.map((ray) => ({ ...ray, root: turned(ray.root, shooter, reverse) }))),
    counts,
    holds: (root) => placeOn(shooter, turned(root, reverse, shooter), curves) !== undefined,
  };
}

/** Adds to a finished search what the other end finds. */
export function withOtherEnd(band: BandHoming, rungs: readonly Rung[], options: HomingOptions): BandHoming {
  if (!needsOtherEnd(band, options)) return band;
  // A second thorough search would add little but its cost.
  const effort = options.effort.isWholeSky ? EFFORTS.normal : options.effort;
  const isVertical = band.shooter.distanceKm < SAME_PLACE_KM;
  const reverse = reverseOf(band.shooter);
  const { shooter, traces } = isVertical
    ? band
    : new BandHoming(
        reverse,
        rungs,
        { ...options, effort, keepsToWindow: true },
        followedBy(band, rungs, reverse),
      ).search();
  return band.tryHints(
    traces.flatMap(({ rays }) => rays.map(({ root }) => hintOf(shooter, root))),
    0,
  );
}
