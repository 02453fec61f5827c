import { ESTIMATE_COLUMNS, estimatesOf } from "../../inference/fit/report/estimates.js";
import type { AdaptResult, FitResult } from "../../inference/fit/types.js";
import { csvHeader, csvRows } from "../../tables/csv.js";
import type { Output } from "./output.js";

/** The estimates as CSV, and as JSON the whole result but its timings and what a figure draws. */
export async function writeFitted(outputs: readonly Output[], result: FitResult | AdaptResult): Promise<void> {
  for (const output of outputs) {
    if (output.format === "csv")
      await output.write(csvHeader(ESTIMATE_COLUMNS) + csvRows(ESTIMATE_COLUMNS, estimatesOf(result.solutions)));
    if (output.format === "json")
      await output.write(
        `${JSON.stringify({ ...result, frames: undefined, history: undefined, stats: undefined }, null, 2)}\n`,
      );
  }
}
