// The lfm_ionogram-*.h5 files of chirpsounder2, laid out as its calc_ionograms.py writes them.
import { InputError } from "../../base/errors.js";
import { LIGHT_KM_PER_MS } from "../../base/units.js";
import { type ArrayFile, arrayNamed, scalarNamed, unpacked } from "../../medium/grid/arrays.js";
import { checkCells, mapOf } from "../amplitude-map.js";
import { pickFromKeptCells, pickFromLevels } from "../picking/pick.js";
import { skyEchoes } from "../picking/sky.js";
import { addSeconds } from "../times.js";
import type { ReadFrame, Reading } from "../types.js";

/** Until this day the program stored half of each range, as a radar would. */
const WHOLE_RANGES_FROM_S = Date.parse("2022-04-10") / 1000;
const LAST_S = Date.parse("2200-01-01") / 1000;
const DIP_DB = 3;

export const isChirpsounder = (source: ArrayFile): boolean =>
  ["freqs", "ranges", "t0"].every((name) => arrayNamed(source, name)) &&
  ["SNR", "S"].some((name) => arrayNamed(source, name));

export function readChirpsounder(source: ArrayFile, reading: Reading): ReadFrame[] {
  const { file, options, warn } = reading;
  const [snr, spectra, freqs, ranges] = ["SNR", "S", "freqs", "ranges"].map((name) => arrayNamed(source, name));
  const power = snr ?? spectra;
  if (
    !power ||
    !freqs ||
    !ranges ||
    power.shape.length !== 2 ||
    power.shape.join() !== [freqs.shape, ranges.shape].join()
  )
    throw new InputError("the ionogram does not lie on freqs and ranges", { file });
  const [columns, rows] = power.shape;
  checkCells(columns, rows, { file });
  const startS = scalarNamed(source, "t0") ?? NaN;
  if (!(startS > 0 && startS < LAST_S)) throw new InputError("t0 is not a time in seconds since 1970", { file });

  const isHalved = !snr && startS < WHOLE_RANGES_FROM_S;
  if (isHalved) warn("the ranges were doubled, since chirpsounder2 stored half of each until 2022-04-10");
  // The transmitter is taken to start on a whole second, so the fraction of t0 is time of flight.
  const offsetKm = 1000 * (startS - Math.floor(startS)) * LIGHT_KM_PER_MS;
  warn("the delays hold only if the transmitter starts on a whole second: --delay-offset corrects them");
  const levels = unpacked(power);
  const map = mapOf(
    unpacked(freqs).map((hertz) => hertz / 1e6),
    unpacked(ranges).map((metres) => offsetKm + (isHalved ? 2 : 1) * (metres / 1000)),
    // SNR is the power over the noise, less one.
    (column, row) => 10 * Math.log10(levels[column * rows + row] + (snr ? 1 : 0)),
    { file },
    options.delayOffsetMs,
  );
  // Newer files keep only the cells above a threshold.
  const isSparse = map.values.filter(Number.isNaN).length > map.values.length / 2;
  const picks =
    isSparse && snr
      ? pickFromKeptCells(map, DIP_DB, options.sensitivity, { isSnr: true })
      : pickFromLevels(map, options);

  reading.noteZone(0);
  const [name, transmitterName] = ["station_name", "txname"].map((key) => source.text(key));
  if (name ?? transmitterName) reading.noteStation({ name, transmitterName });
  const time = addSeconds("1970-01-01T00:00:00Z", Math.floor(startS));
  const rateHzPerS = scalarNamed(source, "rate") ?? NaN;
  // The sweep starts from 0 Hz at t0, and takes minutes.
  const echoes = skyEchoes(picks, reading).map((echo) =>
    rateHzPerS >= 1000
      ? { ...echo, time: addSeconds(time, (1e6 * echo.frequencyMHz) / rateHzPerS), sweepTime: time }
      : echo,
  );
  return [{ time, echoes, map }];
}
