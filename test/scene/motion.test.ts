import { expect, test } from "vitest";
import { motionOf } from "../../src/disturbances/waves/motion.js";
import { type SceneInput, parseScene, profile, profileSeries, resolveScene, withValues } from "../../src/index.js";

const SITE = { latDeg: 0, lonDeg: 0 };
const sceneWith = (wave: object) =>
  ({
    ...{ time: "2020-01-01T12:00:00Z", transmitter: SITE, field: { model: "none" } },
    ionosphere: { model: "layers", layers: [{ shape: "chapman", criticalMHz: 8, peakKm: 300, scaleKm: 50 }] },
    tids: [{ amplitude: 0.1, azimuthDeg: 90, ...wave }],
  }) as SceneInput;
const waveOf = (wave: object) => resolveScene(sceneWith(wave)).tids[0];

test.for([
  { speedMPerS: 250, periodS: 1600 },
  { speedMPerS: 250, horizontalWavelengthKm: 400 },
  { horizontalWavelengthKm: 400, periodS: 1600 },
  { speedMPerS: 251, horizontalWavelengthKm: 400, periodS: 1600 },
])("%j and 300 km in height make a wave of 240 km", (keys) => {
  const scene = resolveScene(sceneWith({ ...keys, verticalWavelengthKm: 300 }));
  expect(scene.tids[0].wavelengthKm).toBeCloseTo(240, 9);
  expect(scene.tids[0].elevationDeg).toBeCloseTo(-53.1301, 4);
  expect(scene.tids[0].periodS).toBe(1600);
  expect(resolveScene(JSON.parse(JSON.stringify(scene)))).toEqual(scene);
});

test("with no tilt, a wave obeys the dispersion relation", () => {
  // Far below the speed of sound, cos β is the buoyancy period over the wave's.
  expect(waveOf({ speedMPerS: 5, periodS: 1400 })).toMatchObject({ buoyancyPeriodS: 700 });
  expect(waveOf({ speedMPerS: 5, periodS: 1200, buoyancyPeriodS: 600 }).elevationDeg).toBeCloseTo(-60, 2);
  // Hines (1960), equation 14, for air with γ = 1.55 under 9.1 m/s².
  const motion = motionOf(waveOf({ speedMPerS: 500, periodS: 3600 }));
  const [w, k, m] = [3600, 1800e3, 1e3 * motion.verticalWavelengthKm].map((length) => (2 * Math.PI) / length);
  const c = (Math.sqrt(0.55) * 9.1 * 700) / (2 * Math.PI);
  const terms = [
    w ** 4,
    -(w * w) * c * c * (k * k + m * m),
    0.55 * 9.1 ** 2 * k * k,
    -(((1.55 * 9.1 * w) / (2 * c)) ** 2),
  ];
  expect(terms.reduce((a, b) => a + b) / terms[2]).toBeCloseTo(0, 8);
});

test.for<[object, RegExp]>([
  [{ speedMPerS: 150, periodS: 300 }, /periodS.*cannot propagate.*700 s/],
  [{ speedMPerS: 1500, periodS: 3600 }, /speedMPerS.*cannot propagate/],
  [{ speedMPerS: 150, periodS: 1200, horizontalWavelengthKm: 300 }, /speedMPerS.*contradicts.*250 m\/s/],
  [{ speedMPerS: 150, periodS: 1200, wavelengthKm: 100, elevationDeg: -45 }, /speedMPerS.*beside wavelengthKm/],
  [{ speedMPerS: 150, periodS: 1200, elevationDeg: -45, verticalWavelengthKm: 90 }, /beside elevationDeg/],
  [{ speedMPerS: 150, periodS: 1200, elevationDeg: -90 }, /out of range/],
  [{ speedMPerS: 150 }, /periodS.*is missing/],
])("%j is refused", ([keys, message]) => expect(() => waveOf(keys)).toThrow(message));

test("a value that is set holds the others that the wave was stated by", async () => {
  const stated = { speedMPerS: 150, periodS: 1200 };
  const scene = resolveScene(sceneWith(stated));
  const after = (key: string, value: number | null, from = scene) =>
    withValues(from, { [`tids[0].${key}`]: value }).tids[0];
  expect(after("speedMPerS", 300)).toEqual(waveOf({ ...stated, speedMPerS: 300 }));
  expect(after("periodS", 2400)).toEqual(waveOf({ ...stated, periodS: 2400 }));
  expect(after("horizontalWavelengthKm", 500)).toEqual(waveOf({ horizontalWavelengthKm: 500, periodS: 1200 }));
  expect(after("verticalWavelengthKm", 80)).toEqual(waveOf({ ...stated, verticalWavelengthKm: 80 }));
  expect(after("wavelengthKm", 80)).toEqual(
    waveOf({ wavelengthKm: 80, periodS: 1200, elevationDeg: scene.tids[0].elevationDeg }),
  );

  const plain = sceneWith({ wavelengthKm: 100, elevationDeg: -60, periodS: 1000 });
  expect(after("speedMPerS", 400, resolveScene(plain)).wavelengthKm).toBeCloseTo(200, 9);
  const parsed = await parseScene(JSON.stringify(plain), { overrides: { "tids[0].speedMPerS": 400 } });
  expect(parsed.tids[0]).toMatchObject({ elevationDeg: -60, periodS: 1000 });
});

test("a Chapman layer holds √(2πe) N H electrons, and a wave with upright fronts changes that by its amplitude", async () => {
  const quietTecu = (Math.sqrt(2 * Math.PI * Math.E) * (64 / 80.6164e-12) * 50e3) / 1e16;
  const scene = { ...sceneWith({ speedMPerS: 200, periodS: 1200, elevationDeg: 0 }), offsetsS: [0, 600] };
  const options = { at: SITE, heightsKm: [300] };
  expect((await profile(scene, { ...options, raw: true })).tecTecu / quietTecu).toBeCloseTo(1, 3);
  expect((await profile(scene, options)).tecTecu / quietTecu).toBeCloseTo(1.1, 2);
  const { points } = await profileSeries(scene, options);
  expect(points[1].tecTecu / quietTecu).toBeCloseTo(0.9, 2);
});
