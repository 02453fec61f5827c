// The lesson's words, and its steps.
import { computed, signal } from "@preact/signals-core";
import type { Course } from "../state/course.js";
import type { Store } from "../state/store.js";
import type { Pulses } from "../work/pulse.js";
import { button, fill, h, watch } from "./dom.js";

/** Keeps a number on the same line as its unit. */
const tied = (text?: string): string | undefined => text?.replace(/(?<=\d) (?=MHz|km|Hz|UT|ms)/g, "\u00a0");

/** `relink` opens the form that gives the link an ionosphere of its own. */
export function lessonCard(store: Store, course: Course, relink: () => void): HTMLElement {
  const title = computed(() => store.scene.value.title ?? "Untitled scene");
  const whole = computed(() => tied(store.scene.value.lesson?.caption));
  const isOutside = computed(() => store.frame.value?.backdrop.isCovered === false);
  watch(() => void (document.title = `${title.value} · ionoray`));
  const outside = "This link leaves the region of the scene’s grid, so what is drawn is not its ionosphere. ";
  return fill(h("section", { class: "lesson" }), () => [
    h("h1", {}, title.value),
    isOutside.value
      ? h("p", { class: "caution", id: "outside" }, outside, button("Give it its own", relink))
      : // The whole caption keeps its room, so that the scene does not jump under a hand that edits it.
        whole.value &&
        h("p", { class: "caption", "data-whole": whole.value }, h("span", {}, tied(course.caption.value))),
  ]);
}

export function thingsToTry(store: Store, course: Course, pulses: Pulses): HTMLElement {
  const words = computed(() => {
    const { steps = [], tryThis = [] } = store.scene.value.lesson ?? {};
    return JSON.stringify([steps.map(({ text }) => text), tryThis]);
  });
  // A step stays marked until something is changed.
  const taken = signal<number | undefined>(undefined);
  computed(() => {
    const { scene, view } = store.state.value;
    return JSON.stringify([scene, view.frequencyMHz, view.aimDeg, view.camera, view.playing || view.offsetS]);
  }).subscribe(() => (taken.value = undefined));
  async function take(index: number): Promise<void> {
    course.takeStep(index);
    taken.value = index;
    if (store.scene.peek().lesson?.steps?.[index].pulse) await pulses.send();
  }
  function stepButton(text: string, index: number): HTMLElement {
    const one = button(tied(text) ?? "", () => store.attempt("That step cannot be taken", () => take(index)), {
      title: "Show this step",
    });
    watch(() => void (one.ariaCurrent = String(taken.value === index)));
    return h("li", {}, one);
  }
  const changed = h("small", {}, "edited: results may differ");
  watch(() => void (changed.hidden = !course.isEdited.value));
  return fill(h("section", { class: "try" }), () => {
    const [steps, hints] = JSON.parse(words.value) as string[][];
    return [
      steps.length + hints.length > 0 && h("h2", {}, "Try this"),
      steps.length > 0 && h("ol", {}, ...steps.map(stepButton)),
      steps.length > 0 && changed,
      hints.length > 0 && h("ul", {}, ...hints.map((text) => h("li", {}, tied(text)))),
    ];
  });
}
