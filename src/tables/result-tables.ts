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

const RAY_TABLE = {
  key: "rays",
  columns: [...LAUNCH, "fate", "latDeg", "lonDeg", "groundRangeKm", ...ARRIVAL, "offsetS", "hops", "stopReason"],
} as const;

export const ECHO_TABLE = {
  key: "echoes",
  columns: ["offsetS", ...LAUNCH, ...ARRIVAL, "focusingDb", "link", "time", "delayMs", "hops", "label", "trace"],
} as const;

const SIGNAL = [
  "absorptionDb",
  "lossDb",
  "snrDb",
  "fieldDbuVPerM",
  "launchAxialRatio",
  "launchTiltDeg",
  "arrivalAxialRatio",
  "arrivalTiltDeg",
] as const;
const GAINS = ["transmitGainDb", "receiveGainDb"] as const;
const RAISED_RAY = ["tecTecu", "faradayDeg", "bendingDeg", "heightKm", "delayMs"] as const;
const RAISED_ECHO = ["tecTecu", "faradayDeg", "bendingDeg", "lowestKm"] as const;

type Station = { latDeg: number; heightKm?: number };
type Ends = { transmitter?: Station; receiver?: Station };

/** What decides a table's further columns. */
interface Scene extends Ends {
  radio?: { transmitAntenna?: object; receiveAntenna?: object };
  links?: Ends[];
}

const statesHeights = (scene: Scene): boolean =>
  (scene.links ?? [scene]).some(
    ({ transmitter, receiver }) => (transmitter?.heightKm ?? receiver?.heightKm) !== undefined,
  );

type Widened<Table extends { columns: readonly string[] }, More extends string> = {
  key: string;
  columns: readonly (Table["columns"][number] | More)[];
};

export function rayTableOf(scene: Scene): Widened<typeof RAY_TABLE, "absorptionDb" | (typeof RAISED_RAY)[number]> {
  const signal = scene.radio ? (["absorptionDb"] as const) : [];
  return { ...RAY_TABLE, columns: [...RAY_TABLE.columns, ...signal, ...(statesHeights(scene) ? RAISED_RAY : [])] };
}

export function echoTableOf(
  scene: Scene,
): Widened<typeof ECHO_TABLE, (typeof SIGNAL | typeof GAINS | typeof RAISED_ECHO)[number]> {
  const { radio } = scene;
  const gains = (radio?.transmitAntenna ?? radio?.receiveAntenna) ? GAINS : [];
  return {
    ...ECHO_TABLE,
    columns: [...ECHO_TABLE.columns, ...(radio ? SIGNAL : []), ...gains, ...(statesHeights(scene) ? RAISED_ECHO : [])],
  };
}

export const BACKSCATTER_TABLE = {
  key: "gates",
  columns: [
    "offsetS",
    "time",
    "frequencyMHz",
    "azimuthDeg",
    "groupRangeKm",
    "powerDb",
    "elevationDeg",
    "groundRangeKm",
    "dopplerHz",
    "hops",
    "leadingEdgeKm",
  ],
} as const;

export const COVERAGE_TABLE = { key: "pixels", columns: ["latDeg", "lonDeg", "eastKm", "northKm", "powerDb"] } as const;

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
    "answerCount",
  ],
} as const;

export const CRESCENT_TABLE = {
  key: "crescents",
  columns: [
    "link",
    "mode",
    "offsetS",
    "crescent",
    "kind",
    "fromMHz",
    "toMHz",
    "lowestGroupPathKm",
    "lowestAtMHz",
    "highestGroupPathKm",
    "tipMHz",
    "tipGroupPathKm",
    "focusingDb",
    "snrDb",
    "arrivalElevationDeg",
    "arrivalAzimuthDeg",
    "dopplerHz",
    "label",
    "time",
  ],
} as const;

export const STEP_TABLE = {
  key: "steps",
  columns: ["groupPathKm", "stepKm", "latDeg", "lonDeg", "heightKm", "plasmaMHz", "refractiveIndex", "fieldAngleDeg"],
} as const;

export const SERIES_TABLE = {
  key: "points",
  columns: ["offsetS", "time", "heightKm", "neM3", "plasmaMHz", "change", "tecTecu"],
} as const;

export const SURVEY_TABLES = {
  waves: {
    key: "waves",
    columns: [
      "from",
      "to",
      "fromS",
      "toS",
      "kind",
      "periodS",
      "amplitude",
      "heightKm",
      "verticalSpeedMPerS",
      "significance",
      "crescents",
      "command",
    ],
  },
  peaks: { key: "peaks", columns: ["time", "offsetS", "foF2MHz", "foF2ErrorMHz", "hmF2Km", "hmF2ErrorKm"] },
  contours: { key: "contours", columns: ["offsetS", "plasmaMHz", "heightKm", "heightErrorKm"] },
} as const;
