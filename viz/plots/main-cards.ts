// The upper card: the ionogram, or a Doppler record where there are some.
import { type ReadonlySignal, computed, signal } from "@preact/signals-core";
import type { Store } from "../state/store.js";
import { fill, h, watch } from "../ui/dom.js";
import { segments } from "../ui/fields.js";
import type { Desk } from "../ui/files.js";
import type { Studio } from "../work/studio.js";
import type { Coloring } from "./coloring.js";
import { ionogramCard } from "./ionogram.js";
import { recordCard } from "./record.js";

const TITLES = { record: "Record", ionogram: "Ionogram" };

export function mainCards(store: Store, studio: Studio, desk: Desk, coloring: ReadonlySignal<Coloring>): HTMLElement[] {
  const { observations, records } = desk;
  const hasRecords = computed(() => records.all.value.length > 0);
  const chosen = signal<keyof typeof TITLES>("record");
  records.all.subscribe(() => (chosen.value = "record"));
  const shown = computed(() => (hasRecords.value ? chosen.value : "ionogram"));
  const title = (): HTMLElement =>
    fill(h("div"), () => [
      hasRecords.value
        ? segments("Upper plot", TITLES, { get: () => shown.value, set: (to) => (chosen.value = to) })
        : h("h2", {}, TITLES.ionogram),
    ]);
  const ionogram = ionogramCard(store, observations, coloring, title());
  const record = fill(h("section", { class: "card ionogram" }), () =>
    shown.value === "record" ? recordCard(store, studio, records, title()) : [],
  );
  watch(() => void ([ionogram.hidden, record.hidden] = [shown.value !== "ionogram", shown.value !== "record"]));
  return [ionogram, record];
}
