// A scene for two places and a time, with hops and a band that suit them.
import { range, tickStep } from "d3-array";
import {
  InputError,
  type Scene,
  type SceneInput,
  type Site,
  ionogram,
  resolveScene,
  withValues,
} from "../../src/index.js";
import { WGS84, clamp, distanceBetween, sceneCentre } from "../../src/inner.js";
import { linkTitle } from "../state/stations.js";
import type { JobContext } from "../work/protocol.js";
import { sourcesOf } from "./backdrop.js";

export interface LinkOrder {
  transmitter: Site;
  receiver: Site;
  time: string;
  ionosphere: SceneInput["ionosphere"];
  radio?: Scene["radio"];
}

/** The F layer carries a hop this long at any hour. */
const HOP_KM = 3000;
/** On a longer link one hop more than the fewest is often the strongest path. */
const SHORT_LINK_KM = 1500;
const LOWEST_MHZ = 1.5;
/** No link's MUF is more than about this many times foF2. */
const MOST_OBLIQUITY = 4.2;
/** The usual working frequency, as a share of the MUF. */
const WORKING_SHARE = 0.9;
const HOUR_MS = 3_600_000;

/** foF2 over the midpoint: at the scene's time, then through its day. */
async function criticalsMHz(scene: Scene, context: JobContext): Promise<number[]> {
  const { timeline } = await sourcesOf(scene, context);
  if (!timeline) throw new InputError("a link is planned with IRI", { key: "ionosphere.model" });
  const midnightMs = Date.parse(scene.time.slice(0, 10));
  const timesMs = [Date.parse(scene.time), ...range(1.5, 24, 3).map((hours) => midnightMs + hours * HOUR_MS)];
  return Promise.all(
    timesMs.map(async (timeMs) => (await timeline.at(timeMs)).rawProfile(sceneCentre(scene), []).foF2MHz),
  );
}

/** The MUF to within a tenth, from a few frequencies tried downward. On a long link `muf` takes ten times as long. */
async function roughMufMHz(scene: Scene, aboveMHz: number): Promise<number> {
  for (let topMHz = aboveMHz; topMHz > LOWEST_MHZ; topMHz /= 2) {
    const frequenciesMHz = range(8).map((i) => topMHz * 2 ** (-i / 8));
    const { echoes } = await ionogram({
      ...scene,
      frequenciesMHz,
      modes: ["O"],
      search: "quick",
      toleranceKm: 1,
      background: "fixed",
    });
    if (echoes.length > 0) return Math.max(...echoes.map((echo) => echo.frequencyMHz));
  }
  // Nothing arrives at this hour, but the day's band still shows when something does.
  return Math.max(LOWEST_MHZ, aboveMHz / 2);
}

export async function planLink(order: LinkOrder, context: JobContext): Promise<Scene> {
  const distanceKm = distanceBetween(WGS84, order.transmitter, order.receiver);
  const maxHops = Math.min(10, Math.max(1, Math.ceil(distanceKm / HOP_KM)) + Number(distanceKm > SHORT_LINK_KM));
  const title = linkTitle(order.transmitter, order.receiver);
  const scene = resolveScene({
    title,
    ...order,
    maxHops,
    modes: maxHops > 2 ? ["O"] : ["O", "X"],
    radio: order.radio ?? {},
  });
  const [nowMHz, ...daysMHz] = await criticalsMHz(scene, context);
  const mufMHz = await roughMufMHz(scene, nowMHz * Math.min(MOST_OBLIQUITY, Math.hypot(1.2, distanceKm / 350)));

  // The band holds the whole day's traces, so that the axes stand still in play.
  const to = Math.ceil((1.2 * mufMHz * Math.max(nowMHz, ...daysMHz)) / nowMHz + 1);
  const from = mufMHz < 3 ? LOWEST_MHZ : maxHops > 2 ? 3 : 2;
  const frequenciesMHz = { from, to, step: clamp(tickStep(from, to, 150 / maxHops), 0.05, 0.5) };
  const view = { frequencyMHz: Math.max(from, Number((WORKING_SHARE * mufMHz).toFixed(1))), panel: "band" };
  return withValues(scene, { frequenciesMHz, lesson: { view, controls: ["modes"] } });
}
