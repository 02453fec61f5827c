// docs/survey.md gives the definitions in words.
import type { Stats } from "../base/run.js";
import type { CrescentLife } from "../crescents/types.js";
import type { ResultHeader } from "../sounding/results.js";

/** The bottomside of the F layer at one instant, as far as it was seen. */
export interface Bottomside {
  offsetS: number;
  /** Both ascend. */
  plasmaMHz: number[];
  heightsKm: number[];
  /** Standard deviations. A ready profile has none. */
  errorsKm?: number[];
  foF2MHz: number;
  foF2ErrorMHz?: number;
  /** Whether the last point is the peak. If not, `foF2MHz` is a guess. */
  hasPeak: boolean;
}

export interface SurveyContour {
  offsetS: number;
  plasmaMHz: number;
  /** The true height. */
  heightKm: number;
  /** One standard deviation. Ready profiles have none. */
  heightErrorKm?: number;
}

export interface SurveyPeak {
  offsetS: number;
  time: string;
  foF2MHz: number;
  hmF2Km: number;
  /** One standard deviation. Ready profiles have none. */
  foF2ErrorMHz?: number;
  hmF2ErrorKm?: number;
}

export interface SurveyWave {
  /** Where its envelope passes 1/e of its height, or the record ends. */
  fromS: number;
  toS: number;
  from: string;
  to: string;
  /** A swing has too few crests for its period to mean more than its length. */
  kind: "packet" | "swing";
  periodS: number;
  /** The greatest relative change of density: 0.05 is 5 %. */
  amplitude: number;
  /** Where it stands out from the noise. */
  heightKm: number;
  /** Negative if the fronts descend. Absent if the heights show no lag. */
  verticalSpeedMPerS?: number;
  /** Minus the decimal logarithm of how often a day of the record's own noise would give as much. */
  significance: number;
  /** How many crescents were seen meanwhile. */
  crescents: number;
  /** The command line that fits it. Absent for ready profiles, which hold no echoes. */
  command?: string;
}

/** A day of UT. */
export interface SurveyDay {
  date: string;
  frames: number;
  /** Those that gave a profile which agrees with its neighbours. */
  used: number;
  /** The periods that were searched. Absent if the frames are too few for any. */
  shortestPeriodS?: number;
  longestPeriodS?: number;
}

/** What a figure shows at one instant. NaN is blank. */
export interface SurveyColumn {
  offsetS: number;
  /** ΔN/N at each of `MAP_HEIGHTS_KM`. */
  changes: Float32Array;
  /** The power over that of the noise, at each of `PERIODS_S`. */
  powers: Float32Array;
}

export interface SurveyRows {
  contours: SurveyContour[];
  peaks: SurveyPeak[];
  waves: SurveyWave[];
  /** Of the crescents on the ionograms. */
  lives: Omit<CrescentLife, "crescent" | "link">[];
  days: SurveyDay[];
  /** For the figure. Files leave them out. */
  columns: SurveyColumn[];
}

export interface SurveyResult extends ResultHeader<"survey">, SurveyRows {
  link: string;
  /** False if it was stopped, and holds only its first days. */
  isComplete: boolean;
  stats: Stats;
}
