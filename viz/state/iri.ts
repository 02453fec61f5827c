// What IRI needs, and what a page may lack.
import type { Ionosphere } from "../../src/scene/types.js";
import type { Shelf } from "../work/resources.js";

export const NO_IRI_DATA =
  "This page does not have IRI's world maps, so it cannot predict the ionosphere for a place and hour.";

/** Middling solar activity, for when there is no record to look it up in. */
export const USUAL_RZ12 = 70;

/** The index files, the IGRF and the monthly maps come together, so any one map stands for them all. */
export const hasIriData = ({ data }: Shelf): boolean => Object.keys(data).some((name) => name.startsWith("ursi"));

export const needsIriData = (ionosphere: Ionosphere): boolean =>
  ionosphere.model === "iri" &&
  (ionosphere.foF2Map !== "none" || (ionosphere.rz12 ?? ionosphere.ig12 ?? ionosphere.f107) === undefined);

const peaksOf = (ionosphere: Ionosphere): string | undefined =>
  ionosphere.model === "iri" ? ionosphere.peaks : undefined;

/** Whether a link to it should carry its peak. */
export const needsStandIn = (ionosphere: Ionosphere): boolean =>
  needsIriData(ionosphere) || peaksOf(ionosphere) !== undefined;

export function canServe(shelf: Shelf, ionosphere: Ionosphere): boolean {
  const peaks = peaksOf(ionosphere);
  return (!needsIriData(ionosphere) || hasIriData(shelf)) && (peaks === undefined || Object.hasOwn(shelf.files, peaks));
}
