import { InputError } from "../base/errors.js";
import { forEachIndex } from "../base/pool.js";
import { LIGHT_KM_PER_MS } from "../base/units.js";
import { PACKAGE_VERSION } from "../base/version.js";
import { parseTime } from "../text/times.js";
import { counted } from "../text/words.js";
import {
  type ChecksOf,
  among,
  between,
  checkAllOptions,
  checkRows,
  checkedLater,
  listOf,
  textual,
  windowOf,
} from "../validation/options.js";
import { EvenSample, isGap, withoutGaps } from "./frames.js";
import { RANGE_QUANTITIES } from "./range.js";
import { recognise } from "./recognise.js";
import { adjustFrame, linkInPath, selectFrame } from "./select.js";
import { joinSweeps } from "./sweeps.js";
import type {
  EchoesResult,
  ObservationFile,
  ObservationFormat,
  ObservedEcho,
  ObservedFrame,
  ReadOptions,
  Station,
} from "./types.js";

export const MAX_OBSERVATION_MB = 128;

/** On the options that ionograms and Doppler records share. */
export const COMMON_CHECKS = {
  ...{ time: textual, link: textual, linkNames: listOf(textual), utcOffsetHours: between(), columns: listOf(textual) },
  ...{
    frequencyUnit: among("MHz", "kHz", "Hz"),
    frequencyWindowMHz: windowOf(between()),
    timeWindow: windowOf(textual),
  },
};

const CHECKS: ChecksOf<ReadOptions> = {
  ...{ ...COMMON_CHECKS, keepFrames: between(0), calibration: checkedLater, sweep: checkedLater, binKm: between() },
  ...{ rangeIs: among(...RANGE_QUANTITIES), delayOffsetMs: between(), sensitivity: between() },
  delayWindowMs: windowOf(between()),
};

/**
 * The echoes in observation files of any known format. A file that cannot be used is listed under `failures` and the
 * rest go on; if none can be used, the first one's error is thrown.
 */
export async function readEchoes(files: readonly ObservationFile[], given: ReadOptions = {}): Promise<EchoesResult> {
  checkRows(files, "files");
  checkAllOptions(given, CHECKS);
  const options = withParsedTimes(given);
  const read: EchoesResult["files"] = [];
  const errors: { name: string; error: InputError }[] = [];
  const warnings = new Warnings();
  const picked: ObservedEcho[] = [];
  const sweeps: ObservedFrame[] = [];
  const sample = new EvenSample<ObservedFrame>(options.keepFrames ?? 0);

  for (const [index, file] of files.entries()) {
    options.signal?.throwIfAborted();
    const { name } = file;
    try {
      const content = await readFile(file, options);
      for (const text of content.warnings) warnings.add(text, name);
      for (const frame of content.frames) {
        for (const echo of frame.echoes) picked.push(echo);
        if (content.format === "rostov") sweeps.push(frame);
        else sample.add(frame);
      }
      const echoes = content.frames.reduce((sum, frame) => sum + frame.echoes.length, 0);
      if (echoes === 0) warnings.add(content.hadEchoes ? "no echo lies in the windows" : "no echo was found", name);
      const { format, stations } = content;
      read.push({ name, format, ionograms: content.frames.length, echoes, ...(stations.length > 0 && { stations }) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push({ name, error });
    }
    options.onProgress?.({ done: index + 1, total: files.length });
  }
  if (read.length === 0 && errors.length > 0) throw noneRead(errors.map(({ error }) => error));

  const joined = joinSweeps(sweeps);
  for (const frame of joined.frames) sample.add(frame);
  const echoes: EchoesResult["echoes"] = [];
  await forEachIndex(picked.length, (i) => {
    const delayMs = Number((picked[i].groupPathKm / LIGHT_KM_PER_MS).toPrecision(13));
    const hasGaps = Object.values(picked[i]).some(isGap);
    echoes.push(Object.assign(hasGaps ? withoutGaps(picked[i]) : picked[i], { delayMs }));
  });
  return {
    format: "ionoray-echoes",
    formatVersion: 1,
    packageVersion: PACKAGE_VERSION,
    echoes,
    files: read,
    failures: errors.map(({ name, error }) => ({ name, message: error.message })),
    warnings: [...warnings.list(), ...joined.warnings],
    frames: sample.items,
  };
}

interface FileReading {
  format: ObservationFormat;
  frames: ObservedFrame[];
  /** Before the windows were applied. */
  hadEchoes: boolean;
  stations: Station[];
  warnings: string[];
}

async function readFile(source: ObservationFile, common: ReadOptions): Promise<FileReading> {
  const { name: file, calibration = common.calibration } = source;
  const bytes = typeof source.bytes === "function" ? await source.bytes() : source.bytes;
  if (bytes.length > MAX_OBSERVATION_MB * 1e6)
    throw new InputError(`is too large: the limit is ${MAX_OBSERVATION_MB} MB`, { file });
  const { format, reader } = await recognise(bytes, file, common);
  const calibrated = format === "picture" ? calibration?.link : undefined;
  const link = source.link ?? common.link ?? calibrated ?? linkInPath(file, common.linkNames ?? []);
  const options = { ...common, calibration, link };
  const warnings: string[] = [];
  const stations = new Map<string, Station>();
  let zoneHours: number | undefined;
  const whole = await reader({
    file,
    bytes,
    options,
    warn: (text) => warnings.push(text),
    noteStation(station) {
      const text = JSON.stringify({ ...station, link: station.link ?? link });
      if (!stations.has(text)) stations.set(text, JSON.parse(text) as Station);
    },
    noteZone: (hours) => (zoneHours = hours),
  });
  // The option replaces the file's own zone, and is never added to it.
  const { utcOffsetHours = zoneHours ?? 0 } = options;
  if (zoneHours !== undefined && zoneHours !== utcOffsetHours)
    warnings.push(
      `the file's clock is said to be ${zoneHours} h ahead of UT, but ${utcOffsetHours} h was given and used`,
    );
  const moves = { ...options, utcOffsetHours: utcOffsetHours - (zoneHours ?? 0) };
  const frames: ObservedFrame[] = [];
  await forEachIndex(whole.length, (i) => {
    const frame = selectFrame(adjustFrame(whole[i], file, moves), options);
    if (frame) frames.push(frame);
  });
  const hadEchoes = whole.some(({ echoes }) => echoes.length > 0);
  return { format, frames, hadEchoes, stations: [...stations.values()], warnings };
}

function withParsedTimes(options: ReadOptions): ReadOptions {
  const parse = (time?: string): string | undefined => time && parseTime(time);
  const { time, timeWindow } = options;
  return { ...options, time: parse(time), timeWindow: timeWindow && [parse(timeWindow[0]), parse(timeWindow[1])] };
}

function noneRead([first, ...others]: InputError[]): InputError {
  if (others.length === 0) return first;
  return new InputError(`${first.reason} (nor could ${counted(others.length, "other file")} be read)`, first.place);
}

/** Says a thing once, however many files of a series it is true of. */
export class Warnings {
  private readonly filesByText = new Map<string, string[]>();

  add(text: string, file: string): void {
    const files = this.filesByText.get(text) ?? [];
    if (files.at(-1) !== file) files.push(file);
    this.filesByText.set(text, files);
  }

  list(): string[] {
    return [...this.filesByText].map(
      ([text, [first, ...others]]) => `${first}${others.length > 0 ? ` and ${others.length} more` : ""}: ${text}`,
    );
  }
}
