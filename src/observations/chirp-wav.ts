import type { ChirpResult } from "../sounding/chirp.js";
import { encodeWav } from "./wav.js";

/** The bytes of a WAV file. Its comment holds the sweep, so that `readEchoes` needs no options for it. */
export function chirpWav({ samples, sampleRateHz, time, link, sweep }: ChirpResult): Uint8Array {
  const note = { format: "ionoray-beat", formatVersion: 1, time, link, sweep };
  return encodeWav(samples, sampleRateHz, JSON.stringify(note));
}
