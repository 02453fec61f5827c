// The upper card: the ionogram, or a Doppler record or an archive's survey where there is one.
import { type ReadonlySignal, computed, signal } from "@preact/signals-core";
import { Surveying } from "../observe/surveying.js";
import type { Store } from "../state/store.js";
import { fill, h, watch } from "../ui/dom.js";
import { segments } from "../ui/fields.js";
import type { Desk } from "../ui/files.js";
import type { Studio } from "../work/studio.js";
import type { Coloring } from "./coloring.js";
import { ionogramCard } from "./ionogram.js";
import { recordCard } from "./record.js";
import { surveyCard } from "./survey.js";

const TITLES = { record: "Record", survey: "Survey", ionogram: "Ionogram" };
type Card = keyof typeof TITLES;

export function mainCards(store: Store, studio: Studio, desk: Desk, coloring: ReadonlySignal<Coloring>): HTMLElement[] {
  const { observations, records } = desk;
  const surveying = new Surveying(store, studio.side, observations);
  const isOffered = {
    record: computed(() => records.all.value.length > 0),
    survey: surveying.isArchive,
    ionogram: signal(true),
  };
  const chosen = signal<Card | undefined>(undefined);
  for (const news of [records.all, surveying.isArchive]) news.subscribe(() => (chosen.value = undefined));
  const offered = (): Card[] => (Object.keys(TITLES) as Card[]).filter((card) => isOffered[card].value);
  const shown = computed(
    () => chosen.value ?? (isOffered.record.value ? "record" : surveying.isLong.value ? "survey" : "ionogram"),
  );
  const title = (): HTMLElement =>
    fill(h("div"), () => [
      offered().length > 1
        ? segments("Upper plot", Object.fromEntries(offered().map((card) => [card, TITLES[card]])), {
            get: () => shown.value,
            set: (to) => (chosen.value = to as Card),
          })
        : h("h2", {}, TITLES.ionogram),
    ]);
  const ionogram = ionogramCard(store, observations, coloring, title());
  const other = fill(h("section", { class: "card ionogram" }), () => {
    if (shown.value === "survey") return surveyCard(store, surveying, title());
    return shown.value === "record" ? recordCard(store, studio, records, title()) : [];
  });
  watch(() => void ([ionogram.hidden, other.hidden] = [shown.value !== "ionogram", shown.value === "ionogram"]));
  return [ionogram, other];
}
