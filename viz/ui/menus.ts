// Open, Save and Share.
import { formatCalibration } from "../../src/index.js";
import { addressOf } from "../state/address.js";
import { type Course, SERVED, isUsersScene } from "../state/course.js";
import { isSame } from "../state/edits.js";
import { writeAddress } from "../state/session.js";
import type { Store } from "../state/store.js";
import { canMove, linkOf } from "../state/view.js";
import type { Pulses } from "../work/pulse.js";
import type { Studio } from "../work/studio.js";
import { button } from "./dom.js";
import { chooseFiles } from "./dropping.js";
import { download, observedTable, recordsTable, saveEchoes, saveFan, saveScene, saveSequence } from "./exports.js";
import type { Desk } from "./files.js";
import { actionMenu } from "./header.js";
import type { SceneCard } from "./scene-card.js";
import { whenPainted, wholeSnapshot } from "./snapshot.js";

async function savePicture(store: Store, scene: SceneCard): Promise<void> {
  await store.whenFinal();
  await whenPainted();
  scene.render();
  download("ionoray.png", await wholeSnapshot().convertToBlob({ type: "image/png" }));
}

function saveCalibration({ intake }: Desk): void {
  const value = intake.calibration();
  if (value) download("calibration.yaml", formatCalibration(value));
}

async function share(store: Store, course: Course): Promise<void> {
  const address = addressOf(course);
  course.publish();
  writeAddress(address);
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

interface Parts {
  store: Store;
  studio: Studio;
  desk: Desk;
  course: Course;
  scene: SceneCard;
  pulses: Pulses;
}

export function fileActions({ store, studio, desk, course, scene, pulses }: Parts): HTMLElement[] {
  const { observations, records } = desk;
  const { current, work, scenes } = course;
  async function animate(kind: "saveLoop" | "savePulse"): Promise<void> {
    pulses.stop();
    await (await import("./animation.js"))[kind](store, scene);
  }
  const hasLink = (): boolean => linkOf(store.state.value) !== undefined;
  const moves = (): boolean => canMove(store.scene.value);
  const open = actionMenu(store, "Open", [
    { label: "Scene or observations…", run: () => chooseFiles(desk, "files") },
    { label: "Folder of observations…", run: () => chooseFiles(desk, "folder") },
    { label: "Sweep folder…", run: () => chooseFiles(desk, "folder") },
    {
      label: "This scene as it came",
      run: () => course.openOriginal(current.peek()),
      isOffered: () => scenes.has(current.value) && !isSame(work.value.first, work.value.written),
    },
    {
      label: "Close this scene",
      run: () => course.close(),
      isOffered: () => isUsersScene(current.value) && current.value !== SERVED,
    },
  ]);
  const save = actionMenu(store, "Save", [
    { label: "Scene, for the command line", run: () => saveScene(store, course) },
    { label: "Picture (PNG)", run: () => savePicture(store, scene) },
    { label: "Animation of play (GIF)", run: () => animate("saveLoop"), isOffered: moves },
    { label: "Animation of a pulse (GIF)", run: () => animate("savePulse") },
    { label: "Echoes (CSV)", run: () => saveEchoes(store), isOffered: hasLink },
    {
      label: "Echoes through time (CSV)",
      run: () => saveSequence(store, studio.side),
      isOffered: () => hasLink() && moves(),
    },
    { label: "Fan (CSV)", run: () => saveFan(store), isOffered: () => store.view.value.rays === "fan" },
    {
      label: "Observed echoes (CSV)",
      run: () => download("observed.csv", observedTable(observations.used.peek())),
      isOffered: () => observations.echoes.value.length > 0,
    },
    {
      label: "Doppler readings (CSV)",
      run: () => download("records.csv", recordsTable(records.used.peek())),
      isOffered: () => records.used.value.length > 0,
    },
    {
      label: "Calibration",
      run: () => saveCalibration(desk),
      isOffered: () => desk.intake.calibration() !== undefined,
    },
  ]);
  return [
    open,
    save,
    button("Share", () => store.attempt("Share failed", () => share(store, course)), { class: "primary" }),
  ];
}
