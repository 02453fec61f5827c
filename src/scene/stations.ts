// A scene's stations: how high they are, where they are at an instant, and which of them a command can take.
import { InputError } from "../base/errors.js";
import type { Site } from "../geo/earth.js";
import { positionOn } from "../geo/track.js";
import type { Link, Scene } from "./types.js";

type Stations = Pick<Scene, "transmitter" | "receiver" | "links">;

/** Up to this height a station is under the ionosphere, and its sky waves are like those from the ground. */
const LOW_STATION_KM = 50;

/** From here up, a station is likelier on an aircraft or a balloon than on a mountain. */
const LOWEST_FLIGHT_KM = 3;

/** Any other station stands on a hill, whose ground is part of its antenna and reflects no ray of its own. */
export const isAirborne = ({ heightKm = 0, track, airborne }: Site): boolean =>
  heightKm > 0 && (airborne ?? (track !== undefined || heightKm >= LOWEST_FLIGHT_KM));

/** Each with the path of its key. */
export function stationsOf({ transmitter, receiver, links }: Stations): [key: string, site: Site][] {
  const named = links?.flatMap((link, i): [string, Site | undefined][] => [
    [`links[${i}].transmitter`, link.transmitter],
    [`links[${i}].receiver`, link.receiver],
  ]);
  return (named ?? Object.entries({ transmitter, receiver })).flatMap(([key, site]) => (site ? [[key, site]] : []));
}

/** Of any station at any time. Undefined unless one states its height, if only as 0. */
export function highestStationKm(scene: Stations): number | undefined {
  const heightsKm = stationsOf(scene).flatMap(([, { heightKm, track }]) =>
    track ? Math.max(...track.heightKm) : (heightKm ?? []),
  );
  return heightsKm.length > 0 ? Math.max(...heightsKm) : undefined;
}

export const hasHeights = (scene: Stations): boolean => highestStationKm(scene) !== undefined;
export const isLow = (scene: Stations): boolean => (highestStationKm(scene) ?? 0) <= LOW_STATION_KM;
export const moves = (scene: Stations): boolean => stationsOf(scene).some(([, site]) => site.track);

export function siteAt({ track, ...site }: Site, offsetS: number): Site {
  if (!track) return site;
  const [firstS, lastS] = [track.timesS[0], track.timesS[track.timesS.length - 1]];
  if (offsetS < firstS || offsetS > lastS)
    throw new InputError(
      `${offsetS} s lies outside the track of ${site.name ?? "a station"}, which runs from ${firstS} to ${lastS} s`,
      { key: "offsetsS" },
    );
  return { airborne: true, ...site, ...positionOn(track, offsetS) };
}

/** With both ends standing where they are at an instant. */
export const linkAt = (link: Link, offsetS: number): Link => ({
  ...link,
  transmitter: siteAt(link.transmitter, offsetS),
  receiver: siteAt(link.receiver, offsetS),
});

/** `who` names what cannot take a station that moves. */
export function requireStill(scene: Stations, who: string): void {
  const [key] = stationsOf(scene).find(([, site]) => site.track) ?? [];
  if (key)
    throw new InputError(`${who} takes stations that stand still; ionogram and doppler follow a track`, {
      key: `${key}.track`,
    });
}

/** `who` names what works with the sky waves of stations under the ionosphere alone. */
export function requireLow(scene: Stations, who: string): void {
  requireStill(scene, who);
  const [key] = stationsOf(scene).find(([, { heightKm = 0 }]) => heightKm > LOW_STATION_KM) ?? [];
  if (key)
    throw new InputError(
      `${who} takes stations up to ${LOW_STATION_KM} km; trace, ionogram and doppler take any height`,
      { key: `${key}.heightKm` },
    );
}

/** For what reckons with the ionosphere over the middle of each link. */
export function requireGroundLinks(scene: Scene, who: string): void {
  requireLow(scene, who);
  const index = scene.links?.findIndex(({ way }) => way === "long") ?? -1;
  if (scene.way === "long" || index >= 0)
    throw new InputError(`${who} takes the short way only`, { key: index >= 0 ? `links[${index}].way` : "way" });
}

/** For a command that has no use for the scene's other stations. */
export const transmitterAlone = ({ links, transmitter }: Scene): Stations =>
  links ? { links: [{ ...links[0], receiver: links[0].transmitter }] } : { transmitter };
