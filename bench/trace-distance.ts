// Distances between ionograms, where 1 % of frequency counts as 8 km. It shares no code with the fit that it judges.
import type { Echo } from "#dist/node/index.js";
import { group, pairs } from "d3-array";

export type Point = [x: number, y: number];
export type Line = [Point, Point];

const MOST_KM = 40;
const JOINED_KM = 45;

export const pointOf = ({ frequencyMHz, groupPathKm }: Pick<Echo, "frequencyMHz" | "groupPathKm">): Point => [
  800 * Math.log(frequencyMHz),
  groupPathKm,
];

/** Each echo, joined to the nearest one of its trace at the next frequency. */
export function linesOf(echoes: readonly Echo[]): Line[] {
  const joins = [...group(echoes, ({ mode, trace }) => `${mode}${trace}`).values()].flatMap((own) => {
    const columns = [...group(own.map(pointOf), ([x]) => x)].sort(([a], [b]) => a - b);
    return pairs(columns).flatMap(([[, before], [, after]]) =>
      before.flatMap((from): Line[] => {
        const [to] = after.toSorted((a, b) => Math.abs(a[1] - from[1]) - Math.abs(b[1] - from[1]));
        return Math.hypot(to[0] - from[0], to[1] - from[1]) < JOINED_KM ? [[from, to]] : [];
      }),
    );
  });
  return [...joins, ...echoes.map((echo): Line => [pointOf(echo), pointOf(echo)])];
}

export function distanceKm([x, y]: Point, lines: readonly Line[]): number {
  return lines.reduce((leastKm, [[fromX, fromY], [toX, toY]]) => {
    const [runX, runY] = [toX - fromX, toY - fromY];
    const share = Math.min(1, Math.max(0, ((x - fromX) * runX + (y - fromY) * runY) / (runX ** 2 + runY ** 2) || 0));
    return Math.min(leastKm, Math.hypot(x - fromX - share * runX, y - fromY - share * runY));
  }, MOST_KM);
}
