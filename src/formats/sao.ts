// SAO-4, the fixed-width text in which Digisondes and others keep scaled ionograms.
import { InputError } from "../base/errors.js";
import { decodeText } from "../text/decode.js";
import { parseTime } from "../text/times.js";
import { quote } from "../text/words.js";
import { sniffText } from "./loose-lines.js";

export interface SaoRecord {
  /** Where the record begins. */
  line: number;
  time: string;
  /** The free text that names the sounder and its station. */
  description: string;
  /** The numbers of each group, by the format's own numbering; empty if absent. NaN marks a missing value. */
  group: (number: number) => number[];
}

const LINE_LENGTH = 120;
const INDEX_LINE = /^(?: {2}\d| \d\d|\d{3}){40}\s*$/;
const MISSING = 9999;
const [TEXT_GROUP, TIME_GROUP] = [2, 3];

/** The groups of each field width. A line holds as many fields as fit. */
const GROUPS_BY_WIDTH: [number, number[]][] = [
  [1, [3, 10, 15, 20, 24, 28, 32, 41, 45, 49, 54, 55, 56]],
  [2, [5]],
  [3, [9, 14, 19, 23, 27, 31, 34, 35, 36, 44, 48]],
  [7, [1, 6]],
  [8, [4, 7, 8, 11, 12, 13, 16, 17, 18, 21, 22, 25, 26, 29, 30, 33, 43, 46, 47, 50, 51, 52, 53, 58, 59, 60]],
  [11, [37, 38, 39, 42, 57]],
  [20, [40]],
  [LINE_LENGTH, [TEXT_GROUP]],
];
const WIDTHS = new Map(GROUPS_BY_WIDTH.flatMap(([width, groups]) => groups.map((group) => [group, width])));
/** Sixteen, though a seventeenth would fit. */
const fieldsPerLine = (width: number): number => (width === 7 ? 16 : Math.floor(LINE_LENGTH / width));

export function isSao(bytes: Uint8Array): boolean {
  const first = sniffText(bytes)
    .split(/[\r\n]/)
    .find((line) => line.trim() !== "");
  return INDEX_LINE.test(first ?? "");
}

/** The records in order. A faulty one throws when its turn comes, so a caller may keep those before it. */
export async function* saoRecords(bytes: Uint8Array, file: string): AsyncGenerator<SaoRecord> {
  const lines = (await decodeText(bytes, file)).trimEnd().split("\n");
  for (let at = 0; at < lines.length;) {
    if (lines[at].trim() === "") at++;
    else {
      const { record, end } = readRecord(lines, at, file);
      yield record;
      at = end;
    }
  }
}

function readRecord(lines: string[], start: number, file: string): { record: SaoRecord; end: number } {
  const cutOff = new InputError(`the file is cut off in the record that begins on line ${start + 1}`, {
    file,
    line: lines.length,
  });
  const counts = [start, start + 1].flatMap((at) => {
    if (at >= lines.length - 1) throw cutOff;
    if (!INDEX_LINE.test(lines[at]))
      throw new InputError("an SAO record must begin here, with forty counts a line", { file, line: at + 1 });
    return lines[at].slice(0, LINE_LENGTH).match(/.../g)?.map(Number) ?? [];
  });

  const firstLines = new Map<number, number>();
  let end = start + 2;
  // The last entry is the format's version.
  for (const [index, count] of counts.slice(0, -1).entries()) {
    if (count === 0) continue;
    const width = WIDTHS.get(index + 1);
    if (!width) throw new InputError(`SAO-4 has no group ${index + 1}`, { file, line: start + (index < 40 ? 1 : 2) });
    firstLines.set(index + 1, end);
    const perLine = fieldsPerLine(width);
    end += Math.ceil(count / perLine);
    // Letters and free text may have lost their trailing blanks.
    const lastLength = width === 1 || width === LINE_LENGTH ? 0 : width * (((count - 1) % perLine) + 1);
    if (end > lines.length || (end === lines.length && lines[end - 1].length < lastLength)) throw cutOff;
  }

  function group(number: number): number[] {
    const [first = 0, width = 1] = [firstLines.get(number), WIDTHS.get(number)];
    return Array.from({ length: counts[number - 1] }, (_, i) => {
      const [at, column] = [first + Math.floor(i / fieldsPerLine(width)), width * (i % fieldsPerLine(width))];
      const field = lines[at].slice(column, column + width);
      if (!/^ *[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d\d?)? *$/i.test(field))
        throw new InputError(`${quote(field)} in group ${number} is not a number`, { file, line: at + 1 });
      return Number(field) === MISSING ? NaN : Number(field);
    });
  }

  const timeAt = firstLines.get(TIME_GROUP);
  const place = { file, line: (timeAt ?? start) + 1 };
  const stamp = timeAt === undefined ? null : /^..(\d{4})\d{3}(\d{4})(\d{6})/.exec(lines[timeAt]);
  if (!stamp) throw new InputError("the SAO record has no date and time", place);
  const time = parseTime(`${stamp[1]}${stamp[2]}T${stamp[3]}`, place);
  return { record: { line: start + 1, time, description: lines[firstLines.get(TEXT_GROUP) ?? -1] ?? "", group }, end };
}

/** Two groups side by side, without the points that either lacks. */
export function pairedGroups(record: SaoRecord, first: number, second: number, file: string): [number, number][] {
  const [a, b] = [record.group(first), record.group(second)];
  if (a.length > 0 && b.length > 0 && a.length !== b.length)
    throw new InputError(`groups ${first} and ${second} differ in length`, { file, line: record.line });
  return a.map((value, i): [number, number] => [value, b[i]]).filter(([x, y]) => x > 0 && y >= 0);
}
