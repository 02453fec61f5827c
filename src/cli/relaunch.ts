import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { isatty } from "node:tty";

/** Runs this same command in a Node with further options, and returns its exit status. */
export async function relaunch(nodeOptions: readonly string[]): Promise<number> {
  const child = spawn(process.execPath, [...process.execArgv, ...nodeOptions, ...process.argv.slice(1)], {
    stdio: "inherit",
    // The C library would reserve 64 MB of addresses for each thread.
    env: { MALLOC_ARENA_MAX: "2", ...process.env },
  });
  // A terminal sends Ctrl-C to both processes, and a second one means more than the first.
  const hasTerminal = [0, 1, 2].some((stream) => isatty(stream));
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
    process.on(name, () => (name === "SIGINT" && hasTerminal) || child.kill(name));
  const [status, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  return status ?? 128 + constants.signals[signal];
}
