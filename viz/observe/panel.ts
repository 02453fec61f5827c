// The side panel's part for observed echoes.
import { computed } from "@preact/signals-core";
import { describeTime } from "../../src/plot/parts/captions.js";
import { timeAt } from "../../src/scene/access.js";
import { counted } from "../../src/text/words.js";
import type { Store } from "../state/store.js";
import { type Child, button, fill, h, watch } from "../ui/dom.js";
import { checkbox, group, menu, numberBox, row } from "../ui/fields.js";
import { linkChooser } from "../ui/parts.js";
import type { JobPool } from "../work/job-pool.js";
import type { Box } from "./box.js";
import { fitPanel } from "./fit-panel.js";
import type { Observations } from "./observations.js";
import type { Whereabouts } from "./whereabouts.js";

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
    const go = (offsetS: number): void => store.look({ offsetS, playing: false });
    const step = (text: string, label: string, by: number): HTMLElement => {
      const onward = (): void =>
        go(offsetsS.at((offsetsS.indexOf(current.peek()?.offsetS ?? NaN) + by) % offsetsS.length) ?? 0);
      return button(text, onward, { "aria-label": label, title: label, hidden: offsetsS.length < 2 });
    };
    const isOneDay = new Set(offsetsS.map((offsetS) => timeAt(scene, offsetS).slice(0, 10))).size === 1;
    const choices = offsetsS.map((offsetS): [string, string] => [
      String(offsetS),
      timeAt(scene, offsetS)
        .slice(isOneDay ? 11 : 0, 19)
        .replace("T", " ") + " UT",
    ]);
    const chooser = menu("Observed ionogram", choices, {
      get: () => String(current.value?.offsetS),
      set: (to) => go(Number(to)),
    });
    return [
      h(
        "div",
        { class: "actions stepping" },
        step("‹", "Previous ionogram", -1),
        chooser,
        step("›", "Next ionogram", 1),
      ),
    ];
  });
}

function boxControls({ box }: Observations): HTMLElement[] {
  const ends = (title: string, key: keyof Box, unit: string): HTMLElement => {
    const [low, high] = ["from", "to"].map((word, side) => {
      const set = (value?: number): void => {
        const [from, to] = side === 0 ? [value, box.peek()[key][1]] : [box.peek()[key][0], value];
        box.value = { ...box.peek(), [key]: (from ?? -Infinity) > (to ?? Infinity) ? [to, from] : [from, to] };
      };
      const made = numberBox(`${title} ${word}`, { get: () => box.value[key][side], set, clear: set }, unit);
      return Object.assign(made, { placeholder: "any" });
    });
    return row(title, low, "to", high, h("span", { class: "unit" }, unit));
  };
  return [ends("Use", "frequencyMHz", "MHz"), ends("Delays", "delayMs", "ms")];
}

function toolButtons(observations: Observations): HTMLElement {
  const { tool, earlier } = observations;
  const toggle = (label: string, name: "erase" | "box", title: string): HTMLElement => {
    const one = button(label, () => (tool.value = tool.value === name ? undefined : name), { title });
    watch(() => void (one.ariaPressed = String(tool.value === name)));
    return one;
  };
  const undo = button("Undo", () => observations.undo());
  watch(() => void (undo.disabled = earlier.value.length === 0));
  return h(
    "div",
    { class: "actions adding" },
    toggle("Box", "box", "Drag a box on the ionogram round what to use. It holds for every ionogram."),
    toggle("Erase", "erase", "Rub out picks on the ionogram"),
    undo,
    button("Clear", () => observations.replace("", [])),
  );
}

export function observationsGroup(
  store: Store,
  observations: Observations,
  whereabouts: Whereabouts,
  pool: JobPool,
  choose: () => void,
): HTMLElement {
  const { source, echoes, used, showsPicture } = observations;
  const count = fill(h("p", { id: "observed" }), () => [
    `${source.value}: ${counted(echoes.value.length, "echo", "echoes")}`,
    used.value.length < echoes.value.length && `, ${used.value.length.toLocaleString("en")} in the box`,
  ]);
  const picture = checkbox("Show the source under the picks", {
    get: () => showsPicture.value,
    set: (to) => (showsPicture.value = to),
  });
  watch(() => void (picture.hidden = !observations.read.value?.pictures.length));
  const loaded = h(
    "div",
    { class: "body" },
    count,
    whereabouts.element(),
    linkChooser(store, "Observed link"),
    timeControls(store, observations),
    picture,
    toolButtons(observations),
    ...boxControls(observations),
    fitPanel(store, observations, pool),
  );
  const hint = h(
    "p",
    { class: "hint" },
    "Drop a table of echoes, a sounder's files or a picture of an ionogram on the page.",
  );
  const empty = h("div", { class: "body" }, hint, button("Choose files", choose));
  const element = group("Observations", false, h("div", {}, empty, loaded));
  watch(() => {
    const hasSome = source.value !== "";
    [empty.hidden, loaded.hidden] = [hasSome, !hasSome];
    element.classList.toggle("first", hasSome);
    element.open ||= hasSome;
    document.body.classList.toggle("observing", observations.read.value !== undefined);
  });
  return element;
}
