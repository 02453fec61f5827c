import { readFileSync } from "node:fs";
import { linksOf } from "../../src/scene/access.js";
import type { Scene } from "../../src/scene/types.js";
import type { Echo, IonogramResult, ProfileResult, RaySection, SectionRay } from "../../src/sounding/results.js";
import { referencePath, referenceTable } from "../support/shared.js";

const header = { formatVersion: 1 as const, packageVersion: "0", models: {}, warnings: [] };

function referenceScene(name: string): Scene {
  const scene = JSON.parse(readFileSync(referencePath(`${name}.scene.json`), "utf8")) as Scene;
  const tids = scene.tids.map((tid) => ({ ...tid, shape: "plane" as const }));
  return { ...scene, offsetsS: scene.offsetsS ?? [0], modes: ["O", "X"], tids };
}

/** The reference tables carry no trace numbers, so each echo is a trace of its own. */
export function referenceIonogram(name: string): IonogramResult {
  const scene = referenceScene(name);
  const link = linksOf(scene)[0].name;
  const echoes = referenceTable<Echo>(`${name}.echoes.csv`).map((echo, trace) => {
    return { ...echo, link, trace, hops: 1, label: echo.apexKm < 130 ? "1E" : "1F2" };
  });
  return {
    ...header,
    format: "ionoray-ionogram",
    scene,
    echoes,
    stats: { rays: 0, evaluations: 0, computeSeconds: 0 },
  };
}

export const steps = (count: number, from: number, step: number) =>
  Array.from({ length: count }, (_, i) => from + i * step);

function chapmanMHz(heightKm: number) {
  const z = (heightKm - 280) / 50;
  return 8 * Math.exp((1 - z - Math.exp(-z)) / 4);
}

export function madeUpRays(count: number): SectionRay[] {
  return steps(count, 0, 1).map((i) => {
    const along = steps(41, 0, 1 / 40);
    const share = i / count;
    const landed = share < 0.8;
    return {
      frequencyMHz: 7,
      mode: i % 2 ? "X" : "O",
      fate: landed ? "landed" : "escaped",
      distancesKm: along.map((u) => u * (450 - 400 * share)),
      heightsKm: along.map((u) => (landed ? (200 + 60 * share) * Math.sin(Math.PI * u) : 600 * u)),
    };
  });
}

export function madeUpSection(amplitude: number, rays: SectionRay[]): RaySection {
  const [distancesKm, heightsKm] = [steps(121, -100, 5), steps(101, 0, 5)];
  const sample = (delta: number) =>
    Float32Array.from(
      heightsKm.flatMap((h) => distancesKm.map((s) => chapmanMHz(h) * Math.sqrt(1 + delta * Math.cos((s - h) / 22)))),
    );
  return {
    scene: referenceScene("crescent"),
    offsetS: 0,
    azimuthDeg: 264,
    distancesKm,
    heightsKm,
    plasmaMHz: sample(amplitude),
    quietPlasmaMHz: sample(0),
    stations: [
      { name: "Васильсурск", distanceKm: 0 },
      { name: "Nizhny Novgorod", distanceKm: 131 },
    ],
    rays,
  };
}

export function madeUpProfile(heightsKm: number[], fieldNt = 50_000): ProfileResult {
  const profile = heightsKm.map((heightKm) => {
    const plasmaMHz = chapmanMHz(heightKm);
    const nt = fieldNt * (6371 / (6371 + heightKm)) ** 3;
    const field = { northNt: 0.3 * nt, eastNt: 0.06 * nt, downNt: 0.95 * nt };
    return { heightKm, plasmaMHz, neM3: 1.24e10 * plasmaMHz ** 2, ...field };
  });
  const place = { latDeg: -33.5, lonDeg: 290, raw: false, foF2MHz: 8, hmF2Km: 280 };
  return { ...header, format: "ionoray-profile", scene: referenceScene("crescent"), ...place, profile };
}
