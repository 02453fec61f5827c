// The crescents of a modelled ionogram, whose rays come as curves. A level layer draws one curve, which turns back once at
// the nose of each layer. Whatever else there is, as a further curve or a further pair of turns, is a crescent.
import { group, least, max, min, range } from "d3-array";
import type { Echo } from "../sounding/results.js";
import { type Curve, type Turn, highestAlong, leastAlong, turnsOf } from "./curve.js";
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

/** For each layer, the curve that starts first among those that span much of its band. */
function mainCurves(curves: Curve[]): Set<Curve> {
  const labels = new Set(curves.map((curve) => commonest(curve, (echo) => echo.label)));
  const mains = new Set<Curve>();
  for (const label of labels) {
    const spans = curves.map((curve) => {
      const own = curve.filter((echo) => echo.label === label);
      const start = least(own, (a, b) => a.frequencyMHz - b.frequencyMHz || a.groupPathKm - b.groupPathKm);
      return { curve, start, count: new Set(own.map((echo) => echo.frequencyMHz)).size };
    });
    const most = max(spans, ({ count }) => count)!;
    const long = spans.filter(({ count }) => count >= most / 2);
    mains.add(
      least(
        long,
        (a, b) => a.start!.frequencyMHz - b.start!.frequencyMHz || a.start!.groupPathKm - b.start!.groupPathKm,
      )!.curve,
    );
  }
  return mains;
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
    const isNose = mayBeLevel && after !== undefined && after.groupPathKm < turn.groupPathKm;
    const first = before ? before.index + 1 : 0;
    const endMHz = before ? mhzOf(before) : curve[0].frequencyMHz;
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
function loosePart(curve: Curve, mainMHz: ReadonlySet<number>): Part[] {
  const turns = turnsOf(curve);
  const opensRight = turns.some((turn) => turn.opensRight) || (turns.length === 0 && isRising(curve));
  const shared = curve.filter((echo) => mainMHz.has(echo.frequencyMHz)).length;
  if (turns.length === 0 && shared < curve.length / 2) return [];
  return [{ curve, indices: range(curve.length), isNose: !opensRight, isJoined: false, mayBeLevel: !opensRight }];
}

function isRising(curve: Curve): boolean {
  const [first, last] = [curve[0], curve[curve.length - 1]];
  return (last.groupPathKm - first.groupPathKm) * (last.frequencyMHz - first.frequencyMHz) >= 0;
}

/** The two arms of a crescent whose tip lies below the sounded band come as two curves. */
function withArmsPaired(loose: Curve[], firstMHz: number): Curve[] {
  const isCut = (curve: Curve): boolean => curve[0].frequencyMHz === firstMHz && turnsOf(curve).length === 0;
  const arms = loose.filter(isCut).sort((a, b) => a[0].groupPathKm - b[0].groupPathKm);
  const pairs = range(0, arms.length, 2).map((i) => [...(arms[i + 1] ?? []).toReversed(), ...arms[i]]);
  return [...loose.filter((curve) => !isCut(curve)), ...pairs];
}

function isWideEnough(echoes: Echo[]): boolean {
  const count = new Set(echoes.map((echo) => echo.frequencyMHz)).size;
  const [fromMHz, toMHz] = bandOf({ echoes });
  // On average a band reaches half a step past its first and last echoes.
  return echoes.length >= 3 && count >= 2 && ((toMHz - fromMHz) * count) / (count - 1) >= NARROWEST * toMHz;
}

/** Of the visible echoes of one path. */
function shapesOfPath(curves: Curve[], path: string, weakestDb: number): (Shape & Pick<Part, "mayBeLevel">)[] {
  const isVisible = (echo: Echo): boolean => echo.focusingDb >= weakestDb;
  const mains = mainCurves(curves);
  const mainEchoes = [...mains].flat();
  const [firstMHz, topMHz] = bandOf({ echoes: mainEchoes });
  const mainMHz = new Set(mainEchoes.map((echo) => echo.frequencyMHz));
  const folds = [...mains].flatMap((curve) => foldsOf(curve, topMHz, isVisible));
  const loose = withArmsPaired(
    curves.filter((curve) => !mains.has(curve)),
    firstMHz,
  );
  const parts = [...folds, ...loose.flatMap((curve) => loosePart(curve, mainMHz))];
  if (parts.length === 0) return [];

  const byFrequency = (echoes: Echo[]): Map<number, Echo[]> =>
    group(echoes.filter(isVisible), (echo) => echo.frequencyMHz);
  const [allAt, mainAt] = [byFrequency(curves.flat()), byFrequency(mainEchoes)];
  return parts.flatMap(({ curve, indices, isNose, isJoined, mayBeLevel }) => {
    const seen = indices.filter((index) => isVisible(curve[index]));
    const echoes = seen.map((index) => curve[index]);
    const isResolved = (echo: Echo): boolean => {
      const rays = allAt.get(echo.frequencyMHz)!;
      return rays.length === 1 || rays.some((ray) => Math.abs(ray.groupPathKm - echo.groupPathKm) >= RESOLUTION_KM);
    };
    if (!isWideEnough(echoes) || !echoes.some(isResolved)) return [];
    const bottom = least(echoes, (echo) => echo.groupPathKm)!;
    const own = new Set(echoes);
    const others = mainAt.get(bottom.frequencyMHz)?.filter((echo) => !own.has(echo)) ?? [];
    const hasLanded = bottom.groupPathKm < (min(others, (echo) => echo.groupPathKm) ?? 0) + RESOLUTION_KM;
    return {
      ...{ path, mode: curve[0].mode, echoes, mayBeLevel },
      kind: isJoined || hasLanded ? "fold" : "detached",
      lowest: leastAlong(curve, seen, (spot) => spot.groupPathKm),
      tip: leastAlong(curve, seen, (spot) => (isNose ? -spot.frequencyMHz : spot.frequencyMHz)),
      highestKm: highestAlong(curve, seen, weakestDb),
    };
  });
}

function curvesByPath(echoes: readonly Echo[]): Map<string, Curve[]> {
  return group(group(echoes, (echo) => echo.trace).values(), (curve: Curve) => commonest(curve, pathOf));
}

/**
 * The crescents among the echoes of one link, instant and mode. `quiet` are those of the same scene without waves: they
 * give away a ledge too slight to be labelled as a layer.
 */
export function tracedShapes(echoes: readonly Echo[], weakestDb = VISIBLE_DB, quiet: readonly Echo[] = []): Shape[] {
  return [...curvesByPath(echoes)].flatMap(([path, curves]) => {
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
