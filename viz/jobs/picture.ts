// One state's rays and medium, ready to draw.
import { greatest } from "d3-array";
import type { Echo, Ray, Scene } from "../../src/index.js";
import { type Medium, Tracer, maxHopsOf, mediaFrom } from "../../src/inner.js";
import { type State, transmitterOf, undisturbed } from "../state/view.js";
import type { Backdrop } from "./backdrop.js";
import type { Line } from "./line.js";
import { echoLines, fanLines } from "./paths.js";
import {
  type FieldArrows,
  type Section,
  type Surface,
  quietPlasmaAt,
  sampleField,
  sampleSection,
  sampleSurface,
} from "./scenery.js";

export interface DrawnRay<Facts = Echo | Ray> extends Line {
  name: string;
  facts: Facts;
}

export interface Picture {
  arriving: DrawnRay<Echo>[];
  /** The rays that would arrive with no disturbance. */
  quiet: DrawnRay<Echo>[];
  fan: DrawnRay<Ray>[];
  /** The ray that is aimed by hand, in each mode. */
  aimed: DrawnRay<Ray>[];
  section: Section;
  surface?: Surface;
  field?: FieldArrows;
}

interface PictureRequest {
  state: State;
  backdrop: Backdrop;
  echoes: Map<string, Echo>;
  quietEchoes: Echo[];
}

/** Above this share of the critical frequency a disturbed layer has more holes than surface. */
const HIGHEST_LEVEL = 0.93;

async function aimedRays(
  state: State,
  backdrop: Backdrop,
  medium: Medium,
  elevationDeg: number,
): Promise<DrawnRay<Ray>[]> {
  const { scene, view } = state;
  const fan = {
    ...{ transmitter: transmitterOf(state), frequenciesMHz: [view.frequencyMHz], modes: scene.modes },
    ...{ elevationsDeg: [elevationDeg], azimuthsDeg: [backdrop.azimuthDeg], hops: maxHopsOf(scene) },
    ...{ toleranceKm: scene.toleranceKm, reachKm: 4 * backdrop.chart.halfLengthKm },
  };
  const rays = await fanLines(backdrop.chart, medium, fan, view.offsetS);
  return rays.map((ray) => ({ ...ray, name: `${ray.facts.mode} aimed` }));
}

export async function makePicture({ state, backdrop, echoes, quietEchoes }: PictureRequest): Promise<Picture> {
  const { scene, view } = state;
  const { chart, link } = backdrop;

  async function drawn(of: Scene, named: [string, Echo][]): Promise<DrawnRay<Echo>[]> {
    if (!link) return [];
    const found = named.map(([, echo]) => echo);
    const lines = await echoLines(chart, await mediaFrom(link.quiet).at(of, view.offsetS), link.link, found);
    return named.map(([name, facts], i) => ({ name, facts, ...lines[i] }));
  }
  const arriving = await drawn(scene, [...echoes]);
  const quiet = await drawn(
    undisturbed(scene),
    quietEchoes.map((echo) => ["undisturbed", echo]),
  );

  const medium = await mediaFrom(backdrop.quiet).at(scene, view.offsetS);
  const chosen = { frequenciesMHz: [view.frequencyMHz], modes: scene.modes };
  const spray = backdrop.fan ? await fanLines(chart, medium, { ...backdrop.fan, ...chosen }, view.offsetS) : [];
  const fan = spray.map((ray) => {
    const { mode, launchElevationDeg, launchAzimuthDeg } = ray.facts;
    const bearing = backdrop.fan?.azimuthsDeg.length === 1 ? "" : `/${Number(launchAzimuthDeg.toFixed(2))}°`;
    return { ...ray, name: `${mode} ${Number(launchElevationDeg.toFixed(2))}°${bearing}` };
  });

  const aimed = view.aimDeg === undefined ? [] : await aimedRays(state, backdrop, medium, view.aimDeg);

  const tracer = await Tracer.create(medium);
  // The surface is drawn where the first undisturbed F ray turns back: that is the mirror which the wave bends.
  const candidates = [...quiet, ...arriving];
  const guide = candidates.find(({ facts }) => facts.label.includes("F")) ?? candidates.at(0);
  const apex = greatest(guide?.line ?? [], (point) => point[2]);
  const turningMHz = apex ? quietPlasmaAt(tracer, chart, apex) : view.frequencyMHz;
  const levelMHz = Math.min(turningMHz, HIGHEST_LEVEL * backdrop.criticalMHz);
  return {
    arriving,
    quiet: view.show.includes("undisturbed") ? quiet : [],
    fan,
    aimed,
    section: sampleSection(tracer, chart),
    surface: view.show.includes("surface") ? sampleSurface(tracer, chart, levelMHz) : undefined,
    field: view.show.includes("field") ? sampleField(tracer, chart) : undefined,
  };
}
