export interface Maximum {
  /** Refined to a fraction of a row. */
  row: number;
  /** Above the noise floor, in the map's own unit. */
  height: number;
  /** The first and last row of the unbroken stretch of signal around it. */
  stretch: [number, number];
}

export interface Peak extends Maximum {
  column: number;
  /** Minus the logarithm of the chance that noise puts such a peak in a given cell. */
  surprise: number;
}

/** A column with more peaks than this is interference or spread, and only its strongest count. */
const MOST_PEAKS = 48;

/** The maxima above `least` that a dip of at least `dip` parts from any higher one, strongest first. */
export function findPeaks(values: Float32Array, least: number, dip: number): Maximum[] {
  const peaks = [];
  let stretch: Peak["stretch"] = [-2, -2];
  for (let top = 0; top < values.length; top++) {
    const height = values[top];
    if (!(height > least)) continue;
    if (top > stretch[1]) {
      stretch = [top, top];
      while (values[stretch[1] + 1] > least) stretch[1]++;
    }
    const level = height - dip;
    let [low, high] = [top, top];
    // Of equal maxima the lowest row stands for all.
    while (values[low - 1] > level && values[low - 1] < height) low--;
    if (values[low - 1] >= height) continue;
    while (values[high + 1] > level && values[high + 1] <= height) high++;
    if (values[high + 1] > height) continue;

    // The centroid of the cap, unlike a parabola, also finds the middle of a saturated ridge.
    let [sum, moment] = [0, 0];
    for (let row = low; row <= high; row++) {
      sum += values[row] - level;
      moment += row * (values[row] - level);
    }
    peaks.push({ row: moment / sum, height, stretch });
    top = high;
  }
  return peaks.sort((a, b) => b.height - a.height).slice(0, MOST_PEAKS);
}
