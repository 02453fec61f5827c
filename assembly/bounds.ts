// Where the medium begins and ends, and what limits a step inside it.

import * as K from "../src/kernel/constants";
import { earth } from "./geometry";
import * as L from "./lanes";
import { read, write } from "./lanes";
import { splat } from "./simd";


@unmanaged class Bounds {
  floor: v128;
  top: v128;
  longestStep: v128;
  halfU: v128;
  halfV: v128;
  floorKm: f64;
  /** Plasma frequency squared at the floor: 0 unless a layer reaches the ground. */
  floorMHz2: f64;
  /** Pairs of f32 for each km of height: how far a step from there may rise and fall without missing a layer. */
  reaches: usize;
  lastReach: f64;
  /** Ascending f64 heights at which the density has a kink. */
  edges: usize;
  edgeCount: i32;
  /** A square raster over the region, 0 where there are no data; none if all of it counts. */
  cover: usize;
  coverSide: i32;
  coverU: f64;
  coverV: f64;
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
  bounds.lastReach = reachCount - 1;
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
  bounds.coverSide = coverSide;
  bounds.coverU = coverSide / (2 * halfU);
  bounds.coverV = coverSide / (2 * halfV);
}

/** For a lane at an accepted point inside the region. */
@inline export function isCovered(lane: usize): bool {
  const side = bounds.coverSide;
  const column = min(side - 1, <i32>(read(lane, L.MAP_U) * bounds.coverU + 0.5 * side));
  const row = min(side - 1, <i32>(read(lane, L.MAP_V) * bounds.coverV + 0.5 * side));
  return load<u8>(bounds.cover + row * side + column) != 0;
}


@inline export function lookUpReach(lane: usize): void {
  const heightKm = read(lane, L.STATE_HEIGHT);
  const entry =
    bounds.reaches + 8 * <i32>(heightKm > 0 ? (heightKm < bounds.lastReach ? heightKm : bounds.lastReach) : 0);
  write(lane, L.REACH_UP, load<f32>(entry));
  write(lane, L.REACH_DOWN, load<f32>(entry, 4));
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
