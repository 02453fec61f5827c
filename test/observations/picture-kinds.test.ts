import { range } from "d3-array";
import { randomLcg } from "d3-random";
import { encode } from "fast-png";
import { encode as encodeJpeg } from "jpeg-js";
import { describe, expect, test } from "vitest";
import { formatCalibration, parseCalibration } from "../../src/observations/calibration.js";
import { decodePicture } from "../../src/observations/picture/decode.js";
import type { Calibration, ObservedEcho } from "../../src/observations/types.js";
import { expectSurvivesDamage } from "../support/damage.js";
import { read } from "./fixtures.js";

const [WIDTH, HEIGHT] = [360, 240];
/** 40 pixels to 1 MHz, and 2.5 km to a pixel from the ground up. */
const TICKS: Calibration = {
  frequencyMHz: [
    { pixel: 60, value: 2 },
    { pixel: 260, value: 7 },
  ],
  virtualHeightKm: [
    { pixel: 180, value: 100 },
    { pixel: 60, value: 400 },
  ],
};
const traceY = (x: number, shift = 0) => Math.round(140 - ((x - shift - 60) / 24) ** 2);

function drawn(colorAt: (x: number, y: number) => number[] | undefined, legend: number[][] = []) {
  const data = new Uint8Array(4 * WIDTH * HEIGHT).fill(255);
  for (let x = 20; x <= 300; x++)
    for (let y = 20; y <= 221; y++)
      data.set(x === 20 || x === 300 || y === 20 || y === 221 ? [0, 0, 0] : (colorAt(x, y) ?? []), 4 * (y * WIDTH + x));
  legend.forEach((color, k) => {
    for (let x = 308; x < 350; x++) for (let y = 0; y < 14; y++) data.set(color, 4 * ((22 + 18 * k + y) * WIDTH + x));
  });
  return encode({ width: WIDTH, height: HEIGHT, data });
}

function expectOn(echoes: ObservedEcho[], shift: number, fewest = 180) {
  expect(echoes.length).toBeGreaterThan(fewest);
  for (const { frequencyMHz, groupPathKm } of echoes)
    expect(Math.abs(220 - groupPathKm / 5 - traceY(40 * frequencyMHz - 20, shift))).toBeLessThan(1.1);
}

describe("modes by colour", () => {
  const [pink, red, green, pale, cyan] = [
    [255, 66, 156],
    [255, 0, 49],
    [0, 128, 0],
    [129, 184, 96],
    [16, 222, 255],
  ];
  const ionogram = (O: number[], X: number[], legend?: number[][]) =>
    drawn((x, y) => {
      if (y === Math.round(195 - x / 8)) return [0, 0, 0];
      if (x > 80 && y === traceY(x)) return O;
      if (x > 100 && y === traceY(x, 30)) return X;
      if (y === 50 && x < 90) return cyan;
      return x % 40 === 0 || y % 20 === 0 ? [173, 178, 188] : undefined;
    }, legend);
  const modes = (echoes: ObservedEcho[], mode: string) => echoes.filter((echo) => echo.mode === mode);

  test("a GIRO legend is enough: the black profile and the echoes from aside are not picked", async () => {
    const { echoes } = await read(ionogram(pink, pale, [cyan, pink, red, green, pale]), { calibration: TICKS });
    expectOn(modes(echoes, "O"), 0);
    expectOn(modes(echoes, "X"), 30);
    expect(echoes.every(({ mode }) => mode)).toBe(true);
  });

  test("under the legend of Doppler shifts, cyan is O too", async () => {
    const legend = [cyan, pink, red, green, pale, [255, 115, 8], [255, 189, 107]];
    const { echoes } = await read(ionogram(red, green, legend), { calibration: TICKS });
    expect(modes(echoes, "O").filter((echo) => echo.groupPathKm === 850).length).toBeGreaterThan(60);
  });

  test("a calibration names the colours of any picture", async () => {
    const calibration = await parseCalibration(
      `${formatCalibration(TICKS)}colors: {O: [0, 0, 200], X: [orange, "#800080"]}`,
    );
    expect(await parseCalibration(formatCalibration(calibration))).toEqual(calibration);
    const { echoes } = await read(ionogram([10, 0, 210], [255, 165, 0]), { calibration });
    expectOn(modes(echoes, "O"), 0);
    expectOn(modes(echoes, "X"), 30);
  });

  test.each(["colors:\n  O: #ff0031", "colors: {O: redd}", "colors: {O: red, X: '#f00'}"])("%j is refused", (text) =>
    expect(parseCalibration(formatCalibration(TICKS) + text, "c.yaml")).rejects.toThrow(
      /c.yaml:\d: colors.*(colour|differ)/,
    ),
  );
});

test("ground clutter is left out, and the E trace above it is kept", async () => {
  const random = randomLcg(2);
  const png = drawn((x, y) => {
    const clutter = x < 200 && y > 184 ? 0.25 + 0.015 * (y - 184) : 0;
    const trace = x > 80 ? Math.exp(-0.5 * (y - traceY(x)) ** 2) : 0;
    const sporadic = x > 60 && x < 140 ? Math.exp(-0.5 * (y - 176) ** 2) : 0;
    const level = Math.min(1, 0.12 * random() + clutter * (0.8 + 0.4 * random()) + 0.7 * (trace + sporadic));
    return range(3).map(() => 255 * (1 - level));
  });
  const { echoes } = await read(png, { calibration: TICKS });
  expectOn(
    echoes.filter((echo) => echo.groupPathKm >= 300),
    0,
  );
  const low = echoes.filter((echo) => echo.groupPathKm < 300);
  expect(low.length).toBeGreaterThan(60);
  expect(low.filter((echo) => Math.abs(echo.groupPathKm - 220) > 6)).toEqual([]);
});

test("a log axis of frequency", async () => {
  const calibration: Calibration = {
    ...TICKS,
    frequencyMHz: [
      { pixel: 60, value: 2 },
      { pixel: 260, value: 8 },
    ],
    frequencyScale: "log",
  };
  const { echoes } = await read(
    drawn((x, y) => (y === 100 && x >= 110 && x <= 160 ? [0, 0, 0] : undefined)),
    { calibration },
  );
  expect([echoes[0].frequencyMHz, echoes.at(-1)?.frequencyMHz]).toEqual([expect.closeTo(2 * Math.SQRT2, 5), 4]);
});

describe("EXIF", () => {
  /** Six blocks of grey, three across. */
  const pixels = Uint8Array.from(
    range(4 * 24 * 16),
    (i) => 40 * (3 * Math.floor(i / 4 / 24 / 8) + Math.floor(((i / 4) % 24) / 8)),
  );
  const jpeg = encodeJpeg({ width: 24, height: 16, data: pixels }, 100).data;
  function turned(orientation: number) {
    const tiff =
      orientation % 2
        ? `4d4d002a00000008000101120003000000010_0${orientation}0000`
        : `49492a0008000000010012010300010000000${orientation}000000`;
    const exif = Buffer.from(`ffe1001e457869660000${tiff.replace("0_", "00")}`, "hex");
    return Buffer.concat([jpeg.subarray(0, 2), exif, jpeg.subarray(2)]);
  }

  // As Pillow turns them.
  test.each(
    ["012 345", "210 543", "543 210", "345 012", "03 14 25", "30 41 52", "52 41 30", "25 14 03"].map(
      (rows, i) => [i + 1, rows] as const,
    ),
  )("orientation %i", async (orientation, rows) => {
    const { width, height, rgb } = await decodePicture(turned(orientation), "a.jpg");
    const blocks = range(4, height, 8).map((y) =>
      range(4, width, 8)
        .map((x) => Math.round(rgb[3 * (y * width + x)] / 40))
        .join(""),
    );
    expect(blocks.join(" ")).toBe(rows);
  });

  test("damaged", () => expectSurvivesDamage(turned(6), (bytes) => decodePicture(bytes, "a.jpg")));
});
