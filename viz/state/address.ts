// The page's address follows the state, and the state follows an address that is opened.
import { computed, effect } from "@preact/signals-core";
import { InputError, withValues } from "../../src/index.js";
import { alternatives } from "../../src/inner.js";
import type { Shelf } from "../work/resources.js";
import type { Course } from "./course.js";
import { decodeLink, encodeLink } from "./link.js";
import { writeAddress } from "./session.js";
import type { Store } from "./store.js";
import { type State, opening } from "./view.js";

const LESSON_PREFIX = "lesson=";
const REST_MS = 300;

const STAND_IN_NOTE =
  "This page lacks the table of peaks behind the link's ionosphere, so it uses the F2 peak that the link carries. " +
  "The rays may differ a little from those that the sender saw.";

/** `found` is given a state that may name files, and returns a remark on them, if any. */
export function followAddress(
  store: Store,
  course: Course,
  shelf: Shelf,
  found: (state: State) => string | undefined,
): void {
  const fragment = location.hash.slice(1);
  if (fragment === "") return course.choose([...course.scenes.keys()][0]);
  if (fragment.startsWith(LESSON_PREFIX)) {
    const name = fragment.slice(LESSON_PREFIX.length);
    if (course.scenes.has(name)) return course.openOriginal(name);
    throw new InputError(`there is no such lesson; choose ${alternatives([...course.scenes.keys()])}`);
  }
  const { standIn, ...shared } = decodeLink(fragment);
  const { scene } = shared;
  const peaks = scene.ionosphere.model === "iri" ? scene.ionosphere.peaks : undefined;
  const ionosphere = peaks === undefined || Object.hasOwn(shelf.files, peaks) ? undefined : standIn;
  const state = { ...shared, scene: ionosphere ? withValues(scene, { ionosphere }) : scene };
  const remark = ionosphere ? STAND_IN_NOTE : found(state);
  course.resume(state);
  if (remark) store.tell(remark);
}

export const addressOf = (course: Course): string => new URL(`#${encodeLink(course.shared())}`, location.href).href;

/** Running time is no change. */
const essence = ({ scene, view }: State): string =>
  JSON.stringify([scene, { ...view, offsetS: view.playing || view.offsetS }]);

/** The course's first scene, as it opens, has the bare address, so that reloading reads its file again. */
export function keepAddress(store: Store, course: Course): void {
  const short = new Map(
    [...course.scenes].map(([name, scene], i) => [essence(opening(scene)), i === 0 ? "" : `#${LESSON_PREFIX}${name}`]),
  );
  const now = computed(() => essence(store.state.value));
  effect(() => {
    const known = short.get(now.value);
    const timer = setTimeout(() => {
      store.attempt("The address cannot be kept", () =>
        writeAddress(known === undefined ? addressOf(course) : location.pathname + location.search + known),
      );
    }, REST_MS);
    return () => clearTimeout(timer);
  });
}
