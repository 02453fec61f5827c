import type { ModelNotes } from "../base/run.js";
import type { GpuTracer } from "../engine/gpu/gpu-tracer.js";
import type { Medium } from "../medium/medium.js";
import { among } from "../validation/options.js";

/** What traces the rays: the WebAssembly kernel on the processor, or a graphics device. */
export type Backend = "wasm" | "gpu";

/** The least error that f32 can be trusted to keep, for each hop. */
export const FINEST_GPU_TOLERANCE_KM = 0.01;

export const backendOption = among("wasm", "gpu");

/**
 * Loads the back end, which no other run pays for, and names its device in a result's `models`. Physics in `medium`
 * that it lacks is refused first, so that nobody installs a device in vain.
 */
export async function openGpu(header?: { models: ModelNotes }, medium?: Medium): Promise<GpuTracer> {
  const { GpuTracer } = await import("../engine/gpu/gpu-tracer.js");
  if (medium) (await import("../engine/gpu/table.js")).tableOf(medium);
  const gpu = await GpuTracer.open();
  if (header) header.models = { ...header.models, backend: "gpu", device: gpu.deviceName };
  return gpu;
}
