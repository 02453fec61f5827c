import type { BaselineRun } from "./yardstick.js";

/** One line of the benchmark's table. */
export interface Figure {
  workload: string;
  value: number;
  unit: string;
  /** Past this it has got slower or worse: give one of the two. */
  atLeast?: number;
  atMost?: number;
  /** Where it should get to, in the same sense as that limit. Missing it is no failure. */
  goal?: number;
  /** The error or completeness reached, and the plain time. */
  note: string;
}

/** What a suite is given. */
export interface Bench {
  /** The baseline on the gridded workload, measured in this run. */
  grid: BaselineRun;
  /** A time as the number of grid rays that the baseline traces in it. */
  gridRays(seconds: number): number;
  report(figure: Figure): void;
}

export const GRID_RAYS = "baseline grid rays";

export function isMet({ value, atLeast = -Infinity, atMost = Infinity }: Figure): boolean {
  return value >= atLeast && value <= atMost;
}

export const missesGoal = ({ value, atLeast, goal }: Figure): boolean =>
  goal !== undefined && (atLeast === undefined ? value > goal : value < goal);

const shown = (number: number): string => number.toLocaleString("en", { maximumSignificantDigits: 3 });

export function describeFigure(figure: Figure): string {
  const { workload, value, unit, atLeast, atMost, note } = figure;
  const limit =
    atLeast === undefined ? atMost !== undefined && `at most ${shown(atMost)}` : `at least ${shown(atLeast)}`;
  const verdict = limit ? ` (${limit}: ${isMet(figure) ? "met" : "WORSE"})` : "";
  return `${workload}: ${shown(value)} ${unit}${verdict}\n    ${note}`;
}

export const describeGoal = ({ workload, value, unit, goal = NaN }: Figure): string =>
  `  ${workload}: ${shown(value)} ${unit}, for a goal of ${shown(goal)}`;
