// A chirp sounder's beat signal in a WAV file. Ours carry their sweep in the file's comment.
import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { completeSweep } from "../../sounding/chirp/signal.js";
import { parseTime } from "../../text/times.js";
import { pickFromSpectra } from "../picking/pick.js";
import { PLAUSIBLE } from "../range.js";
import { spectrogram } from "../spectrogram.js";
import { outsideTime } from "../times.js";
import type { Reader } from "../types.js";
import { decodeWav } from "../wav.js";

const NOTE = z.object({
  format: z.literal("ionoray-beat"),
  formatVersion: z.literal(1),
  time: z.string(),
  link: z.string(),
  sweep: z.object({ startMHz: z.number(), rateKHzPerS: z.number(), segmentS: z.number(), zeroBeatDelayMs: z.number() }),
});
type Note = z.infer<typeof NOTE>;

function noteIn(comment = ""): Note | undefined {
  try {
    return NOTE.parse(JSON.parse(comment.replaceAll("\0", "")));
  } catch {
    return undefined; // Somebody else's comment.
  }
}

export const readBeat: Reader = (reading) => {
  const { file, bytes, options } = reading;
  const recording = decodeWav(bytes, file);
  const note = noteIn(recording.comment);
  const given = Object.entries(options.sweep ?? {}).filter(([, value]) => value !== undefined);
  const { startMHz, rateKHzPerS, ...rest } = { ...note?.sweep, ...Object.fromEntries(given) };
  if (startMHz === undefined || rateKHzPerS === undefined)
    throw new InputError("a beat recording needs its sweep: give --sweep-start MHZ and --sweep-rate KHZ_PER_S", {
      file,
    });
  const spectra = spectrogram(recording, completeSweep({ startMHz, rateKHzPerS, ...rest }, file), file);
  const { map, cellRows } = spectra;
  const echoes = pickFromSpectra(spectra, options.sensitivity)
    // Hum and the receiver's own offset lie near no beat at all.
    .filter(
      ({ groupPathKm }) =>
        groupPathKm > Math.max(map.firstPathKm + 3 * cellRows * map.stepKm, PLAUSIBLE.groupPathKm[0]),
    );
  const time = note && !options.time ? parseTime(note.time, { file }) : outsideTime(reading);
  const link = options.link ?? note?.link;
  return [{ time, link, echoes: echoes.map((echo) => ({ ...echo, link })), map }];
};
