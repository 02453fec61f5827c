// What `fit` and `adapt` have in common: from a scene, echoes and options to a model that can be polished.
import { InputError } from "../../base/errors.js";
import type { Tid } from "../../disturbances/list.js";
import * as z from "zod";
import { among, between } from "../../validation/options.js";
import { type Sources, loadSources } from "../../medium/sources.js";
import type { ObservedEcho } from "../../observations/types.js";
import { withValues } from "../../scene/paths.js";
import type { Scene } from "../../scene/types.js";
import { requireLinks } from "../../sounding/links.js";
import { type Observed, observe } from "./data/frames.js";
import { Model, Stopped, type Trial } from "./forward/model.js";
import {
  backgroundParameters,
  normalFreedoms,
  offsetParameters,
  offsetPath,
  waveParameters,
  withFreedoms,
} from "./forward/parameters.js";
import { Space } from "./forward/space.js";
import { polish } from "./optimiser/polish.js";
import type { AdaptOptions, FitOptions } from "./types.js";

export interface Problem {
  observed: Observed;
  sources: Sources;
  model: Model;
  warnings: string[];
  /** Undoes what was changed in the scene for speed alone. */
  restored: (scene: Scene) => Scene;
}

export interface Statement extends AdaptOptions {
  background: NonNullable<AdaptOptions["background"]>;
  waves: number;
  effort?: FitOptions["effort"];
}

/** Stands in a scene for a wave that is yet to be found. Its period stays if the data give none. */
const BLANK_WAVE = { amplitude: 0, wavelengthKm: 200, azimuthDeg: 180, elevationDeg: -45, periodS: 1200 };
/** Within this of the scene's time, a renewed background is as good as still. */
const BRIEF_S = 150;
export const FINE = { toleranceKm: 0.2, searches: 3, keepsSlopes: true };

const FREEDOM = z.union([among("free", "fixed"), between(), z.tuple([between(), between()])]);

/** The checks on the options that `fit` and `adapt` share. */
export const FITTING_OPTIONS = {
  background: among("peak", "indices", "fixed"),
  parameters: z
    .record(z.string(), FREEDOM)
    .describe('an object that gives each path "free", "fixed", a number or [low, high]'),
};

/** The waveform of an earlier fit is fitted anew, from its strongest sinusoid. */
function asGuess(tid: Tid | undefined, { effort }: Statement): Tid | undefined {
  if (tid?.shape !== "waveform" || effort === "polish") return tid;
  const { amplitude, wavelengthKm, azimuthDeg, elevationDeg, periodS } = tid;
  return { shape: "plane", amplitude, wavelengthKm, azimuthDeg, elevationDeg, periodS, phaseDeg: 0 };
}

/** An F1 layer of the usual height and thickness, whose frequency is about this share of that where its cusp ends. */
const LEDGE = { shape: "chapman", peakKm: 175, scaleKm: 25 };
const LEDGE_SHARE = 0.68;
export const LEDGE_WARNING = "the ionograms show the cusp of an F1 layer, so one was added to the scene's layers";

/** A lower layer delays the F2 echoes, and without it the F2 layer would be put far too high. */
export function withLedge(scene: Scene, cuspEndMHz: number | undefined): Scene {
  const layers = scene.ionosphere.model === "layers" ? scene.ionosphere.layers : [];
  const isAmong = layers.filter(({ peakKm }) => peakKm > 135).length !== 1 || layers.length > 4;
  const explains = layers.some(
    ({ peakKm, criticalMHz }) => peakKm <= 135 && criticalMHz > LEDGE_SHARE * (cuspEndMHz ?? 0),
  );
  if (cuspEndMHz === undefined || isAmong || explains) return scene;
  return withValues(scene, {
    "ionosphere.layers": [...layers, { ...LEDGE, criticalMHz: Number((LEDGE_SHARE * cuspEndMHz).toFixed(2)) }],
  });
}

export async function setUp(given: Scene, echoes: readonly ObservedEcho[], statement: Statement): Promise<Problem> {
  const { background, waves, budgetS = Infinity } = statement;
  if (!(budgetS > 0)) throw new InputError(`the time budget must be above 0 seconds, not ${budgetS}`);
  const links = requireLinks(given);
  const freedoms = normalFreedoms(statement.parameters ?? {}, links.length);
  const delayOffsetsMs = links.map((_, link) => {
    const freedom = freedoms.get(offsetPath(link));
    return typeof freedom === "number"
      ? freedom
      : Array.isArray(freedom)
        ? freedom[0]
        : freedom === "fixed"
          ? 0
          : undefined;
  });
  const observed = observe(given, echoes, { ...statement, keepsE: background === "indices", delayOffsetsMs });
  const isBrief = given.background === "renewed" && observed.timeRangeS.every((timeS) => Math.abs(timeS) <= BRIEF_S);
  const layered = background === "peak" ? withLedge(given, observed.cuspEndMHz) : given;
  const scene: Scene = isBrief ? { ...layered, background: "fixed" } : layered;
  const restored = (own: Scene): Scene => (isBrief ? { ...own, background: given.background } : own);
  const sources = await loadSources(scene, statement.resources);

  const tids = Array.from({ length: waves }, (_, i) => asGuess(scene.tids.at(i), statement) ?? BLANK_WAVE);
  const shaped = backgroundParameters(withValues(scene, { tids }), background, sources);
  const isSeen = (link: number): boolean => observed.frames.some((frame) => frame.link === link);
  const defaults = [
    ...tids.flatMap((_, i) => waveParameters(shaped.scene, i, observed)),
    ...shaped.parameters,
    // One quiet ionogram cannot tell an offset from the layer's height, which is what it is wanted for.
    ...offsetParameters(observed, (link) => waves > 0 && isSeen(link)),
  ];
  const parameters = withFreedoms(shaped.scene, defaults, freedoms, scene.tids.length);
  const model = new Model(new Space(shaped.scene, parameters, observed), statement);
  const prepared = await model.linksOf(model.space.sceneOf(model.space.start()));
  const unseen = links.flatMap(({ name }, link) => (isSeen(link) ? [] : [`${name}: there are no echoes to fit`]));
  const warnings = [
    ...observed.warnings,
    ...(layered === given ? [] : [LEDGE_WARNING]),
    ...unseen,
    ...prepared.flatMap(({ warnings }) => warnings),
  ];
  return { observed, sources, model, warnings, restored };
}

/** Runs a search to its end or until it is stopped, and says what stopped it. The model runs on freely afterwards. */
export async function untilStopped(model: Model, search: () => Promise<void>): Promise<Stopped["by"] | undefined> {
  try {
    await search();
    return undefined;
  } catch (error) {
    if (error instanceof Stopped) return error.by;
    throw error;
  } finally {
    model.isStoppable = false;
  }
}

/** The trial on all frames and with derivatives, as a report needs it. */
export function completed({ model, observed }: Problem, trial: Trial, near: readonly Trial[] = []): Promise<Trial> {
  if (trial.frames === observed.frames) return Promise.resolve(trial);
  return polish(model, trial.values, observed.frames, { ...FINE, rounds: 0, near: [trial, ...near] });
}

export const stopNotes = (stoppedBy: Stopped["by"] | undefined): string[] =>
  stoppedBy
    ? [
        `The search ${stoppedBy === "budget" ? "ran out of time" : "was interrupted"}: this is its best so far, and may be far off.`,
      ]
    : [];
