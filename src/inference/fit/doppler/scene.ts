// The scene that a fit of Doppler records amounts to.
import { maxIndex, mean } from "d3-array";
import { InputError } from "../../../base/errors.js";
import { type Tid, shapeOf } from "../../../disturbances/list.js";
import { directionOf } from "../../../geo/earth.js";
import { type Vector, norm } from "../../../geo/vector.js";
import { resolveScene } from "../../../scene/resolve.js";
import type { Scene } from "../../../scene/types.js";
import { prepareLinks } from "../../../sounding/links.js";
import { type Records, showsRepeat } from "../../records/channels.js";
import { type Likelihood, frequenciesOf } from "../../records/likelihood.js";
import type { Geometry } from "../../records/passage.js";
import { SHAPE } from "../forward/basis.js";
import { type FreeWave, tidOf } from "../free/wave.js";
import { type RayNetwork, WIND_UNIT_KM } from "./network.js";
import type { QuietRays } from "./rays.js";
import { trueOverSeen } from "./sinking.js";

export interface RecordModel {
  quiet: QuietRays;
  records: Records;
  likelihood: Likelihood;
  network: RayNetwork;
}

/** The greatest change of density that a scene is given. */
const MOST_SWING = 0.8;
/** Stands for no velocity, where the links cannot tell one. */
const AT_ONCE: Geometry = [0, -0.05, 0];

/**
 * A slow swell can be the largest part of a waveform and hardly show in its rate. A period that the records do not see
 * repeat gives way to the one that they show most. The table, and so the medium, stay as they are.
 */
function withSeenPeriod(tid: Tid, { shape }: FreeWave, { records, series, spectrum }: Likelihood): Tid {
  if (showsRepeat(records, tid.periodS)) return tid;
  const radPerS = frequenciesOf(series)[maxIndex(spectrum)];
  const radPerKm: Vector = [radPerS * shape[SHAPE.east], radPerS * shape[SHAPE.north], shape[SHAPE.upward]];
  const [periodS, wavelengthKm] = [radPerS, norm(radPerKm)].map((rate) => (2 * Math.PI) / rate);
  return { ...tid, periodS, wavelengthKm, ...directionOf(radPerKm) };
}

export function sceneWith({ quiet, records, likelihood, network }: RecordModel, geometry: Geometry | undefined): Scene {
  const { middleS, spanS } = records;
  const step = Math.max(30, Math.round(spanS / 3600) * 30);
  const offsetsS = { from: Math.round(middleS - spanS / 2), to: Math.round(middleS + spanS / 2), step };
  const frequenciesMHz = [...new Set(records.channels.map(({ frequencyMHz }) => frequencyMHz))].sort((a, b) => a - b);
  const scene = { ...quiet.scene, offsetsS, frequenciesMHz: quiet.scene.frequenciesMHz ?? frequenciesMHz };
  if (!geometry) return scene;
  const { series, terms } = likelihood;
  // Only what the links have in common travels.
  const shared = mean(terms, ({ ownShare }) => Math.sqrt(1 - ownShare))!;
  const [east, north, upward] = network.isSpread ? geometry : AT_ONCE;
  const haste = trueOverSeen(quiet, likelihood, upward);
  const wave: FreeWave = {
    ...{ isFlat: false, first: series.first, referenceRadPerS: haste * series.step, taperS: spanS / 10 },
    shape: [east / haste, north / haste, upward, 0, 0, 0, haste * series.step],
    coefficients: Array.from(likelihood.solve(network.responsesTo(geometry)).coefficients, (part) => shared * part),
    halfS: Math.min(1.25 * spanS, spanS / 2 + Math.hypot(geometry[0], geometry[1]) * network.reachKm),
  };
  const tid = withSeenPeriod(tidOf(network.stage, wave), wave, likelihood);
  if (network.isWind) {
    const amplitude = (tid.amplitude * WIND_UNIT_KM * 2 * Math.PI) / tid.wavelengthKm;
    return { ...scene, tids: [{ ...tid, amplitude, hooke: true, windElevationDeg: 0 }] };
  }
  return {
    ...scene,
    tids: [{ ...tid, amplitude: Math.min(tid.amplitude, MOST_SWING / (shapeOf(tid).peakOf?.(tid) ?? 1)) }],
  };
}

/** Whether every link's medium takes the wave. A strong wind can empty the layer, or push it to the ground. */
export async function isPossible(model: RecordModel, geometry: Geometry): Promise<boolean> {
  try {
    const scene = resolveScene({ ...sceneWith(model, geometry), offsetsS: [model.records.middleS] });
    for (const { media } of await prepareLinks(scene, model.quiet.sources))
      await media.at(scene, model.records.middleS);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
