// Controls. Each reads its value through signals, and so follows the state whoever changes it.
import { computed } from "@preact/signals-core";
import { clamp, parseTime, quote } from "../../src/inner.js";
import { sentence } from "../state/words.js";
import { button, h, watch } from "./dom.js";
import { parseTyped } from "./typed.js";

export interface Binding<Value> {
  /** Undefined for a value that is left to its default. */
  get: () => Value | undefined;
  set: (value: Value) => void;
  /** Goes back to the default, when the box is emptied. */
  clear?: () => void;
}

export interface Range {
  min: number;
  max: number;
  step: number;
  /** The slider moves by equal factors. */
  isLogarithmic?: boolean;
}

/** Shows what is wrong with a box's text under its row, until the function is called again with nothing. */
export function faultLine(box: HTMLElement): (text?: string) => void {
  const line = h("p", { class: "fault", role: "alert" });
  return (text) => {
    box.ariaInvalid = String(text !== undefined);
    line.textContent = text ?? "";
    if (text === undefined) line.remove();
    else box.parentElement?.append(line);
  };
}

/** The first box in a form whose text was refused. Its value is still the old one, so the form must not go ahead. */
export const firstFault = (form: HTMLElement): HTMLElement | null => form.querySelector("[aria-invalid=true]");

/** A box for a number, which takes a decimal comma and a unit too. Text that is no number stays, and is marked. */
export function numberBox(
  label: string,
  { get, set, clear }: Binding<number>,
  unitOf: string | (() => string) = "",
): HTMLInputElement {
  function shown(): string {
    const value = get();
    if (value === undefined) return "";
    // A value that nobody has rounded, as from a fit, would not fit in the box.
    const isRound = Number(value.toPrecision(7)) === Number(value.toPrecision(12));
    return String(Number(value.toPrecision(isRound ? 7 : 4)));
  }
  const box = h("input", { class: "number", "aria-label": label, placeholder: "auto", autocomplete: "off" });
  const complain = faultLine(box);
  box.addEventListener("change", () => {
    const unit = typeof unitOf === "string" ? unitOf : unitOf();
    const value = parseTyped(box.value, unit);
    if (value !== undefined) set(value);
    else if (box.value.trim() === "") clear?.();
    else return complain(`${quote(box.value, 20)} is not a number${unit && ` in ${unit}`}, such as ${shown() || 2.5}.`);
    complain();
    box.value = shown();
  });
  const text = computed(shown);
  watch(() => {
    // What is being typed is left alone.
    if (text.value === box.value || (document.activeElement === box && box.dataset.typing !== undefined)) return;
    box.value = text.value;
    complain();
  });
  box.addEventListener("input", () => (box.dataset.typing = ""));
  for (const name of ["change", "blur"]) box.addEventListener(name, () => delete box.dataset.typing);
  return box;
}

/** A box for a date and time in UT, which takes most spellings. A time alone keeps the day. */
export function timeBox(label: string, { get, set }: Binding<string>): HTMLInputElement {
  const text = computed(
    () =>
      get()
        ?.replace("T", " ")
        .replace(/(:00)?Z$/, "") ?? "",
  );
  const box = h("input", { class: "text", "aria-label": label, autocomplete: "off", spellcheck: "false" });
  const complain = faultLine(box);
  box.addEventListener("change", () => {
    const [, hour, minute = "00"] = /^\s*(\d\d?)(?::(\d\d))?\s*(?:utc?)?\s*$/i.exec(box.value) ?? [];
    try {
      set(parseTime(hour ? `${text.value.slice(0, 10)} ${hour}:${minute}` : box.value));
      box.value = text.value;
      complain();
    } catch (error) {
      complain(sentence((error as Error).message));
    }
  });
  watch(() => {
    box.value = text.value;
    complain();
  });
  return box;
}

export const nowButton = ({ set }: Binding<string>): HTMLElement =>
  button("Now", () => set(`${new Date().toISOString().slice(0, 16)}:00Z`));

/** A slider over the usual values, with a box that takes any. */
export function slider(
  label: string,
  unit: string,
  range: Range | (() => Range),
  binding: Binding<number>,
): HTMLElement {
  const rangeNow = typeof range === "function" ? range : (): Range => range;
  const track = h("input", { type: "range", "aria-label": label });
  track.addEventListener("input", () => {
    const position = track.valueAsNumber;
    binding.set(rangeNow().isLogarithmic ? Number((10 ** position).toPrecision(3)) : position);
  });
  watch(() => {
    const { min, max, step, isLogarithmic } = rangeNow();
    const value = binding.get();
    const [low, high, position] = [min, max, value ?? min].map(isLogarithmic ? Math.log10 : Number);
    Object.assign(track, { min: low, max: high, step });
    track.value = String(position);
    track.ariaValueText = value === undefined ? "automatic" : `${value} ${unit}`;
    track.style.setProperty("--share", String(clamp((position - low) / (high - low), 0, 1) || 0));
  });
  const box = numberBox(`${label}, exact value`, binding, unit);
  return h("div", { class: "field" }, h("span", {}, label), box, h("span", { class: "unit" }, unit), track);
}

/** Buttons of which one is down. */
export function segments<Value extends string>(
  label: string,
  choices: Record<Value, string>,
  { get, set }: Binding<NoInfer<Value>>,
): HTMLElement {
  const buttons = (Object.keys(choices) as Value[]).map((value) => {
    const one = button(choices[value], () => set(value));
    watch(() => void (one.ariaPressed = String(get() === value)));
    return one;
  });
  return h("div", { class: "segments", role: "group", "aria-label": label }, ...buttons);
}

export function menu<Value extends string>(
  label: string,
  choices: Record<Value, string> | [Value, string][],
  { get, set }: Binding<NoInfer<Value>>,
): HTMLSelectElement {
  const pairs = Array.isArray(choices) ? choices : Object.entries<string>(choices);
  const select = h("select", { "aria-label": label }, ...pairs.map(([value, text]) => h("option", { value }, text)));
  select.addEventListener("change", () => set(select.value as Value));
  watch(() => void (select.value = get() ?? ""));
  return select;
}

/** A menu between buttons for the one before and the one after. */
export function stepper(
  noun: string,
  label: string,
  choices: [string, string][],
  binding: Binding<string>,
): HTMLElement {
  const step = (text: string, word: string, by: number): HTMLElement => {
    const go = (): void => {
      const index = choices.findIndex(([value]) => value === binding.get());
      binding.set(choices.at((index + by) % choices.length)[0]);
    };
    return button(text, go, { "aria-label": `${word} ${noun}`, title: `${word} ${noun}`, hidden: choices.length < 2 });
  };
  return h(
    "div",
    { class: "actions stepping" },
    step("‹", "Previous", -1),
    menu(label, choices, binding),
    step("›", "Next", 1),
  );
}

export function checkbox(label: string, { get, set }: Binding<boolean>): HTMLElement {
  const box = h("input", { type: "checkbox", onchange: () => set(box.checked) });
  watch(() => void (box.checked = get() ?? false));
  return h("label", { class: "check" }, box, label);
}

export function row(label: string, ...controls: (HTMLElement | string)[]): HTMLElement {
  return h("div", { class: "row" }, h("span", {}, label), ...controls);
}

/** A part of the side panel that folds. */
export function group(title: string, isOpen: boolean, body: HTMLElement): HTMLDetailsElement {
  return h("details", { class: "group", open: isOpen }, h("summary", {}, title), body);
}
