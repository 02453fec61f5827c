// A box for a place, with suggestions and a line that says how it was understood.
import type { Signal } from "@preact/signals-core";
import type { Site } from "../../src/index.js";
import { describePlace, locatorOf } from "../../src/inner.js";
import { h, watch } from "../ui/dom.js";
import { faultLine } from "../ui/fields.js";
import { fetchBytes } from "../work/resources.js";
import { Gazetteer, type Town } from "./places.js";

let gazetteer: Gazetteer | undefined;

export async function loadGazetteer(): Promise<Gazetteer> {
  return (gazetteer ??= new Gazetteer(
    JSON.parse(new TextDecoder().decode(await fetchBytes("towns.json", "towns.json"))) as Town[],
  ));
}

export interface PlaceBox {
  element: HTMLElement;
  input: HTMLInputElement;
  /** Reads the text, and says whether it is a place. */
  take: () => boolean;
}

export function placeBox(label: string, site: Signal<Site | undefined>, towns: Gazetteer): PlaceBox {
  const list = h("datalist", { id: `towns-${label}` });
  const input = h("input", {
    class: "text",
    "aria-label": label,
    list: list.id,
    autocomplete: "off",
    spellcheck: "false",
  });
  input.placeholder = "Town, locator or coordinates";
  const understood = h("small");
  const complain = faultLine(input);
  let shown: { site: Site; text: string } | undefined;

  function show(place: Site, text: string): void {
    shown = { site: place, text };
    input.value = text;
    understood.textContent = `${describePlace(place)} · ${locatorOf(place)}`;
    complain();
  }
  function take(): boolean {
    try {
      // A station that is not in the list keeps its place for as long as its name is left alone.
      const found = shown?.text === input.value ? { site: shown.site } : towns.find(input.value);
      show(found.site, found.words ?? input.value);
      site.value = found.site;
      return true;
    } catch (error) {
      const { message } = error as Error;
      understood.textContent = "";
      complain(`${message[0].toUpperCase()}${message.slice(1)}.`);
      return false;
    }
  }
  watch(() => {
    if (site.value && site.value !== shown?.site) show(site.value, site.value.name ?? describePlace(site.value));
  });
  input.addEventListener("input", () =>
    list.replaceChildren(...towns.suggest(input.value).map((value) => h("option", { value }))),
  );
  input.addEventListener("change", take);
  return { element: h("div", { class: "place" }, h("span", {}, label), input, list, understood), input, take };
}
