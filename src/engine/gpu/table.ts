// A medium as one array of f32: a header, then the lists to which the header points.
import { InputError } from "../../base/errors.js";
import { FIELD_KIND, LAYER_SHAPE } from "../../kernel/layout.js";
import { NO_CHANGE, type PackedLayer, type PackedTrend, edgesOf, isTilted } from "../../kernel/terms.js";
import type { Medium } from "../../medium/medium.js";
import type { QuietMedium } from "../../medium/quiet.js";
import { WAVE_KEYS, WAVE_RECORDS } from "./wave-record.js";

// prettier-ignore
export const HEADER = [
  "radius", "flattening", "northx", "northy", "northz",
  "floorKm", "floorMHz2", "topKm", "topIsOpen", "longestStep",
  "isBounded", "halfU", "halfV", "coverAt", "coverSide", "reachesAt", "lastReach", "edgesAt", "edgeCount",
  "knotsAt", "cubicsAt", "coefficientsAt", "ratesAfter", "intervals", "columns", "rows", "spacing",
  "layersAt", "layerCount", "wavesAt", "waveCount", "patchesAt", "patchCount", "collisionsAt", "collisionCount",
  "fieldKind", "equatorialMHz", "fieldAt", "mainDegree", "slopeDegree", "middleRho",
  // These are 0 where the medium has none.
  "tiltAt", "reshapingAt", "correctionAt",
] as const;

/** The numbers of one entry of each list. */
// prettier-ignore
export const RECORDS = {
  layer: ["shape", "peakMHz2", "peakKm", "widthKm", "upperKm", "isTilted"],
  reshaping: ["criticalNow", "liftNow", "thicknessNow", "pivotKm"],
  /** One follows each layer, and the spline's reshaping. */
  trend: ["criticalE", "liftE", "thicknessE", "criticalN", "liftN", "thicknessN", "criticalT", "liftT", "thicknessT"],
  tilt: ["axisEx", "axisEy", "axisEz", "axisNx", "axisNy", "axisNz"],
  /** Its cubics follow. */
  correction: ["firstKm", "stepKm", "lastInterval"],
  wave: WAVE_KEYS,
  patch: ["change", "changePerS", "peakKm", "inverseWidth", "baseKm", "inverseRamp"],
  /** Three follow each patch. */
  axis: ["cx", "cy", "cz", "centre", "drift"],
  collision: ["intercept", "slope"],
} as const;

/** Indices are f32 too. */
const MOST_NUMBERS = 2 ** 24;

function record<Name extends keyof typeof RECORDS>(
  name: Name,
  values: Record<(typeof RECORDS)[Name][number], number>,
): number[] {
  return RECORDS[name].map((key: (typeof RECORDS)[Name][number]) => values[key]);
}

/** In f32 the powers of a higher degree cancel to nothing. */
const MOST_FIELD_DEGREE = 18;

function refuse(physics: string): never {
  throw new InputError(`the GPU back end cannot trace through ${physics}: use the default back end`);
}

function waveRecord({ call }: Medium["waves"][number]): number[] {
  const wave = WAVE_RECORDS[call.name]?.(call.values) ?? refuse(call.physics);
  return record("wave", wave).concat(Array.from(wave.cubics));
}

const trendRecord = (trend?: PackedTrend): number[] =>
  [trend?.east, trend?.north, trend?.rate].flatMap((change = NO_CHANGE) => change);

function layerRecord(layer: PackedLayer, radiusKm: number): number[] {
  const [shape, upperKm] = [LAYER_SHAPE[layer.shape], edgesOf(layer, radiusKm)[1]];
  const own = record("layer", { ...layer, shape, upperKm, isTilted: Number(isTilted(layer.trend)) });
  return [...own, ...trendRecord(layer.trend)];
}

function correctionRecord({ first, step, cubics }: NonNullable<QuietMedium["correction"]>): number[] {
  return [...record("correction", { firstKm: first, stepKm: step, lastInterval: cubics.length / 4 - 1 }), ...cubics];
}

function patchRecord(patch: Medium["patches"][number]): number[] {
  const axes = [0, 1, 2].flatMap((k) => {
    const { gradient, centre, ratePerS } = patch.axes.at(k) ?? { gradient: [0, 0, 0], centre: 0, ratePerS: 0 };
    return record("axis", { cx: gradient[0], cy: gradient[1], cz: gradient[2], centre, drift: ratePerS });
  });
  const { inverseWidthPerKm: inverseWidth, inverseRampPerKm: inverseRamp } = patch;
  return [...record("patch", { ...patch, inverseWidth, inverseRamp }), ...axes];
}

export function tableOf(medium: Medium): Float32Array {
  const { region, spline, layers, field, cover, isBounded, outline, tiltAxesKm, splineTrend, correction } =
    medium.quiet;
  const { equatorialRadiusKm: radius, flattening } = region.earth;
  if (medium.raised) refuse("a station with a heightKm");
  const polynomial = field.kind === "polynomial" ? field : undefined;
  if (polynomial && polynomial.mainDegree > MOST_FIELD_DEGREE) refuse("the field of so large a region");

  const lists: [number, ArrayLike<number>][] = [];
  let length: number = HEADER.length;
  function place(values: ArrayLike<number> = []): number {
    lists.push([length, values]);
    length += values.length;
    return length - values.length;
  }
  const [northx, northy, northz] = region.axes.map((axis) => axis[2]);
  const header: Record<(typeof HEADER)[number], number> = {
    ...{ radius, flattening, northx, northy, northz, halfU: region.halfU, halfV: region.halfV },
    floorKm: medium.floorKm,
    floorMHz2: outline.floorMHz2,
    topKm: medium.topKm,
    topIsOpen: Number(medium.topIsOpen),
    longestStep: medium.longestStepKm,
    isBounded: Number(isBounded),
    coverAt: place(cover),
    coverSide: Math.sqrt(cover?.length ?? 0),
    reachesAt: place(medium.reachesKm),
    lastReach: medium.reachesKm.length / 2 - 1,
    edgesAt: place(medium.edgesKm),
    edgeCount: medium.edgesKm.length,
    layersAt: place(layers.flatMap((layer) => layerRecord(layer, radius))),
    layerCount: layers.length,
    wavesAt: place(medium.waves.flatMap(waveRecord)),
    waveCount: medium.waves.length,
    patchesAt: place(medium.patches.flatMap(patchRecord)),
    patchCount: medium.patches.length,
    collisionsAt: place(medium.collisions.flatMap((term) => record("collision", { ...term, slope: term.slopePerKm }))),
    collisionCount: medium.collisions.length,
    fieldKind: FIELD_KIND[field.kind],
    equatorialMHz: field.kind === "dipole" ? field.equatorialMHz : 0,
    fieldAt: place(polynomial?.coefficients),
    mainDegree: polynomial?.mainDegree ?? 0,
    slopeDegree: polynomial?.slopeDegree ?? 0,
    middleRho: polynomial?.middleRho ?? 0,
    tiltAt: tiltAxesKm ? place(tiltAxesKm.flat()) : 0,
    reshapingAt: splineTrend ? place([...splineTrend.now, splineTrend.peakKm, ...trendRecord(splineTrend)]) : 0,
    correctionAt: correction ? place(correctionRecord(correction)) : 0,
    knotsAt: place(spline?.basis.knotsKm),
    cubicsAt: place(spline?.basis.cubics),
    coefficientsAt: place(spline?.coefficients),
    ratesAfter: spline?.rates ? place(spline.rates) && spline.coefficients.length : 0,
    intervals: spline ? spline.basis.knotsKm.length - 1 : 0,
    columns: spline?.columns ?? 0,
    rows: spline?.rows ?? 0,
    spacing: spline?.spacing ?? 1,
  };
  if (length > MOST_NUMBERS) throw new InputError("the spline is too large for the GPU back end; use the default one");

  const table = new Float32Array(length);
  table.set(HEADER.map((name) => header[name]));
  for (const [start, values] of lists) table.set(values, start);
  return table;
}
