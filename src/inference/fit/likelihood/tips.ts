// A fold's tip on a high ray can be too sharp to follow, so its two arms end there apart. Each end moves across its own
// arm, and the tip moves to where the two then cross, which lengthens or shortens both.
import { least } from "d3-array";

type Pair = [x: number, y: number];

export interface End {
  placeKm: Pair;
  /** A unit vector, away from the arm. */
  outward: Pair;
  /** The cost of lengthening the arm by a km. */
  perKm: number;
}

const MET_KM = 3;
/** Keeps the tip's move finite where the arms are parallel. */
const DAMPING = 0.03;

/** The cost's slope by the place of one of the ends, and the square of how much further than that its tip moves. */
export function tipAt(end: End, ends: readonly End[]): { slope: Pair; leverage: number } | undefined {
  const gapKm = ({ placeKm }: End): number => Math.hypot(placeKm[0] - end.placeKm[0], placeKm[1] - end.placeKm[1]);
  const other = least(ends, (another) => (another === end ? Infinity : gapKm(another)))!;
  const [[x, y], [otherX, otherY]] = [end.outward, other.outward];
  if (other === end || gapKm(other) > MET_KM || x * otherX + y * otherY < 0) return undefined;
  const sine = x * otherY - y * otherX;
  const lever = sine / (sine * sine + DAMPING);
  return {
    slope: [-lever * (end.perKm * otherY + other.perKm * y), lever * (end.perKm * otherX + other.perKm * x)],
    leverage: lever * lever,
  };
}
