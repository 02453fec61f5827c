// A tracked line that leaves its ray.
import { range } from "d3-array";
import { randomLcg, randomNormal } from "d3-random";
import fc from "fast-check";
import { expect, test } from "vitest";
import { leapsIn } from "../../src/inference/records/leaps.js";

const NOISE_HZ = 0.03;
const waveHz = (i, amplitudeHz = 0.2, periodBins = 30) => amplitudeHz * Math.sin((2 * Math.PI * i) / periodBins);

test("an excursion is left out, and a jump that stays is marked among the rest", () => {
  const valuesHz = range(120).map((i) => waveHz(i) + (i >= 20 && i < 27 ? 0.18 : 0) + (i >= 80 ? -0.4 : 0));
  const { kept, jumps } = leapsIn(valuesHz, NOISE_HZ);
  expect(kept).toEqual([...range(20), ...range(27, 120)]);
  expect(jumps.map((place) => kept[place])).toEqual([80]);
});

test("a smooth wave keeps all its bins", () => {
  const waves = [fc.double({ min: 0, max: 1, noNaN: true }), fc.integer({ min: 15, max: 90 })];
  fc.assert(
    fc.property(...waves, (amplitudeHz, periodBins) => {
      const valuesHz = range(120).map((i) => waveHz(i, amplitudeHz, periodBins));
      expect(leapsIn(valuesHz, NOISE_HZ)).toEqual({ kept: range(120), jumps: [] });
    }),
    { seed: 1 },
  );
});

test("noise alone costs under 2 % of the bins", () => {
  const noise = randomNormal.source(randomLcg(0.3))(0, NOISE_HZ);
  const counts = range(200).map(() => leapsIn(range(120).map(noise), NOISE_HZ).kept.length);
  expect(counts.reduce((sum, count) => sum + count) / 200).toBeGreaterThan(0.98 * 120);
});

test("a stretch on a ray that swings far more is left out, though it comes and goes by unequal steps", () => {
  const valuesHz = range(120).map((i) => (i >= 40 && i < 72 ? 0.6 + waveHz(i, 0.7) : waveHz(i, 0.1)));
  expect(leapsIn(valuesHz, NOISE_HZ)).toEqual({ kept: [...range(40), ...range(72, 120)], jumps: [] });
});
