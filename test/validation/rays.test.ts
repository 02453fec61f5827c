import { describe, expect, test } from "vitest";
import { trace } from "../../src/node/index.js";
import { referenceTable } from "../support/shared.js";
import { PARABOLA, apartKm, parabolaHop, quantile, referenceScene, sceneWith, turnDeg } from "../support/tracing.js";

type Row = Record<string, number> & { mode: string; fate: string };
const keyOf = (
  ray: Pick<Row, "mode"> & { frequencyMHz?: number; launchElevationDeg?: number; launchAzimuthDeg?: number },
) => [ray.frequencyMHz, ray.mode, ray.launchElevationDeg, ray.launchAzimuthDeg].join();
const metres = (km: number) => `${(1000 * km).toPrecision(2)} m`;

async function paired(name: string, toleranceKm: number) {
  const { rays } = await trace(await referenceScene(name, { toleranceKm }));
  const rows = referenceTable<Row>(`${name}.rays.csv`);
  expect(rays).toHaveLength(rows.length);
  const byKey = new Map(rays.map((ray) => [keyOf(ray), ray]));
  const pairs = rows.map((row) => ({ row, ray: byKey.get(keyOf(row))! }));
  expect(pairs.map(({ ray }) => ray.fate)).toEqual(rows.map((row) => row.fate));
  return pairs.filter(({ row }) => row.fate === "landed");
}

describe.each([0.1, 0.01])("at a tolerance of %f km", (toleranceKm) => {
  test.for(["chapman-fan", "tid-fan", "spitze"])("%s agrees with the native tracer", async (name, { annotate }) => {
    const pairs = (await paired(name, toleranceKm)).filter(({ row }) => row.sensitivityKmPerDeg <= 500);
    const errorsKm = pairs.map(({ row, ray }) =>
      Math.max(Math.abs(ray.groupPathKm! - row.groupPathKm), apartKm(ray, row)),
    );
    await annotate(`95 % within ${metres(quantile(errorsKm, 0.95))}, all within ${metres(Math.max(...errorsKm))}`);
    expect(quantile(errorsKm, 0.95)).toBeLessThan(toleranceKm);
    expect(Math.max(...errorsKm)).toBeLessThan(10 * toleranceKm);
    for (const { row, ray } of pairs) {
      expect(Math.abs(ray.phasePathKm! - row.phasePathKm)).toBeLessThan(10 * toleranceKm);
      expect(Math.abs(ray.groundRangeKm! - row.groundRangeKm)).toBeLessThan(10 * toleranceKm);
      expect(Math.abs(ray.apexKm! - row.apexKm)).toBeLessThan(0.02 + toleranceKm);
      expect(Math.abs(ray.dopplerHz! - row.dopplerHz)).toBeLessThan(0.002);
      expect(Math.abs(ray.arrivalElevationDeg! - row.arrivalElevationDeg)).toBeLessThan(0.02);
      if (row.arrivalElevationDeg < 89)
        expect(turnDeg(ray.arrivalAzimuthDeg!, row.arrivalAzimuthDeg)).toBeLessThan(0.05);
    }
  });

  test("the printed case of Jones and Stephenson is met", async ({ annotate }) => {
    const pairs = await paired("jones-stephenson", toleranceKm);
    const columns = ["groundRangeKm", "groupPathKm", "phasePathKm"] as const;
    const worstKm = Math.max(...pairs.flatMap(({ row, ray }) => columns.map((key) => Math.abs(ray[key]! - row[key]))));
    const worstDeg = Math.max(
      ...pairs.map(({ row, ray }) => Math.abs(ray.arrivalElevationDeg! - row.arrivalElevationDeg)),
    );
    await annotate(`within ${metres(worstKm)} and ${worstDeg.toFixed(3)}°`);
    expect(worstKm).toBeLessThan(0.1 + toleranceKm);
    expect(worstDeg).toBeLessThan(0.05);
  });
});

test.for([0.1, 0.01, 0.001])("the quasi-parabolic closed form is met at %f km", async (toleranceKm, { annotate }) => {
  const { rays } = await trace(
    sceneWith({
      ionosphere: { model: "layers", layers: [PARABOLA] },
      field: { model: "none" },
      modes: ["O"],
      toleranceKm,
      frequenciesMHz: [2, 5, 7.5, 10, 15, 22],
      fan: { elevationDeg: { from: 2, to: 90, step: 1 }, azimuthDeg: [40] },
    }),
  );
  const errorsKm = rays.flatMap((ray) => {
    const exact = parabolaHop(ray.frequencyMHz, ray.launchElevationDeg);
    expect(ray.fate).toBe(Number.isNaN(exact.apexKm) ? "escaped" : "landed");
    if (ray.fate !== "landed") return [];
    return Math.max(
      ...(["groundRangeKm", "groupPathKm", "apexKm"] as const).map((key) => Math.abs(ray[key]! - exact[key])),
    );
  });
  await annotate(
    `${errorsKm.length} rays: 95 % within ${metres(quantile(errorsKm, 0.95))}, all within ${metres(Math.max(...errorsKm))}`,
  );
  expect(quantile(errorsKm, 0.95)).toBeLessThan(toleranceKm);
  expect(Math.max(...errorsKm)).toBeLessThan(10 * toleranceKm);
});
