import { InputError } from "../base/errors.js";
import { courseBetween, destination } from "../geo/geodesic.js";
import { type QuietMedium, quietMedium } from "../medium/medium.js";
import { linkRegion } from "../medium/region.js";
import type { Sources } from "../medium/sources.js";
import { earthOf, linksOf } from "../scene/access.js";
import type { Link, Scene } from "../scene/types.js";

/** A link with the quiet medium of its own region, which serves every instant and every choice of waves. */
export interface PreparedLink {
  link: Link;
  distanceKm: number;
  quiet: QuietMedium;
}

const LONGEST_LINK_KM = 15_000;

export function requireLinks(scene: Scene): Link[] {
  const links = linksOf(scene);
  if (links.length === 0) throw new InputError("is missing: give {latDeg, lonDeg}, or links", { key: "receiver" });
  return links;
}

function gapWarnings(scene: Scene, { background }: Sources, { name, transmitter, receiver }: Link): string[] {
  const earth = earthOf(scene);
  const { azimuthDeg, distanceKm } = courseBetween(earth, transmitter, receiver);
  const track = Array.from({ length: 9 }, (_, i) =>
    destination(earth, transmitter, { azimuthDeg, distanceKm: (distanceKm * i) / 8 }),
  );
  const isCovered = track.every((place) => background?.covers?.(place) ?? true);
  return isCovered ? [] : [`${name}: echoes may be missing, because the grid does not cover the whole link`];
}

export function prepareLinks(scene: Scene, sources: Sources): PreparedLink[] {
  const earth = earthOf(scene);
  return requireLinks(scene).map((link, index) => {
    const { distanceKm } = courseBetween(earth, link.transmitter, link.receiver);
    if (distanceKm > LONGEST_LINK_KM) {
      const key = scene.links ? `links[${index}]` : "receiver";
      throw new InputError(`the link is ${distanceKm.toFixed(0)} km long; the limit is ${LONGEST_LINK_KM} km`, { key });
    }
    const quiet = quietMedium(scene, sources, linkRegion(earth, link.transmitter, link.receiver));
    quiet.warnings.push(...gapWarnings(scene, sources, link));
    if (quiet.outline.topsideShare[quiet.outline.topsideShare.length - 1] >= 0.999) {
      quiet.warnings.push("echoes may be missing, because the density is still rising at the top of the grid");
    }
    return { link, distanceKm, quiet };
  });
}
