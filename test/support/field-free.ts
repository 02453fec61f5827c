// Scenes with no magnetic field and a transmitter on the equator, where closed forms hold.
import type { Echo } from "../../src/node/index.js";
import { PARABOLA, sceneWith } from "./tracing.js";

const ground = { latDeg: 0, lonDeg: 0 };
export const fieldFree = (values: object) => sceneWith({ transmitter: ground, field: "none", modes: ["O"], ...values });
export const inParabola = (values: object) =>
  fieldFree({ ionosphere: { model: "layers", layers: [PARABOLA] }, ...values });
export const nearest = (echoes: Echo[], deg: number) =>
  echoes.toSorted((a, b) => Math.abs(a.launchElevationDeg - deg) - Math.abs(b.launchElevationDeg - deg))[0];
