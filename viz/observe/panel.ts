// The side panel's part for observed echoes.
import { computed } from "@preact/signals-core";
import { counted, describeTime, timeAt } from "../../src/inner.js";
import type { Store } from "../state/store.js";
import { cautionList } from "../ui/cautions.js";
import { type Child, button, fill, h, watch } from "../ui/dom.js";
import { checkbox, group, numberBox, row, stepper } from "../ui/fields.js";
import type { Desk } from "../ui/files.js";
import { linkChooser } from "../ui/parts.js";
import type { Box } from "./box.js";
import { FAR_S } from "./intake.js";
import type { Observations } from "./observations.js";
import { NOTHING_OBSERVED } from "./observed.js";
import { recordControls } from "./record-controls.js";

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
    const isOneDay = new Set(offsetsS.map((offsetS) => timeAt(scene, offsetS).slice(0, 10))).size === 1;
    const choices = offsetsS.map((offsetS): [string, string] => [
      String(offsetS),
      timeAt(scene, offsetS)
        .slice(isOneDay ? 11 : 0, 19)
        .replace("T", " ") + " UT",
    ]);
    const shown = { get: () => String(current.value?.offsetS), set: (to: string) => go(Number(to)) };
    return [stepper("ionogram", "Observed ionogram", choices, shown)];
  });
}

function boxControls(store: Store, { box }: Observations): HTMLElement[] {
  const ends = (title: string, key: keyof Box, unit: string): HTMLElement => {
    const [low, high] = ["from", "to"].map((word, side) => {
      const set = (value?: number): void => {
        const [from, to] = side === 0 ? [value, box.peek()[key][1]] : [box.peek()[key][0], value];
        store.note({ box: { ...box.peek(), [key]: (from ?? -Infinity) > (to ?? Infinity) ? [to, from] : [from, to] } });
      };
      const made = numberBox(`${title} ${word}`, { get: () => box.value[key][side], set, clear: set }, unit);
      return Object.assign(made, { placeholder: "any" });
    });
    return row(title, low, "to", high, h("span", { class: "unit" }, unit));
  };
  return [ends("Use", "frequencyMHz", "MHz"), ends("Delays", "delayMs", "ms")];
}

function toolButtons({ tool }: Observations): HTMLElement {
  const toggle = (label: string, name: "erase" | "box", title: string): HTMLElement => {
    const one = button(label, () => (tool.value = tool.value === name ? undefined : name), { title });
    watch(() => void (one.ariaPressed = String(tool.value === name)));
    return one;
  };
  return h(
    "div",
    { class: "actions adding" },
    toggle("Box", "box", "Drag a box on the ionogram round what to use. It holds for every ionogram."),
    toggle("Erase", "erase", "Rub out picks on the ionogram"),
  );
}

function fileButtons(store: Store, { intake, observations }: Desk): HTMLElement {
  const attempt = (action: () => unknown) => (): void => store.attempt("That cannot be opened", action);
  const calibrate = button(
    "Calibrate…",
    attempt(() => intake.recalibrate()),
  );
  const read = button(
    "Read as…",
    attempt(() => intake.askHowToRead()),
    { title: "Say what the files do not" },
  );
  watch(() => {
    calibrate.hidden = !intake.calibration();
    read.hidden = !observations.given.value?.dropped.length;
  });
  const clear = button("Clear", () => (store.observed.value = NOTHING_OBSERVED), {
    title: "Take the files and their fit away",
  });
  return h("div", { class: "actions adding" }, calibrate, read, clear);
}

/** `fit` is the fit's own part, and `choose` opens the browser's chooser of files. */
export function observationsGroup(store: Store, desk: Desk, fit: HTMLElement, choose: () => void): HTMLElement {
  const { observations, records, whereabouts } = desk;
  const { given, echoes, used, showsPicture } = observations;
  const hasEchoes = computed(() => Boolean(given.value?.echoes.length));
  const count = fill(h("p", { id: "observed" }), () => {
    const counts = [
      hasEchoes.value && counted(echoes.value.length, "echo", "echoes"),
      used.value.length < echoes.value.length && `${used.value.length.toLocaleString("en")} in the box`,
      records.all.value.length > 0 && counted(records.all.value.length, "Doppler record"),
    ];
    return [given.value && `${given.value.source}: ${counts.filter(Boolean).join(", ")}`];
  });
  const remarks = cautionList(() => [
    ...(given.value?.failures ?? []).map(({ message }) => message),
    ...(given.value?.warnings ?? []),
  ]);
  const picture = checkbox("Show the source under the picks", {
    get: () => showsPicture.value,
    set: (to) => (showsPicture.value = to),
  });
  watch(() => void (picture.hidden = !observations.read.value?.pictures.length));
  const ofEchoes = h(
    "div",
    { class: "body" },
    linkChooser(store, "Observed link"),
    timeControls(store, observations),
    picture,
    toolButtons(observations),
    ...boxControls(store, observations),
  );
  const parts = [
    count,
    remarks,
    whereabouts.element(),
    fileButtons(store, desk),
    ofEchoes,
    recordControls(store, records),
  ];
  const loaded = h("div", { class: "body" }, ...parts, fit);
  const hint = "Drop a table of echoes, a sounder's files, a picture of an ionogram or Doppler records on the page.";
  const empty = h("div", { class: "body" }, h("p", { class: "hint" }, hint), button("Choose files", choose));
  const element = group("Observations", false, h("div", {}, empty, loaded));
  watch(() => {
    const hasSome = given.value !== undefined;
    [empty.hidden, loaded.hidden, ofEchoes.hidden] = [hasSome, !hasSome, !hasEchoes.value];
    element.classList.toggle("first", hasSome);
    element.open ||= hasSome;
    document.body.classList.toggle("observing", Boolean(given.value?.dropped.length));
  });
  return element;
}
