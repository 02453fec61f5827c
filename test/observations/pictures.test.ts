import { deflateSync } from "node:zlib";
import { range } from "d3-array";
import { rgb } from "d3-color";
import { interpolateTurbo, interpolateViridis } from "d3-scale-chromatic";
import { encode } from "fast-png";
import { encode as encodeJpeg } from "jpeg-js";
import { describe, expect, test } from "vitest";
import { formatCalibration, parseCalibration } from "../../src/observations/calibration.js";
import { decodePicture } from "../../src/observations/picture/decode.js";
import { CALIBRATION, crescentKm, drawnIonogram, hasEcho, inkOnWhite, pngOf, read, traceKm } from "./fixtures.js";

const rampOf = (interpolate: (level: number) => string) => (level: number) => {
  const { r, g, b } = rgb(interpolate(level));
  return [r, g, b];
};
/** White, black, red: the strongest colour is brighter than the middle one. */
const throughBlack = (level: number) => (level < 0.5 ? inkOnWhite(2 * level) : [510 * (level - 0.5), 0, 0]);
const viridis = { ramp: rampOf(interpolateViridis), noise: 0.04, hasBar: true };

describe("picks follow the trace and the faint crescent, and not stripes, specks or grid lines", () => {
  test.each<[string, () => Uint8Array]>([
    ["a colour bar", () => pngOf(viridis)],
    ["the same as JPEG", () => encodeJpeg(drawnIonogram(viridis), 85).data],
    ["a scale that passes through black", () => pngOf({ ramp: throughBlack, noise: 0.04, hasBar: true })],
    ["a rainbow with no bar", () => pngOf({ ramp: rampOf(interpolateTurbo), noise: 0.04 })],
    ["grey noise with no bar", () => pngOf({ ramp: inkOnWhite, noise: 0.04 })],
    ["clean ink with a grid", () => pngOf({ ramp: inkOnWhite, hasGrid: true })],
    ["the same as JPEG", () => encodeJpeg(drawnIonogram({ ramp: inkOnWhite, hasGrid: true }), 85).data],
  ])("%s", async (_, make) => {
    const { echoes } = await read(make(), { calibration: CALIBRATION }, "vas_20150310_103400.png");
    const shareFound = (frequenciesMHz: number[], pathKm: (mhz: number) => number) =>
      frequenciesMHz.filter((mhz) => hasEcho(echoes, [mhz, pathKm(mhz)], [0.03, 6])).length / frequenciesMHz.length;
    expect(shareFound(range(2.6, 8.8, 0.05), traceKm)).toBeGreaterThan(0.95);
    expect(shareFound(range(6.05, 7.5, 0.05), crescentKm)).toBeGreaterThan(0.85);
    const strays = echoes.filter(({ frequencyMHz, groupPathKm }) =>
      [traceKm, crescentKm].every((pathKm) => Math.abs(groupPathKm - pathKm(frequencyMHz)) > 10),
    );
    expect(strays.length / echoes.length).toBeLessThan(0.03);
    expect(echoes[0].time).toBe("2015-03-10T10:34:00Z");
  });
});

test("the upright axis may be a virtual height, and the area may be given", async () => {
  const { frequencyMHz } = CALIBRATION;
  const calibration = await parseCalibration(
    formatCalibration({
      frequencyMHz,
      virtualHeightKm: [
        { pixel: 180, value: 200 },
        { pixel: 60, value: 440 },
      ],
      area: { left: 160, right: 200, top: 25, bottom: 205 },
      colorBar: { weak: [360, 200], strong: [360, 30] },
      link: "A: B",
    }),
  );
  const { echoes } = await read(pngOf(viridis), { calibration });
  expect([echoes[0].frequencyMHz, echoes.at(-1)?.frequencyMHz, echoes[0].link]).toEqual([5, 6, "A: B"]);
  expect(Math.abs(echoes[0].groupPathKm - traceKm(5))).toBeLessThan(2);
});

test.each([
  [
    "a palette",
    {
      data: Uint8Array.of(1, 0),
      channels: 1,
      palette: [
        [9, 8, 7],
        [1, 2, 3],
      ],
    },
    [1, 2, 3, 9, 8, 7],
  ],
  ["one bit", { data: Uint8Array.of(0b01000000), channels: 1, depth: 1 as const }, [0, 0, 0, 255, 255, 255]],
  [
    "16-bit grey and alpha",
    { data: Uint16Array.of(257, 65535, 0, 0), channels: 2, depth: 16 as const },
    [1, 1, 1, 255, 255, 255],
  ],
])("a PNG with %s", async (_, image, colors) => {
  expect([...(await decodePicture(encode({ width: 2, height: 1, ...image }), "a.png")).rgb]).toEqual(colors);
});

test("pictures that cannot be used are refused, each for its own reason", async () => {
  const png = Buffer.from(pngOf({ ramp: inkOnWhite }));
  const refusal = (bytes: Uint8Array, calibration = CALIBRATION) => expect(read(bytes, { calibration })).rejects;
  await expect(read(png)).rejects.toThrow("two known ticks");
  await refusal(png.subarray(0, 500)).toThrow(/byte 33: .*cut off/);
  await refusal(encodeJpeg(drawnIonogram(viridis)).data.subarray(0, 2000)).toThrow(/byte 2000: .*cut off/);
  await refusal(Buffer.from(png).fill(1, 17, 18)).toThrow(/byte 16: a picture of 65936 × 240 .*limit/);
  await refusal(png, {
    ...CALIBRATION,
    frequencyMHz: [
      { pixel: 80, value: 3 },
      { pixel: 900, value: 8 },
    ],
  }).toThrow("outside this picture");
  await refusal(png, {
    ...CALIBRATION,
    frequencyMHz: [
      { pixel: 80, value: 3000 },
      { pixel: 280, value: 8000 },
    ],
  }).toThrow("check the units");

  const swollen = deflateSync(Buffer.alloc(5e6));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(swollen.length);
  const parts = [png.subarray(0, 33), length, Buffer.from("IDAT"), swollen, Buffer.alloc(4), png.subarray(-12)];
  await refusal(Buffer.concat(parts)).toThrow("do not make 400 × 240 pixels");
});

test.each([
  [
    "frequencyMHz: [{pixel: 1, value: 2}, {pixel: 9, value: 3}]\ndelayMS: []",
    /c.yaml:2: delayMS: unknown key; did you mean "delayMs"/,
  ],
  ["frequencyMHz: [{pixel: 1, value: 2}, {pixel: 1, value: 3}]", /c.yaml:1: frequencyMHz: the two ticks must differ/],
  ["frequencyMHz: [{pixel: 1, value: 2}, {pixel: 9, value: 3}]", /exactly one of groupPathKm/],
  ["", /is not a calibration/],
])("the calibration %j is refused", (text, message) =>
  expect(parseCalibration(text, "c.yaml")).rejects.toThrow(message),
);
