import { join } from "node:path";
import { deviation, mean, sum } from "d3-array";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sceneOf, splitMeasurements } from "../../bench/signal-cases.js";
import { resolveScene } from "../../src/scene/resolve.js";
import { ionogram } from "../../src/sounding/ionogram/ionogram.js";
import { lowestUsable } from "../../src/sounding/muf/luf.js";
import { muf } from "../../src/sounding/muf/muf.js";
import { couplingLossDb, groundLossDb } from "../../src/sounding/signal/coupling.js";
import { groundReflection } from "../../src/sounding/signal/ground.js";
import { lightningFigureDb } from "../../src/sounding/signal/lightning.js";
import { noiseAt } from "../../src/sounding/signal/noise.js";
import { bounceShare, modeWave } from "../../src/sounding/signal/polarisation.js";
import { dataResources } from "../support/data.js";
import { needData, needObservations, observationsFolder } from "../support/shared.js";
import { EARTH_KM, RAD, equatorScene, parabolic } from "./support.js";

const MODES = ["O", "X"] as const;
const BARE = { collisionScale: 0, excessLossDb: 0 };
const radioOf = (radio: object) => equatorScene(0, { radio }).radio!;
const freeDb = (frequencyMHz: number, km: number) => 32.448 + 20 * Math.log10(frequencyMHz * km);
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

test("a bounce loses only what the ground absorbs, in any field", () => {
  const y = fc.tuple(between(0.01, 0.5), between(-0.5, 0.5), between(-0.5, 0.5));
  fc.assert(
    fc.property(y, between(1, 90), between(0, 360), (field, elevationDeg, azimuthDeg) => {
      const reflection = groundReflection("land", 7, elevationDeg);
      const shares = MODES.flatMap((from) =>
        MODES.map((to) =>
          bounceShare(
            modeWave(from, field, { elevationDeg: -elevationDeg, azimuthDeg }),
            reflection,
            modeWave(to, field, { elevationDeg, azimuthDeg }),
          ),
        ),
      );
      expect(-10 * Math.log10(sum(shares) / 2)).toBeCloseTo(groundLossDb("land", 7, elevationDeg), 6);
    }),
    { seed: 16 },
  );
});

test("a wave along the field keeps its mode at the ground, and X turns as an electron does", () => {
  const touch = { gyroMHz: [0, 0, -1.5] as const, elevationDeg: 90, azimuthDeg: 20 };
  for (const mode of MODES) {
    const lossDb = couplingLossDb(radioOf({ ground: "dry" }), mode, 1000, [touch, touch, touch], 0);
    expect(lossDb).toBeCloseTo(10 * Math.log10(4) - 20 * Math.log10(2 - Math.sqrt(3)), 3);
  }
  // Going north along the field, a right-handed wave points up, and a quarter of a period later east.
  const { vertical, horizontal } = modeWave("X", [0, 0.2, 0], { elevationDeg: 0, azimuthDeg: 0 });
  expect(vertical[0] * horizontal[1] - vertical[1] * horizontal[0]).toBeCloseTo(0.5, 9);
});

test("along the magnetic equator O is horizontal and X vertical", async () => {
  const lossesDb = async (radio: object) => {
    const rest = { field: "dipole", modes: MODES, frequenciesMHz: [6], radio: { ...BARE, ...radio } };
    const { echoes } = await ionogram(equatorScene(600, rest));
    expect(echoes.map((echo) => echo.mode)).toEqual(MODES);
    return echoes.map((echo) => Math.round(echo.lossDb! - freeDb(6, echo.groupPathKm) + echo.focusingDb) + 0);
  };
  expect(await lossesDb({})).toEqual([6, 6]);
  expect(await lossesDb({ transmitPolarisation: "horizontal", receivePolarisation: "horizontal" })).toEqual([0, 60]);
  expect(await lossesDb({ transmitPolarisation: "vertical" })).toEqual([33, 3]);
});

test("paths that change mode count with the O ray, until X is absorbed", () => {
  const touch = { gyroMHz: [0.3, 0.6, -1] as const, elevationDeg: 15, azimuthDeg: 20 };
  const share = (mode: "O" | "X", absorptionDb: number) =>
    10 ** (-couplingLossDb(radioOf({}), mode, 5, [touch, touch, touch], absorptionDb) / 10);
  expect(-10 * Math.log10(share("O", 0) + share("X", 0))).toBeCloseTo(3.0103 + groundLossDb("land", 5, 15), 3);
  const [down, up] = [-15, 15].map((elevationDeg) => modeWave("O", [0.06, 0.12, -0.2], { ...touch, elevationDeg }));
  expect(share("O", 2000)).toBeCloseTo(bounceShare(down, groundReflection("land", 5, 15), up) / 4, 6);
});

test("at the horizon focusing levels off, where ray optics goes on growing", async () => {
  const ionosphere = parabolic({ criticalMHz: 50, peakKm: 101, halfThicknessKm: 1 });
  const gainsDb = async (elevationDeg: number, maxFocusingDb?: number) => {
    const elevation = elevationDeg * RAD;
    const half = Math.acos((EARTH_KM * Math.cos(elevation)) / (EARTH_KM + 100)) - elevation;
    const rest = { ionosphere, frequenciesMHz: [3], toleranceKm: 0.01, radio: { ...BARE, maxFocusingDb } };
    const [{ lossDb, groupPathKm, focusingDb }] = (await ionogram(equatorScene(2 * EARTH_KM * half, rest))).echoes;
    return { counted: freeDb(3, groupPathKm) + 6.02 - lossDb!, geometric: focusingDb };
  };
  const [high, low, lowest] = [await gainsDb(10, 15), await gainsDb(0.8, 15), await gainsDb(0.4, 15)];
  expect(high.counted).toBeCloseTo(high.geometric, 1);
  expect(lowest.geometric - low.geometric).toBeCloseTo(3, 1);
  expect(Math.abs(lowest.counted - low.counted)).toBeLessThan(1);
  // Off a mirror the gain near the horizon is the hop's half angle over the elevation, here Fock's of 0.98°.
  expect(Math.abs(lowest.counted - 10 * Math.log10(10.1 / 0.98))).toBeLessThan(0.5);
  expect((await gainsDb(0.4)).counted).toBeCloseTo(3, 1);
});

// N DBW of voacapl 0.7.6 at 2, 3.5, 5 and 7 MHz, with no man-made noise. It prints whole dB in 1 Hz.
test.each([
  ["2020-07-15T04:00Z", 40, -90, [-122, -131, -138, -145]],
  ["2020-01-15T00:00Z", 52, 13, [-141, -147, -152, -158]],
  ["2020-04-15T15:00Z", 5, 20, [-135, -146, -151, -155]],
  ["2020-12-15T13:00Z", -25, 135, [-129, -137, -142, -148]],
  ["2020-10-15T22:00Z", -12, -60, [-127, -137, -142, -148]],
  ["2020-07-15T12:00Z", 56, 44, [-152, -161, -164, -165]],
])("atmospheric noise at %s, %i° north and %i° east is VOACAP's", (time, latDeg, lonDeg, expectedDbW) => {
  const figureDb = lightningFigureDb({ latDeg, lonDeg }, Date.parse(time));
  [2, 3.5, 5, 7].forEach((mhz, i) => expect(Math.abs(figureDb(mhz) - 204 - expectedDbW[i])).toBeLessThan(0.6));
});

test("lightning is the receiver's, follows the clock, and can be left out", async () => {
  // The second row above, on a quiet site, where it is 63 dB over thermal noise and all else is 48.
  const [time, receiver] = ["2020-01-14T12:00Z", { latDeg: 52, lonDeg: 13 }];
  const keys = { time, offsetsS: [43_200], transmitter: { latDeg: 47, lonDeg: 13 }, receiver, frequenciesMHz: [2] };
  const noiseDbW = async (radio: object) => {
    const scene = equatorScene(0, { ...keys, radio: { noise: "quiet", bandwidthHz: 1, powerW: 1, ...radio } });
    const [{ snrDb, lossDb }] = (await ionogram(scene)).echoes;
    return -lossDb! - snrDb!;
  };
  expect(await noiseDbW({})).toBeCloseTo(-141, 0);
  expect(await noiseDbW({ lightning: false })).toBeCloseTo(-156, 0);
  expect(await noiseDbW({ noiseDbW: -150 })).toBeCloseTo(-150, 6);
  expect(noiseAt(radioOf({ bandwidthHz: 1 }), receiver, 0)(100)).toBeCloseTo(-204 + 12.8, 1);
});

test("a sliver sets no LUF, unless it joins a wider band", () => {
  const span = (fromMHz: number, toMHz: number) => ({ label: `from ${fromMHz}`, fromMHz, toMHz });
  expect(lowestUsable([span(6.71, 12), span(6.341, 6.35), span(5.63, 5.631)])?.fromMHz).toBe(6.71);
  expect(lowestUsable([span(6.71, 12), span(6.7, 6.708)])?.fromMHz).toBe(6.7);
  expect(lowestUsable([span(5.63, 5.631)])).toBeUndefined();
});

test("a LUF is the same from either end, where caustics lie below it", async (context) => {
  needData(context);
  const [a, b] = [
    { latDeg: 15.35, lonDeg: 120.6 },
    { latDeg: 39.95, lonDeg: 116.45 },
  ];
  const links = [
    { name: "out", transmitter: a, receiver: b },
    { name: "back", transmitter: b, receiver: a },
  ];
  const ionosphere = { model: "iri", rz12: 137, foF2Map: "ccir" };
  // With the second, the nose of 1E-1F2 at 6.36 MHz is strong enough over a few kHz.
  for (const keys of [{}, { gainDb: 11, maxFocusingDb: 15 }]) {
    // Lightning differs between the ends.
    const radio = { ...keys, lightning: false };
    const scene = resolveScene({ time: "1982-01-15T23:00:00Z", links, ionosphere, modes: "O", maxHops: 2, radio });
    const [out, back] = (await muf(scene, { resources: dataResources() })).bands;
    expect([out.lufLabel, back.lufLabel]).toEqual(["2F2", "2F2"]);
    expect(Math.abs(out.lufMHz! - back.lufMHz!)).toBeLessThan(0.02);
    if (!radio.gainDb) continue;
    const { echoes } = await ionogram({ ...scene, frequenciesMHz: [6.355] }, { resources: dataResources() });
    expect(echoes.some((echo) => echo.snrDb! >= 10)).toBe(true);
    expect(out.lufMHz).toBeGreaterThan(6.4);
  }
});

test("field strengths on circuits that set no constant are as good as P.533's", async (context) => {
  needData(context);
  needObservations(context);
  const options = { resources: dataResources() };
  const { testing } = splitMeasurements(join(observationsFolder, "field-strength/d1.csv"));
  const [ours, p533]: number[][] = [[], []];
  for (const row of testing.filter((_, i) => i % 5 === 0)) {
    const { echoes } = await ionogram(resolveScene(sceneOf(row)), options);
    if (echoes.length === 0) continue;
    ours.push(10 * Math.log10(sum(echoes, (echo) => 10 ** (echo.fieldDbuVPerM! / 10))) - row.measuredDbuVPerM);
    p533.push(row.p533DbuVPerM - row.measuredDbuVPerM);
  }
  expect(ours.length).toBeGreaterThan(50);
  expect(Math.abs(mean(ours)!)).toBeLessThan(2);
  expect(deviation(ours)).toBeLessThanOrEqual(deviation(p533)!);
});
