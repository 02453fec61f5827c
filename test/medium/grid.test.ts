import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gridBackground } from "../../src/medium/grid/load.js";
import { referencePath, referenceTable } from "../support/shared.js";

const load = (text: string | Uint8Array) =>
  gridBackground(
    { model: "grid", file: "g.csv" },
    { readFile: async () => Buffer.from(text), readData: async () => undefined },
  );
const steps = (from: number, to: number, step: number) =>
  Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
const SHAPE = [
  [100, 0.1],
  [200, 0.6],
  [300, 1],
  [400, 0.5],
];

/** A grid whose third height holds `peakM3`. */
function csv(lats: number[], lons: number[], peakM3: (latDeg: number, lonDeg: number) => number) {
  const rows = lats.flatMap((lat) =>
    lons.flatMap((lon) => SHAPE.map(([h, share]) => [lat, lon, h, share * peakM3(lat, lon)].join())),
  );
  return ["lat_deg,lon_deg,height_km,ne_m3", ...rows].join("\n");
}

const RAD = Math.PI / 180;
const tilted = (lat: number, lon: number) =>
  1e12 * (1 + 0.3 * Math.cos(lat * RAD) * Math.sin((lon + 20) * RAD) + 0.2 * Math.sin(lat * RAD));
const degrees = (min: number, max: number) => fc.double({ min, max, noNaN: true });

describe("interpolation", () => {
  test("the reference grid is met at its own points, in any row order", async () => {
    const [header, ...rows] = readFileSync(referencePath("vasilsursk-grid.csv"), "utf8").trim().split("\n");
    const background = await load([header, ...rows.sort().reverse()].join("\n"));
    const expected = referenceTable("vasilsursk-grid.csv").filter((row) => row.lat_deg === 56 && row.lon_deg === 46);
    expect([...background.heightsKm]).toEqual(expected.map((row) => row.height_km));
    expect([...background.columnM3({ latDeg: 56, lonDeg: 46 })]).toEqual(expected.map((row) => row.ne_m3));
  });

  test("cubics are exact on uneven nodes", async () => {
    const cubic = (lat: number, lon: number) => 1e12 + 1e7 * (lat ** 3 - 3 * lat * lon ** 2 + lon ** 3);
    const background = await load(csv([-6, -5, -2, 0, 1, 5, 6], [-8, -3, -2, 4, 8], cubic));
    const property = fc.property(degrees(-6, 6), degrees(-8, 8), (latDeg, lonDeg) => {
      expect(background.columnM3({ latDeg, lonDeg })[2] / cubic(latDeg, lonDeg)).toBeCloseTo(1, 10);
    });
    fc.assert(property, { seed: 4 });
  });

  test.each([[[170, 175, 180, 185, 190]], [[170, 175, 180, -175, -170]], [[170, 175, 180, -180, -175, -170]]])(
    "across the date line as %j",
    async (lons) => {
      const background = await load(csv([0, 5, 10, 15], lons, tilted));
      expect(background.columnM3({ latDeg: 7, lonDeg: -178 })[2] / tilted(7, 182)).toBeCloseTo(1, 5);
      expect([167, 168, -168, -167, 0].map((lonDeg) => background.covers!({ latDeg: 7, lonDeg }))).toEqual([
        false,
        true,
        true,
        false,
        false,
      ]);
      expect(background.spacingKm).toBeCloseTo(5 * 111.195 * Math.cos(7.5 * RAD), 1);
    },
  );

  test.each([
    ["with poles and both seams", steps(-90, 90, 10), steps(-180, 180, 15)],
    ["of cell centres", steps(-85, 85, 10), steps(7.5, 352.5, 15)],
  ])("a global grid %s holds everywhere", async (_, lats, lons) => {
    const background = await load(csv(lats, lons, tilted));
    expect(background.covers).toBeUndefined();
    const property = fc.property(degrees(-90, 90), degrees(-360, 360), (latDeg, lonDeg) => {
      expect(background.columnM3({ latDeg, lonDeg })[2] / tilted(latDeg, lonDeg)).toBeCloseTo(1, 4);
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });

  test("past the edge the slope carries on, then the value holds, and it is never negative", async () => {
    const background = await load(csv([0, 1, 2, 3], [0, 1, 2, 3], (lat) => 1e11 * (1 + lat)));
    const at = (latDeg: number) => background.columnM3({ latDeg, lonDeg: 1 })[2];
    expect(at(3.01) / 4.01e11).toBeCloseTo(1, 6);
    expect(at(60)).toBe(at(5));
    expect(at(-60)).toBe(0);
  });

  test.each([
    ["height_km,ne_m3", 1, (plasmaMHz: number) => plasmaMHz ** 2 / 80.6164e-12],
    ["Altitude (m),Ne (cm⁻³)", 1000, (plasmaMHz: number) => plasmaMHz ** 2 / 80.6164e-6],
    ["h,plasma frequency [kHz]", 1, (plasmaMHz: number) => plasmaMHz * 1000],
  ])("a profile headed %s", async (header, scale, value) => {
    const plasmaMHz = (h: number) => 8 * Math.sqrt(1 - ((h - 293) / 120) ** 2);
    const background = await load(
      [header, ...steps(180, 400, 10).map((h) => `${h * scale},${value(plasmaMHz(h))}`)].join("\n"),
    );
    expect([background.spacingKm, background.covers, background.warnings]).toEqual([Infinity, undefined, []]);
    const { foF2MHz, hmF2Km, neM3 } = background.rawProfile({ latDeg: -40, lonDeg: 100 }, [100, 255]);
    expect(foF2MHz).toBeCloseTo(8, 6);
    expect(hmF2Km).toBeCloseTo(293, 2);
    expect(neM3[0]).toBe(0);
    expect(Math.sqrt(neM3[1] * 80.6164e-12)).toBeCloseTo(plasmaMHz(255), 6);
  });
});

describe("bad grids", () => {
  const lines = csv([50, 52, 54], [40, 42], () => 1e12).split("\n");
  const withLine7 = (...rows: string[]) => lines.toSpliced(6, 1, ...rows).join("\n");

  test.each([
    ["a missing row", withLine7(), /^g.csv:6: the grid is ragged.*latitude 50, longitude 42, height 200 km/],
    ["a stray coordinate", withLine7("50,42,201,1e11"), /^g.csv:7: the grid is ragged/],
    ["a duplicate", withLine7(lines[2]), /^g.csv:7: duplicate of line 3/],
    ["a negative density", withLine7("50,42,200,-1"), /^g.csv:7: .*negative/],
    ["a missing value", withLine7("50,42,200,NaN"), /^g.csv:7: "ne_m3" has no value/],
    ["a short row", withLine7("50,42,200"), /^g.csv:7: 3 values under 4 headings/],
    ["a latitude past the pole", withLine7("95,42,200,1"), /^g.csv:7: .*-90 to 90/],
    ["the wrong unit", lines.join("\n").replace("ne_m3", "ne_cm3"), /check its unit/],
    ["an unclear unit", "h,ne\n100,1e5\n200,5e5\n300,1e6\n400,4e5", /^g.csv:1: .*ne_m3 or ne_cm3/],
    ["a workbook", "PK\x03\x04", /workbook/],
  ])("%s", async (_, text, message) => {
    await expect(load(text)).rejects.toThrow(message);
  });

  test("a profile that stops under the peak is warned of", async () => {
    expect((await load("h,fp\n100,1\n150,2\n200,3\n250,4")).warnings).toEqual([
      expect.stringMatching(/still rises.*250 km/),
    ]);
  });
});
