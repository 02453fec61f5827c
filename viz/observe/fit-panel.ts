// The fit's controls, its progress and its result.
import { computed } from "@preact/signals-core";
import { linksOf } from "../../src/inner.js";
import type { Course } from "../state/course.js";
import type { Store } from "../state/store.js";
import { button, fill, h, watch } from "../ui/dom.js";
import { type Binding, checkbox, menu, numberBox, row } from "../ui/fields.js";
import type { Shelf } from "../work/resources.js";
import { fitReport } from "./fit-report.js";
import type { Fitting } from "./fitting.js";
import type { Search } from "./observed.js";

const EFFORTS: Record<Search["effort"], string> = {
  polish: "Polish these waves",
  quick: "Quick",
  normal: "Normal",
  thorough: "Thorough",
};

function searchValue<Key extends keyof Search>(store: Store, key: Key): Binding<Search[Key]> {
  return {
    get: () => store.observed.value.search[key],
    set: (to) => store.note({ search: { ...store.observed.peek().search, [key]: to } }),
  };
}

function offsetRow(store: Store): HTMLElement {
  const [link, offsetsMs, isHeld] = [store.select("link"), store.noted("delayOffsetsMs"), searchValue(store, "isHeld")];
  const offset: Binding<number> = {
    get: () => Number((offsetsMs.value[link.value] ?? 0).toFixed(4)),
    set(ms) {
      const links = linksOf(store.scene.peek());
      store.note({ delayOffsetsMs: links.map((_, i) => (i === link.value ? ms : (offsetsMs.peek()[i] ?? 0))) });
      isHeld.set(true);
    },
  };
  const made = row("Delay offset", numberBox("Delay offset", offset, "ms"), "ms", checkbox("Hold", isHeld));
  return Object.assign(made, { title: "Observed less true delay. It is fitted unless it is held." });
}

export function fitPanel(store: Store, course: Course, fitting: Fitting, shelf: Shelf): HTMLElement {
  const [effort, fitted] = [searchValue(store, "effort"), store.noted("fitted")];
  const running = computed(() => fitting.runs.value.get(course.current.value));
  const isRunning = computed(() => running.value !== undefined);
  const isOutdated = computed(() => fitted.value !== undefined && fitted.value.rows !== fitting.rows());
  async function run(): Promise<void> {
    await fitting.run();
    // Someone who has gone on to another control keeps the focus.
    const outcome = report.querySelector<HTMLElement>("#outcome");
    if (document.activeElement !== start || !outcome) return;
    outcome.focus({ preventScroll: true });
    outcome.scrollIntoView({ block: "start" });
  }
  const guess = checkbox("Start from the scene’s waves", searchValue(store, "isGuessed"));
  const forEchoes = h(
    "div",
    { class: "body" },
    offsetRow(store),
    row("Search", menu("Search", EFFORTS, effort)),
    checkbox("Only an endless sinusoid", searchValue(store, "isSinusoid")),
    guess,
  );
  const start = button("", () =>
    running.peek() ? running.peek()?.finish.abort() : store.attempt("The fit failed", run),
  );
  watch(() => {
    forEchoes.hidden = !store.observed.value.given?.echoes.length;
    guess.hidden = store.scene.value.tids.length === 0 || effort.get() === "polish";
  });
  watch(() => {
    start.textContent = isRunning.value ? "Stop with the best so far" : "Fit a wave";
    start.classList.toggle("primary", !isRunning.value);
  });
  const bar = fill(h("div", { class: "body" }), () => {
    const { done = 0, total = 1, note = "Starting…" } = running.value?.progress ?? {};
    return running.value
      ? [h("progress", { value: done, max: total, "aria-label": "Fit" }), h("p", { class: "hint" }, note)]
      : [];
  });
  const report = fill(h("div", { class: "body" }), () =>
    fitted.value && !isRunning.value ? fitReport(fitted.value, isOutdated.value, { store, fitting, shelf }) : [],
  );
  return h("div", { class: "body" }, forEchoes, start, bar, report);
}
