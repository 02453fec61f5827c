// The side panel's part for observed echoes.
import { computed } from "@preact/signals-core";
import { describeTime } from "../../src/plot/parts/captions.js";
import { timeAt } from "../../src/scene/access.js";
import { counted } from "../../src/text/words.js";
import type { Store } from "../state/store.js";
import { type Child, button, fill, h, watch } from "../ui/dom.js";
import { group, menu } from "../ui/fields.js";
import type { JobPool } from "../work/job-pool.js";
import { fitPanel } from "./fit-panel.js";
import type { Observations } from "./observations.js";

/** Beyond this the scene's background is not the one that was observed. */
const FAR_S = 3 * 3600;

/** Stops at the nearest observed ionogram, unless it is far off. One with no time counts as t = 0, as in a fit. */
export function goToObservations(store: Store, observations: Observations): void {
  const offsetS = observations.current.peek()?.offsetS ?? 0;
  store.look({ playing: false, zoom: undefined, ...(Math.abs(offsetS) < FAR_S && { offsetS }) });
}

function timeControls(store: Store, { sweeps, current }: Observations): HTMLElement {
  const instants = computed(() => JSON.stringify([store.scene.value.time, sweeps.value.map(({ offsetS }) => offsetS)]));
  return fill(h("div", { class: "body" }), (): Child[] => {
    void instants.value;
    const scene = store.scene.peek();
    const offsetsS = sweeps.peek().flatMap(({ offsetS }) => offsetS ?? []);
    if (sweeps.peek().length === 0) return [h("p", { class: "hint" }, "None of the echoes belongs to this link.")];
    if (offsetsS.length === 0) return [];
    if (offsetsS.every((offsetS) => Math.abs(offsetS) > FAR_S)) {
      const adopt = (): void => {
        store.edit({ time: timeAt(scene, offsetsS[0]) });
        store.look({ offsetS: 0 });
      };
      const hint = `They are from ${describeTime(scene, offsetsS[0])}, far from the scene's time.`;
      return [h("p", { class: "hint" }, hint), button("Move the scene to that time", adopt)];
    }
    const choices = offsetsS.map((offsetS): [string, string] => [String(offsetS), describeTime(scene, offsetS)]);
    const get = (): string => String(current.value?.offsetS);
    return [
      menu("Observed ionogram", choices, { get, set: (to) => store.look({ offsetS: Number(to), playing: false }) }),
    ];
  });
}

export function observationsGroup(
  store: Store,
  observations: Observations,
  pool: JobPool,
  choose: () => void,
): HTMLElement {
  const { source, echoes, isErasing, earlier } = observations;
  const erase = button("Erase", () => (isErasing.value = !isErasing.value), { title: "Rub out picks on the ionogram" });
  const undo = button("Undo", () => observations.undo());
  const count = fill(h("p", { id: "observed" }), () => [
    `${source.value}: ${counted(echoes.value.length, "echo", "echoes")}`,
  ]);
  const actions = h(
    "div",
    { class: "actions" },
    erase,
    undo,
    button("Clear", () => observations.replace("", [])),
  );
  const loaded = h(
    "div",
    { class: "body" },
    count,
    timeControls(store, observations),
    actions,
    fitPanel(store, observations, pool),
  );
  const hint = h(
    "p",
    { class: "hint" },
    "Drop a table of echoes, a sounder's file or a picture of an ionogram on the page.",
  );
  const empty = h("div", { class: "body" }, hint, button("Choose files", choose));
  const element = group("Observations", false, h("div", {}, empty, loaded));
  watch(() => {
    erase.ariaPressed = String(isErasing.value);
    undo.disabled = earlier.value.length === 0;
  });
  watch(() => {
    const hasSome = source.value !== "";
    [empty.hidden, loaded.hidden] = [hasSome, !hasSome];
    element.classList.toggle("first", hasSome);
    element.open ||= hasSome;
  });
  return element;
}
