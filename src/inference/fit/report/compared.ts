// What the figure of a fit draws of the ionograms, and of the disturbance itself.
import { range } from "d3-array";
import { Tracer } from "../../../engine/tracer.js";
import { localPosition } from "../../../geo/region.js";
import { MODE_SIGN, PROBE } from "../../../kernel/layout.js";
import { RegionMedia } from "../../../medium/media.js";
import { mediumAt } from "../../../medium/medium.js";
import type { Scene } from "../../../scene/types.js";
import { regionOfLink } from "../../../sounding/links.js";
import type { TimedEcho } from "../data/ionograms.js";
import { SEEN, frequencyAt, xOf } from "../data/plane.js";
import type { Trial } from "../posterior.js";
import type { Problem } from "../problem.js";
import type { ComparedEcho, ComparedFrame, DisturbanceHistory, ModelledTrace } from "../types.js";
import { type Line, linesOf, residualKm } from "./distances.js";

const MOST_POINTS = 150;

function drawn({ mode, points }: Line): ModelledTrace {
  const every = Math.ceil(points.length / MOST_POINTS);
  const kept = points.filter((_, i) => i % every === 0 || i === points.length - 1);
  return {
    mode,
    frequenciesMHz: kept.map((point) => frequencyAt(point[SEEN.x])),
    groupPathsKm: kept.map((point) => point[SEEN.y]),
  };
}

/** Both trials are drawn, on the same whole ionograms. */
export function comparedFrames(
  { observed, links }: Problem,
  best: Trial,
  quiet: Trial,
  leftOut = new Set<number>(),
): ComparedFrame[] {
  return best.setting.data.flatMap((datum, index) => {
    if (datum.kind !== "sounding") return [];
    const { link, offsetS, echoes, setAside } = observed!.ionograms[datum.ionogram];
    const lines = linesOf(best, index);
    const compared = ({ frequencyMHz, groupPathKm, mode }: TimedEcho, isSetAside: boolean): ComparedEcho => ({
      ...{ frequencyMHz, groupPathKm, mode, isSetAside },
      residualKm: isSetAside
        ? undefined
        : residualKm(lines, xOf(frequencyMHz), groupPathKm, mode ? MODE_SIGN[mode] : 0),
    });
    return {
      ...{ link: links[link].name, offsetS, isLeftOut: leftOut.has(datum.ionogram) },
      echoes: [...echoes.map((echo) => compared(echo, false)), ...setAside.map((echo) => compared(echo, true))],
      traces: lines.map(drawn),
      quietTraces: best === quiet ? [] : linesOf(quiet, index).map(drawn),
    };
  });
}

const INSTANTS = 160;
/** The echoes tell of heights from this far under the peak to this far above. */
const HEIGHTS_KM = [-110, 10];

/** From the fitted scene, as the main kernel sees it. */
export async function historyOf(
  { stage, sources, links, paths }: Problem,
  scene: Scene,
  peakKm: number,
): Promise<DisturbanceHistory> {
  const { centre, middleS, spanS } = stage;
  const offsetsS = range(INSTANTS + 1).map((i) => middleS + Math.max(spanS, 1200) * (i / INSTANTS - 0.5));
  const heightsKm = range(peakKm + HEIGHTS_KM[0], peakKm + HEIGHTS_KM[1] + 1, 4);
  const link = { ...links[paths[0].link], transmitter: centre, receiver: centre, way: undefined };
  const quiet = await new RegionMedia(sources, regionOfLink(scene, sources, link)).quietAt(scene, middleS);
  const pointsKm = Float64Array.from(heightsKm.flatMap((km) => localPosition(quiet.region, centre, km)));
  const changes: number[][] = [];
  for (const offsetS of offsetsS) {
    const rows = (await Tracer.create(await mediumAt(quiet, { ...scene, disturbances: [] }, offsetS))).probe(pointsKm);
    const at = (i: number, key: number): number => rows[i * PROBE.length + key];
    changes.push(heightsKm.map((_, i) => at(i, PROBE.plasmaMHz2) / at(i, PROBE.quietMHz2) - 1 || 0));
  }
  return { ...centre, offsetsS, heightsKm, changes };
}
