// Which values are fitted, within what bounds, and how far each may move in one step.
import { greatestIndex } from "d3-array";
import { InputError } from "../../../base/errors.js";
import { LIGHT_KM_PER_MS, clamp } from "../../../base/units.js";
import { shapeOf } from "../../../disturbances/list.js";
import { type Sources, sceneCentre } from "../../../medium/sources.js";
import { TREND_KEYS } from "../../../medium/trends.js";
import { formatPath, parsePath } from "../../../scene/key-path.js";
import { getValue, withValues } from "../../../scene/paths.js";
import type { Layer, Scene } from "../../../scene/types.js";
import type { Observed } from "../data/frames.js";
import type { AdaptOptions, Freedom, Interval } from "../types.js";

/** Numbers by their paths. */
export type Values = Readonly<Record<string, number>>;

export interface Parameter {
  path: string;
  /** Equal for a value that is held. A whole `turn` has no bounds. */
  bounds: Interval;
  scale: "linear" | "log" | "turn";
  /** On that scale: the step for derivatives, and a long step of the search. */
  nudge: number;
  stride: number;
  /** What is expected before the fit: a spread about a mean, which is 0 unless given. */
  priorSpread?: number;
  priorMean?: number;
  /** The path of a value that is costly to change, and which this one mimics during the search. */
  standsFor?: string;
}

export const OFFSETS = "delayOffsetsMs";
export const offsetPath = (link: number): string => `${OFFSETS}[${link}]`;
export const isFree = ({ bounds }: Parameter): boolean => bounds[0] < bounds[1];

export function moved({ scale, bounds }: Parameter, value: number, change: number): number {
  const next = scale === "log" ? value * Math.exp(change) : value + change;
  return scale === "turn" ? next : clamp(next, ...bounds);
}

export const changeBetween = ({ scale }: Parameter, from: number, to: number): number =>
  scale === "log" ? Math.log(to / from) : to - from;

const parameter = (
  path: string,
  bounds: Interval,
  scale: Parameter["scale"],
  nudge: number,
  stride: number,
): Parameter => ({ path, bounds, scale, nudge, stride });

const OFFSETS_MS: Interval = [-0.5, 0.5];
export const EXPECTED_OFFSET_MS = 0.05;
const SHORTEST_PERIOD_S = 300;
const LONGEST_PERIOD_S = 10_800;

/** Without frames at different times, or Doppler shifts, nothing tells how fast a wave moves. */
export function tellsTime({ cadenceS, timeRangeS, frames }: Observed): boolean {
  const hasDoppler = frames.some(({ points }) => points.some((point) => point.dopplerHz !== undefined));
  return cadenceS > 0 || timeRangeS[1] - timeRangeS[0] > SHORTEST_PERIOD_S / 2 || hasDoppler;
}

export function waveParameters(scene: Scene, index: number, observed: Observed): Parameter[] {
  const tid = scene.tids[index];
  const at = (key: string): string => `tids[${index}].${key}`;
  const longestKm = Math.max(...observed.distancesKm);
  const shortestKm = Math.max(40, Math.min(...observed.distancesKm) / 25);
  const shortestS = Math.max(SHORTEST_PERIOD_S, 2 * observed.cadenceS);
  const moves = tellsTime(observed);
  const periodsS: Interval = moves
    ? [shortestS, Math.max(LONGEST_PERIOD_S, 4 * shortestS)]
    : [tid.periodS, tid.periodS];
  // A change of period turns the phase at the ends of the sequence, the more the longer that is.
  const periodStride = clamp((2 * shortestS) / (observed.timeRangeS[1] - observed.timeRangeS[0] + 1) / 2, 0.01, 0.25);
  const turns = shapeOf(tid).controls.some(({ key }) => key === "azimuthDeg");
  const azimuthsDeg: Interval = turns ? [0, 360] : [tid.azimuthDeg, tid.azimuthDeg];
  return [
    parameter(at("amplitude"), [0.002, Math.min(0.45, 0.9 / scene.tids.length)], "log", 0.03, 0.5),
    parameter(at("wavelengthKm"), [shortestKm, Math.max(1500, 2 * longestKm)], "log", 0.01, 0.25),
    parameter(at("azimuthDeg"), azimuthsDeg, turns ? "turn" : "linear", 0.7, 20),
    // A still picture is the same for a wave and its reverse: the usual, descending one is taken.
    parameter(at("elevationDeg"), [-89, moves ? 89 : 0], "linear", 0.5, 12),
    parameter(at("periodS"), periodsS, "log", periodStride / 20, periodStride),
    parameter(at("phaseDeg"), [0, 360], "turn", 1.5, 45),
  ];
}

export function offsetParameters({ links, lineOffsets }: Observed, isFitted: (link: number) => boolean): Parameter[] {
  return links.map((_, link) => {
    const line = lineOffsets[link];
    return {
      ...parameter(offsetPath(link), isFitted(link) || line ? OFFSETS_MS : [0, 0], "linear", 1, 0.1),
      priorSpread: line ? line.spreadKm / LIGHT_KM_PER_MS : EXPECTED_OFFSET_MS,
      priorMean: line && line.km / LIGHT_KM_PER_MS,
    };
  });
}

export const mainLayerOf = (layers: readonly Layer[]): number =>
  greatestIndex(layers, (layer) => layer.criticalMHz + (layer.peakKm > 150 ? 100 : 0)) ?? 0;

/** The paths of the F peak's frequency, height and thickness that are cheap to change. */
export function peakPaths({ ionosphere }: Scene): string[] {
  if (ionosphere.model !== "layers") return TREND_KEYS.map((key) => `ionosphere.adjust.${key}`);
  const index = mainLayerOf(ionosphere.layers);
  const width = ionosphere.layers[index].shape === "chapman" ? "scaleKm" : "halfThicknessKm";
  return ["criticalMHz", "peakKm", width].map((key) => `ionosphere.layers[${index}].${key}`);
}

/** The scene with every value written out that the background's fit will change, and those parameters. */
export function backgroundParameters(
  scene: Scene,
  kind: NonNullable<AdaptOptions["background"]>,
  { models, background }: Sources,
): { scene: Scene; parameters: Parameter[] } {
  const { ionosphere } = scene;
  if (kind === "fixed") return { scene, parameters: [] };
  if (kind === "indices") {
    if (!followsIndices(scene))
      throw new InputError("IG12 and Rz12 act only on IRI with its maps and no foF2MHz: fit the peak instead", {
        key: "ionosphere",
      });
    return {
      scene: withValues(scene, {
        "ionosphere.ig12": models.ig12,
        "ionosphere.rz12": models.rz12,
        "ionosphere.f107": null,
      }),
      parameters: [
        parameter("ionosphere.ig12", [-60, 250], "linear", 0.3, 12),
        parameter("ionosphere.rz12", [0, 250], "linear", 1.5, 25),
      ],
    };
  }
  if (ionosphere.model !== "layers") {
    const at = (key: string): string => `ionosphere.adjust.${key}`;
    const adjusted = withValues(scene, { "ionosphere.adjust": ionosphere.adjust ?? {} });
    const [critical, lift, ...shape] = [
      parameter(at("criticalFactor"), [0.4, 2.5], "log", 0.001, 0.05),
      parameter(at("liftKm"), [-100, 200], "linear", 0.5, 25),
      parameter(at("thicknessFactor"), [0.3, 3], "log", 0.01, 0.25),
      parameter(at("lowerFactor"), [0.5, 2], "log", 0.002, 0.08),
    ];
    // A renewed background would need a new spline for each of its times.
    if (ionosphere.model !== "iri" || !background || scene.background === "renewed")
      return { scene: adjusted, parameters: [critical, lift, ...shape] };
    // IRI reshapes its whole bottomside with the peak, which only a new spline can follow.
    const peak = background.rawProfile(sceneCentre(scene), []);
    const [frequency, height] = ["ionosphere.foF2MHz", "ionosphere.hmF2Km"];
    return {
      scene: withValues(adjusted, {
        [frequency]: ionosphere.foF2MHz ?? peak.foF2MHz,
        [height]: ionosphere.hmF2Km ?? peak.hmF2Km,
      }),
      parameters: [
        { ...critical, standsFor: frequency },
        { ...lift, standsFor: height },
        parameter(frequency, [1, 30], "log", 0.004, 0.05),
        parameter(height, [170, 600], "linear", 3, 25),
        ...shape,
      ],
    };
  }
  const layer = ionosphere.layers[mainLayerOf(ionosphere.layers)];
  const [critical, height, width] = peakPaths(scene);
  const widthKm = layer.shape === "chapman" ? layer.scaleKm : layer.halfThicknessKm;
  const lowestKm = Math.max(0.65 * layer.peakKm, widthKm);
  return {
    scene,
    parameters: [
      parameter(critical, [0.4 * layer.criticalMHz, 2.5 * layer.criticalMHz], "log", 0.001, 0.05),
      parameter(height, [lowestKm, layer.peakKm + 200], "linear", 0.5, 25),
      parameter(width, [0.3 * widthKm, Math.min(3 * widthKm, lowestKm)], "log", 0.01, 0.25),
    ],
  };
}

export const followsIndices = ({ ionosphere }: Scene): boolean =>
  ionosphere.model === "iri" && ionosphere.foF2Map !== "none" && ionosphere.foF2MHz === undefined;

/** The user's choices under their proper paths, with those for all offsets given to each. */
export function normalFreedoms(given: Readonly<Record<string, Freedom>>, links: number): Map<string, Freedom> {
  const freedoms = new Map<string, Freedom>();
  if (Object.hasOwn(given, OFFSETS)) for (let i = 0; i < links; i++) freedoms.set(offsetPath(i), given[OFFSETS]);
  for (const [path, freedom] of Object.entries(given))
    if (path !== OFFSETS) freedoms.set(formatPath(parsePath(path)), freedom);
  return freedoms;
}

const SETTINGS = /^(version|offsetsS|frequenciesMHz|maxHops|toleranceKm|fan|sweep|lesson)\b/;

function otherParameter(scene: Scene, path: string, freedom: Freedom): Parameter {
  const refuse = (reason: string): InputError => new InputError(`${path}: ${reason}`);
  if (path.startsWith(OFFSETS)) throw refuse("the scene has no such link; they are counted from 0");
  if (SETTINGS.test(path)) throw refuse("is a setting of the run, which observations cannot decide");
  if (typeof freedom === "string" && typeof getValue(scene, path) !== "number")
    throw refuse("the scene has no such number");
  if (freedom === "free") throw refuse(`has no default bounds: give some, as in ${path}=LOW:HIGH`);
  const width = Array.isArray(freedom) ? freedom[1] - freedom[0] : 1;
  return parameter(path, [0, 0], "linear", width / 500, width / 8);
}

function chosenBounds(known: Parameter, freedom: Exclude<Freedom, "free">, value: unknown): Interval {
  if (freedom === "fixed") return [Number(value ?? 0), Number(value ?? 0)];
  if (typeof freedom === "number") return [freedom, freedom];
  const [low, high] = freedom;
  const bounds: Interval = [low, known.scale === "turn" && high < low ? high + 360 : high];
  if (!(bounds[0] < bounds[1] && Number.isFinite(low + high)))
    throw new InputError(`${known.path}: the bounds ${low} and ${high} must rise`);
  return bounds;
}

/** The defaults with the user's choices applied. `givenWaves` is how many of the scene's waves the user wrote. */
export function withFreedoms(
  scene: Scene,
  defaults: readonly Parameter[],
  freedoms: ReadonlyMap<string, Freedom>,
  givenWaves: number,
): Parameter[] {
  const byPath = new Map(defaults.map((known) => [known.path, known]));
  for (const [path, freedom] of freedoms) {
    const wave = waveOf(path);
    if (wave !== undefined && wave >= scene.tids.length)
      throw new InputError(`${path}: there is no such wave in this fit; they are counted from 0`);
    if (wave !== undefined && wave >= givenWaves && freedom === "fixed")
      throw new InputError(`${path}: the scene has no value to hold: give one, as in ${path}=VALUE`);
    const known = byPath.get(path) ?? otherParameter(scene, path, freedom);
    if (freedom === "free") {
      if (path.startsWith(OFFSETS)) byPath.set(path, { ...known, bounds: OFFSETS_MS });
      else if (!isFree(known)) throw new InputError(`${path}: these data cannot decide it; give bounds to try anyway`);
      continue;
    }
    const bounds = chosenBounds(known, freedom, getValue(scene, path));
    if (!path.startsWith(OFFSETS)) for (const bound of bounds) withValues(scene, { [path]: bound });
    if (known.scale === "log" && bounds[0] < bounds[1]) bounds[0] = Math.max(bounds[0], bounds[1] / 1000);
    const isTurn = known.scale === "turn" && bounds[1] - bounds[0] >= 360;
    const scale = known.scale === "turn" && !isTurn ? "linear" : known.scale;
    byPath.set(path, { ...known, bounds, scale, priorSpread: undefined, priorMean: undefined, standsFor: undefined });
  }
  return [...byPath.values()].filter(({ standsFor }) => !standsFor || isFree(byPath.get(standsFor)!));
}

/** The index of the wave that a path belongs to. */
export function waveOf(path: string): number | undefined {
  const found = /^tids\[(\d+)\]/.exec(path);
  return found ? Number(found[1]) : undefined;
}
