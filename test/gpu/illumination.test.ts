import { expect, test } from "vitest";
import { resolveScene } from "../../src/scene/resolve.js";
import { type Illumination, groundIllumination } from "../../src/sounding/fan/illumination.js";

const [R, PEAK_KM, HALF_KM, CRITICAL_MHZ] = [6371, 300, 100, 7];
const scene = resolveScene({
  time: "2015-03-10T10:34:00Z",
  earth: "sphere",
  transmitter: { latDeg: 56, lonDeg: 46 },
  field: "none",
  ionosphere: {
    model: "layers",
    layers: [{ shape: "quasi-parabolic", criticalMHz: CRITICAL_MHZ, peakKm: PEAK_KM, halfThicknessKm: HALF_KM }],
  },
});
const common = { mode: "O", backend: "wasm", side: 101, azimuths: 72 } as const;

/** Croft and Hoogasian's closed form. */
function groundRangeKm(frequencyMHz: number, elevation: number) {
  const [rm, rb, f2] = [R + PEAK_KM, R + PEAK_KM - HALF_KM, (frequencyMHz / CRITICAL_MHZ) ** 2];
  const k = (rb / HALF_KM) ** 2 / f2;
  const [a, b, c] = [1 - 1 / f2 + k, -2 * rm * k, k * rm ** 2 - (R * Math.cos(elevation)) ** 2];
  const gamma = Math.acos((R * Math.cos(elevation)) / rb);
  const ratio = (b * b - 4 * a * c) / (4 * c * (Math.sin(gamma) + Math.sqrt(c) / rb + b / (2 * Math.sqrt(c))) ** 2);
  return 2 * R * (gamma - elevation - ((R * Math.cos(elevation)) / (2 * Math.sqrt(c))) * Math.log(ratio));
}

function pixel({ side, rangeKm, powerDb }: Illumination, eastKm: number, northKm: number) {
  const index = (km: number) => Math.floor((side * (1 + km / rangeKm)) / 2);
  return powerDb[index(-northKm) * side + index(eastKm)];
}

test("the power is that of the closed form's ray tubes, from overhead to far out", async () => {
  const lit = await groundIllumination(scene, { ...common, frequencyMHz: 5, rangeKm: 2020 });
  for (const wantedKm of [40, 200, 600, 1200, 1800]) {
    let [low, high] = [0, Math.PI / 2];
    while (high - low > 1e-9) {
      if (groundRangeKm(5, (low + high) / 2) > wantedKm) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    const slopeKm = (groundRangeKm(5, low - 1e-4) - groundRangeKm(5, low + 1e-4)) / 2e-4;
    const perKm2 = 1 / Math.tan(low) / (4 * Math.PI * R * Math.sin(wantedKm / R) * slopeKm);
    const expectedDb = 10 * Math.log10((perKm2 * (299792.458 / 5e6) ** 2) / (4 * Math.PI));
    expect(Math.abs(pixel(lit, wantedKm, 0) - expectedDb)).toBeLessThan(0.1);
    expect(Math.abs(pixel(lit, 0, -wantedKm) - expectedDb)).toBeLessThan(0.1);
  }
});

test("the skip zone is dark out to the closed form's skip distance, where the power peaks", async () => {
  const rangesKm = Array.from({ length: 900 }, (_, i) => groundRangeKm(10, (i * Math.PI) / 1800));
  const skipKm = Math.min(...rangesKm.filter(Number.isFinite));
  const lit = await groundIllumination(scene, { ...common, frequencyMHz: 10, rangeKm: 1500 });
  expect(pixel(lit, skipKm - 50, 0)).toBe(-Infinity);
  expect(pixel(lit, skipKm + 20, 0)).toBeGreaterThan(pixel(lit, skipKm + 400, 0) + 4);
});

test("a wave's torn tubes leave the middle of the skip zone dark", async () => {
  const tids = [{ amplitude: 0.1, wavelengthKm: 100, azimuthDeg: 83, elevationDeg: -45, periodS: 900 }];
  const layers = [{ shape: "chapman", criticalMHz: 8, peakKm: 280, scaleKm: 50 }];
  const waved = resolveScene({ ...scene, field: "dipole", tids, ionosphere: { model: "layers", layers } });
  const lit = await groundIllumination(waved, { ...common, azimuths: 120, frequencyMHz: 10 });
  for (let km = -250; km <= 250; km += 25) expect(pixel(lit, km, 0)).toBe(-Infinity);
});

test("north is up and east is right: a depletion to the north-east lets rays escape there", async () => {
  const disturbances = [{ kind: "patch", change: -0.8, centre: { latDeg: 59, lonDeg: 51.5 }, radiusKm: 300 }];
  const options = { ...common, frequencyMHz: 8, elevations: 45 };
  const { surroundings } = await groundIllumination(scene, options);
  const lit = await groundIllumination(resolveScene({ ...scene, disturbances }), { ...options, surroundings });
  const corners = [
    [1, 1],
    [-1, 1],
    [1, -1],
    [-1, -1],
  ].map(([east, north]) => pixel(lit, 600 * east, 600 * north));
  expect(corners.map(Number.isFinite)).toEqual([false, true, true, true]);
});

test("sizes past the limits are refused", async () => {
  await expect(groundIllumination(scene, { ...common, frequencyMHz: 5, side: 1e6 })).rejects.toThrow(
    /side must be from 8/,
  );
  await expect(groundIllumination(scene, { ...common, frequencyMHz: NaN })).rejects.toThrow(/frequencyMHz/);
});
