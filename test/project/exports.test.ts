import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_VERSION } from "../../src/base/version.js";
import * as node from "../../src/node/index.js";
import { rootFolder } from "../support/shared.js";

const read = (path: string) => readFileSync(join(rootFolder, path), "utf8");

test("the library's pages name every exported function and class", () => {
  expect(
    Object.keys(node).filter(
      (name) => !new RegExp(`\`${name}[\`(]`).test(read("docs/reference.md") + read("docs/library.md")),
    ),
  ).toEqual([]);
});

test("the version is the same wherever it stands", () => {
  expect(JSON.parse(read("package.json")).version).toBe(PACKAGE_VERSION);
  expect(read("CITATION.cff")).toContain(`\nversion: ${PACKAGE_VERSION}\n`);
});

test("the command's bundle loads no package before it is needed", () => {
  for (const file of ["main.js", "worker.js"]) {
    const imported = [...read(`dist/cli/${file}`).matchAll(/(?:^|[;}])import[\s{*][^;"()]*?from\s*"([^"]+)"/gm)].map(
      ([, name]) => name,
    );
    expect(imported).toContain("node:module");
    expect(imported.filter((name) => !name.startsWith("node:") && !process.getBuiltinModule(name))).toEqual([]);
  }
});
