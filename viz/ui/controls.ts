// The side panel. Its controls change the scene by path, so keys that have none are kept as they are.
import { computed } from "@preact/signals-core";
import { clamp, wrap180, wrap360 } from "../../src/base/units.js";
import { type Tid, shapeOf } from "../../src/disturbances/list.js";
import { courseBetween, destination, distanceBetween } from "../../src/geo/geodesic.js";
import { earthOf, linksOf } from "../../src/scene/access.js";
import type { SceneView } from "../../src/scene/schema/lesson.js";
import type { Field, Ionosphere, Scene } from "../../src/scene/types.js";
import { counted } from "../../src/text/words.js";
import type { Store } from "../state/store.js";
import { linkOf } from "../state/view.js";
import { sceneValue, viewValue } from "./bindings.js";
import { type Child, button, fill, h } from "./dom.js";
import { type Binding, checkbox, group, menu, numberBox, row, segments, slider } from "./fields.js";

const USUAL_WAVE = { amplitude: 0.05, wavelengthKm: 150, azimuthDeg: 180, elevationDeg: -45, periodS: 900 };
const PASSING_WAVES = { packet: { durationS: 900 }, pulse: {}, front: {} };
const SHOWN: Record<SceneView["show"][number], string> = {
  section: "Density section",
  surface: "Reflecting surface",
  undisturbed: "Undisturbed rays and trace",
  field: "Magnetic field direction",
  illumination: "Ground illumination",
};

/** Rebuilt only when `layoutOf` gives another answer, so that a slider is not replaced while it is being dragged. */
function part<Shape>(store: Store, layoutOf: (scene: Scene) => Shape, build: (shape: Shape) => Child[]): HTMLElement {
  const shape = computed(() => JSON.stringify(layoutOf(store.scene.value)));
  return fill(h("div", { class: "body" }), () => build(JSON.parse(shape.value) as Shape));
}

function angle({ get, set }: Binding<number>): Binding<number> {
  return { get: () => (get() === 360 ? 360 : wrap360(get() ?? 0)), set };
}

function waveControls(store: Store): HTMLElement {
  const layoutOf = ({ tids, disturbances = [] }: Scene): [Tid["shape"][], number] => [
    tids.map((tid) => tid.shape),
    disturbances.length,
  ];
  return part(store, layoutOf, ([shapes, others]) => [
    ...shapes.map((shape, i) => {
      const value = (key: string): Binding<number> => sceneValue(store, `tids[${i}].${key}`);
      const remove = button("Remove", () => store.edit({ [`tids[${i}]`]: null }), { class: "quiet" });
      return h(
        "div",
        { class: "item", role: "group", "aria-label": `Wave ${i + 1}` },
        h("div", { class: "heading" }, h("h3", {}, `Wave ${i + 1}`, h("small", {}, shape)), remove),
        ...shapeOf({ shape }).controls.map(({ key, label, unit, scale, ...range }) =>
          slider(
            label,
            unit,
            { ...range, isLogarithmic: scale === "log" },
            scale === "angle" ? angle(value(key)) : value(key),
          ),
        ),
      );
    }),
    button("Add a wave", () => store.edit({ [`tids[${shapes.length}]`]: USUAL_WAVE })),
    ...Object.entries(PASSING_WAVES).map(([shape, keys]) =>
      button(`Add a ${shape}`, () =>
        store.edit({
          [`tids[${shapes.length}]`]: { ...USUAL_WAVE, shape, ...keys, centreS: store.view.peek().offsetS },
        }),
      ),
    ),
    others > 0 && h("p", { class: "hint" }, `The scene also has ${counted(others, "other disturbance")}.`),
  ]);
}

function layerControls(store: Store, shape: string, i: number, count: number): HTMLElement {
  const value = (key: string): Binding<number> => sceneValue(store, `ionosphere.layers[${i}].${key}`);
  return h(
    "div",
    { class: "item", role: "group", "aria-label": `Layer ${i + 1}` },
    count > 1 && h("h3", {}, `Layer ${i + 1}`, h("small", {}, shape)),
    slider("Critical frequency", "MHz", { min: 0.5, max: 16, step: 0.05 }, value("criticalMHz")),
    slider("Peak height", "km", { min: 90, max: 500, step: 1 }, value("peakKm")),
    shape === "chapman"
      ? slider("Scale height", "km", { min: 5, max: 100, step: 1 }, value("scaleKm"))
      : slider("Half thickness", "km", { min: 5, max: 200, step: 1 }, value("halfThicknessKm")),
  );
}

function ionosphereControls(store: Store): HTMLElement {
  // Going back to a model brings back its values.
  const earlier = new Map<string, Ionosphere>();
  function choose(model: Ionosphere["model"]): void {
    const { ionosphere } = store.scene.peek();
    earlier.set(ionosphere.model, ionosphere);
    const backdrop = store.frame.peek()?.backdrop;
    const criticalMHz = Number(Math.max(1, backdrop?.criticalMHz ?? 8).toFixed(2));
    const peakKm = Math.min(700, Math.max(160, backdrop?.peakKm ?? 300));
    const fresh =
      model === "iri"
        ? { model, foF2Map: "none", foF2MHz: criticalMHz, hmF2Km: peakKm, rz12: 70 }
        : { model, layers: [{ shape: "chapman", criticalMHz, peakKm, scaleKm: 45 }] };
    store.edit({ ionosphere: earlier.get(model) ?? fresh });
  }
  const follows: Binding<boolean> = {
    get: () => store.scene.value.background === "renewed",
    set: (isOn) => store.edit({ background: isOn ? "renewed" : "fixed" }),
  };
  const layoutOf = ({ ionosphere }: Scene): [string, string[]] => [
    ionosphere.model,
    ionosphere.model === "layers" ? ionosphere.layers.map((layer) => layer.shape) : [],
  ];
  return part(store, layoutOf, ([model, shapes]) => {
    const choices: [Ionosphere["model"], string][] = [
      ["layers", "Layers"],
      ["iri", "IRI-2016"],
    ];
    if (model === "grid" || earlier.has("grid")) choices.push(["grid", "Grid file"]);
    const { get } = sceneValue<Ionosphere["model"]>(store, "ionosphere.model");
    return [
      row("Model", menu("Ionosphere model", choices, { get, set: choose })),
      ...shapes.map((shape, i) => layerControls(store, shape, i, shapes.length)),
      model === "iri" &&
        slider("foF2", "MHz", { min: 2, max: 16, step: 0.05 }, sceneValue(store, "ionosphere.foF2MHz")),
      model === "iri" && slider("hmF2", "km", { min: 200, max: 500, step: 1 }, sceneValue(store, "ionosphere.hmF2Km")),
      model !== "layers" && checkbox("Follows the time of day", follows),
      model === "grid" &&
        h("p", { class: "hint" }, "A stored grid is fixed. Choose Layers to shape the layer yourself."),
    ];
  });
}

function fieldControls(store: Store): HTMLElement {
  const models: Record<Field["model"], string> = { igrf: "Earth’s", dipole: "Dipole", none: "None" };
  const strength = sceneValue(store, "field.equatorialGyroMHz");
  return h(
    "div",
    { class: "body" },
    segments("Magnetic field", models, sceneValue(store, "field.model")),
    part(
      store,
      ({ field }) => field.model === "dipole",
      (isDipole) => [isDipole && slider("Gyrofrequency at equator", "MHz", { min: 0, max: 2, step: 0.01 }, strength)],
    ),
  );
}

function stationControls(store: Store): HTMLElement {
  const index = store.select("link");
  const layoutOf = (scene: Scene): [string[], string] => [
    linksOf(scene).map((link) => link.name),
    scene.links ? `links[${index.value}].` : "",
  ];
  return part(store, layoutOf, ([names, prefix]) => {
    const place = (title: string, key: string): HTMLElement =>
      row(
        title,
        numberBox(`${title} latitude`, sceneValue(store, `${prefix}${key}.latDeg`)),
        "°N",
        numberBox(`${title} longitude`, sceneValue(store, `${prefix}${key}.lonDeg`)),
        "°E",
      );
    const length: Binding<number> = {
      get() {
        const link = linkOf(store.state.value);
        return link && Math.round(distanceBetween(earthOf(store.scene.value), link.transmitter, link.receiver));
      },
      set(distanceKm) {
        const link = linkOf(store.state.peek());
        if (!link) return;
        const earth = earthOf(store.scene.peek());
        const course = courseBetween(earth, link.transmitter, link.receiver);
        const azimuthDeg = course.distanceKm > 0 ? course.azimuthDeg : 0;
        const { latDeg, lonDeg } = destination(earth, link.transmitter, { azimuthDeg, distanceKm });
        const moved = { latDeg: Number(latDeg.toFixed(4)), lonDeg: Number(wrap180(lonDeg).toFixed(4)) };
        // A town's name would no longer be true of the place.
        store.edit({ [`${prefix}receiver`]: moved });
      },
    };
    const chosen = { get: () => String(index.value), set: (value: string) => store.look({ link: Number(value) }) };
    const links = names.map((name, i): [string, string] => [String(i), name]);
    return [
      names.length > 1 && row("Link", menu("Link", links, chosen)),
      place("Transmitter", "transmitter"),
      names.length > 0 && place("Receiver", "receiver"),
      names.length > 0 && slider("Distance", "km", { min: 10, max: 6000, step: 0.01, isLogarithmic: true }, length),
    ];
  });
}

function soundingControls(store: Store): HTMLElement {
  const end = (key: string): HTMLElement => numberBox(`Band ${key}`, sceneValue(store, `frequenciesMHz.${key}`));
  return part(
    store,
    ({ frequenciesMHz }) => !Array.isArray(frequenciesMHz),
    (isRange) => [
      isRange && row("Band", end("from"), "to", end("to"), "MHz"),
      isRange && row("Step", end("step"), "MHz"),
      slider("Most hops", "", { min: 1, max: 4, step: 1 }, sceneValue(store, "maxHops")),
    ],
  );
}

function displayControls(store: Store): HTMLElement {
  const show = store.select("show");
  const boxes = (Object.keys(SHOWN) as SceneView["show"]).map((name) =>
    checkbox(SHOWN[name], {
      get: () => show.value.includes(name),
      set: (isOn) => store.look({ show: [...show.value.filter((other) => other !== name), ...(isOn ? [name] : [])] }),
    }),
  );
  const { get, set } = viewValue(store, "heightScale");
  const range = { min: 1, max: 10, step: 0.5 };
  const scale = slider("Height exaggeration", "×", range, { get, set: (times) => set(clamp(times, 1, 10)) });
  return h("div", { class: "body" }, ...boxes, scale);
}

export function sceneControls(store: Store): HTMLElement[] {
  return [
    group("Waves", true, waveControls(store)),
    group("Ionosphere", true, ionosphereControls(store)),
    group("Magnetic field", true, fieldControls(store)),
    group("Show", true, displayControls(store)),
    group("Stations", true, stationControls(store)),
    group("Sounding", false, soundingControls(store)),
  ];
}
