// A table of an ionosonde's measured foF2 and hmF2 against time.
import { InputError } from "../../base/errors.js";
import { readTable } from "../../text/table.js";

/** A value that was not scaled is absent. */
export interface MeasuredPeak {
  timeMs: number;
  foF2MHz?: number;
  hmF2Km?: number;
  line?: number;
}

export interface PeakTable {
  /** In the file's order. */
  peaks: MeasuredPeak[];
  /** The station, where the file names it. */
  place?: { latDeg: number; lonDeg: number };
  warnings: string[];
}

const COLUMNS = {
  time: { kind: "time", names: ["time", "utc", "ut", "date time"], required: true },
  foF2MHz: { kind: "number", names: ["foF2"], units: { MHz: 1, kHz: 1e-3 }, gaps: true },
  hmF2Km: { kind: "number", names: ["hmF2"], units: { km: 1 }, gaps: true },
} as const;

export async function readPeakTable(bytes: Uint8Array, file: string): Promise<PeakTable> {
  const { columns, lines, headerLine, warnings } = await readTable(bytes, COLUMNS, file);
  if (!columns.foF2MHz && !columns.hmF2Km)
    throw new InputError("needs a column foF2, or hmF2, or both", { file, line: headerLine });
  const peaks = columns.time.values.map((time, i) => ({
    timeMs: Date.parse(time),
    foF2MHz: columns.foF2MHz?.values[i] || undefined,
    hmF2Km: columns.hmF2Km?.values[i] || undefined,
    line: lines[i],
  }));
  return { peaks, warnings };
}
