// The medium as it is drawn, sampled from the kernel so that it is the one that the rays see.
import { maxIndex, range } from "d3-array";
import {
  DENSITY,
  PROBE,
  type Tracer,
  type Vector,
  add,
  directionOf,
  intoAxes,
  localFrame,
  localPosition,
  norm,
  positionOf,
  scale,
} from "../../src/inner.js";
import { type Chart, chartPlace, chartPoint, spread } from "./chart.js";

/** The vertical plane through the link, row by row from the ground. */
export interface Section {
  columns: number;
  rows: number;
  plasmaMHz: Float32Array;
  quietPlasmaMHz: Float32Array;
}

/** Where the plasma frequency first reaches a level, row by row across the link. */
export interface Surface {
  columns: number;
  rows: number;
  levelMHz: number;
  heightsKm: Float32Array;
  /** 0 where the level is never reached. */
  isReached: Uint8Array;
}

export interface FieldArrows {
  /** From tail to head. */
  arrows: [Vector, Vector][];
  /** At the first arrow; positive downward. */
  dipDeg: number;
  gyroMHz: number;
}

const SECTION = { columns: 160, rows: 141 };
const SURFACE = { columns: 56, rows: 30 };
const SURFACE_STEP_KM = 8;

/** A point of the ground and its vertical, in the kernel's frame. */
type Column = [Vector, Vector];

function columnAt({ medium }: Tracer, chart: Chart, alongKm: number, asideKm: number): Column {
  const place = chartPlace(chart, alongKm, asideKm);
  return [localPosition(medium.quiet.region, place), localFrame(medium.quiet.region, place)[2]];
}

const lastFeet = new Map<string, { key: string; feet: Column[] }>();

/** A lattice of columns over the chart, row by row. It is kept, since it serves until a station moves. */
function feetOf(tracer: Tracer, chart: Chart, columns: number, rows: number): Column[] {
  const key = JSON.stringify([chart, tracer.medium.quiet.region]);
  const last = lastFeet.get(`${columns} ${rows}`);
  if (last?.key === key) return last.feet;
  const feet = (rows === 1 ? [0] : spread(chart.halfWidthKm, rows)).flatMap((asideKm) =>
    spread(chart.halfLengthKm, columns).map((alongKm) => columnAt(tracer, chart, alongKm, asideKm)),
  );
  lastFeet.set(`${columns} ${rows}`, { key, feet });
  return feet;
}

/** DENSITY rows. */
function densitiesAt(tracer: Tracer, columns: readonly Column[], heightKm: number): Float64Array {
  const pointsKm = new Float64Array(3 * columns.length);
  for (let i = 0; i < columns.length; i++) {
    const ground = columns[i][0];
    const up = columns[i][1];
    for (let k = 0; k < 3; k++) pointsKm[3 * i + k] = ground[k] + heightKm * up[k];
  }
  return tracer.probeDensities(pointsKm);
}

const plasmaOf = (rows: Float64Array, i: number, column: number = DENSITY.plasmaMHz2): number =>
  Math.sqrt(Math.max(0, rows[i * DENSITY.length + column]));

export function sampleSection(tracer: Tracer, chart: Chart): Section {
  const { columns, rows } = SECTION;
  const feet = feetOf(tracer, chart, columns, 1);
  const plasmaMHz = new Float32Array(columns * rows);
  const quietPlasmaMHz = new Float32Array(columns * rows);
  for (let row = 0; row < rows; row++) {
    const probed = densitiesAt(tracer, feet, (chart.topKm * row) / (rows - 1));
    for (let i = 0; i < columns; i++) {
      plasmaMHz[row * columns + i] = plasmaOf(probed, i);
      quietPlasmaMHz[row * columns + i] = plasmaOf(probed, i, DENSITY.quietMHz2);
    }
  }
  return { ...SECTION, plasmaMHz, quietPlasmaMHz };
}

export function quietPlasmaAt(tracer: Tracer, chart: Chart, [alongKm, asideKm, heightKm]: Vector): number {
  return plasmaOf(densitiesAt(tracer, [columnAt(tracer, chart, alongKm, asideKm)], heightKm), 0, DENSITY.quietMHz2);
}

export function sampleSurface(tracer: Tracer, chart: Chart, levelMHz: number): Surface {
  const feet = feetOf(tracer, chart, SURFACE.columns, SURFACE.rows);
  const { centreMHz2 } = tracer.medium.quiet.outline;
  const peakKm = maxIndex(centreMHz2);
  const lowestKm = centreMHz2.findIndex((mhz2) => mhz2 > 0.3 * levelMHz ** 2) - 2 * SURFACE_STEP_KM;
  const heightsKm = new Float32Array(feet.length).fill(peakKm);
  const isReached = new Uint8Array(feet.length);
  const belowMHz = new Float32Array(feet.length);
  let open = range(feet.length);
  for (let km = Math.max(0, lowestKm); km < peakKm + 4 * SURFACE_STEP_KM && open.length > 0; km += SURFACE_STEP_KM) {
    const probed = densitiesAt(
      tracer,
      open.map((i) => feet[i]),
      km,
    );
    open = open.filter((i, k) => {
      const mhz = plasmaOf(probed, k);
      isReached[i] = Number(mhz > levelMHz);
      if (isReached[i]) heightsKm[i] = km - (SURFACE_STEP_KM * (mhz - levelMHz)) / (mhz - belowMHz[i]);
      belowMHz[i] = mhz;
      return !isReached[i];
    });
  }
  return { ...SURFACE, levelMHz, heightsKm, isReached };
}

/** Undefined with no field. */
export function sampleField(tracer: Tracer, chart: Chart): FieldArrows | undefined {
  const { region } = tracer.medium.quiet;
  const heightKm = 0.86 * chart.topKm;
  const samples = [0.68, -0.68].map((share) => {
    const column = columnAt(tracer, chart, share * chart.halfLengthKm, 0);
    const centre = add(column[0], scale(column[1], heightKm));
    const [x, y, z] = tracer.probe(Float64Array.from(centre)).subarray(PROBE.gyroMHz);
    return { centre, gyro: [x, y, z] as const };
  });
  const [{ centre, gyro }] = samples;
  if (norm(gyro) === 0) return undefined;
  const arrows = samples.map((sample): [Vector, Vector] => {
    const end = (sign: number): Vector => {
      const offset = scale(sample.gyro, (sign * 0.09 * chart.topKm) / norm(sample.gyro));
      const position = positionOf(region, ...add(sample.centre, offset));
      return chartPoint(chart, position, position.heightKm);
    };
    return [end(-1), end(1)];
  });
  const frame = localFrame(region, positionOf(region, ...centre));
  return { arrows, dipDeg: -directionOf(intoAxes(frame, gyro)).elevationDeg, gyroMHz: norm(gyro) };
}
