// The vertical traces against the main kernel's rays, and their inversion against the layers that made them.
import { median, range } from "d3-array";
import { expect, test } from "vitest";
import { DEG_PER_RAD, GYRO_MHZ_PER_NT } from "../../src/base/units.js";
import { frequencyAt } from "../../src/inference/fit/data/plane.js";
import { ionogram, profile, recordedIonogram, survey } from "../../src/node/index.js";
import { BASE, COLUMN_KM, GYRO_KM, PEAK, VALUE, expectedOf, slabsOf, traceOf } from "../../src/survey/layer.js";
import { Retardation } from "../../src/survey/retardation.js";

const E_LAYER = { shape: "chapman", criticalMHz: 2.5, peakKm: 110, scaleKm: 8 } as const;
const F_LAYER = { shape: "chapman", criticalMHz: 8, peakKm: 300, scaleKm: 45 } as const;

const plasmaMHzAt = (km: number) =>
  Math.hypot(
    ...[E_LAYER, F_LAYER].map(({ criticalMHz, peakKm, scaleKm }) => {
      const z = (km - peakKm) / scaleKm;
      return criticalMHz * Math.exp((1 - z - Math.exp(-z)) / 4);
    }),
  );

const sceneAt = (latDeg: number, eastDeg = 0) => ({
  time: "2020-03-01T12:00:00Z",
  transmitter: { latDeg, lonDeg: 10 },
  receiver: { latDeg, lonDeg: 10 + eastDeg },
  ionosphere: { model: "layers" as const, layers: [E_LAYER, F_LAYER] },
});

test.for([10, 35, 65])("the virtual heights at %i° N are those of the kernel's rays", async (latDeg) => {
  const scene = sceneAt(latDeg);
  const [{ northNt, eastNt, downNt }] = (await profile(scene, { raw: true, heightsKm: [GYRO_KM] })).profile;
  const nt = Math.hypot(northNt, eastNt, downNt);
  const table = new Retardation(DEG_PER_RAD * Math.asin(downNt / nt));
  const heightsKm = Float64Array.from(range(PEAK + 1), (i) =>
    i <= BASE ? 80 + (110 * i) / BASE : 190 + (100 * (i - BASE)) / (PEAK - BASE),
  );
  const slabs = { heightsKm, plasmaMHz2: heightsKm.map((km) => plasmaMHzAt(km) ** 2) };
  for (const [mode, sign] of [
    ["O", 1],
    ["X", -1],
  ] as const) {
    const { xs, ys } = traceOf(slabs, sign, GYRO_MHZ_PER_NT * nt, table);
    const nodes = [20, 30, 40, 50].map((i) => BASE + i);
    const { echoes } = await ionogram({
      ...scene,
      modes: [mode],
      frequenciesMHz: nodes.map((i) => frequencyAt(xs[i])),
    });
    expect(echoes).toHaveLength(nodes.length);
    echoes.forEach(({ groupPathKm }, k) => expect(Math.abs(groupPathKm - ys[nodes[k]]) / 2).toBeLessThan(1));
  }
});

test("a trace's derivatives are its differences", () => {
  const expected = expectedOf(COLUMN_KM.map(plasmaMHzAt), 8, 300);
  const values = new Float64Array(VALUE.length).map((_, i) => (i === VALUE.foF2 ? Math.log(8) : 0.1 * Math.sin(i)));
  const trace = (own: Float64Array) => traceOf(slabsOf(expected, own), 1, 0, new Retardation(60), true);
  const { ys, rows } = trace(values);
  for (const i of [VALUE.valley, VALUE.knots, VALUE.knots + 9, VALUE.knots + 20]) {
    const moved = trace(values.with(i, values[i] + 1e-6)).ys;
    for (const node of [BASE + 19, PEAK - 8]) expect((moved[node] - ys[node]) / 2e-6).toBeCloseTo(rows[node][i], 3);
  }
});

test.for([
  ["vertical", 0, 2],
  ["300 km", 3.8, 5],
] as const)("a %s ionogram with strays and no modes gives back its layer", async ([, eastDeg, withinKm]) => {
  const truth = { ...sceneAt(45, eastDeg), frequenciesMHz: { from: 2, to: 10.5, step: 0.07 } };
  const guess = { ...F_LAYER, criticalMHz: 6, peakKm: 260, scaleKm: 35 };
  const scene = { ...truth, ionosphere: { model: "layers" as const, layers: [E_LAYER, guess] } };
  const draws = [];
  for (const seed of range(1, 6))
    draws.push(await survey(scene, (await recordedIonogram(truth, { clutter: 0.3, seed })).echoes));
  const [{ contours, peaks, warnings }] = draws;
  const trueKm = (mhz: number) => range(160, 300, 0.05).find((km) => plasmaMHzAt(km) >= mhz);
  expect(contours.length).toBeGreaterThan(17);
  expect(median(contours, ({ plasmaMHz, heightKm }) => Math.abs(heightKm - trueKm(plasmaMHz)))).toBeLessThan(withinKm);
  expect(Math.abs(peaks[0].foF2MHz - 8)).toBeLessThan(0.03 * withinKm);
  // A stray near the nose can move one draw's peak, and its stated error has to show that.
  expect(median(draws, (draw) => Math.abs(draw.peaks[0].hmF2Km - 300))).toBeLessThan(5);
  for (const { peaks } of draws)
    expect(Math.abs(peaks[0].hmF2Km - 300)).toBeLessThan(Math.max(8, 2 * peaks[0].hmF2ErrorKm));
  expect(warnings).toEqual([expect.stringContaining("1 usable frame can show no period")]);
});
