import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "d3-array";
import { expect, test } from "vitest";
import { runCli, scratchFolder, startCli } from "../support/cli.js";
import { parseCsv } from "../support/shared.js";
import { SCENE, parabolicEchoes, profileText, profilesAt } from "./fixtures.js";

const tableOf = (offsetsS: number[], criticalMHzAt = (_: number) => 7) =>
  `time,frequencyMHz,groupPathKm\n${offsetsS.flatMap((s) => parabolicEchoes(s, criticalMHzAt(s)).map((echo) => Object.values(echo))).join("\n")}\n`;

test("files in any order give one result on any number of workers, and each wave its command", async () => {
  const swinging = (s: number) => 7 * (1 + 0.03 * Math.cos((2 * Math.PI * s) / 1800));
  const folder = scratchFolder({
    "scene.json": JSON.stringify(SCENE),
    "it's late.csv": tableOf(range(45_000, 50_400, 300), swinging),
    "noon.csv": tableOf(range(39_600, 45_000, 300), swinging),
    "notes.txt": "cloudy\n",
  });
  const files = ["it's late.csv", "notes.txt", "noon.csv"];
  const one = await runCli(
    ["survey", "scene.json", ...files, "--workers=1", "--utc-offset=0", "-o", "1.json", "-o", "1.svg", "-o", "1.csv"],
    folder,
  );
  const two = await runCli(
    ["survey", "scene.json", ...files, "--workers=2", "--utc-offset=0", "-o", "2.json", "-o", "2.csv", "--table=peaks"],
    folder,
  );
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  expect([one.status, two.status, one.stderr]).toEqual([0, 0, expect.stringContaining("skipped notes.txt")]);
  expect(read("2.json")).toBe(read("1.json"));
  const { contours, waves, peaks } = JSON.parse(read("1.json"));
  // A parabola has 4 MHz where (h − 300)²/100² = 1 − (4/foF2)².
  const { offsetS, heightKm } = contours.find(({ plasmaMHz }) => plasmaMHz === 4);
  expect(Math.abs(heightKm - (300 - 100 * Math.sqrt(1 - (4 / swinging(offsetS)) ** 2)))).toBeLessThan(5);
  expect(waves).toEqual([
    expect.objectContaining({ periodS: expect.closeTo(1800, -2), amplitude: expect.closeTo(0.06, 1.7) }),
  ]);
  expect(waves[0].command).toMatch(/^ionoray fit scene.json 'it'\\''s late.csv' noon.csv --utc-offset=0 --from /);
  expect(parseCsv(read("1.csv"))).toEqual([
    expect.objectContaining({ periodS: waves[0].periodS, command: waves[0].command }),
  ]);
  expect([parseCsv(read("2.csv")).length, peaks.length, read("1.svg")]).toEqual([
    36,
    36,
    expect.stringContaining("packet of 30 min"),
  ]);
});

test("a stopped survey writes and keeps its days, and the same command goes on from them", async () => {
  const days = range(6).map((day) => [`${day}.csv`, tableOf(range(86_400 * day, 86_400 * day + 2700, 300))]);
  const folder = scratchFolder({ "scene.json": JSON.stringify(SCENE), ...Object.fromEntries(days) });
  const words = ["survey", "scene.json", ...days.map(([name]) => name), "--workers=1", "-o", "out.json"];
  const kept = () =>
    existsSync(join(folder, "out.days"))
      ? readdirSync(join(folder, "out.days")).filter((name) => name.endsWith(".json"))
      : [];
  const result = () => JSON.parse(readFileSync(join(folder, "out.json"), "utf8"));
  const { child, finished } = startCli(words, folder);
  await expect.poll(() => kept().length, { interval: 5, timeout: 100_000 }).toBeGreaterThan(1);
  child.kill("SIGINT");
  expect((await finished).status).toBe(130);
  const [first, count] = [result(), kept().length];
  expect([first.isComplete, first.days.length]).toEqual([false, count]);

  writeFileSync(join(folder, "out.days", kept()[0]), "{");
  const { status, stderr } = await runCli(words, folder);
  expect([status, stderr]).toEqual([0, expect.stringContaining(`Took ${count - 1} day`)]);
  expect([result().days.length, existsSync(join(folder, "out.days"))]).toEqual([6, false]);
  expect(result().contours.slice(0, first.contours.length)).toEqual(first.contours);
});

test("a file of profiles gives a scene and a survey, and no echoes", async () => {
  const folder = scratchFolder({ "BC840.txt": profileText(profilesAt(range(0, 7200, 300))) });
  expect((await runCli(["init", "--from", "BC840.txt", "--at", "40,-105"], folder)).status).toBe(0);
  const { stdout } = await runCli(
    ["survey", "scene.yaml", "BC840.txt", "--table=peaks", "--from=2021-03-04T01:00"],
    folder,
  );
  expect(parseCsv(stdout).map(({ hmF2Km }) => hmF2Km)).toEqual(range(12).map(() => 300));
  expect(await runCli(["echoes", "BC840.txt"], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("ionoray survey"),
  });
});
