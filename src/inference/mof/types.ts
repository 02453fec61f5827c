import type { RunOptions, Stats } from "../../base/run.js";
import type { ResultHeader } from "../../sounding/results.js";

/** A maximum observed frequency. With no value it asks for a prediction. */
export interface MofObservation {
  /** May be left out if the scene has one link. */
  link?: string;
  time: string;
  mofMHz?: number;
  /** Where it was read, for messages. */
  file?: string;
  line?: number;
}

export interface MofOptions extends RunOptions {
  /** The links that the model is adapted to. Default: all that were observed. */
  controls?: readonly string[];
  /** A control's index is kept until its MUF is off by more than this. Default: 0, adapting at every observation. */
  thresholdPercent?: number;
  /** The path whose MOF was observed. Default: 1F2. */
  path?: string;
  /** Also forecast each link's MOF this far ahead, from its own series. */
  forecastMinutes?: number;
}

export interface MofPrediction {
  link: string;
  time: string;
  mofMHz?: number;
  /** Absent before any control has been observed, and where the model has no such path. */
  mufMHz?: number;
  unadaptedMufMHz?: number;
  /** The effective sunspot number over this link. */
  rz12?: number;
  role: "control" | "predicted";
  /** Whether this observation had the index solved anew. */
  readapted?: boolean;
  /** From the observations up to `forecastMinutes` earlier, and none later. */
  forecastMHz?: number;
}

/** Over the rows that have a MOF and both predictions. */
export interface MofErrors {
  count: number;
  /** δ = 100 % × √Σ(P − Q)² / √ΣQ², for predictions P of observations Q. */
  relativePercent: number;
  /** Δ, the root mean square of P − Q. */
  rmsMHz: number;
  unadaptedRelativePercent: number;
  unadaptedRmsMHz: number;
}

/** MOF(t + lead) = intercept + slope × MOF(t), fitted to a link's whole series and applied to its last value. */
export interface MofForecast {
  link: string;
  time: string;
  forecastMHz: number;
  /** The standard error of that forecast. */
  errorMHz: number;
  interceptMHz: number;
  slope: number;
  correlation: number;
  pairs: number;
}

export interface MofResult extends ResultHeader<"adapt-mof"> {
  controls: string[];
  path: string;
  thresholdPercent: number;
  forecastMinutes?: number;
  /** By time, then in the scene's order of links. */
  predictions: MofPrediction[];
  errors: { links: (MofErrors & { link: string })[]; controls?: MofErrors; predicted?: MofErrors };
  forecasts: MofForecast[];
  stats: Stats;
}
