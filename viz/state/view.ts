// The viewer's whole state, and what follows from it without tracing a ray.
import { least } from "d3-array";
import { InputError, type Ionosphere, type Link, type Scene, type Site } from "../../src/index.js";
import {
  type SceneView,
  type Vector,
  clamp,
  countOf,
  distanceBetween,
  drifts,
  earthOf,
  firstTransmitter,
  frequenciesOf,
  linksOf,
  trendsOf,
  valuesOf,
} from "../../src/inner.js";

export interface View extends SceneView {
  /** Which of the scene's links is shown. */
  link: number;
  /** The name of the chosen ray, such as O2. */
  picked?: string;
  /** Where the user has moved the camera. Absent while it stands where `camera` puts it. */
  pose?: { positionKm: Vector; targetKm: Vector };
}

export interface State {
  scene: Scene;
  view: View;
}

const MOST_FREQUENCIES = 3000;
const STEPS_A_LOOP = 90;
const SEQUENCE_FRAMES = 12;
const DAY_S = 86_400;
const DAY_STEP_S = 900;

export const linkOf = ({ scene, view }: State): Link | undefined => linksOf(scene).at(view.link);
export const transmitterOf = (state: State): Site => linkOf(state)?.transmitter ?? firstTransmitter(state.scene);

/** Ascending, without repeats. */
export const bandOf = (scene: Scene): number[] => [...new Set(frequenciesOf(scene))].sort((a, b) => a - b);

export function undisturbed(scene: Scene): Scene {
  return { ...scene, tids: [], disturbances: undefined };
}

export function isDisturbed(scene: Scene): boolean {
  return scene.tids.some((tid) => tid.amplitude !== 0) || Boolean(scene.disturbances?.length);
}

/** Tables and SAO profiles hold one instant. The file is not at hand here, so its name has to tell. */
const STILL_GRID = /\.(csv|tsv|txt|sao)$/i;

export function mayFollowTime(ionosphere: Ionosphere): boolean {
  return ionosphere.model === "iri" || (ionosphere.model === "grid" && !STILL_GRID.test(ionosphere.file));
}

export function backgroundMoves({ ionosphere, background }: Scene): boolean {
  return (mayFollowTime(ionosphere) && background === "renewed") || trendsOf(ionosphere).some(drifts);
}

export function canMove(scene: Scene): boolean {
  return scene.tids.length > 0 || isDisturbed(scene) || backgroundMoves(scene);
}

/** The seconds from 00 UT to the scene's time. */
export const clockSOf = ({ time }: Scene): number => (((Date.parse(time) / 1000) % DAY_S) + DAY_S) % DAY_S;

/** The instants that play runs through: the scene's own and the longest wave's period, or IRI's whole day. */
export function loopOf(scene: Scene): { fromS: number; toS: number; stepS: number } {
  const { offsetsS, ionosphere } = scene;
  const isDaily = ionosphere.model === "iri" && !ionosphere.peaks && scene.background === "renewed";
  if (isDaily && countOf(offsetsS) === 1 && scene.tids.length === 0 && !isDisturbed(scene))
    return { fromS: 0 - clockSOf(scene), toS: DAY_S - clockSOf(scene), stepS: DAY_STEP_S };
  const instantsS = Array.isArray(offsetsS) ? offsetsS : [offsetsS.from, offsetsS.to];
  const periodS = Math.min(DAY_S, Math.max(0, ...scene.tids.map((tid) => tid.periodS)) || 900);
  // A table, as from a fit, tells nothing of the time after it.
  const isTabled =
    trendsOf(ionosphere).some(({ timesS }) => timesS) || scene.tids.some(({ shape }) => shape === "waveform");
  const fromS = instantsS.reduce((first, s) => Math.min(first, s), 0);
  const toS = instantsS.reduce(
    (last, s) => Math.max(last, s),
    fromS + (isTabled && countOf(offsetsS) > 1 ? 1 : periodS),
  );
  return { fromS, toS, stepS: Number(((toS - fromS) / STEPS_A_LOOP).toPrecision(2)) };
}

/** `steps` + 1 evenly spaced instants, from the loop's start to its end. */
export function instantsOver(scene: Scene, steps: number): number[] {
  const { fromS, toS } = loopOf(scene);
  return Array.from({ length: steps + 1 }, (_, i) => Number((fromS + ((toS - fromS) * i) / steps).toFixed(3)));
}

/** The instants of a saved sequence. */
export const sequenceOf = (scene: Scene): number[] => instantsOver(scene, SEQUENCE_FRAMES).slice(0, -1).map(Math.round);

export function instantAfter(scene: Scene, offsetS: number): number {
  const { fromS, toS, stepS } = loopOf(scene);
  const nextS = Number((fromS + (Math.floor((offsetS - fromS) / stepS + 1e-6) + 1) * stepS).toFixed(6));
  return nextS >= toS || nextS < fromS ? fromS : nextS;
}

/** Brings the view within what the scene has. Throws for a scene too large to follow live. */
export function settled({ scene, view }: State): State {
  const count = countOf(scene.frequenciesMHz ?? []);
  if (count === 0) return settled({ scene: { ...scene, frequenciesMHz: { from: 2, to: 20, step: 0.1 } }, view });
  if (count > MOST_FREQUENCIES) {
    const reason = `has ${count} values, and the viewer follows at most ${MOST_FREQUENCIES}: take a larger step`;
    throw new InputError(reason, { key: "frequenciesMHz" });
  }
  const links = linksOf(scene).length;
  return {
    scene,
    view: {
      ...view,
      frequencyMHz: least(bandOf(scene), (mhz) => Math.abs(mhz - view.frequencyMHz)) ?? view.frequencyMHz,
      link: clamp(view.link, 0, Math.max(0, links - 1)),
      playing: view.playing && canMove(scene),
      rays: links === 0 ? "fan" : view.rays,
    },
  };
}

/** How a scene opens: as its lesson says, and otherwise to suit its size. */
export function opening(scene: Scene): State {
  const link = linksOf(scene).at(0);
  const lengthKm = link ? distanceBetween(earthOf(scene), link.transmitter, link.receiver) : 0;
  const band = scene.frequenciesMHz ? valuesOf(scene.frequenciesMHz) : [7];
  const view: View = {
    frequencyMHz: band[band.length >> 1],
    offsetS: valuesOf(scene.offsetsS)[0],
    playing: false,
    rays: "arriving",
    camera: "orbit",
    heightScale: clamp(Math.round(lengthKm / 800), 1, 4),
    colorBy: "mode",
    show: scene.tids.length > 0 ? ["section", "surface", "undisturbed"] : ["section", "undisturbed"],
    link: 0,
    ...scene.lesson?.view,
  };
  return settled({ scene, view });
}
