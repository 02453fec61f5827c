// Tables of time and Doppler shift, received frequency or tone: Grape's and fldigi's logs among them.
import { groups } from "d3-array";
import { InputError } from "../../base/errors.js";
import { isZip } from "../../formats/kinds.js";
import { passedOverWarning, readTable } from "../../tables/table.js";
import { counted } from "../../text/words.js";
import { addSeconds } from "../times.js";
import { noiseIn } from "./fades.js";
import { DOPPLER_COLUMNS, type DopplerTable } from "./table-columns.js";
import { WIDEST_SHIFT_HZ, shiftsOf } from "./table-shifts.js";
import { openLog, readSoundRows } from "./table-text.js";
import { daysPastMidnight, timesOf } from "./table-times.js";
import { type Title, readTitle } from "./table-title.js";
import type { DopplerFile, DopplerReading, ReadRow } from "./types.js";

/** Of a table's one line at each time: with less of the power than this, it is noise. */
const LEAST_FRACTION = 0.1;
/** A tracker that claims this much had a signal. */
const CLEAR_SNR_DB = 15;
const NUMBERS = ["powerFraction", "arrivalElevationDeg", "arrivalAzimuthDeg", "snrDb", "line", "levelDb"] as const;

type Timed = { table: DopplerTable; title: Title } & Awaited<ReturnType<typeof timesOf>>;

async function readTimed(reading: DopplerReading): Promise<Timed> {
  const { file, bytes, options, warn } = reading;
  async function timed(table: DopplerTable, title: Title): Promise<Timed> {
    return {
      table,
      title,
      ...(await timesOf(table, reading, options.time?.slice(0, 10) ?? title.day)),
    };
  }
  if (isZip(bytes)) {
    const table = await readTable(bytes, DOPPLER_COLUMNS, file, options.columns);
    return timed(table, readTitle(table.title.slice(0, 10_000), file));
  }
  const log = await openLog(reading, DOPPLER_COLUMNS);
  const title = readTitle(log.title, file);
  return readSoundRows(
    log,
    async (text) => timed(await readTable(text, DOPPLER_COLUMNS, file, log.headings), title),
    warn,
  );
}

const secondsOf = ({ time, offsetS }: ReadRow): number => (time ? Date.parse(time) / 1000 : offsetS!);

/** Of one link, carrier and ray. */
function markNoise(record: ReadRow[]): void {
  if (record.some(({ line }) => line !== undefined)) return;
  const timed = record.map((row) => ({ row, timeS: secondsOf(row) })).sort((a, b) => a.timeS - b.timeS);
  const timesS = timed.map(({ timeS }) => timeS);
  // Where most times come twice, the rows are of several rays.
  const hasRays = new Set(timesS).size < 0.75 * timesS.length;
  const isRated = record.filter(({ powerFraction }) => powerFraction! > 0).length > record.length / 2;
  const isJudged = record.some(({ powerFraction }) => powerFraction === 0);
  const isNoise =
    hasRays || isRated || isJudged
      ? []
      : noiseIn({
          timesS,
          shiftsHz: timed.map(({ row }) => row.dopplerHz),
          levelsDb: timed.map(({ row }) => row.levelDb ?? row.snrDb ?? NaN),
        });
  timed.forEach(({ row }, i) => {
    const { powerFraction = 1, snrDb = 0 } = row;
    if ((isNoise[i] && snrDb < CLEAR_SNR_DB) || powerFraction < (hasRays ? 1e-9 : LEAST_FRACTION)) row.isNoise = true;
  });
}

export async function readDopplerTable(reading: DopplerReading): Promise<DopplerFile> {
  const { file, options, warn } = reading;
  const { table, title, times, unused, zoneHours, hasDates, warnings, ...counts } = await readTimed(reading);
  const { columns, lines } = table;
  for (const warning of table.warnings) warn(warning.replace(`${file}: `, "").replace(`${file} `, ""));
  const { carriersMHz, shiftsHz } = shiftsOf(table, reading, title.carrierMHz);
  warnings.forEach(warn);
  const offsetsS = columns.offsetS?.values ?? counts.offsetsS;
  if (!times && !offsetsS) throw new InputError("no column of times", { file, line: table.headerLine });
  if (!columns.volts) passedOverWarning([...table.passedOver.map(({ heading }) => heading), ...unused]).forEach(warn);

  const samples: ReadRow[] = [];
  const faults: string[] = [];
  lines.forEach((line, row) => {
    const afterS = offsetsS?.[row] ?? NaN;
    const time = times?.[row] || (options.time && !Number.isNaN(afterS) ? addSeconds(options.time, afterS) : undefined);
    const [frequencyMHz, dopplerHz] = [carriersMHz[row], shiftsHz[row]];
    const fraction = columns.powerFraction?.values[row] ?? NaN;
    const fault =
      (!time && Number.isNaN(afterS) && "it has no time") ||
      (Number.isNaN(dopplerHz) && "it has no value") ||
      ((Math.abs(dopplerHz) > WIDEST_SHIFT_HZ || Number.isNaN(frequencyMHz)) &&
        `it is not within ${WIDEST_SHIFT_HZ} Hz of a carrier`) ||
      (!(frequencyMHz > 0.1 && frequencyMHz < 200) && `${frequencyMHz} MHz is no frequency of a sky wave`) ||
      ((fraction < 0 || fraction > 1) &&
        `its ${columns.powerFraction!.heading} must lie between 0 and 1, not ${fraction}`);
    if (fault) return void faults.push(`line ${line}: ${fault}`);
    const sample: ReadRow = time ? { time, frequencyMHz, dopplerHz } : { offsetS: afterS, frequencyMHz, dopplerHz };
    for (const key of ["link", "label"] as const) if (columns[key]?.values[row]) sample[key] = columns[key].values[row];
    for (const key of NUMBERS) if (Number.isFinite(columns[key]?.values[row])) sample[key] = columns[key]!.values[row];
    const volts = columns.volts?.values[row] ?? NaN;
    if (volts >= 0) sample.levelDb = Math.round(2000 * Math.log10(volts)) / 100;
    samples.push(sample);
  });
  const isChosen = options.carrierMHz !== undefined || faults.every((fault) => fault.endsWith("no value"));
  if (samples.length === 0 || (faults.length > samples.length && !isChosen))
    throw new InputError(`${counted(faults.length, "row")} of ${lines.length} cannot be used, first at ${faults[0]}`, {
      file,
    });
  if (faults.length > 0)
    warn(`${counted(faults.length, "row")} left out${faults.length > 1 ? ", first" : ""} at ${faults[0]}`);

  for (const [, record] of groups(samples, ({ link, frequencyMHz, label }) => `${link} ${frequencyMHz} ${label}`)) {
    const dated = record.filter(({ time }) => time);
    daysPastMidnight(
      dated.map(({ time }) => Date.parse(time!)),
      hasDates,
    ).forEach((days, i) => {
      if (days !== 0) dated[i].time = addSeconds(dated[i].time!, 86_400 * days);
    });
    markNoise(record);
  }
  for (const sample of samples) if (sample.levelDb === -Infinity) delete sample.levelDb;
  return { format: "table", samples, zoneHours, station: title.station };
}
