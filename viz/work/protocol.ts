// What passes between a pool and its Web Workers.
import type { Place } from "../../src/base/errors.js";
import type { Progress } from "../../src/base/run.js";
import type { Shelf } from "./resources.js";

/** A `task` is the library's and a `job` the viewer's. "finish" asks a job for its result so far. */
export type Request = { kind: "task" | "job"; name: string; input: unknown; shelf: Shelf } | "finish";

/** An InputError travels as data, since cloning would strip it of its class. */
export type Reply =
  { output: unknown } | { progress: Progress } | { reason: string; place: Place } | { failure: string };

export interface JobContext {
  shelf: Shelf;
  /** Aborted by "finish". */
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
}
