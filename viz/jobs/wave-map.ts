// The change of density at one height, over the whole network of links.
import { max, range } from "d3-array";
import type { LatLon, Scene } from "../../src/index.js";
import {
  PROBE,
  Tracer,
  destination,
  earthOf,
  fanRegion,
  loadSources,
  localPosition,
  mediaOver,
  motionOf,
  regionHolds,
  timeAt,
} from "../../src/inner.js";
import { instantsOver, undisturbed } from "../state/view.js";
import { Memo } from "../work/memo.js";
import type { JobContext } from "../work/protocol.js";

/** A rectangle of an azimuthal equidistant map, north up. */
export interface MapSheet {
  centre: LatLon;
  halfWidthKm: number;
  halfHeightKm: number;
}

export interface WaveMapOrder {
  scene: Scene;
  offsetS: number;
  heightKm: number;
  sheet: MapSheet;
}

export interface WaveMap {
  columns: number;
  rows: number;
  /** Relative, row by row from the north-west. NaN where there is no plasma, or the medium does not reach. */
  changes: Float32Array;
  /** The greatest size of change through play. */
  most: number;
}

/** Cells along the sheet's longer side, at most. Each wavelength gets a few. */
const CELLS = { fewest: 64, most: 240, aWavelength: 8 };
const SCALE_INSTANTS = 8;

type Sampler = (scene: Scene, offsetS: number) => Promise<Omit<WaveMap, "most">>;

const samplers = new Memo<Sampler>(1);
const scales = new Memo<number>(1);

/** The background stands still at the middle of play, since only its share in the wave shows. */
async function samplerOf({ scene, heightKm, sheet }: WaveMapOrder, cells: number): Promise<Sampler> {
  const { centre, halfWidthKm, halfHeightKm } = sheet;
  const earth = earthOf(scene);
  const [, middleS] = instantsOver(scene, 2);
  const still: Scene = { ...scene, time: timeAt(scene, middleS), offsetsS: [0], background: "fixed" };
  const region = fanRegion(earth, centre, range(0, 360, 45), Math.hypot(halfWidthKm, halfHeightKm));
  const media = mediaOver(await loadSources(still), region);
  const cellKm = (2 * Math.max(halfWidthKm, halfHeightKm)) / cells;
  const [columns, rows] = [halfWidthKm, halfHeightKm].map((km) => Math.ceil((2 * km) / cellKm));
  const places = range(columns * rows).map((i) => {
    const eastKm = halfWidthKm * ((2 * (i % columns) + 1) / columns - 1);
    const northKm = halfHeightKm * (1 - (2 * Math.floor(i / columns) + 1) / rows);
    const azimuthDeg = (Math.atan2(eastKm, northKm) * 180) / Math.PI;
    return destination(earth, centre, { azimuthDeg, distanceKm: Math.hypot(eastKm, northKm) });
  });
  const pointsKm = Float64Array.from(places.flatMap((place) => localPosition(region, place, heightKm)));
  const isHeld = places.map((place) => regionHolds(region, place));
  return async ({ tids, disturbances }, offsetS) => {
    const probed = (await Tracer.create(await media.at({ ...still, tids, disturbances }, offsetS))).probe(pointsKm);
    const changes = Float32Array.from(isHeld, (holds, i) => {
      const [quiet, now] = [PROBE.quietMHz2, PROBE.plasmaMHz2].map((field) => probed[i * PROBE.length + field]);
      return holds && quiet > 1e-3 ? now / quiet - 1 : NaN;
    });
    return { columns, rows, changes };
  };
}

export async function mapWave(order: WaveMapOrder, { shelf }: JobContext): Promise<WaveMap> {
  const { scene, offsetS, heightKm, sheet } = order;
  const alongGroundKm = scene.tids.map((tid) => motionOf(tid).horizontalWavelengthKm);
  const waves = (2 * Math.max(sheet.halfWidthKm, sheet.halfHeightKm)) / Math.min(...alongGroundKm);
  const cells = Math.min(CELLS.most, CELLS.fewest * Math.max(1, Math.ceil((CELLS.aWavelength * waves) / CELLS.fewest)));
  const key = JSON.stringify([undisturbed(scene), heightKm, sheet, cells, shelf]);
  const sample = await samplers.get(key, () => samplerOf(order, cells));
  const most = await scales.get(key + JSON.stringify([scene.tids, scene.disturbances]), async () => {
    let greatest = 0;
    for (const instantS of instantsOver(scene, SCALE_INSTANTS))
      greatest = Math.max(greatest, max((await sample(scene, instantS)).changes, Math.abs) ?? 0);
    return greatest;
  });
  return { ...(await sample(scene, offsetS)), most };
}
