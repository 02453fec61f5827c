// What was written against a release still runs.
import { appendFileSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../src/node/index.js";
import { runCli, scratchFolder, startNode } from "../support/cli.js";
import { parseCsv, rootFolder } from "../support/shared.js";
import { RELEASES, filesOf } from "./support.js";

/** CHANGELOG.md gives what takes the place of each. */
const WITHDRAWN = ["muf: --background VALUE"];

function copyOf(release: string, ...names: string[]) {
  const folder = scratchFolder();
  for (const name of names) cpSync(filesOf(release).released(name), join(folder, name), { recursive: true });
  return folder;
}

test.for(RELEASES)("%s: every flag is still taken, with a value if it had one", async (release) => {
  const lines = readFileSync(filesOf(release).released("flags.txt"), "utf8")
    .trim()
    .split("\n")
    .filter((line) => !WITHDRAWN.includes(line));
  const folder = scratchFolder();
  for (const command of new Set(lines.map((line) => line.split(": ")[0]))) {
    const { stdout } = await runCli([...command.split(" "), "--help"], folder);
    for (const line of lines.filter((each) => each.startsWith(`${command}: `))) {
      const [flag, value] = line.split(": ")[1].split(" ");
      expect(stdout, line).toMatch(new RegExp(`^  (-\\w, )?${flag}${value ? " [<[]" : "(,|  |$| \\[)"}`, "m"));
    }
  }
});

test.for(RELEASES)("%s: a program on the library prints what it did", async (release) => {
  const folder = copyOf(release, "program.mjs", "plain.yaml", "observed.csv", "sweep-finished");
  // The changelog's step for a scene with no version, whose wave is to stay plane.
  if (release === "0.1.0") appendFileSync(join(folder, "plain.yaml"), "version: 2\n");
  // The changelog's steps for `waveSupported` and for the background of `muf`.
  const program = readFileSync(join(folder, "program.mjs"), "utf8")
    .replace("fitted.waveSupported", 'fitted.outcome === "wave"')
    .replace('muf(scene, { background: "fixed" })', 'muf({ ...scene, background: "fixed" })');
  writeFileSync(join(folder, "program.mjs"), program);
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
  const stored = Object.entries(filesOf(release).releasedJson("program.json")).map(([key, value]) => [
    key,
    // The fit's method has changed, and its estimate moves within the noise.
    key === "wave"
      ? value.map((own) => (typeof own === "number" ? expect.toSatisfy((now) => Math.abs(now / own - 1) < 0.02) : own))
      : near(value),
  ]);
  expect(JSON.parse(stdout)).toEqual(Object.fromEntries(stored));
});

test.for([
  ["0.1.0", "sweep", 2],
  ["38840ad", "sweep", 2],
  ["38840ad", "sweep-version-1", 2],
  ["38840ad", "sweep-far", 1],
] as const)(
  "%s: a half-finished %s is finished, with the summary that the release gave",
  async ([release, name, left]) => {
    const folder = copyOf(release, `${name}-half`);
    const { status, stderr } = await runCli(["sweep", `${name}-half`], folder);
    expect(status, stderr).toBe(0);
    expect(stderr).toContain(`${left} of them to compute`);
    // Through IRI the release had a coarser spline.
    const digits = name === "sweep-version-1" ? 1 : 2;
    const stored = parseCsv(readFileSync(filesOf(release).released(`${name}-finished/summary.csv`), "utf8")).map(
      (row) =>
        Object.fromEntries(
          Object.entries(row).map(([key, v]) => [key, typeof v === "number" ? expect.closeTo(v, digits) : v]),
        ),
    );
    expect(parseCsv(readFileSync(join(folder, `${name}-half/summary.csv`), "utf8"))).toMatchObject(stored);
  },
);

test.for(RELEASES)("%s: the functions that its manual names are all still there", (release) => {
  const lines = readFileSync(filesOf(release).released("exports.txt"), "utf8");
  const names = [...lines.matchAll(/^\w+ (\w+)$/gm)].map(([, name]) => name);
  expect(names).toContain("ionogram");
  expect(Object.keys(library)).toEqual(expect.arrayContaining(names));
});

test("the command that began a sweep finishes it, unless its scene now means something else", async () => {
  const folder = copyOf("38840ad", "plain.yaml", "no-version.yaml", "sweep-half", "sweep-version-1-half");
  const words = ["--vary", "tids[0].amplitude=0.02,0.04", "--figures", "none", "--out"];
  const same = await runCli(["sweep", "plain.yaml", "--phases", "2", ...words, "sweep-half"], folder);
  expect([same.status, same.stderr]).toEqual([0, expect.stringContaining("2 of them to compute")]);
  const other = await runCli(["sweep", "no-version.yaml", ...words, "sweep-version-1-half"], folder);
  expect([other.status, other.stderr]).toEqual([
    2,
    expect.stringMatching(/background is "fixed" there.*in place of the scene/),
  ]);
});
