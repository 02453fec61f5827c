// The station's own equipment, which decides the lower end of the usable band.
import { courseBetween, earthOf } from "../../src/inner.js";
import type { Store } from "../state/store.js";
import { linkOf } from "../state/view.js";
import { sceneValue } from "./bindings.js";
import { type Child, h, watch } from "./dom.js";
import { type Binding, group, menu, numberBox, row, slider } from "./fields.js";
import { part } from "./parts.js";

type Key = "transmitAntenna" | "receiveAntenna";

const KINDS = { none: "Same every way", dipole: "Dipole", monopole: "Vertical" };
const NOISES = { city: "City", residential: "Residential", rural: "Rural", quiet: "Quiet rural" };

function antennaRows(store: Store, key: Key, title: string, kind: string): Child[] {
  function choose(to: string): void {
    const state = store.state.peek();
    const { transmitter, receiver } = linkOf(state)!;
    const [here, there] = key === "transmitAntenna" ? [transmitter, receiver] : [receiver, transmitter];
    // A dipole is put up broadside to the other station.
    const azimuthDeg = Math.round(courseBetween(earthOf(state.scene), here, there).azimuthDeg + 90) % 180;
    if (to !== "table")
      store.edit({ [`radio.${key}`]: to === "none" ? null : { kind: to, ...(to === "dipole" && { azimuthDeg }) } });
  }
  const box = (label: string, name: string, unit: string): HTMLElement =>
    row(
      label,
      numberBox(`${title}: ${label}`, sceneValue(store, `radio.${key}.${name}`), unit),
      h("span", { class: "unit" }, unit),
    );
  const kinds: Record<string, string> = kind === "table" ? { ...KINDS, table: "The scene’s table" } : KINDS;
  return [
    row(title, menu(`${title} antenna`, kinds, { get: () => kind, set: choose })),
    ...(kind === "dipole" ? [box("Height", "heightM", "m"), box("Wire runs toward", "azimuthDeg", "°")] : []),
  ];
}

export function radioGroup(store: Store): HTMLElement {
  const orElse = <Value>(key: string, usual: Value): Binding<Value> => {
    const { get, set } = sceneValue<Value>(store, `radio.${key}`);
    return { get: () => get() ?? usual, set };
  };
  const antennas = (key: Key, title: string): HTMLElement =>
    part(
      store,
      ({ radio }) => radio?.[key]?.kind ?? "none",
      (kind) => antennaRows(store, key, title, kind),
    );
  const body = h(
    "div",
    { class: "body" },
    slider("Power", "W", { min: 0.1, max: 1500, step: 0.01, isLogarithmic: true }, orElse("powerW", 100)),
    antennas("transmitAntenna", "Sending"),
    antennas("receiveAntenna", "Receiving"),
    row("Noise", menu("Noise", NOISES, orElse<keyof typeof NOISES>("noise", "rural"))),
  );
  const element = group("Power and antennas", false, body);
  const panel = store.select("panel");
  watch(() => void (element.hidden = linkOf(store.state.value) === undefined));
  watch(() => void (element.open = panel.value === "band"));
  return element;
}
