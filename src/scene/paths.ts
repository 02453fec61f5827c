import { InputError } from "../base/errors.js";
import { restated } from "../disturbances/waves/motion.js";
import { counted } from "../text/words.js";
import { isRecord } from "../validation/parts.js";
import { type Step, formatPath, parsePath } from "./key-path.js";
import { resolveScene } from "./resolve.js";
import type { Scene } from "./types.js";

/** New values by their paths, such as `{"tids[0].amplitude": 0.05}`. Null removes a key. */
export type Overrides = Readonly<Record<string, unknown>>;

/** Undefined if the scene has no such value. */
export function getValue(scene: Scene, path: string): unknown {
  return parsePath(path).reduce<unknown>(child, scene);
}

/** A checked copy of the scene with other values at the given paths. */
export function withValues(scene: Scene, values: Overrides): Scene {
  return resolveScene(applySettings(scene, values));
}

/** As `applyOverrides`, for values that a user sets: a wave's speed then takes the place of its wavelength, and so on. */
export function applySettings(input: unknown, values: Overrides): unknown {
  const waves = child(input, "tids");
  if (!Array.isArray(waves)) return applyOverrides(input, values);
  const changes = Object.entries(values).map(([path, value]) => ({ steps: parsePath(path), value }));
  const tids = waves.map((wave: unknown, i) => {
    const ofWave = changes.filter(({ steps }) => steps.length === 3 && steps[0] === "tids" && steps[1] === i);
    return isRecord(wave)
      ? restated(wave, Object.fromEntries(ofWave.map(({ steps, value }) => [steps[2], value])))
      : wave;
  });
  return applyOverrides({ ...(input as object), tids }, values);
}

/** Sets values in a scene not yet checked, so that an override can supply or mend one. */
export function applyOverrides(input: unknown, values: Overrides): unknown {
  const changes = Object.entries(values).map(([path, value]) => ({ steps: parsePath(path), value }));
  // Another model starts afresh, since the keys of the old one mean nothing to it.
  const cleared = changes.reduce((tree, { steps, value }) => {
    const old = steps.reduce<unknown>(child, tree);
    const isNewModel =
      steps.at(-1) === "model" && typeof old === "string" && old.toLowerCase() !== String(value).toLowerCase();
    return isNewModel ? replaced(tree, steps.slice(0, -1), 0, {}) : tree;
  }, input);
  return changes.reduce((tree, { steps, value }) => replaced(tree, steps, 0, value), cleared);
}

function child(node: unknown, step: Step): unknown {
  if (Array.isArray(node)) return typeof step === "number" ? node[step] : undefined;
  return isRecord(node) && Object.hasOwn(node, step) ? node[step] : undefined;
}

function replaced(node: unknown, steps: Step[], depth: number, value: unknown): unknown {
  if (depth === steps.length) return value;
  const step = steps[depth];
  const refuse = (state: string): InputError =>
    new InputError(`cannot be set: ${formatPath(steps.slice(0, depth)) || "the scene"} ${state}`, {
      key: formatPath(steps),
    });

  if (typeof step === "string") {
    if (Array.isArray(node)) throw refuse("is a list");
    return { ...(isRecord(node) ? node : {}), [step]: replaced(child(node, step), steps, depth + 1, value) };
  }
  const given = node ?? [];
  if (!Array.isArray(given)) throw refuse("is not a list");
  if (step > given.length) throw refuse(`has ${counted(given.length, "item")}, counted from 0`);
  const item = replaced(given[step], steps, depth + 1, value);
  return item === null ? given.toSpliced(step, 1) : given.toSpliced(step, 1, item);
}
