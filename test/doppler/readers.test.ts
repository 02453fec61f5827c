import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { range } from "d3-array";
import { randomLcg, randomNormal } from "d3-random";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, readDoppler, readEchoes } from "../../src/node/index.js";
import { isDopplerFile } from "../../src/observations/doppler/read.js";
import { needObservations, observationsFolder } from "../support/shared.js";

const bytesOf = (text) => (typeof text === "string" ? new TextEncoder().encode(text) : text);
const read = (content, options = {}, name = "a.csv") => readDoppler([{ name, bytes: bytesOf(content) }], options);
const SHIFTS = [0.125, -0.25, 0.5, 0.031];
const TIMES = SHIFTS.map((_, i) => `2024-07-26T06:00:0${i}Z`);
const WANTED = SHIFTS.map((dopplerHz, i) => ({ time: TIMES[i], frequencyMHz: 10, dopplerHz }));
const lines = (header, row) => [header, ...SHIFTS.map(row)].join("\n") + "\n";

const GRAPE = lines(
  [
    "#,2024-07-26T00:00:00Z,N0000099,EN91fh,41.3,-81.5,285,Town,G1,WWV10",
    "#######################################",
    "# Callsign                 N0CALL",
    "# Beacon Now Decoded       WWV10",
    "UTC,Freq,Vpk",
  ].join("\n"),
  (hz, i) => `${TIMES[i]}, ${(1e7 + hz).toFixed(3)}, 0.0${i + 1}`,
);

test.for(
  Object.entries({
    "a plain table": lines("time,frequencyMHz,dopplerHz", (hz, i) => `${TIMES[i]},10,${hz}`),
    "semicolons, commas and another zone": lines(
      "Station log\n\nTime (UTC+3);Frequency, kHz;Doppler, mHz",
      (hz, i) => `26.07.2024 09:00:0${i};10000;${(1000 * hz).toFixed(1).replace(".", ",")}`,
    ),
    "received frequencies": lines("time\tfrequency_Hz", (hz, i) => `${TIMES[i]}\t${1e7 + hz}`),
    "UTF-16": Buffer.from(
      `\ufeff${lines("time,frequencyMHz,dopplerHz", (hz, i) => `${TIMES[i]},10,${hz}`)}`,
      "utf16le",
    ),
    "a Grape file": GRAPE,
    "a compressed Grape file": gzipSync(GRAPE),
    "an early Grape file": lines(
      "2024-07-26, N0CALL, Town\nUTC,Freq,Freq Err,Vpk,dBV(Vpk)",
      (hz, i) => `06:00:0${i}, ${(1e7 + hz).toFixed(3)}, ${hz}, 0.01, -40`,
    ),
  }),
)("%s gives the same readings", async ([, content]) => {
  expect(await isDopplerFile(bytesOf(content), "a.csv")).toBe(true);
  expect((await read(content)).samples).toEqual(WANTED);
});

test("a Grape file finds its link by its header", async () => {
  const { samples } = await read(GRAPE, { linkNames: ["CHU-N0CALL", "WWV-N0CALL"] });
  expect(samples[0].link).toBe("WWV-N0CALL");
});

test("a table of echoes is no Doppler record, and a table with no carrier asks for one", async () => {
  const echoes = lines("time,frequencyMHz,groupPathKm,dopplerHz", (hz, i) => `${TIMES[i]},10,500,${hz}`);
  expect(await isDopplerFile(bytesOf(echoes), "a.csv")).toBe(false);
  const bare = lines("time,doppler_Hz", (hz, i) => `${TIMES[i]},${hz}`);
  await expect(read(bare)).rejects.toThrow(/a.csv.*--carrier/);
  expect((await read(bare, { carrierMHz: 10 })).samples).toEqual(WANTED);
});

test("a damaged table is read or refused, and nothing else", async () => {
  const damage = fc.array(fc.tuple(fc.nat(GRAPE.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(damage, async (changes) => {
      const bytes = bytesOf(GRAPE);
      for (const [at, byte] of changes) bytes[at] = byte;
      const outcome = await read(bytes).catch((error) => error);
      expect(
        outcome instanceof InputError || outcome.samples.every(({ dopplerHz }) => Math.abs(dopplerHz) <= 100),
      ).toBe(true);
    }),
    { seed: 1, numRuns: 150 },
  );
});

function wavOf(channels, rateHz) {
  const data = Buffer.from(
    Int16Array.from(
      range(channels[0].length * channels.length),
      (i) => 8000 * channels[i % channels.length][Math.floor(i / channels.length)],
    ).buffer,
  );
  const head = Buffer.from("RIFF....WAVEfmt ....................data....");
  [
    [4, 36 + data.length],
    [16, 16],
    [20, 1 + (channels.length << 16)],
    [24, rateHz],
    [28, 2 * channels.length * rateHz],
    [32, 2 * channels.length + (16 << 16)],
    [40, data.length],
  ].forEach(([at, value]) => head.writeUInt32LE(value, at));
  return Buffer.concat([head, data]);
}

test.for([
  ["audio", 4000, 1000],
  ["I and Q", 10, 0],
])("the line in a noisy recording of %s follows the carrier", async ([kind, rateHz, toneHz]) => {
  const noise = randomNormal.source(randomLcg(0.4))(0, 0.4);
  // The shift is 0.4 sin(2πt/900) Hz, and the phase its integral.
  const phases = range(900 * rateHz).map(
    (i) => (2 * Math.PI * toneHz * i) / rateHz - 0.4 * 900 * Math.cos((2 * Math.PI * i) / rateHz / 900),
  );
  const channels = (kind === "audio" ? [Math.cos] : [Math.cos, Math.sin]).map((part) =>
    phases.map((phase) => part(phase) + noise()),
  );
  const bytes = wavOf(channels, rateHz);
  const { samples, spectrograms } = await read(bytes, { carrierMHz: 10 }, "wwv_20240726_060000.wav");
  expect(samples.length).toBeGreaterThan(50);
  for (const { time, dopplerHz, powerFraction } of samples) {
    const afterS = (Date.parse(time) - Date.parse(TIMES[0])) / 1000;
    expect(Math.abs(dopplerHz - 0.4 * Math.sin((2 * Math.PI * afterS) / 900))).toBeLessThan(0.015);
    expect(powerFraction).toBeGreaterThan(0.6);
  }
  expect(spectrograms[0].timesMs).toHaveLength(samples.length);
  await expect(read(bytes, {}, "wwv_20240726_060000.wav")).rejects.toThrow("--carrier");
  const hiss = await read(
    wavOf(
      channels.map((own) => own.map(() => noise())),
      rateHz,
    ),
    { carrierMHz: 10, toneHz, time: TIMES[0] },
  );
  expect(Math.max(...hiss.samples.map(({ powerFraction }) => powerFraction))).toBeLessThan(0.3);
});

test("a bearing log from Rostov", async (context) => {
  needObservations(context);
  const bytes = readFileSync(join(observationsFolder, "doppler/rostov-bearings/2019_04_04_0000_01.log"));
  expect(await isDopplerFile(bytes, "a.log")).toBe(true);
  const { samples } = await read(bytes, { utcOffsetHours: 3 });
  expect(samples).toHaveLength(422);
  expect(samples[0]).toMatchObject({
    time: "2019-04-03T21:00:03.418Z",
    frequencyMHz: 4.996,
    arrivalElevationDeg: 24,
    arrivalAzimuthDeg: 353.5,
    dopplerHz: -0.06,
  });
  await expect(readEchoes([{ name: "a.log", bytes }])).rejects.toThrow("bearings");
});
