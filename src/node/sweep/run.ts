import { randomUUID } from "node:crypto";
import { InputError } from "../../base/errors.js";
import { inlinePool } from "../../base/pool.js";
import type { RunOptions, Stats } from "../../base/run.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { requireLow } from "../../scene/stations.js";
import type { Scene } from "../../scene/types.js";
import { type Backend, backendOption } from "../../sounding/gpu-backend.js";
import { emptyStats } from "../../sounding/header.js";
import { warmUp } from "../../sounding/ionogram/warm-up.js";
import { SweepDesign } from "../../sweep/design.js";
import { estimateFrame } from "../../sweep/estimate.js";
import { type SweepManifest, framesOf, hasLevels, partCountOf } from "../../sweep/format.js";
import { OLD_LEVELS } from "../../sweep/maker.js";
import { createManifest, probe } from "../../sweep/manifest.js";
import type { StoredSweep } from "../../sweep/open.js";
import { type Engine, wasmEngine } from "../../sweep/part-task.js";
import { type Shard, partsOf } from "../../sweep/shard.js";
import type { PortableBackground } from "../../sweep/shared-background.js";
import { anything, callback, flag } from "../../validation/options.js";
import { isRecord } from "../../validation/parts.js";
import { claimFolder, countPartFiles, findSweep, missingParts, writePart } from "./folder.js";
import { type Merged, mergeParts } from "./merge.js";

export interface SweepOptions extends RunOptions {
  /** Compute only this share. Whichever shard ends last writes the summary. */
  shard?: Shard;
  /** Compute failed points again. */
  retry?: boolean;
  /** Compute again the parts that another version of ionoray, or other arithmetic, has computed. */
  refresh?: boolean;
  /** Default: "wasm". With "gpu" a graphics device does the search, and is named in the manifest. */
  backend?: Backend;
  /** Called before the work starts, with an estimate that costs a trial ionogram. */
  onPlan?: (plan: SweepPlan) => void;
}

export interface SweepPlan {
  manifest: SweepManifest;
  /** Ionograms, one for each point and instant, that this run has to compute. */
  framesToDo: number;
  /** Estimates for them, on one core and on disk. */
  coreSeconds: number;
  bytes: number;
}

export interface SweepResult {
  stored: StoredSweep;
  /** Absent while other shards have yet to finish. */
  merged?: Merged;
  stats: Stats;
}

/** A sweep checked against its folder, with nothing written yet. */
export interface PreparedSweep {
  manifest: SweepManifest;
  /** Parts to compute. */
  missing: number[];
  run: string;
  background?: PortableBackground;
  plan(): Promise<SweepPlan>;
}

function framesIn(manifest: SweepManifest, parts: number[]): number {
  return parts.reduce((count, part) => count + framesOf(manifest, part).length, 0);
}

/** Other differences between versions only earn a warning at the merge. */
async function refuseOldLevels(stored: StoredSweep, folder: string): Promise<void> {
  if (stored.manifest.maker || !hasLevels(stored.manifest)) return;
  for (const part of partsOf(partCountOf(stored.manifest))) {
    const found = await stored.part(part);
    if (found && !found.maker) {
      const advice = "add --refresh to compute its parts again and finish the sweep";
      throw new InputError(`was begun by ${OLD_LEVELS}: ${advice}`, { file: folder });
    }
  }
}

export async function prepareSweep(
  scene: Scene,
  folder: string,
  options: SweepOptions,
  engine = wasmEngine(inlinePool),
): Promise<PreparedSweep> {
  const run = randomUUID();
  const design = new SweepDesign(scene);
  const probed = await probe(design, run, options.resources);
  const wanted = await createManifest(
    scene,
    design,
    probed,
    {
      backend: options.backend ?? "wasm",
      device: engine.device,
    },
    options.resources,
  );
  const stored = await findSweep(folder, wanted);
  // The scene is this run's, whose files may have moved; the id, and how frames fall into parts, are the folder's.
  const { id, framesPerPart } = stored?.manifest ?? wanted;
  const manifest = { ...wanted, id, framesPerPart };
  const inShard = partsOf(partCountOf(manifest), options.shard);
  const missing = stored ? await missingParts(stored, inShard, options) : inShard;
  if (stored && missing.length > 0 && !options.refresh) await refuseOldLevels(stored, folder);

  async function plan(): Promise<SweepPlan> {
    const framesToDo = framesIn(manifest, missing);
    const { seconds, bytes } = framesToDo > 0 ? await estimateFrame(probed, engine.sound) : { seconds: 0, bytes: 0 };
    return { manifest, framesToDo, coreSeconds: framesToDo * seconds, bytes: framesToDo * bytes };
  }
  const background = design.keepsBackground ? await probed.background.portable(probed.scene) : undefined;
  return { manifest, missing, run, background, plan };
}

/** Each part is written the moment it is done, in whatever order that is. */
async function computeParts(
  { manifest, missing, run, background }: PreparedSweep,
  folder: string,
  engine: Engine,
  { pool = inlinePool, signal, onProgress }: SweepOptions,
): Promise<Stats> {
  const stats = emptyStats();
  const startMs = performance.now();
  const total = framesIn(manifest, missing);
  const queue = missing.values();
  let done = 0;
  let hasFailed = false;

  async function lane(): Promise<void> {
    for (const part of queue) {
      signal?.throwIfAborted();
      const { bytes, rays, evaluations } = await engine.run({ manifest, part, run, background });
      await writePart(folder, part, bytes);
      stats.rays += rays;
      stats.evaluations += evaluations;
      done += framesOf(manifest, part).length;
      onProgress?.({ done, total });
      if (hasFailed) return;
    }
  }
  // Spare lanes keep every worker busy while a part is being written.
  const lanes = Array.from({ length: pool.size === 1 ? 1 : Math.ceil(1.25 * pool.size) }, lane);
  try {
    await Promise.all(lanes);
  } finally {
    hasFailed = true;
    await Promise.allSettled(lanes);
  }
  return { ...stats, computeSeconds: (performance.now() - startMs) / 1000 };
}

/** Computes the scene's `sweep` into a folder, or whatever of it the folder lacks, and writes summary.csv there. */
export async function sweep(given: SceneInput, folder: string, options: SweepOptions = {}): Promise<SweepResult> {
  const scene = checkedCall(given, options, {
    retry: flag,
    refresh: flag,
    backend: backendOption,
    shard: anything("{index, count}", isRecord),
    onPlan: callback,
  });
  requireLow(scene, "sweep");
  const { pool = inlinePool, backend, resources } = options;
  const engine =
    backend === "gpu"
      ? await (await import("../../sweep/gpu.js")).openGpuEngine(pool, resources)
      : wasmEngine(pool, resources);
  // How many parts are missing is not known yet, and a pool starts two threads at the least.
  warmUp(pool, 2);
  const prepared = await prepareSweep(scene, folder, options, engine);
  const stored = await claimFolder(folder, prepared.manifest);
  const { manifest, missing, run, background } = prepared;
  if (options.onPlan && missing.length >= pool.size) engine.prime?.({ manifest, part: missing[0], run, background });
  if (options.onPlan) options.onPlan(await prepared.plan());
  // Another version may have begun the sweep since it was prepared.
  manifest.id = stored.manifest.id;
  const stats = await computeParts(prepared, folder, engine, options);
  if (options.shard && (await countPartFiles(folder)) < partCountOf(stored.manifest)) return { stored, stats };
  return { stored, merged: await mergeParts(stored, folder), stats };
}
