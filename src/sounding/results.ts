import type { ModelNotes, Stats } from "../base/run.js";
import type { Arrival } from "../engine/outcome.js";
import type { PathPoint } from "../engine/path.js";
import type { Mode, Scene } from "../scene/types.js";

/** What every result carries, so that it can be understood and run again. */
export interface ResultHeader<Kind extends string> {
  format: `ionoray-${Kind}`;
  formatVersion: 1;
  packageVersion: string;
  scene: Scene;
  models: ModelNotes;
  warnings: string[];
}

/** A result whose rows arrive in batches. `header.warnings` and `stats` are complete once the batches have ended. */
export interface ResultStream<Kind extends string, Row> {
  header: ResultHeader<Kind>;
  stats: Stats;
  batches: AsyncIterable<Row[]>;
}

export type Fate = "landed" | "escaped" | "left-grid" | "stopped";

/** Why a ray was `stopped`. */
export type StopReason = "below-gyrofrequency" | "singular" | "ducted";

interface Launch {
  offsetS: number;
  frequencyMHz: number;
  mode: Mode;
  launchElevationDeg: number;
  launchAzimuthDeg: number;
}

/** Where a station of the scene states its height. */
interface Gathered {
  /** Electron content along the ray, in 10¹⁶ m⁻². */
  tecTecu?: number;
  /** Half the phase between the ray and its twin of the other mode, if it has one. */
  faradayDeg?: number;
  /** From its first direction to its last, if it meets no ground between them. */
  bendingDeg?: number;
}

/** One ray of a fan. A `landed` ray has an end and arrival values, and so has an `escaped` one if a station states its height. */
export interface Ray extends Launch, Partial<Arrival>, Gathered {
  fate: Fate;
  stopReason?: StopReason;
  /** Hops completed. */
  hops: number;
  latDeg?: number;
  lonDeg?: number;
  groundRangeKm?: number;
  /** These two where a station states its height. */
  heightKm?: number;
  delayMs?: number;
  /** Where the scene has `radio`. */
  absorptionDb?: number;
  path?: PathPoint[];
}

/** A ray that joins the two ends of a link. */
export interface Echo extends Launch, Arrival, Gathered {
  link: string;
  time: string;
  delayMs: number;
  /** Power relative to free space over the same group path. */
  focusingDb: number;
  hops: number;
  /** Such as 1E, 1F2 or 2F2. With a raised station also direct, ground or topside, and G for a bounce beside it, as in 1F2-G. */
  label: string;
  /** One number for each continuous curve of the result. Echoes of a trace are listed in order along it. */
  trace: number;
  /** These four where the scene has `radio`. The loss is that between isotropic antennas, absorption included. */
  absorptionDb?: number;
  lossDb?: number;
  snrDb?: number;
  /** The median, for `powerW` sent by `transmitAntenna`, or equally in all directions. Echoes at one frequency add in power. */
  fieldDbuVPerM?: number;
  /** The mode's ellipse at each end: minor over major axis, positive if right-handed, and its tilt from the vertical plane. */
  launchAxialRatio?: number;
  launchTiltDeg?: number;
  arrivalAxialRatio?: number;
  arrivalTiltDeg?: number;
  /** Where `radio` names that antenna. */
  transmitGainDb?: number;
  receiveGainDb?: number;
  /** Where a station of the link states its height. */
  lowestKm?: number;
  path?: PathPoint[];
}

export interface TraceResult extends ResultHeader<"trace"> {
  rays: Ray[];
  stats: Stats;
}

export interface IonogramResult extends ResultHeader<"ionogram"> {
  echoes: Echo[];
  stats: Stats;
}

export interface ProfilePoint {
  heightKm: number;
  neM3: number;
  plasmaMHz: number;
  northNt: number;
  eastNt: number;
  downNt: number;
}

export interface ProfileResult extends ResultHeader<"profile"> {
  latDeg: number;
  lonDeg: number;
  /** True for the model before smoothing and waves. */
  raw: boolean;
  foF2MHz: number;
  hmF2Km: number;
  /** Vertical electron content up to 2000 km, in 10¹⁶ m⁻². */
  tecTecu: number;
  profile: ProfilePoint[];
}

export interface SeriesPoint extends Pick<ProfilePoint, "heightKm" | "neM3" | "plasmaMHz"> {
  offsetS: number;
  time: string;
  /** The relative change of density that the waves and disturbances make. Absent where the background is empty. */
  change?: number;
  /** Of the whole column at this instant, as `profile` gives it. */
  tecTecu: number;
}

export interface ProfileSeriesResult extends ResultHeader<"profile-series"> {
  latDeg: number;
  lonDeg: number;
  /** Instant by instant. */
  points: SeriesPoint[];
}

/** A ray projected onto a section. */
export interface SectionRay {
  frequencyMHz: number;
  mode: Mode;
  fate: Fate;
  distancesKm: number[];
  heightsKm: number[];
}

/** A vertical slice of the medium along one azimuth from the transmitter, with rays projected onto it. */
export interface RaySection {
  scene: Scene;
  offsetS: number;
  azimuthDeg: number;
  /** Evenly spaced ground distances from the transmitter, negative behind it. */
  distancesKm: number[];
  /** Evenly spaced, ascending. */
  heightsKm: number[];
  /** Row by row from the lowest height, waves included. */
  plasmaMHz: Float32Array;
  /** The same without the waves. */
  quietPlasmaMHz: Float32Array;
  stations: { name: string; distanceKm: number; heightKm?: number }[];
  rays: SectionRay[];
}
