import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { rootFolder } from "./shared.js";

export const commandPath = join(rootFolder, "dist/cli/main.js");

/** A folder for one test, with a space in its name, holding the given files. */
export function scratchFolder(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "ionoray test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, data] of Object.entries(files)) writeFileSync(join(folder, name), data);
  return folder;
}

/** Starts Node in a folder. It finds no IRI data unless `env` names some. */
export function startNode(args: string[], cwd: string, env: Record<string, string> = {}) {
  const child = spawn(process.execPath, args, {
    cwd,
    env: { ...process.env, IONORAY_DATA: join(cwd, "no-data"), ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const finished = new Promise<typeof output & { status: number | null }>((resolve) =>
    child.on("close", (status) => resolve({ ...output, status })),
  );
  return { child, finished };
}

export const startCli = (args: string[], cwd: string, env?: Record<string, string>) =>
  startNode([commandPath, ...args], cwd, env);

/** Runs the built command to its end. */
export const runCli = (args: string[], cwd: string, env?: Record<string, string>) => startCli(args, cwd, env).finished;
