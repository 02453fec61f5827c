// The kernel: one ray a thread, from launch to its end. It follows assembly/flight.ts, vacuum.ts and batch.ts.
// The medium is an argument, so that one compiled kernel serves every scene.
import * as K from "../../kernel/constants.js";
import { FATE, LAUNCH } from "../../kernel/layout.js";
import { SLOPES_STATE } from "./equations-source.js";
import { dot, each, real, zeros } from "./notation.js";
import { STEP, STEPPER_STATE } from "./stepper-source.js";
import { HEADER } from "./table.js";

/**
 * A kernel returns four numbers, so a ray is traced once for each page that is wanted. (u, v) is the landing on the
 * region's map; the ending is the group path of a landed ray, else −(fate + FATES × hops).
 */
export const PAGE = {
  /** u, v, ending, greatest apex. */
  landing: 0,
  /** n projected stereographically onto the map's axes, phase path, its rate. */
  arrival: 1,
  /** u, v, the sine of the arrival elevation (negative unless landed), absorption. */
  power: 2,
} as const;

export const FATES = 8;

/** No fate yet. */
const FLYING = 7;
export const MOST_ITERATIONS = K.MOST_STEPS * K.MOST_HOPS;

/** The surface at a height is taken as the spheroid p² + k (p·north)² = (R + h)². Sets `up` and `climb`. */
const findVertical = (heightKm: string): string => `
  squash = radius * flattening / (radius * (1 - flattening) + ${heightKm});
  squash = squash * (2 + squash);
  axial = ${dot("atp", "north")} + radius * northz;
  ${each("up# = atp# + squash * axial * north#;")}
  upz += radius;
  upLength = Math.sqrt(${dot("up", "up")});
  ${each("up# /= upLength;")}
  climb = ${dot("atn", "up")};`;

const setClimb = (value: string): string => `
  const newClimb = ${value};
  ${each("atn# += (newClimb - climb) * up#;")}
  climb = newClimb;`;

/** Finds how far the ray's line runs to a height, and `gapKm`, by which it misses it. */
const aimAt = (heightKm: string, sense: number): string => `
  ${findVertical(heightKm)}
  const heading = ${dot("atn", "north")};
  const qa = 1 + squash * heading * heading;
  const qb = climb * upLength;
  const qc = ${dot("atp", "atp")} + 2 * radius * atpz + squash * axial * axial - ${heightKm} * (2 * radius + ${heightKm});
  const gapKm = (qa * qc - qb * qb) / (2 * radius);
  const legKm = ((${sense}) * Math.sqrt(Math.max(qb * qb - qa * qc, 0)) - qb) / qa;`;

const FLY = `${each("atp# += legKm * atn#;")} groupPath += legKm; phase += legKm;`;

const ENTER = `
  ${aimAt("floorKm", 1)}
  ${FLY}
  ${findVertical("floorKm")}
  const climb2 = climb * climb - floorMHz2 * inverseF2;
  if (floorMHz2 > 0 && climb2 <= 0) { fate = ${FATE.singular}; break; }
  ${setClimb("Math.sqrt(Math.max(climb2, 0))")}
  k0height = climb;
  atHeight = floorKm;
  shellKm = floorKm + ${real(K.INSIDE_KM)};
  proposal = ${real(K.FIRST_STEP_KM)} / Math.max(climb, ${real(K.LEAST_FIRST_CLIMB)});
  entryPath = groupPath;
  stepsLeft = ${K.MOST_STEPS};
  isAccepted = 1;
  isStale = 1;
  isBelow = 0;`;

const BOUNCE = `
  ${FLY}
  hops += 1;
  ${findVertical("0")}
  if (hops >= wantedHops) { fate = ${FATE.landed}; break; }
  ${setClimb("Math.abs(climb)")}`;

const DESCEND = `
  ${findVertical("atHeight")}
  const level2 = ${dot("atn", "atn")} - climb * climb;
  if (level2 >= 1) { fate = ${FATE.ducted}; break; }
  ${setClimb("-Math.sqrt(1 - level2)")}
  ${aimAt("0", -1)}
  if (gapKm <= toleranceKm) { ${BOUNCE.replaceAll("newClimb", "mirrored")} }
  if (groupPath > ${K.LONGEST_HOP_KM} * (hops + 1)) { fate = ${FATE.ducted}; break; }
  isBelow = 1;`;

const IS_OUTSIDE = `
  let isOutside = 0;
  if (isBounded > 0 && isAccepted > 0) {
    if (Math.abs(mapU) >= halfU || Math.abs(mapV) >= halfV) {
      isOutside = 1;
    } else if (coverSide > 0) {
      const coverRow = Math.min(Math.floor(0.5 * coverSide * (mapV / halfV + 1)), coverSide - 1);
      const coverColumn = Math.min(Math.floor(0.5 * coverSide * (mapU / halfU + 1)), coverSide - 1);
      isOutside = 1 - table[coverAt + coverRow * coverSide + coverColumn];
    }
  }`;

const SETTLE = `
  stepsLeft -= 1;
  ${IS_OUTSIDE}
  if (atHeight < floorKm + ${real(K.INSIDE_KM)} && k0height <= 0) { ${DESCEND} }
  else if (isAccepted > 0 && mode < 0 && y2 > ${real(K.MOST_Y ** 2)}) { fate = ${FATE.belowGyrofrequency}; }
  else if (atHeight > topKm && k0height > 0) {
    fate = ${FATE.leftGrid};
    if (topIsOpen > 0) { fate = ${FATE.escaped}; }
  }
  else if (isOutside > 0) { fate = ${FATE.leftGrid}; }
  else if (proposal < ${real(K.SHORTEST_STEP_KM)}) { fate = ${FATE.singular}; }
  else if (stepsLeft < 0 || groupPath - entryPath > longestKm) { fate = ${FATE.ducted}; }
  if (fate !== ${FLYING}) { break; }`;

const REPORT = `
  if (fate === ${FLYING}) { fate = ${FATE.ducted}; }
  const centralZ = atpz + radius;
  const centreKm = Math.sqrt(atpx * atpx + atpy * atpy + centralZ * centralZ);
  let out0 = atpx / (centreKm + centralZ);
  let out1 = atpy / (centreKm + centralZ);
  let out2 = groupPath;
  let out3 = apex;
  if (page === ${PAGE.arrival}) {
    const outwards = (atnx * atpx + atny * atpy + atnz * centralZ) / centreKm;
    out0 = (atnx - out0 * (outwards + atnz)) / (1 - outwards);
    out1 = (atny - out1 * (outwards + atnz)) / (1 - outwards);
    out2 = phase;
    out3 = rate;
  }
  if (page === ${PAGE.power}) { out2 = Math.max(Math.abs(climb), 0.000001); out3 = absorption; }
  if (fate !== ${FATE.landed}) { out2 = -(fate + ${FATES} * hops); }
  return [out0, out1, out2, out3];`;

const launch = (column: number): string => `launches[this.thread.x * ${LAUNCH.length} + ${column}]`;

export const RAY_SOURCE = `function (table, launches, originx, originy, originz, longestKm, page) {
  ${HEADER.map((name, i) => `const ${name} = table[${i}];`).join(" ")}
  ${STEPPER_STATE}
  ${SLOPES_STATE}
  ${zeros("at hops squash axial upLength climb shellKm edgeKm entryPath stepsLeft isStale")}
  const inverseF = 1 / ${launch(LAUNCH.frequencyMHz)};
  const inverseF2 = inverseF * inverseF;
  const mode = ${launch(LAUNCH.mode)};
  const toleranceKm = ${launch(LAUNCH.toleranceKm)};
  const wantedHops = ${launch(LAUNCH.hops)};
  ${each("atp# = origin#;")}
  atnx = ${launch(LAUNCH.x)};
  atny = ${launch(LAUNCH.y)};
  atnz = ${launch(LAUNCH.z)};
  ${findVertical("0")}
  const allowed = ${real(K.STEP_SHARE)} * toleranceKm * Math.max(climb, ${real(K.LEAST_CLIMB)}) / wantedHops;
  const lever = ${real(K.LEVEL_LEVER_KM)} / Math.max(climb, ${real(K.LEAST_CLIMB)});
  let fate = ${FLYING};
  let isBelow = 1;
  for (let iteration = 0; iteration < ${MOST_ITERATIONS}; iteration++) {
    if (isBelow > 0) { ${ENTER} }
    ${STEP}
    ${SETTLE}
  }
  ${REPORT}
}`;
