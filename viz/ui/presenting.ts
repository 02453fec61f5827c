// The layout for a lecture hall, or for a frame in another page: large type, and only the lesson's controls.
import { type Signal, signal } from "@preact/signals-core";
import type { Scene } from "../../src/index.js";
import { type LessonControl, linksOf, shapeOf } from "../../src/inner.js";
import type { Store } from "../state/store.js";
import { type Child, h, watch } from "./dom.js";
import {
  criticalSlider,
  distanceSlider,
  fieldChooser,
  iriSlider,
  launchSlider,
  modeChooser,
  part,
  peakSlider,
  waveSlider,
} from "./parts.js";
import { transport } from "./transport.js";

/** `?embed` in the address asks for the layout with no menus. */
export const isEmbedded = (): boolean => new URLSearchParams(location.search).has("embed");

/** `?present` in the address asks for the layout. */
export function presentingOfAddress(): Signal<boolean> {
  const isPresenting = signal(isEmbedded() || new URLSearchParams(location.search).has("present"));
  const { classList } = document.documentElement;
  classList.toggle("embedded", isEmbedded());
  watch(() => {
    classList.toggle("presenting", isPresenting.value);
    if (isEmbedded() || isPresenting.value === new URLSearchParams(location.search).has("present")) return;
    history.replaceState(history.state, "", location.pathname + (isPresenting.value ? "?present" : "") + location.hash);
  });
  return isPresenting;
}

/** Nothing where the scene lacks what it would change. Of several waves it is the first's, and of layers the last's. */
function controlFor(store: Store, name: LessonControl): Child {
  const scene = store.scene.peek();
  const { ionosphere, tids } = scene;
  if (name === "launch") return launchSlider(store);
  if (name === "modes") return modeChooser(store);
  if (name === "field") return h("div", { class: "named" }, h("span", {}, "Magnetic field"), fieldChooser(store));
  if (name === "distance") return linksOf(scene).length > 0 && distanceSlider(store);
  if (name === "critical" || name === "peak") {
    if (ionosphere.model === "iri") return iriSlider(store, name === "peak" ? "hmF2Km" : "foF2MHz");
    return (
      ionosphere.model === "layers" &&
      (name === "peak" ? peakSlider : criticalSlider)(store, ionosphere.layers.length - 1)
    );
  }
  const control = tids.length > 0 && shapeOf(tids[0]).controls.find(({ key }) => key.startsWith(name));
  return control && waveSlider(store, 0, control);
}

export function lessonBar(store: Store): HTMLElement {
  const layoutOf = (scene: Scene): [LessonControl[], ...unknown[]] => [
    scene.lesson?.controls ?? [scene.tids.length > 0 ? "amplitude" : "critical"],
    ...[scene.tids.at(0)?.shape, scene.ionosphere.model, linksOf(scene).length],
    scene.ionosphere.model === "layers" && scene.ionosphere.layers.length,
  ];
  const bar = transport(store, h("span", { hidden: true }));
  bar.append(part(store, layoutOf, ([names]) => names.map((name) => controlFor(store, name))));
  bar.classList.add("lesson-bar");
  return bar;
}
