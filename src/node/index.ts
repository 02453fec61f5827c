// The package as Node sees it: the library, with the disk and worker threads added.
import "./arithmetic.js";
import { setDefaultResources } from "../base/resources.js";
import { setGpuHost } from "../engine/gpu/device.js";
import { nodeGpuHost } from "./gpu.js";
import { diskResources } from "./resources.js";

setDefaultResources(diskResources);
setGpuHost(nodeGpuHost);

export * from "../index.js";
export { loadScene } from "./load-scene.js";
export { createPool } from "./pool.js";
export { saveFigure, saveResult } from "./output/save.js";
export { exportSweep } from "./sweep/export.js";
export { loadSweep } from "./sweep/folder.js";
export { type SweepOptions, type SweepPlan, type SweepResult, sweep } from "./sweep/run.js";
export { type ViewOptions, type Viewer, view } from "./viewer/server.js";
export type { Shard } from "../sweep/shard.js";
export type { Merged } from "./sweep/merge.js";
