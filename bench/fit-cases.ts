// Random, seeded problems for the fit: networks, backgrounds, waves and the faults of real data.
import { range } from "d3-array";
import { randomLcg, randomNormal } from "d3-random";
import { wrap180 } from "#dist/base/units.js";
import { WGS84 } from "#dist/geo/earth.js";
import { destination, distanceBetween } from "#dist/geo/geodesic.js";
import { type Echo, type RunOptions, type Scene, type Tid, ionogram, resolveScene } from "#dist/node/index.js";
import type { ObservedEcho } from "#dist/observations/types.js";

export type WaveKey = "amplitude" | "wavelengthKm" | "azimuthDeg" | "elevationDeg" | "periodS" | "phaseDeg";

export interface FitCase {
  /** What the fit is given: no wave, and a background that is 5 % wrong. */
  scene: Scene;
  echoes: ObservedEcho[];
  truth?: Tid;
  description: string;
}

/** The largest errors of a wave that counts as recovered: shares, or degrees. */
export const TOLERANCES = { amplitude: 0.1, wavelengthKm: 0.05, periodS: 0.05, azimuthDeg: 3, elevationDeg: 4 };

export function errorOf(key: WaveKey, value: number, truth: Record<WaveKey, number>): number {
  return key.endsWith("Deg") ? wrap180(value - truth[key]) : value / truth[key] - 1;
}

/** The largest error as a share of its tolerance. */
export function worstError(found: Tid | undefined, truth: Record<WaveKey, number>, tolerances = TOLERANCES): number {
  const limits = Object.entries(tolerances) as [WaveKey, number][];
  return found
    ? Math.max(...limits.map(([key, limit]) => Math.abs(errorOf(key, found[key], truth)) / limit))
    : Infinity;
}

const BACKGROUNDS = ["Chapman", "IRI", "quasi-parabolic", "Chapman with E"] as const;
const FRAMES = 9;
const WEAKEST_DB = -15;
const LOST_SHARE = 0.1;
const STRAY_SHARE = 0.03;

function ionosphereOf(kind: (typeof BACKGROUNDS)[number], [criticalMHz, peakKm, scaleKm]: number[]): object {
  if (kind === "IRI") return { model: "iri", foF2Map: "none", foF2MHz: criticalMHz, hmF2Km: peakKm, rz12: 60 };
  if (kind === "quasi-parabolic")
    return { model: "layers", layers: [{ shape: kind, criticalMHz, peakKm, halfThicknessKm: 2 * scaleKm }] };
  const e = kind === "Chapman" ? [] : [{ shape: "chapman", criticalMHz: 2.4, peakKm: 110, scaleKm: 8 }];
  return { model: "layers", layers: [...e, { shape: "chapman", criticalMHz, peakKm, scaleKm }] };
}

export async function fitCase(seed: number, hasWave: boolean, run: RunOptions = {}): Promise<FitCase> {
  const random = randomLcg((seed * 0.6180339887) % 1);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const kind = BACKGROUNDS[seed % BACKGROUNDS.length];
  const transmitter = { latDeg: between(35, 60) * (random() < 0.25 ? -1 : 1), lonDeg: between(-180, 180) };
  const firstDeg = between(0, 360);
  const links = range(3).map((i) => {
    const course = { azimuthDeg: firstDeg + 110 * i + between(-30, 30), distanceKm: between(100, 260) };
    return { name: "ABC"[i], transmitter, receiver: destination(WGS84, transmitter, course) };
  });
  const peak = [between(5.5, 10), between(240, 320), between(38, 55)];
  const wave = {
    amplitude: between(0.05, 0.15),
    wavelengthKm: 80 * 3.5 ** random(),
    azimuthDeg: between(0, 360),
    elevationDeg: between(-65, -20),
    periodS: between(700, 2000),
    phaseDeg: between(0, 360),
  };
  const cadenceS = random() < 0.5 ? 120 : 180;
  const common = {
    time: "2016-03-10T12:00:00Z",
    // IRI's daytime layers need the Sun overhead.
    ...(kind === "IRI" && { time: new Date(Date.UTC(2016, 2, 10, 12) - 240e3 * Math.round(transmitter.lonDeg)) }),
    links,
    frequenciesMHz: { from: Math.round(5.5 * peak[0]) / 10, to: Math.round(13.5 * peak[0]) / 10, step: 0.1 },
  };
  const offsetsS = { from: 0, to: (FRAMES - 1) * cadenceS, step: cadenceS };
  const truth = resolveScene({
    ...common,
    offsetsS,
    ionosphere: ionosphereOf(kind, peak),
    tids: hasWave ? [wave] : [],
  });
  const wrong = peak.map((value) => value * (random() < 0.5 ? 0.95 : 1.05));
  const scene = resolveScene({ ...common, ionosphere: ionosphereOf(kind, wrong) });

  const noiseKm = between(2, 5);
  const [isLabelled, hasEs] = [seed % 3 !== 0, seed % 5 < 2];
  const offsetsKm = new Map(links.map(({ name }) => [name, between(-8, 8)]));
  const { echoes: rays } = await ionogram(truth, run);
  const noise = randomNormal.source(random)(0, noiseKm);
  const seen = ({ link, time, frequencyMHz, mode }: Echo, groupPathKm: number): ObservedEcho => ({
    ...{ link, time, frequencyMHz, mode: isLabelled ? mode : undefined },
    groupPathKm: groupPathKm + offsetsKm.get(link)! + noise(),
  });
  const esPathsKm = new Map(
    links.map((link) => [link.name, Math.hypot(distanceBetween(WGS84, transmitter, link.receiver), 220)]),
  );
  const echoes = rays.flatMap((ray) => [
    ...(ray.focusingDb > WEAKEST_DB && random() > LOST_SHARE ? [seen(ray, ray.groupPathKm)] : []),
    ...(random() < STRAY_SHARE ? [seen(ray, between(400, 1200))] : []),
    ...(hasEs && ray.mode === "O" ? [seen(ray, esPathsKm.get(ray.link)!)] : []),
  ]);
  const faults = [`${noiseKm.toFixed(1)} km of noise`, !isLabelled && "no O or X", hasEs && "Es"].filter(Boolean);
  return { scene, echoes, truth: truth.tids.at(0), description: [kind, ...faults].join(", ") };
}
