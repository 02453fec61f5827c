// What passes between a pool and its Web Workers.
import { transferHandlers } from "comlink";
import { InputError, type Place, type Progress } from "../../src/index.js";
import type { Shelf } from "./resources.js";

/** A `task` is the library's and a `job` the viewer's. */
export interface Request {
  kind: "task" | "job";
  name: string;
  input: unknown;
  shelf: Shelf;
}

export interface Served {
  serve(request: Request, onProgress?: (progress: Progress) => unknown): Promise<unknown>;
  /** Asks the job for its result so far. */
  finish(): void;
}

// An InputError travels as data, since cloning would strip it of its class.
const thrown = transferHandlers.get("throw")!;
transferHandlers.set("throw", {
  ...thrown,
  serialize: ({ value }: { value: unknown }) =>
    value instanceof InputError ? [{ reason: value.reason, place: value.place }, []] : thrown.serialize({ value }),
  deserialize(sent: { reason?: string; place?: Place }) {
    if (sent.reason !== undefined) throw new InputError(sent.reason, sent.place);
    return thrown.deserialize(sent);
  },
});

export interface JobContext {
  shelf: Shelf;
  /** Aborted by "finish". */
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
}
