// A scene's layers may lack an E layer, whose delay no F layer can mimic.
import { withValues } from "../../../scene/paths.js";
import type { Scene } from "../../../scene/types.js";
import { countOf } from "../data/parts.js";
import { Posterior, type Trial } from "../posterior.js";
import type { Problem } from "../problem.js";
import type { FittingOptions } from "../types.js";
import { plainFit } from "./quiet.js";

const E_LAYER = { shape: "chapman", criticalMHz: 2.8, peakKm: 110, scaleKm: 10 };
const E_TOP_KM = 135;
/** For each echo. */
const LEAST_GAIN = 0.25;

/** The problem of the scene, or of the scene with an E layer if its ionograms call for one. */
export async function withELayer(
  scene: Scene,
  problemFor: (scene: Scene) => Promise<Problem>,
  options: FittingOptions,
): Promise<Problem> {
  const given = await problemFor(scene);
  const layers = scene.ionosphere.model === "layers" ? scene.ionosphere.layers : [];
  const isLacking = layers.length === 1 && layers[0].peakKm > E_TOP_KM;
  if (!isLacking || !given.observed || (options.background ?? "peak") !== "peak") return given;
  const added = await problemFor(withValues(scene, { "ionosphere.layers": [...layers, E_LAYER] }));
  const fitted = (problem: Problem): Promise<Trial> => {
    const posterior = new Posterior(problem, options);
    return plainFit(posterior, posterior.start(), problem.data);
  };
  const [without, within] = [await fitted(given), await fitted(added)];
  if (without.cost - within.cost < LEAST_GAIN * countOf(without.setting.data)) return given;
  return {
    ...added,
    warnings: [...added.warnings, "the echoes are delayed as by an E layer, so one was added to the scene's layers"],
  };
}
