// Joins loose echoes into arcs: smooth runs with one echo at each frequency.
import { least, mean } from "d3-array";
import type { ObservedEcho } from "../../observations/types.js";
import type { Plane } from "./plane.js";

/** By rising frequency. */
export type Arc = ObservedEcho[];

const FEWEST_ECHOES = 4;
/** How far an echo may lie off the course so far, in km and as a share of the change expected. Traces bend upward. */
const SLACK = { km: 7, below: 0.7, above: 2.2 };
/** The widest gap that is crossed, and the greatest share by which the group path changes across one. */
const GAP = { steps: 3.5, share: 0.025, leap: 0.08 };
/** How sharply an arc may bend upward where it is level: d² ln P / d(ln f)². */
const SHARPEST_BEND = 350;
/** The course is taken over this share of the frequency, or the last step. */
const COURSE = { share: 0.008, echoes: 4 };

/** How far an echo lies off the arc's course, in units of what is allowed. */
function offCourse(arc: Arc, echo: ObservedEcho, isAcrossGap = false): number {
  const last = arc[arc.length - 1];
  // A level arc's course is taken over several echoes, which evens out their scatter.
  const from =
    arc
      .slice(-COURSE.echoes, -2)
      .find((earlier) => Math.abs(earlier.groupPathKm - last.groupPathKm) < 1.5 * SLACK.km) ??
    arc.findLast((earlier) => Math.abs(earlier.frequencyMHz / last.frequencyMHz - 1) >= COURSE.share) ??
    arc[0];
  const runMHz = echo.frequencyMHz - last.frequencyMHz;
  const riseKm = ((last.groupPathKm - from.groupPathKm) * runMHz) / (last.frequencyMHz - from.frequencyMHz);
  if (isAcrossGap && Math.abs(echo.groupPathKm / last.groupPathKm - 1) > GAP.leap) return Infinity;
  const offKm = echo.groupPathKm - last.groupPathKm - riseKm;
  if (offKm < 0) return -offKm / (SLACK.km + SLACK.below * Math.abs(riseKm));
  // The slack grows with a gap, and would let a steep arm reach any stray.
  if (isAcrossGap) return offKm / (SLACK.km + SLACK.below * Math.abs(riseKm));
  const bendKm = last.groupPathKm * Math.min(0.05, SHARPEST_BEND * (runMHz / last.frequencyMHz) ** 2);
  return offKm / (SLACK.km + (riseKm > 0 ? SLACK.above : 1) * Math.abs(riseKm) + bendKm);
}

/** Extends an arc past its last echo. */
function extend(plane: Plane, arc: Arc, isFree: (echo: ObservedEcho) => boolean): Arc {
  const heading = Math.sign(arc[1].frequencyMHz - arc[0].frequencyMHz);
  for (;;) {
    const { frequencyMHz } = arc[arc.length - 1];
    const columns = plane.columnsFrom(
      frequencyMHz,
      heading * Math.max(GAP.steps * plane.stepMHz, GAP.share * frequencyMHz),
    );
    const costOf = (echo: ObservedEcho): number => {
      const steps = Math.abs(echo.frequencyMHz - frequencyMHz) / plane.stepMHz;
      const off = offCourse(arc, echo, steps > 1.5);
      return off <= 1 ? off + 0.4 * steps : Infinity;
    };
    const next = least(
      columns
        .flat()
        .filter(isFree)
        .map((echo) => ({ echo, cost: costOf(echo) })),
      ({ cost }) => cost,
    );
    if (!next || next.cost === Infinity) return arc;
    arc.push(next.echo);
  }
}

/** Arcs begin where three echoes lie straightest and most level, so that a main trace is taken before what crosses it. */
export function arcsOf(plane: Plane): Arc[] {
  const seeds = plane.echoes.flatMap((echo) => {
    const sides = [-1, 1].map((heading) =>
      least(plane.columnsFrom(echo.frequencyMHz, heading * 2.5 * plane.stepMHz).at(0) ?? [], (other) =>
        Math.abs(other.groupPathKm - echo.groupPathKm),
      ),
    );
    const [left, right] = sides;
    if (!left || !right || offCourse([left, echo], right) > 1 || offCourse([right, echo], left) > 1) return [];
    const bendKm = Math.abs(mean([left, right], (side) => side.groupPathKm)! - echo.groupPathKm);
    return { arc: [left, echo, right], cost: bendKm + 0.25 * Math.abs(right.groupPathKm - left.groupPathKm) };
  });
  const taken = new Set<ObservedEcho>();
  const isFree = (echo: ObservedEcho): boolean => !taken.has(echo);
  const arcs: Arc[] = [];
  for (const { arc: seed } of seeds.sort((a, b) => a.cost - b.cost)) {
    if (!seed.every(isFree)) continue;
    const arc = extend(plane, extend(plane, seed.reverse(), isFree).reverse(), isFree);
    if (arc.length < FEWEST_ECHOES) continue;
    for (const echo of arc) taken.add(echo);
    arcs.push(arc);
  }
  return arcs;
}

/** The arc's group path at a frequency, or undefined outside its band. */
export function pathAt(arc: Arc, mhz: number): number | undefined {
  const after = arc.findIndex((echo) => echo.frequencyMHz >= mhz);
  if (after <= 0) return arc[0].frequencyMHz === mhz ? arc[0].groupPathKm : undefined;
  const [a, b] = [arc[after - 1], arc[after]];
  return a.groupPathKm + ((b.groupPathKm - a.groupPathKm) * (mhz - a.frequencyMHz)) / (b.frequencyMHz - a.frequencyMHz);
}
