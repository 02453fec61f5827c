import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_VERSION } from "../../src/base/version.js";
import * as browser from "../../src/index.js";
import * as node from "../../src/node/index.js";
import { rootFolder } from "../support/shared.js";

const read = (path: string) => readFileSync(join(rootFolder, path), "utf8");
const typesIn = (path: string) =>
  [...read(path).matchAll(/export (type )?\{(.*?)\}/gs)].flatMap(([, allTypes, names]) =>
    names.split(",").flatMap((name) => (allTypes ? /(\w+)/ : /type (\w+)/).exec(name)?.[1] ?? []),
  );

// A name that has been released is never taken off this list.
test("the public exports are those of the snapshot", async () => {
  const lines = [
    ...Object.keys(node).map((name) => `${name in browser ? "everywhere" : "node"} ${name}`),
    ...typesIn("src/index.ts").map((name) => `everywhere type ${name}`),
    ...typesIn("src/node/index.ts").map((name) => `node type ${name}`),
  ];
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("exports.txt");
});

test("the library's page names every exported function and class", () => {
  expect(Object.keys(node).filter((name) => !new RegExp(`\`${name}[\`(]`).test(read("docs/library.md")))).toEqual([]);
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
