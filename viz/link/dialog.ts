// "My link": two places and a time.
import { signal } from "@preact/signals-core";
import type { Ionosphere, Site } from "../../src/index.js";
import { WGS84, distanceBetween } from "../../src/inner.js";
import type { LinkOrder } from "../jobs/plan.js";
import { loadCountries } from "../plots/countries.js";
import { plainMessage } from "../state/words.js";
import { type Child, button, fill, h, showDialog, watch } from "../ui/dom.js";
import { type Binding, checkbox, firstFault, nowButton, numberBox, row, timeBox } from "../ui/fields.js";
import { loadGazetteer, placeBox } from "./place-box.js";
import { worldMap } from "./world-map.js";

function held<Value>(first?: Value): Binding<Value> {
  const value = signal(first);
  return { get: () => value.value, set: (to) => (value.value = to), clear: () => (value.value = undefined) };
}

function ionosphereForm(first?: Ionosphere): { rows: Child[]; read: () => LinkOrder["ionosphere"] } {
  const known = first?.model === "iri" ? first : undefined;
  const hasPeak = (known?.foF2MHz ?? known?.hmF2Km) !== undefined;
  const givesPeak = held(hasPeak);
  const [foF2, hmF2, rz12] = [
    held(hasPeak ? known?.foF2MHz : 7),
    held(hasPeak ? known?.hmF2Km : 300),
    held(known?.rz12),
  ];
  const peak = h(
    "div",
    { class: "body" },
    row("Critical frequency, foF2", numberBox("Your foF2", foF2, "MHz"), h("span", { class: "unit" }, "MHz")),
    row("Peak height, hmF2", numberBox("Your hmF2", hmF2, "km"), h("span", { class: "unit" }, "km")),
  );
  watch(() => void (peak.hidden = !givesPeak.get()));
  return {
    rows: [
      checkbox("Use a peak of my own, not IRI’s prediction", givesPeak),
      peak,
      row("Sunspot number, Rz12", numberBox("Sunspot number", rz12), h("span", { class: "unit" })),
    ],
    read() {
      return { model: "iri", rz12: rz12.get(), ...(givesPeak.get() && { foF2MHz: foF2.get(), hmF2Km: hmF2.get() }) };
    },
  };
}

export interface LinkForm {
  title: string;
  action: string;
  first: Partial<Omit<LinkOrder, "ionosphere">> & { ionosphere?: Ionosphere };
  asksForIonosphere?: boolean;
  /** Leaves out the time, which files have given. */
  isTimeKnown?: boolean;
}

/** The form stays, and shows why, while `use` throws. Its signal is aborted if the form is closed meanwhile. */
export async function askForLink(
  { title, action, first, asksForIonosphere, isTimeKnown }: LinkForm,
  use: (order: LinkOrder, cancelled: AbortSignal) => Promise<void>,
): Promise<void> {
  const [towns, countries] = await Promise.all([loadGazetteer(), loadCountries()]);
  showDialog("form", title, (close) => {
    const closed = new AbortController();
    watch(() => () => closed.abort());
    const ends = [signal(first.transmitter), signal<Site | undefined>(first.receiver)];
    const boxes = ["From", "To"].map((label, i) => placeBox(label, ends[i], towns));
    const next = signal(0);
    boxes.forEach(({ input }, i) => input.addEventListener("focus", () => (next.value = i)));
    const map = worldMap(countries, ends, (place) => {
      ends[next.value].value = place;
      next.value = 1 - next.value;
    });
    const mapHint = fill(h("p", { class: "hint" }), () => {
      const [from, to] = ends.map((end) => end.value);
      const length = from && to ? `${distanceBetween(WGS84, from, to).toFixed(0)} km apart. ` : "";
      return [`${length}A click on the map sets ${["From", "To"][next.value]}.`];
    });
    const time = held(first.time ?? `${new Date().toISOString().slice(0, 16)}:00Z`);
    const ionosphere = asksForIonosphere ? ionosphereForm(first.ionosphere) : undefined;
    const status = h("p", { role: "alert", id: "link-status" });
    const tell = (text: string, kind: "hint" | "fault"): void =>
      void Object.assign(status, { textContent: text, className: kind });

    async function submit(): Promise<void> {
      boxes.forEach(({ take }) => take());
      const wrong = firstFault(form);
      const [transmitter, receiver] = ends.map((end) => end.value);
      if (wrong || !transmitter || !receiver) return wrong?.focus();
      tell("Working…", "hint");
      await use(
        { transmitter, receiver, time: time.get()!, ionosphere: ionosphere?.read() ?? { model: "iri" } },
        closed.signal,
      );
      close();
    }
    function onsubmit(event: Event): void {
      event.preventDefault();
      submit().catch((error: Error) => tell(`That link cannot be shown: ${plainMessage(error)}.`, "fault"));
    }
    const actions = h("div", { class: "actions" }, h("button", { class: "primary" }, action), button("Cancel", close));
    const form = h(
      "form",
      { class: "body", onsubmit },
      h("h2", {}, title),
      ...boxes.map(({ element }) => element),
      !isTimeKnown && row("Date and time, UT", timeBox("Link’s date and time", time), nowButton(time)),
      ...(ionosphere?.rows ?? []),
      status,
      actions,
    );
    return [form, h("div", { class: "body map" }, map, mapHint)];
  });
}
