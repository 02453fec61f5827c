// A channel of Digital RF: a folder of HDF5 files of samples, with a column for each carrier, and HamSCI's metadata.
import { InputError } from "../../base/errors.js";
import {
  type ArrayFile,
  type Attributes,
  arrayNamed,
  numbersAttribute,
  scalarNamed,
  sizeOf,
} from "../../medium/grid/arrays.js";
import { openHdf5 } from "../../medium/grid/hdf5.js";
import { counted } from "../../text/words.js";
import { isInside } from "../select.js";
import { placeOf } from "../station.js";
import { baseName } from "../times.js";
import type { ObservationFile } from "../types.js";
import { Carrier, finishCarriers } from "./carrier.js";
import { CALL_SIGN } from "./links.js";
import { digitalRfPart } from "./names.js";
import { bytesOf } from "./sources.js";
import { HOP_S, SPECTRUM_S } from "./spectra.js";
import { locatedIn } from "./table-title.js";
import { isSameCarrier } from "./time-stations.js";
import { type Band, tuningOf } from "./tuning.js";
import type { DopplerContext, DopplerFile, DopplerStation } from "./types.js";

/** Numbers in one file, which is unpacked whole. An hour of nine carriers at 10 Hz has 648,000. */
const MOST_NUMBERS = 100_000_000;
const MOST_COLUMNS = 64;
/** Ten days of nine carriers. */
const MOST_CARRIER_DAYS = 90;
const DAY_S = 86_400;
const LAST_S = Date.parse("2200-01-01") / 1000;

type Part = ObservationFile & { startS: number };

interface Metadata {
  startS: number;
  carriersMHz: number[];
  station: DopplerStation;
}

interface Samples {
  sampleRateHz: number;
  columns: number;
  durationS: number;
  /** The unbroken stretches. `first` counts samples since 1970. */
  runs: { first: number; row: number; length: number }[];
  band(column: number, row: number, length: number): Band;
}

async function opened<Result>(part: Part, read: (source: ArrayFile) => Result): Promise<Result> {
  const source = await openHdf5(await bytesOf(part), part.name);
  try {
    return read(source);
  } finally {
    source.close();
  }
}

/** A file has a group for each instant at which something was noted, named by its sample. The first is taken. */
function metadataIn(source: ArrayFile, { startS, name: file }: Part): Metadata {
  const centres = source.arrays.find(({ name }) => name.endsWith("/center_frequencies"));
  if (!centres || sizeOf(centres.shape) > MOST_COLUMNS) throw new InputError("holds no center_frequencies", { file });
  const key = (name: string): string => centres.name.replace(/[^/]*$/, name);
  // HamSCI writes MHz, and Digital RF's own recorders Hz.
  const carriersMHz = Array.from(centres.read(), (value) => Number((value > 1000 ? value / 1e6 : value).toFixed(6)));
  const place =
    placeOf(scalarNamed(source, key("lat")), scalarNamed(source, key("long"))) ??
    locatedIn(source.text(key("grid_square")));
  return { startS, carriersMHz, station: { name: source.text(key("callsign")), place } };
}

function samplesIn(source: ArrayFile, { name: file, startS }: Part, properties: Attributes): Samples {
  const [data, index] = ["rf_data", "rf_data_index"].map((name) => arrayNamed(source, name));
  if (!data || !index || index.shape.length !== 2 || index.shape[1] !== 2)
    throw new InputError("has no rf_data and rf_data_index, as Digital RF does", { file });
  const attribute = (name: string): number =>
    numbersAttribute({ attributes: { ...properties, ...data.attributes } }, name).at(0) ?? NaN;
  const sampleRateHz = attribute("sample_rate_numerator") / attribute("sample_rate_denominator");
  const isLone = data.shape.length === 2 && attribute("is_complex") === 1;
  const [rows, columns = 1, parts = 1] = isLone ? [data.shape[0], data.shape[1] / 2, 2] : data.shape;
  if (!(sampleRateHz >= 1 && sampleRateHz <= 1e6) || columns > MOST_COLUMNS || parts > 2)
    throw new InputError(
      `${counted(columns, "column")} at ${sampleRateHz} Hz: the limits are ${MOST_COLUMNS}, and 1 Hz to 1 MHz`,
      { file },
    );
  if (sizeOf(data.shape) > MOST_NUMBERS || index.shape[0] > rows)
    throw new InputError(`is too large: the limit is ${counted(MOST_NUMBERS, "number")} a file`, { file });

  const starts = index.read();
  const runs = Array.from({ length: index.shape[0] }, (_, i) => {
    const [first, row] = [starts[2 * i], starts[2 * i + 1]];
    return { first, row, length: (starts[2 * i + 3] ?? rows) - row };
  });
  // A file is named for the first instant that it could hold.
  const cadenceS = attribute("file_cadence_millisecs") / 1000 || DAY_S;
  const isSound = ({ first, row, length }: (typeof runs)[number]): boolean =>
    row >= 0 && length >= 0 && isInside(first / sampleRateHz - startS, [-1, cadenceS + 1]);
  if (!runs.every(isSound) || !(startS < LAST_S))
    throw new InputError("its index of times is damaged, or does not agree with its name", { file });

  const values = data.read();
  // What was never written is NaN, or the least integer.
  const isInteger = [Int8Array, Int16Array, Int32Array].some((kind) => values instanceof kind);
  const fill = isInteger ? -(2 ** (8 * (values as Int16Array).BYTES_PER_ELEMENT - 1)) : NaN;
  const stride = columns * parts;
  function band(column: number, row: number, length: number): Band {
    const at = row * stride + column * parts;
    const re = (i: number): number => {
      const value = values[at + i * stride];
      return value === fill && values[at + i * stride + parts - 1] === fill ? NaN : value;
    };
    const im = parts === 2 ? (i: number): number => values[at + i * stride + 1] : (): number => 0;
    return { re, im, length, sampleRateHz, isComplex: parts === 2 };
  }
  return { sampleRateHz, columns, durationS: rows / sampleRateHz, runs, band };
}

/** The carrier of each column that is to be read. */
function chosenColumns(
  columns: number,
  carriersMHz: number[] | undefined,
  context: DopplerContext,
): Map<number, number> {
  const { file, options, warn } = context;
  const { carrierMHz, channels } = options;
  if (channels && (channels.length > 1 || channels[0] > columns))
    throw new InputError(`has ${counted(columns, "channel")}, counted from 1: give one of them to --channel`, { file });
  if (carriersMHz?.length !== columns) {
    if (carrierMHz !== undefined && (channels || columns === 1))
      return new Map([[(channels?.[0] ?? 1) - 1, carrierMHz]]);
    const advice = `give the folder that holds metadata/ too, or --carrier MHZ${columns > 1 ? " and --channel N" : ""}`;
    throw new InputError(`no metadata name the carriers of its ${counted(columns, "channel")}: ${advice}`, { file });
  }
  if (channels) return new Map([[channels[0] - 1, carrierMHz ?? carriersMHz[channels[0] - 1]]]);
  const wanted = [...carriersMHz.entries()].filter(
    ([, columnMHz]) =>
      columnMHz > 0.1 &&
      columnMHz < 200 &&
      isSameCarrier(columnMHz, carrierMHz ?? columnMHz) &&
      isInside(columnMHz, options.frequencyWindowMHz),
  );
  if (wanted.length === 0)
    throw new InputError(`none of its carriers is asked for: it has ${carriersMHz.join(", ")} MHz`, { file });
  const firsts = wanted.filter(([column, carrierMHz]) => carriersMHz.indexOf(carrierMHz) === column);
  if (firsts.length < wanted.length) warn("of channels on one carrier, the first was read: --channel chooses another");
  return new Map(firsts);
}

/** `windowMs` is on the files' own clock. A file that cannot be read costs its own stretch, with a warning. */
export async function readDigitalRf(
  files: readonly ObservationFile[],
  context: DopplerContext,
  [fromMs = -Infinity, toMs = Infinity]: (number | undefined)[],
): Promise<DopplerFile> {
  const { file, options, warn } = context;
  const partsOf = (kind: string): Part[] =>
    files
      .flatMap((entry) =>
        digitalRfPart(entry.name)?.kind === kind ? { ...entry, startS: digitalRfPart(entry.name)!.startS } : [],
      )
      .sort((a, b) => a.startS - b.startS);
  const errors: InputError[] = [];
  const failed = (error: unknown): undefined => {
    if (!(error instanceof InputError)) throw error;
    errors.push(error);
  };

  const all = partsOf("samples");
  if (all.length === 0)
    throw new InputError("holds no samples: Digital RF keeps them in files rf@SECONDS.h5", { file });
  const parts = all.filter(
    ({ startS }, i) =>
      1000 * (startS - SPECTRUM_S) <= toMs && 1000 * ((all[i + 1]?.startS ?? Infinity) + SPECTRUM_S) >= fromMs,
  );
  const notes: Metadata[] = [];
  for (const part of partsOf("metadata")) {
    const metadata = await opened(part, (source) => metadataIn(source, part)).catch(failed);
    if (metadata) notes.push(metadata);
  }
  const described = partsOf("properties").at(0);
  const properties = described && (await opened(described, ({ attributes }) => attributes).catch(failed));
  const noteAt = (startS: number): Metadata | undefined =>
    notes.findLast((note) => note.startS <= startS) ?? notes.at(0);

  const carriers = new Map<number, Carrier>();
  let clock: { sampleRateHz: number; origin: number } | undefined;
  let lostFiles = 0;
  for (const part of parts) {
    options.signal?.throwIfAborted();
    const samples = await opened(part, (source) => {
      const block = samplesIn(source, part, properties ?? {});
      if (block.sampleRateHz === (clock ?? block).sampleRateHz) return block;
      throw new InputError(`its rate is ${block.sampleRateHz} Hz, unlike that of the files before it`, {
        file: part.name,
      });
    }).catch(failed);
    if (!samples) lostFiles++;
    if (!samples?.runs.length) continue;
    const { sampleRateHz, runs, durationS } = samples;
    const columns = chosenColumns(samples.columns, noteAt(part.startS)?.carriersMHz, context);
    if (parts.length * columns.size * Math.max(durationS, HOP_S / 100) > MOST_CARRIER_DAYS * DAY_S * 1.01)
      throw new InputError(
        `holds more than ${MOST_CARRIER_DAYS} days of one carrier: choose with --from and --to, or --carrier`,
        { file },
      );
    clock ??= { sampleRateHz, origin: runs[0].first };
    for (const [column, frequencyMHz] of columns) {
      if (!carriers.has(frequencyMHz)) {
        const whole = samples.band(column, 0, Math.round(durationS * sampleRateHz));
        const tuning = tuningOf(whole, context, whole.isComplex ? 0 : undefined);
        carriers.set(
          frequencyMHz,
          new Carrier(frequencyMHz, sampleRateHz, (1000 * clock.origin) / sampleRateHz, tuning),
        );
      }
      for (const { first, row, length } of runs)
        carriers.get(frequencyMHz)!.add(first - clock.origin, samples.band(column, row, length));
    }
  }
  if (lostFiles > 0 && lostFiles === parts.length) throw errors.at(-lostFiles);
  if (errors.length > 0)
    warn(
      `${counted(errors.length, "file")} left out, first ${baseName(errors[0].place.file ?? "")}: ${errors[0].reason}`,
    );

  // The metadata of a Grape 1 have no call sign, and its owners put one into the folder's name.
  const { name, place } = noteAt(parts[0]?.startS ?? 0)?.station ?? {};
  const station = { name: name ?? baseName(file).match(CALL_SIGN)?.[0], isNameLoose: !name, place };
  return { format: "digital-rf", station, zoneHours: 0, ...finishCarriers([...carriers.values()], context) };
}
