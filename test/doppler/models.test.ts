import { readFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "d3-array";
import { randomLcg, randomNormal } from "d3-random";
import { expect, test, vi } from "vitest";
import { WGS84 } from "../../src/geo/earth.js";
import { midpoint } from "../../src/geo/geodesic.js";
import { doppler, drift, fit, loadScene, readDoppler, withValues } from "../../src/node/index.js";
import { dataFolder, needData, needObservations, observationsFolder, rootFolder } from "../support/shared.js";

const GRAPES = join(rootFolder, "scenes/doppler/grapes.yaml");

test("a wind's velocity is found, and the fitted scene gives the records again", async () => {
  const [wavelengthKm, periodS, elevationDeg, windMPerS] = [850, 2000, -20, 40];
  const packet = {
    ...{ shape: "packet", hooke: true, windElevationDeg: 0, amplitude: (windMPerS * periodS) / wavelengthKm / 1000 },
    ...{ wavelengthKm, periodS, elevationDeg, azimuthDeg: 190, centreS: 3600, durationS: 2200 },
  };
  const truth = await loadScene(GRAPES, { tids: [packet], frequenciesMHz: [2.5, 5] });
  const noise = randomNormal.source(randomLcg(0.3))(0, 0.01);
  const samples = (await doppler(truth)).echoes
    .filter(({ focusingDb }) => focusingDb > -10)
    .map(({ link, time, frequencyMHz, dopplerHz }) => ({ link, time, frequencyMHz, dopplerHz: dopplerHz + noise() }));

  const [{ scene }] = (await fit(withValues(truth, { tids: [] }), samples)).solutions;
  const [tid] = scene.tids;
  const speedOf = (own) => own.wavelengthKm / own.periodS / Math.cos((own.elevationDeg * Math.PI) / 180);
  expect(Math.abs(speedOf(tid) / speedOf(packet) - 1)).toBeLessThan(0.05);
  expect(Math.abs(tid.azimuthDeg - 190)).toBeLessThan(5);

  const { echoes } = await doppler(withValues(scene, { offsetsS: { from: 1800, to: 5400, step: 300 } }));
  const strong = echoes.filter(({ focusingDb }) => focusingDb > -10);
  expect(Math.max(...strong.map(({ dopplerHz }) => dopplerHz))).toBeGreaterThan(0.2);
  for (const { link, time, frequencyMHz, dopplerHz } of strong) {
    const seen = samples.find((own) => own.link === link && own.time === time && own.frequencyMHz === frequencyMHz);
    expect(Math.abs(dopplerHz - seen.dopplerHz)).toBeLessThan(0.07);
  }
});

test("a layer that sinks at sunrise does not slow the wave that is fitted", async () => {
  const grapes = await loadScene(GRAPES);
  const [wavelengthKm, periodS, elevationDeg] = [150, 1800, -60];
  const truth = withValues(grapes, {
    time: "2024-07-26T11:00:00Z",
    tids: [{ ...grapes.tids[0], wavelengthKm, periodS, elevationDeg, amplitude: 0.04 }],
    links: grapes.links.map(({ name, transmitter, receiver }) => {
      const near = (key) => transmitter[key] + 0.4 * (receiver[key] - transmitter[key]);
      return { name, transmitter, receiver: { latDeg: near("latDeg"), lonDeg: near("lonDeg") } };
    }),
    frequenciesMHz: [4],
  });
  // At 30 km an hour through these fronts, the rays see the wave 8.7 % slower than it is.
  const sinking = withValues(truth, { "ionosphere.layers[0].trend": { liftKm: { perHour: -30 } } });
  const noise = randomNormal.source(randomLcg(0.5))(0, 0.01);
  const samples = (await doppler(sinking)).echoes.map(({ link, time, frequencyMHz, dopplerHz }) => ({
    ...{ link, time, frequencyMHz },
    dopplerHz: dopplerHz + noise(),
  }));
  const { solutions } = await fit(withValues(truth, { tids: [] }), samples);
  const speedMPerS = (1000 * wavelengthKm) / periodS / Math.cos((elevationDeg * Math.PI) / 180);
  expect(Math.abs(solutions[0].motions[0].horizontalSpeedMPerS / speedMPerS - 1)).toBeLessThan(0.04);
});

test("a wave that only one transmitter's links see is found on them, and the others are named", async () => {
  const grapes = await loadScene(GRAPES, { tids: [] });
  const chu = { name: "CHU", latDeg: 45.3, lonDeg: -75.76 };
  const others = range(6).map((i) => ({
    name: `CHU-${i}`,
    transmitter: chu,
    receiver: { latDeg: 45 + 7 * Math.cos(i), lonDeg: -76 + 9 * Math.sin(i) },
  }));
  const scene = withValues(grapes, { links: [...grapes.links, ...others] });
  const random = randomNormal.source(randomLcg(0.7))();
  const waveform = () => {
    const phases = range(8).map(() => 9 * random());
    return (timeS) => phases.reduce((sum, phase, k) => sum + 0.1 * Math.sin(phase + ((k + 3) * timeS) / 1300), 0);
  };
  // Due south at 400 m/s, where a degree of latitude at 250 km is 115.5 km.
  const shared = waveform();
  const echoes = scene.links.flatMap(({ name, transmitter, receiver }) => {
    const shiftHz = name.startsWith("WWV") ? shared : waveform();
    const lagS = (-115.5 * midpoint(WGS84, transmitter, receiver).latDeg) / 0.4;
    return range(0, 7201, 60).map((offsetS) => ({
      ...{ link: name, offsetS, frequencyMHz: 5 },
      dopplerHz: shiftHz(offsetS - lagS) + 0.02 * random(),
    }));
  });
  const { speedMPerS, azimuthDeg, warnings } = drift(scene, { echoes });
  expect(Math.abs(speedMPerS / 400 - 1)).toBeLessThan(0.05);
  expect(Math.abs(azimuthDeg - 180)).toBeLessThan(5);
  expect(warnings.join()).toContain("without CHU-0, CHU-1, CHU-2, CHU-3, CHU-4, CHU-5");
});

test("the real wave of 2024-07-26 is fitted within the range that lags read by other means give", async (context) => {
  needData(context);
  needObservations(context);
  vi.stubEnv("IONORAY_DATA", dataFolder);
  const folder = join(observationsFolder, "doppler/lstid-2024-07-26");
  const file = { name: "observed.csv", bytes: readFileSync(join(folder, "observed.csv")) };
  const { samples } = await readDoppler([file], { timeWindow: ["2024-07-26T06:00Z", "2024-07-26T08:00Z"] });
  const seven = samples.filter(
    ({ link, frequencyMHz }) => link.startsWith("WWV") && frequencyMHz === (link.includes("AC0G") ? 5 : 10),
  );
  const { solutions } = await fit(await loadScene(join(folder, "scene.json")), seven);
  const [{ tids, motions }] = solutions;
  // Near 40 minutes in the north, and longer in the south.
  expect(Math.abs(tids[0].periodS - 3000)).toBeLessThan(900);
  expect(Math.abs(motions[0].horizontalSpeedMPerS - 525)).toBeLessThan(85);
  expect(Math.abs(tids[0].azimuthDeg - 183.5)).toBeLessThan(7.5);
});
