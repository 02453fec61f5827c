import type { Reporter, TestModule } from "vitest/node";

/** Fails the run when any test was skipped: in CI a skip is a check that silently did not happen. */
export class NoSkipsReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]) {
    for (const module of modules) {
      for (const test of module.children.allTests("skipped")) {
        console.error(`Skipped, which fails CI: ${module.relativeModuleId} > ${test.fullName}`);
        process.exitCode = 1;
      }
    }
  }
}
