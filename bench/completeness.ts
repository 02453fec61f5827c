// How many of the rays that dense fans find are among a search's echoes. It stands beside each time, which it could buy.
import { loadSources } from "#dist/medium/sources.js";
import { type Echo, type Scene, ionogram } from "#dist/node/index.js";
import { prepareLinks } from "#dist/sounding/links.js";
import { denseFanRays, missedRays } from "./dense-fan.js";
import type { Bench } from "./report.js";

const COUNTED_DB = -20;

/** At each of the scene's instants and modes, and a few of its frequencies. Without `given` echoes it sounds the scene. */
export async function reportCompleteness(
  bench: Bench,
  scene: Scene & { offsetsS: number[] },
  checkedMHz: number[],
  given?: readonly Echo[],
): Promise<void> {
  const echoes = given ?? (await ionogram(scene)).echoes;
  const [link] = await prepareLinks(scene, await loadSources(scene));
  let [all, missed] = [0, 0];
  for (const offsetS of scene.offsetsS) {
    for (const mode of scene.modes) {
      const found = await denseFanRays({ ...scene, offsetsS: [offsetS], modes: [mode] }, link, checkedMHz);
      const rays = found.filter((ray) => ray.focusingDb > COUNTED_DB);
      const own = echoes.filter((echo) => echo.offsetS === offsetS && echo.mode === mode);
      all += rays.length;
      missed += missedRays(rays, own).length;
    }
  }
  bench.report({
    workload: "  its completeness",
    value: (100 * (all - missed)) / all,
    unit: "%",
    atLeast: 100,
    note: `${all - missed} of the ${all} rays over −20 dB that dense fans find at ${checkedMHz.join(", ")} MHz and ${scene.offsetsS.join(", ")} s`,
  });
}
