// A point in the space that a fit searches, and what is needed to trace rays for it.
import type { Tid } from "../../../disturbances/list.js";
import type { Vector } from "../../../geo/vector.js";
import type { QuietMedium } from "../../../medium/quiet.js";
import type { Scene } from "../../../scene/types.js";
import type { Field } from "./field.js";
import type { Path, Spot, Stage } from "./stage.js";
import type { Value } from "./value.js";

/** A wave of any shape that a scene can hold, some of whose keys are fitted. */
export interface SceneWave {
  kind: "scene";
  tid: Tid;
  /** Their paths are those within the wave. */
  keys: Value[];
  values: number[];
}

export type Wave = Field | SceneWave;

export interface Model {
  /** The background's values, and then the instruments'. */
  base: number[];
  waves: Wave[];
}

export const flattened = ({ base, waves }: Model): number[] => [...base, ...waves.flatMap(({ values }) => values)];

/** The index of each wave's first value. */
export function wavePlaces({ base, waves }: Model): number[] {
  let next = base.length;
  return waves.map(({ values }) => (next += values.length) - values.length);
}

export function refilled(model: Model, all: readonly number[]): Model {
  const places = wavePlaces(model);
  return {
    base: all.slice(0, model.base.length),
    waves: model.waves.map((wave, i) => ({ ...wave, values: all.slice(places[i], places[i] + wave.values.length) })),
  };
}

/** What a value of the background multiplies its shape in height by. Time counts in hours, and distance in 100 km. */
export type Moment = "one" | "time" | "bend" | "east" | "north";

/** A value of the background changes ln fp² by a shape in height times a moment. */
export interface Term {
  value: number;
  /** The value whose own shape it takes. */
  shape: number;
  moment: Moment;
}

/** The background over one hop, sampled from a scene. */
export interface Sheet extends Spot {
  gyroMHz: Vector;
  timesS: number[];
  /** At each time: for each level, fp² and its change by a km along the link, across it, and by a km² along it. */
  profiles: Float64Array[];
  /** By the index of a value. */
  shapes: Float64Array[];
  /** The moments east and north, each with its change by a km along the link and across it. */
  tilts: Record<"east" | "north", Vector>;
}

/** How a value that is no density changes a path: its length, and the field over each hop. */
export interface Lever {
  value: number;
  distanceKm: number;
  gyroMHz: Vector[];
}

export interface SampledPath extends Path {
  spots: Sheet[];
  levers: Lever[];
  /** For a scene's own waves, which the main kernel samples. */
  quiet?: QuietMedium;
}

/** The background about a reference, to first order in ln fp². */
export interface World {
  stage: Stage;
  scene: Scene;
  reference: number[];
  terms: Term[];
  paths: SampledPath[];
}
