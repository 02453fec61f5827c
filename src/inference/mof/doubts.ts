import { counted } from "../../text/words.js";

/** Warnings that may hold at many instants. Each kind is worded once for a link, as it first arose. */
export class Doubts {
  private readonly seen = new Map<string, { text: string; count: number }>();

  add(kind: string, link: string, time: string, text: string): void {
    const key = `${kind} ${link}`;
    const doubt = this.seen.get(key) ?? { text: `${link ? `${link} at` : "At"} ${time}: ${text}`, count: 0 };
    doubt.count++;
    this.seen.set(key, doubt);
  }

  list(): string[] {
    return [...this.seen.values()].map(({ text, count }) =>
      count === 1 ? text : `${text} (and ${counted(count - 1, "more time")})`,
    );
  }
}
