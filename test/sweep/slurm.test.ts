import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commandPath, runCli, scratchFolder } from "../support/cli.js";
import { slurmObstacle, startSlurm } from "./slurm-cluster.js";
import { CHAINED, sceneFile, summaryText, until } from "./support.js";

/** Holds the second task at its start, so that it is surely still running when it is cancelled. */
const HOLD = `if (process.env.SLURM_ARRAY_TASK_ID === "2") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`;

/** A user's standing choices, each of which would spoil the run if it were obeyed. */
const STANDING = { SBATCH_PARTITION: "absent", SBATCH_JOB_NAME: "mine", SQUEUE_PARTITION: "absent" };

test(
  "an array on real Slurm, with a task cancelled and resubmitted, gives the local summary",
  { timeout: 600_000 },
  async ({ skip }) => {
    const obstacle = slurmObstacle();
    if (obstacle) skip(obstacle);
    const cwd = scratchFolder({ ...sceneFile(CHAINED), "hold.cjs": HOLD });
    const out = 'it\'s 5%a "b"';
    const [inside, local] = await Promise.all([
      startSlurm(cwd),
      runCli(["sweep", "scene.json", "--workers=1", "--figures=none", "--out", "local"], cwd),
    ]);
    expect(local.status).toBe(0);
    const submit = async (env = {}, shards = "3") =>
      (
        await inside(
          [
            process.execPath,
            commandPath,
            "sweep",
            "scene.json",
            "--figures=none",
            "--out",
            out,
            "--slurm",
            shards,
            "--sbatch=-p main",
          ],
          env,
        )
      ).stderr;
    const queue = async () => (await inside(["squeue", "--noheader", "--array", "--format=%K %T"])).stdout.trim();
    const queueIs =
      (...states: string[]) =>
      async () =>
        states.includes(await queue());

    const first = await submit({ ...STANDING, NODE_OPTIONS: `--require "${join(cwd, "hold.cjs")}"` });
    const [, job] = /Submitted job (\d+): shards 1-3 of 3/.exec(first) ?? expect.fail(first);
    await until(queueIs("2 RUNNING", ""), 300);
    expect(await submit(STANDING)).toMatch(/Already in the queue: 1 shard\.\n$/);
    await expect(submit({}, "5")).rejects.toThrow("in the queue as 3 shards");

    await inside(["scancel", `${job}_2`]);
    await until(queueIs(""), 300);
    expect(existsSync(join(cwd, out, "summary.csv"))).toBe(false);

    expect(await submit()).toMatch(/Submitted job \d+: shard 2 of 3/);
    await until(queueIs(""), 300);
    expect(summaryText(cwd, out)).toBe(summaryText(cwd, "local"));
    const logs = readdirSync(join(cwd, out, "logs"));
    expect(logs).toHaveLength(4);
    expect(readFileSync(join(cwd, out, "logs", `${job}_1.log`), "utf8")).toContain("on 1 core");
  },
);
