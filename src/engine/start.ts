// Where rays start. Inside the ionosphere a launch direction is that of the wave normal, with the index as its length.
import type { Site } from "../geo/earth.js";
import { localPosition } from "../geo/region.js";
import { type Vector, dot, norm } from "../geo/vector.js";
import { LAUNCH, MODE_SIGN, PROBE } from "../kernel/layout.js";
import type { Tracer } from "./tracer.js";

export interface Start {
  originKm: Vector;
  heightKm: number;
  plasmaMHz2: number;
  gyroMHz: Vector;
}

export function startAt(tracer: Tracer, site: Site): Start {
  const { heightKm = 0 } = site;
  const originKm = localPosition(tracer.medium.quiet.region, site, heightKm);
  if (heightKm <= tracer.medium.floorKm) return { originKm, heightKm, plasmaMHz2: 0, gyroMHz: [0, 0, 0] };
  const row = tracer.probe(Float64Array.from(originKm));
  const [x, y, z] = row.subarray(PROBE.gyroMHz);
  return { originKm, heightKm, plasmaMHz2: row[PROBE.plasmaMHz2], gyroMHz: [x, y, z] };
}

/** At and below this frequency a mode, given by its sign, cannot exist there. */
export function cutoffMHz({ plasmaMHz2, gyroMHz }: Start, mode: number): number {
  const halfMHz = mode === MODE_SIGN.X && plasmaMHz2 > 0 ? norm(gyroMHz) / 2 : 0;
  return halfMHz + Math.sqrt(plasmaMHz2 + halfMHz * halfMHz);
}

/** Appleton and Hartree's index, or NaN past the cutoff. */
function refractiveIndex(start: Start, frequencyMHz: number, mode: number, direction: Vector): number {
  if (frequencyMHz <= cutoffMHz(start, mode)) return NaN;
  const x = start.plasmaMHz2 / frequencyMHz ** 2;
  const along2 = (dot(start.gyroMHz, direction) / frequencyMHz) ** 2;
  const half = ((norm(start.gyroMHz) / frequencyMHz) ** 2 - along2) / (2 * (1 - x));
  return Math.sqrt(1 - x / (1 - half + mode * Math.sqrt(half * half + along2)));
}

/** Makes a LAUNCH row with a unit direction one from this start. */
export function leaveFrom(start: Start, launches: Float64Array, row: number): void {
  launches[row + LAUNCH.startKm] = start.heightKm;
  if (start.plasmaMHz2 === 0) return;
  const at = row + LAUNCH.x;
  const direction: Vector = [launches[at], launches[at + 1], launches[at + 2]];
  const index = refractiveIndex(start, launches[row + LAUNCH.frequencyMHz], launches[row + LAUNCH.mode], direction);
  for (let axis = 0; axis < 3; axis++) launches[at + axis] *= index;
}
