import { interpolateInferno } from "d3-scale-chromatic";
import { valuesOf } from "../../base/lists.js";
import { spectrogram } from "../../observations/spectrogram.js";
import type { ChirpResult } from "../../sounding/chirp/chirp.js";
import { formatNumber } from "../../text/numbers.js";
import { checkResult } from "../../validation/options.js";
import { type Domain, domainOf } from "../kit/axis.js";
import type { ColorScale } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { AXIS_ROOM_PX, panelGrid } from "../kit/layout.js";
import { COLOR_BAR_ROOM_PX, drawColorBar } from "../kit/legend.js";
import { drawPanel } from "../kit/panel.js";
import { drawAmplitudeMap, greyScaleOf } from "../parts/amplitude-map.js";
import { describeModels, describeTime, describeWaves } from "../parts/captions.js";
import { groupPathDomain, ionogramAxes } from "../parts/ionogram-panel.js";

/** An SVG document of the ionogram that the sounder would draw from its recording. */
export function chirpFigure(result: ChirpResult): string {
  checkResult(result, "samples", "chirp");
  const { scene, samples, sampleRateHz, sweep, echoes } = result;
  const { map, cellRows } = spectrogram({ sampleRateHz, length: samples.length, channels: [(i) => samples[i]] }, sweep);
  // The median cell is noise, at ln 2 of its mean power.
  const noiseDb = greyScaleOf(map).domain[0] - 10 * Math.log10(Math.LN2);
  const relative = { ...map, values: map.values.map((levelDb) => levelDb - noiseDb) };
  const scale: ColorScale = {
    label: "Signal to noise (dB)",
    domain: [0, Math.max(20, greyScaleOf(relative).domain[1])],
    ramp: interpolateInferno,
  };

  const [lowKm, highKm] = domainOf(groupPathDomain(echoes), 0.15);
  const topKm = map.firstPathKm + map.stepKm * (map.rows - 1);
  const shownKm: Domain = [Math.max(lowKm, map.firstPathKm), Math.min(highKm, topKm)];
  const axes = ionogramAxes({
    frequencyMHz: domainOf(map.frequenciesMHz),
    groupPathKm: shownKm[0] < shownKm[1] ? shownKm : [map.firstPathKm, topKm],
  });
  const grid = panelGrid({
    count: 1,
    columns: 1,
    panelWidth: 720,
    panelHeight: 480,
    margin: { right: AXIS_ROOM_PX, top: 8 },
  });
  const { box } = grid.cells[0];
  const settings = [
    `Sweep ${formatNumber(sweep.rateKHzPerS)} kHz/s`,
    `segments of ${formatNumber(sweep.segmentS, 3)} s`,
    `resolution ${formatNumber(cellRows * map.stepKm, 3)} km`,
    `median echo ${formatNumber(result.snrDb)} dB above the noise.`,
  ];
  return drawFigure({
    title: scene.title ?? "Chirp ionogram",
    subtitle: `${result.link} · ${describeTime(scene, valuesOf(scene.offsetsS)[0])}`,
    footer: [settings.join(", "), describeWaves(scene.tids), describeModels(scene, result.models)],
    body:
      drawPanel(box, { ...axes, grid: false }, (frame) => drawAmplitudeMap(frame, relative, scale)) +
      drawColorBar({ left: grid.width, top: box.top, height: box.height }, scale),
    width: grid.width + COLOR_BAR_ROOM_PX,
    height: grid.height,
  });
}
