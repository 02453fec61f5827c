import type { Pool, Task } from "../../base/pool.js";
import { loadKernels } from "../../kernel/load.js";

export const warmUpTask: Task<undefined, undefined> = {
  name: "warm-up",
  run: () => loadKernels().then(() => undefined),
};

/** Has a pool's threads start and compile the kernel while the caller builds the medium for `count` tasks. */
export function warmUp(pool: Pool | undefined, count: number): void {
  if (!pool || pool.size === 1) return;
  // Whatever goes wrong here will go wrong again with the real tasks, and be reported then.
  for (let i = 0; i < Math.min(count, pool.size); i++) pool.run(warmUpTask, undefined).catch(() => undefined);
}
