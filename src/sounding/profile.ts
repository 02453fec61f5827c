import { InputError } from "../base/errors.js";
import { valuesOf } from "../base/lists.js";
import type { RunOptions } from "../base/run.js";
import { PLASMA_MHZ2_PER_M3 } from "../base/units.js";
import { Tracer } from "../engine/tracer.js";
import { type LatLon, localAxes, toCartesian } from "../geo/earth.js";
import { linkRegion, localPosition, regionHolds } from "../geo/region.js";
import { intoAxes } from "../geo/vector.js";
import { layerProfiler } from "../kernel/layers.js";
import { PROBE } from "../kernel/layout.js";
import { between, flag, listOf } from "../keys/options.js";
import { packLayer } from "../medium/layers.js";
import { RegionMedia } from "../medium/media.js";
import { type Sources, loadSources, sceneCentre } from "../medium/sources.js";
import { earthOf, linksOf } from "../scene/access.js";
import { checkedCall } from "../scene/call.js";
import type { SceneInput } from "../scene/resolve.js";
import type { Scene } from "../scene/types.js";
import { addWarnings, resultHeader } from "./header.js";
import type { ProfileResult } from "./results.js";

export interface ProfileOptions extends RunOptions {
  /** Default: the first link's midpoint. */
  at?: LatLon;
  /** Default: 60 to 600 km by 2. */
  heightsKm?: number[];
  /** The model before smoothing and waves. */
  raw?: boolean;
}

type Column = Pick<ProfileResult, "foF2MHz" | "hmF2Km"> & { neM3: number[] };

const HIGHEST_KM = 2000;
const F_REGION_KM = 150;

/** The greatest density above the E region, or the greatest of all where there is no peak up there. */
function findPeak(plasmaMHz2At: (heightsKm: number[]) => number[]): Omit<Column, "neM3"> {
  const heightsKm = valuesOf({ from: 0, to: 1000, step: 0.5 });
  const values = plasmaMHz2At(heightsKm);
  const upper = values.map((value, i) => (heightsKm[i] >= F_REGION_KM && value > values[i - 1] ? value : 0));
  const candidates = upper.some((value) => value > 0) ? upper : values;
  const nearKm = heightsKm[candidates.indexOf(Math.max(...candidates))];
  const closeKm = valuesOf({ from: nearKm - 0.5, to: nearKm + 0.5, step: 0.005 });
  const close = plasmaMHz2At(closeKm);
  const peakMHz2 = Math.max(...close);
  return { foF2MHz: Math.sqrt(peakMHz2), hmF2Km: closeKm[close.indexOf(peakMHz2)] };
}

function columnOf(plasmaMHz2At: (heightsKm: number[]) => number[], heightsKm: number[]): Column {
  return { ...findPeak(plasmaMHz2At), neM3: plasmaMHz2At(heightsKm).map((value) => value / PLASMA_MHZ2_PER_M3) };
}

async function rawColumn(scene: Scene, { background }: Sources, at: LatLon, heightsKm: number[]): Promise<Column> {
  if (background) return background.rawProfile(at, heightsKm);
  const layers = scene.ionosphere.model === "layers" ? scene.ionosphere.layers.map(packLayer) : [];
  const profileOf = await layerProfiler(earthOf(scene).equatorialRadiusKm);
  return columnOf((heights) => [...profileOf(layers, heights)], heightsKm);
}

/** What rays meet at the scene's first instant: on the first link's own spline, if that reaches the place. */
async function tracedColumn(scene: Scene, sources: Sources, at: LatLon, heightsKm: number[]): Promise<Column> {
  const earth = earthOf(scene);
  const link = linksOf(scene).at(0);
  const shared = link && linkRegion(earth, link.transmitter, link.receiver);
  const region = shared && regionHolds(shared, at) ? shared : linkRegion(earth, at, at);
  const tracer = await Tracer.create(await new RegionMedia(sources, region).at(scene, valuesOf(scene.offsetsS)[0]));
  return columnOf((heights) => {
    const rows = tracer.probe(Float64Array.from(heights.flatMap((heightKm) => localPosition(region, at, heightKm))));
    const isEmpty = (heightKm: number): boolean =>
      heightKm < tracer.medium.floorKm || heightKm > tracer.medium.quiet.outline.ceilingKm;
    return heights.map((heightKm, i) =>
      isEmpty(heightKm) ? 0 : Math.max(0, rows[i * PROBE.length + PROBE.plasmaMHz2]),
    );
  }, heightsKm);
}

/** Electron density and magnetic field over a place. */
export async function profile(given: SceneInput, options: ProfileOptions = {}): Promise<ProfileResult> {
  const scene = checkedCall(given, options, { heightsKm: listOf(between()), raw: flag });
  options.signal?.throwIfAborted();
  const { at = sceneCentre(scene), heightsKm = valuesOf({ from: 60, to: 600, step: 2 }), raw = false } = options;
  if (!(Math.abs(at.latDeg) <= 90 && Number.isFinite(at.lonDeg))) {
    throw new InputError(`${at.latDeg}, ${at.lonDeg} is no place: give a latitude from -90 to 90, then a longitude`);
  }
  if (!heightsKm.every((heightKm) => heightKm >= 0 && heightKm <= HIGHEST_KM)) {
    throw new InputError(`heights must be from 0 to ${HIGHEST_KM} km`);
  }
  const sources = await loadSources(scene, options.resources);
  const header = resultHeader("profile", scene, sources);
  if (sources.background?.covers?.(at) === false)
    addWarnings(header, ["the place is outside the grid: its edge is continued"]);
  const { neM3, ...peak } = raw
    ? await rawColumn(scene, sources, at, heightsKm)
    : await tracedColumn(scene, sources, at, heightsKm);
  const points = heightsKm.map((heightKm, i) => {
    const fieldNt = sources.field?.vectorNt(toCartesian(earthOf(scene), at, heightKm)) ?? [0, 0, 0];
    const [eastNt, northNt, upNt] = intoAxes(localAxes(at), fieldNt);
    return {
      heightKm,
      neM3: neM3[i],
      plasmaMHz: Math.sqrt(neM3[i] * PLASMA_MHZ2_PER_M3),
      northNt,
      eastNt,
      downNt: 0 - upNt,
    };
  });
  options.onProgress?.({ done: 1, total: 1 });
  return { ...header, latDeg: at.latDeg, lonDeg: at.lonDeg, raw, ...peak, profile: points };
}
