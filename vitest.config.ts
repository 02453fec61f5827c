import { existsSync } from "node:fs";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { NoSkipsReporter } from "./test/support/no-skips.js";

/** An outsider's clone has neither IRI's files nor others' observations. */
const { IONORAY_DATA, IONORAY_OBSERVATIONS } = process.env;
const hasData = existsSync("../shared") || Boolean(IONORAY_DATA && IONORAY_OBSERVATIONS);

/** Whole fits take minutes, and started last they would leave the other cores idle. */
class FitsFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rankOf = ({ moduleId }: TestSpecification): number =>
      Number(!/test\/(inference|project\/docs)/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: "100%",
    sequence: { sequencer: FitsFirst },
    testTimeout: 180_000,
    hookTimeout: 180_000,
    reporters: process.env.CI ? ["default", new NoSkipsReporter(hasData)] : ["default"],
  },
});
