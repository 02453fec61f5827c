import { readFileSync } from "node:fs";
import { join } from "node:path";

/** A Chapman layer and a wave that folds it, at few enough frequencies to be quick. */
export const SCENE = {
  time: "2015-03-10T10:34:00Z",
  earth: "sphere",
  transmitter: { name: "Васильсурск", latDeg: 56, lonDeg: 46 },
  receiver: { name: "B", latDeg: 56, lonDeg: 44 },
  ionosphere: { model: "layers", layers: [{ shape: "chapman", criticalMHz: 8, peakKm: 280, scaleKm: 50 }] },
  field: { model: "none" },
  tids: [{ amplitude: 0.1, wavelengthKm: 100, azimuthDeg: 90, elevationDeg: -45, periodS: 900 }],
  frequenciesMHz: { from: 5, to: 7, step: 0.5 },
  modes: ["O"],
  search: "quick",
};

/** 128 frames, the fewest that are chained in pairs, so that seeds pass from one to the next. */
export const CHAINED = {
  ...SCENE,
  frequenciesMHz: [6.5, 7],
  sweep: { vary: { "tids[0].amplitude": { from: 0.03, to: 0.1, step: 0.01 } }, phases: 16 },
};

export const sceneFile = (scene: object) => ({ "scene.json": JSON.stringify(scene) });

export const summaryText = (...folder: string[]) => readFileSync(join(...folder, "summary.csv"), "utf8");

/** Waits as long as the test may, since a busy machine is no fault. */
export async function until(isDone: () => boolean | Promise<boolean>, pauseMs = 20) {
  while (!(await isDone())) await new Promise((resolve) => setTimeout(resolve, pauseMs));
}
