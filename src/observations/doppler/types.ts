import type { ReadOptions } from "../types.js";

/** One reading of a carrier at a fixed frequency. It has no delay, which is what tells it from an echo. */
export interface DopplerSample {
  /** ISO 8601, UT. */
  time?: string;
  /** Seconds after the scene's time, for a table that has these and no times. */
  offsetS?: number;
  link?: string;
  /** Of the transmitter. */
  frequencyMHz: number;
  /** Received less transmitted frequency, with any error of the receiver's oscillator. */
  dopplerHz: number;
  arrivalElevationDeg?: number;
  arrivalAzimuthDeg?: number;
  snrDb?: number;
  /** From 0 to 1: the share of the power that lies within 0.1 Hz of the line. */
  powerFraction?: number;
}

/** The spectra of a recording about its carrier. */
export interface CarrierSpectrogram {
  link?: string;
  frequencyMHz: number;
  timesMs: number[];
  /** The Doppler shift of the first row, and from one to the next. */
  firstHz: number;
  stepHz: number;
  rows: number;
  /** Spectrum by spectrum, in dB under the strongest line of each. */
  levelsDb: Float32Array;
}

export interface DopplerReadOptions extends Pick<
  ReadOptions,
  | "time"
  | "utcOffsetHours"
  | "link"
  | "linkNames"
  | "columns"
  | "frequencyUnit"
  | "frequencyWindowMHz"
  | "timeWindow"
  | "signal"
> {
  /** The transmitter's frequency, for a file that does not hold it. It also marks a WAV file as the recording of a carrier. */
  carrierMHz?: number;
  /** Where an unshifted carrier lies in a recording. Default: 0 for IQ, and else the strongest line, to the nearest 10 Hz. */
  toneHz?: number;
}

export interface DopplerRecords {
  samples: DopplerSample[];
  spectrograms: CarrierSpectrogram[];
  warnings: string[];
}

export interface DopplerReading {
  file: string;
  bytes: Uint8Array;
  options: DopplerReadOptions;
  warn: (text: string) => void;
}

export interface DopplerFile {
  samples: DopplerSample[];
  spectrogram?: CarrierSpectrogram;
  /** The zone that the file states, which has been allowed for. */
  zoneHours?: number;
  /** The call signs of the two ends, where the file has them. */
  ends?: string[];
}
