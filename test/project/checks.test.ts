import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { expect, onTestFinished, test } from "vitest";
import { rootFolder } from "../support/shared.js";

/** A scratch project with copies of some of our files. */
function scratchProject(copied: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "ionoray project "));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of copied) cpSync(join(rootFolder, name), join(folder, name), { recursive: true });
  function write(name: string, text: string) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return { folder, write };
}

test("set-up installs only when packages are missing, and rebuilds only what is stale", () => {
  const { folder, write } = scratchProject(["scripts/setup.js"]);
  const manifest = (range: string) => JSON.stringify({ type: "module", devDependencies: { semver: range } });
  write("npm-cli.js", `import fs from "node:fs"; fs.appendFileSync("calls", process.argv.slice(2).join(" ") + "\\n");`);
  function setUp() {
    write("calls", "");
    const env = { ...process.env, npm_execpath: join(folder, "npm-cli.js") };
    expect(spawnSync(process.execPath, [join(folder, "scripts/setup.js")], { env }).status).toBe(0);
    return readFileSync(join(folder, "calls"), "utf8").match(/^ci|^install|build:\w+/gm) ?? [];
  }

  write("package.json", manifest("*"));
  expect(setUp()).toEqual(expect.arrayContaining(["ci", "build:kernel", "build:assets", "build:js"]));
  cpSync(join(rootFolder, "node_modules/semver"), join(folder, "node_modules/semver"), { recursive: true });
  expect(setUp()).toEqual([]);
  write("assembly/index.ts", "changed");
  expect(setUp()).toEqual(["build:kernel"]);
  write("dist/index.js", "built from other sources");
  expect(setUp()).toEqual(["build:js"]);
  write("package.json", manifest("^999"));
  expect(setUp()).toEqual(["install"]);
});

test("a skipped test is named in CI, and fails the run where the data are present", () => {
  const { folder, write } = scratchProject(["vitest.config.ts", "test/support/no-skips.ts", "package.json"]);
  symlinkSync(join(rootFolder, "node_modules"), join(folder, "node_modules"), "junction");
  write("test/a.test.ts", `import { test } from "vitest"; test("absent", (context) => context.skip("no data"));`);
  const vitest = join(rootFolder, "node_modules/vitest/vitest.mjs");
  const run = (CI: string, data = "") =>
    spawnSync(process.execPath, [vitest, "run", "--no-cache"], {
      cwd: folder,
      env: { ...process.env, CI, IONORAY_DATA: data, IONORAY_OBSERVATIONS: data },
      encoding: "utf8",
    });
  expect(run("").status).toBe(0);
  const outside = run("true");
  expect(outside.status).toBe(0);
  expect(outside.stderr).toContain("a.test.ts > absent (no data)");
  const inCi = run("true", folder);
  expect(inCi.status).toBe(1);
  expect(inCi.stderr).toContain("a.test.ts > absent");
});

test("the linter refuses imports against the order, cycles, and Node in browser code", async () => {
  const eslint = new ESLint({ cwd: rootFolder, overrideConfig: tseslint.configs.disableTypeChecked });
  async function broken(filePath: string, from: string) {
    const [{ messages }] = await eslint.lintText(`import * as it from "${from}";\nexport { it };`, { filePath });
    return messages.map((message) => message.ruleId);
  }
  expect(await broken("src/plot/kit/axis.ts", "../../base/units.js")).toEqual([]);
  expect(await broken("src/base/run.ts", "../plot/kit/svg.js")).toEqual(["import-x/no-restricted-paths"]);
  expect(await broken("src/plot/kit/svg.ts", "./marks.js")).toEqual(["import-x/no-cycle"]);
  expect(await broken("src/plot/kit/svg.ts", "node:fs")).toEqual(["no-restricted-imports"]);
  expect(await broken("src/node/output/png.ts", "node:fs")).toEqual([]);
  expect(await broken("src/node/output/png.ts", "gpu.js")).toEqual(["import-x/no-extraneous-dependencies"]);
});
