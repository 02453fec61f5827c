import { inlinePool } from "../../src/base/pool.js";
import { prepareBackdrop } from "../../viz/jobs/backdrop.js";
import { makePicture } from "../../viz/jobs/picture.js";
import type { State } from "../../viz/state/view.js";
import { namedEchoes, sound } from "../../viz/work/ionograms.js";

export const context = { shelf: { files: {}, data: {} } } as never;

/** What the page draws in three dimensions for a state. */
export async function drawnFor(state: State) {
  const { scene, view } = state;
  const backdrop = await prepareBackdrop(state, context);
  const { echoes } = await sound(
    { ...scene, frequenciesMHz: [view.frequencyMHz] },
    "fine",
    view.offsetS,
    backdrop,
    inlinePool,
  );
  const named = namedEchoes(echoes, view.frequencyMHz);
  return { backdrop, ...(await makePicture({ state, backdrop, echoes: named, quietEchoes: [] })) };
}
