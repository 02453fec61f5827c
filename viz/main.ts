// Puts the page together.
import "@fontsource-variable/inter/wght.css";
import "./state/no-eval.js";
import { timeAt } from "../src/inner.js";
import { fitPanel } from "./observe/fit-panel.js";
import { Fitting } from "./observe/fitting.js";
import { observationsGroup } from "./observe/panel.js";
import { coloringOf } from "./plots/coloring.js";
import { mainCards } from "./plots/main-cards.js";
import { panelCard } from "./plots/panels.js";
import { followAddress, keepAddress } from "./state/address.js";
import { Course, SERVED, isUsersScene } from "./state/course.js";
import { loadExamples } from "./state/examples.js";
import { History } from "./state/history.js";
import { keepWork } from "./state/session.js";
import { loadStart } from "./state/start.js";
import { Store } from "./state/store.js";
import { type State, linkOf, opening } from "./state/view.js";
import { sceneControls } from "./ui/controls.js";
import { button, fill, h, watch } from "./ui/dom.js";
import { acceptDrops, chooseFiles } from "./ui/dropping.js";
import { Desk } from "./ui/files.js";
import { footnotes, messageBar, sceneChooser, topBar, undoButtons } from "./ui/header.js";
import { lessonCard, thingsToTry } from "./ui/lesson.js";
import { fileActions } from "./ui/menus.js";
import { isEmbedded, lessonBar, presentingOfAddress } from "./ui/presenting.js";
import { sceneCard } from "./ui/scene-card.js";
import { startPlayer } from "./work/player.js";
import { Pulses } from "./work/pulse.js";
import { Studio } from "./work/studio.js";

/** Nothing starts moving by itself for someone who has asked for less motion. */
function calmed({ scene, view }: State): State {
  return { scene, view: { ...view, playing: view.playing && !matchMedia("(prefers-reduced-motion)").matches } };
}

/** The form starts from the user's own scene on show or else their last, or with `isOfShown` from any on show. */
async function askForMyLink(course: Course, studio: Studio, desk: Desk, isOfShown: boolean): Promise<void> {
  const { current, byName } = course.works.peek();
  const name = isOfShown || isUsersScene(current) ? current : [...byName.keys()].findLast(isUsersScene);
  const state = name === undefined ? undefined : byName.get(name)?.state;
  const { transmitter, receiver } = (state && linkOf(state)) ?? {};
  const first = { transmitter, receiver, time: state && timeAt(state.scene, state.view.offsetS) };
  const { ionosphere, radio } = state?.scene ?? {};
  const { askForLink } = await import("./link/dialog.js");
  await askForLink(
    { title: "My link", action: "Show this link", first: { ...first, ionosphere }, asksForIonosphere: true },
    async (order, signal) => desk.show(opening(await studio.side.call("plan", { ...order, radio }, { signal }))),
  );
}

async function main(): Promise<void> {
  const [start, examples] = await Promise.all([loadStart(), loadExamples()]);
  const scenes = new Map([...(start.scene ? [[SERVED, start.scene] as const] : []), ...examples]);
  const store = new Store(calmed(opening([...scenes.values()][0])));
  const course = new Course(store, scenes, calmed);
  const studio = new Studio(store, start.shelf, calmed(opening([...examples.values()][0])));
  const desk = new Desk(store, studio, course);
  const pulses = new Pulses(store);
  const isPresenting = presentingOfAddress();

  function openAddress(): void {
    try {
      followAddress(store, course, start.shelf, (state) => desk.findFiles(state));
    } catch (error) {
      store.complain("The link cannot be opened", error);
    }
  }
  // Several frames in one page would share one session, and take no files.
  const isResumed = !isEmbedded() && (await keepWork(store, course, desk.grids));
  if (isResumed) for (const { state } of course.works.peek().byName.values()) desk.findFiles(state);
  else openAddress();
  if (start.fault) store.complain("The scene cannot be opened", start.fault);
  const history = new History(course);
  const fitting = new Fitting(store, course, history, studio.side, desk.observations, desk.records);
  addEventListener("hashchange", openAddress);
  keepAddress(store, course);
  studio.start();
  startPlayer(store, studio);
  acceptDrops(desk);
  const { sweep } = start;
  if (sweep && !isResumed) store.attempt("The sweep cannot be opened", () => desk.openSweep(sweep));

  const askForLink = (isOfShown: boolean): void => {
    store.look({ playing: false });
    store.attempt("My link cannot be opened", () => askForMyLink(course, studio, desk, isOfShown));
  };

  const coloring = coloringOf(store);
  const scene = sceneCard(store, coloring, studio, pulses, isPresenting);
  const plots = [
    ...mainCards(store, studio, desk, coloring),
    panelCard(store, studio, desk.records, coloring, isPresenting),
  ];
  const reset = button("Reset", () => (pulses.stop(), course.reset()), {
    class: "reset",
    title: "Back to how this scene opened",
  });
  const present = button("Present", () => (isPresenting.value = !isPresenting.value), { class: "present" });
  watch(() => void (present.ariaPressed = String(isPresenting.value)));
  const myLink = button("My link", () => askForLink(false));
  const controls = h(
    "aside",
    { "aria-label": "Controls" },
    desk.sweepElement(),
    ...sceneControls(store),
    observationsGroup(store, desk, fitPanel(store, course, fitting, start.shelf), () => chooseFiles(desk, "files")),
    footnotes(store),
  );
  document.body.replaceChildren(
    topBar(
      sceneChooser(course),
      undoButtons(history),
      reset,
      present,
      myLink,
      ...fileActions({ store, studio, desk, course, scene, pulses }),
    ),
    h(
      "main",
      {},
      h(
        "div",
        { class: "middle" },
        lessonCard(store, course, () => askForLink(true)),
        scene.element,
      ),
      h("div", { class: "plots" }, ...plots),
      fill(h("div", { class: "below" }), () => [isPresenting.value && lessonBar(store)]),
      h("div", { class: "side" }, thingsToTry(store, course, pulses), controls),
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
      event.target instanceof Element &&
      event.target.closest("input:not([type=range]), button, select, summary, dialog");
    if (event.key !== " " || isTaken) return;
    event.preventDefault();
    store.look({ playing: !store.view.peek().playing });
  });
}

await main();
