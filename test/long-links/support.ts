import { resolveScene } from "../../src/scene/resolve.js";

export const EARTH_KM = 6371;
export const RAD = Math.PI / 180;

export interface Parabola {
  criticalMHz: number;
  peakKm: number;
  halfThicknessKm: number;
}

export const F_LAYER: Parabola = { criticalMHz: 8, peakKm: 300, halfThicknessKm: 100 };

/** Croft and Hoogasian (1968): one hop off a quasi-parabolic layer. NaN if the ray escapes. */
export function parabolicHop(
  { criticalMHz, peakKm, halfThicknessKm }: Parabola,
  frequencyMHz: number,
  elevation: number,
) {
  const [peak, base] = [EARTH_KM + peakKm, EARTH_KM + peakKm - halfThicknessKm];
  const k = ((criticalMHz / frequencyMHz) * (base / halfThicknessKm)) ** 2;
  const level = EARTH_KM * Math.cos(elevation);
  const [a, b, c] = [1 - (criticalMHz / frequencyMHz) ** 2 + k, -2 * peak * k, k * peak ** 2 - level ** 2];
  const entry = Math.acos(level / base);
  const [sine, discriminant] = [Math.sin(entry), b * b - 4 * a * c];
  const angleLog = Math.log(discriminant / (4 * c * (sine + Math.sqrt(c) / base + b / (2 * Math.sqrt(c))) ** 2));
  const pathLog = Math.log(discriminant / (2 * a * base + b + 2 * base * Math.sqrt(a) * sine) ** 2);
  return {
    rangeKm: 2 * EARTH_KM * (entry - elevation - (level / (2 * Math.sqrt(c))) * angleLog),
    groupPathKm:
      2 * (base * sine - EARTH_KM * Math.sin(elevation) - (base * sine + (b / (4 * Math.sqrt(a))) * pathLog) / a),
  };
}

/** The frequency whose skip distance, the least range of the closed form, is the given one. */
export function parabolicMufMHz(layer: Parabola, hopKm: number) {
  const skipKm = (frequencyMHz: number) => {
    let [low, high] = [0, Math.PI / 2];
    const range = (elevation: number) => parabolicHop(layer, frequencyMHz, elevation).rangeKm || Infinity;
    for (let round = 0; round < 80; round++) {
      const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
      if (range(a) <= range(b)) high = b;
      else low = a;
    }
    return range(low);
  };
  let [low, high] = [layer.criticalMHz, 7 * layer.criticalMHz];
  while (high - low > 1e-6) {
    if (skipKm((low + high) / 2) < hopKm) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}

export const parabolic = (layer: Parabola) => ({ model: "layers", layers: [{ shape: "quasi-parabolic", ...layer }] });

/** A link eastward along the equator of a field-free sphere. */
export const equatorScene = (distanceKm: number, rest: object = {}) =>
  resolveScene({
    time: "2020-03-20T12:00:00Z",
    earth: "sphere",
    transmitter: { latDeg: 0, lonDeg: 0 },
    receiver: { latDeg: 0, lonDeg: distanceKm / EARTH_KM / RAD },
    ionosphere: parabolic(F_LAYER),
    field: "none",
    modes: ["O"],
    ...rest,
  });
