// The Faraday rotation along a fan's rays.
import { LIGHT_KM_PER_S } from "../../base/units.js";
import { vectorIn } from "../../engine/outcome.js";
import { type Start, leaveFrom } from "../../engine/start.js";
import type { Tracer } from "../../engine/tracer.js";
import { add, dot, norm, subtract } from "../../geo/vector.js";
import { BUNDLE, LAUNCH, MODE_SIGN, OUTCOME } from "../../kernel/layout.js";

/** O and X that end farther apart than this share of their path are no longer one wave. */
const MOST_APART = 0.02;

/** Half the phase by which O leads X. */
export const rotationDeg = (leadKm: number, frequencyMHz: number): number =>
  (180 * leadKm * frequencyMHz * 1e6) / LIGHT_KM_PER_S;

/**
 * For LAUNCH rows of unit directions; NaN where the modes part. Both are sent that way on the same steps, so that the
 * stepper's error cancels, and their phases are carried to the point between their ends.
 */
export function rotationsDeg(tracer: Tracer, start: Start, launches: Float64Array): Float64Array {
  const count = launches.length / LAUNCH.length;
  const pairs = new Float64Array(BUNDLE * launches.length);
  for (let k = 0; k < BUNDLE * count; k++) {
    const own = Math.floor(k / BUNDLE) * LAUNCH.length;
    pairs.set(launches.subarray(own, own + LAUNCH.length), k * LAUNCH.length);
    pairs[k * LAUNCH.length + LAUNCH.mode] = k % 2 === 0 ? MODE_SIGN.O : MODE_SIGN.X;
    leaveFrom(start, pairs, k * LAUNCH.length);
  }
  const outcomes = tracer.trace(start.originKm, pairs, { precision: "double", bundled: true, withContent: true });
  return Float64Array.from({ length: count }, (_, i) => {
    const [o, x] = [0, 1].map((k) => outcomes.subarray((BUNDLE * i + k) * OUTCOME.length));
    const apartKm = subtract(vectorIn(o, OUTCOME.x), vectorIn(x, OUTCOME.x));
    const isAlike = o[OUTCOME.fate] === x[OUTCOME.fate] && o[OUTCOME.hops] === x[OUTCOME.hops];
    if (!isAlike || norm(apartKm) > MOST_APART * o[OUTCOME.groupPathKm]) return NaN;
    const carriedKm = dot(add(vectorIn(o, OUTCOME.nx), vectorIn(x, OUTCOME.nx)), apartKm) / 2;
    return rotationDeg(
      o[OUTCOME.phasePathKm] - x[OUTCOME.phasePathKm] - carriedKm,
      launches[i * LAUNCH.length + LAUNCH.frequencyMHz],
    );
  });
}
