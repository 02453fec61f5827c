// Where files say that they were recorded, and whether a scene agrees.
import { wrap180 } from "../base/units.js";
import { type LatLon, SPHERE } from "../geo/earth.js";
import { distanceBetween } from "../geo/geodesic.js";
import { linksOf } from "../scene/access.js";
import type { Link, Scene } from "../scene/types.js";
import { quote } from "../text/words.js";
import type { EchoesResult, Station } from "./types.js";

/** Files give a station to a tenth of a degree, and its two antennas may stand some way apart. */
const SAME_PLACE_KM = 30;
const SAME_DAY_MS = 86_400_000;

/** Undefined where a file has left the place empty, or at 0° 0°. */
export function placeOf(latDeg = NaN, lonDeg = NaN): LatLon | undefined {
  if (!(Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360) || (latDeg === 0 && lonDeg === 0)) return undefined;
  return { latDeg: Number(latDeg.toFixed(4)), lonDeg: Number(wrap180(lonDeg).toFixed(4)) };
}

/** Such as "Grahamstown GR13L (-33.3, 26.5)". Empty if nothing is known. */
export function describeStation({ name, code, place }: Station): string {
  const words = [name, code].filter(Boolean).join(" ").replace(/\p{C}/gu, "").slice(0, 60);
  return [words, place && `(${place.latDeg}, ${place.lonDeg})`].filter(Boolean).join(" ");
}

const apartKm = (a: LatLon, b: LatLon): number => distanceBetween(SPHERE, a, b);

function mismatch(station: Station, links: Link[]): string | undefined {
  const { place, isVertical } = station;
  // Delays are the same both ways, so either end may be the station.
  const awayKm = ({ transmitter, receiver }: Link): number =>
    place ? Math.min(apartKm(place, transmitter), apartKm(place, receiver)) : 0;
  const here = links.filter((link) => awayKm(link) <= SAME_PLACE_KM);
  if (here.length === 0) {
    const distance = `${Math.round(Math.min(...links.map(awayKm)))} km`;
    const ends = links.length === 1 ? `the link ${quote(links[0].name)}` : "any link of the scene";
    return `recorded at ${describeStation(station)}, which is ${distance} from the nearest end of ${ends}`;
  }
  const lengthsKm = here.map(({ transmitter, receiver }) => apartKm(transmitter, receiver));
  if (isVertical && Math.min(...lengthsKm) > SAME_PLACE_KM)
    return `is a vertical sounding, but the scene's link is ${Math.round(Math.min(...lengthsKm))} km long`;
  if (isVertical === false && Math.max(...lengthsKm) === 0)
    return "is an oblique sounding, but the scene has both ends at one place";
  return undefined;
}

/** Warnings for observations that were made at another place, or on another day, than the scene describes. */
export function sceneMismatches(scene: Scene, { files, echoes }: Pick<EchoesResult, "files" | "echoes">): string[] {
  const links = linksOf(scene);
  const firstFiles = new Map<string, string>();
  for (const { name, stations = [] } of links.length > 0 ? files : [])
    for (const station of stations) {
      const named = links.filter((link) => link.name === station.link);
      const text = mismatch(station, named.length > 0 ? named : links);
      if (text && !firstFiles.has(text)) firstFiles.set(text, name);
    }
  const warnings = [...firstFiles].map(([text, file]) => `${file}: ${text}`);

  const times = [...new Set(echoes.flatMap(({ time }) => time ?? []))];
  if (times.length > 0 && times.every((time) => Math.abs(Date.parse(time) - Date.parse(scene.time)) > SAME_DAY_MS))
    warnings.push(`the observations are of ${times[0].slice(0, 10)}, but the scene is of ${scene.time.slice(0, 10)}`);
  return warnings;
}
