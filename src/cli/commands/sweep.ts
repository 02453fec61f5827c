import { createReadStream, existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../base/errors.js";
import { setDefaultResources } from "../../base/resources.js";
import type { Stats } from "../../base/run.js";
import { setGpuHost } from "../../engine/gpu/device.js";
import { nodeGpuHost } from "../../node/gpu.js";
import { isSameFile, noteInputs } from "../../node/guard.js";
import { loadSceneDocument } from "../../node/load-scene.js";
import { openDraft } from "../../node/output/atomic.js";
import { saveFigure } from "../../node/output/save.js";
import { createPool } from "../../node/pool.js";
import { diskResources } from "../../node/resources.js";
import { exportSweep, openExport } from "../../node/sweep/export.js";
import { belongsToSweep, loadSweep, missingParts } from "../../node/sweep/folder.js";
import { mergeParts } from "../../node/sweep/merge.js";
import { type SweepOptions, type SweepResult, prepareSweep, sweep } from "../../node/sweep/run.js";
import { withScratchFolder } from "../../node/sweep/scratch.js";
import { type SweepFigureOptions, checkFigureOptions, sweepFigures } from "../../plot/sweep/figures.js";
import { parseOverrides } from "../../scene/document.js";
import { withValues } from "../../scene/paths.js";
import type { Scene } from "../../scene/types.js";
import { emptyStats } from "../../sounding/header.js";
import { SweepDesign } from "../../sweep/design.js";
import { MANIFEST_FILE, SUMMARY_FILE, WAVES_FILE, partCountOf } from "../../sweep/format.js";
import { fileKeysOf, sweepFiles } from "../../sweep/manifest.js";
import type { StoredSweep } from "../../sweep/open.js";
import { type Shard, partsOf } from "../../sweep/shard.js";
import { parseVary } from "../../sweep/vary.js";
import { counted } from "../../text/words.js";
import { type CommonOptions, collect, numberFrom, sceneCommand } from "../options.js";
import { createProgressBar } from "../progress.js";
import { summaryHeading } from "../summary.js";
import { print, tell } from "../terminal.js";
import { describePlan } from "./sweep-plan.js";
import { describeMatches, figureOptionsOf, withRegimeOptions } from "./sweep-regime.js";
import { type SlurmOptions, sendToSlurm, slurmCores } from "./sweep-slurm.js";
import { describeSweep } from "./sweep-summary.js";

interface SweepCommandOptions extends CommonOptions, SlurmOptions {
  vary?: string[];
  samples?: number;
  seed?: number;
  phases?: number;
  dryRun?: boolean;
  export?: string[];
  figures: "png" | "svg" | "none";
  backend?: SweepOptions["backend"];
  shard?: Shard;
}

/** Where the results go, and the sweep already there if that folder was given in place of a scene. */
interface Destination {
  folder: string;
  isKept: boolean;
  given?: StoredSweep;
}

function usesSlurm({ slurm, slurmScript }: SweepCommandOptions): boolean {
  return slurm !== undefined || slurmScript !== undefined;
}

function checkOptions(options: SweepCommandOptions, folder: string | undefined): void {
  if (options.out && options.out.length > 1) throw new InputError("a sweep writes one folder: give --out once");
  if (folder === "") throw new InputError("--out needs the name of a folder");
  if (/\.(csv|json|svg|png|nc)$/i.test(folder ?? "")) {
    const reason = `a sweep writes a folder, with ${SUMMARY_FILE} and figures in it: name a folder, and add --export for the echoes`;
    throw new InputError(reason, { file: folder });
  }
  if (folder === undefined && (options.shard ?? usesSlurm(options)))
    throw new InputError("shards need a folder that all of them reach: add --out FOLDER");
  if (options.sbatch && !usesSlurm(options)) throw new InputError("--sbatch goes with --slurm or --slurm-script");
}

/** The scene with the command line's sweep in it. Varied files, like any in a scene, are relative to the scene file. */
function withSweep(scene: Scene, path: string, { vary, samples, seed, phases }: SweepCommandOptions): Scene {
  const varied = Object.entries(vary ? parseVary(vary) : (scene.sweep?.vary ?? {})).map(([key, values]) => {
    const isFile = fileKeysOf(scene).includes(key) && Array.isArray(values);
    return [key, isFile ? values.map((file) => resolve(dirname(path), String(file))) : values] as const;
  });
  const given = Object.entries({ samples, seed, phases }).filter(([, value]) => value !== undefined);
  return withValues(scene, {
    sweep: { ...scene.sweep, ...Object.fromEntries(given), vary: Object.fromEntries(varied) },
  });
}

/** A finished folder is only read, so it outlives the scene's files and this version of ionoray. */
async function reopen({ folder, given }: Destination, scene: Scene): Promise<SweepResult | undefined> {
  if (!given || JSON.stringify(scene) !== JSON.stringify(given.manifest.scene)) return undefined;
  if ((await missingParts(given, partsOf(partCountOf(given.manifest)))).length > 0) return undefined;
  return { stored: given, merged: await mergeParts(given, folder), stats: emptyStats() };
}

async function writeResults(
  stored: StoredSweep,
  to: Destination,
  options: SweepCommandOptions,
  drawing: SweepFigureOptions,
): Promise<void> {
  const written = to.isKept ? [SUMMARY_FILE, WAVES_FILE].map((name) => join(to.folder, name)) : [];
  if (to.isKept && options.figures !== "none") {
    const figures = await sweepFigures(stored, drawing);
    for (const [name, svg] of Object.entries(figures)) {
      const file = join(to.folder, `${name}.${options.figures}`);
      await saveFigure(file, svg);
      written.push(file);
    }
  }
  for (const file of options.export ?? []) {
    await exportSweep(stored, file);
    written.push(file);
  }
  if (!to.isKept && !process.stdout.isTTY)
    for await (const chunk of createReadStream(join(to.folder, SUMMARY_FILE))) await print(chunk as Uint8Array);
  if (written.length > 0) tell(`Wrote ${written.join(", ")}`);
  else if (process.stdout.isTTY) tell("\nAdd --out FOLDER to keep the results and draw them.");
}

/** Refuses a bad name before the long work. */
async function checkOutputs(scene: Scene, { folder }: Destination, options: SweepCommandOptions): Promise<void> {
  const { export: exports = [], slurmScript } = options;
  noteInputs(sweepFiles(scene, new SweepDesign(scene)));
  for (const file of [...exports, ...(slurmScript === undefined ? [] : [slurmScript])]) {
    if (belongsToSweep(folder, file)) throw new InputError("is needed by this sweep: write to another file", { file });
    // A file inside the folder has to wait until there is one.
    const mustWait = isSameFile(dirname(file), folder) && !existsSync(folder);
    const open = exports.includes(file) ? openExport : openDraft;
    await (await open(mustWait ? join(tmpdir(), basename(file)) : file)).discard();
  }
}

async function compute(
  scene: Scene,
  { folder, isKept }: Destination,
  settings: SweepOptions,
  workers?: number,
): Promise<SweepResult> {
  const pool = createPool(workers);
  const progress = createProgressBar();
  const remind = (): void => tell("What was finished is kept: the same command carries on from there.");
  try {
    return await sweep(scene, folder, {
      ...settings,
      pool,
      onProgress: progress.update,
      onPlan(plan) {
        tell(describePlan(plan, pool.size));
        if (isKept) process.once("exit", remind);
      },
    });
  } finally {
    process.off("exit", remind);
    progress.stop();
    await pool.close();
  }
}

async function work(scene: Scene, to: Destination, options: SweepCommandOptions): Promise<Stats | undefined> {
  const { shard, retry, refresh, workers, backend = to.given?.manifest.backend } = options;
  const settings = { shard, retry, refresh, backend };
  const drawing = await figureOptionsOf(options);
  checkFigureOptions(scene, drawing);
  await checkOutputs(scene, to, options);

  if (options.dryRun || usesSlurm(options)) {
    const prepared = await prepareSweep(scene, to.folder, settings);
    const cores = usesSlurm(options) ? slurmCores(options) : createPool(workers).size;
    if (options.dryRun) return void tell(describePlan(await prepared.plan(), cores));
    if (prepared.missing.length > 0) return void (await sendToSlurm(prepared, to.folder, options));
  }

  const reopened = shard || retry || refresh || options.backend ? undefined : await reopen(to, scene);
  const { stored, merged, stats } = reopened ?? (await compute(scene, to, settings, workers));
  if (!merged) {
    tell(`This shard is done. The last of the ${counted(shard?.count ?? 1, "shard")} to end writes ${SUMMARY_FILE}.`);
    return stats;
  }
  if (process.stdout.isTTY) await print(`${summaryHeading(stored.manifest)}\n${await describeSweep(stored, merged)}\n`);
  for (const warning of merged.warnings) tell(`warning: ${warning}`);
  if (drawing.match) tell(await describeMatches(stored, drawing.match, drawing));
  await writeResults(stored, to, options, drawing);
  return stats;
}

async function run(path: string, options: SweepCommandOptions): Promise<void> {
  setDefaultResources(diskResources);
  setGpuHost(nodeGpuHost);
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  const stored = isFolder ? await loadSweep(path) : undefined;
  const folder = options.out?.[0] ?? (stored && path);
  checkOptions(options, folder);
  const given = folder !== undefined && isSameFile(folder, path) ? stored : undefined;
  const scenePath = stored ? join(path, MANIFEST_FILE) : path;
  const document = await loadSceneDocument(scenePath, parseOverrides(options.set ?? []));
  for (const warning of document.warnings) tell(`warning: ${warning}`);

  try {
    const scene = withSweep(document.scene, scenePath, options);
    const stats = await (folder === undefined
      ? withScratchFolder(tmpdir(), (scratch) => work(scene, { folder: scratch, isKept: false }, options))
      : work(scene, { folder, isKept: true, given }, options));
    if (options.stats) tell(JSON.stringify(stats ?? emptyStats()));
  } catch (error) {
    // Values from the command line have no line in the scene file.
    const [, name] = (error instanceof InputError && /^sweep\.(vary|seed|phases)/.exec(error.place.key ?? "")) || [];
    throw name in options ? new InputError(`--${name}: ${(error as InputError).reason}`) : document.locate(error);
  }
}

function wholeFrom(low: number, high: number): (text: string) => number {
  return (text) => {
    const value = numberFrom(low, high)(text);
    if (!Number.isInteger(value)) throw new InvalidArgumentError("Give a whole number.");
    return value;
  };
}

function parseShard(text: string): Shard {
  const [index, count] = /^\s*(\d{1,9})\s*\/\s*(\d{1,9})\s*$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!count || index > count) throw new InvalidArgumentError("Give the shard and their number, such as 3/8.");
  return { index, count };
}

const EXAMPLES = `
Examples:
  ionoray sweep scene.yaml --vary 'tids[0].amplitude=0:0.2:0.05' --phases 8 --out amplitudes
  ionoray sweep scene.yaml --vary 'tids[0].wavelengthKm=50:300' --vary 'tids[0].azimuthDeg=0:360' --samples 500 --out map
  ionoray sweep map --export echoes.nc     (a sweep's folder serves as the scene)`;

export function register(program: Command): void {
  const command = sceneCommand(program, "sweep", "the folder for the results; the same command resumes there")
    .description("compute ionograms and their summary over a grid or a sample of scene values")
    .option("--vary <path=values>", "FROM:TO:STEP or A,B,C; repeatable; replaces the scene's own sweep.vary", collect)
    .option("--samples <n>", "a Latin hypercube of n points; a range then needs no step", wholeFrom(1, 1_000_000))
    .option("--seed <n>", "of the Latin hypercube (default: 1)", wholeFrom(0, 2 ** 32 - 1))
    .option("--phases <n>", "n instants through the wave's period, in place of offsetsS", wholeFrom(1, 10_000))
    .option("--dry-run", "show the size and the estimated time, and write nothing")
    .option("--retry", "compute failed points again")
    .option("--refresh", "compute again what another version of ionoray has computed")
    .option("--export <file>", "write all echoes as .nc (NetCDF-4) or .csv; repeatable", collect)
    .addOption(
      new Option("--figures <format>", "of the figures in the folder").choices(["png", "svg", "none"]).default("png"),
    )
    .addOption(new Option("--plot-mode <mode>", "draw one mode only").choices(["O", "X"]))
    .option("--plot-link <name>", "draw one link only")
    .addOption(new Option("--backend <name>", "what searches for rays (default: wasm)").choices(["wasm", "gpu"]))
    .option("--shard <i/n>", "compute one of n shares; the last to end writes the summary", parseShard)
    .addOption(
      new Option("--slurm <n>", "submit what is missing to Slurm, as an array of n shards with --workers cores each")
        .argParser(wholeFrom(1, 100_000))
        .conflicts("shard"),
    )
    .addOption(
      new Option("--slurm-script <file>", "write the array's script in place of submitting it").conflicts("shard"),
    )
    .option("--sbatch <option>", "add an option of sbatch, such as --sbatch=--time=2:00:00; repeatable", collect)
    .addHelpText("after", EXAMPLES);
  withRegimeOptions(command).action(run);
}
