import type { RunOptions } from "../base/run.js";
import type { LatLon } from "../geo/earth.js";
import type { Mode } from "../scene/types.js";
import type { ChirpSweep } from "../sounding/chirp/signal.js";

/** One echo as a sounder saw it. A vertical sounder's group path is twice the virtual height. */
export interface ObservedEcho {
  /** When this frequency was received: ISO 8601, UT. */
  time?: string;
  frequencyMHz: number;
  groupPathKm: number;
  link?: string;
  mode?: Mode;
  arrivalElevationDeg?: number;
  /** Points back toward where the ray comes from. */
  arrivalAzimuthDeg?: number;
  dopplerHz?: number;
  snrDb?: number;
  /** Hops and layer, such as 1E, 1F or 2F2. */
  label?: string;
  /** Where `time` runs on through a sweep, one time shared by all its echoes. Group ionograms by `sweepTime ?? time`. */
  sweepTime?: string;
  /** Seconds after the scene's time, for a table that has these and no times. */
  offsetS?: number;
}

/** A known place on an axis. Pixels count from 0 at the top left. */
export interface Tick {
  pixel: number;
  value: number;
}

export type Ticks = [Tick, Tick];

export type RangeQuantity = "groupPathKm" | "delayMs" | "virtualHeightKm";

/** How to read a series of pictures: two ticks across, and two upward under exactly one of the three quantities. */
export interface Calibration extends Partial<Record<RangeQuantity, Ticks>> {
  version?: 1;
  frequencyMHz: Ticks;
  /** Default: linear. */
  frequencyScale?: "linear" | "log";
  /** The colours of each mode's echoes, such as "#ff0031". Every other colour is then the ground. */
  colors?: Partial<Record<Mode, string[]>>;
  /** The first and last pixels inside the axes. Default: found from the picture. */
  area?: { left: number; right: number; top: number; bottom: number };
  /** The [x, y] of a colour bar's two ends. Default: found from the picture. */
  colorBar?: { weak: [number, number]; strong: [number, number] };
  link?: string;
}

export interface ObservationFile {
  /** Its path or name, for messages; some formats keep the time or the mode there. */
  name: string;
  /** A function is called when the file's turn comes, so that a long series is never in memory at once. */
  bytes: Uint8Array | (() => Promise<Uint8Array>);
  /** These two go before the options of the same names. */
  link?: string;
  calibration?: Calibration;
}

/** Both ends included. */
export type Window<Value> = [Value | undefined, Value | undefined];

export interface ReadOptions extends RunOptions {
  calibration?: Calibration;
  sweep?: Partial<ChirpSweep>;
  /** For files that hold no time. */
  time?: string;
  /** Hours by which the files' clock is ahead of UT. */
  utcOffsetHours?: number;
  /** For echoes that name no link. */
  link?: string;
  /** Names to look for in the path of a file that has no link otherwise. */
  linkNames?: readonly string[];
  /** The headings of a table's columns, in order, in place of its own. "-" skips one. */
  columns?: readonly string[];
  /** For a table whose headings leave them open. */
  frequencyUnit?: "MHz" | "kHz" | "Hz";
  rangeIs?: RangeQuantity;
  /** Replaces the range step of an ISTP or CADI file: virtual height if it is vertical, else group path. */
  binKm?: number;
  /** Added to every delay, before the windows apply. */
  delayOffsetMs?: number;
  /** Above 1 keeps fainter echoes and more noise. Default: 1. */
  sensitivity?: number;
  frequencyWindowMHz?: Window<number>;
  delayWindowMs?: Window<number>;
  timeWindow?: Window<string>;
  /** Keep up to this many ionograms, evenly chosen, as `frames` for `echoesFigure`. Default: none. */
  keepFrames?: number;
}

/** Signal strength over frequency and group path. */
export interface AmplitudeMap {
  /** Of each column, rising. */
  frequenciesMHz: Float64Array;
  firstPathKm: number;
  stepKm: number;
  rows: number;
  /** Column by column, from the shortest path. NaN where the sounder kept nothing. */
  values: Float32Array;
  /** A picture's own red, green and blue, in the same order. */
  colors?: Uint8Array;
}

/** One ionogram of a file: its echoes, and the amplitudes that they were picked from, if any. */
export interface ObservedFrame {
  file: string;
  time?: string;
  link?: string;
  echoes: ObservedEcho[];
  map?: AmplitudeMap;
}

export type ObservationFormat =
  | "table"
  | "digitised"
  | "json"
  | "rostov"
  | "istp"
  | "cadi"
  | "sao"
  | "picture"
  | "wav"
  | "digisonde"
  | "matrix"
  | "vipir"
  | "chirpsounder";

/** As much as a file says about where it was recorded. */
export interface Station {
  /** Of the receiver. */
  name?: string;
  /** The station's URSI code, or its network's own. */
  code?: string;
  place?: LatLon;
  /** True if the transmitter stands at the same place, false if it does not. */
  isVertical?: boolean;
  transmitterName?: string;
  /** The link that the file was given to. */
  link?: string;
}

export interface EchoesResult {
  format: "ionoray-echoes";
  formatVersion: 1;
  packageVersion: string;
  echoes: (ObservedEcho & { delayMs: number })[];
  /** The files that were read. */
  files: { name: string; format: ObservationFormat; ionograms: number; echoes: number; stations?: Station[] }[];
  /** The files that were refused. The message names the file. */
  failures: { name: string; message: string }[];
  warnings: string[];
  frames: ObservedFrame[];
}

/** What a reader of one format is given. */
export interface Reading {
  file: string;
  bytes: Uint8Array;
  options: ReadOptions;
  /** The file's name is put before the text. */
  warn: (text: string) => void;
  noteStation: (station: Station) => void;
  /** The file states this zone, and the reader has brought its times to UT. */
  noteZone: (hoursAhead: number) => void;
}

export type ReadFrame = Omit<ObservedFrame, "file">;

/** A reader of one format. It throws an InputError for a file that it cannot use. */
export type Reader = (reading: Reading) => Promise<ReadFrame[]> | ReadFrame[];

export interface Recognised {
  format: ObservationFormat;
  reader: Reader;
}
