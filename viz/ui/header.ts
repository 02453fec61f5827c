// The top bar, and the lesson's words beneath it.
import { computed } from "@preact/signals-core";
import { describeModels } from "../../src/plot/parts/captions.js";
import { type Course, OWN } from "../state/course.js";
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
export function sceneChooser(course: Course, open: (name: string) => void): HTMLElement {
  const bundled = [...course.scenes.keys()];
  function titleOf(name: string): string {
    const number = bundled.indexOf(name) - bundled.indexOf("crescent");
    if (name === OWN || number < 0) return name === OWN ? "Your scene" : "The served scene";
    return `${number > 0 ? `${number}. ` : ""}${course.scenes.get(name)?.title}`;
  }
  const step = (text: string, label: string, by: number): HTMLElement => {
    const go = (): void => {
      const names = course.names.peek();
      open(names.at((names.indexOf(course.current.peek()) + by) % names.length) ?? names[0]);
    };
    return button(text, go, { "aria-label": label, title: label });
  };
  const ends = [step("‹", "Previous lesson", -1), step("›", "Next lesson", 1)];
  return fill(h("nav", { "aria-label": "Lessons" }), () => {
    const choices = course.names.value.map((name): [string, string] => [name, titleOf(name)]);
    return [ends[0], menu("Lesson", choices, { get: () => course.current.value, set: open }), ends[1]];
  });
}

export function topBar(chooser: HTMLElement, ...actions: HTMLElement[]): HTMLElement {
  const brand = h("span", { class: "brand" }, h("img", { src: "icon.svg", alt: "" }), "ionoray");
  return h("header", { class: "top" }, brand, chooser, h("div", { class: "actions" }, ...actions));
}

/** The models behind what is shown, and their warnings. */
export function footnotes(store: Store): HTMLElement {
  const notes = computed(() => {
    const frame = store.frame.value;
    const warnings = new Set([...(frame?.backdrop.warnings ?? []), ...(store.ionogram.value?.warnings ?? [])]);
    const models = frame ? describeModels(frame.state.scene, frame.backdrop.models) : "";
    return [...[...warnings].map((text) => `Warning: ${text}.`), models].join("\n");
  });
  const credit = h("a", { href: "licences.txt" }, "Coastlines by Natural Earth; towns from city-timezones. Licences");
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
