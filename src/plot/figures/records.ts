// Doppler records by themselves: a panel for each link and carrier.
import { extent, group, quantile } from "d3-array";
import type { DopplerRecords, DopplerSample } from "../../observations/doppler/types.js";
import { checkResult } from "../../validation/options.js";
import { type Axis, domainOf } from "../kit/axis.js";
import { drawFigure } from "../kit/figure.js";
import { thinEvenly } from "../kit/layout.js";
import { drawMarker } from "../kit/marks.js";
import { drawPanel } from "../kit/panel.js";
import { timeAxis } from "../kit/time-axis.js";
import {
  DOUBTED,
  OBSERVED,
  drawRecorded,
  isDoubted,
  recordTitle,
  LEAST_HZ,
  readingsDomain,
  recordGrid,
} from "../parts/recorded.js";

const MOST_PANELS = 18;
const MOST_DOTS = 4000;

/** An SVG document, from the result of `readRecords` or `readDoppler`. Thinned beyond 18 panels. */
export function recordsFigure(result: DopplerRecords): string {
  checkResult(result, "spectrograms", "readRecords");
  const { samples, spectrograms } = result;
  const keyOf = ({ link, frequencyMHz }: { link?: string; frequencyMHz: number }): string =>
    recordTitle(link, frequencyMHz);
  const [seen, recorded] = [group(samples, keyOf), group(spectrograms, keyOf)];
  const all = [...new Set([...recorded.keys(), ...seen.keys()])];
  const keys = all.length > 0 ? thinEvenly(all, MOST_PANELS) : [""];
  const grid = recordGrid(keys.length, spectrograms.length > 0 ? 90 : 20);

  const isDated = spectrograms.length > 0 || samples.some(({ time }) => time);
  const xOf = ({ time, offsetS = NaN }: DopplerSample): number => (isDated ? Date.parse(time ?? "") : offsetS);
  const ends = [...extent(samples, xOf), ...spectrograms.flatMap(({ timesMs }) => extent(timesMs))].filter(
    (end) => end !== undefined,
  );
  const x: Axis = isDated
    ? timeAxis(ends, grid.tickCount)
    : { label: "Time (s)", domain: domainOf([0, ...ends], 0.03) };

  const panels = keys.map((key, i) => {
    const [dots, spectra] = [seen.get(key) ?? [], recorded.get(key) ?? []];
    const heard = dots.filter(({ powerFraction }) => powerFraction !== 0);
    const [low, high] = [0.005, 0.995].map(
      (share) => quantile(heard.length > 0 ? heard : dots, share, (dot) => dot.dopplerHz) ?? 0,
    );
    const leastHz = LEAST_HZ[spectra.length > 0 ? "spectra" : "dots"];
    const y = { label: "Doppler shift (Hz)", domain: readingsDomain([low, high], leastHz) };
    const message = heard.length === 0 ? "No signal." : undefined;
    const axes = { x: { ...x, bare: !grid.cells[i].lastInColumn }, y, title: key, message };
    return drawPanel(grid.cells[i].box, axes, (frame) => {
      const radiusPx = spectra.length > 0 ? 0.7 : 1;
      const marks = thinEvenly(dots, MOST_DOTS).map((dot) =>
        drawMarker(frame.x(xOf(dot)), frame.y(dot.dopplerHz), { ...(isDoubted(dot) ? DOUBTED : OBSERVED), radiusPx }),
      );
      return (spectra.length > 0 ? drawRecorded(frame, spectra, x.domain, y.domain) : "") + marks.join("");
    });
  });
  if (spectrograms.length > 0) panels.push(grid.bar());
  return drawFigure({
    title: "Doppler records",
    legend: [
      { label: "reading", marker: { ...OBSERVED, radiusPx: 2 } },
      ...(samples.some(isDoubted) ? [{ label: "weak line, or noise", marker: { ...DOUBTED, radiusPx: 2 } }] : []),
    ],
    footer: keys.length < all.length ? [`Showing ${keys.length} of ${all.length} records.`] : [],
    ...{ body: panels.join("\n"), width: grid.width, height: grid.height },
  });
}
