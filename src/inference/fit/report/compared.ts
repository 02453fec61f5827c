// What the figure of a fit draws.
import { group, range } from "d3-array";
import { Tracer } from "../../../engine/tracer.js";
import { localPosition } from "../../../geo/region.js";
import { PROBE } from "../../../kernel/layout.js";
import type { RegionMedia } from "../../../medium/media.js";
import { mediumAt } from "../../../medium/medium.js";
import type { Scene } from "../../../scene/types.js";
import type { Observed } from "../data/frames.js";
import type { TimedEcho } from "../data/ionograms.js";
import { type Trace, VERTEX, frequencyAt, nearestMatch, xOf } from "../data/plane.js";
import type { Trial } from "../forward/model.js";
import { offsetKmOf } from "../forward/space.js";
import type { Stage } from "../free/wave.js";
import { CAP_KM } from "../optimiser/misfit.js";
import type { ComparedEcho, ComparedFrame, DisturbanceHistory, ModelledTrace } from "../types.js";

function drawnTraces(trial: Trial, frames: readonly number[]): ModelledTrace[] {
  const offsetKm = offsetKmOf(trial.values, trial.frames[frames[0]].link);
  const column = ({ vertices }: Trace, key: number): number[] =>
    Array.from(vertices.filter((_, i) => i % VERTEX.length === key));
  return [...new Set(frames.flatMap((f) => trial.traces[f]))].map((trace) => ({
    mode: trace.mode,
    frequenciesMHz: column(trace, VERTEX.x).map(frequencyAt),
    groupPathsKm: column(trace, VERTEX.y).map((y) => y + offsetKm),
  }));
}

/** Both trials hold all frames. */
export function comparedFrames(
  { ionograms, frames, links }: Observed,
  best: Trial,
  quiet: Trial,
  leftOut = new Set<number>(),
): ComparedFrame[] {
  return [...group(frames.keys(), (f) => frames[f].ionogram)].map(([index, own]) => {
    const { link, offsetS, echoes, setAside } = ionograms[index];
    const traces = own.flatMap((f) => best.traces[f]);
    const compared = ({ frequencyMHz, groupPathKm, mode }: TimedEcho, isSetAside: boolean): ComparedEcho => {
      const point = { x: xOf(frequencyMHz), y: groupPathKm, mode };
      const match = isSetAside ? undefined : nearestMatch(traces, point, offsetKmOf(best.values, link), CAP_KM);
      const residualKm = match && (match.normalY < 0 ? -match.residualKm : match.residualKm);
      return { frequencyMHz, groupPathKm, mode, residualKm, isSetAside };
    };
    return {
      link: links[link].name,
      offsetS,
      isLeftOut: leftOut.has(index),
      echoes: [...echoes.map((echo) => compared(echo, false)), ...setAside.map((echo) => compared(echo, true))],
      traces: drawnTraces(best, own),
      quietTraces: best === quiet ? [] : drawnTraces(quiet, own),
    };
  });
}

const INSTANTS = 160;
/** The echoes tell of heights from this far under the stage's to this far above. */
const HEIGHTS_KM = [-70, 50];

export async function historyOf(
  media: RegionMedia,
  scene: Scene,
  stage: Omit<Stage, "anchor">,
): Promise<DisturbanceHistory> {
  const { place, heightKm, middleS, halfS } = stage;
  const offsetsS = range(INSTANTS + 1).map((i) => middleS + Math.max(halfS, 600) * ((2 * i) / INSTANTS - 1));
  const heightsKm = range(heightKm + HEIGHTS_KM[0], heightKm + HEIGHTS_KM[1] + 1, 4);
  const quiet = await media.quietAt(scene, middleS);
  const pointsKm = Float64Array.from(heightsKm.flatMap((km) => localPosition(quiet.region, place, km)));
  const changes: number[][] = [];
  for (const offsetS of offsetsS) {
    const rows = (await Tracer.create(await mediumAt(quiet, { ...scene, disturbances: [] }, offsetS))).probe(pointsKm);
    const at = (i: number, key: number): number => rows[i * PROBE.length + key];
    changes.push(heightsKm.map((_, i) => at(i, PROBE.plasmaMHz2) / at(i, PROBE.quietMHz2) - 1 || 0));
  }
  return { ...place, offsetsS, heightsKm, changes };
}
