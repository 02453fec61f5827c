import { withValues } from "../../src/index.js";
import { type State, settled } from "./view.js";

/** The state after a lesson's steps up to one of them. Each step's words take those before it for granted. */
export function afterSteps(state: State, last: number): State {
  const steps = state.scene.lesson?.steps?.slice(0, last + 1) ?? [];
  return steps.reduce(
    ({ scene, view }, step) =>
      settled({
        scene: step.set ? withValues(scene, step.set) : scene,
        view: { ...view, playing: false, ...(step.view?.camera && { pose: undefined }), ...step.view },
      }),
    state,
  );
}
