// The headings and units that a table of Doppler readings may have.
import { TIME_COLUMNS } from "../../tables/row-times.js";
import type { Table } from "../../tables/table.js";
import { ECHO_COLUMNS } from "../formats/table-columns.js";

const { frequency, dopplerHz, offsetS, link, arrivalElevationDeg, arrivalAzimuthDeg, snrDb } = ECHO_COLUMNS;
const number = (names: string, units: Record<string, number> = {}) =>
  ({ kind: "number", names: names.split("|"), units, gaps: true }) as const;

export const DOPPLER_COLUMNS = {
  frequency: { ...frequency, names: [...frequency.names, "carrier", "received frequency", "RF"], required: false },
  toneHz: number("tone|audio|audio frequency|audio freq|audio tone|tone frequency|peak frequency|peak freq", { Hz: 1 }),
  dopplerHz: {
    ...dopplerHz,
    names: [...dopplerHz.names, "shift", "frequency shift", "Freq Err", "Freq Error", "frequency offset", "df"],
  },
  powerFraction: number("powerFraction|quality"),
  line: number("line"),
  volts: number("Vpk|Vrms"),
  levelDb: number("level|signal level|S+N level", { dB: 1, dBm: 1, dBFS: 1, dBV: 1 }),
  label: { kind: "text", names: ["label"], matches: (heading: string) => /^mode$/i.test(heading), gaps: true },
  ...{ offsetS, link, arrivalElevationDeg, arrivalAzimuthDeg, snrDb },
  ...TIME_COLUMNS,
  time: { ...TIME_COLUMNS.time, names: [...TIME_COLUMNS.time.names, "unix", "unixtime", "unix seconds", "posix"] },
} as const;

export type DopplerTable = Table<typeof DOPPLER_COLUMNS>;
