// A WAV recording of a carrier, as audio or as I and Q.
import { mean } from "d3-array";
import { InputError } from "../../base/errors.js";
import { counted } from "../../text/words.js";
import { baseName, timeInName } from "../times.js";
import { type Recording, decodeWav } from "../wav.js";
import { Carrier, finishCarriers } from "./carrier.js";
import { dialInName } from "./names.js";
import { HOP_S, SPECTRUM_S } from "./spectra.js";
import { beaconsIn, timeCarrierNear } from "./time-stations.js";
import { type Band, probesOf, tuningOf } from "./tuning.js";
import type { DopplerContext, DopplerFile, DopplerReading } from "./types.js";

const SLOWEST_HZ = 4;
/** No sound is recorded at less. */
const SLOWEST_AUDIO_HZ = 200;
const SHORTEST_S = SPECTRUM_S + HOP_S;

/** Two channels are I and Q, unless one repeats the other or is silent. */
function bandOf({ channels, length, sampleRateHz }: Recording, { file, options }: DopplerContext): Band {
  const count = counted(channels.length, "channel");
  if (options.channels?.some((number) => number > channels.length))
    throw new InputError(`has ${count}, counted from 1, and so no channel ${Math.max(...options.channels)}`, { file });
  if (!options.channels && channels.length > 2)
    throw new InputError(`has ${count}: choose one with --channel N, or I and Q with --channel N,M`, { file });
  const [re, im] = options.channels?.map((number) => channels[number - 1]) ?? channels;
  const audio = (sound: Band["re"]): Band => ({ re: sound, im: () => 0, isComplex: false, length, sampleRateHz });
  if (!im) return audio(re);

  const probes = probesOf(length, 2000);
  const average = (of: (index: number) => number): number => mean(probes, (i) => of(i))!;
  const covariance = (a: Band["re"], b: Band["re"]): number => average((i) => a(i) * b(i)) - average(a) * average(b);
  const [first, second, both] = [covariance(re, re), covariance(im, im), covariance(re, im)];
  // A carrier near 0 Hz may hardly turn in the whole recording, and its I and Q then look alike or unequal.
  const slack = sampleRateHz < SLOWEST_AUDIO_HZ ? 1e-3 : 0.1;
  const isPair = Math.min(first, second) > slack * Math.max(first, second) && both ** 2 < (1 - slack) * first * second;
  if (isPair || options.channels) return { re, im, isComplex: true, length, sampleRateHz };
  return audio(first >= second ? re : im);
}

export function readRecording(reading: DopplerReading): DopplerFile {
  const { file, bytes, options, warn } = reading;
  const dial = dialInName(file);
  const beacons = beaconsIn(baseName(file));
  const stated = options.carrierMHz ?? beacons.at(0)?.frequencyMHz;
  if (stated === undefined && !dial)
    throw new InputError("a recording does not hold its carrier's frequency: give --carrier MHZ", { file });
  const time = options.time ?? timeInName(file);
  if (!time)
    throw new InputError(
      "the recording's start is not known: give --time, or put one such as 20240726_060000 in the name",
      { file },
    );
  const recording = decodeWav(bytes, file, SLOWEST_HZ, warn);
  const { sampleRateHz, length, runs } = recording;
  if (length < SHORTEST_S * sampleRateHz)
    throw new InputError(
      `a recording of ${Math.floor(length / sampleRateHz)} s is too short: it needs ${SHORTEST_S} s`,
      { file },
    );
  if (dial?.mode === "am")
    throw new InputError("was recorded in AM, which keeps no Doppler shift: record I and Q, or a sideband", { file });

  const band = bandOf(recording, reading);
  const sign = dial?.mode === "lsb" && !band.isComplex ? -1 : 1;
  const frequencyMHz = stated ?? timeCarrierNear(dial!.frequencyMHz, Math.min(0.005, sampleRateHz / 2e6));
  // A dial tells where the carrier lies in I and Q, and in sound only if the name gives the sideband too.
  const placedHz = dial && frequencyMHz && sign * Math.round(1e6 * (frequencyMHz - dial.frequencyMHz));
  const isPlaced = Math.abs(placedHz ?? NaN) < sampleRateHz / 2 && (band.isComplex || (dial?.mode && placedHz! > 0));
  const tuning = tuningOf(band, reading, isPlaced ? placedHz : undefined);
  const carrierMHz = frequencyMHz ?? Math.round(1e6 * dial!.frequencyMHz + sign * tuning.toneHz) / 1e6;

  const carrier = new Carrier(carrierMHz, sampleRateHz, Date.parse(time), tuning);
  runs.forEach(({ index, lost }, i) =>
    carrier.add(index + lost, {
      length: (runs[i + 1]?.index ?? length) - index,
      re: index === 0 ? band.re : (at) => band.re(index + at),
      im: index === 0 ? band.im : (at) => band.im(index + at),
    }),
  );
  const station = { transmitterNames: beacons.map(({ name }) => name) };
  return { format: "wav", station, isMirrored: sign < 0, ...finishCarriers([carrier], reading) };
}
