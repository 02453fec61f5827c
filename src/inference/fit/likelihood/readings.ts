// A Doppler record's readings. Each is the shift of one of the rays that arrive then, the stronger the likelier, or a stray.
// A record also wanders on its own, so each residual remembers a share of the one before.
import { pairs, sum } from "d3-array";
import { power } from "../../../base/power.js";
import { legendre } from "../../../base/curves.js";
import { SEEN } from "../data/plane.js";
import { Mirror } from "../data/screening.js";
import { type Stretch, widthHzOf } from "../data/stretches.js";
import { Shooter, type Vertex } from "../rays/shooter.js";
import type { Sky } from "../rays/sky.js";
import type { Care } from "../rays/care.js";
import { raysAt } from "../rays/traces.js";
import type { Ledger, Score } from "./ledger.js";
import { stepKmOf } from "./pieces.js";

/** What the model gives for one reading. */
export interface Modelled {
  slowHz: number;
  /** Of the likeliest ray, with the slow part. Absent if no ray arrives. */
  ray?: { shiftHz: number; hops: number; apexKm: number };
}

/** Strays are this share of the readings, spread over so many Hz. */
const STRAYS = { share: 0.05, extentHz: 3 };
/** For Student's scatter of two degrees. */
const INFORMATION = { place: 0.6, width: 0.8 };
/** The mirrors between which the F region's rays lie. */
const MIRRORS_KM = [160, 650];
/** From here on a hop is searched in its own plane, and not in the wave's. */
const LONG_HOP_KM = 500;
/** The power, against free space, under which a lone ray is not expected to be the line. */
const FAINT = 0.001;

async function arriving(
  sky: Sky,
  stretch: Stretch,
  timeS: number,
  care: Care,
): Promise<{ shooter: Shooter; rays: Vertex[] } | undefined> {
  for (const index of stretch.paths) {
    const view = await sky.over(sky.world.paths[index], timeS);
    const { distanceKm, spots } = view.path;
    const [lowKm, highKm] = MIRRORS_KM.map((km) => new Mirror(6371, distanceKm).pathKm(km, spots.length));
    const seen = distanceKm / spots.length > LONG_HOP_KM ? { ...view, headingRad: 0 } : view;
    const shooter = new Shooter(sky, seen, {
      mode: stretch.mode,
      stepKm: stepKmOf(view, care),
      longestKm: 1.3 * highKm,
    });
    const rays = raysAt(shooter, stretch.frequencyMHz, [lowKm, highKm], care);
    if (rays.length > 0) return { shooter, rays };
  }
  return undefined;
}

export async function scoreStretch(
  sky: Sky,
  stretch: Stretch,
  base: readonly number[],
  care: Care,
  ledger: Ledger,
): Promise<Score & { readings: Modelled[] }> {
  const { receiver } = stretch;
  const { middleS, spanS } = sky.world.stage;
  const [gain, widthHz] = [base[receiver.gain] * stretch.sign, widthHzOf(receiver, base)];
  const memory = base[receiver.memory];
  const readings: Modelled[] = [];
  const pulls = stretch.timesS.map(() => 0);
  let cost = 0;
  /** The last reading's residual, how sure it is to have been on a ray, and its model's derivatives. */
  let last = { residualHz: 0, share: 0, derivatives: new Float64Array(ledger.slope.length) };
  for (const [i, timeS] of stretch.timesS.entries()) {
    const slow = legendre(receiver.slow.length, (2 * (timeS - middleS)) / spanS);
    const slowHz = sum(receiver.slow, (value, n) => base[value] * slow[n]);
    const found = await arriving(sky, stretch, timeS, care);
    const powers = (found?.rays ?? []).map(({ seen }) => power(10, seen[SEEN.level] / 10));
    const freshShare = 1 - last.share * memory * memory;
    const freshHz = widthHz * Math.sqrt(freshShare);
    const rays = (found?.rays ?? []).map((vertex, r) => {
      const shiftHz = slowHz + gain * vertex.seen[SEEN.doppler];
      const gap = (stretch.valuesHz[i] - shiftHz - memory * last.residualHz) / freshHz;
      const chance = ((1 - STRAYS.share) * powers[r]) / (sum(powers) + FAINT);
      return { vertex, shiftHz, gap, density: (chance * power(2 + gap * gap, -1.5)) / freshHz };
    });
    // Where the model has no ray, all of the chance goes to the strays.
    const strays = (STRAYS.share + ((1 - STRAYS.share) * FAINT) / (sum(powers) + FAINT)) / STRAYS.extentHz;
    const total = strays + sum(rays, ({ density }) => density);
    cost -= stretch.trust[i] * Math.log(total);
    rays.sort((a, b) => b.density - a.density);
    readings.push({ slowHz });
    const next = { residualHz: 0, share: 0, derivatives: new Float64Array(ledger.slope.length) };
    for (const { vertex, shiftHz, gap, density } of rays) {
      const { shooter } = found!;
      const [share, force] = [density / total, (3 * gap) / (2 + gap * gap)];
      const say = stretch.trust[i] * share;
      pulls[i] += say * force;
      next.residualHz += share * (stretch.valuesHz[i] - shiftHz);
      next.share += share;
      if (!readings[i].ray) {
        shooter.shoot(...vertex.aim);
        readings[i].ray = { shiftHz, hops: shooter.view.path.spots.length, apexKm: shooter.apexKm() };
      }
      if (ledger.order === "cost" || share < 0.002) continue;
      const widening: [number, number][] = [[receiver.width, 1 - (receiver.noiseHz / widthHz) ** 2], [receiver.memory, (-last.share * memory) / freshShare]]; // prettier-ignore
      for (const [value, part] of widening) ledger.slope[value] += say * (1 - force * gap) * part;
      ledger.curve(say * INFORMATION.width, widening);
      const changes = ledger.derivativesOf(shooter, vertex, SEEN.doppler).map((part) => gain * part);
      receiver.slow.forEach((value, n) => (changes[value] = slow[n]));
      changes[receiver.gain] = stretch.sign * vertex.seen[SEEN.doppler];
      const foreseen = changes.map((part, k) => part - memory * last.derivatives[k]);
      foreseen[receiver.memory] = last.residualHz;
      ledger.row(foreseen, (-say * force) / freshHz, (say * INFORMATION.place * 3) / (2 + gap * gap) / freshHz ** 2);
      changes.forEach((part, k) => (next.derivatives[k] += share * part));
    }
    last = next;
  }
  // Neighbours that still correlate by r count (1 − r)/(1 + r) each.
  const [alike, unlike] = [1, -1].map((sign) => sum(pairs(pulls), ([a, b]) => (a + sign * b) ** 2));
  return { cost, scatter: [alike, unlike], readings };
}
