// All that an observer has brought to a scene and done with it. It is plain data, so it can be undone and stored.
import type { Window } from "../../src/inner.js";
import type { Fitted } from "../jobs/fit.js";
import type { Given } from "../jobs/observe.js";
import type { SweepSource, SweepSurvey } from "../jobs/sweep.js";
import { type Box, NO_BOX } from "./box.js";

export interface Search {
  effort: "polish" | "quick" | "normal" | "thorough";
  isSinusoid: boolean;
  /** The scene's waves are the first guess. */
  isGuessed: boolean;
  /** The delay offsets are not fitted. */
  isHeld: boolean;
}

export interface Observed {
  given: Given | undefined;
  /** The picks that were rubbed out, by `echoKey`. */
  erased: ReadonlySet<string>;
  box: Box;
  /** The stretch of the Doppler records that is fitted, in ms since 1970. */
  hoursMs: Window<number>;
  /** The titles of the records that are not fitted. */
  leftOut: readonly string[];
  /** Observed less true delay, by link, as it was typed or a fit found it. */
  delayOffsetsMs: readonly number[];
  /** The link of each file of ionograms, in a scene that was made from several stations' files. */
  linkOf: ReadonlyMap<string, string>;
  /** What was guessed for a scene that was made from the files, as JSON, and the doubts about it. */
  guess: { links: string; ionosphere: string; warnings: string[] } | undefined;
  search: Search;
  fitted: Fitted | undefined;
  sweep: { source: SweepSource; survey: SweepSurvey } | undefined;
  /** The sweep's point that is on show. */
  point: number | undefined;
}

export const NOTHING_OBSERVED: Observed = {
  given: undefined,
  erased: new Set(),
  box: NO_BOX,
  hoursMs: [undefined, undefined],
  leftOut: [],
  delayOffsetsMs: [],
  linkOf: new Map(),
  guess: undefined,
  search: { effort: "normal", isSinusoid: false, isGuessed: false, isHeld: false },
  fitted: undefined,
  sweep: undefined,
  point: undefined,
};
