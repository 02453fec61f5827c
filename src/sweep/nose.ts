import { max } from "d3-array";
import { Tracer } from "../engine/tracer.js";
import { BandHoming } from "../homing/band.js";
import { noseFrequencyMHz } from "../homing/nose.js";
import { Shooter } from "../homing/shooter.js";
import type { Sounding } from "../sounding/ionogram/echoes.js";
import type { Echo } from "../sounding/results.js";

/** A trace that leaves the sounded band is followed up to this many times its last frequency. */
const FARTHEST = 5;

/** Follows the traces at a sounding's highest frequency on to their nose, so that the MUF has no steps. */
export async function findNose(
  sounding: Sounding,
  echoes: Echo[],
): Promise<{ noseMHz?: number; rays: number; evaluations: number }> {
  const topMHz = max(echoes, (echo) => echo.frequencyMHz);
  if (topMHz === undefined) return { rays: 0, evaluations: 0 };
  const { medium, link, mode, hops } = sounding;
  const tracer = await Tracer.create(medium);
  const shooter = new Shooter(tracer, { ...link, mode, hops });
  const homing = new BandHoming(shooter, [topMHz, FARTHEST * topMHz], { ...sounding, readsCurves: true });
  const topmost = echoes.filter((echo) => echo.frequencyMHz === topMHz);
  const noseMHz = Math.max(topMHz, noseFrequencyMHz(homing.tryHints(topmost, 0)) ?? 0);
  return { noseMHz, rays: tracer.rays, evaluations: tracer.evaluations };
}
