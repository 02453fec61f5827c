// What each Web Worker runs.
import "./use-arithmetic.js";
import { expose } from "comlink";
import { runTask, setDefaultResources } from "../../src/inner.js";
import { runJob } from "../jobs/index.js";
import "./protocol.js";
import type { Served } from "./protocol.js";
import { resourcesOf } from "./resources.js";

let finish = new AbortController();
let knownShelf = "";

expose({
  serve({ kind, name, input, shelf }, onProgress) {
    // The library keeps parsed files for each Resources, so one is kept for as long as the shelf stays the same.
    if (JSON.stringify(shelf) !== knownShelf) setDefaultResources(resourcesOf(shelf));
    knownShelf = JSON.stringify(shelf);
    finish = new AbortController();
    if (kind === "task") return runTask(name, input);
    return runJob(name, input, { shelf, signal: finish.signal, onProgress: (progress) => void onProgress?.(progress) });
  },
  finish: () => finish.abort(),
} satisfies Served);
