// The card under the ionogram, which holds one of several plots.
import { type ReadonlySignal, computed } from "@preact/signals-core";
import { type SceneView, linksOf } from "../../src/inner.js";
import type { Records } from "../observe/records.js";
import type { Store } from "../state/store.js";
import { type State, canMove, isDisturbed, linkOf } from "../state/view.js";
import { fill, h, watch } from "../ui/dom.js";
import { segments } from "../ui/fields.js";
import { rayPanel } from "../ui/ray-table.js";
import type { Studio } from "../work/studio.js";
import type { Coloring } from "./coloring.js";
import { bandPanel, dopplerPanel, wavePanel } from "./in-time.js";
import { networkPanel } from "./network.js";
import { profilePanel } from "./profile.js";
import { skyMap } from "./sky.js";

type Panel = NonNullable<SceneView["panel"]>;

const TITLES: Record<Panel, string> = {
  rays: "Rays",
  profile: "Profile",
  doppler: "Doppler",
  band: "Band",
  wave: "Wave",
  map: "Map",
};

function offeredFor(state: State, hasRecords: boolean): Panel[] {
  const inTime: Panel[] = linkOf(state) && canMove(state.scene) ? ["doppler", "band"] : [];
  const ofWave: Panel[] = isDisturbed(state.scene) ? ["wave"] : [];
  const ofNetwork: Panel[] = linksOf(state.scene).length > (hasRecords ? 0 : 1) ? ["map"] : [];
  return ["rays", "profile", ...inTime, ...ofWave, ...ofNetwork];
}

/** While presenting it is there only if the view names a plot. */
export function panelCard(
  store: Store,
  studio: Studio,
  records: Records,
  coloring: ReadonlySignal<Coloring>,
  isPresenting: ReadonlySignal<boolean>,
): HTMLElement {
  const named = store.select("panel");
  const offered = computed(() => offeredFor(store.state.value, records.all.value.length > 0).join());
  const shown = computed(() => {
    if (named.value && offered.value.includes(named.value)) return named.value;
    return isPresenting.value ? undefined : "rays";
  });
  const builders: Record<Panel, () => HTMLElement[]> = {
    rays: () => rayPanel(store, skyMap(store, coloring)),
    profile: () => profilePanel(store),
    doppler: () => dopplerPanel(store, studio),
    band: () => bandPanel(store, studio),
    wave: () => wavePanel(store, studio),
    map: () => networkPanel(store, studio, records),
  };
  const tabs = fill(h("header"), () => {
    const titles = Object.fromEntries(Object.entries(TITLES).filter(([panel]) => offered.value.includes(panel)));
    return [
      segments("Plot", titles, { get: () => shown.value, set: (panel) => store.look({ panel: panel as Panel }) }),
    ];
  });
  const body = fill(h("div", { class: "panel" }), () => (shown.value ? builders[shown.value]() : []));
  const card = h("section", { class: "card arrivals" }, tabs, body);
  watch(() => {
    card.hidden = shown.value === undefined;
    card.dataset.panel = shown.value;
  });
  return card;
}
