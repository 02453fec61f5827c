// A medium as one array of f32: a header, then the lists to which the header points.
import { InputError } from "../../base/errors.js";
import { FLAT_FRONTS } from "../../kernel/constants.js";
import { FIELD_KIND, LAYER_SHAPE } from "../../kernel/layout.js";
import { type PackedLayer, type SinusoidValues, edgesOf, isTilted } from "../../kernel/terms.js";
import type { Medium } from "../../medium/medium.js";

// prettier-ignore
export const HEADER = [
  "radius", "flattening", "northx", "northy", "northz",
  "floorKm", "floorMHz2", "topKm", "topIsOpen", "longestStep",
  "isBounded", "halfU", "halfV", "coverAt", "coverSide", "reachesAt", "lastReach", "edgesAt", "edgeCount",
  "knotsAt", "cubicsAt", "coefficientsAt", "ratesAfter", "intervals", "columns", "rows", "spacing",
  "layersAt", "layerCount", "wavesAt", "waveCount", "patchesAt", "patchCount", "collisionsAt", "collisionCount",
  "fieldKind", "equatorialMHz", "fieldAt", "mainDegree", "slopeDegree", "middleRho",
] as const;

/** The numbers of one entry of each list. Phases are in half turns. */
// prettier-ignore
export const RECORDS = {
  layer: ["shape", "peakMHz2", "peakKm", "widthKm", "upperKm", "growth"],
  wave: ["amplitude", "start", "turning", "fronts", "cx", "cy", "cz", "outward", "upward", "peakKm", "inverseWidth", "liftKm"],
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
  if (call.name !== "addSinusoid") refuse(call.physics);
  const wave = call.values as SinusoidValues;
  const [cx, cy, cz] = [wave.x, wave.y, wave.z].map((part) => (wave.fronts === FLAT_FRONTS ? part / Math.PI : part));
  return record("wave", {
    ...{ ...wave, cx, cy, cz },
    start: (wave.phaseRad / Math.PI) % 2,
    turning: wave.phaseRadPerS / Math.PI,
    outward: wave.outward / Math.PI,
    upward: wave.upwardRadPerKm / Math.PI,
    inverseWidth: wave.inverseWidthPerKm,
  });
}

function layerRecord(layer: PackedLayer, radiusKm: number): number[] {
  const [criticalPerS, ...others] = layer.trend?.rate ?? [0];
  if (isTilted(layer.trend) || others.some(Boolean)) refuse("a layer that tilts, rises or thickens");
  const { peakMHz2, peakKm, widthKm } = layer;
  const [shape, upperKm] = [LAYER_SHAPE[layer.shape], edgesOf(layer, radiusKm)[1]];
  return record("layer", { shape, peakMHz2, peakKm, widthKm, upperKm, growth: 2 * criticalPerS });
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
  const { region, spline, layers, field, cover, isBounded, outline } = medium.quiet;
  const { equatorialRadiusKm: radius, flattening } = region.earth;
  if (medium.raised) refuse("a station with a heightKm");
  if (medium.quiet.splineTrend) refuse("a background with a trend");
  if (medium.quiet.correction) refuse("a correction in height");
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
