// Finds and reads the observation files of a command line.
import { readdir, stat } from "node:fs/promises";
import { dirname, extname, join } from "node:path";
import { InputError } from "../base/errors.js";
import { explainFileError } from "../node/file-errors.js";
import { noteInputs } from "../node/guard.js";
import { readInputFile } from "../node/resources.js";
import { parseCalibration } from "../observations/calibration.js";
import { digitalRfPart } from "../observations/doppler/names.js";
import { MAX_RECORDING_MB } from "../observations/doppler/sources.js";
import { MAX_OBSERVATION_MB, readEchoes } from "../observations/read.js";
import { sceneMismatches } from "../observations/station.js";
import type { Calibration, EchoesResult, ObservationFile, ReadOptions } from "../observations/types.js";
import { linksOf } from "../scene/access.js";
import type { Scene } from "../scene/types.js";
import { digitalRfFilesIn, withMetadata } from "./digital-rf-folders.js";
import type { ObservationOptions } from "./observation-options.js";
import { createProgressBar } from "./progress.js";
import { tell } from "./terminal.js";

const RANGES = { "group-path": "groupPathKm", "virtual-height": "virtualHeightKm", delay: "delayMs" } as const;
const CALIBRATION_NAME = /(?:^|\.)calibration\.yaml$/;

type Extra = Pick<ReadOptions, "linkNames" | "keepFrames" | "signal"> & { scene?: Scene };

const entryAt = (path: string): Promise<{ isDirectory(): boolean } | undefined> => stat(path).catch(() => undefined);

/**
 * Reads the files, folders and LINK=PATH arguments of a command. Warnings and skipped files are told at once, since
 * they may explain a later error. Pass the `scene`, so that a path which holds the name of one of its links needs no
 * LINK=, and so that files which were recorded somewhere else draw a warning.
 */
export async function readObservations(
  paths: readonly string[],
  options: ObservationOptions,
  extra: Extra = {},
): Promise<EchoesResult> {
  return readIonograms(await inputFiles(paths), options, extra);
}

/** With `hasRecords`, folders are searched for Digital RF, and recordings may be larger. */
export async function inputFiles(paths: readonly string[], { hasRecords = false } = {}): Promise<ObservationFile[]> {
  const named = (await Promise.all(paths.map((path) => filesAt(path, hasRecords)))).flat();
  const files = hasRecords ? await withMetadata(named) : named;
  noteInputs(files.map(({ name }) => name));
  return files.map(({ name, link }) => {
    const limitMb = hasRecords && /\.(?:wav|zip)$/i.test(name) ? MAX_RECORDING_MB : MAX_OBSERVATION_MB;
    return { name, link, bytes: () => readInputFile(name, limitMb) };
  });
}

/** Tells nothing, and shows no progress of its own. */
export async function readQuietly(
  files: ObservationFile[],
  options: ObservationOptions,
  { scene, ...extra }: Extra & Pick<ReadOptions, "onProgress">,
): Promise<EchoesResult> {
  if (options.calibration === undefined)
    for (const file of files) file.calibration = await calibrationBeside(file.name);
  return readEchoes(files, {
    linkNames: scene && linksOf(scene).map(({ name }) => name),
    ...extra,
    calibration: options.calibration === undefined ? undefined : await loadCalibration(options.calibration),
    sweep: {
      startMHz: options.sweepStart,
      rateKHzPerS: options.sweepRate,
      segmentS: options.segment,
      zeroBeatDelayMs: options.zeroBeatDelay,
    },
    time: options.time,
    utcOffsetHours: options.utcOffset,
    link: options.link,
    columns: options.columns,
    frequencyUnit: options.frequencyUnit,
    rangeIs: options.rangeIs && RANGES[options.rangeIs],
    binKm: options.binKm,
    delayOffsetMs: options.delayOffset,
    sensitivity: options.sensitivity,
    frequencyWindowMHz: options.frequencies,
    delayWindowMs: options.delays,
    timeWindow: [options.from, options.to],
  });
}

export async function readIonograms(
  files: ObservationFile[],
  options: ObservationOptions,
  extra: Extra,
): Promise<EchoesResult> {
  const { scene } = extra;
  const progress = createProgressBar();
  const result = await readQuietly(files, options, { ...extra, onProgress: progress.update }).finally(() =>
    progress.stop(),
  );
  if (options.strict && result.failures.length > 0) throw new InputError(result.failures[0].message);
  for (const { message } of result.failures) tell(`warning: skipped ${message}`);
  if (scene) result.warnings.push(...sceneMismatches(scene, result));
  for (const warning of result.warnings) tell(`warning: ${warning}`);
  return result;
}

async function filesAt(argument: string, hasRecords: boolean): Promise<Omit<ObservationFile, "bytes">[]> {
  const cut = (await entryAt(argument)) ? -1 : argument.indexOf("=");
  const [link, path] = cut > 0 ? [argument.slice(0, cut), argument.slice(cut + 1)] : [undefined, argument];
  const names = (await entryAt(path))?.isDirectory() ? await filesIn(path, hasRecords) : [path];
  return names.map((name) => ({ name, link }));
}

async function filesIn(folder: string, hasRecords: boolean): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
    throw explainFileError(error, folder, "read");
  });
  const names = entries
    .filter((entry) => !entry.isDirectory() && !entry.name.startsWith(".") && !CALIBRATION_NAME.test(entry.name))
    .map(({ name }) => join(folder, name));
  const parts = hasRecords ? await digitalRfFilesIn(folder) : [];
  // Beside a channel's own files lie its owner's notes and pictures.
  if (parts.length > 0 && names.some((name) => digitalRfPart(name))) return parts;
  if (names.length + parts.length === 0) throw new InputError("the folder holds no files", { file: folder });
  return [...names.sort(), ...parts];
}

async function loadCalibration(path: string): Promise<Calibration> {
  return parseCalibration(await readInputFile(path, 1), path);
}

/** NAME.calibration.yaml for the one picture, or else calibration.yaml for its folder. */
export async function calibrationBeside(path: string): Promise<Calibration | undefined> {
  const named = `${path.slice(0, path.length - extname(path).length)}.calibration.yaml`;
  for (const candidate of [named, join(dirname(path), "calibration.yaml")])
    if (await entryAt(candidate)) return loadCalibration(candidate);
  return undefined;
}
