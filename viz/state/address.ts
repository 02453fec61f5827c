// The page's address follows the state, and the state follows an address that is opened.
import { computed, effect } from "@preact/signals-core";
import { InputError } from "../../src/base/errors.js";
import type { Scene } from "../../src/scene/types.js";
import { alternatives } from "../../src/text/words.js";
import { decodeLink, encodeLink } from "./link.js";
import type { Store } from "./store.js";
import { type State, opening } from "./view.js";

const LESSON_PREFIX = "lesson=";
const REST_MS = 300;

/** Undefined for an address with nothing after "#". */
export function stateOfAddress(scenes: Map<string, Scene>): State | undefined {
  const fragment = location.hash.slice(1);
  if (!fragment.startsWith(LESSON_PREFIX)) return fragment ? decodeLink(fragment) : undefined;
  const scene = scenes.get(fragment.slice(LESSON_PREFIX.length));
  if (!scene) throw new InputError(`there is no such lesson; choose ${alternatives([...scenes.keys()])}`);
  return opening(scene);
}

export function addressOf(state: State): string {
  return new URL(`#${encodeLink(state)}`, location.href).href;
}

/** Running time is no change. */
const essence = ({ scene, view }: State): string =>
  JSON.stringify([scene, { ...view, offsetS: view.playing || view.offsetS }]);

/** The first of `scenes`, as it opens, has the bare address, so that reloading reads its file again. */
export function keepAddress(store: Store, scenes: Map<string, Scene>): void {
  const short = new Map(
    [...scenes].map(([name, scene], i) => [essence(opening(scene)), i === 0 ? "" : `#${LESSON_PREFIX}${name}`]),
  );
  const now = computed(() => essence(store.state.value));
  effect(() => {
    const known = short.get(now.value);
    const timer = setTimeout(() => {
      store.attempt("The address cannot be kept", () => {
        const address = known === undefined ? addressOf(store.state.peek()) : location.pathname + known;
        history.replaceState(null, "", address);
      });
    }, REST_MS);
    return () => clearTimeout(timer);
  });
}
