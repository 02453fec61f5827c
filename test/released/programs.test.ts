// What was written against release 0.1.0 still runs.
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, scratchFolder, startNode } from "../support/cli.js";
import { parseCsv, rootFolder } from "../support/shared.js";
import { released, releasedJson } from "./support.js";

function copyOf(...names: string[]) {
  const folder = scratchFolder();
  for (const name of names) cpSync(released(name), join(folder, name), { recursive: true });
  return folder;
}

test("every flag is still taken, with a value if it had one", async () => {
  const lines = readFileSync(released("flags.txt"), "utf8").trim().split("\n");
  const folder = scratchFolder();
  for (const command of new Set(lines.map((line) => line.split(": ")[0]))) {
    const { stdout } = await runCli([...command.split(" "), "--help"], folder);
    for (const line of lines.filter((each) => each.startsWith(`${command}: `))) {
      const [flag, value] = line.split(": ")[1].split(" ");
      expect(stdout, line).toMatch(new RegExp(`^  (-\\w, )?${flag}${value ? " [<[]" : "(,|  |$| \\[)"}`, "m"));
    }
  }
});

test("a program on the library prints what it did", async () => {
  const folder = copyOf("program.mjs", "plain.yaml", "observed.csv");
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(rootFolder, join(folder, "node_modules/ionoray"), "junction");
  const { stdout, stderr } = await startNode(["program.mjs"], folder).finished;
  expect(stderr).toBe("");
  const near = (value: unknown): unknown =>
    Array.isArray(value)
      ? value.map(near)
      : typeof value === "number"
        ? expect.closeTo(value, value > 100 ? 0 : 2)
        : value;
  const stored = Object.entries(releasedJson("program.json")).map(([key, value]) => [key, near(value)]);
  expect(JSON.parse(stdout)).toEqual(Object.fromEntries(stored));
});

test("a half-finished sweep is finished, with the summary that the release gave", async () => {
  const folder = copyOf("sweep-half");
  const { status, stderr } = await runCli(["sweep", "sweep-half"], folder);
  expect(status, stderr).toBe(0);
  expect(stderr).toContain("2 of them to compute");
  const stored = parseCsv(readFileSync(released("sweep-finished/summary.csv"), "utf8")).map((row) =>
    Object.fromEntries(Object.entries(row).map(([key, v]) => [key, typeof v === "number" ? expect.closeTo(v, 2) : v])),
  );
  expect(parseCsv(readFileSync(join(folder, "sweep-half/summary.csv"), "utf8"))).toMatchObject(stored);
});
