import { InputError } from "../base/errors.js";
import { valuesOf } from "../base/lists.js";
import type { RunOptions } from "../base/run.js";
import type { Scene } from "../scene/types.js";
import type { SectionOptions } from "./options.js";

/** Ignored in silence, these options would pass for a filter on the table. */
export function refuseSectionOptions({ frequency, offset }: SectionOptions, figureOption: string): void {
  if (frequency === undefined && offset === undefined) return;
  throw new InputError(
    `--frequency and --offset choose the rays in a figure: add ${figureOption}, ` +
      "or change the scene with --set frequenciesMHz=7 or --set offsetsS=300",
  );
}

export async function drawRays(
  scene: Scene,
  rays: "fan" | "echoes",
  { frequency, offset }: SectionOptions,
  run: RunOptions,
): Promise<string> {
  const [{ raySection }, { sectionFigure }] = await Promise.all([
    import("../sounding/section.js"),
    import("../plot/figures/section.js"),
  ]);
  return sectionFigure(await raySection(scene, { ...run, rays, frequencyMHz: frequency, offsetS: offset }));
}

const MOST_FRAMES = 300;

/** The scene's instants in order, if they can be animated. */
export function animatedInstants({ offsetsS }: Scene): number[] {
  const instantsS = [...new Set(valuesOf(offsetsS))].sort((a, b) => a - b);
  if (instantsS.length >= 2 && instantsS.length <= MOST_FRAMES) return instantsS;
  throw new InputError(`an animation takes 2 to ${MOST_FRAMES} instants, not ${instantsS.length}`, { key: "offsetsS" });
}

export async function animateRays(
  scene: Scene,
  rays: "fan" | "echoes",
  { frequency }: SectionOptions,
  run: RunOptions,
): Promise<Iterable<string>> {
  const [{ raySections }, { sectionFrames }] = await Promise.all([
    import("../sounding/section.js"),
    import("../plot/figures/section.js"),
  ]);
  return sectionFrames(await raySections(scene, animatedInstants(scene), { ...run, rays, frequencyMHz: frequency }));
}
