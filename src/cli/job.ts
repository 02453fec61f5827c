// What every command does around its own work: outputs, workers, progress, warnings and the closing lines.
import { setDefaultResources } from "../base/resources.js";
import type { RunOptions, Stats } from "../base/run.js";
import { setGpuHost } from "../engine/gpu/device.js";
import { nodeGpuHost } from "../node/gpu.js";
import { noteInputs } from "../node/guard.js";
import { loadSceneDocument } from "../node/load-scene.js";
import { type Draft, openDraft } from "../node/output/atomic.js";
import { ALL_FORMATS, type Format, type Output, formatOf, writeFigure } from "../node/output/output.js";
import { type Result, writeResult } from "../node/output/results.js";
import { createPool } from "../node/pool.js";
import { diskResources } from "../node/resources.js";
import { parseOverrides } from "../scene/document.js";
import type { Scene } from "../scene/types.js";
import { gentleStopSignal } from "./interrupt.js";
import type { CommonOptions } from "./options.js";
import { createProgressBar } from "./progress.js";
import { print, tell } from "./terminal.js";

export interface JobOptions extends CommonOptions {
  /** What `--out` may name. Default: all four formats. */
  formats?: readonly Format[];
  /** Files that the command will read. Naming them only brings forward the refusal to write over one. */
  inputs?: readonly string[];
  /** Ctrl-C then aborts `run.signal`, and whatever the work goes on to write is kept. */
  keepPartial?: boolean;
}

export interface Job {
  /** To pass to the library. */
  run: RunOptions;
  /** Those of `--out`; with none, standard output as CSV unless it is a terminal. */
  outputs: Output[];
  /** Opens the file of another option. Call it before the long work. */
  open: (path: string, formats: readonly Format[]) => Promise<Output>;
}

export interface Outcome {
  /** To be written. A command that streams its rows has written them, and gives their warnings and statistics. */
  result?: Result;
  /** Called only if an output is a figure. */
  figure?: () => Promise<string>;
  /** Shown if standard output is a terminal. */
  summary: () => string;
  /** Told in its place otherwise: a table of numbers must not go down a pipe without the words that qualify it. */
  caveats?: readonly string[];
  /** These two replace the result's. */
  warnings?: readonly string[];
  stats?: Stats;
}

/** Files appear only if the work succeeds. */
export async function runJob(options: JobOptions, work: (job: Job) => Promise<Outcome>): Promise<void> {
  setDefaultResources(diskResources);
  setGpuHost(nodeGpuHost);
  const { out = [], formats = ALL_FORMATS, inputs = [] } = options;
  noteInputs(inputs);
  const pool = createPool(options.workers);
  const progress = createProgressBar();
  const drafts = new Map<string, Draft>();

  async function open(path: string, allowed: readonly Format[]): Promise<Output> {
    const format = formatOf(path, allowed);
    const draft = await openDraft(path);
    drafts.set(path, draft);
    return { ...draft, format };
  }

  let outcome: Outcome;
  try {
    const outputs: Output[] = out.length === 0 && !process.stdout.isTTY ? [{ format: "csv", write: print }] : [];
    for (const path of out) outputs.push(await open(path, formats));
    const signal = options.keepPartial ? gentleStopSignal() : undefined;
    outcome = await work({ run: { pool, signal, onProgress: progress.update }, outputs, open });
    if (outcome.result) await writeResult(outputs, outcome.result);
    if (outcome.figure) await writeFigure(outputs, outcome.figure);
    for (const draft of drafts.values()) await draft.commit();
  } finally {
    progress.stop();
    await Promise.all([pool.close(), ...[...drafts.values()].map((draft) => draft.discard())]);
  }

  const { warnings, stats, caveats = [] } = { ...outcome.result, ...outcome };
  if (process.stdout.isTTY) await print(`${outcome.summary()}\n`);
  for (const warning of new Set(warnings)) tell(`warning: ${warning}`);
  if (!process.stdout.isTTY) for (const caveat of caveats) tell(caveat);
  if (drafts.size > 0) tell(`Wrote ${[...drafts.keys()].join(", ")}`);
  else if (process.stdout.isTTY)
    tell(`\nAdd --out FILE to keep the result (${formats.map((name) => `.${name}`).join(", ")}).`);
  if (options.stats) tell(JSON.stringify(stats ?? { rays: 0, evaluations: 0, computeSeconds: 0 }));
}

/** A job on a scene file. An error about a scene value, however late it comes, gains the file and line. */
export async function runSceneJob(
  path: string,
  options: JobOptions,
  work: (scene: Scene, job: Job) => Promise<Outcome>,
): Promise<void> {
  const document = await loadSceneDocument(path, parseOverrides(options.set ?? []));
  for (const warning of document.warnings) tell(`warning: ${warning}`);
  try {
    await runJob(options, (job) => work(document.scene, job));
  } catch (error) {
    throw document.locate(error);
  }
}
