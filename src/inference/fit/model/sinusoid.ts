// A sinusoid as a scene writes it, and as one line of a spectrum.
import { DEG_PER_RAD, RAD_PER_DEG, clamp, wrap180, wrap360 } from "../../../base/units.js";
import { type Tid, shapeOf } from "../../../disturbances/list.js";
import { type LatLon, directionOf, localAxes, toCartesian } from "../../../geo/earth.js";
import { type Vector, intoAxes, norm } from "../../../geo/vector.js";
import { applyOverrides } from "../../../scene/paths.js";
import type { Scene } from "../../../scene/types.js";
import { FIELD, type Field, PIVOT_KM, type WaveLimits, lineOf, radPerSOf } from "./field.js";
import { type Freedoms, unusualValue, waveOf, withFreedom } from "./freedoms.js";
import type { SceneWave } from "./model.js";
import type { Stage } from "./stage.js";
import { type Value, bounded, held, logBounded, shown } from "./value.js";

/** The longest that a scene takes, which stands for a change that comes everywhere at once. */
export const AT_ONCE_KM = 1e6;

/** Stands in a scene for a wave that is yet to be found. Its period stays if the data give none. */
export const BLANK_WAVE: Tid = {
  ...{ shape: "straight", amplitude: 0, wavelengthKm: 200, periodS: 1200 },
  ...{ azimuthDeg: 180, elevationDeg: -45, phaseDeg: 0 },
};

/** The wave vector over the stage's centre, as east, north and up, and the phase there at the middle of the data. */
function seenAt(tid: Tid, { earth, centre, middleS }: Stage, anchor: LatLon): { radPerKm: Vector; phaseRad: number } {
  const { radPerKm, travelledKm } = shapeOf(tid).seenFrom(
    tid,
    earth,
    tid.anchor ?? anchor,
    toCartesian(earth, centre, PIVOT_KM),
  );
  const turns = (middleS - (tid.centreS ?? 0)) / tid.periodS - travelledKm / tid.wavelengthKm + tid.phaseDeg / 360;
  return { radPerKm: intoAxes(localAxes(centre), radPerKm), phaseRad: 2 * Math.PI * turns };
}

/** `anchor` serves a wave that has none. */
export function lineLike(tid: Tid, stage: Stage, anchor: LatLon): Field {
  const { radPerKm, phaseRad } = seenAt(tid, stage, anchor);
  const radPerS = (2 * Math.PI) / tid.periodS;
  const parts = [tid.amplitude * Math.cos(phaseRad), tid.amplitude * Math.sin(phaseRad)] as const;
  return lineOf([radPerKm[0] / radPerS, radPerKm[1] / radPerS], radPerS, radPerKm[2], parts);
}

function inPhase(tid: Tid, { values }: Field, stage: Stage, anchor: LatLon): Tid {
  const gapRad = Math.atan2(values[FIELD.first + 1], values[FIELD.first]) - seenAt(tid, stage, anchor).phaseRad;
  return { ...tid, phaseDeg: wrap360(tid.phaseDeg + gapRad * DEG_PER_RAD) };
}

/** The wave of the template's shape that agrees with a line over the stage's centre. */
export function tidLike(line: Field, template: Tid, stage: Stage, anchor: LatLon): Tid {
  const { values } = line;
  const radPerS = radPerSOf(line);
  const wanted: Vector = [radPerS * values[FIELD.east], radPerS * values[FIELD.north], values[FIELD.upRadPerKm]];
  const direction = directionOf(wanted);
  let tid: Tid = {
    ...{ ...template, ...direction, periodS: (2 * Math.PI) / radPerS },
    amplitude: Math.hypot(values[FIELD.first], values[FIELD.first + 1]),
    wavelengthKm: Math.min(AT_ONCE_KM, (2 * Math.PI) / norm(wanted)),
  };
  // North and the vertical turn between the anchor and the centre.
  for (let round = 0; round < 3; round++) {
    const seen = directionOf(seenAt(tid, stage, anchor).radPerKm);
    const azimuthDeg = wrap360(tid.azimuthDeg + wrap180(direction.azimuthDeg - seen.azimuthDeg));
    tid = {
      ...tid,
      azimuthDeg,
      elevationDeg: clamp(tid.elevationDeg + direction.elevationDeg - seen.elevationDeg, -90, 90),
    };
  }
  return inPhase(tid, line, stage, anchor);
}

export function tidWith({ tid, keys, values }: SceneWave): Tid {
  return applyOverrides(
    tid,
    Object.fromEntries(keys.map((key, i): [string, number] => [key.path!, shown(key, values[i])])),
  ) as Tid;
}

/** The values of one of a scene's waves, as the user holds or bounds them. Their paths are those within the wave. */
export function keysOf(scene: Scene, index: number, stage: Stage, limits: WaveLimits, freedoms: Freedoms): Value[] {
  const tid = scene.tids[index];
  const prefix = `tids[${index}].`;
  const endless = [-Infinity, Infinity] as const;
  const turns = shapeOf(tid).controls.some(({ key }) => key === "azimuthDeg");
  const usual: Record<string, Value> = {
    amplitude: logBounded(Math.abs(tid.amplitude) || 0.05, [0.002, Math.min(0.45, 0.9 / scene.tids.length)], 0.4),
    wavelengthKm: logBounded(tid.wavelengthKm, [limits.shortestKm, Math.max(1500, 8 * stage.reachKm)], 0.2),
    azimuthDeg: bounded(tid.azimuthDeg, endless, 15),
    elevationDeg: bounded(tid.elevationDeg, [-89, limits.tellsTime ? 89 : 0], 10),
    periodS: logBounded(tid.periodS, limits.periodsS, clamp((0.3 * limits.resolvedS) / (stage.spanS + 1), 0.02, 0.25)),
    // It counts from the ground at the anchor, and so must turn far with each of the others.
    phaseDeg: bounded(tid.phaseDeg, endless, 200),
  };
  const untold = [!turns && "azimuthDeg", !limits.tellsTime && "periodS"];
  const named = [...freedoms.keys()].filter((path) => waveOf(path) === index).map((path) => path.slice(prefix.length));
  return [...new Set([...Object.keys(usual), ...named])].map((key) => {
    const [path, freedom] = [prefix + key, freedoms.get(prefix + key)];
    const value = key in usual ? { ...usual[key], path } : unusualValue(scene, path, freedom!);
    const isUntold = untold.includes(key) && (freedom === undefined || freedom === "free");
    return { ...(isUntold ? held(value) : withFreedom(value, freedom, scene)), path: key };
  });
}

/** Starts from a line, or else from the template itself. What the bounds change, the phase makes up for at the centre. */
export function sceneWaveOf(template: Tid, keys: Value[], stage: Stage, anchor: LatLon, line?: Field): SceneWave {
  const valuesOf = (tid: Tid): number[] =>
    keys.map(({ path, isLog, low, high, mean }) => {
      const written = tid[path as keyof Tid];
      const value = typeof written !== "number" ? mean : isLog ? Math.log(Math.abs(written)) : written;
      const isTurn = /^(azimuth|phase)Deg$/.test(path!) && Number.isFinite(low);
      return clamp(isTurn ? (low + high) / 2 + wrap180(value - (low + high) / 2) : value, low, high);
    });
  const wave: SceneWave = {
    kind: "scene",
    tid: template,
    keys,
    values: valuesOf(line ? tidLike(line, template, stage, anchor) : template),
  };
  return line ? { ...wave, values: valuesOf(inPhase(tidWith(wave), line, stage, anchor)) } : wave;
}

export const levelShare = ({ elevationDeg }: Tid): number => Math.cos(elevationDeg * RAD_PER_DEG);
