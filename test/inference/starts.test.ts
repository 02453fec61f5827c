// Where the search starts, and which frames it is kept from.
import { cross, range, sum } from "d3-array";
import { expect, test } from "vitest";
import { roughCase } from "../../bench/rough-cases.js";
import { split } from "../../src/inference/fit/data/parts.js";
import { radPerSOf } from "../../src/inference/fit/model/field.js";
import { Posterior } from "../../src/inference/fit/posterior.js";
import { problemOf } from "../../src/inference/fit/problem.js";
import { peaksOf, slownessStep } from "../../src/inference/fit/search/lattice.js";
import { strongLines } from "../../src/inference/fit/search/phases.js";
import { plainFit } from "../../src/inference/fit/search/quiet.js";
import { frequenciesOf } from "../../src/inference/fit/search/scan.js";

test("every alias of a wide network is found, down to the slowest, and nothing else", () => {
  const placesKm = [[0, 0], [300, 0], [0, 200]]; // prettier-ignore
  const [periodS, limit] = [1000, 11.6];
  const radPerS = (2 * Math.PI) / periodS;
  const agreement = (east, north) =>
    sum([Math.cos, Math.sin], (part) => sum(placesKm, ([x, y]) => part(radPerS * (east * x + north * y))) ** 2);
  const peaks = peaksOf(agreement, limit, slownessStep(placesKm, radPerS));
  // Whole periods of lag along each leg.
  const aliases = cross(range(-4, 5), range(-3, 4), (i, j) => [(i * periodS) / 300, (j * periodS) / 200]).filter(
    (slowness) => Math.hypot(...slowness) < limit,
  );
  const found = peaks.map(({ slowness }) => slowness);
  const isAmong = (all) => (one) => all.some((other) => Math.hypot(one[0] - other[0], one[1] - other[1]) < 0.1);
  expect(aliases.filter(isAmong(found))).toEqual(aliases);
  expect(found.filter(isAmong(aliases))).toEqual(found);
});

test("a frame beside a gap is not the one that is left out", () => {
  const minutes = range(24).filter((minute) => minute % 4 !== 1);
  const frames = minutes.map((minute, ionogram) => ({
    ...{ kind: "sounding", link: 0, ionogram, offsetS: 60 * minute },
    heardAt: [0],
  }));
  const left = split(frames).left.map(({ offsetS }) => offsetS / 60);
  expect(left).toHaveLength(4);
  for (const minute of left) expect(minutes).toEqual(expect.arrayContaining([minute - 1, minute + 1]));
});

test("a wave that splits every trace gives its period, beside a slower one", { timeout: 300_000 }, async () => {
  const { scene, echoes, waves } = await roughCase(9221, true, {}, "wide");
  const problem = await problemOf(scene, echoes, [], { background: "peak", seeksWaves: true });
  const posterior = new Posterior(problem, {});
  const quiet = await plainFit(posterior, posterior.start(), problem.data);
  const [line] = await strongLines(posterior, quiet, problem.data, frequenciesOf(posterior));
  expect(Math.abs((2 * Math.PI) / radPerSOf(line) / waves[0].periodS - 1)).toBeLessThan(0.05);
});
