import type { Echo, SceneInput } from "../../src/index.js";

/** test/sounding/cases/detached.yaml, read off the traces over −20 dB of a thorough search: s, from and to MHz, lowest km. */
export const DETACHED = [
  [900, 4.7, 5.05, 1199],
  [975, 4.6, 5.05, 1068],
  [1050, 4.55, 5.05, 947],
  [1125, 4.45, 5.05, 831],
  [1200, 4.45, 5.05, 702],
  [1275, 4.45, 4.8, 824],
];

/** The echoes at which a curve of frequency and group path crosses the multiples of a step. */
export function along(trace: number, stepMHz: number, [from, to]: number[], curve: (s: number) => number[]) {
  const echoes: Echo[] = [];
  const fine = 1e-4;
  for (let s = from; s < to; s += fine) {
    const [here, next] = [s, s + fine].map((at) => Math.floor(curve(at)[0] / stepMHz));
    if (here === next) continue;
    echoes.push({
      ...{ link: "A-B", offsetS: 0, mode: "O", label: "1F2", trace, focusingDb: 0, dopplerHz: 0, apexKm: 250 + s },
      ...{ frequencyMHz: Number((Math.max(here, next) * stepMHz).toFixed(6)), groupPathKm: curve(s)[1] },
      ...{ launchElevationDeg: 50 + 10 * s, launchAzimuthDeg: 0, arrivalElevationDeg: 60, arrivalAzimuthDeg: 180 },
    } as Echo);
  }
  return echoes;
}

/** E, F1 and F2 over a link along the equator. */
export const layered = (lengthDeg: number): SceneInput => ({
  time: "2015-06-10T12:00:00Z",
  transmitter: { latDeg: 0, lonDeg: 0 },
  receiver: { latDeg: 0, lonDeg: lengthDeg },
  ionosphere: {
    model: "layers",
    layers: [
      { shape: "chapman", criticalMHz: 3, peakKm: 110, scaleKm: 8 },
      { shape: "chapman", criticalMHz: 4.6, peakKm: 185, scaleKm: 22 },
      { shape: "chapman", criticalMHz: 6.5, peakKm: 320, scaleKm: 35 },
    ],
  },
  field: { model: "none" },
  modes: ["O"],
  frequenciesMHz: { from: 2, to: 8 + lengthDeg, step: 0.1 },
});
