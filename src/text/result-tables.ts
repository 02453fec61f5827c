/** How a kind of result is written as a table. Columns may be added at the end, never moved. */
export interface Layout<Row> {
  /** The key of the rows in the JSON result. */
  key: string;
  columns: readonly (keyof Row & string)[];
}

const LAUNCH = ["frequencyMHz", "mode", "launchElevationDeg", "launchAzimuthDeg"] as const;
const ARRIVAL = [
  "groupPathKm",
  "phasePathKm",
  "apexKm",
  "arrivalElevationDeg",
  "arrivalAzimuthDeg",
  "dopplerHz",
] as const;

export const RAY_TABLE = {
  key: "rays",
  columns: [...LAUNCH, "fate", "latDeg", "lonDeg", "groundRangeKm", ...ARRIVAL, "offsetS", "hops", "stopReason"],
} as const;

export const ECHO_TABLE = {
  key: "echoes",
  columns: ["offsetS", ...LAUNCH, ...ARRIVAL, "focusingDb", "link", "time", "delayMs", "hops", "label", "trace"],
} as const;

const SIGNAL = ["absorptionDb", "lossDb", "snrDb", "fieldDbuVPerM"] as const;

type Widened<Table extends { columns: readonly string[] }, More extends string> = {
  key: string;
  columns: readonly (Table["columns"][number] | More)[];
};

/** A scene with `radio` has further columns. */
export function rayTableOf({ radio }: { radio?: object }): Widened<typeof RAY_TABLE, "absorptionDb"> {
  return radio ? { ...RAY_TABLE, columns: [...RAY_TABLE.columns, "absorptionDb"] } : RAY_TABLE;
}

export function echoTableOf({ radio }: { radio?: object }): Widened<typeof ECHO_TABLE, (typeof SIGNAL)[number]> {
  return radio ? { ...ECHO_TABLE, columns: [...ECHO_TABLE.columns, ...SIGNAL] } : ECHO_TABLE;
}

export const MUF_TABLE = {
  key: "bands",
  columns: [
    "link",
    "time",
    "offsetS",
    "mode",
    "mufMHz",
    "lufMHz",
    "label",
    "hops",
    "launchElevationDeg",
    "groupPathKm",
    "apexKm",
    "lufLabel",
  ],
} as const;

export const MOF_TABLE = {
  key: "predictions",
  columns: ["link", "time", "mofMHz", "mufMHz", "unadaptedMufMHz", "rz12", "role", "readapted", "forecastMHz"],
} as const;

export const PROFILE_TABLE = {
  key: "profile",
  columns: ["heightKm", "neM3", "northNt", "eastNt", "downNt", "plasmaMHz"],
} as const;

export const OBSERVED_TABLE = {
  key: "echoes",
  columns: [
    "time",
    "frequencyMHz",
    "groupPathKm",
    "delayMs",
    "link",
    "mode",
    "arrivalElevationDeg",
    "arrivalAzimuthDeg",
    "dopplerHz",
    "snrDb",
    "label",
    "sweepTime",
    "offsetS",
  ],
} as const;

export const DRIFT_TABLE = {
  key: "drift",
  columns: [
    "speedMPerS",
    "speedErrorMPerS",
    "azimuthDeg",
    "azimuthErrorDeg",
    "periodS",
    "horizontalWavelengthKm",
    "correlation",
    "lagErrorS",
    "heightKm",
  ],
} as const;

export const STEP_TABLE = {
  key: "steps",
  columns: ["groupPathKm", "stepKm", "latDeg", "lonDeg", "heightKm", "plasmaMHz", "refractiveIndex"],
} as const;

export const SERIES_TABLE = {
  key: "points",
  columns: ["offsetS", "time", "heightKm", "neM3", "plasmaMHz", "change"],
} as const;
