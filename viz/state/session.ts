// Joins the work to the browser: its address, and what outlasts a reload.
import { type Signal, computed, effect } from "@preact/signals-core";
import { isRecord } from "../../src/inner.js";
import type { Course } from "./course.js";
import { type Kept, Keeper } from "./keeping.js";
import type { Store } from "./store.js";

const REST_MS = 300;

/** The page marks each address that it writes. Any other was opened by the user, and goes before the kept work. */
export const writeAddress = (address: string): void => history.replaceState({ isOwn: true }, "", address);
/** A reload that crosses the writing of an address loses its mark. */
const isOwnAddress = (): boolean =>
  (isRecord(history.state) && history.state.isOwn === true) ||
  performance.getEntriesByType("navigation").some((entry) => (entry as PerformanceNavigationTiming).type === "reload");

/** Takes up the work from before a reload, and keeps it from now on. Says whether it is what the address shows. */
export async function keepWork(store: Store, course: Course, grids: Signal<Kept["grids"]>): Promise<boolean> {
  const keeper = new Keeper();
  // A browser that stores nothing says so at the first file, where it matters.
  const kept = await keeper.load().catch(() => undefined);
  if (kept) {
    grids.value = kept.grids;
    course.takeUp(kept);
  }
  function save(): void {
    keeper.save({ ...course.works.peek(), grids: grids.peek() }).catch((error: unknown) => {
      if (store.observed.peek().given) store.complain("The files and the fit will not outlast a reload", error);
    });
  }
  // Only the sliders' values wait until they rest.
  const isPlaying = store.select("playing");
  computed(() => [store.observed.value, course.current.value, grids.value]).subscribe(save);
  effect(() => {
    void (isPlaying.value ? store.scene.value : course.works.value);
    const timer = setTimeout(save, REST_MS);
    return () => clearTimeout(timer);
  });
  addEventListener("pagehide", () => keeper.leave(course.works.peek()));
  document.addEventListener("visibilitychange", save);
  return kept !== undefined && isOwnAddress();
}
