// What answers of equal standing, and a poor fit, do to the best one's intervals on a network.
import { expect, test } from "vitest";
import { takingIn } from "../../src/inference/fit/report/solution.js";

const problem = { isNetwork: true, observed: {}, limits: {} };
const reporting = { posterior: { problem }, tellsLength: true, tellsAzimuth: true };
const trial = { model: { waves: [] }, setting: { data: [] }, scores: [] };

const toward = (azimuthsDeg, explainedShare = 0.97) => ({
  ...{ explainedShare, values: {}, motions: [], velocities: [], correlations: [], boundsHit: [] },
  tids: azimuthsDeg.map((azimuthDeg) => ({ azimuthDeg, wavelengthKm: 100, elevationDeg: -45, periodS: 1000 })),
  intervals: Object.fromEntries(
    azimuthsDeg.flatMap((azimuthDeg, i) => [
      [`tids[${i}].azimuthDeg`, [azimuthDeg - 2, azimuthDeg + 2]],
      [`tids[${i}].amplitude`, [0.04, 0.06]],
    ]),
  ),
});
const intervalsOf = (best, ...equals) => takingIn(best, equals, reporting, trial).intervals;

test("equals that differ in the second wave alone leave the first one's azimuth", () => {
  expect(intervalsOf(toward([140, 200]), toward([141, 60]), toward([139, 300]))).toMatchObject({
    "tids[0].azimuthDeg": [137, 143],
    "tids[1].azimuthDeg": [20, 380],
  });
});

test("an equal that lacks the second wave takes its amplitude down to 0, and not up", () => {
  expect(intervalsOf(toward([140, 200]), toward([140]))["tids[1].amplitude"]).toEqual([0, 0.06]);
});

test("a wave that explains half of the echoes is sure of no direction", () => {
  expect(intervalsOf(toward([140]))["tids[0].azimuthDeg"]).toEqual([138, 142]);
  expect(intervalsOf(toward([140], 0.53))["tids[0].azimuthDeg"]).toEqual([-40, 320]);
});
