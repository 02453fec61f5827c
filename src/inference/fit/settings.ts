// A fit's options with their defaults, and which model they and the data call for.
import { group, max } from "d3-array";
import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { MOST_WAVES } from "../../kernel/fit-sizes.js";
import { among, between } from "../../validation/options.js";
import type { Scene } from "../../scene/types.js";
import { FEWEST_FOR_WHOLE } from "./data/parts.js";
import { waveOf } from "./model/freedoms.js";
import type { Problem } from "./problem.js";
import type { FitOptions, FitResult } from "./types.js";

export type Settings = FitResult["options"];

const FREE_WAVES = 2;

const FREEDOM = z.union([among("free", "fixed"), between(), z.tuple([between(), between()])]);

/** The checks on the options that `fit` and `adapt` share. */
export const FITTING_OPTIONS = {
  background: among("peak", "indices", "fixed"),
  parameters: z
    .record(z.string(), FREEDOM)
    .describe('an object that gives each path "free", "fixed", a number or [low, high]'),
  budgetS: z.union([z.number().positive(), z.literal(Infinity)]).describe("a time above 0 seconds"),
};

export function settingsOf(scene: Scene, options: FitOptions): Omit<Settings, "model"> {
  const { background = "peak", parameters = {}, effort = "normal", seed = 1 } = options;
  const { waves = Math.max(1, scene.tids.length) } = options;
  if (!Number.isInteger(waves) || waves < 1 || waves > MOST_WAVES)
    throw new InputError(`a fit takes 1 to ${MOST_WAVES} waves, not ${waves}`);
  if (waves < scene.tids.length)
    throw new InputError(`has ${scene.tids.length} waves, more than the ${waves} asked for`, { key: "tids" });
  if (effort === "polish" && waves > scene.tids.length)
    throw new InputError("needs a wave to start from, when the effort is only to polish", { key: "tids" });
  return { background, parameters, waves, effort, seed };
}

/** Why sinusoids or the scene's own kind of wave are fitted, and no free form, if there is a reason. */
function obstacleTo(
  { freedoms, observed, records }: Problem,
  scene: Scene,
  asked: Omit<Settings, "model">,
): string | undefined {
  const named = [...freedoms.keys()].find((path) => waveOf(path) !== undefined);
  const shaped = scene.tids.find(
    (tid) => tid.shape !== "waveform" && (tid.hooke || !["straight", "plane"].includes(tid.shape)),
  );
  const most = max(group(observed?.ionograms ?? [], ({ link }) => link).values(), (ofLink) => ofLink.length) ?? 0;
  if (asked.effort === "polish") return "the effort is only to polish";
  if (named) return `${named} is held or bounded`;
  if (shaped && !records) return `the scene's wave ${shaped.hooke ? "is a wind" : `has the shape ${shaped.shape}`}`;
  return !records && most < FEWEST_FOR_WHOLE ? `no link has ${FEWEST_FOR_WHOLE} ionograms` : undefined;
}

export function modelFor(
  problem: Problem,
  scene: Scene,
  options: FitOptions,
  asked: Omit<Settings, "model">,
): { settings: Settings; notes: string[] } {
  for (const [path, freedom] of problem.freedoms) {
    const wave = waveOf(path) ?? -1;
    if (wave >= asked.waves)
      throw new InputError(`${path}: there is no such wave in this fit; they are counted from 0`);
    if (wave >= scene.tids.length && freedom === "fixed")
      throw new InputError(`${path}: the scene has no value to hold: give one, as in ${path}=VALUE`);
  }
  const obstacle = obstacleTo(problem, scene, asked);
  if (obstacle && options.model === "free") throw new InputError(`a free waveform cannot be fitted, since ${obstacle}`);
  if (!obstacle && options.model !== "sinusoid") {
    // One link, or records alone, hardly tell two velocities apart.
    const waves = options.waves ?? Math.max(problem.isNetwork && problem.observed ? FREE_WAVES : 1, asked.waves);
    return { settings: { ...asked, model: "free", waves }, notes: [] };
  }
  const isUnasked = options.model === undefined && asked.effort !== "polish";
  return {
    settings: { ...asked, model: "sinusoid" },
    notes: isUnasked ? [`No free waveform was tried, since ${obstacle}.`] : [],
  };
}
