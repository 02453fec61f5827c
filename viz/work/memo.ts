/** Keeps the newest results by key, and lets callers share work that is under way. Failures are not kept. */
export class Memo<Value> {
  private readonly entries = new Map<string, { promise: Promise<Value>; value?: Value }>();

  constructor(private readonly capacity: number) {}

  /** The result, if it is there already. */
  peek(key: string): Value | undefined {
    return this.entries.get(key)?.value;
  }

  get(key: string, compute: () => Promise<Value>): Promise<Value> {
    const entry = this.entries.get(key) ?? this.start(key, compute());
    this.entries.delete(key);
    this.entries.set(key, entry);
    for (const oldest of this.entries.keys()) {
      if (this.entries.size <= this.capacity) break;
      this.entries.delete(oldest);
    }
    return entry.promise;
  }

  clear(): void {
    this.entries.clear();
  }

  private start(key: string, promise: Promise<Value>): { promise: Promise<Value>; value?: Value } {
    const entry: { promise: Promise<Value>; value?: Value } = { promise };
    promise.then(
      (value) => (entry.value = value),
      () => this.entries.get(key) === entry && this.entries.delete(key),
    );
    return entry;
  }
}
