import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import * as h5 from "h5wasm/node";
import { expect, test } from "vitest";
import { softwareDevice } from "../gpu/support.js";
import { runCli, scratchFolder, startCli } from "../support/cli.js";
import { parseCsv } from "../support/shared.js";
import { CHAINED, SCENE, sceneFile, summaryText, until } from "./support.js";

const SMALL = ["sweep", "scene.json", "--vary", "tids[0].amplitude=0.05:0.1:0.05", "--workers", "1"];
const BARE = ["--figures", "none"];
const partPath = (folder: string, part: number) =>
  join(folder, "parts/0000", `${String(part).padStart(7, "0")}.jsonl.gz`);

async function succeed(args: string[], cwd: string, env?: Record<string, string>) {
  const result = await runCli(args, cwd, env);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

test("one worker, two workers, a killed run and shards give the same bytes", { timeout: 300_000 }, async () => {
  const cwd = scratchFolder(sceneFile(CHAINED));
  const command = (out: string, workers = 1) => ["sweep", "scene.json", ...BARE, `--workers=${workers}`, "--out", out];
  const { stderr } = await succeed(command("one"), cwd);
  expect(stderr).toMatch(/^8 points × 16 instants = 128 ionograms: about [\d.]+ (s|min) on 1 core, and \d+ kB on disk/);
  const expected = summaryText(cwd, "one");
  expect(new Set(parseCsv(expected).map((row) => row.crescent))).toEqual(new Set([0, 1]));

  await succeed(command("two", 2), cwd);
  expect(summaryText(cwd, "two")).toBe(expected);

  const killed = join(cwd, "killed");
  const { child, finished } = startCli(command("killed"), cwd);
  await until(() => existsSync(partPath(killed, 2)));
  child.kill("SIGKILL");
  await finished;
  const kept = statSync(partPath(killed, 0)).ino;
  writeFileSync(partPath(killed, 1), readFileSync(partPath(killed, 1)).subarray(0, -3));
  expect((await succeed(command("killed"), cwd)).stderr).toMatch(/\d+ of them to compute/);
  expect(summaryText(killed)).toBe(expected);
  expect(statSync(partPath(killed, 0)).ino).toBe(kept);

  const shard = (name: string) => succeed([...command("shards"), "--shard", name], cwd);
  await Promise.all([shard("3/3"), shard("1/3")]);
  expect(existsSync(join(cwd, "shards/summary.csv"))).toBe(false);
  await shard("2/3");
  expect(summaryText(cwd, "shards")).toBe(expected);
  expect(readFileSync(partPath(join(cwd, "shards"), 40))).toEqual(readFileSync(partPath(join(cwd, "two"), 40)));
});

test("a failing point is recorded, and the rest go on", async () => {
  const cwd = scratchFolder(sceneFile(SCENE));
  const { stdout, stderr } = await succeed([...SMALL.with(3, "tids[0].amplitude=0.05,1.5,=1+1,0.1")], cwd);
  const rows = parseCsv(stdout);
  expect(rows.map((row) => row.echoes > 0)).toEqual([true, false, false, true]);
  expect(rows[1].error).toContain("would make the density negative");
  expect(rows[2]["tids[0].amplitude"]).toBe("'=1+1");
  expect(stderr).toContain("2 of 4 points failed");
  expect(readdirSync(cwd)).toEqual(["scene.json"]);
});

test("a folder of another sweep is refused and left as it is", async () => {
  const profile = (peakMHz: number) => `heightKm,plasmaMHz\n100,0\n200,${peakMHz / 2}\n300,${peakMHz}\n400,4\n500,1\n`;
  const scene = { ...SCENE, ionosphere: { model: "grid", file: "profile.csv" } };
  const cwd = scratchFolder({
    ...sceneFile(scene),
    "profile.csv": profile(8),
    "same.csv": profile(8),
    "other.csv": profile(9),
  });
  const command = [...SMALL, ...BARE, "--out", "a"];
  await succeed(command, cwd);
  const expected = summaryText(cwd, "a");
  const refusal = async (args: string[]) => {
    const { status, stderr } = await runCli(args, cwd);
    expect(status).toBe(2);
    return stderr;
  };
  expect(await refusal([...command, "--set", "tids[0].periodS=600"])).toContain(
    "tids[0].periodS is 900 there and 600 here",
  );
  expect(await refusal([...command, "--set", "ionosphere.file=other.csv"])).toContain(
    "the content of the scene's files",
  );
  const renamed = await succeed([...command, "--set", "ionosphere.file=same.csv", "--set", "title=New"], cwd);
  expect(renamed.stderr).toContain("nothing left to compute");

  await succeed([...command.with(-1, "b"), "--set", "tids[0].periodS=600"], cwd);
  copyFileSync(partPath(join(cwd, "b"), 1), partPath(join(cwd, "a"), 1));
  expect(await refusal(command)).toContain("0000001.jsonl.gz: belongs to another sweep");
  expect(summaryText(cwd, "a")).toBe(expected);

  mkdirSync(join(cwd, "mine"));
  writeFileSync(join(cwd, "mine/summary.csv"), "mine");
  expect(await refusal(command.with(-1, "mine"))).toContain("holds summary.csv but no sweep.json");
});

test("a finished folder gives figures and exports by itself, with the echoes of a lone ionogram", async () => {
  const cwd = scratchFolder(sceneFile(SCENE));
  await succeed([...SMALL, ...BARE, "--out", "a"], cwd);
  const lone = parseCsv((await succeed(["ionogram", "scene.json", "--workers", "1"], cwd)).stdout);
  rmSync(join(cwd, "scene.json"));
  await succeed(["sweep", "a", "--export", "e.csv", "--export", "a/e.nc"], cwd);
  expect(readdirSync(join(cwd, "a"))).toEqual([
    "e.nc",
    "ionograms.png",
    "map.png",
    "parts",
    "summary.csv",
    "sweep.json",
    "waves.csv",
  ]);

  const rows = parseCsv(readFileSync(join(cwd, "e.csv"), "utf8"));
  const own = rows.filter((row) => row["tids[0].amplitude"] === 0.1);
  expect(own.map((row) => row.groupPathKm)).toEqual(lone.map((row) => expect.closeTo(row.groupPathKm, 5)));

  await h5.ready;
  const file = new h5.File(join(cwd, "a/e.nc"), "r");
  const variable = (name: string) => file.get(name) as h5.Dataset;
  for (const name of ["point", "tids[0].amplitude", "groupPathKm", "dopplerHz"])
    expect([...(variable(name).value as Float64Array)]).toEqual(rows.map((row) => row[name]));
  expect((variable("time").value as Float64Array)[0]).toBe(Date.parse(SCENE.time) / 1000);
  expect(variable("link").shape).toEqual([rows.length, Buffer.byteLength("Васильсурск-B")]);
  expect((variable("label").value as string[]).slice(0, 3).join("")).toBe("1F2");
  expect(variable("groupPathKm").get_attached_scales(0)).toEqual(["/echo"]);
  expect(variable("groupPathKm").attrs.units.value).toBe("km");
  file.close();
});

test("a sweep searched on the GPU names its device, and agrees with the kernel's", async ({ skip }) => {
  if (!softwareDevice) return skip("needs Chromium's software device");
  const cwd = scratchFolder(sceneFile({ ...SCENE, offsetsS: [450] }));
  const onKernel = parseCsv((await succeed(SMALL, cwd)).stdout);
  const command = [...SMALL.with(-1, "2"), ...BARE, "--out", "a"];
  const { stderr } = await succeed([...command, "--backend", "gpu"], cwd, softwareDevice);
  const { backend, device } = JSON.parse(readFileSync(join(cwd, "a/sweep.json"), "utf8"));
  expect([backend, device]).toEqual(["gpu", expect.stringMatching(/^WebGPU on /)]);
  expect(stderr).toContain(device);
  expect(onKernel.map((row) => row.crescent)).toEqual([0, 1]);
  expect(parseCsv(summaryText(cwd, "a"))).toMatchObject(
    onKernel.map(({ echoes, crescent, mufMHz }) => ({ echoes, crescent, mufMHz: expect.closeTo(mufMHz, 2) })),
  );
  expect((await runCli(command, cwd)).stderr).toContain('backend is "gpu" there and "wasm" here');
});

test("the script for Slurm keeps odd names whole, and holds only what is missing", async () => {
  const cwd = scratchFolder(sceneFile(SCENE));
  const command = [...SMALL, ...BARE, "--out", 'it\'s $(a) "b"'];
  await succeed([...command, "--shard", "1/2"], cwd);
  await succeed([...command, "--slurm", "2", "--slurm-script", "job.sh", "--sbatch=--time=5"], cwd);
  const script = readFileSync(join(cwd, "job.sh"), "utf8");
  expect(script).toContain("#SBATCH --array=2\n");
  expect(script).toContain("#SBATCH --time=5\n");
  execFileSync("sh", ["job.sh"], { cwd, stdio: "ignore", env: { SLURM_ARRAY_TASK_ID: "2", SLURM_CPUS_PER_TASK: "1" } });
  expect(parseCsv(summaryText(cwd, command.at(-1)!))).toHaveLength(2);
});

test.each([
  [["--vary", "tids[0].amplitud=0:1:0.5"], '--vary: tids[0].amplitud: unknown key; did you mean "amplitude"?'],
  [["--vary", "maxHops=1,2", "--out", "map.png"], "a sweep writes a folder"],
  [["--vary", "maxHops=1,2", "--export", "e.parquet"], "must end in .nc or .csv"],
  [["--vary", "maxHops=1,2", "--shard", "1/2"], "add --out FOLDER"],
  [["--phases", "2", "--out", "a", "--slurm", "2", "--sbatch=-p a\nb"], "is not an option of sbatch"],
])("%j is refused before anything is written", async (args, message) => {
  const cwd = scratchFolder(sceneFile(SCENE));
  const { status, stderr } = await runCli(["sweep", "scene.json", ...args], cwd);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(readdirSync(cwd)).toEqual(["scene.json"]);
});
