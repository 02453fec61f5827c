import { type Command, InvalidArgumentError, Option } from "commander";
import type { Shard } from "../../sweep/shard.js";
import type { SweepCommandOptions } from "../actions/sweep.js";
import { collect, numberFrom, sceneCommand } from "../options.js";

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
  sceneCommand(program, "sweep", "the folder for the results; the same command resumes there")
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
    .addHelpText("after", EXAMPLES)
    .action(async (scene: string, options: SweepCommandOptions) =>
      (await import("../actions/sweep.js")).run(scene, options),
    );
}
