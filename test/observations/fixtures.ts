// Small files of each format, written here from the layouts and never by the code under test.
import { randomLcg } from "d3-random";
import { encode } from "fast-png";
import { readEchoes } from "../../src/observations/read.js";
import type { Calibration, ObservedEcho, ReadOptions } from "../../src/observations/types.js";

export const read = (content: string | Uint8Array, options?: ReadOptions, name = "a.dat") =>
  readEchoes([{ name, bytes: typeof content === "string" ? Buffer.from(content) : content }], options);

export const hasEcho = (echoes: ObservedEcho[], [mhz, km]: number[], [withinMHz, withinKm]: number[]) =>
  echoes.some((echo) => Math.abs(echo.frequencyMHz - mhz) <= withinMHz && Math.abs(echo.groupPathKm - km) <= withinKm);

export const rostovList = (rows: [clock: string, mhz: number, ms: number][]) =>
  "\n[strDate]   [strTime]    [Frq_rpu]  [S_N] [B]     [A] [TypeSignalName]    [Delay]\n" +
  rows
    .map(
      ([clock, mhz, ms]) => `03.02.2020 ${clock}  ${mhz.toFixed(8)}  12.5 21.00  203.5  "No name"  ${ms.toFixed(2)}\n`,
    )
    .join("");

/** Sixty frequencies from 2 MHz, 1024 bins of 2.998 km, and a trace at bin 200 + column. */
export function istpFile(kind = "ВЗ", delayMs = 0) {
  const lines = [
    "Дата: 04.03.2021",
    "Время начала сеанса: 06:15:00 UT",
    `Режим: ${kind}`,
    `Задержка: ${delayMs} мс`,
    "Начальная частота: 2000 кГц",
    "Конечная частота: 5000 кГц",
    "Скорость сканирования: 100 кГц/с",
    "Полоса анализа: 1024 Гц",
    "Дискретность по частоте зондирования: 50 кГц\n\n",
  ];
  const page = new TextDecoder("ibm866").decode(Uint8Array.from({ length: 256 }, (_, i) => i));
  const words = Array.from({ length: 60 }, (_, column) => [
    [0x8000 + column, 1, 40, 1],
    [90, 199 + column, 100, 200 + column, 90, 201 + column],
    column === 0 ? [1, 1024] : column === 30 ? [150, 700] : [],
  ]).flat(2);
  const header = [...lines.join("\n")].map((letter) => page.indexOf(letter));
  return Uint8Array.from([...header, 0, 0, 0, 0, ...words.flatMap((word) => [word >> 8, word & 255])]);
}

/** Two ionograms of twenty frequencies from 3 MHz, with a trace at height index 190 + 2 × column. */
export function cadiFile() {
  const header = Buffer.alloc(56 + 4 * 20);
  header.write("ABC Feb  3 07:00:00 2019\nH", "latin1");
  header.writeUInt16LE(20, 26);
  header.writeUInt16LE(90, 29);
  header[44] = 2;
  for (let i = 0; i < 20; i++) header.writeFloatLE(3e6 + 1e5 * i, 56 + 4 * i);
  const record = (minute: number) => [
    [minute, 30],
    Array.from({ length: 20 }, (_, column) => {
      const index = 190 + 2 * column;
      // I and Q look like flags, and the second receiver is dead.
      return [0xe1, 0xf0, 9, 0, ...(index < 200 ? [index, 1] : [index - 200, 129]), 0, 0xff, 0xe0, 0, 0];
    }).flat(),
    0xff,
  ];
  return Uint8Array.from([...header, ...[record(0), record(10)].flat(2)]);
}

/** One record. Each group is a list of numbers in fields of eight. */
export function saoRecord(clock: string, groups: Record<number, number[]>) {
  const stamp = `FF20210630304${clock}000`;
  const counts = Array.from(
    { length: 80 },
    (_, i) => ({ 2: 1, 3: stamp.length, 80: 4 })[i + 1] ?? groups[i + 1]?.length ?? 0,
  );
  const wrap = (fields: string[]) => fields.join("").match(/.{1,120}/g) ?? [];
  const numbers = Object.values(groups).flatMap((values) => wrap(values.map((value) => value.toFixed(3).padStart(8))));
  return [...wrap(counts.map((count) => String(count).padStart(3))), "A sounder", stamp, ...numbers, ""].join("\n");
}

export function wavFile(channels: number[][], sampleRateHz: number, bits: number, isFloat = false) {
  const width = bits / 8;
  const data = Buffer.alloc(channels.length * channels[0].length * width);
  channels.forEach((samples, channel) =>
    samples.forEach((sample, i) => {
      const at = (i * channels.length + channel) * width;
      if (isFloat) data.writeFloatLE(sample, at);
      else if (bits === 8) data[at] = Math.round(128 + 127 * sample);
      else data.writeIntLE(Math.round(sample * (2 ** (bits - 1) - 1)), at, width);
    }),
  );
  const header = Buffer.from("RIFF....WAVEfmt \x10\0\0\0................data....", "latin1");
  header.writeUInt32LE(36 + data.length, 4);
  header.writeUInt16LE(isFloat ? 3 : 1, 20);
  header.writeUInt16LE(channels.length, 22);
  header.writeUInt32LE(sampleRateHz, 24);
  header.writeUInt16LE(bits, 34);
  header.writeUInt32LE(data.length, 40);
  return Buffer.concat([header, data]);
}

export const CALIBRATION: Calibration = {
  frequencyMHz: [
    { pixel: 80, value: 3 },
    { pixel: 280, value: 8 },
  ],
  groupPathKm: [
    { pixel: 180, value: 400 },
    { pixel: 60, value: 880 },
  ],
};
/** The trace of `drawnIonogram` runs from 2.5 to 8.8 MHz, past the ticks, and its faint crescent from 6 to 7.5 MHz. */
export const traceKm = (mhz: number) => 350 + 6 * (mhz - 2) ** 2;
export const crescentKm = (mhz: number) => 780 + 150 * (mhz - 6.75) ** 2;

export interface Drawing {
  ramp: (level: number) => number[];
  noise?: number;
  hasBar?: boolean;
  hasGrid?: boolean;
}

/** 400 × 240 pixels of RGBA: a frame, stripes, specks, a trace and a crescent on a white page. */
export function drawnIonogram({ ramp, noise = 0, hasBar, hasGrid }: Drawing) {
  const [width, height] = [400, 240];
  const random = randomLcg(7);
  const data = new Uint8Array(4 * width * height).fill(255);
  const paint = (x: number, y: number, color: number[]) => data.set(color.map(Math.round), 4 * (y * width + x));
  for (let x = 40; x <= 330; x++)
    for (let y = 20; y <= 210; y++) {
      const [mhz, km] = [3 + (x - 80) / 40, 400 + 4 * (180 - y)];
      const ridge = (centreKm: number) => Math.exp(-0.5 * ((km - centreKm) / 6) ** 2);
      const level =
        noise * (2 + 2 * (random() + random() + random() - 1.5)) +
        (mhz > 2.5 && mhz < 8.8 ? 0.75 * ridge(traceKm(mhz)) : 0) +
        (mhz > 6 && mhz < 7.5 ? 0.22 * ridge(crescentKm(mhz)) : 0) +
        ([120, 121, 122, 123, 260].includes(x) ? 0.4 : 0) +
        (x % 61 === 0 && y % 53 === 0 ? 0.8 : 0);
      const isFrame = x === 40 || x === 330 || y === 20 || y === 210;
      const isGrid = hasGrid && (y % 40 === 10 || x % 50 === 0) && level < 0.3;
      paint(x, y, isFrame ? [0, 0, 0] : isGrid ? [190, 190, 190] : ramp(Math.min(1, Math.max(0, level))));
    }
  for (let x = 355; hasBar && x < 370; x++) for (let y = 30; y <= 200; y++) paint(x, y, ramp((200 - y) / 170));
  // Stands in for the lettering under the axis.
  for (let x = 150; x < 220; x++) if (x % 5 < 3) paint(x, 226, [0, 0, 0]);
  return { width, height, data };
}

export const pngOf = (drawing: Drawing) => encode(drawnIonogram(drawing));
export const inkOnWhite = (level: number) => [255, 255, 255].map((white) => white * (1 - level));
