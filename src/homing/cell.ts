// Whether a quarter of a 3 × 3 patch of rays can hold the receiver. The patch is an array of nine misses, x then y,
// row by row; a lost ray has NaN. The second differences over the patch bound what lies between its rays.
// Misses are divided by the group path, which tames them beside rays that escape, and x runs along the rows.

export interface Verdict {
  /** True if the map is so nearly linear that there is one root at most. */
  isPlain: boolean;
  /** Whether the corners alone suggest a root, so that Newton's method is worth a try. */
  isLikely: boolean;
  /** The root's estimate, as shares of the quarter's sides from its first corner. */
  u: number;
  v: number;
  /** The nearest corner's miss, by which doubtful cells are ranked. */
  nearest: number;
}

// A parabola strays from its chord by an eighth of its second difference. The rest is for safety: more of it along
// the rows, where narrow ridges hide, and where a wide margin costs only the cells on one line.
const BULGE_X = 0.9;
const BULGE_Y = 0.3;
/** Beside lost rays the landing point may still swing this far along the rows. */
export const SWING = 0.5;
/** A quarter is plain if its root is known to within this share of a side. */
export const PLAIN_SLACK = 0.5;
/** Beside lost rays, how far y may stray as a share of the quarter's side, when rays landed on both long sides. */
const HEMMED_STRAY = 0.15;
/** A root may lie on a side that two quarters share, so each reaches a little past it. */
const HALF_SIDE = 0.501;
const CORNERS = [0, 2, 6, 8];
/** The first index and the stride of each row, then of each column. */
const LINES = [0, 2, 6, 2, 12, 2, 0, 6, 2, 6, 4, 6];

/** The greatest second difference of the miss's component on (x, y), along the rows plus along the columns. */
function bulge(patch: Float64Array, x: number, y: number): number {
  let total = 0;
  for (let first = 0; first < 12; first += 6) {
    let greatest = 0;
    for (let line = first; line < first + 6; line += 2) {
      const i = LINES[line];
      const stride = LINES[line + 1];
      const byX = patch[i] - 2 * patch[i + stride] + patch[i + 2 * stride];
      const byY = patch[i + 1] - 2 * patch[i + stride + 1] + patch[i + 2 * stride + 1];
      greatest = Math.max(greatest, Math.abs(x * byX + y * byY));
    }
    total += greatest;
  }
  return total;
}

/**
 * The same bounds across each side of the quarter's image, which are tight however skewed that is. With u and v from
 * −½ to ½, the corners give the miss m = m₀ + m_u u + m_v v + 4 t uv. The root of its linear part is
 * (u, v) = (m_v × m₀, m₀ × m_u)/(m_u × m_v). The twist t and the bulge b can move u by (|t × m_v| + |b × m_v|)/|m_u × m_v|.
 */
function judgeSmooth(patch: Float64Array, first: number, doubtful: Verdict): Verdict | undefined {
  const sum = (axis: number, s1: number, s2: number, s3: number): number =>
    (patch[first + axis] + s1 * patch[first + 2 + axis] + s2 * patch[first + 6 + axis] + s3 * patch[first + 8 + axis]) /
    4;
  const xu = -2 * sum(0, -1, 1, -1);
  const yu = -2 * sum(1, -1, 1, -1);
  const xv = -2 * sum(0, 1, -1, -1);
  const yv = -2 * sum(1, 1, -1, -1);
  const area = xu * yv - xv * yu;
  const u = (xv * sum(1, 1, 1, 1) - yv * sum(0, 1, 1, 1)) / area;
  const v = (yu * sum(0, 1, 1, 1) - xu * sum(1, 1, 1, 1)) / area;
  const twistX = sum(0, -1, -1, 1);
  const twistY = sum(1, -1, -1, 1);
  const slackU = (BULGE_X * bulge(patch, yv, -xv) + Math.abs(yv * twistX - xv * twistY)) / Math.abs(area);
  const slackV = (BULGE_X * bulge(patch, -yu, xu) + Math.abs(xu * twistY - yu * twistX)) / Math.abs(area);
  if (Math.abs(u) > HALF_SIDE + slackU || Math.abs(v) > HALF_SIDE + slackV) return undefined;
  const isPlain = slackU < PLAIN_SLACK && slackV < PLAIN_SLACK;
  const isInside = Math.abs(u) < 0.5 && Math.abs(v) < 0.5;
  if (!isPlain && !isInside) return { ...doubtful, isLikely: false };
  return { isPlain, isLikely: true, u: u + 0.5, v: v + 0.5, nearest: doubtful.nearest };
}

/**
 * `first` is the index of the quarter's first corner, and `heightRad` its side along the columns.
 * `drift` is the share of its span by which y may run on toward lost rays. With `skySwing`, y is doubted
 * as much as x, and beside lost rays both may swing that far. Undefined if it cannot hold the receiver.
 */
export function judgeQuarter(
  patch: Float64Array,
  first: number,
  heightRad: number,
  drift: number,
  skySwing?: number,
): Verdict | undefined {
  let lowX = Infinity;
  let highX = -Infinity;
  let lowY = Infinity;
  let highY = -Infinity;
  let nearest2 = Infinity;
  let nearestCorner = 0;
  let landed = 0;
  for (let corner = 0; corner < 4; corner++) {
    const x = patch[first + CORNERS[corner]];
    const y = patch[first + CORNERS[corner] + 1];
    if (Number.isNaN(x)) continue;
    landed |= 1 << corner;
    lowX = Math.min(lowX, x);
    highX = Math.max(highX, x);
    lowY = Math.min(lowY, y);
    highY = Math.max(highY, y);
    if (x * x + y * y < nearest2) {
      nearest2 = x * x + y * y;
      nearestCorner = corner;
    }
  }
  if (landed === 0) return undefined;

  let marginY = (skySwing ? BULGE_X : BULGE_Y) * bulge(patch, 0, 1);
  const hasLost = Number.isNaN(marginY);
  // The receiver is ruled out if low − margin > 0 or high + margin < 0, in x or in y.
  // With rays on both its long sides the quarter's span in y is known; with one, only its likely size.
  if (hasLost && skySwing) marginY = landed === 15 ? 2 * (highY - lowY) : skySwing;
  else if (hasLost) marginY = (landed & 3 && landed & 12 ? HEMMED_STRAY : 1) * heightRad + drift * (highY - lowY);
  if (lowY > marginY || highY < -marginY) return undefined;
  const marginX = !hasLost ? BULGE_X * bulge(patch, 1, 0) : landed === 15 ? 2 * (highX - lowX) : (skySwing ?? SWING);
  if (lowX > marginX || highX < -marginX) return undefined;

  const isLikely = lowX < 0 && highX > 0 && lowY < 0 && highY > 0;
  const doubtful = {
    isPlain: false,
    isLikely,
    u: nearestCorner & 1,
    v: nearestCorner >> 1,
    nearest: Math.sqrt(nearest2),
  };
  return hasLost ? doubtful : judgeSmooth(patch, first, doubtful);
}
