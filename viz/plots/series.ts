// A plot over the instants of play. It fills in as they are computed, and a click on it goes to that instant.
import { computed, signal } from "@preact/signals-core";
import { clamp } from "../../src/base/units.js";
import { type Axis, linearScale } from "../../src/plot/kit/axis.js";
import { timeAxis } from "../../src/plot/kit/time-axis.js";
import type { Scene } from "../../src/scene/types.js";
import type { Series, SeriesOrder } from "../jobs/series.js";
import type { Store } from "../state/store.js";
import { type State, instantsOver, loopOf } from "../state/view.js";
import { fill, h, watch } from "../ui/dom.js";
import { wait } from "../work/latest.js";
import { type Pen, type Point, livePlot, onGesture, write } from "./canvas.js";
import { type Frame, drawFramed, upright } from "./frame.js";
import { COLORS } from "./palette.js";

export interface SeriesPlot<Row> {
  id: string;
  label: string;
  stepsFor: (scene: Scene) => number;
  /** Instants in one piece of work. */
  batch: number;
  /** Watched. What the rows depend on, besides the scene's physics, the link and the loop. */
  subject: () => unknown;
  compute: (order: SeriesOrder, signal: AbortSignal) => Promise<Series<Row>>;
  axisOf: (rows: Row[], state: State) => Axis;
  /** The rows are in order of time. */
  draw: (pen: Pen, frame: Frame, rows: Row[], state: State) => void;
  remarkOf: (rows: Row[], state: State, isDone: boolean) => string;
}

/** The rays and the ionogram go first, and a slider that moves starts no work here. */
const REST_MS = 400;
/** With fewer instants in a period, a line through them misleads. */
const LEAST_A_PERIOD = 4;

function instantAxis(scene: Scene, count: number): Axis {
  const { fromS, toS } = loopOf(scene);
  const sceneMs = Date.parse(scene.time);
  const { ticks = [] } = timeAxis([sceneMs + 1000 * fromS, sceneMs + 1000 * toS], count);
  const inSeconds = ticks.map(({ value, label }) => ({ value: (value - sceneMs) / 1000, label }));
  return {
    label: "Time (UT)",
    domain: [fromS, toS],
    ticks: inSeconds.filter(({ value }) => value >= fromS && value <= toS),
  };
}

export function seriesPanel<Row extends { offsetS: number }>(store: Store, plot: SeriesPlot<Row>): HTMLElement[] {
  const canvas = h("canvas", { id: plot.id, role: "img", "aria-label": plot.label });
  const found = signal<Series<Row> & { isDone: boolean }>({ rows: [], warnings: [], isDone: false });
  const key = computed(() => {
    const { title: _title, lesson: _lesson, fan: _fan, ...physics } = store.scene.value;
    return JSON.stringify([physics, store.view.value.link, plot.subject()]);
  });

  async function gather(state: State, stop: AbortSignal): Promise<void> {
    await wait(REST_MS);
    const instantsS = instantsOver(state.scene, plot.stepsFor(state.scene));
    for (let first = 0; first < instantsS.length; first += plot.batch) {
      const more = await plot.compute({ state, offsetsS: instantsS.slice(first, first + plot.batch) }, stop);
      stop.throwIfAborted();
      const { rows, warnings } = found.peek();
      const isDone = first + plot.batch >= instantsS.length;
      found.value = { rows: [...rows, ...more.rows], warnings: [...new Set([...warnings, ...more.warnings])], isDone };
    }
  }
  watch(() => {
    void key.value;
    const stop = new AbortController();
    found.value = { rows: [], warnings: [], isDone: false };
    gather(store.state.peek(), stop.signal).catch((error: Error) => {
      if (!stop.signal.aborted)
        found.value = { ...found.peek(), warnings: [`the plot stops short: ${error.message}`], isDone: true };
    });
    return () => stop.abort();
  });

  let frame: Frame | undefined;
  livePlot(
    canvas,
    () => [found.value, store.state.value] as const,
    (pen, [{ rows, isDone }, state], size) => {
      frame = drawFramed(pen, size, instantAxis(state.scene, size[0] / 65), plot.axisOf(rows, state), (own) => {
        plot.draw(pen, own, rows, state);
        upright(pen, own, state.view.offsetS, `${COLORS.ink}90`);
        if (!isDone) write(pen, "tracing…", [own.right - 6, own.top + 10], { align: "right", hasRim: true });
      });
    },
  );
  function goTo([x]: Point): void {
    if (!frame) return;
    const { fromS, toS, stepS } = loopOf(store.scene.peek());
    const steps = Math.round(linearScale([frame.left, frame.right], 0, toS - fromS)(x) / stepS);
    store.look({ offsetS: clamp(Number((fromS + steps * stepS).toFixed(6)), fromS, toS), playing: false });
  }
  onGesture(canvas, { press: goTo, drag: goTo });

  const remark = fill(h("p", { class: "remark", id: "remark" }), () => {
    const { rows, warnings, isDone } = found.value;
    // The footnotes already hold what is true of the instant on show.
    const told = [...(store.frame.value?.backdrop.warnings ?? []), ...(store.ionogram.value?.warnings ?? [])];
    const others = warnings.filter((text) => !told.includes(text)).map((text) => ` Warning: ${text}.`);
    const { scene } = store.state.value;
    const [firstS, secondS] = instantsOver(scene, plot.stepsFor(scene));
    const isSparse = scene.tids.some(
      ({ amplitude, periodS }) => amplitude !== 0 && periodS < LEAST_A_PERIOD * (secondS - firstS),
    );
    const sparse =
      isSparse && ` The instants are ${(secondS - firstS).toFixed(0)} s apart, too far to follow the wave.`;
    return [plot.remarkOf(rows, store.state.value, isDone), sparse, ...others];
  });
  watch(() => void (remark.dataset.done = String(found.value.isDone)));
  return [h("div", { class: "plot" }, canvas), remark];
}
