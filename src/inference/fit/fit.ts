// The entry point of a fit, which hands ionograms and Doppler records each to its own method.
import { mean } from "d3-array";
import { InputError } from "../../base/errors.js";
import { RAD_PER_DEG } from "../../base/units.js";
import { among, between, checkRows, checkedLater } from "../../validation/options.js";
import type { DopplerSample } from "../../observations/doppler/types.js";
import type { ObservedEcho } from "../../observations/types.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { requireGroundLinks } from "../../scene/stations.js";
import type { Scene } from "../../scene/types.js";
import { sortRows } from "../records/channels.js";
import { adapt } from "./adapt.js";
import { fitDoppler } from "./doppler/fit.js";
import type { Lead } from "./free/wave.js";
import { fitIonograms } from "./ionograms.js";
import { FITTING_OPTIONS } from "./problem.js";
import { settingsOf } from "./settings.js";
import type { FitOptions, FitResult } from "./types.js";

/** With fewer instants of ionograms beside Doppler records, they give the background alone. */
const FEWEST_INSTANTS = 5;

function fromRecords(scene: Scene, samples: readonly DopplerSample[], options: FitOptions): Promise<FitResult> {
  const unusable = [
    Object.keys(options.parameters ?? {}).find((path) => !path.startsWith("delayOffsetsMs")),
    options.model === "sinusoid" && "the model sinusoid",
    options.effort === "polish" && "the effort polish",
    (options.waves ?? 1) > 1 && "more than one wave",
    options.background === "indices" && "IRI's indices",
  ].find(Boolean);
  if (unusable) throw new InputError(`Doppler records are fitted with one free waveform, and cannot take ${unusable}`);
  return fitDoppler(scene, samples, { ...settingsOf({ ...scene, tids: [] }, options), model: "free" }, options);
}

function leadOf({ solutions: [{ tids, motions, intervals }] }: FitResult): Lead | undefined {
  const speedMPerS = motions.at(0)?.horizontalSpeedMPerS;
  if (speedMPerS === undefined) return undefined;
  const [slowness, turn] = [1000 / speedMPerS, tids[0].azimuthDeg * RAD_PER_DEG];
  const [[slow, fast], [left, right]] = [intervals["motions[0].horizontalSpeedMPerS"], intervals["tids[0].azimuthDeg"]];
  const spread = (slowness * Math.max(Math.log(fast / slow), (right - left) * RAD_PER_DEG)) / 4;
  return { slowness: [slowness * Math.sin(turn), slowness * Math.cos(turn)], spread, periodS: tids[0].periodS };
}

async function fromBoth(
  scene: Scene,
  echoes: ObservedEcho[],
  samples: DopplerSample[],
  options: FitOptions,
): Promise<FitResult> {
  const { resources, pool, signal, onProgress } = options;
  const run = { resources, pool, signal, onProgress };
  const adapted = await adapt({ ...scene, tids: [] }, echoes, { ...run, background: options.background ?? "peak" });
  const byRecords = await fromRecords(adapted.solutions[0].scene, samples, { ...run, background: "fixed" });
  const fromBackground = {
    ...byRecords,
    scene,
    notes: ["The ionograms gave the background, and the Doppler records the wave.", ...byRecords.notes],
  };
  if (new Set(adapted.frames.map(({ offsetS }) => Math.round(offsetS / 60))).size < FEWEST_INSTANTS)
    return fromBackground;
  const lead = leadOf(byRecords);
  const result = await fitIonograms(scene, echoes, options, lead);
  if (!result.waveSupported && byRecords.waveSupported)
    return { ...fromBackground, notes: [...fromBackground.notes, `From the ionograms alone: ${result.verdict}`] };
  const [{ tids, motions }] = byRecords.solutions;
  const correlation = mean(byRecords.records ?? [], (own) => own.correlation);
  const note = lead
    ? `The Doppler records alone give ${motions[0].horizontalSpeedMPerS!.toFixed(0)} m/s toward ${tids[0].azimuthDeg.toFixed(0)}° ` +
      `(correlation ${correlation?.toFixed(2)}). A free waveform near that velocity is drawn to it by their weight.`
    : `The Doppler records give no velocity, and took no part. ${byRecords.verdict}`;
  return { ...result, notes: [note, ...result.notes] };
}

/**
 * Finds the waves and the background that best explain observed echoes, Doppler readings with no delay, or both.
 * It needs no guess.
 */
export async function fit(
  given: SceneInput,
  observed: readonly (ObservedEcho | DopplerSample)[],
  options: FitOptions = {},
): Promise<FitResult> {
  const effort = among("polish", "quick", "normal", "thorough");
  const scene = checkedCall(given, options, {
    ...FITTING_OPTIONS,
    effort,
    seed: between(),
    waves: checkedLater,
    budgetS: checkedLater,
    model: among("free", "sinusoid"),
  });
  checkRows(observed, "echoes");
  requireGroundLinks(scene, "fit");
  const { echoes, samples } = sortRows(observed);
  if (samples.length === 0) return fitIonograms(scene, echoes, options);
  return echoes.length === 0 ? fromRecords(scene, samples, options) : fromBoth(scene, echoes, samples, options);
}
