// Controls that both the side panel and a lesson's bar hold.
import { computed } from "@preact/signals-core";
import type { Field, Mode, Scene } from "../../src/index.js";
import {
  type Control,
  MOTION_CONTROLS,
  clamp,
  courseBetween,
  destination,
  distanceBetween,
  earthOf,
  motionOf,
  wrap360,
} from "../../src/inner.js";
import { movedStation, roundedPlace } from "../state/stations.js";
import type { Store } from "../state/store.js";
import { linkOf, loopOf } from "../state/view.js";
import { sceneValue } from "./bindings.js";
import { type Child, fill, h } from "./dom.js";
import { type Binding, type Range, menu, row, segments, slider } from "./fields.js";

/** Rebuilt only when `layoutOf` gives another answer, so that a slider is not replaced while it is being dragged. */
export function part<Shape>(
  store: Store,
  layoutOf: (scene: Scene) => Shape,
  build: (shape: Shape) => Child[],
): HTMLElement {
  const shape = computed(() => JSON.stringify(layoutOf(store.scene.value)));
  return fill(h("div", { class: "body" }), () => build(JSON.parse(shape.value) as Shape));
}

export function waveSlider(store: Store, index: number, { key, label, unit, scale, ...range }: Control): HTMLElement {
  const { get, set } = sceneValue(store, `tids[${index}].${key}`);
  const turned = (): number => (get() === 360 ? 360 : wrap360(get() ?? 0));
  // A passage may be put anywhere in play.
  const reach = (): Range => {
    const { fromS, toS } = loopOf(store.scene.value);
    const wider = key === "centreS" && { min: Math.min(range.min, fromS), max: Math.max(range.max, toS) };
    return { ...range, ...wider, isLogarithmic: scale === "log" };
  };
  return slider(label, unit, reach, { get: scale === "angle" ? turned : get, set });
}

/** The same wave as observers state it. */
export function motionSliders(store: Store, index: number): HTMLElement[] {
  return MOTION_CONTROLS.map(({ key, label, unit, scale, ...range }) => {
    function get(): number | undefined {
      const tid = store.scene.value.tids.at(index);
      const value = tid && motionOf(tid)[key];
      // A level wave has no vertical wavelength.
      return value !== undefined && value < 1e9 ? value : undefined;
    }
    return slider(
      label,
      unit,
      { ...range, isLogarithmic: scale === "log" },
      { ...sceneValue(store, `tids[${index}].${key}`), get },
    );
  });
}

export const criticalSlider = (store: Store, layer: number): HTMLElement =>
  slider(
    "Critical frequency",
    "MHz",
    { min: 0.5, max: 16, step: 0.05 },
    sceneValue(store, `ionosphere.layers[${layer}].criticalMHz`),
  );

export const peakSlider = (store: Store, layer: number): HTMLElement =>
  slider("Peak height", "km", { min: 90, max: 500, step: 1 }, sceneValue(store, `ionosphere.layers[${layer}].peakKm`));

/** An emptied box gives the value back to IRI's maps. */
export function iriSlider(store: Store, key: "foF2MHz" | "hmF2Km"): HTMLElement {
  const path = `ionosphere.${key}`;
  const binding = { ...sceneValue(store, path), clear: () => store.edit({ [path]: null }) };
  return key === "foF2MHz"
    ? slider("foF2", "MHz", { min: 2, max: 16, step: 0.05 }, binding)
    : slider("hmF2", "km", { min: 200, max: 500, step: 1 }, binding);
}

export function fieldChooser(store: Store): HTMLElement {
  const models: Record<Field["model"], string> = { igrf: "Earth’s", dipole: "Dipole", none: "None" };
  return segments("Magnetic field", models, sceneValue(store, "field.model"));
}

export function modeChooser(store: Store): HTMLElement {
  return segments(
    "Modes",
    { O: "O", X: "X", OX: "Both" },
    {
      get: () => (store.scene.value.modes.length === 2 ? "OX" : store.scene.value.modes[0]),
      set: (value) => store.edit({ modes: [...value] as Mode[] }),
    },
  );
}

export function distanceSlider(store: Store): HTMLElement {
  const length: Binding<number> = {
    get() {
      const link = linkOf(store.state.value);
      return link && Math.round(distanceBetween(earthOf(store.scene.value), link.transmitter, link.receiver));
    },
    set(distanceKm) {
      const state = store.state.peek();
      const link = linkOf(state);
      if (!link) return;
      const earth = earthOf(state.scene);
      const course = courseBetween(earth, link.transmitter, link.receiver);
      const azimuthDeg = course.distanceKm > 0 ? course.azimuthDeg : 0;
      const place = roundedPlace(destination(earth, link.transmitter, { azimuthDeg, distanceKm }));
      store.edit(movedStation(state, "receiver", place));
    },
  };
  return slider("Distance", "km", { min: 10, max: 6000, step: 0.01, isLogarithmic: true }, length);
}

export function launchSlider(store: Store): HTMLElement {
  const aim = store.select("aimDeg");
  const set = (deg: number): void => store.look({ aimDeg: clamp(deg, 1, 90) });
  return slider("Launch angle", "°", { min: 1, max: 90, step: 0.5 }, { get: () => aim.value, set });
}

/** Empty unless the scene has several links. */
export function linkChooser(store: Store, label: string): HTMLElement {
  const index = store.select("link");
  const chosen = { get: () => String(index.value), set: (value: string) => store.look({ link: Number(value) }) };
  return part(
    store,
    (scene) => (scene.links ?? []).map(({ name }, i): [string, string] => [String(i), name]),
    (links) => [links.length > 1 && row("Link", menu(label, links, chosen))],
  );
}
