// What speaks against taking a fit at its word, each in a few words for its heading.
import { mean } from "d3-array";
import type { FitResult } from "../../src/index.js";
import { counted } from "../../src/inner.js";

/** Under this the links hardly foretell each other, and the velocity may be an alias. */
const LEAST_CORRELATION = 0.6;
const LEAST_EXPLAINED = 0.5;
const WIDEST_TURN_DEG = 90;
const WIDEST_SPEED_RATIO = 2;

export function doubtsOf({ solutions, stoppedBy, records, warnings }: FitResult): string[] {
  const [{ tids, motions, intervals, boundsHit, explainedShare }] = solutions;
  const hasWave = tids.length > 0;
  const [slow, fast] = intervals["motions[0].horizontalSpeedMPerS"] ?? [1, 1];
  const [left, right] = intervals["tids[0].azimuthDeg"] ?? [0, 0];
  const hasSpeed = motions.at(0)?.horizontalSpeedMPerS !== undefined;
  const correlation = mean(records ?? [], (record) => record.correlation) ?? 1;
  return [
    stoppedBy !== undefined && "the search was stopped early",
    solutions.length > 1 && `${solutions.length} answers`,
    hasWave && !hasSpeed && "its speed is not known",
    hasSpeed && fast > WIDEST_SPEED_RATIO * slow && "its speed is unsure",
    right - left > WIDEST_TURN_DEG && "its direction is unsure",
    hasSpeed && correlation < LEAST_CORRELATION && "the links agree poorly",
    !records && explainedShare < LEAST_EXPLAINED && "most echoes are unexplained",
    boundsHit.length > 0 && "a value ended on its limit",
    warnings.length > 0 && counted(warnings.length, "caution"),
  ].filter((doubt) => doubt !== false);
}
