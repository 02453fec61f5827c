import type { Backdrop } from "../jobs/backdrop.js";
import type { DrawnRay, Picture } from "../jobs/picture.js";
import type { State } from "../state/view.js";
import type { Quality } from "./ionograms.js";

/** All that is drawn in three dimensions for one state. */
export interface DrawnState extends Picture {
  key: string;
  quality: Quality;
  state: State;
  backdrop: Backdrop;
}

/** Every ray that can be chosen, and that a pulse runs along. */
export const raysOn = ({ arriving, aimed, fan }: Picture): DrawnRay[] => [...arriving, ...aimed, ...fan];
