import fc from "fast-check";
import { expect, test } from "vitest";
import { SHAPE } from "../../src/inference/fit/forward/basis.js";
import { rigidityAt } from "../../src/inference/fit/free/wave.js";

test("a rigidity stays within what a scene takes, and a wholly rigid wave stays so, from any frequency", () => {
  const radPerS = fc.double({ min: 1e-4, max: 0.1, noNaN: true });
  const rigidityOf = (given: number, from: number, to: number) =>
    rigidityAt({ shape: new Array(7).fill(0).with(SHAPE.rigidity, given), referenceRadPerS: from }, to);
  fc.assert(
    fc.property(fc.double({ min: 0, max: 1, noNaN: true }), radPerS, radPerS, (given, from, to) => {
      expect(rigidityOf(1, from, to)).toBe(1);
      expect(rigidityOf(given, from, to)).toBeLessThanOrEqual(1);
      expect(rigidityOf(rigidityOf(given, from, to), to, from)).toBeCloseTo(given, 9);
    }),
    { seed: 1 },
  );
});
