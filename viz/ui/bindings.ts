import { getValue } from "../../src/inner.js";
import type { Store } from "../state/store.js";
import type { View } from "../state/view.js";
import type { Binding } from "./fields.js";

/** A scene value by the path that `--set` takes. */
export function sceneValue<Value = number>(store: Store, path: string): Binding<Value> {
  return {
    get: () => getValue(store.scene.value, path) as Value | undefined,
    set: (value) => store.edit({ [path]: value }),
  };
}

export function viewValue<Key extends keyof View>(store: Store, key: Key): Binding<View[Key]> {
  const chosen = store.select(key);
  return { get: () => chosen.value, set: (value) => store.look({ [key]: value }) };
}
