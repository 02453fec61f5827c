// Puts the page together.
import "@fontsource-variable/inter/wght.css";
import "./state/no-eval.js";
import { Observations } from "./observe/observations.js";
import { observationsGroup } from "./observe/panel.js";
import { coloringOf } from "./plots/coloring.js";
import { ionogramCard } from "./plots/ionogram.js";
import { skyMap } from "./plots/sky.js";
import { keepAddress, stateOfAddress } from "./state/address.js";
import { loadExamples } from "./state/examples.js";
import { loadStart } from "./state/start.js";
import { Store } from "./state/store.js";
import { type State, opening } from "./state/view.js";
import { sceneControls } from "./ui/controls.js";
import { fill, h, watch } from "./ui/dom.js";
import { acceptDrops, chooseFiles } from "./ui/dropping.js";
import { Desk } from "./ui/files.js";
import { footnotes, lessonCard, messageBar, sceneChooser, thingsToTry, topBar } from "./ui/header.js";
import { fileActions } from "./ui/menus.js";
import { rayCard } from "./ui/ray-table.js";
import { sceneCard } from "./ui/scene-card.js";
import { startPlayer } from "./work/player.js";
import { Studio } from "./work/studio.js";

/** Nothing starts moving by itself for someone who has asked for less motion. */
function calmed({ scene, view }: State): State {
  return { scene, view: { ...view, playing: view.playing && !matchMedia("(prefers-reduced-motion)").matches } };
}

async function main(): Promise<void> {
  const [start, examples] = await Promise.all([loadStart(), loadExamples()]);
  const scenes = new Map([...(start.scene ? [["served", start.scene] as const] : []), ...examples]);
  const openingOf = (name: string): State => calmed(opening(scenes.get(name) ?? [...scenes.values()][0]));
  const store = new Store(openingOf(""));
  if (start.fault) store.complain("The scene cannot be opened", start.fault);
  const studio = new Studio(store, start.shelf, openingOf("crescent"));
  const observations = new Observations(store);
  const desk = new Desk(store, studio, observations);

  function followAddress(): void {
    try {
      const state = stateOfAddress(scenes);
      if (state) desk.show(calmed(state));
    } catch (error) {
      store.complain("The link cannot be opened", error);
    }
  }
  followAddress();
  addEventListener("hashchange", followAddress);
  keepAddress(store, scenes);
  studio.start();
  startPlayer(store, studio);
  acceptDrops(desk);
  const { sweep } = start;
  if (sweep) store.attempt("The sweep cannot be opened", () => desk.openSweep(sweep));

  const coloring = coloringOf(store);
  const scene = sceneCard(store, coloring, studio);
  const plots = [ionogramCard(store, observations, coloring), rayCard(store, skyMap(store, coloring))];
  const chooser = sceneChooser(store, scenes, (name) => {
    observations.replace("", []);
    desk.sweep.value = undefined;
    desk.show(openingOf(name));
  });
  const controls = h(
    "aside",
    { "aria-label": "Controls" },
    fill(h("div", { class: "first" }), () => [desk.sweep.value]),
    ...sceneControls(store),
    observationsGroup(store, observations, studio.side, () => chooseFiles(desk, "files")),
    footnotes(store),
  );
  document.body.replaceChildren(
    topBar(chooser, ...fileActions(store, desk, observations, scene)),
    h(
      "main",
      {},
      h("div", { class: "middle" }, lessonCard(store), scene.element),
      h("div", { class: "plots" }, ...plots),
      h("div", { class: "side" }, thingsToTry(store), controls),
    ),
    messageBar(store),
  );
  // For style sheets, and for scripts that wait for a result.
  watch(() => {
    const rays = store.isFinal.value ? "final" : store.hasRays.value ? "ready" : "stale";
    Object.assign(document.body.dataset, { rays, ionogram: store.progress.value });
  });
  document.addEventListener("keydown", (event) => {
    const isTaken =
      event.target instanceof Element && event.target.closest("input.number, [type=checkbox], button, select, summary");
    if (event.key !== " " || isTaken) return;
    event.preventDefault();
    store.look({ playing: !store.view.peek().playing });
  });
}

await main();
