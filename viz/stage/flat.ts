// Without WebGL the rays are shown over the library's own flat section.
import { effect } from "@preact/signals-core";
import { type RaySection, sectionFigure } from "../../src/index.js";
import { courseBetween, earthOf, sectionStation } from "../../src/inner.js";
import { chartPlace, chartPoint, spread } from "../jobs/chart.js";
import type { Store } from "../state/store.js";
import { linkOf, transmitterOf } from "../state/view.js";
import { h } from "../ui/dom.js";
import type { DrawnState } from "../work/drawn.js";

function sectionOf({ state, backdrop: { chart }, section, arriving, aimed, fan }: DrawnState): RaySection {
  const [transmitter, receiver] = [transmitterOf(state), linkOf(state)?.receiver];
  const [startKm] = chartPoint(chart, transmitter);
  const stations = [sectionStation(transmitter, "Transmitter", 0)];
  const lengthKm = receiver ? chartPoint(chart, receiver)[0] - startKm : 0;
  if (receiver && lengthKm > 1) stations.push(sectionStation(receiver, "Receiver", lengthKm));
  return {
    ...section,
    scene: state.scene,
    offsetS: state.view.offsetS,
    azimuthDeg: courseBetween(earthOf(state.scene), transmitter, chartPlace(chart, startKm + 100, 0)).azimuthDeg,
    distancesKm: spread(chart.halfLengthKm, section.columns).map((km) => km - startKm),
    heightsKm: spread(chart.topKm / 2, section.rows).map((km) => km + chart.topKm / 2),
    stations,
    rays: [...arriving, ...aimed, ...fan].map(({ facts, line }) => ({
      frequencyMHz: facts.frequencyMHz,
      mode: facts.mode,
      fate: "fate" in facts ? facts.fate : "landed",
      distancesKm: line.map(([alongKm]) => alongKm - startKm),
      heightsKm: line.map(([, , heightKm]) => heightKm),
    })),
  };
}

export function showFlatSection(host: HTMLElement, store: Store): void {
  const picture = h("img", { alt: "Rays over a vertical section of the ionosphere" });
  host.append(picture, h("p", { class: "hint" }, "This browser has no WebGL, so the rays are shown flat."));
  effect(() => {
    const frame = store.frame.value;
    const pending = requestAnimationFrame(() => {
      if (frame) picture.src = `data:image/svg+xml,${encodeURIComponent(sectionFigure(sectionOf(frame)))}`;
    });
    return () => cancelAnimationFrame(pending);
  });
}
