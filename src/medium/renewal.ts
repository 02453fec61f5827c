import { InputError } from "../base/errors.js";
import { valuesOf } from "../base/lists.js";
import type { Resources } from "../base/resources.js";
import { timeAt } from "../scene/access.js";
import type { Scene } from "../scene/types.js";
import { type Sources, loadSources, sceneCentre } from "./sources.js";

export type BackgroundChoice = "fixed" | "renewed";

/** Over a shorter time the scene is taken to be about its waves, and matches its ionograms. */
const LONGEST_FIXED_S = 1800;

export function isRenewed(scene: Scene, choice?: BackgroundChoice): boolean {
  const isIri = scene.ionosphere.model === "iri";
  if (choice === "renewed" && !isIri)
    throw new InputError("only IRI follows the time of day, so this background cannot be renewed", {
      key: "ionosphere.model",
    });
  if (choice) return choice === "renewed";
  return isIri && valuesOf(scene.offsetsS).some((offsetS) => Math.abs(offsetS) > LONGEST_FIXED_S);
}

/** The scene's models at another instant. A measured F2 peak keeps the ratio to the map that it has at the scene's time. */
export async function sourcesAt(scene: Scene, offsetS: number, resources?: Resources): Promise<Sources> {
  const { ionosphere } = scene;
  const time = timeAt(scene, offsetS);
  if (ionosphere.model !== "iri" || ionosphere.foF2Map === "none" || !(ionosphere.foF2MHz ?? ionosphere.hmF2Km))
    return loadSources({ ...scene, time }, resources);

  const mapped = { ...scene, ionosphere: { ...ionosphere, foF2MHz: undefined, hmF2Km: undefined } };
  const [then, now] = await Promise.all(
    [scene.time, time].map(async (at) => {
      const { background } = await loadSources({ ...mapped, time: at }, resources);
      return background?.rawProfile(sceneCentre(scene), []);
    }),
  );
  const carried = (key: "foF2MHz" | "hmF2Km"): number | undefined =>
    ionosphere[key] && then && now && (ionosphere[key] * now[key]) / then[key];
  const peak = { foF2MHz: carried("foF2MHz"), hmF2Km: carried("hmF2Km") };
  return loadSources({ ...scene, time, ionosphere: { ...ionosphere, ...peak } }, resources);
}
