import { type Command, InvalidArgumentError, Option } from "commander";
import { parseNumber } from "../text/numbers.js";

export interface CommonOptions {
  out?: string[];
  set?: string[];
  workers?: number;
  stats?: boolean;
}

/** The parser of a repeatable option. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** The parser of an option that takes one number. */
export function numberFrom(low: number, high: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (value === undefined || value < low || value > high)
      throw new InvalidArgumentError(`${JSON.stringify(text)} is not a number from ${low} to ${high}.`);
    return value;
  };
}

export const backendOption = (): Option =>
  new Option("--backend <name>", "what traces the rays; gpu needs the webgpu package")
    .choices(["wasm", "gpu"])
    .default("wasm");

/** Adds a command that takes a scene, with the options that all such commands share. */
export function sceneCommand(
  program: Command,
  name: string,
  outHelp = "write .csv, .json, .svg or .png; repeatable",
): Command {
  return program
    .command(name)
    .argument("<scene>", "a scene in YAML or JSON, or the JSON result of an earlier run")
    .option("-o, --out <file>", outHelp, collect)
    .option("--set <path=value>", "change a scene value, such as 'tids[0].amplitude=0.05'; repeatable", collect)
    .option("--workers <n>", "threads to use (default: all cores)", numberFrom(1, 1024))
    .option("--stats", "end standard error with a line of JSON: rays, evaluations, computeSeconds");
}

export interface SectionOptions {
  frequency?: number;
  offset?: number;
}

/** Adds the options that choose what a figure of rays shows. */
export function withSectionOptions(command: Command): Command {
  return command
    .option("--frequency <MHz>", "the frequency in the figure of rays", numberFrom(0.01, 10_000))
    .option("--offset <s>", "the instant in the figure of rays, after the scene's time", numberFrom(-1e8, 1e8));
}
