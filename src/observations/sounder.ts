// What a sounder would record of a scene: docs/crescents.md lists what is done to the rays.
import { extent, group, groups } from "d3-array";
import { randomLcg, randomNormal, randomPoisson } from "d3-random";
import type { RunOptions, Stats } from "../base/run.js";
import { LIGHT_KM_PER_MS, RAD_PER_DEG, clamp, wrap360 } from "../base/units.js";
import { frequenciesOf } from "../scene/access.js";
import type { SceneInput } from "../scene/resolve.js";
import { ionogram } from "../sounding/ionogram/ionogram.js";
import type { Echo, ResultHeader } from "../sounding/results.js";
import { among, between, checkAllOptions, listOf } from "../validation/options.js";
import { framesOf } from "./frames.js";
import type { EchoesResult, ObservedEcho } from "./types.js";

export const SOUNDER_EXTRAS = ["mode", "angles", "doppler"] as const;

export interface Sounder {
  /** The least signal-to-noise ratio that is recorded. */
  thresholdDb: number;
  /** The standard deviation of a group path. */
  noiseKm: number;
  /** The share of the band that other stations block. */
  gapShare: number;
  /** False echoes at each frequency, on average. */
  clutter: number;
  /** What it tells besides frequency, delay and strength. */
  measures: (typeof SOUNDER_EXTRAS)[number][];
  seed: number;
}

export type SounderOptions = RunOptions & Partial<Sounder>;

export interface SounderResult extends EchoesResult, Pick<ResultHeader<"echoes">, "scene" | "models"> {
  sounder: Sounder;
  stats: Stats;
}

export const USUAL_SOUNDER: Sounder = {
  thresholdDb: 10,
  noiseKm: 2,
  gapShare: 0.05,
  clutter: 0.05,
  measures: [],
  seed: 1,
};
/** Without `radio`, the signal-to-noise ratio of an echo as strong as in free space. */
const FREE_SPACE_SNR_DB = 30;
const SCATTER = { fadingDb: 3, angleDeg: 1, dopplerHz: 0.05 };
const RESOLUTION_KM = 3;
const GAP_MHZ = 0.1;

type Random = () => number;

function heardOf(echo: Echo, { noiseKm, measures }: Sounder, normal: Random): ObservedEcho {
  const [fading, lag, up, across, shift] = Array.from({ length: 5 }, normal);
  const cosine = Math.max(0.01, Math.cos(echo.arrivalElevationDeg * RAD_PER_DEG));
  return {
    frequencyMHz: echo.frequencyMHz,
    groupPathKm: echo.groupPathKm + noiseKm * lag,
    snrDb: (echo.snrDb ?? echo.focusingDb + FREE_SPACE_SNR_DB) + SCATTER.fadingDb * fading,
    ...(measures.includes("mode") && { mode: echo.mode }),
    ...(measures.includes("angles") && {
      arrivalElevationDeg: clamp(echo.arrivalElevationDeg + SCATTER.angleDeg * up, 0, 90),
      arrivalAzimuthDeg: wrap360(echo.arrivalAzimuthDeg + (SCATTER.angleDeg * across) / cosine),
    }),
    ...(measures.includes("doppler") && { dopplerHz: echo.dopplerHz + SCATTER.dopplerHz * shift }),
  };
}

/** Of echoes that a sounder cannot tell apart, the strongest. They come out by group path, which gives no trace away. */
function resolved(echoes: ObservedEcho[]): ObservedEcho[] {
  const kept: ObservedEcho[] = [];
  for (const echo of echoes.toSorted((a, b) => b.snrDb! - a.snrDb!))
    if (
      kept.every(
        ({ mode, groupPathKm }) => mode !== echo.mode || Math.abs(groupPathKm - echo.groupPathKm) >= RESOLUTION_KM,
      )
    )
      kept.push(echo);
  return kept.sort((a, b) => a.groupPathKm - b.groupPathKm);
}

function recordLink(rays: Echo[], soundedMHz: number[], sounder: Sounder, random: Random): EchoesResult["echoes"] {
  const [normal, falseCount] = [randomNormal.source(random)(), randomPoisson.source(random)(sounder.clutter)];
  const stretches = groups(soundedMHz, (mhz) => Math.floor(mhz / GAP_MHZ + 1e-6));
  const openMHz = stretches.flatMap(([, stretchMHz]) => (random() < sounder.gapShare ? [] : stretchMHz));
  const [nearestKm = 0, furthestKm = 0] = extent(rays, (ray) => ray.groupPathKm);
  const falseRay = (frequencyMHz: number): Echo => ({
    ...{ ...rays[0], frequencyMHz, groupPathKm: nearestKm + (furthestKm - nearestKm) * random() },
    ...{
      mode: random() < 0.5 ? "O" : "X",
      arrivalElevationDeg: 90 * random(),
      arrivalAzimuthDeg: 360 * random(),
      dopplerHz: normal(),
    },
  });
  return groups(rays, (ray) => ray.offsetS).flatMap(([, ofInstant]) => {
    const [{ link, time }] = ofInstant;
    const raysAt = group(ofInstant, (ray) => ray.frequencyMHz);
    return openMHz.flatMap((mhz) => {
      const heard = (raysAt.get(mhz) ?? []).map((ray) => heardOf(ray, sounder, normal));
      const strays = Array.from({ length: falseCount() }, () => ({
        ...heardOf(falseRay(mhz), sounder, normal),
        snrDb: sounder.thresholdDb + SCATTER.fadingDb * Math.abs(normal()),
      }));
      return resolved([...heard.filter(({ snrDb }) => snrDb! >= sounder.thresholdDb), ...strays]).map((echo) => ({
        ...{ time, link, ...echo },
        delayMs: echo.groupPathKm / LIGHT_KM_PER_MS,
      }));
    });
  });
}

/** The scene's ionograms as a sounder would record them, in the form that `readEchoes` gives and `fit` takes. */
export async function recordedIonogram(scene: SceneInput, options: SounderOptions = {}): Promise<SounderResult> {
  checkAllOptions(options, {
    ...{ thresholdDb: between(-100, 200), noiseKm: between(0, 100), gapShare: between(0, 1), clutter: between(0, 10) },
    ...{ measures: listOf(among(...SOUNDER_EXTRAS)), seed: between(0, 2 ** 32 - 1) },
  });
  const { pool, signal, resources, onProgress, ...given } = options;
  const stated = Object.entries(given).filter(([, value]) => value !== undefined && value !== null);
  const sounder: Sounder = { ...USUAL_SOUNDER, ...Object.fromEntries(stated) };
  const { echoes: rays, ...result } = await ionogram(scene, { pool, signal, resources, onProgress });
  const soundedMHz = [...new Set(frequenciesOf(result.scene))].sort((a, b) => a - b);
  const random = randomLcg(sounder.seed / 2 ** 32);
  const echoes = groups(rays, (ray) => ray.link).flatMap(([, ofLink]) =>
    recordLink(ofLink, soundedMHz, sounder, random),
  );
  const frames = framesOf(echoes).map((frame) => ({ ...frame, file: "simulated" }));
  return { ...result, format: "ionoray-echoes", sounder, echoes, files: [], failures: [], frames };
}
