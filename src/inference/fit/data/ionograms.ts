// Sorts one link's echoes into ionograms, and each of those into echoes that are fitted and echoes that are set aside.
import { group, max, rollup } from "d3-array";
import { InputError } from "../../../base/errors.js";
import { LIGHT_KM_PER_MS } from "../../../base/units.js";
import type { ObservedEcho } from "../../../observations/types.js";
import { earthOf, maxHopsOf } from "../../../scene/access.js";
import type { Mode, Scene } from "../../../scene/types.js";
import { counted } from "../../../text/words.js";
import { type Cusp, deepestFall } from "./cusps.js";
import { Mirror, clutterOf, floorOf, offsetFromLine } from "./screening.js";

export interface TimedEcho extends ObservedEcho {
  offsetS: number;
}

export interface Ionogram {
  link: number;
  offsetS: number;
  /** Echoes with a shorter group path are set aside. */
  floorKm: number;
  echoes: TimedEcho[];
  setAside: TimedEcho[];
}

const FEWEST_FOR_CUSP = 5;
export const FEWEST_IN_IONOGRAM = 3;
/** No echo comes from below this. */
const LOWEST_MIRROR_KM = 50;
/** An unknown delay offset may shorten paths by this share. */
const PATH_SLACK = 0.03;
const LONGEST_PAUSE_S = 60;

/** A new ionogram begins after a pause, or where the time moves on and the frequency falls back. */
function splitSweeps(echoes: TimedEcho[]): TimedEcho[][] {
  const sweeps: TimedEcho[][] = [];
  let last: TimedEcho | undefined;
  for (const echo of echoes.toSorted((a, b) => a.offsetS - b.offsetS || a.frequencyMHz - b.frequencyMHz)) {
    const pauseS = echo.offsetS - (last?.offsetS ?? -Infinity);
    const restarts = pauseS > LONGEST_PAUSE_S || (pauseS > 0 && echo.frequencyMHz < 0.98 * (last?.frequencyMHz ?? 0));
    if (!last || echo.sweepTime !== last.sweepTime || (restarts && echo.sweepTime === undefined)) sweeps.push([]);
    sweeps[sweeps.length - 1].push((last = echo));
  }
  return sweeps;
}

export interface Screening {
  /** Whether E-region echoes are fitted too. */
  keepsE: boolean;
  /** Only these links' echoes are kept. */
  controls?: readonly string[];
  /** For each link, if the user has stated one. */
  delayOffsetsMs: readonly (number | undefined)[];
}

/** One link's echoes, and what tells those that are fitted. */
interface ScreenedLink {
  link: number;
  sweeps: TimedEcho[][];
  mirror: Mirror;
  floorKm: number;
  isFitted: (echo: TimedEcho) => boolean;
  line: ReturnType<typeof offsetFromLine>;
  falls: Map<Mode | undefined, Cusp>;
  warnings: string[];
}

export function screenLink(
  scene: Scene,
  echoes: TimedEcho[],
  { link, name, distanceKm }: { link: number; name: string; distanceKm: number },
  { keepsE, delayOffsetsMs }: Screening,
): ScreenedLink {
  const mirrorWith = (offsetKm: number): Mirror => new Mirror(earthOf(scene).equatorialRadiusKm, distanceKm, offsetKm);
  const statedMs = delayOffsetsMs[link];
  const stated = mirrorWith((statedMs ?? 0) * LIGHT_KM_PER_MS);
  const shortestKm = stated.pathKm(LOWEST_MIRROR_KM) - PATH_SLACK * distanceKm;
  const short = echoes.filter((echo) => echo.groupPathKm < shortestKm);
  const shortness =
    `${name}: ${short.length} of ${counted(echoes.length, "echo has", "echoes have")} a delay shorter ` +
    `than the ${(shortestKm / LIGHT_KM_PER_MS).toFixed(2)} ms (${shortestKm.toFixed(0)} km) ` +
    `that a link of ${distanceKm.toFixed(0)} km allows`;
  if (short.length > echoes.length / 4)
    throw new InputError(`${shortness}: check the sites, the units of the delays and any delay offset`);

  const line = statedMs === undefined ? offsetFromLine(echoes, stated) : undefined;
  const mirror = line ? mirrorWith(line.km) : stated;
  const floorKm = keepsE ? shortestKm : floorOf(echoes, mirror);
  const isFitted = ({ groupPathKm, mode, label = "" }: TimedEcho): boolean =>
    groupPathKm >= floorKm &&
    scene.modes.includes(mode ?? scene.modes[0]) &&
    !(parseInt(label) > maxHopsOf(scene)) &&
    !(keepsE ? /^\d*Es/i : /^\d*E[sox]*$/i).test(label);
  const sweeps = splitSweeps(echoes);
  const falls: ScreenedLink["falls"] = new Map();
  for (const [mode, same] of group(
    sweeps.length >= FEWEST_FOR_CUSP && !keepsE ? echoes.filter(isFitted) : [],
    (echo) => echo.mode,
  )) {
    const fall = deepestFall(same, mirror);
    if (fall) falls.set(mode, fall);
  }
  const warnings = short.length > 0 ? [`${shortness}, and were left out`] : [];
  return { link, sweeps, mirror, floorKm, isFitted, line, falls, warnings };
}

/** `cusps` are those of all links. */
export function ionogramsOf(
  scene: Scene,
  { link, sweeps, mirror, floorKm, isFitted }: ScreenedLink,
  cusps: readonly [Mode | undefined, Cusp][],
): Ionogram[] {
  // A cusp that one link shows lies over the others too, where waves may have blurred it.
  const lowestMHz = rollup(
    cusps,
    (same) => max(same, ([, { verticalMHz, heightKm }]) => verticalMHz / mirror.cosine(heightKm))!,
    ([mode]) => mode,
  );
  return sweeps.flatMap((sweep) => {
    const clutter = clutterOf(sweep, mirror, { floorKm, maxHops: maxHopsOf(scene) });
    const isKept = (echo: TimedEcho): boolean =>
      isFitted(echo) && !clutter.has(echo) && echo.frequencyMHz >= (lowestMHz.get(echo.mode) ?? 0);
    const [echoes, setAside] = [sweep.filter(isKept), sweep.filter((echo) => !isKept(echo))];
    return echoes.length < FEWEST_IN_IONOGRAM ? [] : [{ link, offsetS: sweep[0].offsetS, floorKm, echoes, setAside }];
  });
}
