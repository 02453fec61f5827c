// A call to the search in the kernel. The question and the answer are lists of numbers, which each side reads in the
// order that the other wrote. A list within one is its count and then its items. assembly/search/index.ts is the other side.
import type { Vector } from "../geo/vector.js";
import { LAUNCH, OUTCOME } from "../kernel/layout.js";
import { type Kernel, searchHost } from "../kernel/load.js";

/** Fills OUTCOME rows for LAUNCH rows. Neither outlasts the call. `care` is one of the values of CARE. */
export type Sender = (
  launches: Float64Array,
  outcomes: Float64Array,
  isDouble: boolean,
  care: number,
  bundled: boolean,
) => void;

export class Answer {
  private at = 0;

  constructor(private readonly values: Float64Array) {}

  next(): number {
    return this.values[this.at++];
  }

  flag(): boolean {
    return this.next() !== 0;
  }

  vector(): Vector {
    return [this.next(), this.next(), this.next()];
  }

  row(length: number): Float64Array {
    return this.values.subarray(this.at, (this.at += length));
  }

  list<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.next(); left > 0; left--) items.push(read());
    return items;
  }

  numbers(): number[] {
    return Array.from(this.row(this.next()));
  }
}

export class Call {
  /** Runs of single numbers, and between them rows that are copied whole. */
  private readonly parts: ArrayLike<number>[] = [];
  private numbers: number[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly send?: Sender,
  ) {}

  put(...values: number[]): this {
    this.numbers.push(...values);
    return this;
  }

  putRow(values: ArrayLike<number>): this {
    this.parts.push(this.numbers, values);
    this.numbers = [];
    return this;
  }

  putNumbers(values: readonly number[]): this {
    return this.put(values.length).putRow(values);
  }

  putList<Item>(items: readonly Item[], put: (item: Item) => unknown): this {
    this.put(items.length);
    for (const item of items) put(item);
    return this;
  }

  ask(name: `search${string}`): Answer {
    const { exports } = this.kernel;
    // The memory may grow at any call, which leaves earlier views of it empty.
    const view = (address: number, count: number): Float64Array =>
      new Float64Array(exports.memory.buffer, address, count);
    const parts = [...this.parts, this.numbers];
    const count = parts.reduce((sum, part) => sum + part.length, 0);
    const question = view(exports.askSearch(count), count);
    for (let n = 0, at = 0; n < parts.length; at += parts[n++].length) question.set(parts[n], at);
    searchHost.trace = (launches, outcomes, rays, isDouble, care, bundled): void =>
      this.send?.(
        view(launches, rays * LAUNCH.length),
        view(outcomes, rays * OUTCOME.length),
        isDouble !== 0,
        care,
        bundled !== 0,
      );
    exports[name]();
    return new Answer(view(exports.answerAddress(), exports.answerCount()).slice());
  }
}
