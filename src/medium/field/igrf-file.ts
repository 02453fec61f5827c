import { DamagedData, type DataFile, linesOf, numberIn } from "./data-file.js";
import { COEFFICIENT_COUNT, EPOCH_STEP_YEARS, type GaussSeries, MAX_DEGREE } from "./series.js";

const NAME = "igrf14coeffs.txt";
const LABEL_WORDS = 3;

function rowLabels(): string[] {
  const labels = [];
  for (let n = 1; n <= MAX_DEGREE; n++) {
    labels.push(`g ${n} 0`);
    for (let m = 1; m <= n; m++) labels.push(`g ${n} ${m}`, `h ${n} ${m}`);
  }
  return labels;
}

function parse(bytes: Uint8Array): GaussSeries {
  const rows = linesOf(bytes)
    .map((text, i) => ({ line: i + 1, words: text.trim().split(/\s+/) }))
    .filter(({ words }) => words[0] !== "");
  const heading = rows.findIndex(({ words }) => words[0] === "g/h");
  if (heading < 0) throw new DamagedData(NAME, 1, 'the heading "g/h n m 1900.0 …" is missing');
  const { line: headingLine, words: titles } = rows[heading];
  const years = titles.slice(LABEL_WORDS, -1).map((word) => numberIn(word, NAME, headingLine));
  if (years.length === 0 || years.some((year, i) => year !== years[0] + EPOCH_STEP_YEARS * i)) {
    throw new DamagedData(NAME, headingLine, "expected epochs five years apart");
  }

  const epochsNt = years.map((): number[] => []);
  const trendNtPerYear: number[] = [];
  const columns = [...epochsNt, trendNtPerYear];
  rowLabels().forEach((label, i) => {
    const row = rows.at(heading + 1 + i);
    if (!row) throw new DamagedData(NAME, rows[rows.length - 1].line, `ends after ${i} of ${COEFFICIENT_COUNT} rows`);
    const { line, words } = row;
    if (words.length !== titles.length || words.slice(0, LABEL_WORDS).join(" ") !== label) {
      throw new DamagedData(NAME, line, `expected "${label}" and ${columns.length} numbers`);
    }
    for (let k = 0; k < columns.length; k++) columns[k].push(numberIn(words[LABEL_WORDS + k], NAME, line));
  });
  return { name: "IGRF-14", firstYear: years[0], epochsNt, trendNtPerYear };
}

export const igrfFile: DataFile<GaussSeries> = { name: NAME, parse };
