// IRI's peak as a few numbers, with which a shared link opens on a page that has no IRI data.
import { InputError } from "../../src/base/errors.js";
import { destination } from "../../src/geo/geodesic.js";
import { anchorOf } from "../../src/medium/sources.js";
import { earthOf } from "../../src/scene/access.js";
import type { IriIonosphere, Trend } from "../../src/scene/types.js";
import { type State, instantsOver } from "../state/view.js";
import type { JobContext } from "../work/protocol.js";
import { sourcesOf } from "./backdrop.js";

const STEPS = 24;
/** Tilts are taken between places this far to each side. */
const ASIDE_KM = 200;

const short = (value: number): number => Number(value.toPrecision(4));

/** The peak and its tilt at the instant on show, and the peak's course through the instants of play. */
export async function standInFor({ scene, view }: State, context: JobContext): Promise<IriIonosphere> {
  const { ionosphere } = scene;
  const { background, timeline, models } = await sourcesOf(scene, context);
  if (ionosphere.model !== "iri" || !background || !timeline) throw new InputError("only IRI has a stand-in");
  const follows = scene.background === "renewed";
  const at = async (offsetS: number): Promise<typeof background> =>
    follows ? timeline.at(Date.parse(scene.time) + 1000 * offsetS) : background;
  const anchor = anchorOf(scene);
  const now = await at(view.offsetS);
  const peak = now.rawProfile(anchor, []);

  const [east, north] = [90, 0].map((azimuthDeg) => {
    const [behind, ahead] = [-ASIDE_KM, ASIDE_KM].map((distanceKm) =>
      now.rawProfile(destination(earthOf(scene), anchor, { azimuthDeg, distanceKm }), []),
    );
    const per100Km = (change: number): number => short((50 * change) / ASIDE_KM);
    return {
      factor: per100Km(Math.log(ahead.foF2MHz / behind.foF2MHz)),
      liftKm: per100Km(ahead.hmF2Km - behind.hmF2Km),
    };
  });
  const trend: Trend = {
    criticalFactor: { eastPer100Km: east.factor, northPer100Km: north.factor },
    liftKm: { eastPer100Km: east.liftKm, northPer100Km: north.liftKm },
  };
  if (follows) {
    const timesS = instantsOver(scene, STEPS);
    const peaks = await Promise.all(timesS.map(async (offsetS) => (await at(offsetS)).rawProfile(anchor, [])));
    trend.timesS = timesS;
    trend.criticalFactor!.values = peaks.map(({ foF2MHz }) => short(foF2MHz / peak.foF2MHz));
    trend.liftKm!.values = peaks.map(({ hmF2Km }) => short(hmF2Km - peak.hmF2Km));
  }
  return {
    ...ionosphere,
    ...{ foF2Map: "none", peaks: undefined, foF2MHz: short(peak.foF2MHz), hmF2Km: short(peak.hmF2Km) },
    ...{ rz12: Number(models.rz12), ig12: Number(models.ig12), f107: undefined },
    // A scene has room for one trend, and its own matters more.
    trend: ionosphere.trend ?? trend,
  };
}
