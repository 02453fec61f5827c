// The side panel's controls for Doppler records: which one is shown, and what is fitted.
import { computed } from "@preact/signals-core";
import type { Store } from "../state/store.js";
import { fill, h, watch } from "../ui/dom.js";
import { checkbox, row, stepper, timeBox } from "../ui/fields.js";
import type { Records } from "./records.js";

const HOUR_MS = 3_600_000;
/** As much as a fit takes. */
const LONGEST_MS = 6 * HOUR_MS + 60_000;

export function recordChooser(records: Records): HTMLElement {
  return fill(h("div", { class: "body" }), () => {
    const all = records.all.value;
    const titles = all.map(({ title }): [string, string] => [title, title]);
    const set = (title: string): void => records.choose(all.find((record) => record.title === title)!);
    return [stepper("record", "Record", titles, { get: () => records.current.value?.title, set })];
  });
}

export function recordControls(store: Store, records: Records): HTMLElement {
  const { hoursMs, spanMs, current } = records;
  const leftOut = store.noted("leftOut");
  const endsMs = computed(() => hoursMs.value.map((ms, side) => ms ?? spanMs.value[side]));
  const end = (label: string, side: number): HTMLElement => {
    const get = (): string => new Date(endsMs.value[side]).toISOString().replace(/\.\d+Z/, "Z");
    function set(time: string): void {
      const [fromMs, toMs] = endsMs.peek().with(side, Date.parse(time));
      if (fromMs >= toMs) throw new Error("the hours must begin before they end");
      store.note({ hoursMs: [fromMs, toMs] });
    }
    return row(label, timeBox(label, { get, set }));
  };
  const isFitted = checkbox("Fit the record on show", {
    get: () => !leftOut.value.includes(current.value?.title ?? ""),
    set(isOn) {
      const { title } = current.peek()!;
      store.note({ leftOut: [...leftOut.peek().filter((other) => other !== title), ...(isOn ? [] : [title])] });
    },
  });
  const hint = h("p", { class: "hint" });
  const element = h("div", { class: "body" }, end("Hours from", 0), end("Hours to", 1), hint, isFitted);
  watch(() => {
    const isLong = endsMs.value[1] - endsMs.value[0] > LONGEST_MS;
    hint.textContent = `Drag across the record to choose one to three hours (UT) in which it swings.${isLong ? " A fit takes six at most." : ""}`;
    isFitted.hidden = records.all.value.length < 2;
    element.hidden = records.all.value.length === 0;
  });
  return element;
}
