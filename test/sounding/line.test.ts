// The search along one line of launches, in media that are even across it.
import { expect, test } from "vitest";
import { ionogram, trace } from "../../src/node/index.js";
import { referenceScene, sceneWith } from "../support/tracing.js";

const ionosphere = { model: "layers", layers: [{ shape: "chapman", criticalMHz: 7, peakKm: 300, scaleKm: 50 }] };
const wave = { amplitude: 0.1, wavelengthKm: 130, elevationDeg: -45, periodS: 900, phaseDeg: 40 };
const strong = (echoes) => echoes.filter(({ focusingDb }) => focusingDb > -20);

test.for([
  { name: "a vertical sounding", lonDeg: 0, frequencyMHz: 6.2, phaseDeg: 40 },
  { name: "a link of 130 km", lonDeg: 1.17, frequencyMHz: 6.6, phaseDeg: 220 },
])(
  "$name under a wave has the rays of a dense fan in its plane of symmetry",
  async ({ lonDeg, frequencyMHz, phaseDeg }) => {
    const scene = sceneWith({
      ...{ ionosphere, field: "none", modes: ["O"], frequenciesMHz: [frequencyMHz] },
      ...{
        transmitter: { latDeg: 0, lonDeg: 0 },
        receiver: { latDeg: 0, lonDeg },
        tids: [{ ...wave, phaseDeg, azimuthDeg: 90 }],
      },
    });
    const expected = [];
    for (const azimuthDeg of [90, 270]) {
      const fan = { elevationDeg: { from: 40, to: 90, step: 0.01 }, azimuthDeg: [azimuthDeg] };
      const { rays } = await trace({ ...scene, fan });
      const misses = rays.map((ray) => (ray.lonDeg ?? NaN) - lonDeg);
      // A crossing of more than 5 km between neighbours is far weaker than −20 dB.
      expected.push(
        ...rays.filter((_, i) => misses[i] * misses[i + 1] < 0 && Math.abs(misses[i + 1] - misses[i]) < 0.045),
      );
    }
    const { echoes } = await ionogram(scene);
    expect(expected.length).toBeGreaterThan(2);
    for (const { launchElevationDeg } of expected)
      expect(echoes.map((echo) => echo.launchElevationDeg)).toContainEqual(expect.closeTo(launchElevationDeg, 1));
    expect(strong(echoes).length).toBeLessThanOrEqual(expected.length);
  },
);

test("in the Earth's field it finds the rays that a mesh over the whole sky does", async () => {
  const scene = sceneWith({
    ...{ ionosphere, field: "dipole", frequenciesMHz: { from: 5, to: 7.4, step: 0.2 } },
    ...{ transmitter: { latDeg: 45, lonDeg: 10 }, receiver: { latDeg: 45.6, lonDeg: 10.9 } },
    tids: [{ ...wave, azimuthDeg: 52 }],
  });
  const [line, sky] = [await ionogram(scene), await ionogram({ ...scene, search: "thorough" })];
  // More than one for each frequency and mode.
  expect(strong(sky.echoes).length).toBeGreaterThan(2 * 13);
  for (const { mode, frequencyMHz, groupPathKm } of strong(sky.echoes))
    expect(line.echoes).toContainEqual(
      expect.objectContaining({ mode, frequencyMHz, groupPathKm: expect.closeTo(groupPathKm, 0) }),
    );
});

test("a crescent whose ridge lies between three rays in a row is found", async () => {
  const scene = await referenceScene("vasilsursk", {
    ...{ modes: ["X"], offsetsS: [870] },
    frequenciesMHz: { from: 2, to: 10, step: 0.05 },
  });
  const { echoes } = await ionogram(scene);
  // The pair that a fan 0.15° apart shows at 9.3 MHz, 10.7° and 10.5° behind the zenith.
  const pair = echoes.filter((echo) => Math.abs(echo.frequencyMHz - 9.3) < 0.01 && echo.launchAzimuthDeg < 180);
  expect(pair.filter((echo) => Math.abs(echo.launchElevationDeg - 79.4) < 0.2)).toHaveLength(2);
});
