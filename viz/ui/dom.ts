// Building the page. Text is only ever added as text, never as markup.
import { type ReadonlySignal, effect, signal, untracked } from "@preact/signals-core";
import crelt from "crelt";

export type Child = Node | string | false | undefined;
type Listeners = { [Name in keyof HTMLElementEventMap as `on${Name}`]?: (event: HTMLElementEventMap[Name]) => void };
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => void)>;

/** A string is set as an attribute, and any other value as a property. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes & Listeners = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return crelt(tag, attributes, present(children)) as HTMLElementTagNameMap[Tag];
}

const present = (children: Child[]): (Node | string)[] => children.filter((child): child is Node | string => !!child);

export function button(label: string, onclick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  return h("button", { type: "button", ...attributes, onclick }, label);
}

let scope: (() => void)[] | undefined;

/** Runs now and whenever a signal that it read changes, until the `fill` that it was made in is rebuilt. */
export function watch(action: () => void | (() => void)): void {
  const stop = effect(action);
  scope?.push(stop);
}

/** Keeps an element's children as `build` makes them. */
export function fill<Host extends HTMLElement>(host: Host, build: () => Child[]): Host {
  const stop = effect(() => {
    const [outer, endings] = [scope, [] as (() => void)[]];
    scope = endings;
    try {
      host.replaceChildren(...present(build()));
    } finally {
      scope = outer;
    }
    return () => endings.forEach((end) => end());
  });
  scope?.push(stop);
  return host;
}

/** Opens a modal dialog, whose watchers end when it is closed. */
export function showDialog(kind: string, label: string, build: (close: () => void) => Child[]): void {
  const dialog = h("dialog", { class: kind, "aria-label": label });
  const isOpen = signal(true);
  fill(dialog, () => (isOpen.value ? untracked(() => build(() => dialog.close())) : []));
  dialog.addEventListener("close", () => {
    isOpen.value = false;
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
}

/** An element's width and height in CSS pixels. */
export function sizeOf(element: Element): ReadonlySignal<[number, number]> {
  const size = signal<[number, number]>([1, 1]);
  const observer = new ResizeObserver(() => {
    size.value = [Math.max(1, element.clientWidth), Math.max(1, element.clientHeight)];
  });
  observer.observe(element);
  scope?.push(() => observer.disconnect());
  return size;
}

/** Above 1 on a projector, where the style sheet enlarges everything. */
export function zoomOfPage(): number {
  return parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
}

/** With a true minus sign, and none on a zero. */
export function fixed(value: number, decimals: number, plus = ""): string {
  const text = Math.abs(value).toFixed(decimals);
  return (Number(text) === 0 ? "" : value < 0 ? "−" : plus) + text;
}
