// A lesson's steps name scene values by path, which the schema cannot check.
import { InputError } from "../base/errors.js";
import type { SceneDocument } from "./document.js";
import { withValues } from "./paths.js";
import type { Scene } from "./types.js";

/** Takes the steps in order, and names each that fails with its line. `check` is a further test of each scene. */
export function checkSteps(document: SceneDocument, check?: (scene: Scene) => unknown): void {
  let { scene } = document;
  const faults = (scene.lesson?.steps ?? []).flatMap(({ set = {} }, i) => {
    try {
      const next = withValues(scene, set);
      check?.(next);
      scene = next;
      return [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { place } = document.locate(new InputError("", { key: `lesson.steps[${i}].set` })) as InputError;
      return new InputError(`step ${i + 1}: ${error.message}`, { ...place, key: undefined });
    }
  });
  const [first, ...others] = faults;
  if (first) throw new InputError([first.reason, ...others.map(({ message }) => message)].join("\n"), first.place);
}
