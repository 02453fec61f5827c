// How the quiet rays of Doppler records answer to a travelling waveform, to first order.
import { max, mean, sum } from "d3-array";
import { addPhasors } from "../../../base/phasors.js";
import { LIGHT_KM_PER_S } from "../../../base/units.js";
import { type LatLon, localAxes, toCartesian, toGeodetic } from "../../../geo/earth.js";
import { localFrame } from "../../../geo/region.js";
import { type Vector, add, dot, intoAxes, norm, scale, unit } from "../../../geo/vector.js";
import { fieldDirection } from "../../../medium/field-direction.js";
import type { Medium } from "../../../medium/medium.js";
import { earthOf, firstTransmitter } from "../../../scene/access.js";
import type { Records } from "../../records/channels.js";
import { type Series, frequenciesOf } from "../../records/likelihood.js";
import type { Geometry, Network } from "../../records/passage.js";
import type { Stage } from "../free/wave.js";
import type { QuietRays } from "./rays.js";

export interface RayNetwork extends Network {
  stage: Stage;
  /** Where each channel's ray feels the wave most, east and north of the centre. */
  placesKm: Vector[];
  /** Whether the waveform is the air's level displacement in units of `WIND_UNIT_KM`, and not the density's change. */
  isWind: boolean;
}

/** A displacement that is about as rare as doubling the density. */
export const WIND_UNIT_KM = 500;
const UPWARDS = [-0.003, -0.018, -0.04];
/** Midpoints spread less than this across their own line, against along it, say nothing of motion across it. */
const LEAST_ASPECT = 0.05;

/** The field's direction east, north and up, as a `hooke` wave anchored at the place takes it. */
function fieldOver({ quiet: { field, region } }: Medium, place: LatLon): Vector {
  if (field.kind === "none") return [0, 0, 0];
  const { along, up } = fieldDirection(field, region, place);
  const [east, north] = intoAxes(localFrame(region, place), along);
  return [east, north, dot(along, up)];
}

/**
 * A level displacement D of the air moves the plasma by ξ = (D·b) b, and δN/N = −∇·ξ − ξ_up d ln N/dh (Hooke 1968).
 * `sums` and `lifts` are the ray's sums of the wave's phasor by weight, and by weight times d ln N/dh.
 */
function dragged(
  sums: Float64Array,
  lifts: Float64Array,
  b: Vector,
  [east, north, upward]: Geometry,
  frequencies: readonly number[],
): Float64Array {
  const slowness = Math.hypot(east, north);
  // What comes everywhere at once has no direction of its own.
  const ahead = slowness > 0 ? (b[0] * east + b[1] * north) / slowness : Math.hypot(b[0], b[1]);
  return sums.map((_, i) => {
    const radPerKm = ahead * slowness * frequencies[i >> 1] + b[2] * upward;
    return WIND_UNIT_KM * ahead * (radPerKm * (i & 1 ? sums[i - 1] : -sums[i + 1]) - b[2] * lifts[i]);
  });
}

/** Where the rays meet the waves, and their responses: Doppler = −(f/c) dP/dt, with δP = −Σ weight × δN/N. */
export function networkOf(
  { scene, channels, lumps, media }: QuietRays,
  records: Records,
  series: Series,
  isWind: boolean,
): RayNetwork {
  const earth = earthOf(scene);
  const middles = lumps.map((own) => unit(own.map(({ toward, weightKm }) => scale(toward, weightKm)).reduce(add)));
  const { latDeg, lonDeg } = toGeodetic(earth, scale(unit(middles.reduce(add)), earth.equatorialRadiusKm + 250));
  const place = { latDeg: Number(latDeg.toFixed(3)), lonDeg: Number(lonDeg.toFixed(3)) };
  const heightKm =
    10 *
    Math.round(
      mean(lumps, (own) => sum(own, (lump) => lump.heightKm * lump.weightKm) / sum(own, (lump) => lump.weightKm))! / 10,
    );
  const centreKm = toCartesian(earth, place, heightKm);
  const [axes, radiusKm] = [localAxes(place), norm(centreKm)];
  const level = (toward: Vector): Vector => intoAxes(axes, add(toward, scale(unit(centreKm), -1)));
  const places = middles.map((toward) => scale(level(toward), radiusKm));
  const [ee, en, nn] = [
    [0, 0],
    [0, 1],
    [1, 1],
  ].map(([a, b]) => mean(places, (own) => own[a] * own[b])!);
  const [longKm, shortKm] = [1, -1].map((sign) =>
    Math.sqrt(Math.max(0, (ee + nn) / 2 + sign * Math.hypot((ee - nn) / 2, en))),
  );
  const isSpread = new Set(channels.map(({ link }) => link)).size > 2 && shortKm > Math.max(1, LEAST_ASPECT * longKm);
  const pieces = lumps.map((own) =>
    Float64Array.from(
      own.flatMap((lump) => [
        ...level(lump.toward).slice(0, 2),
        lump.heightKm - heightKm,
        lump.weightKm,
        lump.liftWeight,
      ]),
    ),
  );
  const frequencies = frequenciesOf(series);

  const fields = isWind ? media.map((medium) => fieldOver(medium, place)) : undefined;
  const lifts = new Float64Array(2 * series.count);

  const responsesTo = ([east, north, upward]: Geometry): Float64Array[] =>
    pieces.map((own, c) => {
      const slowness = Math.hypot(east, north) || 1e-9;
      const sums = new Float64Array(2 * series.count);
      lifts.fill(0);
      for (let at = 0; at < own.length; at += 5) {
        const delayS = slowness * radiusKm * Math.asin((east * own[at] + north * own[at + 1]) / slowness);
        const phase = Math.PI / 2 - frequencies[0] * delayS - upward * own[at + 2];
        addPhasors(sums, own[at + 3], phase, -series.step * delayS);
        if (fields) addPhasors(lifts, own[at + 4], phase, -series.step * delayS);
      }
      const pathsKm = fields ? dragged(sums, lifts, fields[c], [east, north, upward], frequencies) : sums;
      const hzPerKmPerS = (1e6 * channels[c].frequencyMHz) / LIGHT_KM_PER_S;
      for (let i = 0; i < pathsKm.length; i++) pathsKm[i] *= hzPerKmPerS * frequencies[i >> 1];
      return pathsKm;
    });
  const reachKm = max(places, (own) => Math.hypot(own[0], own[1]))! + 100;
  const stage = {
    ...{
      earth,
      place,
      heightKm,
      centreKm,
      axes,
      reachKm,
      reachesKm: [reachKm, reachKm],
      middleS: records.middleS,
      halfS: records.spanS / 2,
    },
    ...{ shortestPeriodS: 3 * records.stepS, anchor: firstTransmitter(scene) },
  };
  return {
    responsesTo,
    reachKm,
    spreadKm: Math.hypot(longKm, shortKm, 50),
    upwards: isSpread ? UPWARDS : [0],
    isSpread,
    isWind,
    placesKm: places,
    stage,
  };
}
