// The linear model by which starts are found. It needs no ray but the quiet ones.
//
// To first order a wave changes a ray's phase path P by −∫ (δN/N) (1 − dP/dP′)/2 dP′ along the unchanged ray. Since
// P′ = ∂(fP)/∂f, the area that a stretch of trace sweeps in the (f, P′) plane is the change of fP between its ends.
// That holds round a nose too, and gives each stretch a complex response to any wave vector.
import { group, mean, median, range } from "d3-array";
import { inner } from "../../../base/cholesky.js";
import { Tracer } from "../../../engine/tracer.js";
import { type Vector, dot, outOfAxes, subtract } from "../../../geo/vector.js";
import { Shooter } from "../../../homing/shooter.js";
import { LAUNCH, POINT } from "../../../kernel/layout.js";
import { KM_PER_LOG_FREQUENCY, type Trace, VERTEX, frequencyAt } from "../data/plane.js";
import { type Model, type Trial, pooled } from "../forward/model.js";
import { offsetKmOf } from "../forward/space.js";
import type { LinkMedium } from "../forward/vertices.js";
import { comparisonsOf, matchesOf } from "../optimiser/misfit.js";

/** A stretch of a quiet trace between two vertices, and how far the echoes lay to its left at each time. */
export interface Stretch {
  trace: Trace;
  linkMedium: LinkMedium;
  vertices: [number, number];
  samples: { timeS: number; residualKm: number }[];
}

const LUMP_KM = 8;
const STRETCH_KM = 45;
/** With fewer times than these, a stretch's mean and its slope in time are signal; with more they are left to the background. */
const FEWEST_FOR_MEAN = 4;
const FEWEST_FOR_SLOPE = 8;
/** A first-order model is taken to miss by this share of what it explains. */
const MODEL_ERROR = 0.5;

/** x, y, z from the centre and the weight f·δP/(δN/N), for each few km of a ray. */
async function lumpsOf({ trace, linkMedium }: Stretch, vertex: number, centreKm: Vector): Promise<Float64Array> {
  const shooter = new Shooter(await Tracer.create(linkMedium.medium), { ...linkMedium.link, ...trace });
  const at = (key: number): number => trace.vertices[vertex * VERTEX.length + key];
  const frequencyMHz = frequencyAt(at(VERTEX.x));
  const launch = new Float64Array(LAUNCH.length);
  shooter.fill(launch, 0, at(VERTEX.alongDeg), at(VERTEX.acrossDeg), frequencyMHz, 0.01);
  const [path] = shooter.tracer.paths(shooter.originKm, launch, "double");
  const { axes, earth } = linkMedium.medium.quiet.region;
  const lumps: number[] = [];
  let sum = [0, 0, 0, 0];
  let lengthKm = 0;
  for (let row = 0, next = POINT.length; next < path.length; row = next, next += POINT.length) {
    const mean = (key: number): number => (path[row + key] + path[next + key]) / 2;
    const run = (key: number): number => path[next + key] - path[row + key];
    const stepKm: Vector = [run(POINT.x), run(POINT.y), run(POINT.z)];
    const weight = (dot([mean(POINT.nx), mean(POINT.ny), mean(POINT.nz)], stepKm) - run(POINT.groupPathKm)) / 2;
    if (!(weight < -1e-3 * run(POINT.groupPathKm))) continue;
    sum = [mean(POINT.x), mean(POINT.y), mean(POINT.z), 1].map((value, i) => sum[i] + weight * value);
    lengthKm += Math.hypot(...stepKm);
    if (lengthKm < LUMP_KM) continue;
    const placeKm = outOfAxes(axes, [sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3] + earth.equatorialRadiusKm]);
    lumps.push(...subtract(placeKm, centreKm), frequencyMHz * sum[3]);
    [sum, lengthKm] = [[0, 0, 0, 0], 0];
  }
  return Float64Array.from(lumps);
}

/** A stretch moves by its factor times the difference between the rays `ends` and `ends` − 1. */
export async function raysOf(
  stretches: readonly Stretch[],
  centreKm: Vector,
): Promise<{ rays: Float64Array[]; ends: number[]; factors: number[] }> {
  const rays: Float64Array[] = [];
  const ends: number[] = [];
  for (const [s, stretch] of stretches.entries()) {
    const joins = stretch.trace === stretches[s - 1]?.trace && stretch.vertices[0] === stretches[s - 1].vertices[1];
    if (!joins) rays.push(await lumpsOf(stretch, stretch.vertices[0], centreKm));
    ends.push(rays.push(await lumpsOf(stretch, stretch.vertices[1], centreKm)) - 1);
  }
  const factors = stretches.map(({ trace: { vertices }, vertices: [from, to] }) => {
    const [a, b] = [from * VERTEX.length, to * VERTEX.length];
    const lengthKm = Math.hypot(vertices[b] - vertices[a], vertices[b + 1] - vertices[a + 1]);
    return KM_PER_LOG_FREQUENCY / frequencyAt((vertices[a] + vertices[b]) / 2) / lengthKm;
  });
  return { rays, ends, factors };
}

/** Unit vectors over a stretch's samples, along which a background can move it. */
export function backgroundModes({ samples }: Stretch): number[][] {
  const middleS = mean(samples, ({ timeS }) => timeS) ?? 0;
  const modes = [samples.map(() => 1), samples.map(({ timeS }) => timeS - middleS)];
  const count = samples.length < FEWEST_FOR_MEAN ? 0 : samples.length < FEWEST_FOR_SLOPE ? 1 : 2;
  return modes.slice(0, count).map((mode) => mode.map((value) => value / Math.hypot(...mode)));
}

export function without(modes: readonly number[][], values: number[]): number[] {
  return modes.reduce((rest, mode) => {
    const part = inner(mode, rest);
    return rest.map((value, i) => value - part * mode[i]);
  }, values);
}

export const weightFor = (residualsKm: readonly number[], noiseKm: number): number =>
  1 / (noiseKm ** 2 + (MODEL_ERROR ** 2 * inner(residualsKm, residualsKm)) / residualsKm.length);

/** Cuts a quiet trace into stretches, and gives each the median at each time of the residuals that belong to it. */
function stretchesOf(
  trace: Trace,
  linkMedium: LinkMedium,
  residuals: readonly { vertex: number; timeS: number; residualKm: number }[],
): Stretch[] {
  const { vertices } = trace;
  const cuts = [0];
  for (let row = 0, last = 0; row < vertices.length; row += VERTEX.length) {
    if (Math.hypot(vertices[row] - vertices[last], vertices[row + 1] - vertices[last + 1]) > STRETCH_KM)
      cuts.push((last = row) / VERTEX.length);
  }
  return range(cuts.length - 1).flatMap((i): Stretch[] => {
    const own = residuals.filter(({ vertex }) => vertex >= cuts[i] && vertex < cuts[i + 1]);
    const samples = [...group(own, ({ timeS }) => timeS)].map(([timeS, same]) => ({
      timeS,
      residualKm: median(same, ({ residualKm }) => residualKm) ?? 0,
    }));
    return samples.length > 0 ? [{ trace, linkMedium, vertices: [cuts[i], cuts[i + 1]], samples }] : [];
  });
}

/** What a model leaves unexplained, by the stretches of a plain background's traces at the middle time. */
export async function stretchesFor(model: Model, quiet: Trial, before: Trial): Promise<Stretch[]> {
  const { middleS } = model.space;
  const scene = model.space.sceneOf(quiet.values);
  const links = await model.linksOf(scene);
  const byLink = [...group(before.frames.keys(), (f) => before.frames[f].link)];
  const sheets = byLink.map(([, own]) => ({ ...pooled(own.map((f) => before.frames[f])), offsetS: middleS }));
  const { traces } = await model.evaluate(quiet.values, sheets, { toleranceKm: 0.2, near: [quiet] });
  const stretches: Stretch[] = [];
  for (const [l, [link, own]] of byLink.entries()) {
    const linkMedium = { medium: await links[link].media.at(scene, middleS), link: links[link].link };
    const residuals = own.flatMap((f) =>
      matchesOf(before.frames[f], traces[l], offsetKmOf(quiet.values, link)).flatMap((match, i) => {
        const left = comparisonsOf(before)[f].matches[i];
        if (!match || !left) return [];
        // The two models' traces need not run the same way.
        const sense = Math.sign(match.normalX * left.normalX + match.normalY * left.normalY);
        return [{ ...match, timeS: before.frames[f].offsetS - middleS, residualKm: sense * left.residualKm }];
      }),
    );
    for (const [trace, same] of group(residuals, (match) => match.trace))
      stretches.push(...stretchesOf(trace, linkMedium, same));
  }
  return stretches;
}
