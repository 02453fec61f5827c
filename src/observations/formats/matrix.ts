// Strengths as text, with the frequencies across the top and the ranges down the side. Shigaraki's files are such.
import { InputError } from "../../base/errors.js";
import { looseCells, looseNumber, looseText } from "../../formats/loose-lines.js";
import { isNines } from "../../tables/summary-rows.js";
import { zoneInTitle } from "../../tables/time-heading.js";
import { decodeText } from "../../text/decode.js";
import { parseTime } from "../../text/times.js";
import { counted, quote } from "../../text/words.js";
import { checkCells, mapOf } from "../amplitude-map.js";
import { pickFromLevels } from "../picking/pick.js";
import { skyEchoes } from "../picking/sky.js";
import { PATH_KM_PER } from "../range.js";
import { frequencyLine } from "../text-layouts.js";
import { outsideTime, warnOfNoZone } from "../times.js";
import type { RangeQuantity, Reader, Reading } from "../types.js";
import { MHZ_PER } from "./table-columns.js";
import { likelyFrequencyUnit } from "./table.js";

const SHIGARAKI = { name: "Shigaraki", place: { latDeg: 34.85, lonDeg: 136.11 }, isVertical: true };
const JAPAN_HOURS = 9;
const GAP = /^(?:|-+|[+-]?(?:nan|inf)|#?n\/?a)$/i;
const QUANTITY_WORDS: [RangeQuantity, RegExp][] = [
  ["virtualHeightKm", /height|\bh'|высот/i],
  ["groupPathKm", /path|\bP'|путь/i],
  ["delayMs", /delay|задержк/i],
];

export interface Matrix {
  /** The lines above the frequencies, and the words before them. */
  title: string;
  corner: string;
  line: number;
  frequencies: number[];
  ranges: number[];
  /** One for each range. NaN for an empty cell. */
  rows: Float32Array[];
}

/** Empty cells keep their places, if the frequencies are parted by anything but blanks. */
function splitter(header: string): (line: string) => string[] {
  const separator = [";", "\t", "|", ","].find((mark) => header.split(mark).length >= looseCells(header).length - 6);
  if (!separator || (separator === "," && /\d\s+\d/.test(header))) return looseCells;
  return (line) =>
    line
      .replace(/"(-?\d+),(\d+)"/g, "$1.$2")
      .split(separator)
      .map((cell) => cell.replaceAll('"', "").trim());
}

export function decodeMatrix(text: string, file: string): Matrix {
  const lines = text.split("\n");
  const at = frequencyLine(lines);
  if (at < 0) throw new InputError("the line of rising frequencies is missing or damaged", { file });
  const split = splitter(lines[at]);
  const header = split(lines[at].replace(/[\s,;|]+$/, ""));
  const body = lines
    .map((content, i) => ({ content, line: i + 1 }))
    .filter(({ content, line }) => line > at + 1 && /[^\s,;|"]/.test(content) && !/^\s*[#%!]/.test(content));
  if (body.length === 0) throw new InputError("no rows follow the frequencies", { file, line: at + 1 });
  checkCells(header.length, body.length, { file });

  const words = header.findLastIndex((cell) => Number.isNaN(looseNumber(cell))) + 1;
  // A program that writes only numbers puts one in the corner too.
  const start = words || (split(body[0].content).findLastIndex(Boolean) < header.length ? 1 : 0);
  const frequencies = header.slice(start).map(looseNumber);
  const ranges: number[] = [];
  const rows = body.map(({ content, line }) => {
    const [range, ...cells] = split(content);
    if (cells.length < frequencies.length || cells.slice(frequencies.length).some(Boolean)) {
      const counts = `${counted(cells.length, "value")} under ${counted(frequencies.length, "frequency", "frequencies")}`;
      throw new InputError(line === lines.length ? `the file is cut off: ${counts}` : counts, { file, line });
    }
    const numberIn = (cell: string, mayBeGap: boolean): number => {
      const value = looseNumber(cell);
      if (!Number.isNaN(value) || (mayBeGap && GAP.test(cell))) return value;
      throw new InputError(`${quote(cell)} is not a number`, { file, line });
    };
    ranges.push(numberIn(range, false));
    return Float32Array.from(frequencies, (_, i) => numberIn(cells[i], true));
  });
  const title = lines.slice(0, at).map(looseText).join("\n");
  return { title, corner: header.slice(0, words).join(" "), line: at + 1, frequencies, ranges, rows };
}

function pathsKmOf({ title, corner, ranges, line }: Matrix, { file, options, warn }: Reading): number[] {
  const named = [corner, title]
    .map((text) => QUANTITY_WORDS.filter(([, pattern]) => pattern.test(text)))
    .find(({ length }) => length > 0);
  const quantity = options.rangeIs ?? (named?.length === 1 ? named[0][0] : undefined);
  if (!quantity) {
    const fix = "say what its first column holds with --range-is virtual-height, group-path or delay";
    throw new InputError(`is a matrix with frequencies across: ${fix}`, { file, line });
  }
  const isDelay = quantity === "delayMs";
  const [, unit] = /(?<![a-z])(km|m|ms|[uµμ]s|s)(?![a-z])/i.exec(corner) ?? [];
  const factors: Record<string, number | undefined> = isDelay ? { ms: 1, s: 1e3, us: 1e-3 } : { km: 1, m: 1e-3 };
  const factor = unit ? factors[unit.toLowerCase().replace(/[µμ]/, "u")] : 1;
  if (!factor) throw new InputError(`${quote(unit)} is no unit of ${quantity}`, { file, line });
  if (!unit && !options.rangeIs && !/(?<![a-z])(?:km|ms)\b|км|мс/i.test(`${corner} ${title}`))
    warn(`the ranges name no unit and were read as ${isDelay ? "ms" : "km"}`);
  return ranges.map((range) => range * factor * PATH_KM_PER[quantity]);
}

function frequenciesMHzOf({ title, corner, frequencies }: Matrix, { options, warn }: Reading): number[] {
  const guess = likelyFrequencyUnit(frequencies);
  const unit = options.frequencyUnit ?? guess;
  if (!options.frequencyUnit && !new RegExp(`(?<![a-z])${guess}`, "i").test(`${corner} ${title}`))
    warn(`the frequencies name no unit and were read as ${guess}: give --frequency-unit`);
  return frequencies.map((frequency) => Number((frequency * MHZ_PER[unit]).toPrecision(14)));
}

function timeOf({ title, line }: Matrix, isShigaraki: boolean, reading: Reading): string | undefined {
  const { file, options, noteZone } = reading;
  const [stamp, clock, zone] =
    /(\d{4}[-/.]\d\d?[-/.]\d\d?[T ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?) ?((?:Z|UTC?|GMT)\b(?:[+-][\d:]+)?|[+-]\d\d:\d\d)?/.exec(
      title,
    ) ?? [];
  if (!stamp) return outsideTime(reading);
  if (options.time) reading.warn("the file has a time of its own, which was used and not --time");
  // A zone beside the title's own clock is that of the ionogram.
  const titled = zone || isShigaraki ? undefined : zoneInTitle(title.replace(stamp, "time"));
  if (Number.isNaN(titled?.zoneHours) && options.utcOffsetHours === undefined)
    throw new InputError(
      `${quote(titled?.text ?? "")} does not say how far the clock is from UT: give --utc-offset HOURS`,
      { file },
    );
  const aheadHours = zone ? 0 : isShigaraki ? JAPAN_HOURS : titled?.zoneHours || 0;
  const time = parseTime(stamp, { file, line }, undefined, -3600 * aheadHours);
  if (zone || aheadHours) noteZone((Date.parse(parseTime(clock)) - Date.parse(time)) / 3_600_000);
  else warnOfNoZone(reading);
  return time;
}

export const readMatrix: Reader = async (reading) => {
  const { file, bytes, options } = reading;
  const matrix = decodeMatrix(await decodeText(bytes, file), file);
  const { title, rows, ranges, line } = matrix;
  const isShigaraki = /Shigaraki ionosonde/i.test(title);
  if (isShigaraki) reading.noteStation(SHIGARAKI);
  const topKm = Number(/Maximum height \(km\): ?(\d+)/i.exec(title)?.[1]);
  if (ranges[ranges.length - 1] + 2 * (ranges[1] - ranges[0]) < topKm)
    reading.warn(`the file is cut off at ${ranges[ranges.length - 1]} of ${topKm} km`);

  const levelAt = (column: number, row: number): number => {
    const level = rows[row][column];
    return level <= -999 && isNines(Number(level.toPrecision(6))) ? NaN : level;
  };
  const map = mapOf(frequenciesMHzOf(matrix, reading), pathsKmOf(matrix, reading), levelAt, { file, line });
  const echoes = skyEchoes(pickFromLevels(map, options), reading, isShigaraki);
  return [{ time: timeOf(matrix, isShigaraki, reading), echoes, map }];
};
