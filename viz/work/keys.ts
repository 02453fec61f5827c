import { type State, backgroundMoves, undisturbed } from "../state/view.js";

/** Two states with the same key share that result. Scene keys unknown here count as changing everything. */
export type Keys = Record<"media" | "backdrop" | "ionogram" | "quietIonogram" | "frame", string>;

export function keysOf({ scene, view }: State): Keys {
  const { title: _title, lesson: _lesson, offsetsS: _offsetsS, fan, ...physics } = scene;
  const quiet = { ...undisturbed(scene), title: undefined, lesson: undefined, offsetsS: undefined, fan: undefined };
  const { frequenciesMHz: _band, modes: _modes, ...medium } = quiet;
  const media = JSON.stringify([medium, view.link, view.rays, view.rays === "fan" && fan]);
  const instant = backgroundMoves(scene) ? view.offsetS : "";
  const backdrop = media + instant;
  const ionogram = JSON.stringify([physics, view.link, view.offsetS]);
  return {
    media,
    backdrop,
    ionogram,
    quietIonogram: JSON.stringify([quiet, view.link, instant]),
    frame: JSON.stringify([view.frequencyMHz, view.show, view.aimDeg]) + ionogram + backdrop,
  };
}
