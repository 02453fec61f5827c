import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readEchoes } from "../../src/observations/read.js";
import { timeInName } from "../../src/observations/times.js";
import { referencePath, referenceTable } from "../support/shared.js";
import { read, rostovList } from "./fixtures.js";

const C = 299.792458;

describe("tables of picked points", () => {
  const expected = [
    { time: "2015-03-13T10:34:00Z", frequencyMHz: 5.25, groupPathKm: expect.closeTo(2 * C, 3), mode: "O" },
    { time: "2015-03-13T10:36:00Z", frequencyMHz: 6.5, groupPathKm: expect.closeTo(2.5 * C, 3), mode: "X" },
  ];
  const clean = "time,frequencyMHz,delayMs,mode\n2015-03-13T10:34:00Z,5.25,2,O\n2015-03-13T10:36:00Z,6.5,2.5,X\n";
  test.each<[string, string | Uint8Array]>([
    ["clean", clean],
    ["UTF-16 with CRLF", Buffer.from(`\ufeff${clean.replaceAll("\n", "\r\n")}`, "utf16le")],
    [
      "semicolons, a title and kHz",
      "Picks\n\nDate;Time;f, kHz;Delay (ms);Pol\n13.03.2015;10:34;5250;2,0;o\n;;;;\n13.03.2015;10:36;6500;2,5;x\n",
    ],
    [
      "virtual height",
      "UT\tFreq [MHz]\th' [km]\tMode\n3/13/2015 10:34\t5.25\t299.7925\tO\n3/13/2015 10:36\t6.5\t374.7406\tX\n",
    ],
    ["microseconds", "time,f_MHz,delay (µs),mode\n2015-03-13 10:34,5.25,2000,O\n2015-03-13 10:36,6.5,2500,X\n"],
    ["seconds", "time,f_MHz,delay_s,mode\n2015-03-13 10:34,5.25,0.002,O\n2015-03-13 10:36,6.5,0.0025,X\n"],
    [
      "a row of units",
      "time,frequency,group path,mode\n,MHz,km,\n2015-03-13 10:34,5.25,599.5849,O\n2015-03-13 10:36,6.5,749.4811,X\n",
    ],
    ["Russian", "Время;Частота, МГц;τ, мс;Мода\n13.03.2015 10:34;5,25;2;О\n13.03.2015 10:36;6,5;2,5;Х\n"],
    [
      "JSON",
      '[{"time":"2015-03-13T10:34Z","frequencyMHz":5.25,"delayMs":2,"mode":"O"},{"time":"2015-03-13T10:36Z","frequencyMHz":6.5,"delayMs":2.5,"mode":"X"}]',
    ],
  ])("%s", async (_, content) => {
    expect(await read(content)).toMatchObject({ echoes: expected, warnings: [] });
  });

  test("an ionogram's CSV keeps its arrival angles, and not its launch angles", async () => {
    const [row] = referenceTable("crescent.echoes.csv");
    const { echoes } = await read(readFileSync(referencePath("crescent.echoes.csv")));
    const { offsetS, arrivalElevationDeg, arrivalAzimuthDeg, dopplerHz, groupPathKm } = row;
    expect(echoes[0]).toMatchObject({ offsetS, arrivalElevationDeg, arrivalAzimuthDeg, dopplerHz, groupPathKm });
  });

  test("a missing unit is never guessed in silence", async () => {
    const { echoes, warnings } = await read("f,delay\n5250,2\n", { time: "2015-03-13" });
    expect(echoes[0].frequencyMHz).toBe(5.25);
    expect(warnings).toEqual([expect.stringMatching(/"f".*read as kHz/), expect.stringMatching(/"delay".*read as ms/)]);
    const range = "f_MHz,range_km\n5,300\n";
    await expect(read(range)).rejects.toThrow(/a.dat:1: .*group path or half/);
    expect((await read(range, { rangeIs: "virtualHeightKm" })).echoes[0].groupPathKm).toBe(600);
  });

  test.each([
    ["time,f_MHz,delay_ms\n01/02/2015 10:00,5,2\n", /:2: .*day or the month/],
    ["time,f_MHz,delay_ms\n10:00,5,2\n", /:2: .*has no date/],
    ["f_MHz,delay_ms\n5,2\n5250,2\n", /:3: a frequency of 5250 MHz/],
    ["f_MHz,delay_ms,mode\n5,2,Q\n", /:2: the mode "Q"/],
    ["f_MHz,power\n5,2\n", /:1: no column groupPath_km/],
    [" 2\n -69.5 -21.8\n -69.8 -21.2\n", /:1: is no sounder's file.*--columns/],
    ['{"echoes": [\n{"frequencyMHz": 5,', /:2: is not valid JSON/],
    ['{"echoes": [{"frequencyMHz": 5}]}', /echo 1: has neither/],
    ["PK\x03\x04", /byte 0: .*workbook/],
    ["", /empty/],
  ])("refuses %j", (content, message) => expect(read(content)).rejects.toThrow(message));

  test("the windows keep exactly what lies inside them", async () => {
    const rows = fc.array(fc.tuple(fc.integer({ min: 2, max: 30 }), fc.integer({ min: 1, max: 20 })), { minLength: 1 });
    const property = fc.asyncProperty(rows, async (points) => {
      const options = { frequencyWindowMHz: [5, 20], delayWindowMs: [undefined, 9], delayOffsetMs: 1 } as const;
      const { echoes } = await read(`f_MHz,delay_ms\n${points.join("\n")}\n`, structuredClone(options) as object);
      const inside = points.filter(([mhz, ms]) => mhz >= 5 && mhz <= 20 && ms <= 8);
      expect(echoes.map((echo) => [echo.frequencyMHz, echo.delayMs - 1])).toEqual(inside);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

describe("direction-finder lists", () => {
  const low = rostovList([
    ["10:00:10.500", 9, 5],
    ["10:00:30.500", 11, 5.25],
  ]);
  const file = (name: string, text: string) => ({ name, bytes: Buffer.from(text) });

  test("rows keep their own times, and the files of one sweep share another", async () => {
    const { echoes, failures } = await readEchoes([
      file("x_1Fx.dat", rostovList([["10:00:40.500", 12, 5.5]])),
      file("broken.dat", "1 2\n"),
      file("x_1Fo.dat", low),
      file("y_1Eox.dat", rostovList([["10:00:55.000", 8, 4.8]])),
    ]);
    expect(failures).toEqual([{ name: "broken.dat", message: expect.stringContaining("broken.dat:1") }]);
    expect(
      echoes.map(({ mode, label, time, sweepTime }) => [mode, label, time?.slice(17), sweepTime?.slice(17)]),
    ).toEqual([
      ["X", "1F", "40.500Z", "10.500Z"],
      ["O", "1F", "10.500Z", "10.500Z"],
      ["O", "1F", "30.500Z", "10.500Z"],
      [undefined, "1E", "55Z", "55Z"],
    ]);
    expect(echoes[0]).toMatchObject({
      groupPathKm: 5.5 * C,
      arrivalElevationDeg: 21,
      arrivalAzimuthDeg: 203.5,
      snrDb: 12.5,
    });
  });

  test("the clock is moved to UT before the time window applies", async () => {
    const within = (from: string) => read(low, { utcOffsetHours: 3, timeWindow: [from, undefined] });
    expect((await within("2020-02-03 07:00")).echoes[1].time).toBe("2020-02-03T07:00:30.500Z");
    expect((await within("2020-02-03 07:01")).echoes).toEqual([]);
  });

  test.each([2, 20])("a list that lacks its last %i bytes is refused", (lost) =>
    expect(read(low.slice(0, -lost))).rejects.toThrow("a.dat:4: the file is cut off"),
  );
});

test.each([
  ["vas_20150310_103400.png", "2015-03-10T10:34:00Z"],
  ["2015-03-10T10-34.jpg", "2015-03-10T10:34:00Z"],
  ["201503101034.png", "2015-03-10T10:34:00Z"],
  ["2015/03/10/1034.png", "2015-03-10T10:34:00Z"],
  ["10.03.2015 10-34-20.png", "2015-03-10T10:34:20Z"],
  ["AB123_2015069103400.png", "2015-03-10T10:34:00Z"],
  ["lfm-1425983640.01.png", "2015-03-10T10:34:00Z"],
  ["1503101034.png", undefined],
  ["10-03-2015_1034.png", undefined],
  ["example02.png", undefined],
])("the time in %s", (name, time) => expect(timeInName(name)).toBe(time));
