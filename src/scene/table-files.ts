// Reads the tracks and antenna patterns that a scene names as files. They become part of it, so that a result holds them.
import { InputError } from "../base/errors.js";
import type { Track } from "../geo/earth.js";
import { DEGREES, requireAngleUnit } from "../tables/angles.js";
import { TIME_COLUMNS, rowTimes } from "../tables/row-times.js";
import { type Column, passedOverWarning, readTable } from "../tables/table.js";
import { alternatives, quote } from "../text/words.js";
import { MAX_TABLE_ROWS } from "../validation/parts.js";
import { tableFilesOf } from "./files.js";
import { applyOverrides } from "./paths.js";
import { instantOf } from "./resolve.js";
import { MOST_GAIN_DB, type Pattern } from "./schema/antenna.js";
import { HIGHEST_STATION_KM } from "./schema/station.js";

interface Read<Value> {
  value: Value;
  remarks: string[];
}

const MAX_MB = 4;

const TRACK_COLUMNS = {
  lat: { kind: "number", names: ["lat", "latitude", "широта"], units: DEGREES, required: true },
  lon: { kind: "number", names: ["lon", "long", "longitude", "долгота"], units: DEGREES, required: true },
  height: {
    kind: "number",
    names: ["height", "alt", "altitude", "высота"],
    units: { km: 1, m: 1e-3, ft: 3.048e-4, км: 1 },
    required: true,
  },
  seconds: { kind: "number", names: ["timesS", "offsetS"] },
  ...TIME_COLUMNS,
} as const;

const PATTERN_COLUMNS = {
  elevation: { kind: "number", names: ["elevation", "elev", "el"], units: DEGREES, required: true },
  azimuth: { kind: "number", names: ["azimuth", "az", "bearing"], units: DEGREES },
  gain: { kind: "number", names: ["gain"], units: { dBi: 1, dB: 1 }, required: true },
} as const;

/** Takes the values of columns, and names the line of one that is out of range. */
function checker(
  file: string,
  lines: Int32Array,
): (column: Column<Float64Array>, low: number, high: number) => number[] {
  if (lines.length < 2 || lines.length > MAX_TABLE_ROWS)
    throw new InputError(`needs 2 to ${MAX_TABLE_ROWS} rows, and has ${lines.length}`, { file });
  return ({ values, heading }, low, high) => {
    const row = values.findIndex((value) => !(value >= low && value <= high));
    if (row < 0) return [...values];
    const reason = `${values[row]} under ${quote(heading)} is outside ${low} to ${high}: check the value and unit`;
    throw new InputError(reason, { file, line: lines[row] });
  };
}

async function readTrack(bytes: Uint8Array, file: string, sceneMs: number): Promise<Read<Track>> {
  const table = await readTable(bytes, TRACK_COLUMNS, file);
  const { columns, lines, headerLine } = table;
  const within = checker(file, lines);
  const {
    times,
    offsetsS = columns.seconds?.values,
    unused,
    warnings,
  } = await rowTimes(table, { file, day: new Date(sceneMs).toISOString().slice(0, 10) });
  const timesS = times?.map((time) => (Date.parse(time) - sceneMs) / 1000) ?? (offsetsS && [...offsetsS]);
  if (!timesS) throw new InputError("needs a column time, with dates and times, or timesS", { file, line: headerLine });
  const back = timesS.findIndex((timeS, i) => !(timeS > (timesS[i - 1] ?? -Infinity)));
  if (back >= 0)
    throw new InputError("this row needs a time later than that of the row before", { file, line: lines[back] });
  // 11,000 is an airliner in metres and a satellite in km, and 11 a mast or an airliner.
  if (!columns.height.hasUnit && columns.height.values.some(Boolean)) {
    const names = alternatives(["km", "m", "ft"].map((unit) => `${columns.height.heading}_${unit}`));
    throw new InputError(`${quote(columns.height.heading)} names no unit: call it ${names}`, {
      file,
      line: headerLine,
    });
  }
  requireAngleUnit([columns.lat, columns.lon], { file, line: headerLine });
  const heightKm = within(columns.height, 0, HIGHEST_STATION_KM);
  return {
    value: { timesS, latDeg: within(columns.lat, -90, 90), lonDeg: within(columns.lon, -360, 360), heightKm },
    remarks: [
      ...table.warnings,
      ...[...warnings, ...passedOverWarning([...table.passedOver.map(({ heading }) => heading), ...unused])].map(
        (text) => `${file}: ${text}`,
      ),
    ],
  };
}

async function readPattern(bytes: Uint8Array, file: string): Promise<Read<Pattern>> {
  const { columns, lines, warnings, passedOver, headerLine } = await readTable(bytes, PATTERN_COLUMNS, file);
  requireAngleUnit([columns.elevation, columns.azimuth], { file, line: headerLine });
  const within = checker(file, lines);
  return {
    value: {
      elevationDeg: within(columns.elevation, -90, 90),
      ...(columns.azimuth && { azimuthDeg: within(columns.azimuth, -360, 360) }),
      // Antenna programs write a null as −999.99.
      gainDb: within(columns.gain, -1000, MOST_GAIN_DB).map((db) => Math.max(db, -MOST_GAIN_DB)),
    },
    remarks: [
      ...warnings,
      ...passedOverWarning(passedOver.map(({ heading }) => heading)).map((text) => `${file}: ${text}`),
    ],
  };
}

/** `given` is a scene not yet checked. */
export async function withTables(
  given: unknown,
  readFile: (name: string) => Promise<{ bytes: Uint8Array; file: string }>,
): Promise<{ value: unknown; warnings: string[] }> {
  const time = instantOf(String((given as { time?: string }).time ?? ""));
  const tables: Record<string, unknown> = { time };
  const warnings: string[] = [];
  for (const [key, name] of tableFilesOf(given)) {
    const { bytes, file } = await readFile(name).catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(error.message, { key }) : error;
    });
    if (bytes.length > MAX_MB * 1e6) throw new InputError(`is too large: the limit is ${MAX_MB} MB`, { file });
    const { value, remarks } = await (key.endsWith("track")
      ? readTrack(bytes, file, Date.parse(time))
      : readPattern(bytes, file));
    tables[key] = value;
    warnings.push(...remarks);
  }
  return { value: applyOverrides(given, tables), warnings };
}
