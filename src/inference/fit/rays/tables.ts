// A model's waves as the kernel's tables, with their derivatives.
import { max, range, sum } from "d3-array";
import { clamp } from "../../../base/units.js";
import { shapeOf } from "../../../disturbances/list.js";
import { Tracer } from "../../../engine/tracer.js";
import { toCartesian } from "../../../geo/earth.js";
import { localPosition } from "../../../geo/region.js";
import { LEVELS, LEVEL_STEP_KM, MOST_COLUMNS } from "../../../kernel/fit-sizes.js";
import { PROBE } from "../../../kernel/layout.js";
import { mediumAt } from "../../../medium/medium.js";
import { firstTransmitter } from "../../../scene/access.js";
import {
  FIELD,
  type Field,
  PIVOT_KM,
  easedKm,
  envelopeOf,
  lagS,
  profileOf,
  radPerSOf,
  seenS,
  slownessOf,
  turning,
  upwardOf,
} from "../model/field.js";
import { LEVELS_KM, splineGain, toCoefficients } from "../model/levels.js";
import type { SampledPath, SceneWave, World } from "../model/model.js";
import { tidWith } from "../model/sinusoid.js";
import { type Spot, feltKm, linearAt, placeBeside } from "../model/stage.js";
import { isFree } from "../model/value.js";
import type { FitKernel } from "./kernel.js";

/** A table's address, and the terms of its column: 1, u, v, u² + v² and t. */
export type Placing = [table: number, ...terms: number[]];

/** A wave over one hop at one instant. */
export interface Slice {
  placing: Placing;
  columns: number;
  /** Its greatest size, and that times its level wavenumber. */
  amplitude: number;
  steepnessPerKm: number;
  /** How each of its first values changes the placing. */
  changes: [value: number, Placing][];
  /** The last arguments of the kernel's `sumSpectrum`. */
  spectrum?: number[];
}

export type Slicer = (path: SampledPath, spot: Spot, offsetS: number, topKm: number) => Slice | Promise<Slice>;

/** Rays stray this far beyond the part of a link that mostly counts. */
const MARGIN_KM = 300;
const COLUMNS_IN_PERIOD = { most: 10, least: 5 };
const NUDGE = 1e-4;

const none = (): number => 0;

const changeOf = (before: Placing, after: Placing, table: number, nudge: number): Placing => [
  table,
  ...before.slice(1).map((term, i) => (after[i + 1] - term) / nudge),
];

/** One table in ξ serves every link and instant. */
export function fieldSlicer(kernel: FitKernel, { stage }: World, field: Field, hasSlopes: boolean): Slicer {
  const { harmonics, sublinesRadPerKm, values } = field;
  const radPerS = radPerSOf(field);
  const halfS = seenS(field, stage) + slownessOf(field) * MARGIN_KM + 60;
  const turnRad = Math.min(1 / COLUMNS_IN_PERIOD.most, 1 / COLUMNS_IN_PERIOD.least / max(harmonics)!) * 2 * Math.PI;
  const stepS = Math.max(turnRad / radPerS, (2 * halfS) / (MOST_COLUMNS - 6));
  const middle = Math.ceil(halfS / stepS) + 1;
  const columns = 2 * middle + 1;
  const turns = kernel.singles(2 * harmonics.length * columns);
  harmonics.forEach((harmonic, j) => {
    const stepRad = harmonic * radPerS * stepS;
    const gain = splineGain(stepRad);
    turning(-middle * stepRad, stepRad, columns, (i, cos, sin) => {
      turns[2 * (j * columns + i)] = gain * cos;
      turns[2 * (j * columns + i) + 1] = gain * sin;
    });
  });
  const levelGain = (radPerKm: number): number => splineGain(radPerKm * LEVEL_STEP_KM);
  const profiles = harmonics.map((_, j) => profileOf(field, j, LEVELS_KM, levelGain));
  const parts = kernel.doubles(2 * LEVELS * harmonics.length);
  /** With each Aⱼ(h) times gain(h) − i lean(j) (h − h₀), which gives the field or its change by a value. */
  function tableOf(gainAt: (heightKm: number) => number, leanOf: (harmonic: number) => number): Float64Array {
    const gains = LEVELS_KM.map(gainAt);
    profiles.forEach(([real, imaginary], j) => {
      const lean = leanOf(harmonics[j]);
      for (let h = 0; h < LEVELS; h++) {
        const turn = lean * (LEVELS_KM[h] - PIVOT_KM);
        parts[2 * j * LEVELS + h] = gains[h] * real[h] + turn * imaginary[h];
        parts[(2 * j + 1) * LEVELS + h] = gains[h] * imaginary[h] - turn * real[h];
      }
    });
    const table = kernel.doubles(columns * LEVELS);
    kernel.exports.fillTable(table.byteOffset, harmonics.length, columns, turns.byteOffset, parts.byteOffset);
    return table;
  }
  const table = tableOf(() => 1, none);
  const pivot = LEVELS_KM.indexOf(PIVOT_KM);
  const amplitude = max(range(columns), (i) => Math.abs(table[i * LEVELS + pivot]))!;
  const steepest = max(range(1, columns), (i) =>
    Math.abs(table[i * LEVELS + pivot] - table[(i - 1) * LEVELS + pivot]),
  )!;

  const tableChanges: Slice["changes"] = [];
  let spectrum: number[] | undefined;
  if (hasSlopes) {
    const byUpward = tableOf(none, (harmonic) => 1 + values[FIELD.rigidity] * (harmonic - 1));
    tableChanges.push([FIELD.upRadPerKm, [byUpward.byteOffset, 0, 0, 0, 0, 0]]);
    if (harmonics.length > 1) {
      const byRigidity = tableOf(none, (harmonic) => values[FIELD.upRadPerKm] * (harmonic - 1));
      tableChanges.push([FIELD.rigidity, [byRigidity.byteOffset, 0, 0, 0, 0, 0]]);
      tableChanges.push([FIELD.growthPerKm, [tableOf(easedKm, none).byteOffset, 0, 0, 0, 0, 0]]);
    }
    const lines = harmonics.flatMap((harmonic) =>
      sublinesRadPerKm.map((subline) => upwardOf(field, harmonic) + subline),
    );
    const heights = kernel.singles(2 * LEVELS * lines.length);
    const envelope = envelopeOf(field, LEVELS_KM);
    lines.forEach((radPerKm, line) => {
      const gain = levelGain(radPerKm);
      turning(-radPerKm * (LEVELS_KM[0] - PIVOT_KM), -radPerKm * LEVEL_STEP_KM, LEVELS, (h, cos, sin) => {
        heights[2 * (line * LEVELS + h)] = envelope[h] * gain * cos;
        heights[2 * (line * LEVELS + h) + 1] = envelope[h] * gain * sin;
      });
    });
    spectrum = [harmonics.length, sublinesRadPerKm.length, columns, turns.byteOffset, heights.byteOffset];
  }

  return (_, spot, offsetS) => {
    const placingOf = (shifted: Field): Placing => {
      const [lag, byU, byV] = linearAt(spot, (radial) => lagS(shifted, stage, radial));
      const perS = radPerSOf(shifted) / radPerS / stepS;
      return [table.byteOffset, middle + (offsetS - stage.middleS - lag) * perS, -byU * perS, -byV * perS, 0, perS];
    };
    const placing = placingOf(field);
    const shifts = (hasSlopes ? [FIELD.east, FIELD.north, FIELD.logRadPerS] : []).map((index): Slice["changes"][0] => [
      index,
      changeOf(placing, placingOf({ ...field, values: values.with(index, values[index] + NUDGE) }), 0, NUDGE),
    ]);
    const steepnessPerKm = steepest * Math.hypot(placing[2], placing[3]);
    return { placing, columns, amplitude, steepnessPerKm, changes: [...shifts, ...tableChanges], spectrum };
  };
}

const SCENE_COLUMNS = { inWavelength: 8, widestKm: 80, mostEachSide: 60 };
/** A wind's lift is a large relative change where there is next to no plasma. */
const CHANGES = [-0.95, 3] as const;

/** The main kernel samples the wave on an upright slice along its travel, so every shape can be fitted. */
export function sceneSlicer(kernel: FitKernel, { stage, scene }: World, wave: SceneWave, hasSlopes: boolean): Slicer {
  const tid = tidWith(wave);
  const nudged = wave.keys.flatMap((key, index) => {
    const nudge = 2e-3 * key.stride * (wave.values[index] >= key.high ? -1 : 1);
    const values = wave.values.with(index, wave.values[index] + nudge);
    return hasSlopes && isFree(key) ? [{ index, nudge, tid: tidWith({ ...wave, values }) }] : [];
  });

  return async (path, spot, offsetS, topKm) => {
    /** The way in which the phase travels, its slowness along the ground, and half the curvature of its fronts. */
    function frontsOf(nudgedTid: typeof tid): { cos: number; sin: number; share: number; bendPerKm: number } {
      const travelledKm = (uKm: number, vKm: number): number => {
        const pointKm = toCartesian(stage.earth, placeBeside(stage.earth, spot, uKm, vKm), PIVOT_KM);
        return shapeOf(nudgedTid).seenFrom(nudgedTid, stage.earth, nudgedTid.anchor ?? firstTransmitter(scene), pointKm)
          .travelledKm;
      };
      const [byU, byV] = [(travelledKm(5, 0) - travelledKm(-5, 0)) / 10, (travelledKm(0, 5) - travelledKm(0, -5)) / 10];
      const share = Math.max(1e-3, Math.hypot(byU, byV));
      const [cos, sin] = [Math.cos(Math.atan2(byV, byU)), Math.sin(Math.atan2(byV, byU))];
      const bendKm = travelledKm(-10 * sin, 10 * cos) - 2 * travelledKm(0, 0) + travelledKm(10 * sin, -10 * cos);
      return { cos, sin, share, bendPerKm: bendKm / 200 / share };
    }
    const { share } = frontsOf(tid);
    const halfKm = feltKm(path) + MARGIN_KM;
    const wantedKm = Math.min(SCENE_COLUMNS.widestKm, tid.wavelengthKm / share / SCENE_COLUMNS.inWavelength);
    const stepKm = Math.max(wantedKm, halfKm / SCENE_COLUMNS.mostEachSide);
    const middle = Math.ceil(halfKm / stepKm) + 1;
    const columns = 2 * middle + 1;
    // Every second level is sampled, and the spline through those is halved.
    const heightsKm = LEVELS_KM.filter((km, j) => j % 2 === 0 && km < topKm + 40);

    async function sampled(nudgedTid: typeof tid): Promise<{ table: Float64Array; placing: Placing }> {
      const { cos, sin, share, bendPerKm } = frontsOf(nudgedTid);
      const medium = await mediumAt(path.quiet!, { ...scene, tids: [nudgedTid], disturbances: [] }, offsetS);
      const pointsKm = new Float64Array(3 * columns * heightsKm.length);
      for (let i = 0, at = 0; i < columns; i++) {
        const flatKm = (i - middle) * stepKm;
        const km = (2 * flatKm) / (1 + Math.sqrt(Math.max(0, 1 + 4 * bendPerKm * flatKm)));
        const place = placeBeside(stage.earth, spot, km * cos, km * sin);
        const [ground, above] = [0, 1].map((heightKm) => localPosition(medium.quiet.region, place, heightKm));
        for (const heightKm of heightsKm)
          for (let axis = 0; axis < 3; axis++) pointsKm[at++] = ground[axis] + heightKm * (above[axis] - ground[axis]);
      }
      const rows = (await Tracer.create(medium)).probe(pointsKm);
      const table = kernel.doubles(columns * LEVELS);
      const coarse = new Float64Array(heightsKm.length);
      for (let i = 0; i < columns; i++) {
        for (let j = 0, row = i * coarse.length * PROBE.length; j < coarse.length; j++, row += PROBE.length)
          coarse[j] = clamp(rows[row + PROBE.plasmaMHz2] / rows[row + PROBE.quietMHz2] - 1 || 0, ...CHANGES);
        toCoefficients(coarse, 0, 1, coarse.length);
        for (let j = 1; j < coarse.length - 1; j++) {
          table[i * LEVELS + 2 * j] = (coarse[j - 1] + 6 * coarse[j] + coarse[j + 1]) / 8;
          table[i * LEVELS + 2 * j + 1] = (coarse[j] + coarse[j + 1]) / 2;
        }
      }
      for (let j = 0; j < LEVELS; j++) toCoefficients(table, j, LEVELS, columns);
      const kmPerS = nudgedTid.wavelengthKm / nudgedTid.periodS / share;
      const terms = [cos, sin, bendPerKm, -kmPerS].map((term) => term / stepKm);
      return { table, placing: [table.byteOffset, middle, ...terms] };
    }

    const { table, placing } = await sampled(tid);
    const changes: Slice["changes"] = [];
    for (const { index, nudge, tid: other } of nudged) {
      const after = await sampled(other);
      for (let i = 0; i < table.length; i++) after.table[i] = (after.table[i] - table[i]) / nudge;
      changes.push([index, changeOf(placing, after.placing, after.table.byteOffset, nudge)]);
    }
    const pivot = LEVELS_KM.indexOf(PIVOT_KM);
    const amplitude = Math.sqrt((2 * sum(range(columns), (i) => table[i * LEVELS + pivot] ** 2)) / columns);
    return {
      placing,
      columns,
      amplitude,
      steepnessPerKm: (2 * Math.PI * amplitude * share) / tid.wavelengthKm,
      changes,
    };
  };
}
