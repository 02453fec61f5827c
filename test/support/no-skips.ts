import type { Reporter, TestModule } from "vitest/node";

/** Names every skipped test. Where the data are present a skip is a check that silently did not happen, and fails the run. */
export class NoSkipsReporter implements Reporter {
  constructor(private readonly hasData: boolean) {}

  onTestRunEnd(modules: readonly TestModule[]) {
    for (const module of modules) {
      for (const test of module.children.allTests("skipped")) {
        const result = test.result();
        const reason = result.state === "skipped" && result.note ? ` (${result.note})` : "";
        console.error(
          `Skipped${this.hasData ? ", which fails CI" : ""}: ${module.relativeModuleId} > ${test.fullName}${reason}`,
        );
        if (this.hasData) process.exitCode = 1;
      }
    }
  }
}
