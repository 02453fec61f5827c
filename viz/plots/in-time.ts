// The three plots against time: Doppler shift, usable band and the wave itself.
import { type ReadonlySignal, computed } from "@preact/signals-core";
import { extent, groups, max, pairs } from "d3-array";
import type { Echo, SeriesPoint, UsableBand } from "../../src/index.js";
import { type Axis, MODE_STYLES, maxHopsOf } from "../../src/inner.js";
import type { Series, SeriesOrder } from "../jobs/series.js";
import type { Store } from "../state/store.js";
import { type State, loopOf } from "../state/view.js";
import { fixed } from "../ui/dom.js";
import type { Studio } from "../work/studio.js";
import { type Pen, type Point, line, mark } from "./canvas.js";
import { type Frame, level } from "./frame.js";
import { COLORS } from "./palette.js";
import { gathered, seriesPanel } from "./series.js";

const DOPPLER_STEPS = 90;

/** Holds zero and every value, and is no narrower than `least` each way. */
function aboutZero(label: string, values: number[], least: number): Axis {
  const [low = 0, high = 0] = extent(values);
  const margin = Math.max(least, 0.1 * (high - low));
  return { label, domain: [Math.min(0, low) - margin, Math.max(0, high) + margin] };
}

/** `stepS` lies between one instant and the next. */
export function drawDoppler(pen: Pen, { x, y }: Frame, echoes: Echo[], stepS: number): void {
  const pointOf = (echo: Echo): Point => [x(echo.offsetS), y(echo.dopplerHz)];
  for (const [, ofPath] of groups(echoes, (echo) => echo.mode + echo.label)) {
    const { color } = MODE_STYLES[ofPath[0].mode];
    // Only a lone ray is surely the same one at the next instant.
    for (const [[thenS, then], [nowS, now]] of pairs(groups(ofPath, (echo) => echo.offsetS)))
      if (then.length === 1 && now.length === 1 && nowS - thenS < 1.5 * stepS)
        line(pen, [pointOf(then[0]), pointOf(now[0])], color, 1.2);
    for (const echo of ofPath) mark(pen, echo.mode, pointOf(echo), 1.7, color);
  }
}

export function dopplerPanel(store: Store, { series, revision }: Studio): HTMLElement[] {
  return seriesPanel<Echo>(store, {
    ...{ id: "doppler", label: "Doppler shift of each ray against time", stepsFor: () => DOPPLER_STEPS, batch: 7 },
    subject: () => [store.view.value.frequencyMHz, revision.value],
    compute: (order, signal) => series.call("doppler", order, { signal }),
    axisOf: (echoes) =>
      aboutZero(
        "Doppler (Hz)",
        echoes.map((echo) => echo.dopplerHz),
        0.02,
      ),
    draw: (pen, frame, echoes, { scene }) =>
      drawDoppler(pen, frame, echoes, (loopOf(scene).toS - loopOf(scene).fromS) / DOPPLER_STEPS),
    remarkOf(echoes, { view }, isDone) {
      const [low, high] = extent(echoes, (echo) => echo.dopplerHz);
      if (!isDone) return `Each ray at ${view.frequencyMHz} MHz.`;
      if (low === undefined) return `No ray arrives at ${view.frequencyMHz} MHz in this time.`;
      return `At ${view.frequencyMHz} MHz the shift runs from about ${fixed(low, 2, "+")} to ${fixed(high, 2, "+")} Hz.`;
    },
  });
}

function drawBands(pen: Pen, frame: Frame, bands: UsableBand[], { view }: State): void {
  const { x, y } = frame;
  for (const [mode, ofMode] of groups(bands, (band) => band.mode)) {
    const { color } = MODE_STYLES[mode];
    for (const ends of pairs(ofMode)) {
      const edge = (key: "mufMHz" | "lufMHz"): Point[] =>
        ends.flatMap((band): Point[] => (band[key] === undefined ? [] : [[x(band.offsetS), y(band[key])]]));
      const [top, foot] = [edge("mufMHz"), edge("lufMHz")];
      line(pen, top, color, 2);
      line(pen, foot, color, 1, [4, 3]);
      if (top.length + foot.length < 4) continue;
      line(pen, [...top, ...foot.toReversed()], "#0000");
      pen.fillStyle = `${color}22`;
      pen.fill();
    }
  }
  level(pen, frame, view.frequencyMHz, COLORS.ink, [2, 3]);
}

/** `now` is the band at the very instant on show, once that has been found. */
function bandWords({ scene }: State, now?: UsableBand): string {
  const { powerW = 100, requiredSnrDb = 10 } = scene.radio ?? {};
  const { ionosphere } = scene;
  const isHeld = ionosphere.model === "iri" && ionosphere.foF2Map === "none" && !ionosphere.peaks && !ionosphere.trend;
  const held = isHeld ? " Your F2 peak is held all day, though the real one is weaker at night." : "";
  const key = `Shaded: usable with ${powerW} W, at ${requiredSnrDb} dB over the noise.${held}`;
  if (!now) return `${key} Above it rays escape; below it they are too weak.`;
  const clock = `At ${now.time.slice(11, 16)} UT`;
  if (now.mufMHz === undefined) return `${clock} no ray joins the two ends. ${key}`;
  if (now.lufMHz === undefined) return `${clock} no frequency is strong enough. ${key}`;
  return `${clock}, ${now.mode} mode: ${fixed(now.lufMHz, 1)} to ${fixed(now.mufMHz, 1)} MHz. ${key}`;
}

export function bandPanel(store: Store, { series, revision }: Studio): HTMLElement[] {
  // The other mode's band is much the same, and would double the wait.
  const compute = (
    { state: { scene, view }, offsetsS }: SeriesOrder,
    signal: AbortSignal,
  ): Promise<Series<UsableBand>> =>
    series.call("band", { state: { scene: { ...scene, modes: [scene.modes[0]] }, view }, offsetsS }, { signal });
  const now = gathered(store, {
    subject: () => [revision.value, store.view.value.playing || store.view.value.offsetS],
    instantsOf: ({ view }) => (view.playing ? [] : [view.offsetS]),
    ...{ batch: 1, compute },
  });
  return seriesPanel<UsableBand>(store, {
    ...{ id: "band", label: "The usable band against time", batch: 1, compute },
    // An instant of a long link takes seconds.
    stepsFor: (scene) => (maxHopsOf(scene) > 2 ? 12 : 24),
    subject: () => revision.value,
    axisOf: (bands, { view }) => ({
      label: "Frequency (MHz)",
      domain: [0, 1.1 * Math.max(view.frequencyMHz, max(bands, (band) => band.mufMHz) ?? 0)],
    }),
    draw: drawBands,
    remarkOf: (_, state) => bandWords(state, now.value.rows.at(0)),
  });
}

/** How far under the peak most rays turn. */
const UNDER_PEAK_KM = 40;

/** Where the wave is shown. It stays as it is while only time passes. */
export function waveHeight(store: Store): ReadonlySignal<number> {
  const hasFrame = computed(() => store.frame.value?.state.scene === store.scene.value);
  return computed(() => {
    const [first] = store.scene.value.tids;
    void hasFrame.value;
    const statedKm = first?.envelope?.peakKm ?? (first && "heightKm" in first ? first.heightKm : undefined);
    return 10 * Math.round((statedKm ?? (store.frame.peek()?.backdrop.peakKm ?? 290) - UNDER_PEAK_KM) / 10);
  });
}

export function wavePanel(store: Store, { series, revision }: Studio): HTMLElement[] {
  const heightKm = waveHeight(store);
  const percentOf = ({ change = 0 }: SeriesPoint): number => 100 * change;
  return seriesPanel<SeriesPoint>(store, {
    ...{ id: "wave", label: "The change of density against time", stepsFor: () => 120, batch: 61 },
    subject: () => [heightKm.value, revision.value],
    compute: (order, signal) => series.call("wave", { ...order, heightKm: heightKm.peek() }, { signal }),
    axisOf: (points) => aboutZero("Density change (%)", points.map(percentOf), 0.5),
    draw: (pen, { x, y }, points) =>
      line(
        pen,
        points.map((point) => [x(point.offsetS), y(percentOf(point))]),
        COLORS.surface,
        2,
      ),
    remarkOf: () => `At ${heightKm.value} km over the middle of the link.`,
  });
}
