import { effect } from "@preact/signals-core";
import type { Store } from "../state/store.js";
import { instantAfter } from "../state/view.js";
import { wait } from "./latest.js";
import type { Studio } from "./studio.js";

const FRAME_MS = 90;
/** Time stands while the scene is being changed, which leaves the workers to the change. */
const HOLD_MS = 400;

/** Steps time on only when the next ionogram is ready, so that rays and echoes always show the same instant. */
export function startPlayer(store: Store, studio: Studio): void {
  const playing = store.select("playing");

  async function play(signal: AbortSignal): Promise<void> {
    await wait(HOLD_MS);
    while (!signal.aborted) {
      await Promise.all([studio.lookAhead(store.state.peek(), signal), wait(FRAME_MS)]);
      await new Promise(requestAnimationFrame); // Never comes in a hidden tab.
      const { scene, view } = store.state.peek();
      if (!signal.aborted && store.hasRays.peek()) store.look({ offsetS: instantAfter(scene, view.offsetS) });
    }
  }

  effect(() => {
    const stop = new AbortController();
    // The studio reports a scene that fails.
    if (playing.value && store.scene.value) play(stop.signal).catch(() => undefined);
    return () => stop.abort();
  });
}
