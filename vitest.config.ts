import { existsSync } from "node:fs";
import { defineConfig } from "vitest/config";
import { NoSkipsReporter } from "./test/support/no-skips.js";

/** An outsider's clone has neither IRI's files nor others' observations. */
const { IONORAY_DATA, IONORAY_OBSERVATIONS } = process.env;
const hasData = existsSync("../shared") || Boolean(IONORAY_DATA && IONORAY_OBSERVATIONS);

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
    reporters: process.env.CI ? ["default", new NoSkipsReporter(hasData)] : ["default"],
  },
});
