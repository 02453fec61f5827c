// The top bar, and the lesson's words beneath it.
import { computed } from "@preact/signals-core";
import { describeModels } from "../../src/inner.js";
import { type Course, SERVED, isUsersScene } from "../state/course.js";
import type { History } from "../state/history.js";
import type { Store } from "../state/store.js";
import { sentence } from "../state/words.js";
import { button, fill, h, watch } from "./dom.js";
import { stepper } from "./fields.js";

export interface Action {
  label: string;
  run: () => unknown;
  /** Watched. Default: always. */
  isOffered?: () => boolean;
}

/** A button that opens a list of actions. */
export function actionMenu(store: Store, label: string, actions: Action[]): HTMLElement {
  const items = actions.map(({ label: text, run, isOffered }) => {
    const item = button(text, () => {
      list.open = false;
      store.attempt(`${label} failed`, run);
    });
    watch(() => void (item.hidden = isOffered?.() === false));
    return item;
  });
  const summary = h("summary", {}, label);
  const list = h("details", { class: "menu" }, summary, h("div", {}, ...items));
  document.addEventListener("pointerdown", ({ target }) => void (list.open &&= list.contains(target as Node)));
  list.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    list.open = false;
    summary.focus();
  });
  return list;
}

/** The user's own scenes come first. Those after the crescent example are lessons, and are numbered. */
export function sceneChooser(course: Course): HTMLElement {
  const lessons = [...course.scenes.keys()].filter((name) => name !== SERVED);
  const entries = computed(() => {
    const works = [...course.works.value.byName];
    const titles = works.map(([, { state, observed }]) => state.scene.title ?? observed.given?.source ?? "Your scene");
    const all = works.map(([name], i) => {
      const number = lessons.indexOf(name);
      if (number >= 0) return [name, `${number > 0 ? `${number}. ` : ""}${course.scenes.get(name)?.title}`];
      const namesakes = works.filter(([other], k) => k < i && isUsersScene(other) && titles[k] === titles[i]).length;
      return [name, titles[i] + (namesakes > 0 ? ` (${namesakes + 1})` : "")];
    });
    return JSON.stringify(all.toSorted(([a], [b]) => Number(isUsersScene(b)) - Number(isUsersScene(a))));
  });
  const shown = { get: () => course.current.value, set: (name: string) => course.choose(name) };
  return fill(h("nav", { "aria-label": "Lessons" }), () => [
    stepper("lesson", "Lesson", JSON.parse(entries.value) as [string, string][], shown),
  ]);
}

/** Each press, key or drop may begin a step. */
export function undoButtons(history: History): HTMLElement[] {
  for (const name of ["pointerdown", "keydown", "drop"])
    addEventListener(name, () => history.mark(), { capture: true });
  addEventListener("change", () => history.mark());
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof Element && event.target.closest("input:not([type]), dialog");
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || isTyping || !["z", "y"].includes(key)) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) history.redo();
    else history.undo();
  });
  const undo = button("Undo", () => history.undo(), { class: "undo" });
  const redo = button("Redo", () => history.redo(), { class: "undo" });
  watch(() => void ([undo.disabled, redo.disabled] = [!history.canUndo.value, !history.canRedo.value]));
  return [undo, redo];
}

export function topBar(chooser: HTMLElement, undoing: HTMLElement[], ...actions: HTMLElement[]): HTMLElement {
  const brand = h("span", { class: "brand" }, h("img", { src: "icon.svg", alt: "" }), "ionoray");
  return h(
    "header",
    { class: "top" },
    brand,
    h("div", { class: "course" }, chooser, ...undoing),
    h("div", { class: "actions" }, ...actions),
  );
}

/** The models behind what is shown, and their warnings. */
export function footnotes(store: Store): HTMLElement {
  const notes = computed(() => {
    const frame = store.frame.value;
    const warnings = new Set([...(frame?.backdrop.warnings ?? []), ...(store.ionogram.value?.warnings ?? [])]);
    const models = frame ? describeModels(frame.state.scene, frame.backdrop.models) : "";
    return [...[...warnings].map((text) => `Warning: ${sentence(text)}`), models].join("\n");
  });
  const credit = h("a", { href: "licences.txt" }, "Coastlines by Natural Earth; towns from city-timezones. Licences");
  return fill(h("footer", { class: "notes" }), () => [
    ...notes.value.split("\n").map((text) => h("p", {}, text)),
    credit,
  ]);
}

/** Its button stays in place while the words change, so that it can be clicked. */
export function messageBar(store: Store): HTMLElement {
  function dismiss(): void {
    store.message.peek()?.stop?.();
    store.message.value = undefined;
  }
  const words = h("p", { id: "message" });
  const remedy = fill(h("span"), () => {
    const { label, run } = store.message.value?.remedy ?? {};
    return [
      label &&
        run &&
        button(label, () => (dismiss(), store.attempt("That could not be done", run)), { class: "remedy" }),
    ];
  });
  const box = h("div", {}, words, remedy, button("×", dismiss, { "aria-label": "Dismiss" }));
  const isShown = computed(() => store.message.value !== undefined);
  watch(() => {
    words.textContent = store.message.value?.text ?? "";
    box.className = `message ${store.message.value?.kind}`;
    box.classList.toggle("stoppable", store.message.value?.stop !== undefined);
  });
  return fill(h("div", { class: "messages", role: "alert" }), () => [isShown.value && box]);
}
