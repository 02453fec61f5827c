// Where the medium begins and ends, and what limits a step inside it.

import * as K from "../src/kernel/constants";
import { C, asIndex, laneIndex } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { get, put, read, write } from "./lanes";
import { DOUBLE, add, madd, splat } from "./simd";
import { intervalOf } from "./table";


@unmanaged class Bounds {
  floor: v128;
  top: v128;
  longestStep: v128;
  halfU: v128;
  halfV: v128;
  lastReach: v128;
  /** Cells of the cover for each unit of the map, its middle, and its last cell. */
  coverU: v128;
  coverV: v128;
  coverMiddle: v128;
  coverLast: v128;
  floorKm: f64;
  /** Plasma frequency squared at the floor: 0 unless a layer reaches the ground. */
  floorMHz2: f64;
  /** Pairs of f32 for each km of height: how far a step from there may rise and fall without missing a layer. */
  reaches: usize;
  /** Ascending f64 heights at which the density has a kink. */
  edges: usize;
  edgeCount: i32;
  /** A square raster over the region, 0 where there are no data; none if all of it counts. */
  cover: usize;
  hasRegion: bool;
  /** Whether a ray through the top is gone for good, or has only left the data. */
  topIsOpen: bool;
}

export const bounds = changetype<Bounds>(memory.data(offsetof<Bounds>(), 16));

export function setBounds(
  floorKm: f64,
  floorMHz2: f64,
  topKm: f64,
  topIsOpen: bool,
  longestStepKm: f64,
  reaches: usize,
  reachCount: i32,
  edges: usize,
  edgeCount: i32,
): void {
  bounds.floorKm = floorKm;
  bounds.floorMHz2 = floorMHz2;
  bounds.floor = splat(floorKm + K.INSIDE_KM);
  bounds.top = splat(topKm);
  bounds.topIsOpen = topIsOpen;
  bounds.longestStep = splat(longestStepKm);
  bounds.reaches = reaches;
  bounds.lastReach = splat(reachCount - 1);
  bounds.edges = edges;
  bounds.edgeCount = edgeCount;
  bounds.hasRegion = false;
  bounds.cover = 0;
}

export function setRegion(halfU: f64, halfV: f64, cover: usize, coverSide: i32): void {
  bounds.hasRegion = earth.hasMap = true;
  bounds.halfU = splat(halfU);
  bounds.halfV = splat(halfV);
  bounds.cover = cover;
  bounds.coverU = splat(coverSide / (2 * halfU));
  bounds.coverV = splat(coverSide / (2 * halfV));
  bounds.coverMiddle = splat(0.5 * coverSide);
  bounds.coverLast = splat(coverSide - 1);
}

/** A bit for each lane of a group whose trial point has no data. */
@inline export function uncoveredLanes(g: usize): i32 {
  const column = intervalOf(madd(get(g, L.MAP_U), bounds.coverU, bounds.coverMiddle), bounds.coverLast);
  const row = intervalOf(madd(get(g, L.MAP_V), bounds.coverV, bounds.coverMiddle), bounds.coverLast);
  const cells = asIndex(madd(row, add(bounds.coverLast, C.one), column));
  const cover = bounds.cover;
  let lanes = i32(load<u8>(cover + laneIndex(cells, 0)) == 0) | (i32(load<u8>(cover + laneIndex(cells, 1)) == 0) << 1);
  if (!DOUBLE)
    lanes |=
      (i32(load<u8>(cover + laneIndex(cells, 2)) == 0) << 2) | (i32(load<u8>(cover + laneIndex(cells, 3)) == 0) << 3);
  return lanes;
}


@inline function reachesAt(index: u32): v128 {
  const both = v128.load64_zero(bounds.reaches + 8 * index);
  return DOUBLE ? f64x2.promote_low_f32x4(both) : both;
}

/** Fills a group's REACH_UP and REACH_DOWN. */
@inline export function lookUpReaches(g: usize): void {
  const km = asIndex(intervalOf(get(g, L.STATE_HEIGHT), bounds.lastReach));
  let a = reachesAt(laneIndex(km, 0)),
    b = reachesAt(laneIndex(km, 1));
  if (!DOUBLE) {
    a = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    b = v128.shuffle<f32>(reachesAt(laneIndex(km, 2)), reachesAt(laneIndex(km, 3)), 0, 4, 1, 5);
  }
  put(g, L.REACH_UP, v128.shuffle<f64>(a, b, 0, 2));
  put(g, L.REACH_DOWN, v128.shuffle<f64>(a, b, 1, 3));
}

/** Puts a lane into the smooth shell between two edges that holds a height. The height of a raised end is an edge too. */
export function enterShell(lane: usize, heightKm: f64): void {
  let lowKm = -1e6,
    highKm = 1e6;
  const endKm = read(lane, L.END_HEIGHT);
  if (endKm > 0) {
    if (endKm < heightKm) lowKm = endKm;
    else highKm = endKm;
  }
  for (let i = 0; i < bounds.edgeCount; i++) {
    const edgeKm = load<f64>(bounds.edges + 8 * i);
    // A step cut at an edge so near the end's height would be put past that height without crossing it.
    if (endKm > 0 && abs(edgeKm - endKm) < 2 * K.INSIDE_KM) continue;
    if (edgeKm < heightKm) lowKm = max(lowKm, edgeKm);
    else highKm = min(highKm, edgeKm);
  }
  write(lane, L.SHELL_LOW, lowKm);
  write(lane, L.SHELL_HIGH, highKm);
  write(lane, L.SHELL, (lowKm + highKm) / 2);
}
