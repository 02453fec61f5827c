// The files of a survey, in any order and of any length. Each is read once to learn its times, and again if memory could not keep it.
import { extent, sum } from "d3-array";
import { InputError } from "../base/errors.js";
import { isProfileText, readProfiles } from "../formats/profiles.js";
import { isSao } from "../formats/sao.js";
import { Warnings } from "../observations/read.js";
import { isInside } from "../observations/select.js";
import { sceneMismatches } from "../observations/station.js";
import type { ObservationFile } from "../observations/types.js";
import type { Scene } from "../scene/types.js";
import { type Frame, ionogramsOf, isIonogram, readyFrame } from "../survey/frames.js";
import type { Archive } from "../survey/survey.js";
import { parseTime } from "../text/times.js";
import { counted } from "../text/words.js";
import type { ObservationOptions } from "./observation-options.js";
import { inputFiles, readQuietly } from "./observations.js";
import { createProgressBar } from "./progress.js";
import { forShell, tell } from "./terminal.js";

export interface ArchiveOptions extends ObservationOptions {
  set?: string[];
  profiles?: boolean;
}

/** Some ten days of whole ionograms. */
const MOST_KEPT_BYTES = 16e6;
const FRAME_BYTES = 1000;
const MOST_NAMED_FILES = 6;
/** The options that a fit of the same files needs too. */
const REPEATED = [
  ...["link", "time", "utcOffset", "calibration", "columns", "rangeIs", "delayOffset", "sensitivity", "frequencyUnit"],
  ...["binKm", "sweepStart", "sweepRate", "segment", "zeroBeatDelay", "frequencies", "delays"],
] as const;

function repeatedWords(options: ArchiveOptions): string[] {
  const words = REPEATED.flatMap((key) => {
    const value = options[key as keyof ArchiveOptions];
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return value === undefined ? [] : `--${name}=${[value].flat().join(key === "columns" ? "," : ":")}`;
  });
  return [...words, ...(options.set ?? []).flatMap((value) => ["--set", value])];
}

export async function openArchive(
  scenePath: string,
  scene: Scene,
  paths: string[],
  options: ArchiveOptions,
  signal?: AbortSignal,
): Promise<Archive> {
  const sceneMs = Date.parse(scene.time);
  const [links, warnings, mismatches] = [new Set<string>(), new Warnings(), new Map<string, string>()];

  async function framesIn(file: ObservationFile): Promise<Frame[]> {
    const bytes = typeof file.bytes === "function" ? await file.bytes() : file.bytes;
    if (isProfileText(bytes) || (options.profiles && isSao(bytes))) {
      const { from, to, utcOffset = 0 } = options;
      const [fromS, toS] = [from, to].map((time) =>
        time ? (Date.parse(parseTime(time)) - sceneMs) / 1000 : undefined,
      );
      const link = file.link ?? options.link;
      if (link) links.add(link);
      const { profiles } = await readProfiles(bytes, file.name);
      return profiles
        .map((own) => readyFrame(own, sceneMs + 3.6e6 * utcOffset))
        .filter(({ offsetS }) => isInside(offsetS, [fromS, toS]));
    }
    const read = await readQuietly([{ ...file, bytes }], options, { scene });
    for (const text of read.warnings) warnings.add(text.replace(`${file.name}: `, ""), file.name);
    for (const text of sceneMismatches(scene, { ...read, echoes: [] }))
      mismatches.set(text.replace(file.name, ""), text);
    for (const { link } of read.echoes) if (link) links.add(link);
    if (read.echoes.some(({ time, offsetS }) => (time ?? offsetS) === undefined))
      throw new InputError("holds no time, and its name tells none", { file: file.name });
    return ionogramsOf(read.echoes, sceneMs);
  }

  const files = await inputFiles(paths);
  const parts: { file: ObservationFile; fromS: number; toS: number; frames?: Frame[] }[] = [];
  const [offsetsS, errors]: [number[], InputError[]] = [[], []];
  const progress = createProgressBar();
  let keptBytes = 0;
  for (const [done, file] of files.entries()) {
    signal?.throwIfAborted();
    progress.update({ done, total: files.length, note: "reading" });
    const frames = await framesIn(file).catch((error: unknown) => {
      if (options.strict || !(error instanceof InputError)) throw error;
      errors.push(error);
      return [];
    });
    const [fromS, toS] = extent(frames, ({ offsetS }) => offsetS);
    if (fromS === undefined) continue;
    for (const { offsetS } of frames) offsetsS.push(offsetS);
    keptBytes += sum(frames, (frame) => FRAME_BYTES + (isIonogram(frame) ? frame.echoes.byteLength : 0));
    parts.push({ file, fromS, toS, frames: keptBytes < MOST_KEPT_BYTES ? frames : undefined });
  }
  progress.stop();
  if (errors.length === files.length)
    throw new InputError(
      errors[0].reason + (files.length > 1 ? ` (nor could ${counted(files.length - 1, "other file")} be read)` : ""),
      errors[0].place,
    );
  for (const { message } of errors) tell(`warning: skipped ${message}`);
  for (const text of [...warnings.list(), ...mismatches.values()]) tell(`warning: ${text}`);

  const within = (fromS: number, toS: number): typeof parts =>
    parts.filter((part) => part.fromS <= toS && part.toS >= fromS);
  return {
    ...{ links, offsetsS },
    async load(fromS, toS) {
      const frames: Frame[][] = [];
      for (const part of within(fromS, toS)) {
        frames.push((part.frames ??= await framesIn(part.file)));
        if (part.toS < toS) part.frames = undefined;
      }
      return frames.flat();
    },
    fitCommand(fromS, toS) {
      const own = within(fromS, toS).map(({ file: { link, name } }) => (link ? `${link}=${name}` : name));
      const named = own.length > MOST_NAMED_FILES && paths.length < own.length ? paths : own;
      return ["ionoray", "fit", scenePath, ...named, ...repeatedWords(options)].map(forShell).join(" ");
    },
  };
}
