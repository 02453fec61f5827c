// Random scenes that send rays far aside, and the rays that a dense fan over the whole sky finds in them.
import { valuesOf } from "#dist/base/lists.js";
import type { Resources } from "#dist/base/resources.js";
import { vectorIn } from "#dist/engine/outcome.js";
import { Tracer } from "#dist/engine/tracer.js";
import { SPHERE } from "#dist/geo/earth.js";
import { destination } from "#dist/geo/geodesic.js";
import { linkRegion } from "#dist/geo/region.js";
import { intoAxes, subtract } from "#dist/geo/vector.js";
import { type Root, type Seed, converge, isSameRoot } from "#dist/homing/newton.js";
import { Shooter, logFrequencyOf } from "#dist/homing/shooter.js";
import { FATE, LAUNCH, OUTCOME } from "#dist/kernel/layout.js";
import { RegionMedia } from "#dist/medium/media.js";
import { loadSources } from "#dist/medium/sources.js";
import { type Echo, type Scene, resolveScene } from "#dist/node/index.js";
import { randomLcg, randomUniform } from "d3-random";

export const KINDS = ["patches", "troughs", "strong short waves", "tilted grids"] as const;

export interface RayCase {
  kind: (typeof KINDS)[number];
  scene: Scene;
  resources: Resources;
  /** Those of the scene's frequencies at which fans are traced. */
  checkedMHz: number[];
}

export type FanRay = Pick<
  Echo,
  "frequencyMHz" | "launchElevationDeg" | "launchAzimuthDeg" | "groupPathKm" | "focusingDb"
>;

type Draw = (low: number, high: number) => number;

const CHECKED = 5;
const FAN_STEP_DEG = 0.4;
const FAN_TOLERANCE_KM = 2;
/** The fans' medium reaches this far past the stations, whatever the search's own does. */
const FAN_MARGIN_KM = 2200;
const KM_PER_DEG = 111.2;

/** A Chapman layer whose height and density slope, with a step in density some way off. */
function tiltedGrid(draw: Draw, middle: { latDeg: number; lonDeg: number }, layer: Record<string, number>): string {
  const [liftRad, stepRad] = [draw(0, 2 * Math.PI), draw(0, 2 * Math.PI)];
  const [slope, contrast, stepKm, widthKm] = [draw(0.03, 0.25), draw(0.2, 0.7), draw(-600, 600), draw(80, 300)];
  const rows = ["lat_deg,lon_deg,height_km,ne_m3"];
  for (const north of valuesOf({ from: -10, to: 10, step: 0.5 })) {
    for (const east of valuesOf({ from: -14, to: 14, step: 1 })) {
      const eastKm = east * KM_PER_DEG * Math.cos((middle.latDeg * Math.PI) / 180);
      const toward = (rad: number): number => eastKm * Math.sin(rad) + north * KM_PER_DEG * Math.cos(rad);
      const peakKm = layer.peakKm + 70 * Math.tanh((slope * toward(liftRad)) / 70);
      const peakM3 =
        1.24e10 * layer.criticalMHz ** 2 * (1 + contrast * Math.tanh((toward(stepRad) - stepKm) / widthKm));
      for (let heightKm = 60; heightKm <= 700; heightKm += 10) {
        const z = (heightKm - peakKm) / layer.scaleKm;
        const neM3 = peakM3 * Math.exp((1 - z - Math.exp(-z)) / 2);
        rows.push(`${middle.latDeg + north},${middle.lonDeg + east},${heightKm},${neM3.toFixed(0)}`);
      }
    }
  }
  return rows.join("\n");
}

export function rayCase(seed: number): RayCase {
  const uniform = randomUniform.source(randomLcg(Math.imul(seed, 0x9e3779b1) >>> 0))();
  const draw: Draw = (low, high) => low + (high - low) * uniform();
  const drawLog: Draw = (low, high) => low * (high / low) ** uniform();
  const some = <Item>(make: () => Item): Item[] => Array.from({ length: uniform() < 0.3 ? 2 : 1 }, make);
  const kind = KINDS[seed % KINDS.length];
  const middle = { latDeg: Math.round(draw(-55, 55)), lonDeg: Math.round(draw(-150, 150)) };
  const [distanceKm, azimuthDeg] = [drawLog(30, 1500), draw(0, 360)];
  const place = (deg: number, km: number): { latDeg: number; lonDeg: number } => {
    const { latDeg, lonDeg } = destination(SPHERE, middle, { azimuthDeg: deg, distanceKm: km });
    return { latDeg, lonDeg };
  };
  const layer = { criticalMHz: draw(4, 9), peakKm: draw(260, 340), scaleKm: draw(35, 55) };
  const lower = uniform() < 0.5 ? [{ shape: "chapman", criticalMHz: draw(1.5, 3), peakKm: 110, scaleKm: 10 }] : [];
  const patch = (): object => ({ kind: "patch", centre: place(draw(0, 360), draw(0, 700)) });
  const structure = {
    patches: () => ({
      disturbances: some(() => ({
        ...patch(),
        change: uniform() < 0.7 ? drawLog(0.5, 5) : draw(-0.9, -0.4),
        radiusKm: drawLog(40, 300),
      })),
    }),
    troughs: () => ({
      disturbances: some(() => ({
        ...patch(),
        change: uniform() < 0.7 ? draw(-0.9, -0.4) : draw(0.5, 3),
        radiusKm: drawLog(60, 300),
        elongation: { radiusKm: draw(1000, 5000), azimuthDeg: draw(0, 180) },
      })),
    }),
    "strong short waves": () => ({
      tids: some(() => ({
        ...{ amplitude: draw(0.1, 0.25), wavelengthKm: drawLog(60, 200), periodS: 900 },
        ...{ azimuthDeg: draw(0, 360), elevationDeg: draw(-60, 0), phaseDeg: draw(0, 360) },
      })),
    }),
    "tilted grids": () => ({ ionosphere: { model: "grid", file: "tilted.csv" } }),
  }[kind]();
  const grid = kind === "tilted grids" ? tiltedGrid(draw, middle, layer) : "";
  const mufMHz = layer.criticalMHz * Math.hypot(1, distanceKm / 750);
  const frequenciesMHz = valuesOf({ from: Math.round(mufMHz / 2), to: Math.round(1.4 * mufMHz), step: 0.1 });
  const scene = resolveScene({
    ...{ version: 1, time: "2015-03-10T10:34:00Z", earth: "sphere", field: { model: "dipole" }, frequenciesMHz },
    transmitter: place(azimuthDeg + 180, distanceKm / 2),
    receiver: place(azimuthDeg, distanceKm / 2),
    ionosphere: { model: "layers", layers: [...lower, { shape: "chapman", ...layer }] },
    modes: [uniform() < 0.5 ? "O" : "X"],
    ...structure,
  });
  const checkedMHz = Array.from(
    { length: CHECKED },
    (_, i) => frequenciesMHz[Math.floor(((i + uniform()) * 0.85 * frequenciesMHz.length) / CHECKED)],
  );
  const resources = {
    readFile: () => Promise.resolve(new TextEncoder().encode(grid)),
    readData: () => Promise.resolve(undefined),
  };
  return { kind, scene, resources, checkedMHz: [...new Set(checkedMHz)] };
}

/** A seed in each triangle of neighbouring rays whose landings surround the receiver. */
function fanSeeds(shooter: Shooter, frequencyMHz: number): Seed[] {
  const side = Math.round(180 / FAN_STEP_DEG) + 1;
  const aimOf = (node: number): number[] => [node % side, Math.floor(node / side)].map((n) => n * FAN_STEP_DEG - 89.93);
  const nodes = Array.from({ length: side * side }, (_, node) => node).filter((n) => Math.hypot(...aimOf(n)) < 90);
  const launches = new Float64Array(nodes.length * LAUNCH.length);
  nodes.forEach((node, i) => {
    const [along, across] = aimOf(node);
    shooter.fill(launches, i * LAUNCH.length, along, across, frequencyMHz, FAN_TOLERANCE_KM);
  });
  const precision = shooter.precisionFor(FAN_TOLERANCE_KM, 1);
  const outcomes = shooter.tracer.trace(shooter.originKm, launches, { precision, longestKm: shooter.longestKm });
  const [x, y] = [0, 1].map(() => new Float64Array(side * side).fill(NaN));
  nodes.forEach((node, i) => {
    if (outcomes[i * OUTCOME.length + OUTCOME.fate] !== FATE.landed) return;
    const landingKm = vectorIn(outcomes, i * OUTCOME.length + OUTCOME.x);
    [x[node], y[node]] = intoAxes(shooter.receiverFrame, subtract(landingKm, shooter.receiverKm));
  });
  const seeds: Seed[] = [];
  const area = (a: number, b: number): number => x[a] * y[b] - x[b] * y[a];
  for (const a of nodes) {
    for (const b of [a + 1, a + side]) {
      const c = a + side + 1;
      const weights = [area(b, c), area(c, a), area(a, b)];
      const total = weights[0] + weights[1] + weights[2];
      if (!weights.every((weight) => weight / total >= 0)) continue;
      const part = (k: number): number => [a, b, c].reduce((sum, n, i) => sum + (aimOf(n)[k] * weights[i]) / total, 0);
      seeds.push({ aim: [part(0), part(1), logFrequencyOf(frequencyMHz)], stiffness: 10, trustDeg: FAN_STEP_DEG });
    }
  }
  return seeds;
}

/** It shares only Newton's last steps with the search: no window, no mesh and no following of curves. */
export async function denseFanRays({
  scene,
  resources,
  checkedMHz,
}: Pick<RayCase, "scene" | "checkedMHz"> & { resources?: Resources }): Promise<FanRay[]> {
  const [transmitter, receiver] = [scene.transmitter!, scene.receiver!];
  const wide = linkRegion(SPHERE, transmitter, receiver);
  const margin = FAN_MARGIN_KM / (2 * SPHERE.equatorialRadiusKm);
  const region = { ...wide, halfU: wide.halfU + margin, halfV: wide.halfV + margin };
  const medium = await new RegionMedia(await loadSources(scene, resources), region).at(
    scene,
    valuesOf(scene.offsetsS)[0],
  );
  const shooter = new Shooter(await Tracer.create(medium), { transmitter, receiver, mode: scene.modes[0], hops: 1 });
  return checkedMHz.flatMap((frequencyMHz) => {
    const roots: Root[] = [];
    for (const root of converge(shooter, fanSeeds(shooter, frequencyMHz), 0.02))
      if (root && !roots.some((other) => isSameRoot(root, other))) roots.push(root);
    return roots.map(({ aim, outcome, shot: { focusingDb } }) => {
      const { elevationDeg: launchElevationDeg, azimuthDeg: launchAzimuthDeg } = shooter.directionOf(aim);
      return {
        frequencyMHz,
        launchElevationDeg,
        launchAzimuthDeg,
        groupPathKm: outcome[OUTCOME.groupPathKm],
        focusingDb,
      };
    });
  });
}

/** Whether an echo is that ray: within half a degree, and a thousandth of the group path plus a kilometre. */
export function isSameRay(a: FanRay, b: FanRay): boolean {
  const aim = ({ launchElevationDeg, launchAzimuthDeg }: FanRay): number[] =>
    [Math.cos, Math.sin].map((part) => (90 - launchElevationDeg) * part((launchAzimuthDeg * Math.PI) / 180));
  const [p, q] = [aim(a), aim(b)];
  return (
    a.frequencyMHz === b.frequencyMHz &&
    Math.hypot(p[0] - q[0], p[1] - q[1]) < 0.5 &&
    Math.abs(a.groupPathKm - b.groupPathKm) < 1 + a.groupPathKm / 1000
  );
}

/** The rays that no echo stands for. An echo stands for one ray only. */
export function missedRays(rays: readonly FanRay[], echoes: readonly FanRay[]): FanRay[] {
  const unused = new Set(echoes);
  return rays.filter((ray) => {
    const gapKm = (echo: FanRay): number => Math.abs(echo.groupPathKm - ray.groupPathKm);
    const twins = [...unused].filter((echo) => isSameRay(ray, echo)).sort((a, b) => gapKm(a) - gapKm(b));
    return !unused.delete(twins[0]);
  });
}
