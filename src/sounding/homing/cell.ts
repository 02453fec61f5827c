// Whether a quarter of a 3 × 3 patch of rays can hold the receiver. The patch is an array of nine misses, x then y,
// row by row; a lost ray has NaN. The second differences over the patch bound what lies between its rays.

/** An estimate of the root as shares of the quarter's sides from its first corner. */
export interface Verdict {
  /** True if the map is so nearly linear that there is one root at most. */
  isPlain: boolean;
  u: number;
  v: number;
  /** The nearest ray's miss, by which doubtful cells are ranked. */
  nearestKm: number;
}

/** A parabola strays from its chord by an eighth of its second difference; the rest is for safety. */
const BULGE = 0.4;
const CORNERS = [0, 2, 6, 8];
/** The first index and the stride of each row and column. */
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
  return BULGE * total;
}

/** Beside lost rays the landing point runs off without bound, mostly away from the transmitter. */
function bordersOn(patch: Float64Array, first: number, sideKm: number, distanceKm: number): boolean {
  for (let axis = 0; axis < 2; axis++) {
    let low = Infinity;
    let high = -Infinity;
    let isWhole = true;
    for (const corner of CORNERS) {
      const value = patch[first + corner + axis];
      if (value < low) low = value;
      if (value > high) high = value;
      isWhole &&= !Number.isNaN(value);
    }
    const marginKm = Math.max(high - low, sideKm) * (isWhole ? 0.5 : 1.5);
    const isShort = !isWhole && axis === 0 && high > -distanceKm;
    if (low > marginKm || (high < -marginKm && !isShort)) return false;
  }
  return true;
}

/**
 * `first` is the index of the quarter's first corner, and `sideKm` what its side would span on the ground behind a
 * flat mirror. Undefined if it cannot hold the receiver.
 */
export function judgeQuarter(
  patch: Float64Array,
  first: number,
  sideKm: number,
  distanceKm: number,
): Verdict | undefined {
  let nearestKm = Infinity;
  let nearest = 0;
  for (let corner = 0; corner < 4; corner++) {
    const i = first + CORNERS[corner];
    const missKm = Math.sqrt(patch[i] * patch[i] + patch[i + 1] * patch[i + 1]);
    if (missKm < nearestKm) {
      nearestKm = missKm;
      nearest = corner;
    }
  }
  if (nearestKm === Infinity) return undefined;
  const doubtful: Verdict = { isPlain: false, u: nearest & 1, v: nearest >> 1, nearestKm };

  const [x0, y0, x1, y1] = [patch[first], patch[first + 1], patch[first + 2], patch[first + 3]];
  const [x2, y2, x3, y3] = [patch[first + 6], patch[first + 7], patch[first + 8], patch[first + 9]];
  const bulgeX = bulge(patch, 1, 0);
  if (Number.isNaN(bulgeX)) return bordersOn(patch, first, sideKm, distanceKm) ? doubtful : undefined;
  if (Math.min(x0, x1, x2, x3) > bulgeX || Math.max(x0, x1, x2, x3) < -bulgeX) return undefined;
  const bulgeY = bulge(patch, 0, 1);
  if (Math.min(y0, y1, y2, y3) > bulgeY || Math.max(y0, y1, y2, y3) < -bulgeY) return undefined;

  // The same test across each side of the quarter's image, which is tight however skewed that is.
  const [xu, yu, xv, yv] = [
    (x1 - x0 + x3 - x2) / 2,
    (y1 - y0 + y3 - y2) / 2,
    (x2 - x0 + x3 - x1) / 2,
    (y2 - y0 + y3 - y1) / 2,
  ];
  const [x, y] = [(x0 + x1 + x2 + x3) / 4, (y0 + y1 + y2 + y3) / 4];
  const [twistX, twistY] = [(x0 - x1 - x2 + x3) / 4, (y0 - y1 - y2 + y3) / 4];
  const area = xu * yv - xv * yu;
  const u = (xv * y - yv * x) / area;
  const v = (yu * x - xu * y) / area;
  const slackU = (bulge(patch, yv, -xv) + Math.abs(yv * twistX - xv * twistY)) / Math.abs(area);
  const slackV = (bulge(patch, -yu, xu) + Math.abs(xu * twistY - yu * twistX)) / Math.abs(area);
  if (Math.abs(u) > 0.501 + slackU || Math.abs(v) > 0.501 + slackV) return undefined;
  const isPlain = slackU < 0.2 && slackV < 0.2;
  return isPlain || (Math.abs(u) < 0.5 && Math.abs(v) < 0.5)
    ? { isPlain, u: u + 0.5, v: v + 0.5, nearestKm }
    : doubtful;
}
