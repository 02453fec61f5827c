import { type Reading, nearestTo } from "./series.js";
import type { MofForecast } from "./types.js";

export const FEWEST_PAIRS = 5;
/** Two readings are a pair if they are the lead apart, give or take this share of it. */
const SLACK = 0.25;

type Fitted = Omit<MofForecast, "link" | "time">;

/** Least squares of y on x, taking one pair at a time (Welford's update). */
class Regression {
  private pairs = 0;
  private meanX = 0;
  private meanY = 0;
  private xx = 0;
  private xy = 0;
  private yy = 0;

  add(x: number, y: number): void {
    const [dx, dy] = [x - this.meanX, y - this.meanY];
    this.pairs++;
    this.meanX += dx / this.pairs;
    this.meanY += dy / this.pairs;
    this.xx += dx * (x - this.meanX);
    this.xy += dx * (y - this.meanY);
    this.yy += dy * (y - this.meanY);
  }

  from(x: number): Fitted | undefined {
    const { pairs, meanX, meanY, xx, xy, yy } = this;
    if (pairs < FEWEST_PAIRS) return undefined;
    const slope = xx > 0 ? xy / xx : 0;
    const variance = Math.max(0, yy - slope * xy) / (pairs - 2);
    return {
      forecastMHz: meanY + slope * (x - meanX),
      errorMHz: Math.sqrt(variance * (1 + 1 / pairs + (xx > 0 ? (x - meanX) ** 2 / xx : 0))),
      interceptMHz: meanY - slope * meanX,
      slope,
      correlation: xx * yy > 0 ? xy / Math.sqrt(xx * yy) : 0,
      pairs,
    };
  }
}

/** The forecast of each reading as it could have been made a lead earlier, and the one past the last reading. */
export function forecastSeries(
  readings: readonly Reading[],
  leadMs: number,
): { pastMHz: Map<number, number>; next?: Fitted } {
  const regression = new Regression();
  const issued = new Map<Reading, Fitted | undefined>();
  const pastMHz = new Map<number, number>();
  let next: Fitted | undefined;
  for (const reading of readings) {
    const earlier = nearestTo(readings, reading.timeMs - leadMs, SLACK * leadMs);
    const forecast = earlier && issued.get(earlier);
    if (forecast) pastMHz.set(reading.timeMs, forecast.forecastMHz);
    if (earlier) regression.add(earlier.mofMHz, reading.mofMHz);
    issued.set(reading, (next = regression.from(reading.mofMHz)));
  }
  return { pastMHz, next };
}
