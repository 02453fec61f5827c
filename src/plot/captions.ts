import type { ModelNotes } from "../base/run.js";
import { wrap180 } from "../base/units.js";
import { timeAt } from "../scene/access.js";
import type { Disturbance } from "../scene/long-link-types.js";
import type { Scene, Site, Tid } from "../scene/types.js";
import { formatNumber } from "./svg.js";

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

function describeWave(tid: Tid): string {
  const short = (value: number): string => formatNumber(value, 4);
  const parts = [
    tid.shape === "hooke"
      ? `hooke, wind ${short((1000 * tid.amplitude * tid.wavelengthKm) / tid.periodS)} m/s`
      : `${tid.shape}, δ = ${short(100 * tid.amplitude)} %`,
    `Λ = ${short(tid.wavelengthKm)} km`,
    `T = ${short(tid.periodS)} s`,
    tid.shape !== "ring" && `azimuth ${short(tid.azimuthDeg)}°`,
    `elevation ${short(tid.elevationDeg)}°`,
    `phase ${short(tid.phaseDeg)}°`,
    tid.envelope && `envelope ${short(tid.envelope.peakKm)} ± ${short(tid.envelope.widthKm)} km`,
  ];
  return parts.filter(Boolean).join(", ");
}

export function describeWaves(tids: Tid[]): string {
  if (tids.length === 0) return "No wave.";
  const named = tids.slice(0, MOST_WAVES_NAMED).map(describeWave);
  if (tids.length > named.length) named.push(`and ${tids.length - named.length} more`);
  return `${tids.length === 1 ? "Wave" : "Waves"}: ${named.join("; ")}.`;
}

function describeDisturbance(item: Disturbance): string {
  if (item.kind === "sporadic-e") return `sporadic E of ${item.criticalMHz} MHz at ${item.peakKm} km`;
  if (item.kind === "flare") return `flare of ${item.neM3.toExponential()} per m³ at ${item.peakKm} km`;
  const change = `${item.kind} of ${formatNumber(100 * item.change, 4)} %`;
  return item.kind === "storm" ? change : `${change} with a radius of ${item.radiusKm} km`;
}

/** Empty if there are none. */
function describeDisturbances({ disturbances = [] }: Scene): string {
  return disturbances.length === 0 ? "" : `Disturbances: ${disturbances.map(describeDisturbance).join("; ")}.`;
}

/** The scene's own choices stand in where a result's notes are silent. */
export function describeModels(scene: Scene, models: ModelNotes = {}): string {
  const notes = Object.entries({ ionosphere: scene.ionosphere.model, field: scene.field.model, ...models });
  const named = notes.map(([key, value]: [string, string | number]) => {
    return `${key} ${typeof value === "number" ? formatNumber(value, 4) : value}`;
  });
  return `${describeDisturbances(scene)} Models: ${named.join(", ")}.`.trim();
}
