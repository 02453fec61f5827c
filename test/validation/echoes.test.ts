import { describe, expect, test } from "vitest";
import { type Echo, type Scene, ionogram, trace } from "../../src/node/index.js";
import { referenceTable } from "../support/shared.js";
import { apartKm, quantile, referenceScene, turnDeg } from "../support/tracing.js";

const angleBetween = (a: Echo, b: Echo) =>
  Math.hypot(a.launchElevationDeg - b.launchElevationDeg, turnDeg(a.launchAzimuthDeg, b.launchAzimuthDeg) / 4);

/** Each listed echo with ours, if there is one within the distance; none of ours is used twice. */
function match(listed: Echo[], found: Echo[], withinKm: number) {
  const free = new Set(found);
  const pairs = listed.map((row) => {
    const [echo] = [...free]
      .filter((e) => e.offsetS === row.offsetS && e.mode === row.mode && e.frequencyMHz === row.frequencyMHz)
      .filter((e) => Math.abs(e.groupPathKm - row.groupPathKm) < withinKm)
      .sort((a, b) => angleBetween(a, row) - angleBetween(b, row));
    free.delete(echo);
    return { row, echo };
  });
  return { pairs, extras: [...free] };
}

async function missKm(scene: Scene, echo: Echo) {
  const { rays } = await trace({
    ...scene,
    toleranceKm: 0.001,
    offsetsS: [echo.offsetS],
    frequenciesMHz: [echo.frequencyMHz],
    modes: [echo.mode],
    fan: { elevationDeg: [echo.launchElevationDeg], azimuthDeg: [echo.launchAzimuthDeg] },
  });
  return apartKm(rays[0], scene.receiver!);
}

describe.each([0.1, 0.01])("at a tolerance of %f km", (toleranceKm) => {
  test.for(["crescent", "long-path"])("the echoes of %s are found", async (name, { annotate }) => {
    const scene = await referenceScene(name, { toleranceKm });
    const { echoes, warnings } = await ionogram(scene);
    const { pairs, extras } = match(referenceTable<Echo>(`${name}.echoes.csv`), echoes, 0.5);
    const strong = pairs.filter(({ row }) => row.focusingDb > -20);
    const found = strong.filter(({ echo }) => echo);
    const plain = found.filter(({ row }) => Math.abs(row.focusingDb) <= 10);
    const close = plain.filter(
      ({ row, echo }) =>
        Math.abs(echo.launchElevationDeg - row.launchElevationDeg) < 0.1 &&
        Math.abs(echo.arrivalElevationDeg - row.arrivalElevationDeg) < 0.1 &&
        turnDeg(echo.launchAzimuthDeg, row.launchAzimuthDeg) < 0.1 &&
        turnDeg(echo.arrivalAzimuthDeg, row.arrivalAzimuthDeg) < 0.1 &&
        Math.abs(echo.dopplerHz - row.dopplerHz) < 0.01 &&
        Math.abs(echo.focusingDb - row.focusingDb) < 1,
    );
    const missesKm = [];
    for (const echo of extras) missesKm.push(await missKm(scene, echo));
    await annotate(
      `${found.length} of ${strong.length} found; ${close.length} of ${plain.length} close in angle, Doppler and power; ` +
        `${extras.length} more, which land within ${(1000 * Math.max(...missesKm)).toFixed(0)} m`,
    );
    expect(found.length / strong.length).toBeGreaterThanOrEqual(0.99);
    expect(close.length / plain.length).toBeGreaterThanOrEqual(0.95);
    expect(Math.max(...missesKm)).toBeLessThan(10 * toleranceKm);
    expect(warnings).toEqual([]);
  });

  test("the echoes through the Vasilsursk grid are found", async ({ annotate }) => {
    const { echoes } = await ionogram(await referenceScene("vasilsursk", { toleranceKm }));
    const { pairs } = match(referenceTable<Echo>("vasilsursk.echoes.csv"), echoes, 3);
    const errorsKm = pairs.flatMap(({ row, echo }) => (echo ? Math.abs(echo.groupPathKm - row.groupPathKm) : []));
    await annotate(
      `${errorsKm.length} of ${pairs.length} found; median difference ${quantile(errorsKm, 0.5).toFixed(2)} km`,
    );
    expect(errorsKm.length / pairs.length).toBeGreaterThanOrEqual(0.99);
    expect(quantile(errorsKm, 0.5)).toBeLessThan(0.05);
  });
});
