import { expect, test } from "vitest";
import { ionogram } from "../../src/node/index.js";
import { referenceScene } from "../support/tracing.js";

// Rays are born in pairs at a fold, so the two branches of a crescent are one curve.
test("a crescent is followed round its fold as one trace", async () => {
  const frequenciesMHz = { from: 2, to: 10, step: 0.05 };
  const { echoes } = await ionogram(
    await referenceScene("vasilsursk", { modes: ["X"], offsetsS: [720], frequenciesMHz }),
  );
  const steep = echoes.filter(
    (echo) => echo.frequencyMHz < 8.72 && echo.groupPathKm > 700 && echo.launchElevationDeg > 87,
  );
  const pairs = steep.filter((echo) => echo.frequencyMHz > 8).map((echo) => [echo.frequencyMHz.toFixed(2), echo.trace]);
  expect(pairs.toSorted()).toEqual(["8.65", "8.65", "8.70", "8.70"].map((mhz) => [mhz, pairs[0][1]]));
});
