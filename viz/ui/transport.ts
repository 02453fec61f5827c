// The bar under the scene: what is sent, and when.
import { computed } from "@preact/signals-core";
import { clamp } from "../../src/base/units.js";
import type { Mode } from "../../src/scene/types.js";
import type { Store } from "../state/store.js";
import { bandOf, canMove, loopOf } from "../state/view.js";
import { viewValue } from "./bindings.js";
import { button, h, watch } from "./dom.js";
import { type Range, segments, slider } from "./fields.js";

/** Moves to a neighbour among the scene's frequencies. */
export function stepFrequency(store: Store, steps: number): void {
  const band = bandOf(store.scene.peek());
  const index = band.indexOf(store.view.peek().frequencyMHz);
  store.look({ frequencyMHz: band[clamp(index + steps, 0, band.length - 1)] });
}

function frequencySlider(store: Store): HTMLElement {
  const range = computed((): Range => {
    const band = bandOf(store.scene.value);
    const gapMHz = Math.min(1, ...band.slice(1).map((mhz, i) => mhz - band[i]));
    return { min: band[0], max: band[band.length - 1], step: Number(gapMHz.toPrecision(6)) };
  });
  const field = slider("Frequency", "MHz", () => range.value, viewValue(store, "frequencyMHz"));
  // Listed frequencies may be unevenly spaced, and one step of the slider would then fall back to where it was.
  field.querySelector("[type=range]")?.addEventListener("keydown", (event) => {
    const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[(event as KeyboardEvent).key];
    if (!steps) return;
    event.preventDefault();
    stepFrequency(store, steps);
  });
  return field;
}

export function transport(store: Store): HTMLElement {
  const playing = store.select("playing");
  const play = button("", () => store.look({ playing: !playing.value }), { class: "play" });
  const timeRange = (): Range => {
    const { fromS, toS, stepS } = loopOf(store.scene.value);
    return { min: fromS, max: toS, step: stepS };
  };
  const { get } = viewValue(store, "offsetS");
  const set = (offsetS: number): void => store.look({ offsetS: clamp(offsetS, -1e8, 1e8), playing: false });
  const time = h("div", { class: "time" }, play, slider("Time", "s", timeRange, { get, set }));
  watch(() => {
    play.ariaLabel = playing.value ? "Pause" : "Play";
    play.classList.toggle("running", playing.value);
    time.hidden = !canMove(store.scene.value);
  });
  const modes = segments(
    "Modes",
    { O: "O", X: "X", OX: "Both" },
    {
      get: () => (store.scene.value.modes.length === 2 ? "OX" : store.scene.value.modes[0]),
      set: (value) => store.edit({ modes: [...value] as Mode[] }),
    },
  );
  return h("div", { class: "transport" }, time, h("div", { class: "radio" }, frequencySlider(store), modes));
}
