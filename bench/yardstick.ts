// The native C tracer in baseline/, by which every time is judged, so that figures carry from machine to machine.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export interface BaselineRun {
  raysPerSecond: number;
  p95ErrorM: number;
  evaluationsPerRay: number;
}

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const referencePath = (name: string): string => join(ROOT, "test/reference", name);

const program = join(ROOT, "build/baseline");
let isCompiled = false;

/** The best of its own 15 runs. Needs a C compiler, `cc` or the one that CC names. */
export function runBaseline(workload: "chapman-fan" | "vasilsursk-fan"): BaselineRun {
  if (!isCompiled) {
    mkdirSync(join(ROOT, "build"), { recursive: true });
    const source = join(ROOT, "bench/baseline/bench.c");
    execFileSync(process.env.CC ?? "cc", ["-O3", "-march=native", source, "-lm", "-o", program]);
    isCompiled = true;
  }
  const grid = workload === "vasilsursk-fan" ? [referencePath("vasilsursk-grid.csv")] : [];
  return JSON.parse(execFileSync(program, grid, { encoding: "utf8" })) as BaselineRun;
}

/** Others' observations are no part of the project: IONORAY_OBSERVATIONS names their folder. */
export const observationsPath = (name: string): string =>
  join(process.env.IONORAY_OBSERVATIONS ?? join(ROOT, "../shared/observations"), name);

/** Names the IRI data folder to this process and its children, and says if it is there. Like the tests, it looks beside the project. */
export const findData = (): boolean =>
  existsSync(join((process.env.IONORAY_DATA ??= join(ROOT, "../shared/iri-data")), "ig_rz.dat"));

export function requireData(): void {
  if (!findData()) throw new Error("this suite needs the IRI data folder: set IONORAY_DATA");
}
