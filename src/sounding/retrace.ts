// The launch that gives an echo again, from its transmitter.
import { minIndex, range } from "d3-array";
import { vectorIn } from "../engine/outcome.js";
import type { Tracer } from "../engine/tracer.js";
import type { Site } from "../geo/earth.js";
import { localPosition } from "../geo/region.js";
import { type Vector, norm, subtract } from "../geo/vector.js";
import { MOST_HOPS } from "../kernel/constants.js";
import { FATE, LAUNCH, OUTCOME } from "../kernel/layout.js";
import { type FanPart, launchedBy } from "./fan/fan.js";

/**
 * For a fan of one ray. With a raised station its row does not tell at which crossing of the receiver's height it ends,
 * so each is tried.
 */
export function launchToward(
  tracer: Tracer,
  part: FanPart,
  receiver: Site,
): { originKm: Vector; launches: Float64Array } {
  const { originKm, launches } = launchedBy(tracer, part);
  const { hops, transmitter } = part.fan;
  const { heightKm: endKm = 0 } = receiver;
  if (!endKm && !transmitter.heightKm) return { originKm, launches };
  const endings = endKm
    ? range(-hops - 1, hops + 2).map((descents) => [hops + 3, descents])
    : [hops, hops + 1].map((own) => [own, 0]);
  const tried = endings.map(([touches, descents]) => {
    const own = launches.slice();
    [own[LAUNCH.hops], own[LAUNCH.endKm], own[LAUNCH.descents]] = [Math.min(MOST_HOPS, touches), endKm, descents];
    return own;
  });
  const receiverKm = localPosition(tracer.medium.quiet.region, receiver, endKm);
  const best = minIndex(tried, (own) => {
    const outcome = tracer.trace(originKm, own, { precision: "double" });
    return outcome[OUTCOME.fate] === FATE.landed ? norm(subtract(vectorIn(outcome, OUTCOME.x), receiverKm)) : Infinity;
  });
  return { originKm, launches: tried[best] };
}
