import type { ChirpResult } from "../sounding/chirp/chirp.js";
import { checkResult } from "../validation/options.js";
import { encodeWav } from "./wav.js";

/** The bytes of a WAV file. Its comment holds the sweep, so that `readEchoes` needs no options for it. */
export function chirpWav(result: ChirpResult): Uint8Array {
  checkResult(result, "samples", "chirp");
  const { samples, sampleRateHz, time, link, sweep } = result;
  const note = { format: "ionoray-beat", formatVersion: 1, time, link, sweep };
  return encodeWav(samples, sampleRateHz, JSON.stringify(note));
}
