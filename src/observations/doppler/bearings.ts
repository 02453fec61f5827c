// Logs of the direction finder at Rostov-on-Don, made at one frequency.
import type { InputError } from "../../base/errors.js";
import { sniffText } from "../../formats/loose-lines.js";
import { counted } from "../../text/words.js";
import { rostovRows } from "../formats/rostov.js";
import { placeOf } from "../station.js";
import { noiseIn } from "./fades.js";
import type { DopplerFile, DopplerReading, DopplerStation, ReadRow } from "./types.js";

const HEADINGS = ["[Frq_rpu]", "[Dopler]", "[B]", "[A]", "[S_N]", "[Delay]"];

export const isRostov = (bytes: Uint8Array): boolean => sniffText(bytes, 4096).includes("[strDate]");

/** Its ionograms have the same layout, with delays. */
export async function holdsBearings(bytes: Uint8Array, file: string): Promise<boolean> {
  for await (const { numbers } of rostovRows({ file, bytes }, HEADINGS, [], () => undefined)) return numbers[5] === 0;
  return false;
}

export async function readBearings(reading: DopplerReading): Promise<DopplerFile> {
  const { options, warn } = reading;
  if (options.utcOffsetHours === undefined) warn("the times name no zone and were taken as UT: --utc-offset sets it");
  const samples: ReadRow[] = [];
  const faults: InputError[] = [];
  const station: DopplerStation = {};
  for await (const row of rostovRows(reading, HEADINGS, ["[BaseLat]", "[BaseLon]"], (fault) => faults.push(fault))) {
    const [frequencyMHz, dopplerHz, arrivalElevationDeg, arrivalAzimuthDeg, snrDb, , latDeg, lonDeg] = row.numbers;
    samples.push({ time: row.time, frequencyMHz, dopplerHz, arrivalElevationDeg, arrivalAzimuthDeg, snrDb });
    station.place ??= placeOf(latDeg, lonDeg);
  }
  if (faults.length > samples.length) throw faults[0];
  if (faults.length > 0)
    warn(`${counted(faults.length, "faulty row")} left out, from line ${faults[0].place.line}: ${faults[0].reason}`);
  // While a station sends pulses its bearings still hold, and only the shifts are noise.
  const isNoise = noiseIn({
    timesS: samples.map(({ time }) => Date.parse(time!) / 1000),
    shiftsHz: samples.map(({ dopplerHz }) => dopplerHz),
    levelsDb: samples.map(() => NaN),
  });
  for (const [i, sample] of samples.entries()) if (isNoise[i]) sample.powerFraction = 0;
  return { format: "bearings", samples, station };
}
