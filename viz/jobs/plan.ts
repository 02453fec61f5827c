// A scene for two places and a time, with hops and a band that suit them.
import { max, range, tickStep } from "d3-array";
import { InputError } from "../../src/base/errors.js";
import { clamp } from "../../src/base/units.js";
import { type Site, WGS84 } from "../../src/geo/earth.js";
import { distanceBetween } from "../../src/geo/geodesic.js";
import { sceneCentre } from "../../src/medium/sources.js";
import { withValues } from "../../src/scene/paths.js";
import { type SceneInput, resolveScene } from "../../src/scene/resolve.js";
import type { Scene } from "../../src/scene/types.js";
import { muf } from "../../src/sounding/muf/muf.js";
import { linkTitle } from "../state/stations.js";
import type { JobContext } from "../work/protocol.js";
import { sourcesOf } from "./backdrop.js";

export interface LinkOrder {
  transmitter: Site;
  receiver: Site;
  time: string;
  ionosphere: SceneInput["ionosphere"];
}

/** The F layer carries a hop this long at any hour. */
const HOP_KM = 3000;
/** On a longer link one hop more than the fewest is often the strongest path. */
const SHORT_LINK_KM = 1500;
const LOWEST_MHZ = 2;
/** The usual working frequency, as a share of the MUF. */
const WORKING_SHARE = 0.85;
const HOUR_MS = 3_600_000;

/** The day's greatest foF2 over the present one. */
async function daysRise(scene: Scene, context: JobContext): Promise<number> {
  const { timeline } = await sourcesOf(scene, context);
  if (!timeline) return 1;
  const nowMs = Date.parse(scene.time);
  const midnightMs = Date.parse(scene.time.slice(0, 10));
  const timesMs = [nowMs, ...range(1.5, 24, 3).map((hours) => midnightMs + hours * HOUR_MS)];
  const criticalsMHz = await Promise.all(
    timesMs.map(async (timeMs) => (await timeline.at(timeMs)).rawProfile(sceneCentre(scene), []).foF2MHz),
  );
  return Math.max(...criticalsMHz) / criticalsMHz[0];
}

export async function planLink(order: LinkOrder, context: JobContext): Promise<Scene> {
  const distanceKm = distanceBetween(WGS84, order.transmitter, order.receiver);
  const maxHops = Math.min(10, Math.max(1, Math.ceil(distanceKm / HOP_KM)) + Number(distanceKm > SHORT_LINK_KM));
  const title = linkTitle(order.transmitter, order.receiver);
  const scene = resolveScene({
    version: 2,
    title,
    ...order,
    maxHops,
    modes: maxHops > 2 ? ["O"] : ["O", "X"],
    radio: {},
  });
  const { bands } = await muf({ ...scene, modes: ["O"], search: "quick", toleranceKm: 1 });
  const mufMHz = max(bands, (band) => band.mufMHz);
  if (mufMHz === undefined) throw new InputError("no frequency joins these two places at that time: try another hour");

  // The band holds the whole day's traces, so that the axes stand still in play.
  const to = Math.ceil(1.1 * mufMHz * (await daysRise(scene, context)) + 1);
  const from = mufMHz < 2 * LOWEST_MHZ ? 1.6 : LOWEST_MHZ;
  const frequenciesMHz = { from, to, step: clamp(tickStep(from, to, 150 / Math.sqrt(maxHops)), 0.05, 0.5) };
  const view = { frequencyMHz: Math.max(from, Number((WORKING_SHARE * mufMHz).toFixed(1))), panel: "band" };
  return withValues(scene, { frequenciesMHz, lesson: { view, controls: ["modes"] } });
}
