// The top bar, and the lesson's words beneath it.
import { computed, signal } from "@preact/signals-core";
import { describeModels } from "../../src/plot/parts/captions.js";
import type { Scene } from "../../src/scene/types.js";
import type { Store } from "../state/store.js";
import { button, fill, h, watch } from "./dom.js";
import { menu } from "./fields.js";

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

/** The scenes after the crescent example are lessons, and are numbered. */
export function sceneChooser(store: Store, scenes: Map<string, Scene>, open: (name: string) => void): HTMLElement {
  const names = [...scenes.keys()];
  const firstLesson = names.indexOf("crescent") + 1;
  // A user's copy of an example has the example's title, so the last choice goes first.
  const chosen = signal(names[0]);
  const current = computed(() =>
    [chosen.value, ...names].find((name) => scenes.get(name)?.title === store.scene.value.title),
  );
  const choose = (name: string): void => open((chosen.value = name));
  const choices = names.map((name, i): [string, string] => [
    name,
    i < firstLesson - 1
      ? "Your scene"
      : `${i < firstLesson ? "" : `${i - firstLesson + 1}. `}${scenes.get(name)?.title}`,
  ]);
  const select = menu("Lesson", [["", "Another scene"], ...choices], { get: () => current.value, set: choose });
  select.options[0].hidden = true;
  const step = (text: string, label: string, by: number): HTMLElement =>
    button(text, () => choose(names.at((names.indexOf(current.value ?? names[0]) + by) % names.length) ?? names[0]), {
      "aria-label": label,
      title: label,
    });
  return h("nav", { "aria-label": "Lessons" }, step("‹", "Previous lesson", -1), select, step("›", "Next lesson", 1));
}

export function topBar(chooser: HTMLElement, ...actions: HTMLElement[]): HTMLElement {
  const brand = h("span", { class: "brand" }, h("img", { src: "icon.svg", alt: "" }), "ionoray");
  return h("header", { class: "top" }, brand, chooser, h("div", { class: "actions" }, ...actions));
}

/** Keeps a number on the same line as its unit. */
const tied = (text?: string): string | undefined => text?.replace(/(?<=\d) (?=MHz|km)/g, "\u00a0");

export function lessonCard(store: Store): HTMLElement {
  const title = computed(() => store.scene.value.title ?? "Untitled scene");
  const caption = computed(() => tied(store.scene.value.lesson?.caption));
  watch(() => void (document.title = `${title.value} · ionoray`));
  return fill(h("section", { class: "lesson" }), () => [
    h("h1", {}, title.value),
    caption.value && h("p", {}, caption.value),
  ]);
}

export function thingsToTry(store: Store): HTMLElement {
  const lines = computed(() => tied(store.scene.value.lesson?.tryThis?.join("\n")));
  return fill(h("section", { class: "try" }), () =>
    lines.value
      ? [h("h2", {}, "Try this"), h("ul", {}, ...lines.value.split("\n").map((text) => h("li", {}, text)))]
      : [],
  );
}

/** The models behind what is shown, and their warnings. */
export function footnotes(store: Store): HTMLElement {
  const notes = computed(() => {
    const frame = store.frame.value;
    const warnings = new Set([...(frame?.backdrop.warnings ?? []), ...(store.ionogram.value?.warnings ?? [])]);
    const models = frame ? describeModels(frame.state.scene, frame.backdrop.models) : "";
    return [...[...warnings].map((text) => `Warning: ${text}.`), models].join("\n");
  });
  const credit = h("a", { href: "licences.txt" }, "Coastlines by Natural Earth. Licences");
  return fill(h("footer", { class: "notes" }), () => [
    ...notes.value.split("\n").map((text) => h("p", {}, text)),
    credit,
  ]);
}

export function messageBar(store: Store): HTMLElement {
  const close = button("×", () => (store.message.value = undefined), { "aria-label": "Dismiss" });
  return fill(h("div", { class: "messages", role: "alert" }), () => {
    const message = store.message.value;
    return [message && h("div", { class: `message ${message.kind}` }, h("p", { id: "message" }, message.text), close)];
  });
}
