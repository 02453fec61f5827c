// Folds on the high ray, as on long links: a second nose. A layer's own nose is reached by a low ray that climbs to it.
// That of a fold is a wedge, whose lower arm is level or falls, and stands above the main trace.
import { greatest, least, max, median, range } from "d3-array";
import type { ObservedEcho } from "../../observations/types.js";
import type { Shape } from "../types.js";
import type { Plane } from "./plane.js";

/** The slopes d ln P / d ln f that a lower arm, and an upper arm beyond it, may have. */
const SLOPES = { lower: range(-0.05, 0.011, 0.01), upper: [0.06, 1] };
/** Within this of a line an echo lies on it; past the second it belongs to another trace. */
const [ON_KM, APART_KM] = [3.5, 9];
const FEWEST_COLUMNS = 6;
/** How far above the lower arm the upper may lie, close to the tip. */
const BLUNTEST_KM = 25;
const OUTER_STEPS = 5.5;
const WIDEST_GAP_STEPS = 5.5;
/** Shares of the frequency: how far a tip stands free, and the longest arm. */
const [FREE, LONGEST] = [0.06, 0.3];

interface Arm {
  /** From the tip leftward. */
  echoes: ObservedEcho[];
  pathAt: (mhz: number) => number;
}

/** The best of the straight arms that end at a tip. */
function lowerArm(plane: Plane, tip: ObservedEcho): Arm {
  const columns = plane.columnsFrom(tip.frequencyMHz + plane.stepMHz / 2, -LONGEST * tip.frequencyMHz);
  const arms = SLOPES.lower.flatMap((slope) =>
    range(-APART_KM, APART_KM + 1, 1.5).map((offKm) => {
      const pathAt = (mhz: number): number => (tip.groupPathKm + offKm) * (mhz / tip.frequencyMHz) ** slope;
      const arm = { echoes: [] as ObservedEcho[], pathAt, score: 0 };
      let reachedMHz = tip.frequencyMHz;
      for (const column of columns) {
        const mhz = column[0].frequencyMHz;
        if (reachedMHz - mhz > WIDEST_GAP_STEPS * plane.stepMHz) break;
        const missOf = (echo: ObservedEcho): number => Math.abs(echo.groupPathKm - pathAt(mhz));
        const nearest = least(column, missOf)!;
        if (missOf(nearest) > ON_KM) continue;
        arm.echoes.push(nearest);
        arm.score += 1 - missOf(nearest) / (2 * ON_KM);
        reachedMHz = mhz;
      }
      return arm;
    }),
  );
  return greatest(arms, ({ score }) => score)!;
}

const columnsIn = (echoes: ObservedEcho[]): number => new Set(echoes.map((echo) => echo.frequencyMHz)).size;

export function nosesOf(all: Plane): Omit<Shape, "path">[] {
  const around = ({ frequencyMHz, groupPathKm }: ObservedEcho): ObservedEcho[] =>
    all
      .between(frequencyMHz - 3.5 * all.stepMHz, frequencyMHz + 3.5 * all.stepMHz)
      .filter((echo) => Math.abs(echo.groupPathKm - groupPathKm) <= APART_KM - 2);
  const plane = all.keeping((echo) => columnsIn(around(echo)) >= 3);
  const noses: Omit<Shape, "path">[] = [];
  for (const end of plane.echoes.toReversed()) {
    const { frequencyMHz: tipMHz } = end;
    const isBeside = ({ groupPathKm }: Pick<ObservedEcho, "groupPathKm">, times = 1): boolean =>
      Math.abs(groupPathKm - end.groupPathKm) <= times * (APART_KM + ON_KM);
    if (
      plane
        .columnsFrom(tipMHz, FREE * tipMHz)
        .flat()
        .some((echo) => isBeside(echo))
    )
      continue;
    if (noses.some(({ tip }) => isBeside(tip, 2.5))) continue;
    const { echoes: arm, pathAt } = lowerArm(all, end);
    if (arm.length < FEWEST_COLUMNS || plane.repeatedShare(arm) > 0.5) continue;

    // The tip stands out: the low ray does not come up to it, nor does a high ray run on under it.
    const outer = (echo: ObservedEcho): boolean => echo.frequencyMHz > tipMHz - OUTER_STEPS * plane.stepMHz;
    const depthKm = (all.between(tipMHz * (1 + FREE / 2), Infinity).length === 0 ? 5 : 3) * APART_KM;
    const countUnder = (searched: Plane, leastKm: number): number =>
      searched.between((1 - FREE / 1.5) * tipMHz, (1 + FREE / 2) * tipMHz).filter((echo) => {
        const underKm = pathAt(echo.frequencyMHz) - echo.groupPathKm;
        return underKm > leastKm && underKm < depthKm;
      }).length;
    if (countUnder(plane, APART_KM) > 2 || countUnder(all, 2 * APART_KM) > 2 || arm.filter(outer).length < 2) continue;

    const band = plane.between(arm[arm.length - 1].frequencyMHz, tipMHz);
    const overKm = (echo: ObservedEcho): number => echo.groupPathKm - pathAt(echo.frequencyMHz);
    const upper = all.between(tipMHz * (1 - 2 * FREE), tipMHz).filter((echo) => {
      const slope = overKm(echo) / end.groupPathKm / Math.log((tipMHz + all.stepMHz) / echo.frequencyMHz);
      return overKm(echo) > ON_KM && slope > SLOPES.upper[0] && slope < SLOPES.upper[1];
    });
    const below = band.filter((echo) => overKm(echo) < -APART_KM);
    if (columnsIn(upper) < FEWEST_COLUMNS || columnsIn(below) < FEWEST_COLUMNS) continue;
    // Over an F1 ledge, F2 has a nose above another too. But that one is round.
    const lastUpper = all
      .between((1 - FREE / 1.5) * tipMHz, tipMHz)
      .filter((echo) => overKm(echo) > ON_KM && overKm(echo) < 5 * BLUNTEST_KM);
    if ((median(lastUpper, overKm) ?? 0) > BLUNTEST_KM) continue;
    const echoes = [...new Set([...arm.toReversed(), end, ...upper.toReversed()])];
    const lowest = least(arm, (echo) => pathAt(echo.frequencyMHz))!;
    noses.push({
      ...{ kind: "fold", echoes, lowest: { ...lowest, groupPathKm: pathAt(lowest.frequencyMHz) } },
      tip: { frequencyMHz: tipMHz, groupPathKm: pathAt(tipMHz) },
      highestKm: max(echoes, (echo) => echo.groupPathKm)!,
    });
  }
  return noses;
}
