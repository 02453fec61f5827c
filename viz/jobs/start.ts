// A scene for dropped files: their stations and times, under a layer guessed from their echoes.
import { median, quantile } from "d3-array";
import { type Layer, type ObservedEcho, type Scene, resolveScene, withValues } from "../../src/index.js";
import {
  type Known,
  PLASMA_MHZ2_PER_M3,
  SPHERE,
  clamp,
  defaultResources,
  densityM3,
  distanceBetween,
  linksOf,
  loadIriModel,
  sceneCentre,
  startingScene,
} from "../../src/inner.js";
import { withLinks } from "../observe/recorded.js";
import { linkTitle } from "../state/stations.js";

const PEAK_KM = { E: 110, F: 260 };
/** Middling solar activity. */
const USUAL_RZ12 = 70;
/** A mirror this high gives about the MUF of the F layer. */
const MIRROR_KM = 320;
const LOWEST_F_KM = 170;
/** The share of the echoes under the top of the trace, which leaves out a few strays. */
const UNDER_TOP = 0.95;

/** By the secant law, with the angle of incidence on a curved Earth. */
function guessedCriticalMHz(distanceKm: number, echoes: ObservedEcho[]): number {
  const radiusKm = SPHERE.equatorialRadiusKm;
  const halfArc = Math.min(distanceKm, 3000) / 2 / radiusKm;
  const [outKm, dropKm] = [radiusKm * Math.sin(halfArc), radiusKm * (1 - Math.cos(halfArc))];
  // Sporadic E may reach far higher in frequency than the F layer.
  const fromF = echoes.filter(({ groupPathKm }) => groupPathKm > 2 * Math.hypot(outKm, LOWEST_F_KM + dropKm));
  const topMHz = quantile(fromF, UNDER_TOP, (echo) => echo.frequencyMHz) ?? 7;
  return clamp(topMHz * Math.cos(Math.atan2(outKm, MIRROR_KM + dropKm)), 2, 16);
}

/** They need no data files, so a fit starts alike on any host. */
async function guessedLayers(scene: Scene, echoes: ObservedEcho[]): Promise<Layer[]> {
  const links = linksOf(scene);
  const { name, transmitter, receiver } = links.find((link) => link.name === echoes.at(0)?.link) ?? links[0];
  const ofLink = echoes.filter(({ link }) => links.length === 1 || link === name);
  const foF2MHz = guessedCriticalMHz(distanceBetween(SPHERE, transmitter, receiver), ofLink);
  const centre = sceneCentre(scene);
  const spec = { model: "iri", foF2Map: "none", foF2MHz, hmF2Km: PEAK_KM.F, rz12: USUAL_RZ12 } as const;
  const column = (await loadIriModel(spec, Date.parse(scene.time), centre, defaultResources())).columnAt(centre);
  const foEMHz = Math.sqrt(densityM3(column, PEAK_KM.E) * PLASMA_MHZ2_PER_M3);
  return [
    { shape: "chapman", criticalMHz: Number(foEMHz.toFixed(1)), peakKm: PEAK_KM.E, scaleKm: 10 },
    { shape: "chapman", criticalMHz: Number(foF2MHz.toFixed(1)), peakKm: PEAK_KM.F, scaleKm: 40 },
  ];
}

export interface Started {
  scene: Scene;
  /** The link of each file, if there are several links. */
  linkOf: Map<string, string>;
  warnings: string[];
}

export async function sceneForFiles(known: Known): Promise<Started> {
  const { keys, linkOf, warnings } = startingScene(known);
  const bare = resolveScene(keys);
  // Carriers tell nothing of the layer, so IRI stays.
  if (!known.observed) return { scene: bare, linkOf, warnings };
  const { files, echoes } = known.observed;
  const layers = await guessedLayers(bare, withLinks(files, echoes, linkOf));
  const [{ transmitter, receiver }, ...others] = linksOf(bare);
  // A station that was guessed has no name of its own.
  const from = transmitter.name === "guessed" ? { ...transmitter, name: undefined } : transmitter;
  const title = others.length > 0 ? bare.title : `${linkTitle(from, receiver)}, ${bare.time.slice(0, 10)}`;
  return {
    scene: withValues(bare, {
      title,
      "lesson.view.frequencyMHz": median(echoes, (echo) => echo.frequencyMHz),
      ionosphere: { model: "layers", layers },
    }),
    linkOf,
    warnings,
  };
}
