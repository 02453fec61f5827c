// The bar under the scene: what is sent, and when.
import { computed } from "@preact/signals-core";
import { clamp } from "../../src/inner.js";
import type { Store } from "../state/store.js";
import { bandOf, canMove, clockSOf, loopOf } from "../state/view.js";
import { viewValue } from "./bindings.js";
import { button, fill, h, watch } from "./dom.js";
import { type Range, slider } from "./fields.js";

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

/** A loop longer than this is shown by the clock. */
const LONGEST_COUNTED_S = 2 * 3600;

function timeSlider(store: Store, isByClock: boolean): HTMLElement {
  const shown = (offsetS: number): number => (isByClock ? (clockSOf(store.scene.value) + offsetS) / 3600 : offsetS);
  const range = (): Range => {
    const { fromS, toS, stepS } = loopOf(store.scene.value);
    return { min: shown(fromS), max: shown(toS), step: isByClock ? stepS / 3600 : stepS };
  };
  const offset = store.select("offsetS");
  return slider("Time", isByClock ? "h UT" : "s", range, {
    get: () => (isByClock ? Number(shown(offset.value).toFixed(2)) : offset.value),
    set(value) {
      const offsetS = isByClock ? Math.round(3600 * value - clockSOf(store.scene.peek())) : value;
      store.look({ offsetS: clamp(offsetS, -1e8, 1e8), playing: false });
    },
  });
}

/** `beside` stands next to the frequency. */
export function transport(store: Store, beside: HTMLElement): HTMLElement {
  const playing = store.select("playing");
  const play = button("", () => store.look({ playing: !playing.value }), { class: "play" });
  const isByClock = computed(() => loopOf(store.scene.value).toS - loopOf(store.scene.value).fromS > LONGEST_COUNTED_S);
  const time = fill(h("div", { class: "time" }), () => [play, timeSlider(store, isByClock.value)]);
  watch(() => {
    play.ariaLabel = playing.value ? "Pause" : "Play";
    play.classList.toggle("running", playing.value);
    time.hidden = !canMove(store.scene.value);
  });
  return h("div", { class: "transport" }, time, h("div", { class: "radio" }, frequencySlider(store), beside));
}
