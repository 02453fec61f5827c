// The little of gpu.js that is used. scripts/build-assets.ts puts the library itself where "#gpu-js" points.

export interface GpuKernel {
  (...values: (Float32Array | number)[]): Promise<Float32Array[]> | Float32Array[];
  setOutput(size: [number]): void;
}

declare class GpuJs {
  constructor(settings: { mode: "webgpu" | "webgl2"; canvas?: OffscreenCanvas; context?: WebGL2RenderingContext });
  static WebGPUContext: {
    acquire(): Promise<{
      adapter: { info: Record<"vendor" | "architecture" | "device" | "description", string> };
      isLost: boolean;
    }>;
    destroy(): Promise<void>;
  };
  addFunction(source: string, types: { argumentTypes: string[]; returnType: string }): void;
  createKernel(source: string, settings: Record<string, unknown>): GpuKernel;
  destroy(): Promise<void>;
}

export default GpuJs;
