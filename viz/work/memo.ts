import { Recent } from "../../src/inner.js";

/** Lets callers share work that is under way. Failures are not kept. */
export class Memo<Value> extends Recent<string, Promise<Value> & { value?: Value }> {
  override get(key: string, compute: () => Promise<Value>): Promise<Value> {
    return super.get(key, () => {
      const promise = compute();
      promise.then(
        (value) => Object.assign(promise, { value }),
        () => this.kept.get(key) === promise && this.kept.delete(key),
      );
      return promise;
    });
  }

  /** The result, if it is there already. */
  peek(key: string): Value | undefined {
    return this.kept.get(key)?.value;
  }
}
