import { defineConfig } from "vitest/config";
import { NoSkipsReporter } from "./test/support/no-skips.js";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    reporters: process.env.CI ? ["default", new NoSkipsReporter()] : ["default"],
  },
});
