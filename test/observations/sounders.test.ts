import { range } from "d3-array";
import fc from "fast-check";
import { encode as encodeJpeg } from "jpeg-js";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { ionogram, resolveScene } from "../../src/index.js";
import { encode as encodePng } from "fast-png";
import { CALIBRATION, cadiFile, istpFile, read, rostovList, saoRecord, wavFile } from "./fixtures.js";

const BIN_KM = 2.99792458;

describe("ISTP", () => {
  test("gives the trace, without the speck, the noise words or the end mark", async () => {
    const { echoes, warnings } = await read(istpFile());
    expect(warnings).toEqual([]);
    expect(echoes).toMatchObject(
      range(60).map((k) => ({
        time: "2021-03-04T06:15:00Z",
        frequencyMHz: expect.closeTo(2 + 0.05 * k, 6),
        groupPathKm: expect.closeTo((200 + k) * BIN_KM, 2),
      })),
    );
  });

  test("the header's delay moves the window, and binKm replaces its scale", async () => {
    expect((await read(istpFile("НЗ", 3))).echoes[0].groupPathKm).toBeCloseTo(500 * BIN_KM, 2);
    expect((await read(istpFile(), { binKm: 1.25 })).echoes[0].groupPathKm).toBe(500);
  });

  test.each([100, 600, -2])("cut at %i, it is refused by the byte", (length) =>
    expect(read(istpFile().slice(0, length))).rejects.toThrow(/a.dat: byte \d+: .*cut off/),
  );
});

describe("CADI", () => {
  test("gives each ionogram, past height index 200 and through bytes that look like flags", async () => {
    const expected = ["07:00:30", "07:10:30"].flatMap((clock) =>
      range(20).map((k) => ({
        time: `2019-02-03T${clock}Z`,
        frequencyMHz: (30 + k) / 10,
        groupPathKm: 6 * (190 + 2 * k),
      })),
    );
    expect((await read(cadiFile())).echoes).toMatchObject(expected);
  });

  test("a cut file keeps its complete ionograms, and is refused if it has none", async () => {
    const { echoes, warnings } = await read(cadiFile().slice(0, -5), { utcOffsetHours: 0 });
    expect(echoes).toHaveLength(20);
    expect(warnings).toEqual([expect.stringMatching(/byte \d+: .*cut off.*kept the 1 ionogram/)]);
    await expect(read(cadiFile().slice(0, 200))).rejects.toThrow(/byte 200: .*cut off/);
  });

  test("an absurd count of frequencies is refused", () =>
    expect(read(cadiFile().fill(31, 26, 28))).rejects.toThrow(/byte 26: 7967 frequencies/));
});

describe("SAO", () => {
  const traces = saoRecord("120000", { 7: [250, 9999, 0, 1260.5], 11: [4, 5, 6, 7], 22: [270], 25: [7.5] });

  test("gives O and X traces without their missing points, where fields touch", async () => {
    for (const bytes of [Buffer.from(traces), Buffer.from(`\ufeff${traces.replaceAll("\n", "\r\n")}`, "utf16le")])
      expect((await read(bytes)).echoes).toMatchObject([
        { time: "2021-03-04T12:00:00Z", frequencyMHz: 4, groupPathKm: 500, mode: "O", label: "1F2" },
        { frequencyMHz: 7, groupPathKm: 2521, mode: "O" },
        { frequencyMHz: 7.5, groupPathKm: 540, mode: "X" },
      ]);
  });

  test("faults are named by line", async () => {
    await expect(read(traces.slice(0, -3))).rejects.toThrow(/a.dat:8: .*cut off/);
    await expect(read(traces.replace("250.000", "25x.000"))).rejects.toThrow(/a.dat:5: .*not a number/);
  });

  test("as a fixed ionosphere, the profile nearest in time gives a parabolic layer's virtual height", async () => {
    const heightsKm = range(200, 401, 4);
    const parabola = (criticalMHz: number) => ({
      51: heightsKm,
      52: heightsKm.map((km) => criticalMHz * Math.sqrt(1 - ((km - 300) / 100) ** 2)),
    });
    const site = { latDeg: 40, lonDeg: 10 };
    const scene = resolveScene({
      version: 1,
      time: "2021-03-04T12:50:00Z",
      transmitter: site,
      receiver: site,
      ionosphere: { model: "grid", file: "a.sao" },
      background: "fixed",
      field: { model: "none" },
      frequenciesMHz: [6],
      modes: ["O"],
    });
    const run = (text: string) =>
      ionogram(scene, { resources: { readFile: async () => Buffer.from(text), readData: async () => undefined } });
    const { echoes } = await run(saoRecord("120000", parabola(7)) + saoRecord("130000", parabola(8)));
    expect(Math.abs(echoes[0].groupPathKm / 2 - (200 + 75 * Math.atanh(0.75)))).toBeLessThan(0.5);
    await expect(run(traces)).rejects.toThrow("no true-height profile");
  });
});

describe("damaged files are read or refused, and never crash", () => {
  const pixels = {
    width: 48,
    height: 48,
    data: Uint8Array.from(range(4 * 48 * 48), (i) => (i % 4 === 3 ? 255 : (i * i) % 251)),
  };
  const options = {
    calibration: {
      ...CALIBRATION,
      frequencyMHz: [
        { pixel: 2, value: 3 },
        { pixel: 45, value: 8 },
      ],
      groupPathKm: [
        { pixel: 45, value: 400 },
        { pixel: 2, value: 800 },
      ],
    },
    sweep: { startMHz: 3, rateKHzPerS: 500 },
  } satisfies Parameters<typeof read>[1];
  test.each<[string, Uint8Array]>([
    ["ISTP", istpFile()],
    ["CADI", cadiFile()],
    ["SAO", Buffer.from(saoRecord("120000", { 7: [250, 260], 11: [4, 5] }))],
    ["Rostov", Buffer.from(rostovList([["10:00:10.500", 9, 5]]))],
    ["WAV", wavFile([range(1200).map((i) => Math.sin(i))], 4000, 16)],
    ["PNG", encodePng(pixels)],
    ["JPEG", encodeJpeg(pixels).data],
  ])("%s", async (_, whole) => {
    await read(whole, options);
    const place = fc.oneof(fc.nat(63), fc.nat(whole.length - 1));
    const damage = fc.array(fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 255))), { maxLength: 4 });
    const property = fc.asyncProperty(damage, fc.option(place, { freq: 2 }), async (changes, length) => {
      const bytes = Uint8Array.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      const outcome = await read(bytes.slice(0, length ?? undefined), options).catch((error: unknown) => {
        expect(error).toBeInstanceOf(InputError);
      });
      for (const echo of outcome?.echoes ?? []) expect(echo.frequencyMHz + echo.groupPathKm).toBeLessThan(Infinity);
    });
    await fc.assert(property, { seed: 4, numRuns: 150 });
  });
});
