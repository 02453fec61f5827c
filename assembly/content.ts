// Electron content, as a rate along the ray.

import * as L from "./lanes";
import { along, get, put } from "./lanes";
import { mul, root } from "./simd";

export let wantsContent = false;

export function setContentWanted(isWanted: bool): void {
  wantsContent = isWanted;
}

/** fp² times the length that the ray covers in a km of group path. */
export function gatherContent(stage: usize): void {
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const out = g + stage;
    const speed = root(along(out, L.X, get(out, L.X), get(out, L.Y), get(out, L.Z)));
    put(out, L.D_CONTENT, mul(mul(get(g, L.QUIET), get(g, L.FACTOR)), speed));
  }
}
