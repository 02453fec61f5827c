// The crescents of a modelled ionogram, whose rays come as curves. A level layer draws one curve, which turns back once at
// the nose of each layer. Whatever else there is, as a further curve or a further pair of turns, is a crescent.
import { greatest, group, least, max, min, range } from "d3-array";
import type { Echo } from "../sounding/results.js";
import { type Curve, type Turn, highestAlong, launchTurnDeg, leastAlong, turnsOf } from "./curve.js";
import { bandOf, commonest, withSplits } from "./measure.js";
import type { Shape } from "./types.js";

/** Weaker echoes are traced, but a sounder would hardly see them. */
export const VISIBLE_DB = -20;
/** Rays closer than this in group path look like one to a sounder. */
const RESOLUTION_KM = 3;
/** Even a faint wave folds the trace close to the critical frequency. A narrower share of the frequency is not counted. */
const NARROWEST = 0.01;
/** Within this share of the top frequency all arms run up together, and whether they join is not to be seen. */
const CUSP = 0.03;
/** Traces this close touch. The arms of any crescent run up beside the main trace, so only its bottom counts: this share of the path. */
const [TOUCH_KM, BOTTOM] = [10, 0.08];
/** Near their tip, two arms differ by less than this share of the group path, and this angle of launch. */
const ARMS = { apart: 0.35, deg: 8 };
/** The launches of two rays that meet at a cusp differ by less. */
const CUSP_DEG = 3;
/** A second nose reaches at most this many times as far as the trace has turned back before it. */
const LONGEST_NOSE = 4;
/** How far waves move a feature of the quiet trace, as a share of its frequency. */
const QUIET_SHIFT = 0.1;

/** A part of a curve that may be a crescent. */
interface Part {
  curve: Curve;
  indices: number[];
  /** Whether its tip points to high frequencies, like the nose of a layer. */
  isNose: boolean;
  /** Whether it is seen to run on into the main trace. */
  isJoined: boolean;
  /** Whether a level medium with a ledge could draw it. */
  mayBeLevel: boolean;
}

/** F1 and F2 count as one, since a wave carries rays across the height that divides them. */
export const pathOf = ({ label }: Pick<Echo, "label">): string => label.replace(/F[12]/g, "F");

/** For each layer, the curve that is returned from the least height, among those that span much of its band. */
function mainCurves(curves: Curve[]): Set<Curve> {
  const labels = new Set(curves.map((curve) => commonest(curve, (echo) => echo.label)));
  const mains = [...labels].map((label) => {
    const spans = curves.map((curve) => {
      const labelled = curve.filter((echo) => echo.label === label);
      return {
        curve,
        lowestKm: min(labelled, (echo) => echo.apexKm),
        count: new Set(labelled.map((echo) => echo.frequencyMHz)).size,
      };
    });
    const most = max(spans, ({ count }) => count)!;
    return least(
      spans.filter(({ count }) => count >= most / 2),
      ({ lowestKm }) => lowestKm,
    )!.curve;
  });
  return new Set(mains);
}

/** The indices from `first` on, for as long as a condition holds. */
function runFrom(curve: Curve, first: number, last: number, holds: (echo: Echo) => boolean): number[] {
  let end = first;
  while (end <= last && holds(curve[end])) end++;
  return range(first, end);
}

/** Each turn that opens to the right belongs to one fold, with the turn before it or the one after. */
function foldsOf(given: Curve, topMHz: number, isVisible: (echo: Echo) => boolean): Part[] {
  const curve = given[0].apexKm > given[given.length - 1].apexKm ? given.toReversed() : given;
  const turns = turnsOf(curve);
  const isSeen = ({ index }: Turn): boolean => isVisible(curve[index]) && isVisible(curve[index + 1]);
  const mhzOf = ({ index }: Turn): number => curve[index].frequencyMHz;
  return turns.flatMap((turn, i): Part[] => {
    if (!turn.opensRight) return [];
    const [before, after, next] = [i - 1, i + 1, i + 2].map((at): Turn | undefined => turns[at]);
    const last = curve.length - 1;
    const mayBeLevel = (before?.groupPathKm ?? curve[0].groupPathKm) < turn.groupPathKm + RESOLUTION_KM;
    const endMHz = before ? mhzOf(before) : curve[0].frequencyMHz;
    // A small Z far down the low ray does not make the layer's own nose its tip.
    const isNose =
      mayBeLevel &&
      before !== undefined &&
      after !== undefined &&
      (after.groupPathKm < turn.groupPathKm || mhzOf(after) < endMHz) &&
      mhzOf(after) - mhzOf(turn) < LONGEST_NOSE * (endMHz - mhzOf(turn));
    const first = before ? before.index + 1 : 0;
    const isAtCusp = !mayBeLevel && endMHz >= (1 - CUSP) * topMHz;
    const indices = isNose
      ? runFrom(curve, turn.index + 1, next?.index ?? last, (echo) => echo.frequencyMHz >= mhzOf(turn))
      : runFrom(curve, first, after?.index ?? last, (echo) => isAtCusp || echo.frequencyMHz <= endMHz);
    // Labels come from the profile without waves: a fold over which they change is the ledge between two layers.
    const isLedge = curve[before?.index ?? 0].label !== curve[indices[indices.length - 1]].label;
    if (mayBeLevel && isLedge) return [];
    const isJoined = isNose ? isSeen(turn) : before !== undefined && !isAtCusp && isSeen(before);
    return [{ curve, indices, isNose, isJoined, mayBeLevel }];
  });
}

/** A curve beside the main ones. One that only carries on where they have faded is none. */
function loosePart(curve: Curve, mainMHz: ReadonlySet<number>, isVisible: (echo: Echo) => boolean): Part[] {
  const [turns, echoes] = [turnsOf(curve), curve.filter(isVisible)];
  const shared = curve.filter((echo) => mainMHz.has(echo.frequencyMHz)).length;
  if (echoes.length === 0 || (turns.length === 0 && shared < curve.length / 2)) return [];
  // A nose has its high ray at lower frequencies than its lowest point, and a cup its right arm at higher ones.
  const [bottom, top] = [least, greatest].map((pick) => pick(echoes, (echo) => echo.groupPathKm)!);
  const isNose = !turns.some((turn) => turn.opensRight) && top.frequencyMHz < bottom.frequencyMHz;
  const isTurned = turns.some(({ index, opensRight }) => !opensRight && curve[index].groupPathKm < top.groupPathKm);
  const opensLeft = isNose || (isTurned && turns.length === 1);
  return [{ curve, indices: range(curve.length), isNose: opensLeft, isJoined: false, mayBeLevel: opensLeft }];
}

/** The search can lose its way at a sharp cusp, and give one trace as two whose ends meet there. */
function stitched(given: Curve[], isVisible: (echo: Echo) => boolean): Curve[] {
  const curves = new Set(given);
  const bothWays = (curve: Curve): Curve[] => [curve, curve.toReversed()];
  const meet = ([a]: Curve, [b]: Curve): boolean =>
    isVisible(a) &&
    isVisible(b) &&
    a.frequencyMHz === b.frequencyMHz &&
    Math.abs(a.groupPathKm - b.groupPathKm) < TOUCH_KM &&
    launchTurnDeg(a, b) < CUSP_DEG;
  // The set grows by each joined curve, which has its turn too.
  for (const curve of curves) {
    const pairs = [...curves].flatMap((other) =>
      other === curve
        ? []
        : bothWays(curve).flatMap((back) =>
            bothWays(other)
              .filter((on) => meet(back, on))
              .map((on) => ({ other, back, on })),
          ),
    );
    const [pair] = pairs;
    if (!pair) continue;
    curves.delete(curve);
    curves.delete(pair.other);
    curves.add([...pair.back.toReversed(), ...pair.on]);
  }
  return [...curves];
}

/** An arm comes as a curve of its own where its tip lies below the band, or where the search lost the way round it. */
function withArmsJoined(loose: Curve[], firstMHz: number, stepMHz: number): Curve[] {
  const curves = new Set(loose);
  for (const arm of loose.filter((curve) => turnsOf(curve).length === 0)) {
    // Two arms meet at their lower ends.
    const way = arm[0].groupPathKm <= arm[arm.length - 1].groupPathKm ? arm : arm.toReversed();
    const [foot] = way;
    const ends = [...curves].flatMap((curve) =>
      curve === arm ? [] : [curve, curve.toReversed()].map((onward) => ({ curve, onward })),
    );
    const near = ends.filter(({ onward: [end] }) => {
      const isCut = foot.frequencyMHz === firstMHz && end.frequencyMHz === firstMHz;
      const isClose =
        Math.abs(end.groupPathKm / foot.groupPathKm - 1) < ARMS.apart && launchTurnDeg(end, foot) < ARMS.deg;
      return isCut || (isClose && Math.abs(end.frequencyMHz - foot.frequencyMHz) < 1.5 * stepMHz);
    });
    const other = least(near, ({ onward: [end] }) => launchTurnDeg(end, foot));
    if (!other || !curves.delete(arm)) continue;
    curves.delete(other.curve);
    curves.add([...way.toReversed(), ...other.onward]);
  }
  return [...curves];
}

/** How many rays a sounder tells apart among those of one frequency. */
function countResolved(rays: Echo[]): number {
  const pathsKm = rays.map((ray) => ray.groupPathKm).sort((a, b) => a - b);
  return pathsKm.filter((km, i) => i === 0 || km - pathsKm[i - 1] >= RESOLUTION_KM).length;
}

function isWideEnough(echoes: Echo[]): boolean {
  const count = new Set(echoes.map((echo) => echo.frequencyMHz)).size;
  const [fromMHz, toMHz] = bandOf({ echoes });
  // On average a band reaches half a step past its first and last echoes.
  return echoes.length >= 3 && count >= 2 && ((toMHz - fromMHz) * count) / (count - 1) >= NARROWEST * toMHz;
}

/** Whether a crescent has come down onto the main trace or past it, or a nose lies against the high ray. */
function touchesMain(echoes: Echo[], mainKmAt: (mhz: number) => number[], isNose: boolean): boolean {
  const bottom = least(echoes, (echo) => echo.groupPathKm)!;
  const isUnder = (pathKm: number, mhz: number): boolean => pathKm < (min(mainKmAt(mhz)) ?? 0) + TOUCH_KM;
  // A lowest point past the main trace's end is set against that end, if the crescent reaches back to it.
  const besideMHz = max(echoes, ({ frequencyMHz: mhz }) =>
    mhz <= bottom.frequencyMHz && mainKmAt(mhz).length > 0 ? mhz : undefined,
  );
  const touches = ({ frequencyMHz, groupPathKm }: Echo): boolean =>
    (groupPathKm < (1 + BOTTOM) * bottom.groupPathKm && isUnder(groupPathKm, frequencyMHz)) ||
    (isNose && mainKmAt(frequencyMHz).some((km) => Math.abs(km - groupPathKm) < TOUCH_KM));
  return isUnder(bottom.groupPathKm, besideMHz ?? NaN) || echoes.some(touches);
}

/** Of the visible echoes of one path. */
function shapesOfPath(given: Curve[], path: string, weakestDb: number): (Shape & Pick<Part, "mayBeLevel">)[] {
  const isVisible = (echo: Echo): boolean => echo.focusingDb >= weakestDb;
  const curves = stitched(given, isVisible);
  const mains = mainCurves(curves);
  const mainEchoes = [...mains].flat();
  const [firstMHz, topMHz] = bandOf({ echoes: mainEchoes });
  const mainMHz = new Set(mainEchoes.map((echo) => echo.frequencyMHz));
  const folds = [...mains].flatMap((curve) => foldsOf(curve, topMHz, isVisible));
  const loose = withArmsJoined(
    curves.filter((curve) => !mains.has(curve)),
    firstMHz,
    (topMHz - firstMHz) / mainMHz.size,
  );
  const parts = [...folds, ...loose.flatMap((curve) => loosePart(curve, mainMHz, isVisible))];
  if (parts.length === 0) return [];

  const byFrequency = (echoes: Echo[]): Map<number, Echo[]> =>
    group(echoes.filter(isVisible), (echo) => echo.frequencyMHz);
  const [allAt, mainAt] = [byFrequency(curves.flat()), byFrequency(mainEchoes)];
  const seenTopMHz = max(mainAt.keys()) ?? 0;
  return parts.flatMap(({ curve, indices, isNose, isJoined, mayBeLevel }) => {
    const seen = indices.filter((index) => isVisible(curve[index]));
    const echoes = seen.map((index) => curve[index]);
    const members = new Set(echoes);
    // A lone ray below the main trace's top only fills a gap in it.
    const addsRay = (mhz: number): boolean => {
      const rays = allAt.get(mhz)!;
      return (
        countResolved(rays) > Math.max(Number(mhz < seenTopMHz), countResolved(rays.filter((ray) => !members.has(ray))))
      );
    };
    if (!isWideEnough(echoes) || [...byFrequency(echoes).keys()].filter(addsRay).length < 2) return [];
    const mainKmAt = (mhz: number): number[] =>
      (mainAt.get(mhz) ?? []).flatMap((echo) => (members.has(echo) ? [] : echo.groupPathKm));
    return {
      ...{ path, mode: curve[0].mode, echoes, mayBeLevel },
      kind: isJoined || touchesMain(echoes, mainKmAt, isNose) ? "fold" : "detached",
      lowest: leastAlong(curve, seen, (spot) => spot.groupPathKm),
      tip: leastAlong(curve, seen, (spot) => (isNose ? -spot.frequencyMHz : spot.frequencyMHz)),
      highestKm: highestAlong(curve, seen, weakestDb),
    };
  });
}

/** Each hop count of a sounding numbers its traces from 1. */
function curvesByPath(echoes: readonly Echo[]): Map<string, Curve[]> {
  return group(group(echoes, ({ trace, hops }) => `${trace} ${hops}`).values(), (curve: Curve) =>
    commonest(curve, pathOf),
  );
}

/**
 * The crescents of the F region among the echoes of one link, instant and mode. `quiet` are those of the same scene without waves: they
 * give away a ledge too slight to be labelled as a layer.
 */
export function tracedShapes(echoes: readonly Echo[], weakestDb = VISIBLE_DB, quiet: readonly Echo[] = []): Shape[] {
  return [...curvesByPath(echoes)].flatMap(([path, curves]) => {
    if (!/^\d+F$/.test(path)) return [];
    const shapes = shapesOfPath(curves, path, weakestDb);
    const quietCurves = shapes.some(({ mayBeLevel }) => mayBeLevel) ? curvesByPath(quiet).get(path) : undefined;
    for (const ledge of quietCurves ? shapesOfPath(quietCurves, path, weakestDb) : []) {
      const offOf = (shape: Shape): number => Math.abs(Math.log(bandOf(shape)[0] / bandOf(ledge)[0]));
      const alike = shapes.filter((shape) => shape.mayBeLevel && offOf(shape) < QUIET_SHIFT);
      if (ledge.mayBeLevel && alike.length > 0) shapes.splice(shapes.indexOf(least(alike, offOf)!), 1);
    }
    return withSplits(shapes).sort((a, b) => a.lowest.groupPathKm - b.lowest.groupPathKm);
  });
}
