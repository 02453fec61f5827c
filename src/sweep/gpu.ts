// One thread owns the graphics device. It runs the chains and their searches, and workers finish each sounding.
import { InputError } from "../base/errors.js";
import type { Pool } from "../base/pool.js";
import type { Resources } from "../base/resources.js";
import { openGpu } from "../sounding/gpu-backend.js";
import { searchOnGpu } from "../sounding/ionogram/gpu-search.js";
import { soundingTask } from "../sounding/ionogram/sounding.js";
import type { Sounder } from "./chain.js";
import { type Engine, computePart } from "./part-task.js";

export async function openGpuEngine(pool: Pool, resources?: Resources): Promise<Engine> {
  const gpu = await openGpu();
  let turn: Promise<unknown> = Promise.resolve();
  let breakdown: Error | undefined;

  const sound: Sounder = async (sounding) => {
    const searching = turn.then(() => searchOnGpu(gpu, sounding));
    turn = searching.catch((error: Error) => {
      if (!(error instanceof InputError)) breakdown ??= error;
    });
    const search = await searching;
    const output = await pool.run(soundingTask, search.sounding);
    return { ...output, rays: output.rays + search.rays, warnings: [...search.warnings, ...output.warnings] };
  };
  return {
    device: gpu.deviceName,
    sound,
    async run(request) {
      const output = await computePart(request, sound, { device: gpu.deviceName, resources });
      // A lost device is no fault of the points, so they are left missing and not recorded as failed.
      if (breakdown) throw breakdown;
      return output;
    },
  };
}
