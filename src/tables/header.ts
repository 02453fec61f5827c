import { InputError } from "../base/errors.js";
import { readNumber } from "../text/numbers.js";
import { alternatives, quote } from "../text/words.js";
import { cellsOf } from "./rows.js";

export interface ColumnSpec {
  kind: "number" | "text" | "time";
  /** Its headings, the usual one first. Case, spaces and punctuation do not count. */
  names: readonly string[];
  /** Tried on the headings that are left over, if none has one of the names. The first that passes is taken. */
  matches?: (heading: string, toTheLeft: string) => boolean;
  /** The units that may follow a name, each with the factor that its values are multiplied by. */
  units?: Readonly<Record<string, number>>;
  /** The table must have this column. */
  required?: boolean;
  /** Its cells may be empty. They are then NaN or "". */
  gaps?: boolean;
}

export interface Heading {
  index: number;
  /** As the file has it. */
  text: string;
  /** Undefined where the file names no unit. */
  factor?: number;
}

export interface Header {
  line: number;
  /** Where the rows begin in the text. */
  end: number;
  /** A space stands for any run of blanks. */
  separator: string;
  cells: string[];
  headings: Map<string, Heading>;
}

type Specs = Readonly<Record<string, ColumnSpec>>;
type Candidate = Omit<Header, "headings"> & { found: [string, Heading][] };

const SEPARATORS = [",", ";", "\t", "|"];
const MAX_LEADING_LINES = 500;
const MAX_HEADER_LENGTH = 20_000;

const UNIT_WORDS: [RegExp, string][] = [
  [/^(?:met(?:er|re)s?|м|метр(?:ы|ах)?)$/, "m"],
  [/^kilomet(?:er|re)s?$/, "km"],
  [/^(?:feet|foot)$/, "ft"],
  [/^milliseconds?$/, "ms"],
  [/^microseconds?$/, "us"],
];

/** `Ne (m⁻³)`, `ne_m3` and `NE, m^-3` all become `nem3`. */
function fold(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^a-z0-9\u00c0-\u04ff]/g, "");
}

function unitFactor(spec: ColumnSpec, folded: string): number | undefined {
  const units = Object.entries(spec.units ?? {});
  const wanted = [folded, folded.replace(/^in/, "")].map(
    (word) => UNIT_WORDS.find(([long]) => long.test(word))?.[1] ?? word,
  );
  return units.find(([unit]) => wanted.includes(fold(unit)))?.[1];
}

function recognise(cells: string[], specs: Specs): [string, Heading][] {
  const found: [string, Heading][] = [];
  cells.forEach((text, index) => {
    const folded = fold(text);
    for (const [key, spec] of Object.entries(specs)) {
      for (const name of spec.names.map(fold).filter((start) => folded.startsWith(start))) {
        const factor = unitFactor(spec, folded.slice(name.length));
        if (factor === undefined && folded !== name) continue;
        found.push([key, { index, text, factor }]);
        return;
      }
    }
  });
  for (const [key, { matches }] of Object.entries(specs)) {
    if (!matches || found.some(([foundKey]) => foundKey === key)) continue;
    const index = cells.findIndex(
      (text, i) => !found.some(([, heading]) => heading.index === i) && matches(text, cells[i - 1] ?? ""),
    );
    if (index >= 0) found.push([key, { index, text: cells[index] }]);
  }
  return found;
}

/** Each way to cut a line into headings, with the separator that its rows would then have. */
function splittings(line: string): [string, string[]][] {
  const bare = line.replace(/^\s*(?:[#%!]+|\/\/)/, "");
  // Among aligned columns, a unit in brackets stays with its name, and a name may have single spaces.
  const aligned = [/("[^"]*")|\s+(?![\s([])/g, /("[^"]*")|\s{2,}/g].map((gap) =>
    bare.trim().replace(gap, (_, quoted?: string) => quoted ?? "\0"),
  );
  return [
    ...SEPARATORS.filter((mark) => bare.includes(mark)).map((mark): [string, string[]] => [mark, cellsOf(bare, mark)]),
    ...aligned.map((marked): [string, string[]] => [" ", cellsOf(marked, "\0")]),
  ];
}

/** Cut at its spaces, "f, MHz" names the frequency twice, and must not win by that. */
const keyCount = (found: [string, Heading][]): number => new Set(found.map(([key]) => key)).size;

/** The header is the leading line in which the most columns are recognised; titles and comments may precede it. */
export function findHeader(text: string, specs: Specs, file?: string): Header {
  let best: Candidate | undefined;
  let start = 0;
  for (let line = 1; line <= MAX_LEADING_LINES && start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    const content = text.slice(start, Math.min(end, start + MAX_HEADER_LENGTH)).replace("\n", "");
    start = end;
    if (/^[\s",;|]*[-+.]?\d/.test(content)) {
      if (best && best.found.length > 1) break;
      continue;
    }
    for (const [separator, cells] of splittings(content)) {
      const found = recognise(cells, specs);
      const gain = keyCount(found) - keyCount(best?.found ?? []);
      // Of two lines that do equally well, the upper is a title.
      if (gain > 0 || (gain === 0 && best && best.line < line && !best.cells.every((cell, i) => cell === cells[i])))
        best = { line, end, separator, cells, found };
    }
  }
  if (!best) {
    const names = Object.values(specs).map(usualHeading).filter(Boolean).join(", ");
    if (!/\S/.test(text)) throw new InputError("the file is empty", { file });
    throw new InputError(`no header found: the table needs a line that names its columns (${names})`, {
      file,
      line: 1,
    });
  }

  return checkedHeader(best, specs, file);
}

/** Stands for a column that is to be passed over in silence. */
export const SKIPPED = "-";

/** For a table whose columns the user names. Its rows begin at the first line that has numbers where they belong. */
export function givenHeader(text: string, cells: readonly string[], specs: Specs, file?: string): Header {
  const found = recognise([...cells], specs);
  const unknown = cells.find((cell, i) => cell !== SKIPPED && !found.some(([, { index }]) => index === i));
  if (unknown !== undefined)
    throw new InputError(`${quote(unknown)} is no heading that is known here; "${SKIPPED}" skips a column`, { file });
  const numeric = found.filter(([key]) => specs[key].kind === "number").map(([, { index }]) => index);
  const lines = text.split("\n", MAX_LEADING_LINES);
  /** How many of a line's numbers are there, for each separator. */
  const counts = lines.map((content) => {
    const ways = /^\s*[#%!]/.test(content) ? [] : splittings(content.slice(0, MAX_HEADER_LENGTH).trimEnd());
    // A comma may be the decimal mark, so it is the last separator to try.
    return [...ways.filter(([mark]) => mark !== ","), ...ways].map(([separator, lineCells]) => ({
      separator,
      count: numeric.filter((i) => readNumber(lineCells[i] ?? "") && !(separator === " " && lineCells[i].endsWith(",")))
        .length,
    }));
  });
  const isWhole = ({ count }: { count: number }): boolean => count === numeric.length;
  let line = counts.findIndex((ways) => ways.some(isWhole));
  const separator = counts[line]?.find(isWhole)?.separator;
  if (separator) {
    // A first row with a gap or a fault is no title.
    while (counts[line - 1]?.some((way) => way.separator === separator && way.count > 0)) line--;
    const end = lines.slice(0, line).reduce((sum, content) => sum + content.length + 1, 0);
    return checkedHeader({ line, end, separator, cells: [...cells], found }, specs, file);
  }
  throw new InputError(`no row has numbers under ${quote(cells.join(", "), 120)}`, { file });
}

function checkedHeader({ found, ...header }: Candidate, specs: Specs, file?: string): Header {
  const place = { file, line: header.line || undefined };
  const headings = new Map<string, Heading>();
  for (const [key, heading] of found) {
    const twin = headings.get(key);
    if (twin)
      throw new InputError(`${quote(twin.text)} and ${quote(heading.text)} name the same thing: keep one`, place);
    headings.set(key, heading);
  }
  for (const [key, spec] of Object.entries(specs)) {
    if (!spec.required || headings.has(key)) continue;
    const units = spec.units ? `; its unit may be ${alternatives(Object.keys(spec.units))}` : "";
    throw new InputError(`no column ${usualHeading(spec)} in ${quote(header.cells.join(", "), 120)}${units}`, place);
  }
  return { ...header, headings };
}

function usualHeading({ names, units = {} }: ColumnSpec): string {
  return [names[0], ...Object.keys(units).slice(0, 1)].join("_");
}

/** Takes units from a row of them under the header. False if the row is anything else. */
export function takeUnitsRow(header: Header, specs: Specs, cells: string[]): boolean {
  const measured = [...header.headings].filter(
    ([key, { index }]) => specs[key].units && fold(cells[index] ?? "") !== "",
  );
  const factors = measured.map(([key, { index }]) => unitFactor(specs[key], fold(cells[index])));
  const agree = measured.every(
    ([, { factor }], i) => factors[i] !== undefined && factors[i] === (factor ?? factors[i]),
  );
  if (measured.length === 0 || !agree) return false;
  measured.forEach(([, heading], i) => (heading.factor = factors[i]));
  // Under a time stands its zone.
  for (const [key, heading] of header.headings)
    if (!specs[key].units && fold(cells[heading.index] ?? "") !== "")
      heading.text += ` (${cells[heading.index].trim()})`;
  return true;
}

const anyOf = (words: readonly string[]): string =>
  `(${words.map((word) => word.replace(/[^\p{L}\d]/gu, ".?").replace(/(?<=[a-z])(?=[A-Z][a-z])/g, ".?")).join("|")})`;

/** Takes units from a title's words such as "altitude in m" or "f [kHz]", for the columns that name none. */
export function takeTitleUnits({ headings }: Header, specs: Specs, title: string): void {
  for (const [key, heading] of headings) {
    const { names, units } = specs[key];
    if (!units || heading.factor !== undefined) continue;
    const name = anyOf([
      ...names,
      ...names.filter((singular) => singular.endsWith("y")).map((singular) => `${singular.slice(0, -1)}ies`),
    ]);
    const link = String.raw`s?[ ,:=(\[_]+(?:(?:(?:is|are) )?(?:in|в) )?`;
    // "Height, m: 681" is a value of its own.
    const stated = String.raw`(?<![\p{L}\d])${name}${link}(\p{L}+)(?![\p{L}\d/^-]|[\])]?[ :=]*-?\d)`;
    const found = [...title.matchAll(new RegExp(stated, "giu"))].map((match) => fold(match[2]));
    const factors = new Set(found.flatMap((word) => unitFactor(specs[key], word) ?? []));
    if (factors.size === 1) [heading.factor] = factors;
  }
}

/** The number in a cell such as "11000 m", if that is its column's unit. The first row may be what names that unit. */
export function withoutUnit(cell: string, heading: Heading, spec: ColumnSpec, isFirstRow: boolean): string {
  const [, number, unit = ""] = /^(.{0,64}\d) ?(\p{L}+)$/u.exec(cell.trim()) ?? [];
  const factor = number ? unitFactor(spec, fold(unit)) : undefined;
  if (isFirstRow) heading.factor ??= factor;
  return factor !== undefined && factor === heading.factor ? number : cell;
}
