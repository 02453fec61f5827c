// What each Web Worker runs.
import "./use-arithmetic.js";
import { InputError } from "../../src/base/errors.js";
import { setDefaultResources } from "../../src/base/resources.js";
import { runTask } from "../../src/tasks.js";
import { runJob } from "../jobs/index.js";
import type { Reply, Request } from "./protocol.js";
import { resourcesOf } from "./resources.js";

const reply = (message: Reply): void => self.postMessage(message);
let finish = new AbortController();
let knownShelf = "";

async function serve({ kind, name, input, shelf }: Exclude<Request, "finish">): Promise<void> {
  // The library keeps parsed files for each Resources, so one is kept for as long as the shelf stays the same.
  if (JSON.stringify(shelf) !== knownShelf) setDefaultResources(resourcesOf(shelf));
  knownShelf = JSON.stringify(shelf);
  finish = new AbortController();
  try {
    const output = await (kind === "task"
      ? runTask(name, input)
      : runJob(name, input, { shelf, signal: finish.signal, onProgress: (progress) => reply({ progress }) }));
    reply({ output });
  } catch (error) {
    if (error instanceof InputError) reply({ reason: error.reason, place: error.place });
    else reply({ failure: error instanceof Error ? error.message : String(error) });
  }
}

self.onmessage = ({ data }: MessageEvent<Request>) => (data === "finish" ? finish.abort() : void serve(data));
