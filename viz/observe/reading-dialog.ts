// A dialog that asks what the files do not say.
import { signal } from "@preact/signals-core";
import { plainMessage } from "../state/words.js";
import { button, h, showDialog } from "../ui/dom.js";
import { type Binding, firstFault, menu, numberBox, row } from "../ui/fields.js";
import { type Reading, askedIn, questionsOf } from "./reading.js";

/** `use` is given the answers; while it throws, the dialog stays and shows why. `cause` is why it is opened. */
export function askHowToRead(first: Reading, use: (reading: Reading) => Promise<void>, cause?: Error): void {
  showDialog("form narrow", "How to read the files", (close) => {
    const reading = signal(first);
    function bound<Value>(name: keyof Reading): Binding<Value> {
      const set = (value?: Value): void => void (reading.value = { ...reading.peek(), [name]: value });
      return { get: () => reading.value[name] as Value, set, clear: set };
    }
    const rows = questionsOf().map(([name, { label, unit, choices, example }]) => {
      const { get, set } = bound<string>(name);
      const text = (): HTMLElement => {
        const box = h("input", { class: "text", "aria-label": label, placeholder: example, value: get() });
        box.addEventListener("change", () => set(box.value.trim()));
        return box;
      };
      const control = unit
        ? numberBox(label, bound(name), unit)
        : choices
          ? menu(label, choices, { get, set })
          : text();
      return { name, control, element: row(label, control, h("span", { class: "unit" }, unit)) };
    });
    const fault = h("p", { class: "fault", role: "alert" });
    function show(error: Error): void {
      fault.textContent = plainMessage(error);
      const asked = askedIn(error.message);
      for (const { name, element } of rows) element.classList.toggle("asked", asked.includes(name));
      queueMicrotask(() => rows.find(({ name }) => asked.includes(name))?.control.focus());
    }
    if (cause) show(cause);
    function onsubmit(event: Event): void {
      event.preventDefault();
      const wrong = firstFault(form);
      if (wrong) wrong.focus();
      else use(reading.peek()).then(close, show);
    }
    const form = h(
      "form",
      { class: "body", onsubmit },
      h("h2", {}, "How to read the files"),
      fault,
      ...rows.map(({ element }) => element),
      h("div", { class: "actions" }, h("button", { class: "primary" }, "Read them"), button("Cancel", close)),
    );
    return [form];
  });
}
