import type { ModelNotes } from "../../base/run.js";
import { wrap180 } from "../../base/units.js";
import { type Tid, kindOf, shapeOf } from "../../disturbances/list.js";
import type { Site } from "../../geo/earth.js";
import { timeAt } from "../../scene/access.js";
import type { FitSolution } from "../../inference/fit/types.js";
import type { Scene } from "../../scene/types.js";
import { upgradedWave } from "../../scene/upgrade.js";
import { formatNumber } from "../../text/numbers.js";

const MOST_WAVES_NAMED = 3;

/** Such as "2015-03-10 10:34:00 UT". */
export function describeTime(scene: Scene, offsetS: number): string {
  return timeAt(scene, offsetS).replace("T", " ").replace("Z", " UT");
}

export function describePlace({ latDeg, lonDeg }: Site): string {
  const eastDeg = wrap180(lonDeg);
  const degrees = (value: number): string => `${formatNumber(Number(Math.abs(value).toFixed(3)))}°`;
  return `${degrees(latDeg)} ${latDeg < 0 ? "S" : "N"}, ${degrees(eastDeg)} ${eastDeg < 0 ? "W" : "E"}`;
}

export function describeWaves(tids: Tid[]): string {
  if (tids.length === 0) return "No wave.";
  // A stored result is drawn as it was written.
  const waves = tids.slice(0, MOST_WAVES_NAMED).map((tid) => upgradedWave(tid) as Tid);
  const named = waves.map((tid) => shapeOf(tid).describe(tid));
  if (tids.length > named.length) named.push(`and ${tids.length - named.length} more`);
  return `${tids.length === 1 ? "Wave" : "Waves"}: ${named.join("; ")}.`;
}

/** A fit that is undecided draws no wave, and does not say that there is none. */
export function describeFitted({ tids, values }: FitSolution): string {
  if (tids.length === 0) return "The model that is drawn has no wave.";
  const isOpen = tids.some((_, i) =>
    ["wavelengthKm", "azimuthDeg", "periodS"].some((key) => !(`tids[${i}].${key}` in values)),
  );
  return (
    describeWaves(tids) + (isOpen ? " Not all of these were fitted: the report lists those that the data fix." : "")
  );
}

/** Empty if there are none. */
function describeDisturbances({ disturbances = [] }: Scene): string {
  const named = disturbances.map((item) => kindOf(item).describe(item));
  return named.length === 0 ? "" : `Disturbances: ${named.join("; ")}.`;
}

/** The scene's own choices stand in where a result's notes are silent. */
export function describeModels(scene: Scene, models: ModelNotes = {}): string {
  const notes = Object.entries({ ionosphere: scene.ionosphere.model, field: scene.field.model, ...models });
  const named = notes.map(([key, value]: [string, string | number]) => {
    return `${key} ${typeof value === "number" ? formatNumber(value, 4) : value}`;
  });
  return `${describeDisturbances(scene)} Models: ${named.join(", ")}.`.trim();
}
