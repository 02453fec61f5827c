// Whether the medium that rays meet is the one that was given, and whether a grid is fine enough for them. It runs once
// for each region of a run, on a few columns.
import { quantile } from "d3-array";
import { valuesOf } from "../../base/lists.js";
import { GYRO_MHZ_PER_NT, clamp } from "../../base/units.js";
import { Tracer } from "../../engine/tracer.js";
import { type LatLon, toCartesian } from "../../geo/earth.js";
import { localPosition, regionHolds } from "../../geo/region.js";
import { intoAxes } from "../../geo/vector.js";
import { PROBE } from "../../kernel/layout.js";
import type { Background } from "../../medium/background.js";
import { medianStep } from "../../medium/grid/axis.js";
import { thinnedInHeight } from "../../medium/grid/thinned.js";
import type { Media } from "../../medium/media.js";
import type { Sources } from "../../medium/sources.js";
import { type Profile, groupPathKm } from "../../medium/spline/level-ray.js";
import { columnSampler } from "../../medium/spline/samples.js";
import type { Scene } from "../../scene/types.js";
import type { Probe } from "./probes.js";

/** Errors in group path, one for each probing ray that comes back, by their cause. */
export type MediumErrors = Record<"spline" | "field" | "rows" | "columns", number[]>;

const FIELD_HEIGHT_KM = 250;
const LAYER_HEIGHTS_KM = Float64Array.from(valuesOf({ from: 50, to: 700, step: 1 }));
/** Halving a grid's spacing divides its error by about this, for a curve of the third order. */
const HALVING_GAIN = 8;
/** Rows farther apart than this miss ever more of a profile's shape, and halving them gains as little as 2. */
const SMOOTH_ROWS_KM = 2.5;

function rowsGainOf({ given, heightsKm }: Background): number {
  const stepKm = medianStep([...(given?.heightsKm ?? heightsKm)]);
  return clamp(HALVING_GAIN * Math.sqrt(SMOOTH_ROWS_KM / stepKm), 2, HALVING_GAIN);
}

/** The scene's background as its source gives it. What is left out is analytic, and so exact. */
function plainScene(scene: Scene): Scene {
  const { ionosphere } = scene;
  const bare = { ...ionosphere, adjust: undefined, trend: undefined, correction: undefined };
  return { ...scene, tids: [], disturbances: [], ionosphere: ionosphere.model === "layers" ? ionosphere : bare };
}

function profilerOf(background: Background): (place: LatLon) => Profile {
  const sampler = columnSampler(background);
  return (place) => ({ heightsKm: sampler.heightsKm, plasmaMHz2: sampler.columnMHz2(place) });
}

function probed(tracer: Tracer, place: LatLon, heightsKm: Float64Array): Profile {
  const { region, outline } = tracer.medium.quiet;
  const [ground, top] = [0, 1].map((heightKm) => localPosition(region, place, heightKm));
  const pointsKm = new Float64Array(3 * heightsKm.length);
  for (let i = 0; i < pointsKm.length; i++)
    pointsKm[i] = ground[i % 3] + heightsKm[Math.floor(i / 3)] * (top[i % 3] - ground[i % 3]);
  const rows = tracer.probe(pointsKm);
  const isEmpty = (heightKm: number): boolean => heightKm < outline.floorKm || heightKm > outline.ceilingKm;
  return {
    heightsKm,
    plasmaMHz2: heightsKm.map((km, i) => (isEmpty(km) ? 0 : rows[i * PROBE.length + PROBE.quietMHz2])),
  };
}

function gyroErrorMHz(tracer: Tracer, { field }: Sources, place: LatLon): number {
  const { region, field: packed } = tracer.medium.quiet;
  if (!field || packed.kind !== "polynomial") return 0;
  const row = tracer.probe(Float64Array.from(localPosition(region, place, FIELD_HEIGHT_KM)));
  const trueNt = intoAxes(region.axes, field.vectorNt(toCartesian(region.earth, place, FIELD_HEIGHT_KM)));
  return Math.hypot(...trueNt.map((nt, axis) => nt * GYRO_MHZ_PER_NT - row[PROBE.gyroMHz + axis]));
}

export async function mediumErrors(
  scene: Scene,
  sources: Sources,
  media: Media,
  probes: readonly Probe[],
): Promise<MediumErrors> {
  const errors: MediumErrors = { spline: [], field: [], rows: [], columns: [] };
  if (!sources.background && scene.field.model !== "igrf") return errors;
  const [offsetS] = valuesOf(scene.offsetsS);
  const timeline = scene.background === "renewed" ? sources.timeline : undefined;
  // A grid has no values of its own between its times, so it is checked at the nearest.
  const instantMs = Date.parse(scene.time) + 1000 * offsetS;
  const gridMs = sources.background?.timesMs?.reduce((a, b) =>
    Math.abs(b - instantMs) < Math.abs(a - instantMs) ? b : a,
  );
  const atMs = (timeline && gridMs) ?? instantMs;
  const background = timeline ? await timeline.at(atMs) : sources.background;
  const tracer = await Tracer.create(await media.at(plainScene(scene), offsetS + (atMs - instantMs) / 1000));
  const { region, isBounded } = tracer.medium.quiet;
  const isGrid = background && !background.hasSeams;
  const source = background && profilerOf(background);
  const fewerRows = isGrid ? profilerOf(thinnedInHeight(background)) : undefined;
  const fewerColumns = background?.sparseColumnM3 && profilerOf({ ...background, columnM3: background.sparseColumnM3 });

  for (const { place, rays } of probes) {
    if ((isBounded && !regionHolds(region, place)) || background?.covers?.(place) === false) continue;
    const given = source?.(place) ?? probed(tracer, place, LAYER_HEIGHTS_KM);
    const pathsKm = (profile: Profile, shiftMHz = 0): number[] =>
      rays.map(({ frequencyMHz, elevationDeg }) =>
        groupPathKm(profile, { frequencyMHz: frequencyMHz + shiftMHz, elevationDeg }, region.earth.equatorialRadiusKm),
      );
    const givenKm = pathsKm(given);
    const note = (cause: keyof MediumErrors, otherKm: number[], gain = 1): void => {
      rays.forEach(({ weight }, i) => {
        // A ray that comes back from only one of the two profiles is wrong by its whole length.
        const [own, other] = [givenKm[i] || 0, otherKm[i] || 0];
        if (own || other) errors[cause].push((weight * Math.abs(other - own)) / gain);
      });
    };
    // A model's spline has been refined against it already.
    if (isGrid) note("spline", pathsKm(probed(tracer, place, given.heightsKm)));
    // The field moves a ray about as a change of half the gyrofrequency would.
    note("field", pathsKm(given, gyroErrorMHz(tracer, sources, place) / 2));
    if (fewerRows) note("rows", pathsKm(fewerRows(place)), rowsGainOf(background!));
    if (fewerColumns) note("columns", pathsKm(fewerColumns(place)), HALVING_GAIN);
  }
  return errors;
}

const CAUSES: Record<keyof MediumErrors, string> = {
  spline: "the grid has sharper steps than a smooth medium can hold, and they are rounded",
  field: "the field is only fitted over this region",
  rows: "the grid's heights are too far apart for these rays",
  columns: "the grid's places are too far apart for these rays",
};

/**
 * Rays that graze a peak magnify any error without bound. So a fifth of the probing rays may exceed the tolerance, and
 * a twentieth may exceed it tenfold.
 */
const LIMITS = [
  { oneIn: 5, tolerances: 1 },
  { oneIn: 20, tolerances: 10 },
];

const exceededKm = (errorsKm: number[], oneIn: number): number => quantile(errorsKm, 1 - 1 / oneIn) ?? 0;
const rounded = (km: number): number => Number(km.toPrecision(2));

export async function mediumWarnings(
  scene: Scene,
  sources: Sources,
  media: Media,
  probes: readonly Probe[],
): Promise<string[]> {
  const errors = await mediumErrors(scene, sources, media, probes);
  const { toleranceKm } = scene;
  const coarsestKm = Math.max(...[errors.rows, errors.columns].map((own) => exceededKm(own, LIMITS[0].oneIn)));
  return (Object.keys(CAUSES) as (keyof MediumErrors)[]).flatMap((cause) => {
    const limit = LIMITS.find(({ oneIn, tolerances }) => exceededKm(errors[cause], oneIn) > tolerances * toleranceKm);
    if (!limit) return [];
    const errorKm = exceededKm(errors[cause], limit.oneIn);
    // Beside a grid's own uncertainty, a smaller error of its spline is not worth a second warning.
    if (cause === "spline" && errorKm < coarsestKm) return [];
    const worstKm = rounded(Math.max(...errors[cause]));
    const size = `1 path in ${limit.oneIn} may be off by ${rounded(errorKm)} km or more (the worst of those tried by ${worstKm} km)`;
    return [`${CAUSES[cause]}: ${size}, and toleranceKm is ${toleranceKm}`];
  });
}
