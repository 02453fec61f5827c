// Keeps the ground's illumination in step with the rays, and says what computed it.
import { type ReadonlySignal, computed, effect, signal } from "@preact/signals-core";
import type { Backend } from "../../src/index.js";
import type { Glow, GlowRequest } from "../jobs/illumination.js";
import { powerScale } from "../plots/palette.js";
import type { Store } from "../state/store.js";
import type { JobPool } from "../work/job-pool.js";
import { Latest } from "../work/latest.js";
import { fill, h, watch } from "./dom.js";
import { menu } from "./fields.js";
import { colorBar } from "./legend.js";

/** Stopping the worker would throw away its compiled shader, which costs more than most maps. */
const PATIENCE_MS = 30_000;

export function illumination(
  store: Store,
  pool: JobPool,
  canDraw: boolean,
): { glow: ReadonlySignal<Glow | undefined>; legend: HTMLElement } {
  const show = store.select("show");
  const isOn = computed(() => canDraw && show.value.includes("illumination"));
  const backend = signal<Backend>("gpu");
  const result = signal<{ key: string; glow?: Glow; fault?: string } | undefined>(undefined);
  const key = computed(() => (isOn.value && store.frame.value ? backend.value + store.frame.value.key : undefined));

  const maps = new Latest<GlowRequest & { key: string }>(
    PATIENCE_MS,
    async (order, stop) => {
      const glow = await pool.call("illumination", order, { signal: stop });
      if (isOn.peek()) result.value = { key: order.key, glow };
    },
    (error, order) => (result.value = { key: order.key, fault: (error as Error).message }),
  );
  effect(() => {
    const frame = store.frame.peek();
    if (!key.value || !frame) result.value = undefined;
    else maps.submit({ key: key.value, state: frame.state, chart: frame.backdrop.chart, backend: backend.peek() });
  });

  const words = fill(h("span", { class: "words" }), () => {
    const { glow, fault, key: doneKey } = result.value ?? {};
    const note = glow ? `${glow.mode} mode, by ${glow.device}` : fault && `No map: ${fault}. Try the processor.`;
    return [
      glow && colorBar(powerScale(glow.domainDb)),
      h("span", { class: "device", id: "device", title: note }, note),
      doneKey !== key.value && h("span", { class: "status" }, "tracing…"),
    ];
  });
  const choices = { gpu: "Graphics card", wasm: "Processor" };
  const chooser = menu("Trace the map on", choices, { get: () => backend.value, set: (to) => (backend.value = to) });
  const legend = h("div", { class: "legend light" }, words, chooser);
  watch(() => {
    legend.hidden = !isOn.value;
    legend.ariaBusy = String(isOn.value && (!key.value || result.value?.key !== key.value));
  });
  return { glow: computed(() => result.value?.glow), legend };
}
