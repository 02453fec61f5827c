import { InputError } from "../base/errors.js";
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
