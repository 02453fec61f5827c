// The lfm_ionogram-*.h5 and digisonde_ionogram-*.h5 files of chirpsounder2, laid out as its calc_ionograms.py and
// receive_digisonde.py write them.
import { median, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { LIGHT_KM_PER_MS } from "../../base/units.js";
import { type ArrayFile, arrayNamed, scalarNamed, unpacked } from "../../medium/grid/arrays.js";
import { checkCells, levelAt, mapOf, strongerOf } from "../amplitude-map.js";
import { pickFromKeptCells, pickFromLevels } from "../picking/pick.js";
import { byFrequency, skyEchoes } from "../picking/sky.js";
import { addSeconds } from "../times.js";
import type { AmplitudeMap, ObservedEcho, ReadFrame, Reading } from "../types.js";

/** Until this day the program stored half of each range, as a radar would. */
const WHOLE_RANGES_FROM_S = Date.parse("2022-04-10") / 1000;
const LAST_S = Date.parse("2200-01-01") / 1000;
const DIP_DB = 3;
const DOMINANCE_DB = 3;

export const isChirpsounder = (source: ArrayFile): boolean =>
  ["freqs", "ranges", "t0"].every((name) => arrayNamed(source, name)) &&
  ["SNR", "S"].some((name) => arrayNamed(source, name));

/** What is to be added to the stored ranges. */
function offsetKmOf(
  source: ArrayFile,
  startS: number,
  rangesM: Float64Array,
  isPulsed: boolean,
  { warn }: Reading,
): number {
  if (isPulsed) {
    const offsetUs = scalarNamed(source, "offset_us");
    if (offsetUs === undefined)
      warn("the file does not hold the receiver's offset_us: give it in ms as --delay-offset, unless it was 0");
    return ((offsetUs ?? 0) / 1000) * LIGHT_KM_PER_MS;
  }
  warn("the delays hold only if the transmitter starts on a whole second: --delay-offset corrects them");
  // The transmitter is taken to start on a whole second, so the fraction of t0 is time of flight.
  if (!scalarNamed(source, "range_offset_applied")) return 1000 * (startS - Math.floor(startS)) * LIGHT_KM_PER_MS;
  // Some such files count their ranges from the start of the gate. Absolute ones lie within it.
  const gateM = scalarNamed(source, "range_gate_start_m") ?? NaN;
  return median(rangesM)! < 0.75 * gateM ? gateM / 1000 : 0;
}

/** A Digisonde sends each polarisation in turn, and each excites both modes somewhat. */
function modeOf(echo: ObservedEcho, [O, X]: AmplitudeMap[]): Pick<ObservedEcho, "mode"> {
  const leadDb = (levelAt(O, echo) || 0) - (levelAt(X, echo) || 0);
  return Math.abs(leadDb) < DOMINANCE_DB ? {} : { mode: leadDb > 0 ? "O" : "X" };
}

export function readChirpsounder(source: ArrayFile, reading: Reading): ReadFrame[] {
  const { file, options, warn } = reading;
  const [snr, spectra, freqs, ranges] = ["SNR", "S", "freqs", "ranges"].map((name) => arrayNamed(source, name));
  const power = snr ?? spectra;
  const [modes, columns, rows] = power?.shape.length === 2 ? [1, ...power.shape] : (power?.shape ?? []);
  if (
    !power ||
    !freqs ||
    !ranges ||
    power.shape.length > 3 ||
    ![1, 2].includes(modes) ||
    [columns, rows].join() !== [freqs.shape, ranges.shape].join()
  )
    throw new InputError("the ionogram does not lie on freqs and ranges", { file });
  checkCells(columns, rows, { file });
  const startS = scalarNamed(source, "t0") ?? NaN;
  if (!(startS > 0 && startS < LAST_S)) throw new InputError("t0 is not a time in seconds since 1970", { file });

  const isPulsed = power.shape.length === 3 || source.text("type") === "digisonde";
  const isHalved = !snr && !isPulsed && startS < WHOLE_RANGES_FROM_S;
  if (isHalved) warn("the ranges were doubled, since chirpsounder2 stored half of each until 2022-04-10");
  const [levels, rangesM] = [power, ranges].map(unpacked);
  const offsetKm = offsetKmOf(source, startS, rangesM, isPulsed, reading);
  const maps = range(modes).map((mode) =>
    mapOf(
      unpacked(freqs).map((hertz) => hertz / 1e6),
      rangesM.map((metres) => offsetKm + (isHalved ? 2 : 1) * (metres / 1000)),
      // SNR is the power over the noise, less one.
      (column, row) => 10 * Math.log10(levels[(mode * columns + column) * rows + row] + (snr ? 1 : 0)),
      { file },
      options.delayOffsetMs,
    ),
  );
  const picks = maps.flatMap((channelMap, index) => {
    // Newer files keep only the cells above a threshold.
    const isSparse = channelMap.values.filter(Number.isNaN).length > channelMap.values.length / 2;
    const found =
      isSparse && snr
        ? pickFromKeptCells(channelMap, DIP_DB, options.sensitivity, { isSnr: true })
        : pickFromLevels(channelMap, options);
    if (modes === 1) return found;
    return found
      .map((echo) => ({ ...echo, ...modeOf(echo, maps) }))
      .filter(({ mode }) => (mode === "X") === (index === 1));
  });

  reading.noteZone(0);
  const [name, transmitterName] = (isPulsed ? ["receiver", "transmitter"] : ["station_name", "txname"]).map((key) =>
    source.text(key),
  );
  if (name ?? transmitterName) reading.noteStation({ name, transmitterName });
  const time = addSeconds("1970-01-01T00:00:00Z", Math.floor(startS));
  const rateHzPerS = scalarNamed(source, "rate") ?? NaN;
  // The sweep starts from 0 Hz at t0, and takes minutes.
  const echoes = skyEchoes(modes === 1 ? picks : byFrequency(picks), reading).map((echo) =>
    rateHzPerS >= 1000
      ? { ...echo, time: addSeconds(time, (1e6 * echo.frequencyMHz) / rateHzPerS), sweepTime: time }
      : echo,
  );
  return [{ time, echoes, map: maps.reduce(strongerOf) }];
}
