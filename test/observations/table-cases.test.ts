// Tables that could be misread in silence. two-sheets.xlsx and echoes.xlsx were written by openpyxl.
import { readFileSync } from "node:fs";
import { unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import type { ReadOptions } from "../../src/observations/types.js";
import { parseScene } from "../../src/scene/document.js";
import { expectSurvivesDamage } from "../support/damage.js";
import { read } from "./fixtures.js";

const bytesOf = (name: string) => readFileSync(new URL(`cases/${name}`, import.meta.url));
const load = (name: string, options?: ReadOptions) => read(bytesOf(name), options);
const timesOf = async (result: ReturnType<typeof read>) => (await result).echoes.map(({ time }) => time);
const dated = (headings: string, cells: string, options?: ReadOptions) =>
  read(`${headings},f_MHz,delay_ms\n${cells},5,2\n`, options);

describe("times", () => {
  test.each([
    ["date-timeUT-ru.csv", 13],
    ["date-timeMSK.csv", 10],
    ["ymd.csv", 10],
  ])("%s", async (name, hour) => {
    expect(await timesOf(load(name))).toEqual([`2015-03-10T${hour}:34:00Z`, `2015-03-10T${hour}:36:00Z`]);
    expect((await load(name)).warnings).toEqual([]);
  });

  test.each([
    ["date,Time (UTC+3)", "2015-03-10,13:30"],
    ["date,time_UT-5:30", "2015-03-10,05:00"],
    ["Date (JST),Start time", "2015-03-10,19:30"],
    ["timeMSK", "2015-03-10 13:30"],
    ["time (MSK)", "2015-03-10T11:30+01:00"],
    ["date,time (hh:mm:ss)", "2015-03-10 00:00:00,10:30:00"],
    ["date,UT (h)", "2015-03-10,10.5"],
    ["date,time_s", "2015-03-10,37800"],
    ["date,time (hhmm)", "20150310,1030"],
    ["date (dd/mm/yyyy),time", "10/03/2015,10:30"],
    ["date (mm/dd/yyyy),time", "03/10/2015,10:30"],
    ["date,hour", "2015-03-10,10.5"],
    ["date,hh,min", "2015-03-10,10,30"],
    ["Year,DOY,Hour (UT),Minute,Second", "2015,69,10,30,0"],
    ["year,month,day,time", "2015,Mar,10,10:30"],
    ["day,time", "10.03.2015,10:30"],
    ["unix time", "1425983400"],
  ])("%s", async (headings, cells) => {
    expect(await dated(headings, cells)).toMatchObject({ echoes: [{ time: "2015-03-10T10:30:00Z" }], warnings: [] });
  });

  test.each([
    ["date,time (CST)", "2015-03-10,13:30", /:1: "time \(CST\)" .*--utc-offset/],
    ["date,local time", "2015-03-10,13:30", /--utc-offset/],
    ["date,time MSK+2", "2015-03-10,13:30", /--utc-offset|time of day/],
    ["date,Uhrzeit", "2015-03-10,13:30", /"Uhrzeit" seems to hold the time of day/],
    ["date,UT", "2015-03-10,13.30", /:2: .*plain number/],
    ["date,time", "2015-03-10,10:30,5,2\n2015-03-10,", /:3: .*no time of day/],
    ["year,month,day,hour", "2015,3,10,25", /"25" under "hour"/],
  ])("%s is refused", (headings, cells, message) => expect(dated(headings, cells)).rejects.toThrow(message));

  test("local time needs --utc-offset, in a heading or in a row of units", async () => {
    await expect(load("date-timeLT.csv")).rejects.toThrow("--utc-offset");
    expect((await timesOf(load("date-timeLT.csv", { utcOffsetHours: 3 })))[0]).toBe("2015-03-10T10:34:00Z");
    await expect(read("date,time,f,delay\n,LT,MHz,ms\n2015-03-10,13:30,5,2\n")).rejects.toThrow("--utc-offset");
  });

  test("--utc-offset replaces a stated zone, and is not added to it", async () => {
    expect((await timesOf(load("date-timeMSK.csv", { utcOffsetHours: 3 })))[0]).toBe("2015-03-10T10:34:00Z");
    const { echoes, warnings } = await load("date-timeMSK.csv", { utcOffsetHours: 4 });
    expect([echoes[0].time, warnings]).toEqual(["2015-03-10T09:34:00Z", [expect.stringContaining("3 h ahead")]]);
  });

  test("midnight draws a warning", async () => {
    expect((await dated("date,when", "2015-03-10,1334")).warnings).toEqual([
      expect.stringContaining("midnight"),
      expect.stringContaining('"when" was not used'),
    ]);
  });

  test.each([
    ["Vasilsursk, Moscow time (MSK)\ntime", "2015-03-10 13:30"],
    ["Васильсурск, время московское\ntime", "2015-03-10 13:30"],
    ["# time zone: UTC+03:00\ntime", "2015-03-10 13:30"],
    ["All in local time (UTC-5)\ndate,time", "2015-03-10,05:30"],
    ["Times are JST\ndate,local time", "2015-03-10,19:30"],
    ["Times are MSK\ntime (UT)", "2015-03-10 10:30"],
    ["Moscow, TEST of the EAST link, times in UT\ntime", "2015-03-10 10:30"],
    ["time,time zone", "2015-03-10 13:30,MSK"],
    ["time,UTC offset", "2015-03-10 16:00,5.5"],
    ["time,tz", "2015-03-10 05:30,-05:00"],
  ])("the zone of %j is used", async (headings, cells) => {
    expect(await dated(headings, cells)).toMatchObject({ echoes: [{ time: "2015-03-10T10:30:00Z" }], warnings: [] });
  });

  test.each([
    ["All in local time\ntime", ""],
    ["Times in IST\ntime", ""],
    ["Station MSK\ntime", ""],
    ["Time of export 2020-01-01 09:00 CET\ntime", ""],
    ["Time in UT or MSK\ntime", ""],
    ["time,zone", ",Europe/Moscow"],
  ])("the zone of %j is asked for", async (headings, more) => {
    await expect(dated(headings, `2015-03-10 13:30${more}`)).rejects.toThrow("--utc-offset");
    const given = dated(headings, `2015-03-10 13:30${more}`, { utcOffsetHours: 3 });
    expect(await timesOf(given)).toEqual(["2015-03-10T10:30:00Z"]);
  });

  test("a time that is written once holds for the rows under it", async () => {
    const text = "time,f_MHz,delay_ms\n2015-03-10 10:30,5,2\n,6,2.1\n2015-03-10 10:32,5,2\n,6,2.2\n";
    expect((await timesOf(read(text))).map((time) => time?.slice(11, 16))).toEqual([
      "10:30",
      "10:30",
      "10:32",
      "10:32",
    ]);
  });
});

describe("units", () => {
  test("a title's are used", async () => {
    const text =
      "Station height (m): 681\nFrequencies in kHz; Doppler [mHz]; azimuth in radians\nfrequency,height,doppler,azimuth\n";
    expect((await read(`${text}120,250,5,1\n`, { time: "2015-03-10" })).echoes).toMatchObject([
      { frequencyMHz: 0.12, groupPathKm: 500, dopplerHz: 0.005, arrivalAzimuthDeg: expect.closeTo(57.296, 3) },
    ]);
  });

  test.each([
    ["el,az", "0.5,3.5", /:1: "el" may be in degrees or radians/],
    ["doppler", "250", /"doppler" names no unit/],
  ])("%s is asked for", (headings, cells, message) => expect(dated(headings, cells)).rejects.toThrow(message));
});

describe("columns and rows", () => {
  test("short names and other units", async () => {
    expect(await load("aux2.csv")).toMatchObject({
      echoes: [{ mode: "O", arrivalAzimuthDeg: 200, arrivalElevationDeg: 30, dopplerHz: 0.2, snrDb: 20 }],
      warnings: [],
    });
    expect((await load("auxunits.csv")).echoes).toMatchObject([
      { dopplerHz: 0.25, arrivalAzimuthDeg: expect.closeTo(68.755, 3), arrivalElevationDeg: expect.closeTo(28.648, 3) },
    ]);
  });

  test("every column that is not used is named", async () => {
    const { warnings } = await dated("time,doppler (m/s),h'_km,hour,empty", "2015-03-10 10:30,3,250,10,");
    expect(warnings).toEqual([`a.dat: the columns "doppler (m/s)", "h'_km", "hour" were not used`]);
  });

  test.each([
    [bytesOf("total-row.csv"), [5.25, 6.125, 7.5, 7.75], /totals .*line 6/],
    [bytesOf("fill9999.csv"), [5.25], /9999 under "h'_km" .*line 3/],
    ["f_MHz,delay_ms\n5,2\n6,3\nMean,2.5\n", [5, 6], /totals or means/],
    ["f_MHz,delay_ms\n5,2\n6,3\n7,4\n18,9\n", [5, 6, 7], /line 5 is the sum/],
    ["time,f_MHz,delay_ms\n10:30,5,2\n10:30,6,3\n,11,5\n", [5, 6], /no time, from line 4, left out/],
    ["time,f_MHz,delay_ms\n10:30,5,2\n10:30,6,3\n10:32,7,4\n,18,9\n,6,3\n", [5, 6, 7], /2 rows with no time/],
    ["time,f_MHz,delay_ms\n10:30,5,2\n10:30,6,3\n10:32,7,4\n,18,9\n", [5, 6, 7], /line 5/],
    ["f_MHz,delay_ms\n5,2\n6,-999\n7,0\n8,99.99\n", [5], /3 rows/],
    ["f_MHz,h'_km\n5,250\n99.9,300\n", [5], /99.9 under "f_MHz"/],
    ["f_MHz,h'_km\n5,250\n6,999.9\n", [5], /999.9 under/],
    ["f_MHz,delay_ms,el\n5,2,-999\n", [5], /-999 under "el"/],
  ])("totals and fill values %#", async (content, frequenciesMHz, warning) => {
    const { echoes, warnings } = await read(content, { time: "2015-03-10" });
    expect(echoes.map((echo) => echo.frequencyMHz)).toEqual(frequenciesMHz);
    expect([warnings, echoes[0].arrivalElevationDeg]).toEqual([[expect.stringMatching(warning)], undefined]);
  });

  test("more rows than a spreadsheet holds are refused", () =>
    expect(read(`f_MHz,delay_ms\n${"5,2\n".repeat(1_100_000)}`)).rejects.toThrow("at most 1,048,576 lines"));

  test("nines among their like are values, and Max may be a station", async () => {
    const text = "link,f_kHz,path_km,az\nA,9900,9950,99\nMax,9999,9999,99\n";
    expect(await read(text, { time: "2015-03-10" })).toMatchObject({
      echoes: [{}, { groupPathKm: 9999 }],
      warnings: [],
    });
  });
});

describe("WebPlotDigitizer", () => {
  const columns = ["frequency_MHz", "groupPath_km"];
  const points = async (result: ReturnType<typeof read>) =>
    (await result).echoes.map(({ frequencyMHz, groupPathKm, mode }) =>
      [frequencyMHz, groupPathKm, mode].join(" ").trim(),
    );
  const project = { datasetColl: [{ name: "1F2 x-mode", data: [{ x: 3, y: 4, value: [5.95, 497.1] }] }] };

  test("its exports ask for --columns", async () => {
    for (const content of [bytesOf("wpd-default.csv"), bytesOf("wpd-all.csv"), JSON.stringify(project)])
      await expect(read(content)).rejects.toThrow("--columns");
  });

  test("and are then read, with the mode from a dataset's name", async () => {
    const all = ["5.25 495.5 O", "6.1 521.6 O", "7 600.7 O", "5.95 497.1 X", "6.8 523 X"];
    const text = bytesOf("wpd-all.csv").toString();
    for (const content of [
      text,
      text.replaceAll(",", ";").replaceAll(".", ","),
      Buffer.from(text.replaceAll(",", "\t"), "utf16le"),
    ])
      expect(await points(read(content, { columns }))).toEqual(all);
    expect((await load("wpd-default.csv", { columns })).echoes[2].groupPathKm).toBeCloseTo(600.7462686567, 9);
    expect(await points(read("Picks\n5,25; 495,5\n", { columns }))).toEqual(["5.25 495.5"]);
    expect((await read(JSON.stringify(project), { columns })).echoes).toMatchObject([{ mode: "X", label: "1F2" }]);
  });

  test("a faulty first row is not taken for a title", () =>
    expect(read("x5.25, 495.5\n6, 520\n", { columns })).rejects.toThrow(/:1: "x5.25"/));

  test("damaged", () => expectSurvivesDamage(bytesOf("wpd-all.csv"), (bytes) => read(bytes, { columns })));
});

describe("workbooks", () => {
  test("dates, times of day, a title, a total and a second sheet", async () => {
    expect((await load("echoes.xlsx")).echoes).toMatchObject([
      { time: "2015-03-10T10:34:00Z", frequencyMHz: 5.25, delayMs: 1.65, mode: "O" },
      { frequencyMHz: 6.1 },
    ]);
    const { echoes, warnings } = await load("two-sheets.xlsx");
    expect(echoes).toMatchObject([
      { time: "2015-03-10T10:34:00Z", frequencyMHz: 5.125 },
      { time: "2015-03-09T21:00:00Z" },
    ]);
    expect(warnings.join()).toMatch(/only the sheet "Picks".*totals.*line 6.*"note"/);
  });

  test("a changed digit fails its checksum, and a far cell or another archive is refused", async () => {
    const parts = unzipSync(bytesOf("echoes.xlsx"));
    const stored = Buffer.from(zipSync(parts, { level: 0 }));
    stored.write("5.35", stored.indexOf("5.25"));
    await expect(read(stored)).rejects.toThrow("damaged");
    const sheet = "xl/worksheets/sheet1.xml";
    const far = Buffer.from(Buffer.from(parts[sheet]).toString().replace('r="D3"', 'r="XFD1048576"'));
    await expect(read(zipSync({ ...parts, [sheet]: far }))).rejects.toThrow("over the 20000000 limit");
    await expect(read(zipSync({ "a.txt": far }))).rejects.toThrow("is a zip archive and no .xlsx");
  });

  test("a damaged one is refused, or gives the same echoes", async () => {
    const { echoes } = await load("echoes.xlsx");
    await expectSurvivesDamage(bytesOf("echoes.xlsx"), async (bytes) =>
      expect((await read(bytes)).echoes).toEqual(echoes),
    );
  });
});

test.each([
  ["GIF89a", /GIF picture: .*PNG/],
  ["\x1f\x8b\x08\0", /gzip: unpack/],
  ["<!DOCTYPE html><html>", /web page/],
  ["version https://git-lfs.github.com/spec/v1\n", /git lfs pull/],
  ["\x07<\xff\0\0", /Digisonde's raw ionogram.*SAO Explorer/],
  ["\x01\x02\0\0\x03", /is binary, and none of/],
  ["height_km,ne_m3\n100,1e11\n", /table of densities.*model: grid/],
  ["#Time CS foF2 QD\n2020-01-01T00:00:00.000Z 70 2.5 //\n", /foF2.*peaks: FILE/],
  ["time: 2015-03-10\nionosphere: iri\n", /is a scene/],
])("%j is refused as what it is", (text, message) =>
  expect(read(Buffer.from(text, "latin1"))).rejects.toThrow(message),
);

test("256 links may share their ends by an alias, but aliases that multiply are refused", async () => {
  const links = Array.from({ length: 255 }, (_, i) => `  - {name: L${i}, transmitter: *a, receiver: *a}`);
  const head =
    "time: 2015-03-10\nionosphere: {model: iri}\nlinks:\n  - {name: A, transmitter: &a {latDeg: 5, lonDeg: 4}, receiver: *a}";
  expect((await parseScene([head, ...links].join("\n"))).links).toHaveLength(256);
  const bomb = Array.from({ length: 9 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(9)}]`);
  await expect(parseScene(["a0: &a0 [1]", ...bomb].join("\n"))).rejects.toThrow(/alias/);
});
