import { type ReadonlySignal, computed } from "@preact/signals-core";
import type { Echo } from "../../src/index.js";
import { type ColorScale, MODE_STYLES, colorOf, echoColoring } from "../../src/inner.js";
import type { Store } from "../state/store.js";

/** One colouring serves the rays, the ionogram and the sky map. */
export interface Coloring {
  colorOf: (echo: Echo) => string;
  /** Absent where colour tells the mode. */
  scale?: ColorScale;
}

const BY_MODE: Coloring = { colorOf: (echo) => MODE_STYLES[echo.mode].color };

export function coloringOf(store: Store): ReadonlySignal<Coloring> {
  const [colorBy, link] = [store.select("colorBy"), store.select("link")];
  // The scale is kept while only time changes, so that a colour goes on meaning the same value.
  let kept: { subject: unknown[]; coloring: Coloring } | undefined;
  return computed(() => {
    const quantity = colorBy.value;
    if (quantity === "mode") return BY_MODE;
    const subject = [quantity, store.scene.value, link.value];
    const echoes = store.ionogram.value?.echoes ?? [];
    if (echoes.length === 0) return BY_MODE;
    const isStale = store.progress.value === "stale";
    if (kept?.subject.every((part, i) => part === subject[i] || (isStale && i > 0))) return kept.coloring;
    const { scale, valueOf } = echoColoring(echoes, quantity, store.scene.value);
    const coloring = { scale, colorOf: (echo: Echo) => colorOf(scale, valueOf(echo)) };
    if (!isStale) kept = { subject, coloring };
    return coloring;
  });
}
