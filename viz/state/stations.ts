// Moving a station, so that no name stays which is no longer true.
import type { LatLon, Overrides, Site } from "../../src/index.js";
import { describePlace, wrap180 } from "../../src/inner.js";
import { type State, linkOf, transmitterOf } from "./view.js";

export type End = "transmitter" | "receiver";

export const roundedPlace = ({ latDeg, lonDeg }: LatLon, decimals = 4): LatLon => ({
  latDeg: Number(latDeg.toFixed(decimals)),
  lonDeg: Number(wrap180(lonDeg).toFixed(decimals)),
});

export function linkTitle(from: Site, to: Site = from): string {
  const [first, second] = [from, to].map((site) => site.name ?? describePlace(roundedPlace(site, 2)));
  return from.latDeg === to.latDeg && from.lonDeg === to.lonDeg ? first : `${first} to ${second}`;
}

/** The scene's values with one end of the link on show at another place. */
export function movedStation(state: State, end: End, site: Site): Overrides {
  const { scene, view } = state;
  const before = { transmitter: transmitterOf(state), receiver: linkOf(state)?.receiver };
  const after = { ...before, [end]: site };
  const { title = "" } = scene;
  const { name, heightKm, leastElevationDeg } = before[end] ?? {};
  const tellsPlace =
    title === linkTitle(before.transmitter, before.receiver) ||
    /\d km link/.test(title) ||
    (name && title.includes(name));
  return {
    [scene.links ? `links[${view.link}].${end}` : end]: {
      ...(heightKm !== undefined && { heightKm }),
      ...(leastElevationDeg !== undefined && { leastElevationDeg }),
      ...site,
    },
    ...(tellsPlace && { title: linkTitle(after.transmitter, after.receiver) }),
  };
}
