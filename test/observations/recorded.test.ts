// Real recordings, which cannot be part of the repository. The expected values are independent decodes of them.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { max, maxIndex, median, range, sum } from "d3-array";
import { beforeEach, describe, expect, test } from "vitest";
import { ionogram, resolveScene } from "../../src/node/index.js";
import { columnOf } from "../../src/observations/amplitude-map.js";
import { cadiHeader, cadiRecords } from "../../src/observations/formats/cadi.js";
import { decodeIstp } from "../../src/observations/formats/istp.js";
import { colorAt, decodePicture } from "../../src/observations/picture/decode.js";
import type { Calibration, ReadOptions, Ticks } from "../../src/observations/types.js";
import { saoRecords } from "../../src/formats/sao.js";
import { needObservations, observationsFolder } from "../support/shared.js";
import { hasEcho, read } from "./fixtures.js";

beforeEach(needObservations);

const bytesOf = (path: string) => readFileSync(join(observationsFolder, path));
const load = (path: string, options?: ReadOptions) => read(bytesOf(path), options, path);
const echoesOf = async (path: string, options?: ReadOptions) => (await load(path, options)).echoes;

describe("Rostov", () => {
  const cyprus = (name: string) => `chirp-df-echo-list/cyprus-rostov-2017-01-06/0601${name}.dat`;
  test.each([
    [1040, 367, 120, [8.07909999, 4.79, 12.9, 202.3], 1885.52, [109, 158, 64], [12.29, 5.63]],
    [1045, 527, 161, [8.07920001, 4.96, 22.06, 206.0], 2707.31, [169, 191, 123], [14.43, 5.34]],
    [1050, 571, 173, [8.15849998, 4.8, 12.66, 202.7], 2903.87, [225, 173, 93], [15.78, 5.23]],
    [1055, 481, 149, [8.07909999, 4.8, 13.6, 203.4], 2435.09, [206, 156, 87], [16.26, 5.15]],
    [1100, 635, 207, [8.07919998, 4.8, 13.28, 203.0], 3206.67, [287, undefined, 108], [16.9, 5.13]],
    [1105, 577, 200, [8.07909999, 4.8, 12.58, 203.3], 2921.3, [248, 176, 113], [17.06, 5.11]],
    [1110, 487, 173, [8.07919998, 4.77, 22.64, 207.3], 2443.69, [219, 169, 72], [16.74, 5.11]],
    [1115, 617, 184, [8.07909999, 5.0, 14.5, 201.1], 3153.96, [258, 208, 103], [16.18, 5.09]],
  ])("from Cyprus at %i", async (clock, rows, frequencies, first, delaySumMs, byMode, [tipMHz, tipMs]) => {
    const echoes = await echoesOf(cyprus(`${clock}_00`));
    const { frequencyMHz, delayMs, arrivalElevationDeg, arrivalAzimuthDeg } = echoes[0];
    expect([echoes.length, new Set(echoes.map((echo) => echo.frequencyMHz)).size]).toEqual([rows, frequencies]);
    expect([frequencyMHz, delayMs, arrivalElevationDeg, arrivalAzimuthDeg]).toEqual(first);
    expect(sum(echoes, (echo) => echo.delayMs)).toBeCloseTo(delaySumMs, 6);
    expect(Math.abs(median(echoes, (echo) => echo.arrivalAzimuthDeg)! - 203.65)).toBeLessThan(0.26);
    expect(hasEcho(echoes, [tipMHz, tipMs * 299.792458], [0.006, 0.01])).toBe(true);
    for (const [i, mode] of ["1Eox", "1Fo", "1Fx"].entries())
      if (byMode[i]) expect(await echoesOf(cyprus(`${clock}_00_${mode}`))).toHaveLength(byMode[i]);
  });

  test("the overwritten list is refused", () =>
    expect(load(cyprus("1100_00_1Fo"))).rejects.toThrow(/1Fo.dat:1: is no sounder's file/));

  test.each([
    ["07120946_00_1", "2016-12-07T09:46", [95, 179, 65, 56], [12.135, 12.492], 710.13],
    ["07120948_00", "2016-12-07T09:48", [85, 179, 61, 38], [11.698, 11.976], 715.88],
    ["08020954_00", "2017-02-08T09:54", [123, 131, 26, 56], [11.778, 12.175], 523.33],
    ["08020956_00", "2017-02-08T09:56", [130, 175, 32, 83], [11.818, 12.414], 694.79],
  ])("from Vasilsursk, %s", async (prefix, time, rows, highestMHz, delaySumMs) => {
    const paths = ["1Eox", "1Fo", "1Fx", "2Fox"].map(
      (mode) => `chirp-df-echo-list/vasilsursk-rostov/${prefix}_${mode}.dat`,
    );
    const lists = await Promise.all(paths.map((path) => echoesOf(path)));
    expect(lists.map(({ length }) => length)).toEqual(rows);
    expect(lists.map(([{ label, mode = "" }]) => label + mode)).toEqual(["1E", "1FO", "1FX", "2F"]);
    expect(lists[1][0].time).toContain(time);
    highestMHz.forEach((mhz, i) =>
      expect(Math.abs(max(lists[i + 1], (echo) => echo.frequencyMHz)! - mhz)).toBeLessThan(6e-4),
    );
    expect(sum(lists[1], (echo) => echo.delayMs)).toBeCloseTo(delaySumMs, 6);
  });
});

describe("Tory", () => {
  const [smooth, disturbed] = ["01_02_07_20_00", "03_02_05_08_00"].map((name) => `istp-chirp-dat/${name}.dat`);
  test.each([
    [smooth, "2014-01-02T07:20:00Z", [20970, 326, 685, 4475, 0, 421324], [184, 150, 203, 125, 208, 145], 0.625],
    [disturbed, "2016-03-02T05:08:00Z", [28187, 419, 675, 6266, 676, 556759], [195, 126, 295, 148, 347, 98], 1.25],
  ])("%s", (path, time, counts, strongest, binKm) => {
    const bytes = bytesOf(path);
    const { map, bodyOffset, otherAmplitudes, binCount, ...rest } = decodeIstp(bytes, path);
    const words = [...map.values.filter(Number.isFinite), ...otherAmplitudes];
    const place = path === disturbed ? { latDeg: 51.8094, lonDeg: 103.0788 } : undefined;
    expect(binCount).toBe(path === disturbed ? 1024 : 512);
    expect(rest).toEqual({ time, isVertical: true, place });
    expect([
      bytes.length,
      bodyOffset - 4,
      map.frequenciesMHz.length,
      words.length,
      otherAmplitudes.length,
      sum(words),
    ]).toEqual(counts);
    expect([185, 287, 332].map((column) => map.frequenciesMHz[column])).toEqual([5, 7.04, 7.94]);
    expect([185, 287, 332].flatMap((k) => [maxIndex(columnOf(map, k)), max(columnOf(map, k))])).toEqual(strongest);
    expect(map.stepKm / 2).toBeCloseTo(binKm, 2);
  });

  test("both detached crescents of 2016 are picked, and the sporadic E", async () => {
    const { echoes, warnings } = await load(disturbed);
    const places = [
      [7.04, 369],
      [6.85, 425],
      [7.4, 440],
      [7.94, 434],
      [3.3, 107],
    ];
    for (const [mhz, km] of places) expect(hasEcho(echoes, [mhz, 2 * km], [0.04, 12]), `${mhz} MHz`).toBe(true);
    expect(echoes.filter((echo) => echo.frequencyMHz > 8.3).length / echoes.length).toBeLessThan(0.03);
    expect(warnings).toEqual([]);
  });

  test("the halved scale of 2014 is put right", async () => {
    expect((await load(smooth)).warnings).toEqual([expect.stringContaining("taken as 1.25 km")]);
    const echoes = await echoesOf(smooth);
    expect(echoes[0].groupPathKm).toBeCloseTo(213.8, 0);
    for (const [mhz, km] of [
      [1.8, 112],
      [4, 226],
      [9.4, 380],
      [10.26, 405],
    ])
      expect(hasEcho(echoes, [mhz, 2 * km], [0.06, 20]), `${mhz} MHz`).toBe(true);
  });
});

describe("CADI", () => {
  function decode(path: string) {
    const bytes = bytesOf(`cadi/${path}`);
    const header = cadiHeader(bytes, path);
    return { ...header, records: [...cadiRecords(bytes, header, path)] };
  }
  test.each([
    ["5D151100.md4", "H", [495, 2000000, 19897700, 6, 10924], [38, 684, 12, -16, -4], "2015-04-15T11:50:00Z"],
    ["testdata.md2", "H", [92, 1500000, 19030000, 60, 36747], [0, 90, 0, 2, 4], "2020-10-27T05:59:06Z"],
    ["sil-2019-05-25/9E250200.md49", "I", [140, 1000000, 8988943, 1, 1008], [1, 795, 8, 19, 6], "2019-05-25T02:00"],
    ["sil-2019-05-25/9E250245.md49", "I", [140, 1000000, 8988943, 1, 1003], [7, 522, 2, 20, 0], "2019-05-25T02:45"],
  ])("%s", (path, type, counts, first, lastTime) => {
    const { kind, frequenciesHz, records } = decode(path);
    const bins = records.flatMap((record) => record.bins);
    const [{ frequencyIndex, heightIndex, dopplerIndex, iq }] = bins;
    expect([kind, frequenciesHz.length, frequenciesHz[0], frequenciesHz.at(-1), records.length, bins.length]).toEqual([
      type,
      ...counts,
    ]);
    expect([frequencyIndex, 3 * heightIndex, dopplerIndex, iq[0], iq[1]]).toEqual(first);
    expect(records.at(-1)?.time).toContain(lastTime);
  });

  test("the records of each file, and the trace at 11:40", async () => {
    const series = readdirSync(join(observationsFolder, "cadi/sil-2019-05-25")).sort();
    expect(series.map((name) => decode(`sil-2019-05-25/${name}`).records[0].bins.length)).toEqual([
      1008, 788, 1133, 1003, 967, 781,
    ]);
    const { records } = decode("5D151100.md4");
    expect(records.map(({ bins }) => bins.length)).toEqual([729, 1920, 1799, 2052, 2912, 1512]);
    expect([records[0].byte, records[1].byte]).toEqual([2036, 12014]);
    const echoes = await echoesOf("cadi/5D151100.md4", { timeWindow: ["2015-04-15 11:40", "2015-04-15 11:40"] });
    for (const [mhz, km] of [
      [6.99975, 324],
      [8.9924, 414],
      [11.0213, 483],
    ])
      expect(hasEcho(echoes, [mhz, 2 * km], [1e-6, 6]), `${mhz} MHz`).toBe(true);
  });
});

describe("SAO", () => {
  async function recordsOf(name: string) {
    const records = [];
    for await (const record of saoRecords(bytesOf(`sao4/${name}`), name)) records.push(record);
    return records;
  }
  test.each([
    ["test.sao", [-33.3, 26.5], "2017-09-05T12:45:00Z", 6.988, [110, 4.25, 257, 6.975, 476.505], 137],
    ["TR169_2020064101500.SAO", [69.6, 19.2], "2020-03-04T10:15:00Z", 4.275, [16, 3.5, 317.5, 4.25, 451], 73],
    ["JI91J_20240511(132).SAO", [-12, 283.2], "2024-05-11T00:03:04Z", 9.9, [112, 1.575, 235, 9.9, 692.512], 95],
    ["DW41K_2008020070000.SAO", [-12.45, 130.95], "2008-01-20T07:00:00Z", 9.69, [153, 4.105, 530, 9.425, 462.8], 205],
    [
      "BL841_2006003000500.SAO",
      [41.934, 248.471],
      "2006-01-03T00:05:00Z",
      4.639,
      [918, 1.767, 408.409, 4.514, 289.396],
      32,
    ],
  ])("%s", async (name, station, time, foF2MHz, trace, profilePoints) => {
    const [record] = await recordsOf(name);
    expect([record.group(1).slice(2, 4), record.group(4)[0], record.group(51).length]).toEqual([
      station,
      foF2MHz,
      profilePoints,
    ]);
    const echoes = (await echoesOf(`sao4/${name}`)).filter(
      (echo) => echo.time === time && echo.label === "1F2" && echo.mode === "O",
    );
    const ends = [echoes[0], echoes.at(-1)!].flatMap((echo) => [echo.frequencyMHz, echo.groupPathKm / 2]);
    expect([echoes.length, ...ends]).toEqual(trace);
  });

  test("a record with an E trace alone, and a day of records", async () => {
    const [record] = await recordsOf("TR169_2020083143000.SAO");
    expect([record.time, record.group(4)[0], record.group(51)]).toEqual(["2020-03-23T14:30:00Z", NaN, []]);
    expect(
      (await echoesOf("sao4/TR169_2020083143000.SAO")).filter(({ label }) => label?.startsWith("1E")),
    ).toHaveLength(9);
    const day = await recordsOf("JI91J_20240511(132).SAO");
    const complete = day.filter(({ group }) => group(51).length > 0 && group(7).length > 0);
    expect([day.length, complete.length, day.at(-1)?.time]).toEqual([230, 225, "2024-05-11T23:58:04Z"]);
  });

  function verticalScene(time: string, [, , latDeg, lonDeg]: number[], file: string, frequenciesMHz: number[]) {
    const ends = { transmitter: { latDeg, lonDeg }, receiver: { latDeg, lonDeg } };
    return resolveScene({
      version: 1,
      time,
      ...ends,
      ionosphere: { model: "grid", file },
      frequenciesMHz,
      modes: ["O"],
      search: "quick",
    });
  }

  // The independent integration holds the field constant and joins the profile's points by straight lines.
  test.each([
    ["test.sao", 0, 2],
    ["TR169_2020064101500.SAO", 1.4, 1.5],
    ["JI91J_20240511(132).SAO", 3.4, 1.5],
    ["DW41K_2008020070000.SAO", 6, 1.5],
    ["BL841_2006003000500.SAO", 90, 9],
  ])("the profile of %s, traced vertically, against its scaled trace", async (name, residualKm, withinKm) => {
    const [{ time, group }] = await recordsOf(name);
    const scaled = (await echoesOf(`sao4/${name}`)).filter(
      (echo) =>
        echo.time === time && echo.label === "1F2" && echo.mode === "O" && echo.frequencyMHz < 0.95 * group(4)[0],
    );
    const frequenciesMHz = [...new Set(scaled.map((echo) => echo.frequencyMHz))];
    const scene = verticalScene(time, group(1), join(observationsFolder, "sao4", name), frequenciesMHz);
    const { echoes } = await ionogram(scene);
    const tracedKm = (mhz: number) => (echoes.find((echo) => echo.frequencyMHz === mhz)?.groupPathKm ?? Infinity) / 2;
    const medianKm = median(scaled, (echo) => Math.abs(tracedKm(echo.frequencyMHz) - echo.groupPathKm / 2))!;
    expect(Math.abs(medianKm - residualKm)).toBeLessThan(withinKm);
  });

  test("test.sao joined by straight lines, as the independent integration has it, gives the same heights", async () => {
    const [{ time, group }] = await recordsOf("test.sao");
    const [heightsKm, plasmaMHz] = [group(51), group(52)];
    const rows = range(heightsKm[0], 300, 1).map((km) => {
      const i = heightsKm.findLastIndex((own) => own <= km);
      const u = (km - heightsKm[i]) / (heightsKm[i + 1] - heightsKm[i]);
      return [km, Math.sqrt((1 - u) * plasmaMHz[i] ** 2 + u * plasmaMHz[i + 1] ** 2)];
    });
    const csv = Buffer.from(`height_km,plasma_MHz\n${rows.join("\n")}`);
    const scene = verticalScene(time, group(1), "a.csv", [4.5, 5, 6, 6.5]);
    const { echoes } = await ionogram(scene, {
      resources: { readFile: async () => csv, readData: async () => undefined },
    });
    const missesKm = [249.7, 248.5, 260.7, 281.4].map((km, i) => Math.abs(echoes[i].groupPathKm / 2 - km));
    expect(Math.max(...missesKm)).toBeLessThan(2);
    const scaled = await echoesOf("sao4/test.sao");
    for (const [mhz, km] of [
      [4.5, 254],
      [5, 249],
      [6, 260],
      [6.5, 284],
    ])
      expect(hasEcho(scaled, [mhz, 2 * km], [0, 1])).toBe(true);
  });
});

describe("pictures", () => {
  const ticks = ([a, b, c, d]: number[]): Ticks => [
    { pixel: a, value: b },
    { pixel: c, value: d },
  ];
  // The last two lists are model-labelled: places on the traces, and boxes of MHz and km that hold all that can be seen.
  test.each([
    [
      "cyprus1-1319882935.out.png",
      [1024, 768],
      [59, 0, 932, 35],
      [59, 6000, 694, 3000],
      [560, 484, 188, 0, 0],
      [
        [20.09, 3992],
        [12, 4105],
        [14, 3910],
        [18, 3765],
        [26, 3830],
      ],
      [
        [8, 35, 3590, 4450],
        [28.5, 30.5, 4580, 4920],
      ],
      "2011-10-29T10:08:55Z",
    ],
    [
      "example02.png",
      [1200, 900],
      [79, 0, 791, 20],
      [110, 5000, 800, 3250],
      [362, 390, 252, 255, 164],
      [
        [7.95, 4290],
        [9, 4022],
        [5.5, 4150],
        [5.5, 4370],
        [4.8, 4615],
      ],
      [[3.8, 12, 3950, 4950]],
      undefined,
    ],
    [
      "lfm_ionogram-1600464280.01.png",
      [1200, 900],
      [79, 0, 790, 20],
      [57, 4000, 763, 2250],
      [404, 465, 252, 163, 9],
      [
        [9.14, 2989],
        [6.7, 2920],
        [8.7, 3058],
        [8.6, 3032],
        [11.1, 3370],
      ],
      [[3.8, 12, 2880, 3520]],
      "2020-09-18T21:24:40Z",
    ],
  ])("%s", async (name, size, across, upward, [x, y, ...color], places, boxes, time) => {
    const picture = await decodePicture(bytesOf(`png/${name}`), name);
    expect([picture.width, picture.height, ...colorAt(picture, x, y)]).toEqual([...size, ...color]);
    const calibration: Calibration = { frequencyMHz: ticks(across), groupPathKm: ticks(upward) };
    const echoes = await echoesOf(`png/${name}`, { calibration });
    expect(echoes[0].time).toBe(time);
    for (const place of places) expect(hasEcho(echoes, place, [0.1, 15]), String(place)).toBe(true);
    const inBox = echoes.filter(({ frequencyMHz: mhz, groupPathKm: km }) =>
      boxes.some(([lowMHz, highMHz, lowKm, highKm]) => mhz > lowMHz && mhz < highMHz && km > lowKm && km < highKm),
    );
    expect(inBox.length / echoes.length).toBeGreaterThan(0.98);
  });
});
