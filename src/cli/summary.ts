import type { ResultHeader } from "../sounding/results.js";

/** The least and greatest of the values seen. */
export class Extent {
  private low = Infinity;
  private high = -Infinity;

  add(value: number | undefined): void {
    if (value === undefined) return;
    this.low = Math.min(this.low, value);
    this.high = Math.max(this.high, value);
  }

  format(decimals: number): string {
    return this.low > this.high ? "" : `${this.low.toFixed(decimals)} to ${this.high.toFixed(decimals)}`;
  }
}

/** The lines above a summary: the scene's title, its time and the models used. */
export function summaryHeading({ scene, models }: ResultHeader<string>): string {
  const notes = Object.entries(models).map(
    ([name, value]) => `${name} ${typeof value === "number" ? Number(value.toPrecision(5)) : value}`,
  );
  return `${scene.title ? `${scene.title}\n` : ""}${[scene.time, ...notes].join(", ")}\n`;
}
