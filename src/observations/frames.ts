import { groups } from "d3-array";
import type { ObservedEcho, ReadFrame } from "./types.js";

/** The time that the echoes of one ionogram share. */
export function ionogramTime(echo: ObservedEcho): string | undefined {
  return echo.sweepTime ?? echo.time;
}

/** Sorts the rows of a table into ionograms, in the order in which they first appear. */
export function framesOf(echoes: ObservedEcho[]): ReadFrame[] {
  return groups(echoes, (echo) => `${ionogramTime(echo) ?? echo.offsetS} ${echo.link}`).map(([, own]) => ({
    time: ionogramTime(own[0]),
    link: own[0].link,
    echoes: own,
  }));
}

/** Without the keys that hold nothing, so that an echo is the same whichever format it came from. */
export function withoutGaps<Row extends object>(echo: Row): Row {
  const known = Object.entries(echo).filter(([, value]) => value !== undefined && value !== "" && !Number.isNaN(value));
  return Object.fromEntries(known) as Row;
}

/** An even choice of at most `limit` items from a series of unknown length. */
export class EvenSample<Item> {
  items: Item[] = [];
  private seen = 0;
  private stride = 1;

  constructor(private readonly limit: number) {}

  add(item: Item): void {
    if (this.limit < 1 || this.seen++ % this.stride !== 0) return;
    this.items.push(item);
    if (this.items.length <= this.limit) return;
    this.items = this.items.filter((_, i) => i % 2 === 0);
    this.stride *= 2;
  }
}
