// Warnings behind one small button, so that they take no room from what they are about.
import { computed } from "@preact/signals-core";
import { counted } from "../../src/inner.js";
import { sentence } from "../state/words.js";
import { button, fill, h } from "./dom.js";

const MOST_SHOWN = 20;

/** `read` is watched, and gives the library's warnings. */
export function cautionList(read: () => string[]): HTMLElement {
  const words = computed(() => JSON.stringify([...new Set(read())]));
  return fill(h("div", { class: "cautions" }), () => {
    const all = JSON.parse(words.value) as string[];
    if (all.length === 0) return [];
    const lines = [
      ...all.slice(0, MOST_SHOWN).map(sentence),
      all.length > MOST_SHOWN && `And ${all.length - MOST_SHOWN} more.`,
    ];
    const list = h("div", { class: "caution", popover: "auto" }, ...lines.map((text) => text && h("p", {}, text)));
    return [
      Object.assign(
        button(counted(all.length, "caution"), () => undefined),
        { popoverTargetElement: list },
      ),
      list,
    ];
  });
}
