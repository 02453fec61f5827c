// The side panel. Its controls change the scene by path, so keys that have none are kept as they are.
import { computed } from "@preact/signals-core";
import type { Ionosphere, Scene, Tid } from "../../src/index.js";
import { MOST_HOPS, type SceneView, clamp, counted, linksOf, maxHopsOf, shapeOf } from "../../src/inner.js";
import { type End, movedStation } from "../state/stations.js";
import type { Store } from "../state/store.js";
import { canMove, linkOf, mayFollowTime, transmitterOf } from "../state/view.js";
import { sceneValue, viewValue } from "./bindings.js";
import { button, fill, h, watch } from "./dom.js";
import { type Binding, checkbox, group, menu, nowButton, numberBox, row, slider, timeBox } from "./fields.js";
import {
  criticalSlider,
  distanceSlider,
  fieldChooser,
  iriSlider,
  launchSlider,
  linkChooser,
  motionSliders,
  part,
  peakSlider,
  waveSlider,
} from "./parts.js";
import { radioGroup } from "./radio.js";

const USUAL_WAVE = { amplitude: 0.05, wavelengthKm: 150, azimuthDeg: 180, elevationDeg: -45, periodS: 900 };
const NEW_WAVES = {
  wave: {},
  packet: { shape: "packet", durationS: 900 },
  pulse: { shape: "pulse" },
  front: { shape: "front" },
};
const SHOWN: Record<SceneView["show"][number], string> = {
  section: "Density section",
  surface: "Reflecting surface",
  undisturbed: "Undisturbed rays and trace",
  field: "Magnetic field direction",
  illumination: "Ground illumination",
};

function waveControls(store: Store): HTMLElement {
  const layoutOf = ({ tids, disturbances = [] }: Scene): [Tid["shape"][], number] => [
    tids.map((tid) => tid.shape),
    disturbances.length,
  ];
  return part(store, layoutOf, ([shapes, others]) => [
    ...shapes.map((shape, i) => {
      const remove = button("Remove", () => store.edit({ [`tids[${i}]`]: null }), { class: "quiet" });
      return h(
        "div",
        { class: "item", role: "group", "aria-label": `Wave ${i + 1}` },
        h("div", { class: "heading" }, h("h3", {}, `Wave ${i + 1}`, h("small", {}, shape)), remove),
        ...shapeOf({ shape }).controls.map((control) => waveSlider(store, i, control)),
        h("details", { class: "more" }, h("summary", {}, "Speed and lengths"), ...motionSliders(store, i)),
      );
    }),
    h(
      "div",
      { class: "actions adding" },
      "Add",
      ...Object.entries(NEW_WAVES).map(([name, keys]) => {
        const add = (): void => {
          const when = "shape" in keys && { centreS: store.view.peek().offsetS };
          store.edit({ [`tids[${shapes.length}]`]: { ...USUAL_WAVE, ...keys, ...when } });
        };
        return button(name, add, { "aria-label": `Add a ${name}` });
      }),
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
    criticalSlider(store, i),
    peakSlider(store, i),
    shape === "chapman"
      ? slider("Scale height", "km", { min: 5, max: 100, step: 1 }, value("scaleKm"))
      : slider("Half thickness", "km", { min: 5, max: 200, step: 1 }, value("halfThicknessKm")),
  );
}

/** Says whose peak IRI has, and offers the way back to its own. */
function iriNote(store: Store): HTMLElement {
  const source = computed(() => {
    const { ionosphere } = store.scene.value;
    if (ionosphere.model !== "iri" || ionosphere.peaks) return "other";
    if ((ionosphere.foF2MHz ?? ionosphere.hmF2Km) !== undefined) return "own";
    return (ionosphere.adjust ?? ionosphere.trend ?? ionosphere.correction) ? "other" : "maps";
  });
  const predict = (): void =>
    store.edit({
      "ionosphere.foF2Map": "ursi",
      "ionosphere.foF2MHz": null,
      "ionosphere.hmF2Km": null,
      "ionosphere.trend": null,
    });
  const predicted = (): string => {
    const backdrop = store.frame.value?.backdrop;
    return backdrop ? `IRI predicts a peak of ${backdrop.criticalMHz.toFixed(1)} MHz at ${backdrop.peakKm} km.` : "";
  };
  return fill(h("div", { class: "body", id: "iri" }), () => {
    if (source.value === "other") return [];
    if (source.value === "maps") return [h("p", { class: "hint" }, predicted())];
    return [button("Use IRI’s own prediction", predict)];
  });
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
      model === "iri" ? { model } : { model, layers: [{ shape: "chapman", criticalMHz, peakKm, scaleKm: 45 }] };
    store.edit({ ionosphere: earlier.get(model) ?? fresh });
  }
  const follows: Binding<boolean> = {
    get: () => store.scene.value.background === "renewed",
    set(isOn) {
      store.edit({ background: isOn ? "renewed" : "fixed" });
      // The clock must not show an hour that the ionosphere is no longer of.
      if (!canMove(store.scene.peek())) store.look({ offsetS: 0 });
    },
  };
  // Values that were kept belong to the scene that had them.
  const title = computed(() => store.scene.value.title);
  title.subscribe(() => earlier.clear());
  const time: Binding<string> = {
    get: () => store.scene.value.time,
    set(to) {
      store.edit({ time: to });
      store.look({ offsetS: 0 });
    },
  };
  const layoutOf = ({ ionosphere }: Scene): [string, boolean, boolean, string[]] => [
    ionosphere.model,
    mayFollowTime(ionosphere),
    ionosphere.model === "iri" && ionosphere.peaks !== undefined,
    ionosphere.model === "layers" ? ionosphere.layers.map((layer) => layer.shape) : [],
  ];
  return part(store, layoutOf, ([model, mayFollow, isTabled, shapes]) => {
    const choices: [Ionosphere["model"], string][] = [
      ["layers", "Layers"],
      ["iri", "IRI-2016"],
    ];
    if (model === "grid" || earlier.has("grid")) choices.push(["grid", "Grid file"]);
    const { get } = sceneValue<Ionosphere["model"]>(store, "ionosphere.model");
    return [
      row("Model", menu("Ionosphere model", choices, { get, set: choose })),
      ...shapes.map((shape, i) => layerControls(store, shape, i, shapes.length)),
      isTabled && h("p", { class: "hint" }, "The peak comes from the scene’s table."),
      ...(model === "iri" && !isTabled
        ? [iriSlider(store, "foF2MHz"), iriSlider(store, "hmF2Km"), iriNote(store)]
        : []),
      row("UT", timeBox("Date and time", time), nowButton(time)),
      mayFollow && checkbox("Follows the time of day", follows),
      model === "grid" &&
        !mayFollow &&
        h("p", { class: "hint" }, "This grid holds one instant. Choose Layers to shape the layer yourself."),
    ];
  });
}

function fieldControls(store: Store): HTMLElement {
  const strength = sceneValue(store, "field.equatorialGyroMHz");
  return h(
    "div",
    { class: "body" },
    fieldChooser(store),
    part(
      store,
      ({ field }) => field.model === "dipole",
      (isDipole) => [isDipole && slider("Gyrofrequency at equator", "MHz", { min: 0, max: 2, step: 0.01 }, strength)],
    ),
  );
}

function placeRow(store: Store, title: string, end: End): HTMLElement {
  const site = computed(() =>
    end === "receiver" ? linkOf(store.state.value)?.receiver : transmitterOf(store.state.value),
  );
  const coordinate = (key: "latDeg" | "lonDeg"): Binding<number> => ({
    get: () => site.value?.[key],
    set(deg) {
      if (site.value) store.edit(movedStation(store.state.peek(), end, { ...site.value, name: undefined, [key]: deg }));
    },
  });
  const boxes = [
    numberBox(`${title} latitude`, coordinate("latDeg"), "°N"),
    numberBox(`${title} longitude`, coordinate("lonDeg"), "°E"),
  ];
  return row(title, boxes[0], "°N", boxes[1], "°E");
}

function stationControls(store: Store): HTMLElement {
  return part(
    store,
    (scene) => linksOf(scene).length > 0,
    (hasLink) => [
      linkChooser(store, "Link"),
      placeRow(store, "Transmitter", "transmitter"),
      hasLink && placeRow(store, "Receiver", "receiver"),
      hasLink && distanceSlider(store),
    ],
  );
}

function soundingControls(store: Store): HTMLElement {
  const end = (key: string): HTMLElement => numberBox(`Band ${key}`, sceneValue(store, `frequenciesMHz.${key}`), "MHz");
  return part(
    store,
    ({ frequenciesMHz }) => !Array.isArray(frequenciesMHz),
    (isRange) => [
      isRange && row("Band", end("from"), "to", end("to"), "MHz"),
      isRange && row("Step", end("step"), "MHz"),
      slider(
        "Most hops",
        "",
        { min: 1, max: MOST_HOPS, step: 1 },
        { ...sceneValue(store, "maxHops"), get: () => maxHopsOf(store.scene.value) },
      ),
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
  const launch = launchSlider(store);
  watch(() => void (launch.hidden = store.view.value.aimDeg === undefined));
  const marks = viewValue(store, "crescents");
  const crescents = checkbox("Crescents and their measures", { ...marks, get: () => marks.get() ?? true });
  return h("div", { class: "body" }, ...boxes, crescents, scale, launch);
}

export function sceneControls(store: Store): HTMLElement[] {
  return [
    group("Waves", true, waveControls(store)),
    radioGroup(store),
    group("Ionosphere", true, ionosphereControls(store)),
    group("Magnetic field", true, fieldControls(store)),
    group("Show", true, displayControls(store)),
    group("Stations", true, stationControls(store)),
    group("Sounding", false, soundingControls(store)),
  ];
}
