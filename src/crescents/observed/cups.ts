// Crescents that open toward high frequencies, as on short links: a U or a V that begins beside the main trace.
import { group, least, max, min } from "d3-array";
import type { ObservedEcho } from "../../observations/types.js";
import type { Shape } from "../types.js";
import { type Arc, pathAt } from "./arcs.js";
import type { Plane } from "./plane.js";

/** Shares of the group path: the least rise of the right and of the left arm, and the least gap to the main trace. */
const RISE = { right: 0.025, left: 0.012, clear: 0.02 };
/** Arcs that never part by this share of the group path may be the two edges of a thick trace. */
const APART = 0.09;
/** An arm is followed no higher than this many times the path at its foot, where the second hop may begin. */
const TALLEST = 1.45;
/** An arc with this share of its echoes where a lower one would be repeated is a further hop. */
const LEAST_REPEATED = 0.7;
/** The lowest point lies in the middle of the echoes that are this close to the least group path. */
const FLOOR_KM = 2;
/** An F2 trace is a U too, but wider than this share of its frequency. */
const WIDEST_LONE = 0.15;
/** A crescent reaches toward the critical frequency, which for O is at least this share of the last echo of X. */
const LEAST_REACH = 0.72;
/** A trace that ends within this share of the frequency may lead into an arc. */
const NEAR = 0.04;

const first = (arc: Arc): ObservedEcho => arc[0];
const last = (arc: Arc): ObservedEcho => arc[arc.length - 1];
const spanOf = (arc: Arc): number => last(arc).frequencyMHz / first(arc).frequencyMHz - 1;
const bottomOf = (arc: Arc): ObservedEcho => least(arc, (echo) => echo.groupPathKm)!;

/** Whether two arcs part somewhere by more than a thick trace would explain. */
const areApart = (arc: Arc, other: Arc, share = APART): boolean =>
  arc.some((echo) => Math.abs((pathAt(other, echo.frequencyMHz) ?? NaN) / echo.groupPathKm - 1) > share);

/** An arc that starts where this one does, or on it, and climbs away above it. */
function isUpperArm(plane: Plane, arc: Arc, other: Arc): boolean {
  const { frequencyMHz, groupPathKm } = first(other);
  const isAtTip = Math.abs(frequencyMHz - first(arc).frequencyMHz) <= 2.5 * plane.stepMHz;
  const gap = groupPathKm / (pathAt(arc, frequencyMHz) ?? first(arc).groupPathKm) - 1;
  const isEarly =
    frequencyMHz >= first(arc).frequencyMHz && 2 * frequencyMHz < first(arc).frequencyMHz + last(arc).frequencyMHz;
  const endMHz = Math.min(last(arc).frequencyMHz, last(other).frequencyMHz);
  return (
    (isAtTip ? gap > -0.01 && gap < 0.3 : isEarly && Math.abs(gap) < RISE.clear) &&
    last(other).groupPathKm > (1 + RISE.right) * groupPathKm &&
    pathAt(other, endMHz)! > pathAt(arc, endMHz)! &&
    areApart(arc, other, isAtTip ? RISE.clear : APART)
  );
}

/** The left arm, where it is too steep to be an arc: echoes that stand one above another over the arc's start. */
function steepArm(plane: Plane, arc: Arc, isFree: (echo: ObservedEcho) => boolean): ObservedEcho[] {
  const arm: ObservedEcho[] = [];
  const reachMHz = 1.5 * plane.stepMHz;
  let leftMHz = first(arc).frequencyMHz - Math.max(plane.stepMHz / 2, 0.015 * first(arc).frequencyMHz);
  for (let from = first(arc); ;) {
    const { frequencyMHz, groupPathKm } = from;
    // Past its tip it does not turn left again.
    const tipMHz = min([first(arc), ...arm], (echo) => echo.frequencyMHz)!;
    if (frequencyMHz > tipMHz + 2.5 * plane.stepMHz) leftMHz = tipMHz;
    // The coarser the step, the further apart the echoes of so steep an arm.
    const leap = Math.min(0.3, (25 * plane.stepMHz) / frequencyMHz);
    const topKm = Math.min(groupPathKm * (1 + leap), TALLEST * first(arc).groupPathKm);
    const above = plane
      .between(Math.max(leftMHz, tipMHz - reachMHz), frequencyMHz + reachMHz)
      .filter((echo) => isFree(echo) && echo.groupPathKm > groupPathKm && echo.groupPathKm < topKm);
    const next = least(above, (echo) => echo.groupPathKm);
    if (!next) return arm;
    arm.push((from = next));
  }
}

/** How an arc stands to the longer traces that begin before it. */
function settingOf(
  plane: Plane,
  arc: Arc,
  earlier: Arc[],
  topMHz: number,
): { below: number; landedOn?: Arc; isLedInto: boolean; hasMainOfItsMode: boolean } {
  const { frequencyMHz: bottomMHz, groupPathKm: bottomKm } = bottomOf(arc);
  const [startMHz, clearKm] = [first(arc).frequencyMHz, (1 - RISE.clear) * bottomKm];
  const endsNear = (other: Arc, mhz: number): boolean =>
    Math.abs(last(other).frequencyMHz - mhz) < Math.max(NEAR * mhz, 2.5 * plane.stepMHz);
  const ending = earlier.filter((other) => endsNear(other, startMHz) && last(other).frequencyMHz <= bottomMHz);
  const below = earlier.filter((other) => (pathAt(other, bottomMHz) ?? Infinity) < clearKm);
  return {
    below: below.length + 0.5 * Number(ending.some((other) => last(other).groupPathKm < clearKm)),
    landedOn: earlier.find((other) => {
      const km = pathAt(other, bottomMHz) ?? 0;
      return km >= clearKm && km < 1.25 * bottomKm;
    }),
    // A trace that climbs to where this one starts goes on in it, across a gap or over the cusp between two layers.
    isLedInto: ending.some(
      (other) => bottomOf(other).groupPathKm < bottomKm && last(other).groupPathKm > (1 - 2 * RISE.clear) * bottomKm,
    ),
    // A crescent and its own main trace rise toward one critical frequency. A lone trace that ends early may be F1.
    hasMainOfItsMode: below.some(
      (other) =>
        endsNear(other, last(arc).frequencyMHz) &&
        (below.length > 1 || last(other).frequencyMHz > (1 - 2 * NEAR) * topMHz),
    ),
  };
}

/** Inside a cloud of spread echoes, any shape can be drawn. */
function isInCloud(plane: Plane, arc: Arc, known: ReadonlySet<ObservedEcho>): boolean {
  const bottom = bottomOf(arc);
  const floor = arc.filter((echo) => echo.groupPathKm < (1 + RISE.right) * bottom.groupPathKm);
  const strays = plane.between(first(floor).frequencyMHz, last(floor).frequencyMHz).filter((echo) => {
    const off = Math.abs(echo.groupPathKm / pathAt(arc, echo.frequencyMHz)! - 1);
    return !known.has(echo) && off > RISE.left && off < 0.1;
  });
  return strays.length > 1 + 0.6 * floor.length;
}

/** The echoes of the crescent whose lower arm an arc is, if it is one. `modeCount` main traces may be mixed in the plane. */
function cupOf(
  plane: Plane,
  arc: Arc,
  others: Arc[],
  { repeats, modeCount, topMHz }: { repeats: ObservedEcho[]; modeCount: number; topMHz: number },
): Pick<Shape, "kind" | "echoes"> | undefined {
  const [start, bottom] = [first(arc), bottomOf(arc)];
  const earlier = others.filter(
    (other) => first(other).frequencyMHz < (1 - NEAR) * start.frequencyMHz && spanOf(other) > 2 * NEAR,
  );
  const { below, landedOn, isLedInto, hasMainOfItsMode } = settingOf(plane, arc, earlier, topMHz);
  const isBranch = (main: Arc): boolean =>
    areApart(arc, main) && first(main).frequencyMHz < (1 - 3 * NEAR) * start.frequencyMHz;
  if (landedOn ? !isBranch(landedOn) : below === 0) return undefined;

  const upper = others.find((other) => isUpperArm(plane, arc, other)) ?? [];
  const known = new Set([arc, upper, ...earlier].flat());
  const steep = steepArm(plane, arc, (echo) => !known.has(echo));
  const left = [start, ...steep.filter((echo) => echo.frequencyMHz < start.frequencyMHz)];
  const isCupped = (left.length > 2 ? last(left) : start).groupPathKm > (1 + RISE.left) * bottom.groupPathKm;
  const overhangs = steep.filter((echo) => echo.frequencyMHz >= start.frequencyMHz).length >= 2;
  const isNarrow = spanOf(arc) < WIDEST_LONE;
  const isV =
    upper.length > 0 &&
    !isLedInto &&
    ((below >= 1 && (below >= modeCount || spanOf(arc) < 2 * WIDEST_LONE)) ||
      (landedOn !== undefined && modeCount === 1));
  const isU =
    isCupped &&
    ((below >= modeCount && (isNarrow || hasMainOfItsMode)) ||
      (isNarrow && (overhangs || hasMainOfItsMode || !isLedInto)));
  const isJ = isNarrow && hasMainOfItsMode && (overhangs || (below >= modeCount && arc.length > 5));
  // Spread echoes of the second hop rise from it in streaks, though not in cups.
  const isOverRepeat = repeats.some(
    (echo) =>
      Math.abs(echo.frequencyMHz / start.frequencyMHz - 1) < 3 * NEAR &&
      Math.abs(echo.groupPathKm / bottom.groupPathKm - 0.88) < 0.14,
  );
  // Where there is one mode, a long branch cannot be the other's main trace.
  const isBranched = modeCount === 1 && arc.length > 6 && spanOf(arc) < 3 * WIDEST_LONE;
  const isCup = landedOn ? isV || isBranched : isU || ((isV || isJ) && !isOverRepeat);
  if (!isCup || isInCloud(plane, arc, new Set([...known, ...steep]))) return undefined;
  const arm = [...upper, ...steep].sort((a, b) => b.groupPathKm - a.groupPathKm);
  return { kind: landedOn ? "fold" : "detached", echoes: [...arm, ...arc] };
}

export function cupsOf(plane: Plane, all: Arc[], modeCount: number): Omit<Shape, "path">[] {
  const byHops = group(all, (arc) => plane.repeatedShare(arc) >= LEAST_REPEATED);
  const repeats = byHops.get(true)?.flat() ?? [];
  let arcs = byHops.get(false) ?? [];
  const topMHz = max(arcs, (arc) => (spanOf(arc) > 2 * NEAR ? last(arc).frequencyMHz : 0)) ?? 0;
  const cups: Omit<Shape, "path">[] = [];
  for (const arc of arcs.toSorted((a, b) => bottomOf(a).groupPathKm - bottomOf(b).groupPathKm)) {
    const [lowest, end] = [bottomOf(arc), last(arc)];
    const rises = end.groupPathKm > (1 + RISE.right) * lowest.groupPathKm;
    if (!arcs.includes(arc) || !rises || end.frequencyMHz < LEAST_REACH * topMHz) continue;
    const cup = cupOf(
      plane,
      arc,
      arcs.filter((other) => other !== arc),
      { repeats, modeCount, topMHz },
    );
    if (!cup) continue;
    // The thickness of its own arms is not another crescent.
    const inCup = new Set(cup.echoes);
    const belongsToCup = (echo: ObservedEcho): boolean =>
      inCup.has(echo) || Math.abs(echo.groupPathKm / (pathAt(arc, echo.frequencyMHz) ?? 0) - 1) < RISE.clear;
    arcs = arcs.filter((other) => !belongsToCup(bottomOf(other)));
    const tipMHz = min(cup.echoes, (echo) => echo.frequencyMHz)!;
    const atTipKm = cup.echoes.filter((echo) => echo.frequencyMHz === tipMHz).map((echo) => echo.groupPathKm);
    const tip = { frequencyMHz: tipMHz, groupPathKm: (min(atTipKm)! + max(atTipKm)!) / 2 };
    const floor = arc.filter((echo) => echo.groupPathKm < lowest.groupPathKm + FLOOR_KM);
    const middleMHz = (first(floor).frequencyMHz + last(floor).frequencyMHz) / 2;
    cups.push({
      ...cup,
      lowest: { ...lowest, frequencyMHz: middleMHz },
      tip,
      highestKm: max(cup.echoes, (echo) => echo.groupPathKm)!,
    });
  }
  return cups;
}
