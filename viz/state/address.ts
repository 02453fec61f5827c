// The page's address follows the state, and the state follows an address that is opened.
import { computed, effect } from "@preact/signals-core";
import { InputError } from "../../src/base/errors.js";
import { withValues } from "../../src/scene/paths.js";
import { alternatives } from "../../src/text/words.js";
import type { JobPool } from "../work/job-pool.js";
import type { Shelf } from "../work/resources.js";
import type { Course } from "./course.js";
import { NO_IRI_DATA, canServe, hasIriData, needsIriData, needsStandIn } from "./iri.js";
import { decodeLink, encodeLink } from "./link.js";
import type { Store } from "./store.js";
import { type State, opening } from "./view.js";

const LESSON_PREFIX = "lesson=";
const REST_MS = 300;

const STAND_IN_NOTE =
  "This page lacks the files behind the link's ionosphere, so it uses the F2 peak that the link carries. " +
  "The rays may differ a little from those that the sender saw.";

/** `found` is given a state that may name files, and returns a remark on them, if any. */
export function followAddress(
  store: Store,
  course: Course,
  shelf: Shelf,
  found: (state: State) => string | undefined,
): void {
  const fragment = location.hash.slice(1);
  if (fragment === "") return;
  if (fragment.startsWith(LESSON_PREFIX)) {
    const name = fragment.slice(LESSON_PREFIX.length);
    if (course.scenes.has(name)) return course.reset(name);
    throw new InputError(`there is no such lesson; choose ${alternatives([...course.scenes.keys()])}`);
  }
  const { standIn, scene, view } = decodeLink(fragment);
  const ionosphere = canServe(shelf, scene.ionosphere) ? undefined : standIn;
  if (!ionosphere && needsIriData(scene.ionosphere) && !hasIriData(shelf))
    throw new InputError(
      `${NO_IRI_DATA} Ask for the link again from a newer ionoray, which puts the prediction in it.`,
    );
  const state = { scene: ionosphere ? withValues(scene, { ionosphere }) : scene, view };
  const remark = ionosphere ? STAND_IN_NOTE : found(state);
  course.resume(state);
  if (remark) store.tell(remark);
}

export async function addressOf(state: State, pool: JobPool): Promise<string> {
  // A scene whose peak cannot be had fails on the page too, where the cause is shown.
  const standIn = needsStandIn(state.scene.ionosphere)
    ? await pool.call("standIn", state).catch(() => undefined)
    : undefined;
  return new URL(`#${encodeLink({ ...state, standIn })}`, location.href).href;
}

/** Running time is no change. */
const essence = ({ scene, view }: State): string =>
  JSON.stringify([scene, { ...view, offsetS: view.playing || view.offsetS }]);

/** The course's first scene, as it opens, has the bare address, so that reloading reads its file again. */
export function keepAddress(store: Store, { scenes }: Course, pool: JobPool): void {
  const short = new Map(
    [...scenes].map(([name, scene], i) => [essence(opening(scene)), i === 0 ? "" : `#${LESSON_PREFIX}${name}`]),
  );
  const now = computed(() => essence(store.state.value));
  effect(() => {
    const meant = now.value;
    const known = short.get(meant);
    const timer = setTimeout(() => {
      store.attempt("The address cannot be kept", async () => {
        const address =
          known === undefined ? await addressOf(store.state.peek(), pool) : location.pathname + location.search + known;
        if (now.peek() === meant) history.replaceState(null, "", address);
      });
    }, REST_MS);
    return () => clearTimeout(timer);
  });
}
