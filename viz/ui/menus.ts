// Open, Save and Share.
import type { Observations } from "../observe/observations.js";
import { addressOf } from "../state/address.js";
import type { Store } from "../state/store.js";
import { linkOf } from "../state/view.js";
import { button } from "./dom.js";
import { chooseFiles } from "./dropping.js";
import { download, saveEchoes, saveFan, saveObserved, saveScene, whenFinal } from "./exports.js";
import type { Desk } from "./files.js";
import { actionMenu } from "./header.js";
import type { SceneCard } from "./scene-card.js";
import { snapshot } from "./snapshot.js";

async function savePicture(store: Store, scene: SceneCard): Promise<void> {
  await whenFinal(store);
  await new Promise(requestAnimationFrame);
  scene.render();
  const picture = snapshot([
    ...document.querySelectorAll(".lesson, .window, .scene > .legend:not([hidden]), .plots > *"),
  ]);
  download("ionoray.png", await picture);
}

async function saveCalibration({ calibration: { value } }: Desk): Promise<void> {
  const { formatCalibration } = await import("../../src/observations/calibration.js");
  if (value) download("calibration.yaml", formatCalibration(value));
}

async function share(store: Store): Promise<void> {
  const address = addressOf(store.state.peek());
  history.replaceState(null, "", address);
  const isLocal = ["127.0.0.1", "localhost"].includes(location.hostname);
  const reach = isLocal
    ? " It opens on this computer; for others, add its part from # onward to a hosted viewer's address."
    : "";
  try {
    await navigator.clipboard.writeText(address);
    store.tell(`The link is copied.${reach}`);
  } catch {
    store.tell(`Copy the link from the address bar.${reach}`);
  }
}

export function fileActions(store: Store, desk: Desk, observations: Observations, scene: SceneCard): HTMLElement[] {
  const open = actionMenu(store, "Open", [
    { label: "Scene or observations…", run: () => chooseFiles(desk, "files") },
    { label: "Sweep folder…", run: () => chooseFiles(desk, "folder") },
  ]);
  const save = actionMenu(store, "Save", [
    { label: "Scene, for the command line", run: () => saveScene(store) },
    { label: "Picture (PNG)", run: () => savePicture(store, scene) },
    { label: "Echoes (CSV)", run: () => saveEchoes(store), isOffered: () => linkOf(store.state.value) !== undefined },
    { label: "Fan (CSV)", run: () => saveFan(store), isOffered: () => store.view.value.rays === "fan" },
    {
      label: "Observed echoes (CSV)",
      run: () => saveObserved(observations.echoes.peek()),
      isOffered: () => observations.echoes.value.length > 0,
    },
    { label: "Calibration", run: () => saveCalibration(desk), isOffered: () => desk.calibration.value !== undefined },
  ]);
  return [open, save, button("Share", () => store.attempt("Share failed", () => share(store)), { class: "primary" })];
}
