// A model's medium over one path at one instant, as the kernel holds it.
import { greatest, max, range, sum } from "d3-array";
import { clamp } from "../../../base/units.js";
import { type Vector, add, norm, scale } from "../../../geo/vector.js";
import { FLOOR_KM, LEVELS, PROFILE_LENGTH } from "../../../kernel/fit-sizes.js";
import { FIELD } from "../model/field.js";
import { LEVELS_KM, toCoefficients } from "../model/levels.js";
import {
  type Lever,
  type Model,
  type Moment,
  type SampledPath,
  type Sheet,
  type World,
  wavePlaces,
} from "../model/model.js";
import type { FitKernel } from "./kernel.js";
import { type Slice, type Slicer, fieldSlicer, sceneSlicer } from "./tables.js";

/** What the search for rays needs to know of the medium. */
export interface View {
  path: SampledPath;
  /** From the link to the way in which the steepest wave travels, anticlockwise. */
  headingRad: number;
  steepnessPerKm: number;
  /** No plasma frequency is higher, and no ray turns back above this height. */
  peakMHz: number;
  topKm: number;
  gyroMHz: number;
}

/** So many levels are emptied, so that rays enter the tables from empty space. */
const EMPTY = LEVELS_KM.indexOf(FLOOR_KM) + 2;
const OVER_PEAK_KM = 90;
/** Of ln fp², far from the reference. */
const MOST_CHANGE = 3;

/** The weights of Lagrange's polynomial through the nearest four times, and of its slope. */
function timeWeights(timesS: readonly number[], offsetS: number): [index: number, weight: number, perS: number][] {
  const first = clamp(
    Math.floor((offsetS - timesS[0]) / (timesS[1] - timesS[0] || 1)) - 1,
    0,
    Math.max(0, timesS.length - 4),
  );
  const near = range(first, Math.min(first + 4, timesS.length));
  const weightAt = (i: number, atS: number): number =>
    near.reduce((product, k) => (k === i ? product : (product * (atS - timesS[k])) / (timesS[i] - timesS[k])), 1);
  return near.map((i) => [i, weightAt(i, offsetS), weightAt(i, offsetS + 0.5) - weightAt(i, offsetS - 0.5)]);
}

export class Sky {
  private readonly slicers: Slicer[];
  private readonly places: number[];
  private readonly shapes = new Map<Sheet, number[]>();
  private start = 0;
  /** Traced so far. */
  rays = 0;
  private hops: { profiles: number; terms: number[][]; slices: Slice[] }[] = [];

  constructor(
    readonly kernel: FitKernel,
    readonly world: World,
    private readonly model: Model,
    hasSlopes: boolean,
  ) {
    this.places = wavePlaces(model);
    this.slicers = model.waves.map((wave) =>
      wave.kind === "field" ? fieldSlicer(kernel, world, wave, hasSlopes) : sceneSlicer(kernel, world, wave, hasSlopes),
    );
    for (const sheet of hasSlopes ? world.paths.flatMap(({ spots }) => spots) : []) {
      const addresses = sheet.shapes.map((shape) => {
        const table = kernel.doubles(LEVELS);
        table.set(shape);
        toCoefficients(table, 0, 1, LEVELS);
        return table.byteOffset;
      });
      this.shapes.set(sheet, addresses);
    }
    this.keep();
  }

  /** All that the kernel holds so far outlasts each view. */
  keep(): void {
    this.start = this.kernel.free;
  }

  /** Each with its change by a km along the link, across it, and by a second. */
  private momentsAt({ tilts }: Sheet, offsetS: number): Record<Moment, number[]> {
    const { middleS, spanS } = this.world.stage;
    const [afterS, halfS] = [offsetS - middleS, Math.max(1, spanS / 2)];
    return {
      one: [1, 0, 0, 0],
      time: [afterS / 3600, 0, 0, 1 / 3600],
      bend: [(afterS / halfS) ** 2 - 1 / 3, 0, 0, (2 * afterS) / halfS ** 2],
      east: [...tilts.east, 0],
      north: [...tilts.north, 0],
    };
  }

  private profilesOf(sheet: Sheet, offsetS: number, moments: Record<Moment, number[]>): Float64Array {
    const { terms, reference } = this.world;
    const table = this.kernel.doubles(PROFILE_LENGTH * LEVELS);
    for (const [index, weight, perS] of timeWeights(sheet.timesS, offsetS)) {
      const profile = sheet.profiles[index];
      for (let j = 0; j < LEVELS; j++) {
        for (let k = 0; k < 4; k++) table[PROFILE_LENGTH * j + k] += weight * profile[4 * j + k];
        table[PROFILE_LENGTH * j + 4] += perS * profile[4 * j];
      }
    }
    const changes = new Float64Array(4 * LEVELS);
    for (const { value, shape, moment } of terms) {
      const profile = sheet.shapes[shape];
      moments[moment].forEach((part, k) => {
        const factor = part * (this.model.base[value] - reference[value]);
        if (factor !== 0) for (let j = 0; j < LEVELS; j++) changes[4 * j + k] += factor * profile[j];
      });
    }
    for (let j = 0, at = 0; j < LEVELS; j++, at += PROFILE_LENGTH) {
      const gain = Math.exp(Math.min(MOST_CHANGE, changes[4 * j]));
      const [plasmaMHz2, along, byU] = [table[at], table[at + 1], changes[4 * j + 1]];
      table[at] = gain * plasmaMHz2;
      table[at + 1] = gain * (along + plasmaMHz2 * byU);
      table[at + 2] = gain * (table[at + 2] + plasmaMHz2 * changes[4 * j + 2]);
      table[at + 3] = gain * (table[at + 3] + along * byU + (plasmaMHz2 * byU * byU) / 2);
      table[at + 4] = gain * (table[at + 4] + plasmaMHz2 * changes[4 * j + 3]);
    }
    for (let k = 0; k < 5; k++) toCoefficients(table, k, PROFILE_LENGTH, LEVELS);
    return table.fill(0, 0, PROFILE_LENGTH * EMPTY);
  }

  /** Puts the present path's field into the kernel, and gives its length. One of its levers may be nudged. */
  lever({ levers, distanceKm, spots }: SampledPath, nudged?: Lever, nudge = 0): number {
    const moveOf = (moving: Lever): number =>
      this.model.base[moving.value] - this.world.reference[moving.value] + (moving === nudged ? nudge : 0);
    this.hops.forEach(({ profiles, slices }, hop) => {
      const gyroMHz = levers.reduce(
        (total, moving) => add(total, scale(moving.gyroMHz[hop], moveOf(moving))),
        spots[hop].gyroMHz,
      );
      this.kernel.exports.setHop(hop, profiles, slices.length, ...gyroMHz);
    });
    return distanceKm + sum(levers, (moving) => moving.distanceKm * moveOf(moving));
  }

  /** Replaces what the kernel holds. */
  async over(path: SampledPath, offsetS: number): Promise<View> {
    const { exports } = this.kernel;
    this.kernel.free = this.start;
    this.hops = [];
    let [peakMHz2, topKm] = [0, 0];
    for (const [hop, sheet] of path.spots.entries()) {
      const moments = this.momentsAt(sheet, offsetS);
      const profiles = this.profilesOf(sheet, offsetS, moments);
      const peak = greatest(range(LEVELS_KM.indexOf(150), LEVELS), (j) => profiles[PROFILE_LENGTH * j])!;
      peakMHz2 = Math.max(
        peakMHz2,
        max(range(LEVELS), (j) => profiles[PROFILE_LENGTH * j])!,
      );
      topKm = Math.max(topKm, Math.min(LEVELS_KM[peak] + OVER_PEAK_KM, LEVELS_KM[LEVELS - 4]));
      const slices: Slice[] = [];
      for (const slicer of this.slicers) slices.push(await slicer(path, sheet, offsetS, topKm));
      slices.forEach(({ placing: [table, ...terms], columns }, k) => exports.setWave(hop, k, table, columns, ...terms));
      const shapes = this.shapes.get(sheet);
      const terms = shapes
        ? this.world.terms.map(({ value, shape, moment }) => [value, shapes[shape], ...moments[moment]])
        : [];
      this.hops.push({ profiles: profiles.byteOffset, terms, slices });
    }
    const { slices } = this.hops[0];
    const steepest = greatest(slices, ({ steepnessPerKm }) => steepnessPerKm);
    return {
      ...{ path, topKm, gyroMHz: max(path.spots, ({ gyroMHz }): number => norm(gyroMHz satisfies Vector))! },
      headingRad: steepest?.steepnessPerKm ? Math.atan(steepest.placing[3] / steepest.placing[2]) : 0,
      steepnessPerKm: sum(slices, ({ steepnessPerKm }) => steepnessPerKm),
      peakMHz: Math.sqrt(peakMHz2 * (1 + sum(slices, ({ amplitude }) => amplitude))),
    };
  }

  /** Adds the last bundle's derivatives by every value of the medium to the kernel's sums. */
  weigh(rays: number, frequencyMHz: number): void {
    const { exports } = this.kernel;
    this.hops.forEach(({ terms, slices }, hop) => {
      exports.weigh(hop, rays, frequencyMHz);
      for (const term of terms) exports.sumProfile(term[0], term[1], term[2], term[3], term[4], term[5]);
      slices.forEach(({ changes, spectrum }, k) => {
        for (const [value, placing] of changes)
          exports.sumWave(
            this.places[k] + value,
            k,
            placing[0],
            placing[1],
            placing[2],
            placing[3],
            placing[4],
            placing[5],
          );
        if (spectrum) exports.sumSpectrum(this.places[k] + FIELD.first, k, ...spectrum);
      });
    });
  }
}
