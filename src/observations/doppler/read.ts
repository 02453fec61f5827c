// Records of a carrier at a fixed frequency, in any known format.
import { groups } from "d3-array";
import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { PACKAGE_VERSION } from "../../base/version.js";
import { arrayContainer, isPicture, isWav } from "../../formats/kinds.js";
import { parseTime } from "../../text/times.js";
import { counted, quote } from "../../text/words.js";
import { type ChecksOf, between, checkAllOptions, checkRows } from "../../validation/options.js";
import { COMMON_CHECKS, Warnings } from "../read.js";
import { isInside } from "../select.js";
import { addSeconds } from "../times.js";
import type { ObservationFile } from "../types.js";
import { isRostov, readBearings } from "./bearings.js";
import { type Heard, linkFor, linkInName, stationLinkName } from "./links.js";
import { digitalRfPart } from "./names.js";
import { type Source, sourcesOf } from "./sources.js";
import { readDopplerTable } from "./table.js";
import { beaconsIn, isSameCarrier, likelySender, namedSender } from "./time-stations.js";
import type {
  CarrierSpectrogram,
  DopplerContext,
  DopplerFile,
  DopplerReadOptions,
  DopplerRecords,
  ReadRow,
  RecordSummary,
  RecordsResult,
} from "./types.js";

export { isDopplerFile } from "./recognise.js";

/** All that was read is noise. That is an answer about the ionosphere's waves, as much as a fault of the input. */
export class NoSignalError extends InputError {}

const CHECKS: ChecksOf<DopplerReadOptions> = {
  ...COMMON_CHECKS,
  carrierMHz: between(0.1, 200),
  toneHz: between(),
  channels: z.array(z.int().min(1)).min(1).max(2).describe("one or two whole numbers from 1"),
  mirrored: z.boolean().or(z.array(z.string())).describe("true, false or a list of links"),
  links: z.array(z.object({ receiver: z.object({}) })).describe("a list of a scene's links"),
};

async function readSource(
  source: Source,
  context: DopplerContext,
  windowMs: (number | undefined)[],
): Promise<DopplerFile> {
  if ("parts" in source) {
    const clockWindowMs = windowMs.map((ms) => ms && ms + 3.6e6 * (context.options.utcOffsetHours ?? 0));
    return (await import("./digital-rf.js")).readDigitalRf(source.parts, context, clockWindowMs);
  }
  const reading = { ...context, bytes: source.bytes };
  if (isWav(source.bytes)) return (await import("./recording.js")).readRecording(reading);
  if (isPicture(source.bytes) || arrayContainer(source.bytes))
    throw new InputError(
      "is no Doppler record: `echoes` reads ionograms, and Digital RF's files must keep their names",
      { file: context.file },
    );
  return isRostov(source.bytes) ? readBearings(reading) : readDopplerTable(reading);
}

function mirrorImage(spectrogram: CarrierSpectrogram): CarrierSpectrogram {
  const { timesMs, rows, levelsDb, firstHz, stepHz } = spectrogram;
  timesMs.forEach((_, column) => levelsDb.subarray(column * rows, (column + 1) * rows).reverse());
  return { ...spectrogram, firstHz: -(firstHz + (rows - 1) * stepHz) };
}

/** Gathers the files' readings, each under its link, on the clock of UT and within the windows. */
class Gathered {
  readonly rows: ReadRow[][] = [];
  readonly spectrograms: CarrierSpectrogram[] = [];
  readonly records: RecordSummary[] = [];
  readonly warnings = new Warnings();
  readonly errors: InputError[] = [];
  /** The records that belong to no link of the scene. */
  readonly strangers: InputError[] = [];
  private readonly options: DopplerReadOptions;
  private readonly windowMs: [number | undefined, number | undefined];

  /** `linkOf` names a link that neither the options nor the file's rows do. */
  constructor(
    given: DopplerReadOptions,
    private readonly linkOf?: (heard: Heard) => string | undefined,
  ) {
    checkAllOptions(given, CHECKS);
    this.options = { ...given, time: given.time && parseTime(given.time) };
    const [from, to] = (given.timeWindow ?? []).map((time) => (time ? Date.parse(parseTime(time)) : undefined));
    this.windowMs = [from, to];
  }

  async read(files: readonly ObservationFile[], { goesOn }: { goesOn: boolean }): Promise<void> {
    checkRows(files, "files");
    for await (const source of sourcesOf(files)) {
      this.options.signal?.throwIfAborted();
      try {
        if (source instanceof InputError) throw source;
        const warn = (text: string): void => this.warnings.add(text, source.name);
        const context = { file: source.name, options: this.options, warn };
        this.add(await readSource(source, context, this.windowMs), context, source.link ?? this.options.link);
      } catch (error) {
        if (!goesOn || !(error instanceof InputError)) throw error;
        this.errors.push(error);
      }
    }
    const { mirrored } = this.options;
    const names = [...new Set(this.records.flatMap(({ link }) => link ?? []))];
    const unknown =
      typeof mirrored === "object" && mirrored?.find((name) => !names.some((known) => isSameName(known, name)));
    if (unknown && this.records.length > 0)
      throw new InputError(
        `no record is of the link ${quote(unknown)}, which is said to be mirrored${names.length > 0 ? `; they are of ${names.join(", ")}` : ""}`,
      );
  }

  private add(content: DopplerFile, { file, warn }: DopplerContext, stated?: string): void {
    const { samples, spectrograms = [], zoneHours = 0, station = {}, format } = content;
    const { options } = this;
    const shiftS = 3600 * (zoneHours - (options.utcOffsetHours ?? zoneHours));
    if (shiftS !== 0) for (const row of samples) row.time &&= addSeconds(row.time, shiftS);
    const isTimed = this.windowMs.some((ms) => ms !== undefined);
    const isChosen = ({ frequencyMHz }: ReadRow): boolean => isSameCarrier(frequencyMHz, options.carrierMHz ?? NaN);
    const kept = (samples.some(isChosen) ? samples.filter(isChosen) : samples).filter(
      ({ time, frequencyMHz }) =>
        isInside(frequencyMHz, options.frequencyWindowMHz) &&
        (!time || !isTimed || isInside(Date.parse(time), this.windowMs)),
    );
    if (kept.length === 0 && (samples.length > 0 || spectrograms.length === 0))
      warn(
        samples.length > 0 || isTimed
          ? "no reading lies in the windows: check the day and the clock's zone"
          : "it holds no reading",
      );

    const records = groups(kept, ({ link, frequencyMHz }) => `${link} ${frequencyMHz}`).map(([, rows]) => ({
      rows,
      frequencyMHz: rows[0].frequencyMHz,
    }));
    for (const { frequencyMHz } of spectrograms)
      if (
        isInside(frequencyMHz, options.frequencyWindowMHz) &&
        !records.some((record) => record.frequencyMHz === frequencyMHz)
      )
        records.push({ rows: [], frequencyMHz });
    const objections = new Set<string>();
    const before = this.records.length;
    const refused = new Set<ReadRow>();
    for (const { rows, frequencyMHz } of records.sort((a, b) => a.frequencyMHz - b.frequencyMHz)) {
      const heard = { file, frequencyMHz, station, stated };
      const found = rows[0]?.link ? { link: rows[0].link } : linkFor(heard, options);
      if (found.objection) {
        if (rows.length > 0) objections.add(found.objection);
        for (const row of rows) refused.add(row);
        continue;
      }
      const link = found.link ?? this.linkOf?.(heard);
      const { mirrored = false } = options;
      const isMirrored =
        content.isMirrored ||
        (typeof mirrored === "object" ? mirrored?.some((name) => isSameName(name, link)) : mirrored);
      for (const row of rows) {
        if (link) row.link = link;
        if (isMirrored) row.dopplerHz = 0 - row.dopplerHz;
      }
      for (const spectrogram of spectrograms.filter((one) => one.frequencyMHz === frequencyMHz)) {
        const timesMs = spectrogram.timesMs.map((ms) => ms + 1000 * shiftS);
        const first = timesMs.findIndex((ms) => isInside(ms, this.windowMs));
        const end = timesMs.findLastIndex((ms) => isInside(ms, this.windowMs)) + 1;
        const levelsDb = spectrogram.levelsDb.subarray(first * spectrogram.rows, end * spectrogram.rows);
        const cropped = { ...spectrogram, link, timesMs: timesMs.slice(first, end), levelsDb };
        if (first >= 0) this.spectrograms.push(isMirrored ? mirrorImage(cropped) : cropped);
      }
      this.records.push(summaryOf(rows, { file, format, link, frequencyMHz }, station));
    }
    const [objection] = objections;
    if (objection && this.records.slice(before).every(({ readings, noise }) => readings + noise === 0)) {
      const error = new InputError(`${objection}: add its link to the scene, or let \`init --from\` write one`, {
        file,
      });
      if (stated) throw error;
      this.strangers.push(error);
    }
    for (const text of objections) warn(`a record was left out: ${text}`);
    const noise = kept.filter((row) => row.isNoise && !refused.has(row));
    if (noise.length > 0) {
      const [from, to] = spanOf(noise);
      warn(
        `the signal has faded into noise in ${counted(noise.length, "row")}${from ? ` between ${from} and ${to}` : ""}, which no fit uses`,
      );
    }
    this.rows.push(refused.size > 0 ? kept.filter((row) => !refused.has(row)) : kept);
  }
}

const isSameName = (a: string, b?: string): boolean => a.toLowerCase() === b?.toLowerCase();

function spanOf(rows: readonly ReadRow[]): (string | undefined)[] {
  let [from, to] = [rows.at(0)?.time, rows.at(0)?.time];
  for (const { time } of rows) {
    if (time && !(from! <= time)) from = time;
    if (time && !(to! >= time)) to = time;
  }
  return [from, to];
}

function summaryOf(
  rows: readonly ReadRow[],
  record: Pick<RecordSummary, "file" | "format" | "link" | "frequencyMHz">,
  station: DopplerFile["station"] = {},
): RecordSummary {
  const heard = rows.filter(({ isNoise }) => !isNoise);
  const [from, to] = spanOf(heard);
  const { name, place } = station;
  const transmitterNames = [
    ...(station.transmitterNames ?? []),
    ...beaconsIn(record.format === "table" && !name ? (record.link ?? "") : "").map((beacon) => beacon.name),
  ];
  const sender = likelySender({ place, transmitterNames }, record.frequencyMHz);
  return {
    ...{ ...record, readings: heard.length, noise: rows.length - heard.length, from, to },
    ...((name ?? place) && { receiver: { name, place } }),
    ...(sender && {
      transmitter: {
        name: sender.name,
        place: sender.place,
        isNamed: !!namedSender({ transmitterNames }, record.frequencyMHz),
      },
    }),
  };
}

/**
 * The readings that a fit can use, from tables, logs, WAV recordings and Digital RF. Those that are only noise are left
 * out. The first file that cannot be used ends it.
 */
export async function readDoppler(
  files: readonly ObservationFile[],
  options: DopplerReadOptions = {},
): Promise<DopplerRecords> {
  const gathered = new Gathered(options);
  await gathered.read(files, { goesOn: false });
  const samples = gathered.rows.flat().filter(({ isNoise }) => !isNoise);
  if (samples.length === 0 && gathered.strangers.length > 0) throw gathered.strangers[0];
  return {
    samples: samples.map(({ levelDb: _, label: __, ...sample }) => sample),
    spectrograms: gathered.spectrograms,
    ...(samples.length === 0 &&
      (gathered.rows.some(({ length }) => length > 0) || gathered.spectrograms.length > 0) && { isAllNoise: true }),
    warnings: gathered.warnings.list(),
  };
}

/**
 * All that such files hold, with links named after their stations. A file that cannot be used is listed under
 * `failures` and the rest go on; if none can be used, the first one's error is thrown.
 */
export async function readRecords(
  files: readonly ObservationFile[],
  options: DopplerReadOptions = {},
): Promise<RecordsResult> {
  const gathered = new Gathered(
    options,
    (heard) =>
      stationLinkName(heard) ??
      (files.length > 1 && !digitalRfPart(files[0].name) ? linkInName(heard.file) : undefined),
  );
  await gathered.read(files, { goesOn: true });
  const { rows, records, spectrograms, errors } = gathered;
  if (rows.length === 0 && errors.length > 0) throw errors[0];
  const samples = rows.flat().map((row) => {
    if (!row.isNoise) return row;
    const { isNoise: _, powerFraction = 0, ...rest } = row;
    return { ...rest, powerFraction };
  });
  return {
    ...{ format: "ionoray-records", formatVersion: 1, packageVersion: PACKAGE_VERSION, samples, records, spectrograms },
    failures: errors.map(({ place, message }) => ({ name: place.file ?? "", message })),
    warnings: gathered.warnings.list(),
  };
}
