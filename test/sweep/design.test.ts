import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resolveScene } from "../../src/scene/resolve.js";
import { formatTasks } from "../../src/node/sweep/slurm.js";
import { SweepDesign } from "../../src/sweep/design.js";
import { partsOf, shardOf } from "../../src/sweep/shard.js";
import { parseVary } from "../../src/sweep/vary.js";
import { SCENE } from "./support.js";

const designOf = (sweep: object, rest = {}) => new SweepDesign(resolveScene({ ...SCENE, ...rest, sweep }));
const pointsOf = (design: SweepDesign) =>
  Array.from({ length: design.pointCount }, (_, point) => Object.values(design.valuesAt(point)));
const RUNS = { seed: 7, numRuns: 40 };

describe("points", () => {
  test("a grid has every combination, with the background varying slowest", () => {
    const design = designOf({
      vary: { "tids.0.amplitude": { from: 0.3, to: 0.1, step: 0.1 }, "field.model": ["none", "dipole"] },
    });
    expect(design.axes.map(({ path }) => path)).toEqual(["field.model", "tids[0].amplitude"]);
    expect(pointsOf(design).map(String)).toEqual(
      ["none", "dipole"].flatMap((model) => [0.3, 0.2, 0.1].map((amplitude) => `${model},${amplitude}`)),
    );
    expect(design.sceneAt(4)).toMatchObject({ field: { model: "dipole" }, tids: [{ amplitude: 0.2 }] });
    expect(design.sceneAt(4)).not.toHaveProperty("sweep");
    expect([2, 3, 4].map((point) => design.followsNeighbour(point))).toEqual([true, false, true]);
  });

  test("a Latin hypercube has one point in each slice of every range", () => {
    const ranges = { "tids[0].amplitude": { from: 0, to: 0.2 }, "tids[0].azimuthDeg": { from: -90, to: 270 } };
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 300 }), fc.nat(), (samples, seed) => {
        const points = pointsOf(designOf({ vary: ranges, samples, seed }));
        Object.values(ranges).forEach(({ from, to }, axis) => {
          const slices = points.map((values) => Math.floor(((Number(values[axis]) - from) / (to - from)) * samples));
          expect(slices.sort((a, b) => a - b)).toEqual([...slices.keys()]);
        });
      }),
      RUNS,
    );
  });

  test("its axes are uncorrelated, listed values are used equally, and the seed alone decides the points", () => {
    const unit = { from: 0, to: 1 };
    const vary = { maxHops: [1, 2], "tids[0].amplitude": unit, "tids[0].phaseDeg": unit };
    const [points, again, other] = [1, 1, 2].map((seed) => pointsOf(designOf({ vary, samples: 2000, seed })));
    const covariance = points.reduce((sum, [, a, b]) => sum + (Number(a) - 0.5) * (Number(b) - 0.5), 0) / 2000;
    expect(Math.abs(12 * covariance)).toBeLessThan(3 / Math.sqrt(2000));
    expect(points.filter(([hops]) => hops === 2)).toHaveLength(1000);
    expect(again).toEqual(points);
    expect(other).not.toEqual(points);
  });

  test("phases follow each point's own period", () => {
    const design = designOf({ vary: { "tids[0].periodS": [600, 1200] }, phases: 4 }, { offsetsS: [10, 99] });
    expect(design.sceneAt(0).offsetsS).toEqual([10, 160, 310, 460]);
    expect(design.sceneAt(1).offsetsS).toEqual([10, 310, 610, 910]);
  });

  test.each([
    [{}, "nothing to vary"],
    [{ vary: { maxHops: { from: 1, to: 2 } } }, "needs a step"],
    [{ vary: { maxHops: { from: 1, to: 2, step: 0 } } }, "has a step of 0"],
    [{ vary: { "tids[0].phaseDeg": { from: 0, to: 1e9, step: 1 } } }, "the limit is 1,000,000 points"],
    [{ vary: { "tids[0].phaseDeg": { from: 0, to: 1e5, step: 1 } }, phases: 1000 }, "10,000,000 instants"],
    [{ vary: { "tids[0].phaseDeg": [1], "tids.0.phaseDeg": [2] } }, "varied twice"],
    [{ vary: { "fan.elevationDeg": [1] } }, "no effect"],
    [{ vary: { maxHops: [1] }, seed: 3 }, "only a Latin hypercube"],
  ])("%j is refused", (sweep, message) => expect(() => designOf(sweep)).toThrow(message));
});

test.each([
  ["a=-60:-20:10", { from: -60, to: -20, step: 10 }],
  ["a = 0,05:0,2", { from: 0.05, to: 0.2 }],
  ["a=1, 2.5,", [1, 2.5]],
  ["a=0,1;0,2", [0.1, 0.2]],
  ["a=[none, dipole]", ["none", "dipole"]],
  ["a=2015-03-10T10:00Z,2015-03-11T10:00Z", ["2015-03-10T10:00Z", "2015-03-11T10:00Z"]],
  ["a=2015-03-10T23:00:00Z:2015-03-11T00:00Z:3600", ["2015-03-10T23:00:00Z", "2015-03-11T00:00:00Z"]],
])("--vary %s", (setting, values) => expect(parseVary([setting])).toEqual({ a: values }));

test.each(["a", "a=", "a=1:x:2", "a=1:2:3:4", "a b=1"])("--vary %s is refused", (setting) =>
  expect(() => parseVary([setting])).toThrow(/is not/),
);

test("shards counted from 0 or from 1 cover each part once", () => {
  fc.assert(
    fc.property(fc.nat(100), fc.integer({ min: 1, max: 20 }), fc.nat(1), (partCount, count, first) => {
      const shares = Array.from({ length: count }, (_, i) => partsOf(partCount, { index: first + i, count }));
      expect(shares.flat().sort((a, b) => a - b)).toEqual([...Array(partCount).keys()]);
      for (const part of shares[0]) expect(shardOf(part, count)).toBe(first || count);
    }),
    RUNS,
  );
  expect(formatTasks([1, 2, 3, 7, 9, 10])).toBe("1-3,7,9-10");
});
