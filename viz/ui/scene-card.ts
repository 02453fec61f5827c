// The card that holds the three-dimensional scene, or a flat section where there is no WebGL.
import { type ReadonlySignal, computed } from "@preact/signals-core";
import { LIGHT_KM_PER_MS, describeTime } from "../../src/inner.js";
import type { Coloring } from "../plots/coloring.js";
import { COLORS, densityScale } from "../plots/palette.js";
import type { Store } from "../state/store.js";
import { linkOf } from "../state/view.js";
import type { Pulses } from "../work/pulse.js";
import type { Studio } from "../work/studio.js";
import { viewValue } from "./bindings.js";
import { button, fill, h, watch } from "./dom.js";
import { segments } from "./fields.js";
import { illumination } from "./illumination.js";
import { colorBar, modeKeys, swatch } from "./legend.js";
import { modeChooser } from "./parts.js";
import { transport } from "./transport.js";

export interface SceneCard {
  element: HTMLElement;
  /** Draws at once, for a picture to be taken. */
  render: () => void;
}

const CAMERAS = { orbit: "Orbit", side: "Side", top: "Top", receiver: "Receiver" };

function legendOf(store: Store, coloring: ReadonlySignal<Coloring>): HTMLElement {
  const [show, camera, rays] = [store.select("show"), store.select("camera"), store.select("rays")];
  const mostMHz = computed(() => store.frame.value?.backdrop.mostMHz);
  const levelMHz = computed(() => store.frame.value?.surface?.levelMHz.toFixed(1));
  const hasQuiet = computed(() => Boolean(store.frame.value?.quiet.length));
  const hasAimed = computed(() => Boolean(store.frame.value?.aimed.length));
  const hasField = computed(() => store.frame.value?.field !== undefined);
  const hasSection = computed(() => show.value.includes("section") && ["orbit", "side"].includes(camera.value));
  return fill(h("div", { class: "legend" }), () => [
    ...(coloring.value.scale && rays.value !== "fan" ? [] : modeKeys(store, "stroke")),
    coloring.value.scale && colorBar(coloring.value.scale),
    hasQuiet.value && swatch("dashes", "undisturbed"),
    hasAimed.value && swatch("stroke", "aimed", COLORS.ink),
    hasField.value && swatch("stroke", "magnetic field", COLORS.field),
    levelMHz.value && swatch("patch", `${levelMHz.value} MHz surface, pale where high`, COLORS.surface),
    hasSection.value && mostMHz.value !== undefined && colorBar(densityScale(mostMHz.value)),
  ]);
}

function handsOn(store: Store, pulses: Pulses): HTMLElement {
  const aimDeg = store.select("aimDeg");
  function toggleAim(): void {
    const frame = store.frame.peek();
    const guide = frame?.arriving.at(0) ?? frame?.fan.at(frame.fan.length >> 1);
    const firstDeg = Math.max(1, Math.round(guide?.facts.launchElevationDeg ?? 45) - 5);
    store.look({ aimDeg: aimDeg.value === undefined ? firstDeg : undefined });
  }
  const aim = button("Aim", toggleAim, { title: "Aim one ray by hand" });
  watch(() => void (aim.ariaPressed = String(aimDeg.value !== undefined)));
  const send = (): void => store.attempt("No pulse can be sent", () => pulses.send());
  return h("div", { class: "segments" }, aim, button("Pulse", send, { title: "Send a pulse along the rays" }));
}

export function sceneCard(
  store: Store,
  coloring: ReadonlySignal<Coloring>,
  studio: Studio,
  pulses: Pulses,
  isPresenting: ReadonlySignal<boolean>,
): SceneCard {
  const label = "Rays in three dimensions. Arrow keys turn the view; plus and minus zoom.";
  const canvas = h("canvas", { tabIndex: 0, role: "application", "aria-label": label });
  const context = canvas.getContext("webgl2", { antialias: true, alpha: true });
  const [camera, pose, heightScale] = [store.select("camera"), store.select("pose"), store.select("heightScale")];

  const rays = segments("Rays", { arriving: "Arriving", fan: "Fan" }, viewValue(store, "rays"));
  watch(() => void (rays.hidden = linkOf(store.state.value) === undefined));
  const cameras = segments("View", CAMERAS, {
    get: () => (pose.value ? undefined : camera.value),
    set: (value) => store.look({ camera: value, pose: undefined }),
  });
  const stamp = fill(h("div", { class: "stamp" }), () => {
    const state = store.frame.value?.state;
    const pulseKm = store.pulseKm.value;
    return [
      h("span", {}, state ? describeTime(state.scene, state.view.offsetS) : "Building the ionosphere…"),
      pulseKm !== undefined &&
        h("span", { class: "clock" }, `${(pulseKm / LIGHT_KM_PER_MS).toFixed(2)} ms after sending`),
      h("span", {}, heightScale.value === 1 ? "Heights to scale" : `Heights × ${heightScale.value}`),
    ];
  });
  const host = h("div", { class: context ? "stage" : "stage flat", id: "stage" }, context ? stamp : undefined);
  const tools = h("div", { class: "tools" }, rays, handsOn(store, pulses), context ? cameras : undefined);
  const light = illumination(store, studio.lighting, context !== null);
  const legends = context ? [legendOf(store, coloring), light.legend] : [];
  const card: SceneCard = {
    element: h(
      "section",
      { class: "card scene" },
      h("div", { class: "window" }, host, tools),
      ...legends,
      fill(h("div", { class: "below" }), () => [!isPresenting.value && transport(store, modeChooser(store))]),
    ),
    render: () => undefined,
  };
  store.attempt("The scene cannot be drawn", async () => {
    if (!context) return (await import("../stage/flat.js")).showFlatSection(host, store);
    const stage = new (await import("../stage/stage.js")).Stage(
      host,
      context,
      store,
      coloring,
      light.glow,
      studio.side,
    );
    card.render = () => stage.render();
  });
  return card;
}
