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

/** A scene with `radio` has further columns. */
export const rayTableOf = ({ radio }: { radio?: object }) =>
  radio ? ({ ...RAY_TABLE, columns: [...RAY_TABLE.columns, "absorptionDb"] } as const) : RAY_TABLE;

export const echoTableOf = ({ radio }: { radio?: object }) =>
  radio
    ? ({ ...ECHO_TABLE, columns: [...ECHO_TABLE.columns, "absorptionDb", "lossDb", "snrDb"] } as const)
    : ECHO_TABLE;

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
