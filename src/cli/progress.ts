import { createRequire } from "node:module";
import type * as CliProgress from "cli-progress";
import type { Progress } from "../base/run.js";

/** Quick work shows no bar, and a log gets a line only now and then. */
const TERMINAL_DELAY_MS = 700;
const LOG_INTERVAL_MS = 5000;

export interface ProgressBar {
  update: (progress: Progress) => void;
  /** Clears the bar. A later update brings it back. */
  stop: () => void;
}

export function createProgressBar(): ProgressBar {
  const visibleFromMs = performance.now() + (process.stderr.isTTY ? TERMINAL_DELAY_MS : LOG_INTERVAL_MS);
  let bar: CliProgress.SingleBar | undefined;

  function stop(): void {
    process.off("exit", stop);
    bar?.stop();
    bar = undefined;
  }

  function update({ done, total, note = "" }: Progress): void {
    if (bar) {
      bar.setTotal(total);
      bar.update(done, { note });
    } else if (done < total && performance.now() > visibleFromMs) {
      const { SingleBar, Presets } = createRequire(import.meta.url)("cli-progress") as typeof CliProgress;
      const options = {
        format: "{bar} {percentage} %, {eta_formatted} left  {note}",
        barsize: 30,
        etaBuffer: 200,
        clearOnComplete: true,
        noTTYOutput: true,
        notTTYSchedule: LOG_INTERVAL_MS,
      };
      bar = new SingleBar(options, process.stderr.isTTY ? Presets.shades_classic : Presets.legacy);
      bar.start(total, done, { note });
      process.on("exit", stop);
    }
  }

  return { update, stop };
}
