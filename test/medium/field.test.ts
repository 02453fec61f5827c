import fc from "fast-check";
import { expect, test } from "vitest";
import type { Resources } from "../../src/base/resources.js";
import { GYRO_MHZ_PER_NT } from "../../src/base/units.js";
import { localAxes, toCartesian } from "../../src/geo/earth.js";
import { intoAxes, norm, subtract, type Vector } from "../../src/geo/vector.js";
import { dipoleField } from "../../src/medium/field/dipole.js";
import { loadFieldModel } from "../../src/medium/field/load.js";
import { dataResources, noData, onLine } from "../support/data.js";
import { needData, referenceTable } from "../support/shared.js";

const rows = referenceTable<Record<string, number> & { date: string }>("igrf.csv");
const in2015 = Date.UTC(2015, 2, 10);

async function errorNt(row: (typeof rows)[number], resources: Resources) {
  const field = await loadFieldModel(Date.parse(row.date), resources);
  const place = { latDeg: row.geocentricLatDeg, lonDeg: row.lonDeg };
  const position = toCartesian({ equatorialRadiusKm: row.radiusKm, flattening: 0 }, place);
  const found = intoAxes(localAxes(place), field.vectorNt(position));
  return Math.max(...subtract(found, [row.eastNt, row.northNt, -row.downNt]).map(Math.abs));
}

test("IGRF-14 meets the reference table within 0.5 nT", async (context) => {
  needData(context);
  const resources = dataResources();
  expect(rows).toHaveLength(100);
  for (const row of rows) expect(await errorNt(row, resources), row.date).toBeLessThan(0.5);
});

test("the embedded models are definitive to 2010, and within forecast error of IGRF-14 after", async () => {
  for (const row of rows) {
    expect(await errorNt(row, noData), row.date).toBeLessThan(row.decimalYear <= 2010 ? 0.5 : 150);
  }
});

test.for([
  [1850, "IGRF-12", /begins in 1900/],
  [1960, "IGRF-12", /^$/],
  [2017, "WMM2015v2", /^$/],
  [2022, "WMM2020", /^$/],
  [2029, "WMM2025", /^$/],
  [2300, "WMM2025", /ends at the start of 2030/],
] as const)("with no data, %i takes %s", async ([year, name, warning]) => {
  const field = await loadFieldModel(Date.UTC(year, 5), noData);
  expect(field.name).toBe(name);
  expect(field.warnings.join()).toMatch(warning);
  expect(Math.abs(norm(field.vectorNt([0, 0, 6357])) - 56500)).toBeLessThan(1500);
});

test("the field has no divergence and no curl, on the axis too", async () => {
  const field = await loadFieldModel(in2015, noData);
  const check = (at: Vector) => {
    const slopes = [0, 1, 2].map((axis) => {
      const moved = (km: number) => field.vectorNt(at.with(axis, at[axis] + km) as unknown as Vector);
      return subtract(moved(0.5), moved(-0.5));
    });
    expect(slopes[0][0] + slopes[1][1] + slopes[2][2]).toBeCloseTo(0, 4);
    for (const i of [0, 1, 2]) expect(slopes[i][(i + 1) % 3]).toBeCloseTo(slopes[(i + 1) % 3][i], 4);
  };
  check([0, 0, 6600]);
  check([0, 0, -6600]);
  const sphere = { equatorialRadiusKm: 6600, flattening: 0 };
  const places = fc.record({ latDeg: fc.integer({ min: -90, max: 90 }), lonDeg: fc.integer({ min: -180, max: 180 }) });
  fc.assert(
    fc.property(places, (place) => check(toCartesian(sphere, place))),
    { seed: 1 },
  );
});

test("the dipole points north on the equator, and down with twice the strength at the north pole", () => {
  const field = dipoleField(0.87, 6371);
  const equatorNt = 0.87 / GYRO_MHZ_PER_NT;
  expect(norm(subtract(field.vectorNt([6371, 0, 0]), [0, 0, equatorNt]))).toBeLessThan(1e-6);
  expect(norm(subtract(field.vectorNt([0, 0, 2 * 6371]), [0, 0, -equatorNt / 4]))).toBeLessThan(1e-6);
  const place = { latDeg: 45, lonDeg: 70 };
  const position = toCartesian({ equatorialRadiusKm: 6371, flattening: 0 }, place);
  const [east, north, up] = intoAxes(localAxes(place), field.vectorNt(position));
  expect(east).toBeCloseTo(0, 6);
  expect(-up / north).toBeCloseTo(2, 9);
});

test("a damaged IGRF table is refused with its line", async (context) => {
  needData(context);
  const load = (edit: (text: string) => string) => loadFieldModel(in2015, dataResources({ "igrf14coeffs.txt": edit }));
  await expect(load(onLine(9, (text) => `${text}x`))).rejects.toThrow(/^igrf14coeffs.txt:9: expected a number/);
  await expect(load(onLine(9, () => ""))).rejects.toThrow(/^igrf14coeffs.txt:10: expected "g 2 1"/);
  await expect(load(() => "<html>")).rejects.toThrow(/^igrf14coeffs.txt:1: /);
});
