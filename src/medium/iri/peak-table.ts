// A table of an ionosonde's measured foF2 and hmF2 against time, such as GIRO's "tabulated characteristics".
import { groups } from "d3-array";
import { InputError } from "../../base/errors.js";
import { wrap180 } from "../../base/units.js";
import { looseNumber, looseText } from "../../formats/loose-lines.js";
import { areBadlyScaled, holdsProfiles, peakOfProfile, readProfiles } from "../../formats/profiles.js";
import { isSao, saoRecords } from "../../formats/sao.js";
import { TIME_COLUMNS, rowTimes } from "../../tables/row-times.js";
import { isNines } from "../../tables/summary-rows.js";
import { type Column, passedOverWarning, readTable } from "../../tables/table.js";
import { counted, quote } from "../../text/words.js";

/** A value that was not scaled is absent. */
export interface MeasuredPeak {
  timeMs: number;
  foF2MHz?: number;
  hmF2Km?: number;
  /** The automatic scaler's score from 0 to 100, where the file has one. Scaling by hand counts as 100. */
  confidence?: number;
  line?: number;
}

export interface PeakTable {
  /** In the file's order. */
  peaks: MeasuredPeak[];
  /** The station, where the file names it. */
  place?: { latDeg: number; lonDeg: number };
  name?: string;
  warnings: string[];
}

/** The scaler's qualifying and descriptive letters follow each value. */
const lettersAfter = (name: RegExp) =>
  ({
    kind: "text",
    names: [],
    matches: (heading: string, toTheLeft: string) => heading === "QD" && name.test(toTheLeft),
    gaps: true,
  }) as const;

const COLUMNS = {
  foF2MHz: { kind: "number", names: ["foF2"], units: { MHz: 1, kHz: 1e-3, МГц: 1 }, gaps: true },
  hmF2Km: { kind: "number", names: ["hmF2"], units: { km: 1, км: 1 }, gaps: true },
  confidence: { kind: "number", names: ["CS", "confidence", "confidence score"], gaps: true },
  foF2Letters: lettersAfter(/^fof2/i),
  hmF2Letters: lettersAfter(/^hmf2/i),
  ...TIME_COLUMNS,
} as const;

const MAX_MB = 64;
const LOW_CONFIDENCE = 40;
/** URSI's qualifying letters for "less than" (A, E), "greater than" (D) and "uncertain" (U). */
const DOUBTING_LETTER = /^[ADEU]/;
const DEGREES = String.raw`(-?\d+(?:[. ]\d+)?) ?`;
const LOCATION = new RegExp(
  String.raw`Location: ?GEO[ (]*${DEGREES}([NS]) ${DEGREES}([EW])[ )]*(?:URSI-Code \w+ ?(.*))?`,
  "i",
);

function stationIn(title: string): Pick<PeakTable, "place" | "name"> {
  const [, lat, north, lon, east, name] = LOCATION.exec(title.split("\n").map(looseText).join("\n")) ?? [];
  if (!lat) return {};
  const [latDeg, lonDeg] = [lat + north, lon + east].map(
    (text) => (/[SW]$/i.test(text) ? -1 : 1) * looseNumber(text.slice(0, -1).replace(" ", ".")),
  );
  if (!(Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360)) return {};
  return { place: { latDeg, lonDeg: Number(wrap180(lonDeg).toFixed(4)) }, name: name || undefined };
}

/** An SAO record's characteristics, with foF2 and hmF2 at these places. */
const SAO = { group: 4, foF2: 0, hmF2: 31 };

/** SAO states its peaks. Those of other profiles are read off them. */
async function soundersPeaks(bytes: Uint8Array, file: string): Promise<PeakTable> {
  const { profiles, place } = await readProfiles(bytes, file);
  const all = profiles.map((profile) => ({ timeMs: Date.parse(profile.time), ...peakOfProfile(profile) }));
  let i = 0;
  for await (const record of isSao(bytes) ? saoRecords(bytes, file) : []) {
    const stated = record.group(SAO.group);
    Object.assign(all[i++], { foF2MHz: stated[SAO.foF2] || NaN, hmF2Km: stated[SAO.hmF2] || NaN });
  }
  const rows = groups(all, ({ timeMs }) => timeMs)
    .sort(([a], [b]) => a - b)
    .map(([, [first]]) => first);
  const faults = areBadlyScaled(rows);
  const peaks = rows
    .filter((_, k) => !faults[k])
    .map(({ timeMs, foF2MHz, hmF2Km }) => ({
      timeMs,
      ...(foF2MHz >= 0.5 && { foF2MHz }),
      ...(hmF2Km >= 150 && hmF2Km <= 800 && { hmF2Km }),
    }));
  const left = rows.length - peaks.length;
  return {
    peaks,
    place,
    warnings: left > 0 ? [`${file}: left out ${counted(left, "peak")} far from those around`] : [],
  };
}

export async function readPeakTable(bytes: Uint8Array, file: string): Promise<PeakTable> {
  if (bytes.length > MAX_MB * 1e6) throw new InputError(`is too large: the limit is ${MAX_MB} MB`, { file });
  if (holdsProfiles(bytes)) return soundersPeaks(bytes, file);
  const table = await readTable(bytes, COLUMNS, file);
  const { columns, lines, headerLine, title, passedOver } = table;
  if (!columns.foF2MHz && !columns.hmF2Km)
    throw new InputError("needs a column foF2, or hmF2, or both", { file, line: headerLine });
  const { times, unused, warnings: remarks } = await rowTimes(table, { file });
  if (!times) throw new InputError("needs a column time, with dates and times", { file, line: headerLine });

  function measured(
    column: Column<Float64Array> | undefined,
    row: number,
    low: number,
    high: number,
  ): number | undefined {
    const value = column?.values[row];
    if (!column || !value || value === -column.factor) return undefined;
    if (value >= low && value <= high) return value;
    if (isNines(value / column.factor)) return undefined;
    const reason = `${value} under ${quote(column.heading)} is outside ${low} to ${high}: check the value and unit`;
    throw new InputError(reason, { file, line: lines[row] });
  }
  let doubted = 0;
  const peaks = times.map((time, row): MeasuredPeak => {
    if (!time) throw new InputError("this row has no time", { file, line: lines[row] });
    const score = columns.confidence?.values[row] ?? NaN;
    const isTrusted = (letters?: Column<string[]>): boolean =>
      !(score >= 0 && score < LOW_CONFIDENCE) && !DOUBTING_LETTER.test(letters?.values[row] ?? "");
    const [hasFoF2, hasHmF2] = [columns.foF2Letters, columns.hmF2Letters].map(isTrusted);
    if (!hasFoF2 || !hasHmF2) doubted++;
    return {
      timeMs: Date.parse(time),
      foF2MHz: hasFoF2 ? measured(columns.foF2MHz, row, 0.1, 40) : undefined,
      hmF2Km: hasHmF2 ? measured(columns.hmF2Km, row, 100, 998) : undefined,
      ...(score >= 0 && { confidence: Math.min(score, 100) }),
      line: lines[row],
    };
  });

  if (doubted > 0)
    remarks.push(
      `left out what the scaler did not trust in ${doubted} of ${counted(peaks.length, "row")}: a confidence (CS) under ${LOW_CONFIDENCE}, or a qualifying letter A, D, E or U`,
    );
  // Other values have their letters too.
  remarks.push(
    ...passedOverWarning([...passedOver.map(({ heading }) => heading), ...unused].filter((name) => name !== "QD")),
  );
  return { peaks, ...stationIn(title), warnings: [...table.warnings, ...remarks.map((text) => `${file}: ${text}`)] };
}
