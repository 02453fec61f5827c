// Opens a graphics device through gpu.js, in a named mode: left to choose, gpu.js falls back to the processor unasked.
import type GpuJs from "#gpu-js";
import { InputError } from "../../base/errors.js";

export interface Device {
  /** Such as "WebGL2 on ANGLE (NVIDIA, …)". */
  name: string;
  gpu: GpuJs;
  isLost(): boolean;
}

/** What a platform must do before `navigator.gpu` exists, and what it advises when there is no device. */
export interface GpuHost {
  prepare(): Promise<void>;
  advice: string;
}

let host: GpuHost = {
  prepare: () => Promise.resolve(),
  advice: "this browser offers neither WebGPU nor WebGL2 with floating-point targets",
};

export function setGpuHost(platform: GpuHost): void {
  host = platform;
}

function describe(api: string, hardware: string): string {
  const isSoftware = /swiftshader|llvmpipe|lavapipe|basic render|software/i.test(hardware);
  return `${api} on ${hardware || "an unnamed device"}${isSoftware ? ", a software renderer" : ""}`;
}

async function openWebGpu(Gpu: typeof GpuJs): Promise<Device | undefined> {
  const context = await Gpu.WebGPUContext.acquire().catch(() => undefined);
  if (!context) return undefined;
  const { vendor, architecture, device, description } = context.adapter.info;
  const name = describe("WebGPU", [vendor, device || architecture || description].join(" ").trim());
  return { name, gpu: new Gpu({ mode: "webgpu" }), isLost: () => context.isLost };
}

function openWebGl(Gpu: typeof GpuJs): Device | undefined {
  if (typeof OffscreenCanvas === "undefined") return undefined;
  const canvas = new OffscreenCanvas(1, 1);
  const context = canvas.getContext("webgl2", { alpha: false, depth: false, antialias: false });
  if (!context?.getExtension("EXT_color_buffer_float")) return undefined;
  const renderer = context.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? context.RENDERER;
  return {
    name: describe("WebGL2", String(context.getParameter(renderer))),
    gpu: new Gpu({ mode: "webgl2", canvas, context }),
    isLost: () => context.isContextLost(),
  };
}

/** WebGPU where there is an adapter, else WebGL2. */
export async function openDevice(): Promise<Device> {
  await host.prepare();
  const { default: Gpu } = await import("#gpu-js");
  const device = (await openWebGpu(Gpu)) ?? openWebGl(Gpu);
  if (!device) throw new InputError(`the GPU back end found no device: ${host.advice}`);
  return device;
}
