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

/** From the mean pace: the bar's own estimate is infinite while a stage reports no advance. */
function timeLeft(elapsedMs: number, share: number): string {
  if (!(share > 0 && share < 1)) return "";
  const seconds = Math.ceil((elapsedMs / 1000) * (1 / share - 1));
  return `, about ${seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
}

export function createProgressBar(): ProgressBar {
  const startMs = performance.now();
  const visibleFromMs = startMs + (process.stderr.isTTY ? TERMINAL_DELAY_MS : LOG_INTERVAL_MS);
  let bar: CliProgress.SingleBar | undefined;

  function stop(): void {
    process.off("exit", stop);
    bar?.stop();
    bar = undefined;
  }

  function update({ done, total, note = "" }: Progress): void {
    const left = timeLeft(performance.now() - startMs, done / total);
    if (bar) {
      bar.setTotal(total);
      bar.update(done, { note, left });
    } else if (done < total && performance.now() > visibleFromMs) {
      const { SingleBar, Presets } = createRequire(import.meta.url)("cli-progress") as typeof CliProgress;
      const options = {
        format: "{bar} {percentage} %{left}  {note}",
        barsize: 30,
        clearOnComplete: true,
        noTTYOutput: true,
        notTTYSchedule: LOG_INTERVAL_MS,
      };
      bar = new SingleBar(options, process.stderr.isTTY ? Presets.shades_classic : Presets.legacy);
      bar.start(total, done, { note, left });
      process.on("exit", stop);
    }
  }

  return { update, stop };
}
