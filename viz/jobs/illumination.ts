// Where the transmitter's power lands, as a picture for the ground.
import { quantile } from "d3-array";
import { rgb } from "d3-color";
import { type Backend, type LatLon, type Mode, groundIllumination } from "../../src/index.js";
import {
  DEG_PER_RAD,
  type Surroundings,
  destination,
  earthOf,
  firstTransmitter,
  fractionOf,
  surroundingsOf,
} from "../../src/inner.js";
import { powerScale } from "../plots/palette.js";
import { type State, linkOf, transmitterOf } from "../state/view.js";
import { keysOf } from "../work/keys.js";
import { Memo } from "../work/memo.js";
import type { JobContext } from "../work/protocol.js";
import { sourcesOf } from "./backdrop.js";
import { type Chart, chartPoint, spread } from "./chart.js";

export interface Glow {
  /** Red, green, blue and opacity, by rows from south to north. */
  colors: Uint8Array;
  side: number;
  /** A coarser square of places from corner to corner of the picture, in the same order. */
  places: LatLon[];
  domainDb: [number, number];
  mode: Mode;
  /** What really traced the rays. */
  device: string;
}

export interface GlowRequest {
  state: State;
  chart: Chart;
  backend: Backend;
}

const SPAN_DB = 20;
const MESH_SIDE = 41;
const LONGEST_RANGE_KM = 6000;

const surroundings = new Memo<Surroundings>(2);

export async function illuminate({ state, chart, backend }: GlowRequest, context: JobContext): Promise<Glow> {
  const [link, transmitter] = [linkOf(state), transmitterOf(state)];
  // The library lights the first transmitter's ground, and counts the waves' phase from there too.
  const tids = state.scene.tids.map((tid) => ({ anchor: firstTransmitter(state.scene), ...tid }));
  const scene = { ...state.scene, tids, links: state.scene.links && link && [link] };
  const rangeKm = Math.min(LONGEST_RANGE_KM, chart.groundKm + Math.abs(chartPoint(chart, transmitter)[0]));
  const [mode] = scene.modes;
  const { side, powerDb, device } = await groundIllumination(scene, {
    ...{ backend, mode, frequencyMHz: state.view.frequencyMHz, offsetS: state.view.offsetS, side: 256 },
    surroundings: await surroundings.get(JSON.stringify([keysOf(state).backdrop, context.shelf]), async () =>
      surroundingsOf(scene, await sourcesOf(state.scene, context), rangeKm, state.view.offsetS),
    ),
  });

  const topDb = 5 * Math.ceil((quantile(powerDb.filter(Number.isFinite), 0.995) ?? -100) / 5);
  const scale = powerScale([topDb - SPAN_DB, topDb]);
  const shades = Array.from({ length: 64 }, (_, i) => rgb(scale.ramp(i / 63)));
  const colors = new Uint8Array(4 * side * side);
  powerDb.forEach((db, i) => {
    const { r, g, b } = shades[Math.round(63 * fractionOf(scale, db))];
    colors.set([r, g, b, Number.isFinite(db) ? 175 : 0], 4 * ((side - 1 - Math.floor(i / side)) * side + (i % side)));
  });
  const places = spread(rangeKm, MESH_SIDE).flatMap((northKm) =>
    spread(rangeKm, MESH_SIDE).map((eastKm) =>
      destination(earthOf(scene), transmitter, {
        azimuthDeg: Math.atan2(eastKm, northKm) * DEG_PER_RAD,
        distanceKm: Math.hypot(eastKm, northKm),
      }),
    ),
  );
  return { colors, side, places, domainDb: scale.domain, mode, device };
}
