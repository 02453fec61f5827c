import type { Task } from "./base/pool.js";

/** Every task that a worker can run, by name. Each is loaded when first asked for. */
const TASKS: Record<string, () => Promise<Task<never, unknown>>> = {
  band: async () => (await import("./sounding/muf/search.js")).bandTask,
  "warm-up": async () => (await import("./sounding/ionogram/warm-up.js")).warmUpTask,
  fan: async () => (await import("./sounding/fan/fan.js")).fanTask,
  likelihood: async () => (await import("./inference/fit/likelihood/task.js")).likelihoodTask,
  sounding: async () => (await import("./sounding/ionogram/sounding.js")).soundingTask,
  "survey-draft": async () => (await import("./survey/invert.js")).draftTask,
  "survey-polish": async () => (await import("./survey/invert.js")).polishTask,
  "sweep-priming": async () => (await import("./sweep/part-task.js")).primingTask,
  "sweep-part": async () => (await import("./sweep/part-task.js")).partTask,
};

/** The entry point of worker threads, in Node and in a page. */
export async function runTask(name: string, input: unknown): Promise<unknown> {
  if (!Object.hasOwn(TASKS, name)) throw new Error(`no task is named ${name}`);
  return (await TASKS[name]()).run(input as never);
}
