// Reads dropped files: ionograms, Doppler records, or both.
import { groups } from "d3-array";
import {
  type Calibration,
  type CarrierSpectrogram,
  type DopplerReadOptions,
  type EchoesResult,
  InputError,
  type ObservationFile,
  type ObservedEcho,
  type ReadOptions,
  type RecordRow,
  type RecordSummary,
  type RecordsResult,
  readEchoes,
  readRecords,
} from "../../src/index.js";
import {
  MAX_OBSERVATION_MB,
  MAX_RECORDING_MB,
  type Picture,
  counted,
  decodePicture,
  isDopplerFile,
  recordTitle,
  timeAt,
} from "../../src/inner.js";
import { type Reading, echoOptions, needsAnswers, recordOptions } from "../observe/reading.js";
import type { SourcePicture } from "./source-picture.js";

/** A file under its path in what was dropped. A picture has its calibration. */
export interface Dropped {
  file: File;
  calibration?: Calibration;
}

export interface Read extends Omit<EchoesResult, "frames"> {
  pictures: (SourcePicture & { time?: string; link?: string })[];
}

/** One receiver on one carrier. */
export interface DopplerRecord {
  title: string;
  /** Of its link, as the files have it. */
  name: string;
  frequencyMHz: number;
  /** One for each of its files. */
  summaries: RecordSummary[];
  samples: RecordRow[];
  /** Of each sample. */
  timesMs: Float64Array;
  spectrograms: CarrierSpectrogram[];
}

/** What was dropped on a scene, and what it holds. */
export interface Given {
  /** What it is called: the files' names, or where else it came from. */
  source: string;
  dropped: Dropped[];
  reading: Reading;
  echoes: ObservedEcho[];
  /** Absent if no file holds an ionogram. */
  read?: Read;
  records: DopplerRecord[];
  failures: EchoesResult["failures"];
  warnings: string[];
}

export interface ReadOrder extends Pick<Given, "dropped" | "reading"> {
  linkNames: string[];
  /** For a table that counts seconds. */
  sceneTime: string;
}

/** Of a longer series an even choice is kept. */
const MOST_PICTURES = 32;
const MOST_ECHOES = 500_000;
const MOST_READINGS = 1_000_000;
const NAMELESS = "Receiver";

async function bytesOf(file: File): Promise<Uint8Array> {
  const limitMb = /\.(?:wav|zip)$/i.test(file.name) ? MAX_RECORDING_MB : MAX_OBSERVATION_MB;
  if (file.size > limitMb * 1e6) throw new InputError(`is too large: the limit is ${limitMb} MB`, { file: file.name });
  return new Uint8Array(await file.arrayBuffer());
}

export async function readIonograms(files: ObservationFile[], options: ReadOptions = {}): Promise<Read> {
  const { frames, ...read } = await readEchoes(files, { ...options, keepFrames: MOST_PICTURES });
  const { sourcePictureOf } = await import("./source-picture.js");
  return {
    ...read,
    pictures: frames.flatMap(({ map, time, link }) => (map ? { ...sourcePictureOf(map), time, link } : [])),
  };
}

function recordsIn({ records, samples, spectrograms }: RecordsResult, time: string): DopplerRecord[] {
  const titleOf = (own: { link?: string; frequencyMHz: number }): string =>
    recordTitle(own.link ?? NAMELESS, own.frequencyMHz);
  const rows = new Map(groups(samples, titleOf));
  return groups(records, titleOf).map(([title, summaries]) => {
    const dated = (rows.get(title) ?? []).map(({ offsetS = 0, ...row }) => ({
      ...row,
      time: row.time ?? timeAt({ time }, offsetS),
    }));
    const [{ link: name = NAMELESS, frequencyMHz }] = summaries;
    return {
      ...{ title, name, frequencyMHz, summaries, samples: dated },
      timesMs: Float64Array.from(dated, (row) => Date.parse(row.time)),
      spectrograms: spectrograms.filter((own) => titleOf(own) === title),
    };
  });
}

/** A file that cannot be opened is the ionograms' reader's to report. */
const isRecord = (file: File, options: DopplerReadOptions): Promise<boolean> =>
  bytesOf(file).then(
    (bytes) => isDopplerFile(bytes, file.name, options),
    () => false,
  );

/** A file that cannot be used is listed, and the rest go on. If none can be used, the first one's error is thrown. */
export async function readDropped({ dropped, reading, linkNames, sceneTime }: ReadOrder): Promise<Given> {
  const [ionograms, recordings]: ObservationFile[][] = [[], []];
  for (const { file, calibration } of dropped) {
    const kind = (await isRecord(file, recordOptions(reading))) ? recordings : ionograms;
    kind.push({ name: file.name, bytes: () => bytesOf(file), calibration });
  }
  const errors = new Map<string, InputError>();
  function skip(error: unknown): undefined {
    if (!(error instanceof InputError)) throw error;
    errors.set(error.place.file ?? "", error);
  }
  const options = { ...recordOptions(reading), linkNames };
  const read =
    ionograms.length > 0
      ? await readIonograms(ionograms, { ...echoOptions(reading), linkNames }).catch(skip)
      : undefined;
  // What is no ionogram may be a record that does not look like one, such as plain sound or a table of tones.
  const taken = new Set<string>();
  for (const file of ionograms.filter(({ name }) => !read?.files.some((own) => own.name === name))) {
    const doubt = await readRecords([file], options).then(
      () => undefined,
      (error: Error) => error,
    );
    const first = errors.get(file.name);
    if (!doubt) {
      recordings.push(file);
      taken.add(file.name);
      errors.delete(file.name);
    } else if (first && doubt instanceof InputError && needsAnswers(doubt.message)) {
      const both = `${doubt.reason}. Or else ${first.reason}`;
      errors.set(file.name, needsAnswers(first.message) ? new InputError(both, doubt.place) : doubt);
    }
  }
  const heard = recordings.length > 0 ? await readRecords(recordings, options).catch(skip) : undefined;
  if (!read && !heard) throw [...errors.values()][0];

  const names = new Set([
    ...(read?.files ?? []).map(({ name }) => name),
    ...(heard?.records ?? []).map(({ file }) => file),
  ]);
  const source = names.size === 1 ? [...names][0] : counted(names.size || dropped.length, "file");
  const [echoes, records] = [read?.echoes ?? [], heard ? recordsIn(heard, sceneTime) : []];
  const refuse = (reason: string): InputError => new InputError(reason, { file: source });
  if (echoes.length + records.length === 0) throw refuse(heard ? "no reading was found" : "no echo was found");
  if (echoes.length > MOST_ECHOES) throw refuse(`has ${echoes.length} echoes, and the viewer takes ${MOST_ECHOES}`);
  if (heard && heard.samples.length > MOST_READINGS)
    throw refuse(`has ${heard.samples.length} readings, and the viewer takes ${MOST_READINGS}`);
  return {
    ...{ source, dropped, reading, echoes, read, records },
    failures: [
      ...[...errors.values()].map(({ place, message }) => ({ name: place.file ?? "", message })),
      ...(read?.failures ?? []).filter(({ name }) => !taken.has(name)),
      ...(heard?.failures ?? []),
    ],
    warnings: [read, heard].flatMap((own) => own?.warnings ?? []),
  };
}

export async function holdsRecords({ files, reading }: { files: File[]; reading: Reading }): Promise<boolean> {
  for (const file of files) if (await isRecord(file, recordOptions(reading))) return true;
  return false;
}

/** The pixels as the reader will see them, which a browser's own decoder might turn or recolour. */
export async function decodeFile(file: File): Promise<Picture> {
  return decodePicture(await bytesOf(file), file.name);
}
