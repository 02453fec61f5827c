// The page in motion, as an endless GIF.
import * as gifenc from "gifenc";
import type { Store } from "../state/store.js";
import { instantsOver } from "../state/view.js";
import { wait } from "../work/latest.js";
import { pulseReachKm } from "../work/pulse.js";
import { download } from "./exports.js";
import type { SceneCard } from "./scene-card.js";
import { snapshot, whenPainted } from "./snapshot.js";

// Its build for browsers exports by name what its build for Node has in one object.
const gif = gifenc as unknown as typeof gifenc.default;

const FRAMES = 36;
const FRAME_MS = 140;
const LONGEST_SIDE_PX = 960;

/** Closing the message, or changing the scene, ends it with no file. */
async function record(store: Store, card: SceneCard, showFrame: (index: number) => unknown): Promise<void> {
  const encoder = gif.GIFEncoder();
  const scene = store.scene.peek();
  let isStopped = false;
  const isWanted = (): boolean => !isStopped && store.scene.value === scene;
  const stop = (): void => void (isStopped = true);
  let size: [number, number] | undefined;
  for (let index = 0; index < FRAMES; index++) {
    store.tell(`Recording frame ${index + 1} of ${FRAMES}. Close this message to stop.`, { holds: isWanted, stop });
    await showFrame(index);
    // A plot against time is complete from the first frame on.
    while (isWanted() && document.querySelector("[data-done=false]:not([hidden] *)")) await wait(FRAME_MS);
    await whenPainted();
    await wait(0); // Lets a click in.
    if (!isWanted()) return;
    card.render();
    const canvas = snapshot(LONGEST_SIDE_PX);
    size ??= [canvas.width, canvas.height];
    const rgba = new Uint8Array(canvas.getContext("2d")!.getImageData(0, 0, ...size).data.buffer);
    const palette = gif.quantize(rgba, 256);
    encoder.writeFrame(gif.applyPalette(rgba, palette), ...size, { palette, delay: FRAME_MS });
  }
  encoder.finish();
  store.message.value = undefined;
  download("ionoray.gif", encoder.bytes() as Uint8Array<ArrayBuffer>);
}

/** One round of play, with the exact ionogram at each instant. */
export async function saveLoop(store: Store, card: SceneCard): Promise<void> {
  const { scene, view } = store.state.peek();
  const instantsS = instantsOver(scene, FRAMES);
  await record(store, card, (index) => {
    store.look({ offsetS: instantsS[index] });
    return store.whenFinal();
  });
  if (store.scene.peek() === scene) store.look({ offsetS: view.offsetS });
}

export async function savePulse(store: Store, card: SceneCard): Promise<void> {
  await store.whenFinal();
  const reachKm = pulseReachKm(store.frame.peek()!);
  // The last few frames rest on the result.
  await record(store, card, (index) => (store.pulseKm.value = reachKm * Math.min(1, index / (FRAMES - 4))));
}
