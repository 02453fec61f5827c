import { execFile } from "node:child_process";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { unitOf } from "../../src/node/sweep/units.js";
import { commandPath, runCli, scratchFolder } from "../support/cli.js";
import { rootFolder } from "../support/shared.js";
import { SCENE, sceneFile } from "./support.js";

const SMALL = { ...SCENE, frequenciesMHz: [6], sweep: { phases: 4 } };

test.skipIf(process.platform !== "linux")(
  "under ulimit -v of 8 GB the command works, and the library says how",
  async () => {
    const cwd = scratchFolder(sceneFile(SMALL));
    const limited = (...args: string[]) =>
      promisify(execFile)("sh", ["-c", 'ulimit -v 8388608 && exec "$@"', "sh", process.execPath, ...args], { cwd });
    const { stdout } = await runCli(["sweep", "scene.json", "--workers=1"], cwd);
    expect((await limited(commandPath, "sweep", "scene.json", "--workers=64", "--export=e.nc")).stdout).toBe(stdout);
    await expect(limited(commandPath, "sweep", "absent.json")).rejects.toMatchObject({ code: 2 });

    const library = pathToFileURL(join(rootFolder, "dist/node/index.js")).href;
    const program = `const { ionogram, loadScene } = await import(${JSON.stringify(library)});
    console.log(await ionogram(await loadScene("scene.json")).then(() => "done", (error) => error.message));`;
    writeFileSync(join(cwd, "program.mjs"), program);
    // Node 24 does without the advice.
    const advice = (await limited("program.mjs")).stdout.match(/--\S+/g) ?? [];
    expect((await limited(...advice, "program.mjs")).stdout).toBe("done\n");
  },
);

/** Stand-ins for a site with two clusters, which one machine cannot run. Task 2 is live on "far" once submitted there. */
const STAND_INS = {
  sbatch: `#!/bin/sh\nprintf '%s\\n' "$@" >arguments\ncat >/dev/null\ntouch submitted\necho '7;far'\n`,
  squeue: `#!/bin/sh
[ -z "$SQUEUE_PARTITION" ] || exit 0
case "$*" in *--clusters=far*) echo 'CLUSTER: far'; [ ! -e submitted ] || echo '2 2-shards';; esac\n`,
};

test("options reach sbatch's command line, and tasks on another cluster are seen", async () => {
  const cwd = scratchFolder({ ...sceneFile(SMALL), ...STAND_INS });
  for (const name of Object.keys(STAND_INS)) chmodSync(join(cwd, name), 0o755);
  const env = { PATH: `${cwd}:${process.env.PATH}`, SQUEUE_PARTITION: "other", SBATCH_PARTITION: "long" };
  const submit = async (out: string, ...more: string[]) =>
    (await runCli(["sweep", "scene.json", `--out=${out}`, "--slurm=2", ...more], cwd, env)).stderr;

  expect(await submit("a", "--sbatch=-M far", "--sbatch=--mail-user='a b'")).toContain("Submitted job 7: shards 1-2");
  const words = readFileSync(join(cwd, "arguments"), "utf8").trim().split("\n");
  expect(words).toContain("--array=1-2");
  expect(words.slice(-3)).toEqual(["-M", "far", "--mail-user=a b"]);
  // Remembered from the first submission, and named by an option.
  expect(await submit("a")).toMatch(/in the queue: 1 shard\.\nSubmitted job 7: shard 1 of 2/);
  expect(await submit("b", "--sbatch=--clusters=far")).toContain("in the queue: 1 shard");
  expect(await submit("c", "--slurm-script=job.sh")).toContain("SBATCH_PARTITION overrule");
});

test.each([
  ["disturbances[0].speedMPerS", "m s-1"],
  ["tids[0].periodS", "s"],
  ["fieldDbuVPerM", "dB(uV/m)"],
  ["disturbances[0].neM3", "m-3"],
  ["radio.powerW", "W"],
  ["radio.noiseDbW", "dBW"],
  ["ionosphere.foF2MHz", "MHz"],
  ["frequenciesMHz.to", "MHz"],
  ["delayMs", "ms"],
  ["heightKmPerHour", undefined],
  ["hops", undefined],
])("the exported %s has the unit %s", (name, unit) => {
  expect(unitOf(name)).toBe(unit);
});
