// The card under the ionogram, which holds one of several plots.
import { type ReadonlySignal, computed } from "@preact/signals-core";
import type { SceneView } from "../../src/scene/schema/lesson.js";
import type { Store } from "../state/store.js";
import { type State, canMove, isDisturbed, linkOf } from "../state/view.js";
import { fill, h, watch } from "../ui/dom.js";
import { segments } from "../ui/fields.js";
import { rayPanel } from "../ui/ray-table.js";
import type { Studio } from "../work/studio.js";
import type { Coloring } from "./coloring.js";
import { bandPanel, dopplerPanel, wavePanel } from "./in-time.js";
import { profilePanel } from "./profile.js";
import { skyMap } from "./sky.js";

type Panel = NonNullable<SceneView["panel"]>;

const TITLES: Record<Panel, string> = {
  rays: "Rays",
  profile: "Profile",
  doppler: "Doppler",
  band: "Band",
  wave: "Wave",
};

function offeredFor(state: State): Panel[] {
  const inTime: Panel[] = linkOf(state) && canMove(state.scene) ? ["doppler", "band"] : [];
  return ["rays", "profile", ...inTime, ...(isDisturbed(state.scene) ? (["wave"] as const) : [])];
}

/** While presenting it is there only if the view names a plot. */
export function panelCard(
  store: Store,
  studio: Studio,
  coloring: ReadonlySignal<Coloring>,
  isPresenting: ReadonlySignal<boolean>,
): HTMLElement {
  const named = store.select("panel");
  const offered = computed(() => offeredFor(store.state.value).join());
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
  };
  const tabs = fill(h("header"), () => {
    const titles = Object.fromEntries(Object.entries(TITLES).filter(([panel]) => offered.value.includes(panel)));
    return [
      segments("Plot", titles, { get: () => shown.value, set: (panel) => store.look({ panel: panel as Panel }) }),
    ];
  });
  const body = fill(h("div", { class: "panel" }), () => (shown.value ? builders[shown.value]() : []));
  const card = h("section", { class: "card arrivals" }, tabs, body);
  watch(() => void (card.hidden = shown.value === undefined));
  return card;
}
