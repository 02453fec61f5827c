// A one-node Slurm cluster in namespaces of its own: it has only loopback, and ending its first process ends it all.
import { execFile, spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { until } from "./support.js";

const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;
const PROGRAMS = ["slurmctld", "slurmd", "sbatch", "munged", "mungekey", "unshare", "nsenter", "ip"];
const NAMESPACES = ["--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc"];

/** Why no cluster can be started here, if that is so. */
export function slurmObstacle() {
  if (process.getuid?.() !== 0) return "starting Slurm needs root";
  const absent = PROGRAMS.find((name) => spawnSync("sh", ["-c", `command -v ${name}`], { env: { PATH } }).status !== 0);
  if (absent) return `${absent} is not installed`;
  return spawnSync("unshare", [...NAMESPACES, "true"]).status === 0 ? undefined : "this system allows no namespaces";
}

const configuration = (folder: string) => `
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
MessageTimeout=100
BatchStartTimeout=300
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=3
PartitionName=main Nodes=localhost Default=YES State=UP
`;

// Without a second loopback address Slurm cannot resolve even 127.0.0.1. The shell ends when its input closes.
const START = `
set -e
exec 2>daemons.log
ip link set lo up
ip address add 127.0.0.2/8 dev lo
echo localhost >/proc/sys/kernel/hostname
mungekey -c -k "$PWD/munge.key"
munged -F -f --key-file="$PWD/munge.key" --socket="$PWD/munge.socket" --pid-file="$PWD/munge.pid" --seed-file="$PWD/munge.seed" &
until munge -n --socket="$PWD/munge.socket" >/dev/null 2>&1; do sleep 0.1; done
slurmctld -D >&2 &
slurmd -D -N localhost >&2 &
echo started
read -r never
`;

/** Returns a function that runs a program inside the cluster's network. */
export async function startSlurm(cwd: string) {
  const folder = mkdtempSync(join(tmpdir(), "slurm-"));
  for (const name of ["state", "spool"]) mkdirSync(join(folder, name));
  const env = { PATH, SLURM_CONF: join(folder, "slurm.conf"), IONORAY_DATA: join(cwd, "no-data") };
  writeFileSync(env.SLURM_CONF, configuration(folder));

  const cluster = spawn("unshare", [...NAMESPACES, "sh", "-c", START], { cwd: folder, env });
  const ended = new Promise((resolve) => cluster.on("close", resolve));
  onTestFinished(async ({ task }) => {
    cluster.kill("SIGKILL");
    await ended;
    if (task.result?.state === "fail") console.error(readFileSync(join(folder, "daemons.log"), "utf8"));
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  await new Promise((resolve, reject) => {
    cluster.stdout.once("data", resolve);
    void ended.then(() => reject(new Error("Slurm did not start")));
  });

  const inside = (command: string[], more: Record<string, string> = {}) =>
    promisify(execFile)("nsenter", ["--target", String(cluster.pid), "--net", "--uts", ...command], {
      cwd,
      env: { ...env, ...more },
    });
  const state = () => inside(["sinfo", "--noheader", "--format=%T"]).catch(() => undefined);
  await until(async () => (await state())?.stdout.trim() === "idle", 300);
  return inside;
}
