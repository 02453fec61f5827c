// The ionogram's card: its axes' reach, and choosing a frequency or an echo on it.
import { type ReadonlySignal, computed } from "@preact/signals-core";
import { extent } from "d3-array";
import type { Echo } from "../../src/index.js";
import {
  type Domain,
  type IonogramDomains,
  LIGHT_KM_PER_MS,
  domainOf,
  groupPathDomain,
  thinEvenly,
} from "../../src/inner.js";
import { NO_BOX, isInBox } from "../observe/box.js";
import type { Observations } from "../observe/observations.js";
import type { Store } from "../state/store.js";
import { backgroundMoves, bandOf, isDisturbed, linkOf } from "../state/view.js";
import { viewValue } from "../ui/bindings.js";
import { button, fill, h, watch } from "../ui/dom.js";
import { menu } from "../ui/fields.js";
import { colorBar, modeKeys, swatch } from "../ui/legend.js";
import { stepFrequency } from "../ui/transport.js";
import { namedEchoes } from "../work/ionograms.js";
import { type Point, livePlot, nearestTo, onGesture } from "./canvas.js";
import type { Coloring } from "./coloring.js";
import { crescentsOf, describeCrescent } from "./crescents.js";
import { type Axes, type IonogramData, drawIonogram } from "./ionogram-drawing.js";
import { COLORS } from "./palette.js";

const COLOR_CHOICES = { mode: "Mode", doppler: "Doppler", azimuth: "Azimuth", power: "Power" };
const PROGRESS_WORDS = { stale: "tracing…", coarse: "preview", fine: "" };
const ERASER_PX = 10;
/** The axes' reach is taken from this many observed echoes. */
const MOST_MEASURED = 5000;

/** Tunes to an echo's frequency and lights up its ray. */
export function pickEcho(store: Store, echo: Echo): void {
  const named = namedEchoes(store.ionogram.peek()?.echoes ?? [], echo.frequencyMHz);
  store.look({ frequencyMHz: echo.frequencyMHz, picked: [...named].find(([, other]) => other === echo)?.[0] });
}

/** Set by the undisturbed trace and by all of the link's observed ionograms, so that the axes stand still as time passes. */
function wholeDomains(store: Store, observations: Observations): ReadonlySignal<IonogramDomains> {
  const observed = computed(() => {
    const all = observations.sweeps.value.flatMap(({ echoes }) => echoes);
    const used = all.filter((echo) => isInBox(observations.box.value, echo));
    // While a box is being drawn the axes hold everything.
    return thinEvenly(used.length === 0 || observations.tool.value === "box" ? all : used, MOST_MEASURED);
  });
  // A layer that changes is followed only outward.
  let kept: { subject: string; groupPathKm: Domain } | undefined;
  return computed(() => {
    const scene = store.scene.value;
    const quiet = store.quietIonogram.value?.echoes ?? [];
    const seen = observed.value.map(({ groupPathKm }) => ({
      groupPathKm: groupPathKm - observations.shiftKm.value,
      link: "",
      label: "",
    }));
    // Other disturbances can add traces far from the undisturbed ones.
    const isEnough = quiet.length > 0 && !scene.disturbances?.length;
    const model = isEnough ? quiet : [...quiet, ...(store.ionogram.value?.echoes ?? [])];
    if (observations.read.value && seen.length > 0) {
      // A box is closed in on. Without one the model's trace is held too, so that a poor match shows.
      const isBoxed =
        observations.tool.value !== "box" && observations.used.value.length < observations.echoes.value.length;
      const [modelMHz, modelKm] = isBoxed || model.length === 0 ? [[], []] : [bandOf(scene), groupPathDomain(model)];
      return {
        frequencyMHz: domainOf([...modelMHz, ...observed.value.map((echo) => echo.frequencyMHz)], 0.04),
        groupPathKm: domainOf([...modelKm, ...seen.map((echo) => echo.groupPathKm)], 0.06),
      };
    }
    const [lowKm, highKm] = groupPathDomain([...model, ...seen]);
    let groupPathKm: Domain = [lowKm, highKm + (scene.tids.length > 0 ? 0.3 * (highKm - lowKm) : 0)];
    const subject = store.keys.value.media + JSON.stringify([scene.frequenciesMHz, scene.modes]);
    if (backgroundMoves(scene) && kept?.subject === subject)
      groupPathKm = domainOf([...kept.groupPathKm, ...(model.length > 0 ? groupPathKm : [])]);
    if (model.length > 0 && store.quietIonogram.value?.key === store.keys.value.quietIonogram)
      kept = { subject, groupPathKm };
    return {
      frequencyMHz: domainOf([...bandOf(scene), ...observed.value.map((echo) => echo.frequencyMHz)], 0.025),
      groupPathKm,
    };
  });
}

function zoomButtons(store: Store, domains: ReadonlySignal<IonogramDomains>): HTMLElement {
  function zoomIn(): void {
    const { frequencyMHz, picked } = store.view.peek();
    const arriving = store.frame.peek()?.arriving ?? [];
    const [lowKm, highKm] = domains.peek().groupPathKm;
    const echo = (arriving.find(({ name }) => name === picked) ?? arriving.at(0))?.facts;
    const about = ([low, high]: Domain, centre: number): number[] => {
      const span = Math.max(0.6 * (high - low), 1e-3 * centre);
      const from = Math.max(0, centre - span / 2, Math.min(low, centre));
      return [from, from + span].map((end) => Number(end.toPrecision(6)));
    };
    const groupPathKm = about([lowKm, highKm], echo?.groupPathKm ?? (lowKm + highKm) / 2);
    store.look({ zoom: { frequencyMHz: about(domains.peek().frequencyMHz, frequencyMHz), groupPathKm } });
  }
  return h(
    "div",
    { class: "segments" },
    button("Zoom", zoomIn, { title: "Zoom in on the chosen echo" }),
    button("All", () => store.look({ zoom: undefined }), { title: "Show the whole ionogram" }),
  );
}

function listen(
  canvas: HTMLCanvasElement,
  store: Store,
  observations: Observations,
  axesNow: () => Axes | undefined,
): void {
  function act(point: Point, isPress: boolean): void {
    const axes = axesNow();
    if (!axes) return;
    if (observations.tool.peek() === "box") return;
    if (observations.tool.peek() === "erase") {
      const isUnder = ([x, y]: Point): boolean => Math.hypot(x - point[0], y - point[1]) < ERASER_PX;
      return observations.erase((echo) => isUnder(axes.pointOf(echo)));
    }
    const echo = nearestTo(point, store.ionogram.peek()?.echoes ?? [], axes.pointOf);
    if (echo && isPress) pickEcho(store, echo);
    else store.look({ frequencyMHz: axes.valuesAt(point).frequencyMHz, ...(isPress && { picked: undefined }) });
  }
  let hasBoxed = false;
  function drag(point: Point, from: Point): void {
    const axes = axesNow();
    hasBoxed = observations.tool.peek() === "box";
    if (!axes || !hasBoxed) return act(point, false);
    const corners = [from, point].map((corner) => axes.valuesAt(corner));
    const ends = (valueOf: (corner: (typeof corners)[number]) => number): [number, number] =>
      extent(corners, (corner) => Number(valueOf(corner).toFixed(2))) as [number, number];
    const box = {
      frequencyMHz: ends((corner) => corner.frequencyMHz),
      delayMs: ends((corner) => (corner.groupPathKm + observations.shiftKm.peek()) / LIGHT_KM_PER_MS),
    };
    store.note({ box });
  }
  function release(): void {
    if (observations.tool.peek() !== "box") return;
    // A click with no drag takes the box away.
    if (!hasBoxed) store.note({ box: NO_BOX });
    observations.tool.value = undefined;
    hasBoxed = false;
  }
  onGesture(canvas, { press: (point) => act(point, true), drag, release });
  canvas.addEventListener("keydown", (event) => {
    const sign = (less: string, more: string): number => Number(event.key === more) - Number(event.key === less);
    const [across, up] = [sign("ArrowLeft", "ArrowRight"), sign("ArrowDown", "ArrowUp")];
    if (across || up) event.preventDefault();
    if (across) stepFrequency(store, across);
    if (!up) return;
    const names = (store.frame.peek()?.arriving ?? []).map(({ name }) => name);
    const index = names.indexOf(store.view.peek().picked ?? "");
    store.look({ picked: names.at((index < 0 ? Math.min(0, up) : index + up) % names.length) });
  });
}

export function ionogramCard(
  store: Store,
  observations: Observations,
  coloring: ReadonlySignal<Coloring>,
  title: HTMLElement,
): HTMLElement {
  const label = "Ionogram. Left and right arrows tune the frequency; up and down choose an echo.";
  const canvas = h("canvas", { id: "ionogram", tabIndex: 0, role: "application", "aria-label": label });
  const whole = wholeDomains(store, observations);
  const [zoom, show] = [store.select("zoom"), store.select("show")];
  const [frequency, picked] = [store.select("frequencyMHz"), store.select("picked")];
  const domains = computed(() => (zoom.value as IonogramDomains | undefined) ?? whole.value);
  const withQuiet = computed(() => show.value.includes("undisturbed") && isDisturbed(store.scene.value));
  const hasLink = computed(() => linkOf(store.state.value) !== undefined);
  const picture = computed(() => (observations.showsPicture.value ? observations.picture.value : undefined));
  const observedWords = computed(() => {
    const sweep = observations.current.value;
    const isSomeLeft = observations.shown.value.some(({ isUsed }) => !isUsed);
    return (
      sweep && `observed${sweep.time ? ` at ${sweep.time.slice(11, 19)}` : ""}${isSomeLeft ? ", pale if not used" : ""}`
    );
  });

  const crescents = crescentsOf(store);
  watch(() => void (canvas.ariaDescription = crescents.value.map(describeCrescent).join(". ")));

  function read(): IonogramData {
    const echoes = store.ionogram.value?.echoes;
    const isOutside = store.frame.value?.backdrop.isCovered === false;
    const cause = isOutside ? "The link leaves the scene’s grid." : "No ray joins the two ends.";
    const emptiness = hasLink.value ? cause : "This scene has no receiver.";
    canvas.classList.toggle("marking", observations.tool.value !== undefined);
    return {
      domains: domains.value,
      echoes: echoes ?? [],
      quietEchoes: (withQuiet.value && store.quietIonogram.value?.echoes) || [],
      crescents: crescents.value,
      observed: {
        echoes: observations.shown.value,
        picture: picture.value,
        box: observations.box.value,
        shiftKm: observations.shiftKm.value,
      },
      arriving: store.frame.value?.arriving ?? [],
      frequencyMHz: frequency.value,
      picked: picked.value,
      coloring: coloring.value,
      pulseKm: store.pulseKm.value,
      notice: echoes?.length === 0 ? emptiness : undefined,
    };
  }
  let axes: Axes | undefined;
  livePlot(canvas, read, (pen, data, size) => void (axes = drawIonogram(pen, size, data)));
  listen(canvas, store, observations, () => axes);

  const status = fill(h("span", { class: "status" }), () => [PROGRESS_WORDS[store.progress.value]]);
  const colors = menu("Colour by", COLOR_CHOICES, viewValue(store, "colorBy"));
  const legend = fill(h("div", { class: "legend" }), () => [
    ...(coloring.value.scale ? [colorBar(coloring.value.scale)] : modeKeys(store, "mark")),
    withQuiet.value && swatch("dashes", "undisturbed"),
    observedWords.value && swatch("square", observedWords.value, picture.value && COLORS.overSource),
  ]);
  const heading = h(
    "header",
    {},
    title,
    status,
    h("span", { class: "hint" }, "Colour"),
    colors,
    zoomButtons(store, domains),
  );
  return h("section", { class: "card ionogram" }, heading, h("div", { class: "plot" }, canvas), legend);
}
