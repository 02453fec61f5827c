import { constants } from "node:os";
import { tell } from "./terminal.js";

export const INTERRUPTED_STATUS = 128 + constants.signals.SIGINT;

let stopGently: AbortController | undefined;

/** Signals end the command through `exit`, whose listeners remove unfinished files and restore the terminal. */
export function handleSignals(): void {
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(name, () => {
      process.exitCode = 128 + constants.signals[name];
      if (stopGently && !stopGently.signal.aborted) {
        tell("\nStopping with the result so far. Press Ctrl-C again to drop it.");
        stopGently.abort();
      } else {
        process.once("exit", () => tell("Interrupted."));
        process.exit();
      }
    });
  }
}

/** From now on the first Ctrl-C only aborts this signal, so that the command can write what it has. */
export function gentleStopSignal(): AbortSignal {
  return (stopGently ??= new AbortController()).signal;
}
