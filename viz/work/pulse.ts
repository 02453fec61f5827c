// One short pulse, sent along every ray at once. It covers group path at a steady rate, so it slows where the rays do.
import { computed } from "@preact/signals-core";
import { max } from "d3-array";
import type { Store } from "../state/store.js";
import { type DrawnState, raysOn } from "./drawn.js";

const FLIGHT_MS = 6000;

/** The group path after which the last echo has come in, or with no echo the last ray has ended. */
export function pulseReachKm(frame: DrawnState): number {
  const rays = frame.arriving.length > 0 ? [...frame.arriving, ...frame.aimed] : raysOn(frame);
  return 1.08 * (max(rays, ({ groupPathsKm }) => groupPathsKm.at(-1)) ?? 0);
}

export class Pulses {
  private flights = 0;

  constructor(private readonly store: Store) {
    computed(() => store.keys.value.frame).subscribe(() => this.stop());
  }

  /** What the pulse has drawn stays until the rays change. */
  async send(): Promise<void> {
    const { store } = this;
    await store.whenFinal();
    const reachKm = pulseReachKm(store.frame.peek()!);
    const { frame } = store.keys.peek();
    const holds = (): boolean => store.keys.value.frame === frame;
    if (reachKm === 0)
      return store.tell("No ray arrives at this frequency. Choose Fan to see where a pulse goes.", { holds });
    const [flight, startMs] = [++this.flights, performance.now()];
    for (let share = 0; share < 1 && flight === this.flights;) {
      share = Math.min(1, (performance.now() - startMs) / FLIGHT_MS);
      store.pulseKm.value = share * reachKm;
      await new Promise(requestAnimationFrame);
    }
  }

  stop(): void {
    this.flights++;
    this.store.pulseKm.value = undefined;
  }
}
