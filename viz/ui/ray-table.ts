// The chosen frequency's rays in numbers.
import type { Echo, Ray } from "../../src/index.js";
import { MODE_STYLES, counted, wrap180 } from "../../src/inner.js";
import type { DrawnRay } from "../jobs/picture.js";
import { bearingOf } from "../plots/sky.js";
import type { Store } from "../state/store.js";
import { canMove } from "../state/view.js";
import { type DrawnState, raysOn } from "../work/drawn.js";
import { type Child, fill, fixed, h, watch } from "./dom.js";
import { swatch } from "./legend.js";

const COLUMNS: [string, string, (echo: Echo) => string][] = [
  ["Delay", "ms", (echo) => fixed(echo.delayMs, 3)],
  ["Elevation", "°", (echo) => fixed(echo.arrivalElevationDeg, 1)],
  ["Azimuth", "°", (echo) => fixed(echo.arrivalAzimuthDeg, 1)],
  ["Doppler", "Hz", (echo) => fixed(echo.dopplerHz, 2, "+")],
  ["Focusing", "dB", (echo) => fixed(echo.focusingDb, 1, "+")],
];

const FATES = {
  landed: "lands",
  escaped: "escapes into space",
  "left-grid": "leaves the region that has data",
  stopped: "is stopped",
};

type Fact = [name: string, value: string | undefined];

const shown = (value: number | undefined, decimals: number, unit: string): string | undefined =>
  value === undefined ? undefined : fixed(value, decimals) + unit;

function factList(facts: Fact[]): HTMLElement {
  return h("dl", {}, ...facts.flatMap(([name, value]) => (value ? [h("dt", {}, name), h("dd", {}, value)] : [])));
}

function headline({ arriving, fan, state, backdrop }: DrawnState): string {
  const at = `at ${state.view.frequencyMHz} MHz`;
  if (!backdrop.link)
    return `${fan.filter(({ facts }) => facts.fate === "landed").length} of ${fan.length} rays land ${at}`;
  if (arriving.length === 0) return `No ray arrives ${at}`;
  return `${counted(arriving.length, "ray arrives", "rays arrive")} ${at}`;
}

function factsOf(facts: Echo | Ray, frame: DrawnState): Fact[] {
  const launch: Fact[] = [
    ["Launch elevation", shown(facts.launchElevationDeg, 1, "°")],
    ["Launch azimuth", shown(facts.launchAzimuthDeg, 1, "°")],
    ["Greatest height", shown(facts.apexKm, 1, " km")],
    ["Group path", shown(facts.groupPathKm, 1, " km")],
    ["Absorption", shown(facts.absorptionDb, 1, " dB")],
  ];
  if ("fate" in facts) return [...launch, ["Ground range", shown(facts.groundRangeKm, 0, " km")]];
  const bearingDeg = bearingOf(frame.state);
  const errorDeg = bearingDeg === undefined ? undefined : wrap180(facts.arrivalAzimuthDeg - bearingDeg);
  return [...launch, ["Bearing error", shown(errorDeg, 1, "°")], ["Signal to noise", shown(facts.snrDb, 0, " dB")]];
}

function details(ray: DrawnRay, frame: DrawnState): Child[] {
  const { facts } = ray;
  const summary = "fate" in facts ? [FATES[facts.fate], facts.stopReason].filter(Boolean).join(": ") : facts.label;
  return [h("h3", {}, `Ray ${ray.name}`, h("small", {}, summary)), factList(factsOf(facts, frame))];
}

function overview({ backdrop, state }: DrawnState): Child[] {
  const facts = factList([
    ["Distance", shown(backdrop.link?.distanceKm, 0, " km")],
    ["True bearing", shown(bearingOf(state), 1, "°")],
    ["Critical frequency", shown(backdrop.criticalMHz, 2, " MHz")],
    ["Peak height", shown(backdrop.peakKm, 0, " km")],
  ]);
  const hint = h("p", { class: "hint" }, "Click a ray, an echo or a row for its own figures.");
  return [h("h3", {}, "Undisturbed path"), facts, hint];
}

function rowFor(store: Store, name: string): HTMLTableRowElement {
  const style = MODE_STYLES[name.startsWith("O") ? "O" : "X"];
  const choose = h("button", { type: "button", "aria-label": `Ray ${name}` }, swatch(style.shape, name, style.color));
  const onclick = (): void => store.look({ picked: store.view.peek().picked === name ? undefined : name });
  return h("tr", { "data-name": name, onclick }, h("th", { scope: "row" }, choose), ...COLUMNS.map(() => h("td")));
}

export function rayPanel(store: Store, sky: HTMLElement): HTMLElement[] {
  const picked = store.select("picked");
  const body = h("tbody");
  const headings = COLUMNS.map(([name, unit]) => h("th", { scope: "col" }, `${name} `, h("small", {}, unit)));
  const table = h("table", { id: "rays" }, h("thead", {}, h("tr", {}, h("th", {}, "Ray"), ...headings)), body);
  // Rows stay in place while their numbers change, so that they can be clicked and keep the focus during play.
  watch(() => {
    const arriving = store.frame.value?.arriving ?? [];
    for (const old of [...body.rows]) if (!arriving.some(({ name }) => name === old.dataset.name)) old.remove();
    arriving.forEach(({ name, facts }, i) => {
      if (body.rows.item(i)?.dataset.name !== name) body.insertBefore(rowFor(store, name), body.rows.item(i));
      const row = body.rows[i];
      COLUMNS.forEach(([, , text], column) => (row.cells[column + 1].textContent = text(facts)));
      row.classList.toggle("picked", name === picked.value);
      row.querySelector("button")?.setAttribute("aria-pressed", String(name === picked.value));
    });
    table.hidden = arriving.length === 0;
    table.classList.toggle("still", !canMove(store.scene.value));
  });
  const title = fill(h("h2"), () => [store.frame.value ? headline(store.frame.value) : "Rays"]);
  const chosen = fill(h("div", { class: "facts", id: "facts" }), () => {
    const frame = store.frame.value;
    const ray = frame && raysOn(frame).find(({ name }) => name === picked.value);
    if (!frame) return [];
    return ray ? details(ray, frame) : overview(frame);
  });
  const list = h("div", { class: "list" }, table);
  return [title, list, h("div", { class: "pair" }, sky, chosen)];
}
