import fc from "fast-check";
import { Matrix, determinant, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { Cholesky, productOf } from "../../src/base/cholesky.js";

const numbers = (length: number) =>
  fc.array(
    fc.integer({ min: -100, max: 100 }).map((n) => n / 50),
    { minLength: length, maxLength: length },
  );

test("solutions, quadratic forms and determinants agree with ml-matrix's LU, at every remainder of the unrolled loops", () => {
  const systems = fc.integer({ min: 1, max: 14 }).chain((size) => fc.tuple(numbers(size * size), numbers(size)));
  fc.assert(
    fc.property(systems, ([entries, right]) => {
      const size = right.length;
      const root = Matrix.from1DArray(size, size, entries);
      const square = root.mmul(root.transpose());
      const diagonal = right.map((_, i) => 0.5 + i);
      const factor = new Cholesky(Float64Array.from(square.to1DArray()), size, diagonal);
      const whole = square.clone().add(Matrix.diag(diagonal));
      const exact = solve(whole, Matrix.columnVector(right)).to1DArray();
      expect([...factor.solve(right)]).toEqual(exact.map((value) => expect.closeTo(value, 9)));
      const white = factor.whitened(right);
      expect(productOf(white, 0, white)).toBeCloseTo(Matrix.rowVector(right).dot(Matrix.rowVector(exact)), 9);
      expect(factor.logDeterminant()).toBeCloseTo(Math.log(determinant(whole)), 8);
    }),
    { seed: 1, numRuns: 150 },
  );
});
