import { expect, test } from "vitest";
import { trace } from "../../src/sounding/fan/trace.js";
import { ionogram } from "../../src/sounding/ionogram/ionogram.js";
import { groundLossDb } from "../../src/sounding/signal/loss.js";
import { EARTH_KM, RAD, equatorScene } from "./support.js";

type Complex = [number, number];
const plus = (a: Complex, b: Complex, k = 1): Complex => [a[0] + k * b[0], a[1] + k * b[1]];
const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const over = (a: Complex, [c, d]: Complex) => times(a, [c / (c * c + d * d), -d / (c * c + d * d)]);
function root([a, b]: Complex): Complex {
  const [size, angle] = [Math.sqrt(Math.hypot(a, b)), Math.atan2(b, a) / 2];
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/** The textbook Appleton-Hartree n², with collisions. */
function indexSquared(x: number, z: number, yAlong: number, yAcross: number, sign: number) {
  const half = over([yAcross ** 2 / 2, 0], [1 - x, -z]);
  const denominator = plus(plus([1, -z], half, -1), root(plus(times(half, half), [yAlong ** 2, 0])), sign);
  return plus([1, 0], over([x, 0], denominator), -1);
}

const LAYERS = [
  { shape: "chapman", criticalMHz: 0.5, peakKm: 80, scaleKm: 5 },
  { shape: "chapman", criticalMHz: 3, peakKm: 110, scaleKm: 9 },
  { shape: "chapman", criticalMHz: 8, peakKm: 280, scaleKm: 45 },
];
const ionosphere = { model: "layers", layers: LAYERS };

/** Up and down, through the collision frequency that the manual gives. */
function verticalAbsorptionDb(frequencyMHz: number, latDeg: number, sign: number) {
  const squared = (km: number, collides: number) => {
    const plasmaMHz2 = LAYERS.reduce((sum, { criticalMHz, peakKm, scaleKm }) => {
      const z = (km - peakKm) / scaleKm;
      return sum + criticalMHz ** 2 * Math.exp((1 - z - Math.exp(-z)) / 2);
    }, 0);
    const perS = 2.1e5 * Math.exp((90 - km) / 5) + 800 * Math.exp((150 - km) / 28) + 300;
    const y = (0.87 * (EARTH_KM / (EARTH_KM + km)) ** 3) / frequencyMHz;
    const z = (collides * perS) / (2e6 * Math.PI * frequencyMHz);
    if (plasmaMHz2 > frequencyMHz ** 2) return [-1, 0];
    return indexSquared(
      plasmaMHz2 / frequencyMHz ** 2,
      z,
      2 * y * Math.sin(latDeg * RAD),
      y * Math.cos(latDeg * RAD),
      sign,
    );
  };
  let topKm = 50;
  for (let stepKm = 0.1; stepKm > 1e-10; stepKm /= 10) while (squared(topKm + stepKm, 0)[0] > 0) topKm += stepKm;
  // h = top − s² takes the singularity out of 1/n.
  const step = Math.sqrt(topKm - 50) / 4000;
  let sum = 0;
  for (let s = step / 2; s * s < topKm - 50; s += step)
    sum -= (squared(topKm - s * s, 1)[1] / (2 * Math.sqrt(squared(topKm - s * s, 0)[0]))) * 2 * s * step;
  return (2 * 8.685889638 * sum * 2e6 * Math.PI * frequencyMHz) / 299792.458;
}

test.each([10, 30, 50])(
  "vertical absorption at %i° is that of direct integration, and greater for X",
  async (latDeg) => {
    const transmitter = { latDeg, lonDeg: 0 };
    const fan = { elevationDeg: [90], azimuthDeg: [0] };
    const rest = { transmitter, fan, ionosphere, field: "dipole", modes: ["O", "X"], radio: { dRegion: false } };
    for (const frequencyMHz of [2.5, 4.5, 7]) {
      const [o, x] = (await trace(equatorScene(0, { ...rest, frequenciesMHz: [frequencyMHz] }))).rays;
      expect(Math.abs(o.absorptionDb! / verticalAbsorptionDb(frequencyMHz, latDeg, 1) - 1)).toBeLessThan(0.01);
      expect(Math.abs(x.absorptionDb! / verticalAbsorptionDb(frequencyMHz, latDeg, -1) - 1)).toBeLessThan(0.01);
      expect(x.absorptionDb).toBeGreaterThan(o.absorptionDb!);
    }
  },
);

/** The wave equation u″ + k²q²u = 0 by Numerov's rule, down from where the wave has died out, and its reflection in dB. */
function fullWaveLossDb(frequencyMHz: number, squaredAt: (km: number) => Complex, fromKm: number) {
  const perKm = (2e6 * Math.PI * frequencyMHz) / 299792.458;
  const stepKm = 0.05 / perKm;
  const weight = (km: number) => plus([1, 0], squaredAt(km), 0.05 ** 2 / 12);
  let [above, here, km]: [Complex, Complex, number] = [[0, 0], [1e-300, 0], fromKm];
  for (; km > 20; km -= stepKm) {
    const next = plus(times(plus(over([12, 0], weight(km)), [-10, 0]), here), above, -1);
    const size = Math.hypot(...next);
    [above, here] = [here, next].map(([re, im]): Complex => [re / size, im / size]);
  }
  const turn = Math.acos(6 / weight(km)[0] - 5);
  const [up, down] = [1, -1].map((sense) => plus(above, times(here, [Math.cos(turn), sense * Math.sin(turn)]), -1));
  return 20 * Math.log10(Math.hypot(...up) / Math.hypot(...down));
}

test.each([
  ["O", 0.1, 90, 0],
  ["O", 0.2, 30, 0],
  ["O", 0.5, 15, 0],
  ["O", 1, 10, 0],
  ["O", 0.3, 90, 0],
  ["X", 0.22, 90, 0.1],
  ["X", 0.3, 90, 0.14],
])(
  "an %s ray of %f MHz at %i° that turns among collisions loses what the full wave does",
  async (mode, mhz, deg, gyro) => {
    const layer = { shape: "chapman", criticalMHz: 1.5, peakKm: 100, scaleKm: 10 };
    const radiusKm = 1e5;
    const { rays } = await trace(
      equatorScene(0, {
        ...{ earth: { radiusKm }, transmitter: { latDeg: 90, lonDeg: 0 }, modes: [mode], frequenciesMHz: [mhz] },
        ionosphere: { model: "layers", layers: [layer] },
        field: gyro ? { model: "dipole", equatorialGyroMHz: gyro } : "none",
        fan: { elevationDeg: [deg], azimuthDeg: [0] },
        radio: { dRegion: false },
      }),
      { paths: true },
    );
    const squaredAt = (km: number): Complex => {
      const [z, rho] = [(km - layer.peakKm) / layer.scaleKm, radiusKm / (radiusKm + km)];
      const x = (layer.criticalMHz / mhz) ** 2 * Math.exp((1 - z - Math.exp(-z)) / 2);
      const perS = 2.1e5 * Math.exp((90 - km) / 5) + 800 * Math.exp((150 - km) / 28) + 300;
      const level = Math.cos(deg * RAD) * Math.min(rho, radiusKm / (radiusKm + 50));
      return plus(
        indexSquared(x, perS / (2e6 * Math.PI * mhz), (2 * gyro * rho ** 3) / mhz, 0, -1),
        [level ** 2, 0],
        -1,
      );
    };
    const [{ absorptionDb, path }] = rays;
    expect(Math.abs(absorptionDb! / fullWaveLossDb(mhz, squaredAt, 100) - 1)).toBeLessThan(0.05);
    expect(path![path!.length - 1].absorptionDb! / absorptionDb!).toBeCloseTo(1, 2);
  },
);

test("ground loss has Fresnel's limits", () => {
  // At 1 GHz dry ground is a pure dielectric of ε = 3.
  const n = Math.sqrt(3);
  expect(groundLossDb("dry", 1000, 90)).toBeCloseTo(-20 * Math.log10((n - 1) / (n + 1)), 3);
  // At Brewster's angle only the horizontal half comes back, with (ε − 1)/(ε + 1) of its amplitude.
  expect(groundLossDb("dry", 1000, 30)).toBeCloseTo(-10 * Math.log10(0.5 * 0.5 ** 2), 3);
  expect(groundLossDb("land", 10, 0)).toBeCloseTo(0, 9);
  // Hagen and Rubens, for a good conductor: R = 1 − 2√(2ωε₀/σ).
  expect(groundLossDb("sea", 10, 90)).toBeCloseTo(
    -10 * Math.log10(1 - 2 * Math.sqrt((4e7 * Math.PI * 8.854e-12) / 5)),
    2,
  );
});

test("off a flat mirror the loss is that of free space, polarisation, the ground and the excess, and the signal follows from it", async () => {
  const radio = { powerW: 1000, gainDb: 3, noiseDbW: -140, ground: "dry", collisionScale: 0 };
  const scene = equatorScene(0, {
    earth: { radiusKm: 1e6 },
    receiver: { latDeg: 0, lonDeg: 400 / 1e6 / RAD },
    ionosphere: {
      model: "layers",
      layers: [{ shape: "quasi-parabolic", criticalMHz: 50, peakKm: 101, halfThicknessKm: 1 }],
    },
    frequenciesMHz: [10],
    maxHops: 2,
    radio,
  });
  const [one, two] = (await ionogram(scene)).echoes;
  // Half the power at each antenna, and the default excess.
  const freeDb = (km: number) => 32.448 + 20 * Math.log10(10 * km) + 6.02 + 6.5;
  expect(one.lossDb).toBeCloseTo(freeDb(Math.hypot(400, 200)), 1);
  expect(two.lossDb).toBeCloseTo(freeDb(Math.hypot(400, 400)) + groundLossDb("dry", 10, 45), 1);
  expect(one.snrDb).toBeCloseTo(30 + 3 - one.lossDb! + 140, 6);
  // A kilowatt gives √(30 P)/r, which is 173 mV/m at 1 km.
  expect(one.fieldDbuVPerM).toBeCloseTo(20 * Math.log10(173_205 / Math.hypot(400, 200)) - 6.02 - 6.5, 1);

  const city = { ...scene.radio!, noiseDbW: undefined, noise: "city" as const, lightning: false, bandwidthHz: 1000 };
  const [noisy] = (await ionogram({ ...scene, radio: city })).echoes;
  expect(noisy.snrDb).toBeCloseTo(33 - one.lossDb! - (76.8 - 27.7 - 204 + 30), 0.7);
});

test("a scene without radio has no signal columns", async () => {
  const [echo] = (await ionogram(equatorScene(500, { frequenciesMHz: [5] }))).echoes;
  expect(Object.keys(echo).filter((key) => key.includes("Db"))).toEqual(["focusingDb"]);
});
