// The preview that comes before the exact result.
import { afterEach, expect, test, vi } from "vitest";
import { type Pool, inlinePool } from "../../src/base/pool.js";
import { prepareBackdrop } from "../../viz/jobs/backdrop.js";
import { opening } from "../../viz/state/view.js";
import { sound } from "../../viz/work/ionograms.js";
import { sparing } from "../../viz/work/pool.js";
import { PARABOLA, parabolaHop, sceneWith } from "../support/tracing.js";
import { context } from "./drawn.js";

afterEach(() => vi.unstubAllGlobals());

test("at a lone frequency it has the low and the high ray of the closed form", async () => {
  const [frequencyMHz, distanceKm] = [12, 1000];
  const state = opening(
    sceneWith({
      transmitter: { latDeg: 0, lonDeg: 0 },
      receiver: { latDeg: 0, lonDeg: distanceKm / 111.19493 },
      ionosphere: { model: "layers", layers: [PARABOLA] },
      ...{ field: "none", modes: ["O"], maxHops: 1, frequenciesMHz: [frequencyMHz] },
    }),
  );
  const { echoes } = await sound(state.scene, "coarse", 0, await prepareBackdrop(state, context), inlinePool);
  const elevationsDeg = Array.from({ length: 4000 }, (_, i) => i / 100);
  const misses = elevationsDeg.map((deg) => parabolaHop(frequencyMHz, deg).groundRangeKm - distanceKm);
  const expectedDeg = elevationsDeg.filter((_, i) => misses[i] * misses[i + 1] < 0);
  expect(expectedDeg).toHaveLength(2);
  const foundDeg = echoes.map((echo) => echo.launchElevationDeg).sort((a, b) => a - b);
  expect(foundDeg).toEqual(expectedDeg.map((deg): unknown => expect.closeTo(deg, 1)));
});

test.for([1, 2, 4, 8])(
  "on %i cores its ionogram leaves two to the page and the rays until those are done",
  async (cores) => {
    vi.stubGlobal("navigator", { hardwareConcurrency: cores });
    let started = 0;
    let finishRays = (): void => undefined;
    const eager: Pool = { ...inlinePool, run: (task, input) => (started++, task.run(input)) };
    const pool = sparing(eager, new Promise<void>((resolve) => (finishRays = resolve)));
    const results = [1, 2, 3].map((n) => pool.run({ name: "same", run: async (input: number) => input }, n));
    await new Promise((resolve) => setTimeout(resolve));
    expect(started).toBe(Math.min(3, Math.max(0, cores - 2)));
    finishRays();
    expect(await Promise.all(results)).toEqual([1, 2, 3]);
  },
);
