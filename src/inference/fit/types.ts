import type { RunOptions, Stats } from "../../base/run.js";
import type { Tid } from "../../disturbances/list.js";
import type { LatLon } from "../../geo/earth.js";
import type { Mode, Scene } from "../../scene/types.js";
import type { ResultHeader } from "../../sounding/results.js";

export type Interval = [low: number, high: number];

/** Free within default bounds, free within these, held at the scene's value, or held at this one. */
export type Freedom = "free" | Interval | "fixed" | number;

export interface FittingOptions extends RunOptions {
  /**
   * What is fitted of the background: the F peak's frequency, height and thickness; IRI's IG12 and Rz12; or nothing.
   * Default: `peak`, but `indices` when `adapt` is given IRI with its maps.
   */
  background?: "peak" | "indices" | "fixed";
  /** By scene path, such as `tids[0].periodS`. `delayOffsetsMs[1]` is the second link's offset, `delayOffsetsMs` all. */
  parameters?: Readonly<Record<string, Freedom>>;
  /** Wall time after which the search ends with its best so far, as it does when `signal` is aborted. */
  budgetS?: number;
}

export interface AdaptOptions extends FittingOptions {
  /** The names of the links whose echoes are fitted. Default: all. */
  controls?: readonly string[];
}

export interface FitOptions extends FittingOptions {
  /** How many waves to look for. Default: as many as the scene has, and at least one; in a free model, up to two. */
  waves?: number;
  /**
   * `free`: any waveform, in a background that drifts and tilts. `sinusoid`: endless waves of six parameters each.
   * Default: `free`, unless the data hold too few instants for it, or the scene or the options speak of sinusoids.
   */
  model?: "free" | "sinusoid";
  /** `polish` only improves the scene's own waves. Default: `normal`. */
  effort?: "polish" | "quick" | "normal" | "thorough";
  /** Default: 1. */
  seed?: number;
}

export interface Correlation {
  paths: [string, string];
  coefficient: number;
}

/** What follows from a wave's parameters. Each may be absent, if the data do not give it. */
export interface WaveMotion {
  horizontalWavelengthKm?: number;
  /** Across the fronts, and of their trace along the ground. */
  speedMPerS?: number;
  horizontalSpeedMPerS?: number;
}

/** Of a wave's trace along the ground. */
export interface WaveVelocity {
  eastMPerS: number;
  northMPerS: number;
  /** The outline of its 95 % region, as points east and north. */
  regionMPerS: [number, number][];
}

export interface FitSolution {
  /** Strongest first. */
  tids: Tid[];
  /** The mean distance in km between observed and modelled echoes, 1 % of frequency counting as 8 km. */
  misfit: number;
  /** The share of the echoes that lie on a modelled trace. */
  explainedShare: number;
  /** Whether it is a rival that fits as well as the first solution. */
  isEqual?: boolean;
  /** Every fitted value, by its path. */
  values: Record<string, number>;
  /** 95 %, for `values` and for `motions[i].…`. An angle's interval may pass 0 or 360. */
  intervals: Record<string, Interval>;
  motions: WaveMotion[];
  /** One for each wave, if the data give a period. */
  velocities: WaveVelocity[];
  /** The F peak's mean change in an hour, if the data call for one. Frequency and thickness are logarithms: 0.05 is about 5 %. */
  drift?: { criticalPerHour: number; liftKmPerHour: number; thicknessPerHour: number };
  /** Observed less true angle of arrival, for each link, if the data call for that. */
  arrivalBiasesDeg?: { elevationDeg: number; azimuthDeg: number }[];
  /** Those of 0.5 or more in size, strongest first. */
  correlations: Correlation[];
  /** Paths of the values that ended on a bound. */
  boundsHit: string[];
  /** Observed less true delay, for each link of the scene. */
  delayOffsetsMs: number[];
  /** The scene with these values, and the instants of the observations. */
  scene: Scene;
}

export interface ComparedEcho {
  frequencyMHz: number;
  groupPathKm: number;
  mode?: Mode;
  /** To the nearest modelled trace, positive above it. Absent if there is none near, or the echo was set aside. */
  residualKm?: number;
  /** True for an echo that is not fitted: one from the E region or a further hop, spread, or a stray. */
  isSetAside: boolean;
}

export interface ModelledTrace {
  mode: Mode;
  frequenciesMHz: number[];
  /** With the link's delay offset. */
  groupPathsKm: number[];
}

/** One observed ionogram beside the best solution's. */
export interface ComparedFrame {
  link: string;
  offsetS: number;
  /** Whether it was kept from the search, to judge the outcome. The reported solution is fitted to it too. */
  isLeftOut: boolean;
  echoes: ComparedEcho[];
  traces: ModelledTrace[];
  /** Those of the best wave-free background, unless that is the solution; from `adapt`, of the scene as given. */
  quietTraces: ModelledTrace[];
}

/** One link's Doppler record at one frequency, beside the best solution's. */
export interface ComparedRecord {
  link: string;
  frequencyMHz: number;
  offsetsS: number[];
  observedHz: number[];
  /** These three hold the record's own offset and slow drift: with the wave, with none, and with the wave that the other links give. */
  modelledHz: number[];
  quietHz: number[];
  foretoldHz?: number[];
  /** Between the last of those and the observed, without the slow drift. */
  correlation?: number;
  /** The receiver's offset, with any steady drift of the layer that the scene lacks. */
  offsetHz: number;
  /** Observed over modelled swing, against the mean of the records. */
  gain: number;
  /** The ray that the record is taken to follow, such as "1F2 O", and how high it goes. */
  ray: string;
  apexKm: number;
}

interface Findings {
  /** Best first. */
  solutions: FitSolution[];
  /** What the data cannot decide, and other cautions, a sentence each. */
  notes: string[];
  /** Why the search ended early, if it did. */
  stoppedBy?: "signal" | "budget";
  echoesFitted: number;
  frames: ComparedFrame[];
  stats: Stats;
}

/** The relative change of density that the waves make over one place. */
export interface DisturbanceHistory extends LatLon {
  offsetsS: number[];
  heightsKm: number[];
  /** For each instant, at each height. */
  changes: number[][];
}

/** `undecided`: a wave is neither shown nor ruled out. `failed`: no model that was found explains the echoes. */
export type Outcome = "wave" | "no-wave" | "undecided" | "failed";

export interface FitResult extends ResultHeader<"fit">, Findings {
  /** Unless it is `wave`, the only solution is the wave-free background, with `tids: []`. */
  outcome: Outcome;
  /** Whether there is a wave, in plain words. */
  verdict: string;
  /** The misfit of the best wave-free background. */
  quietMisfit: number;
  /** The misfits on the echoes that the search was not given: with the best waves that it found, and with none. */
  leftOut: { echoes: number; misfit?: number; quietMisfit: number };
  /** The best waves that were found, where the outcome is `undecided` or `failed`. They are no result. */
  candidates?: Tid[];
  /** Where Doppler records were given. `dopplerOffsetsHz[i]` among a solution's values is the i-th one's offset. */
  records?: ComparedRecord[];
  /** Of the best solution, if it has a wave and the data give a period. */
  history?: DisturbanceHistory;
  options: Required<Pick<FitOptions, "background" | "parameters" | "waves" | "effort" | "seed" | "model">>;
}

export interface AdaptResult extends ResultHeader<"adapt">, Findings {
  /** The misfit of the scene as it was given. */
  startMisfit: number;
  /** The F peak over the first link's midpoint, after the fit. */
  foF2MHz: number;
  hmF2Km: number;
  options: Required<Pick<AdaptOptions, "background" | "parameters">>;
}
