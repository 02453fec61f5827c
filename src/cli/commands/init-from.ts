// `init --from`: a starting scene for the user's own files.
import { stat } from "node:fs/promises";
import { relative } from "node:path";
import type { LatLon } from "../../geo/earth.js";
import { writeNewScene } from "../../node/examples.js";
import { readInputFile } from "../../node/resources.js";
import { readRecords } from "../../observations/doppler/read.js";
import { MAX_OBSERVATION_MB } from "../../observations/read.js";
import { type IonosphereFile, type Known, ionosphereIn, startingScene } from "../../observations/starting-scene.js";
import { sceneToYaml } from "../../scene/document.js";
import { resolveScene } from "../../scene/resolve.js";
import type { Scene } from "../../scene/types.js";
import { parseTime } from "../../text/times.js";
import type { ObservationOptions } from "../observation-options.js";
import { readIonograms } from "../observations.js";
import { readingOf, recordFiles, skippedBesideRecords, sortFiles } from "../records.js";
import { forShell, print, tell } from "../terminal.js";

export interface InitOptions extends Pick<
  ObservationOptions,
  "calibration" | "time" | "utcOffset" | "columns" | "rangeIs" | "carrier" | "tone" | "channel" | "mirrored"
> {
  from?: string[];
  at?: LatLon;
  transmitter?: LatLon;
  list?: boolean;
  dir: string;
  force?: boolean;
}

const MOST_SHOWN_FILES = 6;

/** The options that the next command needs too. */
function readingWords(options: InitOptions, hasIonograms: boolean): string[] {
  const { calibration, time, utcOffset, columns, rangeIs, carrier, tone, channel, mirrored } = options;
  const given = {
    ...{ time, "utc-offset": utcOffset, columns },
    ...(hasIonograms ? { calibration, "range-is": rangeIs } : { carrier, tone, channel, mirrored }),
  };
  return Object.entries(given).flatMap(([name, value]) =>
    value === undefined ? [] : value === true ? `--${name}` : `--${name}=${String(value)}`,
  );
}

/** The ionograms and the Doppler records among some files, either of which may be lacking. */
async function readBoth(paths: string[], options: ObservationOptions): Promise<Pick<Known, "observed" | "records">> {
  const reading = readingOf(options);
  const files = await sortFiles(await recordFiles(paths), reading);
  const heard = files.records.length > 0 ? await readRecords(files.records, reading) : undefined;
  for (const { message } of heard?.failures ?? []) tell(`warning: skipped ${message}`);
  for (const warning of heard?.warnings ?? []) tell(`warning: ${warning}`);
  const observed =
    files.ionograms.length > 0
      ? await readIonograms(files.ionograms, options, {}).catch(skippedBesideRecords(heard !== undefined, options))
      : undefined;
  return { observed, records: heard?.records };
}

export async function initFrom(paths: string[], options: InitOptions): Promise<void> {
  const { dir, force = false, at, transmitter, from: _, ...reading } = options;
  let ionosphere: IonosphereFile | undefined;
  const recorded: string[] = [];
  for (const path of paths) {
    const isFile = !/\.(?:wav|zip)$/i.test(path) && (await stat(path).catch(() => undefined))?.isFile();
    const described = isFile ? await ionosphereIn(await readInputFile(path, MAX_OBSERVATION_MB), path) : undefined;
    if (!described) recorded.push(path);
    else if (ionosphere) tell(`warning: ${path}: left out, since ${ionosphere.file} gives the ionosphere`);
    else ionosphere = described;
  }
  const { observed, records } = await readBoth(recorded, reading);
  const { keys, linkOf, warnings } = startingScene({
    observed,
    records,
    ionosphere: ionosphere && { ...ionosphere, file: relative(dir, ionosphere.file).replaceAll("\\", "/") },
    receiver: at,
    transmitter,
    time: options.time && parseTime(options.time),
  });
  resolveScene(keys);
  for (const warning of warnings) tell(`warning: ${warning}`);

  const remarks = [
    "A starting scene, from the stations and times in your files. Check both ends before you fit.",
    ...warnings.map((warning) => warning.replace(/\p{C}|[\u2028\u2029]/gu, " ")),
  ];
  const text = `${remarks.map((remark) => `# ${remark}\n`).join("")}${sceneToYaml(keys as unknown as Scene)}`;
  const written = await writeNewScene(text, dir, force);
  const files =
    records && !observed
      ? recorded.map((path) => (linkOf.has(path) ? `${linkOf.get(path)}=${path}` : path))
      : linkOf.size > 0
        ? [...linkOf].map(([file, link]) => `${link}=${file}`)
        : recorded;
  const listed = files.length > MOST_SHOWN_FILES ? [linkOf.size > 0 ? "LINK=FILE.." : "FILE.."] : files;
  const next = observed
    ? ["adapt", written[0], ...listed, ...readingWords(options, true), "--out", "adapted.png"]
    : records
      ? ["doppler", written[0], ...listed, ...readingWords(options, false), "--out", "doppler.png"]
      : ["ionogram", written[0], "--out", "ionogram.png"];
  await print(`Wrote ${written.join(", ")}\nNext: ionoray ${next.map(forShell).join(" ")}\n`);
}
