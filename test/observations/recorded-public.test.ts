// Real files from public archives, which cannot be part of the repository. The expected values are independent decodes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { greatest, max, maxIndex, sum } from "d3-array";
import { beforeEach, expect, test } from "vitest";
import { openArrayFile } from "../../src/medium/grid/array-file.js";
import { iriListings } from "../../src/medium/grid/iri-listing.js";
import { readGrid } from "../../src/medium/grid/load.js";
import { readPeakTable } from "../../src/medium/iri/peak-table.js";
import { columnOf } from "../../src/observations/amplitude-map.js";
import { parseCalibration } from "../../src/observations/calibration.js";
import { decodeDigisonde } from "../../src/observations/formats/digisonde.js";
import { decodeMatrix } from "../../src/observations/formats/matrix.js";
import { vipirMap } from "../../src/observations/formats/vipir.js";
import { decodeText } from "../../src/text/decode.js";
import { needObservations, observationsFolder } from "../support/shared.js";
import { hasEcho, read } from "./fixtures.js";

beforeEach(needObservations);

const bytesOf = (path: string) => readFileSync(join(observationsFolder, path));

test("the GIRO picture gives O and X, and nothing of its drawn profile", async () => {
  const calibration = await parseCalibration(bytesOf("giro-png/calibration.yaml"));
  const { echoes } = await read(bytesOf("giro-png/ShowIonogram.png"), { calibration });
  const [mhzAt, kmAt] = [(x: number) => 3 + (9 * (x - 245)) / 446, (y: number) => 2 * (200 + (1000 * (473 - y)) / 387)];
  const [O, X] = ["O", "X"].map((mode) => echoes.filter((echo) => echo.mode === mode));
  expect([hasEcho(O, [mhzAt(492), kmAt(446.5)], [0.001, 3]), hasEcho(X, [mhzAt(492), kmAt(448)], [0.001, 3])]).toEqual([
    true,
    true,
  ]);
  expect(Math.abs(max(O, (echo) => echo.frequencyMHz)! - 12.975)).toBeLessThan(0.05);
  // Model-labelled: the bottom and the top side of the profile.
  expect(echoes.filter(({ frequencyMHz: mhz, groupPathKm: km }) => mhz > 4.3 && km < 380 + 15 * mhz - 20)).toEqual([]);
  expect(
    echoes.filter(
      ({ frequencyMHz: mhz, groupPathKm: km }) =>
        (mhz < 5 && km > 1000) || (mhz > 7 && mhz < 10 && km > 700 && km < 950),
    ),
  ).toEqual([]);
});

test.each([
  [
    "00_00.txt",
    [6331, 3527, 4335712.5, 9.975],
    { frequencyMHz: 1, heightKm: 110, mode: "O", noiseDb: 51, amplitudeDb: 57 },
  ],
  [
    "12_30 (+oblique).txt",
    [1622, 1109, 555637.5, 14.55],
    { frequencyMHz: 1.025, heightKm: 560, mode: "O", noiseDb: 42, amplitudeDb: 57 },
  ],
])("the Digisonde list %s", async (name, counts, first) => {
  const { cells } = decodeDigisonde(await decodeText(bytesOf(`dps-echo-text/${name}`)), name);
  expect([
    cells.length,
    cells.filter(({ mode }) => mode === "O").length,
    sum(cells, (cell) => cell.heightKm),
    max(cells, (cell) => cell.frequencyMHz),
  ]).toEqual(counts);
  expect(cells[0]).toMatchObject(first);
});

test("three cells of one echo give one pick", async () => {
  const { echoes } = await read(bytesOf("dps-echo-text/12_30 (+oblique).txt"));
  expect(echoes.filter(({ frequencyMHz, mode }) => frequencyMHz === 5 && mode === "O")).toMatchObject([
    { time: "2017-09-05T12:30:00Z", groupPathKm: expect.closeTo(481, 0), snrDb: 27 },
  ]);
});

test("VIPIR at Jicamarca, whose arrays have each other's names", async () => {
  const bytes = bytesOf("vipir-ngi/JM91J_2020276055804.ngi");
  const source = await openArrayFile(bytes, "a");
  const [O, X] = (["O-mode_power", "X-mode_power"] as const).map((name) => vipirMap(source, name, "a")!);
  expect([O.frequenciesMHz.length, O.rows, O.frequenciesMHz[451], O.firstPathKm / 2]).toEqual([
    452,
    512,
    expect.closeTo(15.17199, 5),
    expect.closeTo(1.499, 3),
  ]);
  const gate = (map: typeof O, column: number) => 100 + maxIndex(columnOf(map, column).subarray(100));
  expect([gate(O, 126), gate(O, 228), gate(X, 228), columnOf(O, 126)[152]]).toEqual([
    152,
    184,
    193,
    expect.closeTo(69.91, 2),
  ]);

  const { echoes, files, warnings } = await read(bytes);
  expect(files[0].stations).toEqual([
    { name: "Jicamarca", code: "JM91J", place: { latDeg: -11.95, lonDeg: -76.873 }, isVertical: true },
  ]);
  expect([echoes[0].time, warnings]).toEqual(["2020-10-02T05:58:04Z", [expect.stringContaining("exchanged")]]);
  // Near the cusp O is the more delayed.
  expect(echoes.filter((echo) => Math.abs(echo.frequencyMHz - 4.98964) < 1e-4 && echo.groupPathKm < 700)).toMatchObject(
    [
      { mode: "X", groupPathKm: expect.closeTo(2 * 277.31, -1) },
      { mode: "O", groupPathKm: expect.closeTo(2 * 290.8, -1) },
    ],
  );
});

test("Shigaraki", async () => {
  const bytes = bytesOf("shigaraki/201806071645_ionogram.txt");
  const { frequencies, ranges, rows } = decodeMatrix(await decodeText(bytes), "a");
  expect([frequencies.length, ranges.length, sum(rows, (row) => sum(row))]).toEqual([
    161,
    217,
    expect.closeTo(-2925437.66, 1),
  ]);
  const { echoes } = await read(bytes);
  expect([echoes[0].time, hasEcho(echoes, [4, 660], [0, 4])]).toEqual(["2018-06-07T07:45:00Z", true]);
  expect(max(echoes, (echo) => echo.frequencyMHz)).toBeLessThan(8.5);
});

test.each([
  ["iri20181207.txt", "2018-12-07T11:00Z", [76, 5], 616, [85, 493e6], [221, 59943e6], 12488277],
  ["boazles.fort.7", "2021-03-03T11:00Z", [37.8, -75.4], 28, [60, -1], [280, 150528e6], 1638339],
  ["iri20051008.dat", "2005-10-08T22:00Z", [69.58, 19.23], 616, [85, 0.25562e9], [320, 7.6863e10], undefined],
])("IRI's %s", async (name, time, [latDeg, lonDeg], rows, first, peak, sumCm3) => {
  const [{ points, ...setting }, ...others] = await iriListings(bytesOf(`iri-listing/${name}`), name);
  expect([setting, others]).toEqual([{ timeMs: Date.parse(time), place: { latDeg, lonDeg } }, []]);
  expect([points.length, points[0], greatest(points, ([, neM3]) => neM3)]).toEqual([rows, first, peak]);
  if (sumCm3) expect(sum(points, ([, neM3]) => (neM3 < 0 ? neM3 : neM3 / 1e6))).toBe(sumCm3);
});

test("COSMIC", async () => {
  const grid = await readGrid(
    bytesOf("cosmic-ionprf/ionPrf_C006.2014.074.23.47.G02_2013.3520_nc"),
    { model: "grid", file: "a" },
    0,
  );
  const { heightsKm, neM3 } = grid;
  expect([heightsKm.at(-1), neM3.at(-1)! / 1e6, heightsKm[maxIndex(neM3)], max(neM3)! / 1e6]).toEqual(
    [851.94, 38890.4, 251.68, 735413.25].map((value) => expect.closeTo(value, 1)),
  );
  expect([grid.timeMs, Math.floor(heightsKm[0] / 2)]).toEqual([Date.parse("2014-03-15T23:46:29Z"), 45]);
});

test("GIRO's foF2 at Millstone Hill", async () => {
  const { peaks, place } = await readPeakTable(bytesOf("giro-characteristics/MilstonHill_2019_part2.txt"), "a");
  expect([peaks.length, place, peaks[0], peaks.at(-1)]).toMatchObject([
    571,
    { latDeg: 42.6, lonDeg: -71.5 },
    { timeMs: Date.parse("2019-12-30T00:00Z"), confidence: 70, foF2MHz: 2.575 },
    { timeMs: Date.parse("2019-12-31T23:55Z"), confidence: 60, foF2MHz: 2.875 },
  ]);
});
