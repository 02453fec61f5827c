// A plot over the instants of play. It fills in as they are computed, and a click on it goes to that instant.
import { type ReadonlySignal, computed, signal } from "@preact/signals-core";
import type { Scene } from "../../src/index.js";
import { type Axis, type Domain, clamp, linearScale, timeAxis } from "../../src/inner.js";
import type { Series, SeriesOrder } from "../jobs/series.js";
import type { Store } from "../state/store.js";
import { type State, instantsOver, loopOf } from "../state/view.js";
import { cautionList } from "../ui/cautions.js";
import { fill, h, watch } from "../ui/dom.js";
import { wait } from "../work/latest.js";
import { type Pen, type Point, livePlot, onGesture, write } from "./canvas.js";
import { type Frame, drawFramed, upright } from "./frame.js";
import { COLORS } from "./palette.js";

export interface Gathering<Row> {
  /** Watched. What the rows depend on, besides the scene's physics and the link. */
  subject: () => unknown;
  /** None asks for no work. */
  instantsOf: (state: State) => number[];
  /** Instants in one piece of work. */
  batch: number;
  compute: (order: SeriesOrder, signal: AbortSignal) => Promise<Series<Row>>;
}

export interface SeriesPlot<Row> extends Omit<Gathering<Row>, "instantsOf"> {
  id: string;
  label: string;
  stepsFor: (scene: Scene) => number;
  axisOf: (rows: Row[], state: State) => Axis;
  /** The rows are in order of time. */
  draw: (pen: Pen, frame: Frame, rows: Row[], state: State) => void;
  /** Watched. */
  remarkOf: (rows: Row[], state: State, isDone: boolean) => string;
}

export type Gathered<Row> = Series<Row> & { isDone: boolean };

/** The rays and the ionogram go first, and a slider that moves starts no work here. */
const REST_MS = 400;
/** With fewer instants in a period, a line through them misleads. */
const LEAST_A_PERIOD = 4;

/** Its values are seconds after the scene's time. */
export function instantAxis(scene: Scene, [fromS, toS]: Domain, count: number): Axis {
  const sceneMs = Date.parse(scene.time);
  const { ticks = [] } = timeAxis([sceneMs + 1000 * fromS, sceneMs + 1000 * toS], count);
  const inSeconds = ticks.map(({ value, label }) => ({ value: (value - sceneMs) / 1000, label }));
  return {
    label: "Time (UT)",
    domain: [fromS, toS],
    ticks: inSeconds.filter(({ value }) => value >= fromS && value <= toS),
  };
}

/** Rows that come in piece by piece, and anew whenever what they depend on changes. */
export function gathered<Row>(
  store: Store,
  { subject, instantsOf, batch, compute }: Gathering<Row>,
): ReadonlySignal<Gathered<Row>> {
  const found = signal<Gathered<Row>>({ rows: [], warnings: [], isDone: false });
  const key = computed(() => {
    const { title: _title, lesson: _lesson, fan: _fan, ...physics } = store.scene.value;
    return JSON.stringify([physics, store.view.value.link, subject()]);
  });
  async function gather(stop: AbortSignal): Promise<void> {
    await wait(REST_MS);
    stop.throwIfAborted();
    const state = store.state.peek();
    const instantsS = instantsOf(state);
    for (let first = 0; first < instantsS.length; first += batch) {
      const more = await compute({ state, offsetsS: instantsS.slice(first, first + batch) }, stop);
      stop.throwIfAborted();
      const { rows, warnings } = found.peek();
      found.value = {
        rows: [...rows, ...more.rows],
        warnings: [...new Set([...warnings, ...more.warnings])],
        isDone: false,
      };
    }
    found.value = { ...found.peek(), isDone: true };
  }
  watch(() => {
    void key.value;
    const stop = new AbortController();
    found.value = { rows: [], warnings: [], isDone: false };
    gather(stop.signal).catch((error: Error) => {
      if (!stop.signal.aborted)
        found.value = { ...found.peek(), warnings: [`the plot stops short: ${error.message}`], isDone: true };
    });
    return () => stop.abort();
  });
  return found;
}

/** The warnings of a plot, less those that the footnotes hold as true of the instant on show. */
export function furtherWarnings(store: Store, { warnings }: Series<unknown>): string[] {
  const told = [...(store.frame.value?.backdrop.warnings ?? []), ...(store.ionogram.value?.warnings ?? [])];
  return warnings.filter((text) => !told.includes(text));
}

export function seriesPanel<Row extends { offsetS: number }>(store: Store, plot: SeriesPlot<Row>): HTMLElement[] {
  const canvas = h("canvas", { id: plot.id, role: "img", "aria-label": plot.label });
  const instantsOf = ({ scene }: State): number[] => instantsOver(scene, plot.stepsFor(scene));
  const found = gathered(store, { ...plot, instantsOf });

  let frame: Frame | undefined;
  livePlot(
    canvas,
    () => [found.value, store.state.value] as const,
    (pen, [{ rows, isDone }, state], size) => {
      const { fromS, toS } = loopOf(state.scene);
      frame = drawFramed(
        pen,
        size,
        { x: instantAxis(state.scene, [fromS, toS], size[0] / 65), y: plot.axisOf(rows, state) },
        (framed) => {
          plot.draw(pen, framed, rows, state);
          upright(pen, framed, state.view.offsetS, `${COLORS.ink}90`);
          if (!isDone) write(pen, "tracing…", [framed.right - 6, framed.top + 10], { align: "right", hasRim: true });
        },
      );
    },
  );
  function goTo([x]: Point): void {
    if (!frame) return;
    const { fromS, toS, stepS } = loopOf(store.scene.peek());
    const steps = Math.round(linearScale([frame.left, frame.right], 0, toS - fromS)(x) / stepS);
    store.look({ offsetS: clamp(Number((fromS + steps * stepS).toFixed(6)), fromS, toS), playing: false });
  }
  onGesture(canvas, { press: goTo, drag: goTo });

  const remark = fill(h("p", { class: "remark", id: "remark" }), () => [
    plot.remarkOf(found.value.rows, store.state.value, found.value.isDone),
  ]);
  watch(() => void (remark.dataset.done = String(found.value.isDone)));
  const cautions = cautionList(() => {
    const state = store.state.value;
    const [firstS, secondS] = instantsOf(state);
    const isSparse = state.scene.tids.some(
      ({ amplitude, periodS }) => amplitude !== 0 && periodS < LEAST_A_PERIOD * (secondS - firstS),
    );
    const sparse = `the instants are ${(secondS - firstS).toFixed(0)} s apart, too far to follow the wave`;
    return [...(isSparse ? [sparse] : []), ...furtherWarnings(store, found.value)];
  });
  return [h("div", { class: "plot" }, canvas, cautions), remark];
}
