// Rays are bent as if there were no collisions. Where these are as frequent as the wave's own turns, the true wave goes
// on past the ray's apex, and loses far more. The phase integral to the complex turning point holds for any collision
// frequency (Budden 1985, The Propagation of Radio Waves, section 7.19), and its excess over the ray's loss is added.
import { range, sum } from "d3-array";
import { LIGHT_KM_PER_S, clamp } from "../base/units.js";

/** Evenly spaced heights about an apex, which is the middle one. A mode's n² is 1 − w/(1 − iz) there. */
export interface TurningColumn {
  apexRadiusKm: number;
  stepKm: number;
  w: number[];
  z: number[];
}

const DB_PER_NEPER = 20 / Math.LN10;
const NODES = 48;
/** Beside a layer's peak the turning point is no longer given by the slope. */
const LEAST_GROWTH_PER_KM = 0.02;

const meanOver = (valueAt: (share: number) => number): number =>
  sum(range(NODES), (i) => valueAt((i + 0.5) / NODES)) / NODES;

/** From the column's foot to `top`, in its steps. The nodes crowd toward the top, where a ray's rate is singular. */
const integralTo = (top: number, rateAt: (position: number) => number): number =>
  meanOver((s) => 2 * s * top * rateAt(top * (1 - s * s)));

function between(values: number[], position: number): number {
  const i = clamp(Math.floor(position), 0, values.length - 2);
  return values[i] + (position - i) * (values[i + 1] - values[i]);
}

/** Up and down, in dB. It vanishes as z³. */
export function deepTurnExcessDb({ apexRadiusKm, stepKm, w, z }: TurningColumn, frequencyMHz: number): number {
  const apex = (w.length - 1) / 2;
  // By Bouguer's law the vertical part of n is q, with q² = room − w/(1 − iz).
  const room = w.map((_, i) => 1 - (1 - w[apex]) / (1 + ((i - apex) * stepKm) / apexRadiusKm) ** 2);
  const at = (position: number): number[] => [w, z, room].map((values) => between(values, position));
  const alongRay = integralTo(apex, (position) => {
    const [ownW, ownZ, ownRoom] = at(position);
    return ownRoom > ownW ? (ownW * ownZ) / (2 * (1 + ownZ * ownZ) * Math.sqrt(ownRoom - ownW)) : 0;
  });

  // The path runs up to where |w/(1 − iz)| fills the room, and from there into complex heights.
  const size = w.map((own, i) => own / Math.hypot(1, z[i]));
  const over = size.map((own, i) => own - room[i]);
  const past = over.findIndex((own, i) => i > apex && own >= 0);
  const top = past < 0 ? w.length - 1 : past - over[past] / (over[past] - over[past - 1]);
  const upward = integralTo(top, (position) => {
    const [ownW, ownZ, ownRoom] = at(position);
    const [re, im] = [ownRoom - ownW / (1 + ownZ * ownZ), (ownW * ownZ) / (1 + ownZ * ownZ)];
    return Math.sqrt((Math.hypot(re, im) - re) / 2);
  });

  const angleAt = (position: number): number => Math.atan(between(z, position));
  const filling = size.map((own, i) => own / room[i]);
  const slope = (between(filling, top + 0.5) - between(filling, top - 0.5)) / stepKm;
  const [growth, twist] = [Math.max(LEAST_GROWTH_PER_KM, slope), (angleAt(top + 0.5) - angleAt(top - 0.5)) / stepKm];
  const onwardKm = meanOver((s) => {
    const angle = s * s * angleAt(top);
    const phase = (angle - Math.PI) / 4 - Math.atan2(twist, growth);
    return 2 * s * Math.sqrt(2 * Math.sin(angle / 2) * Math.max(0, between(room, top))) * Math.cos(phase);
  });
  const remainderKm = past < 0 ? 0 : (onwardKm * angleAt(top)) / Math.hypot(growth, twist);
  const wavesPerKm = (2e6 * Math.PI * frequencyMHz) / LIGHT_KM_PER_S;
  return 2 * DB_PER_NEPER * wavesPerKm * ((upward - alongRay) * stepKm + remainderKm);
}
