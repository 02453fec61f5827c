import { max, min } from "d3-array";
import { counted } from "../text/words.js";
import type { ObservedEcho, ObservedFrame } from "./types.js";

/** Two files of one sweep heard each frequency at the same time, give or take this. */
const SAME_SWEEP_MS = 20_000;

const instantMs = ({ time = "" }: ObservedEcho): number => Date.parse(time);

/** A direction finder keeps each mode of a sweep in a file of its own. This gives their echoes one `sweepTime`. */
export function joinSweeps(parts: ObservedFrame[]): { frames: ObservedFrame[]; warnings: string[] } {
  const spans = parts
    .filter(({ echoes }) => echoes.length > 0)
    .map((part) => ({ part, fromMs: min(part.echoes, instantMs) ?? 0, toMs: max(part.echoes, instantMs) ?? 0 }))
    .sort((a, b) => a.fromMs - b.fromMs);
  const open = new Map<string | undefined, { frame: ObservedFrame; toMs: number }>();
  const frames: ObservedFrame[] = [];
  for (const { part, fromMs, toMs } of spans) {
    let sweep = open.get(part.link);
    if (!sweep || fromMs > sweep.toMs + SAME_SWEEP_MS || hasRestarted(sweep.frame.echoes, part.echoes[0])) {
      sweep = { frame: { ...part, echoes: [] }, toMs };
      open.set(part.link, sweep);
      frames.push(sweep.frame);
    }
    sweep.toMs = Math.max(sweep.toMs, toMs);
    for (const echo of part.echoes) {
      echo.sweepTime = sweep.frame.time;
      sweep.frame.echoes.push(echo);
    }
  }

  const rays = frames.flatMap(({ echoes }) => echoes);
  const distinct = new Set(rays.map((ray) => [ray.link, ray.time, ray.groupPathKm, ray.arrivalAzimuthDeg].join()));
  const repeats = rays.length - distinct.size;
  const advice = "give either a sweep's whole list or its lists by mode";
  const warnings = repeats > 0.1 * rays.length ? [`${counted(repeats, "echo", "echoes")} came twice: ${advice}`] : [];
  return { frames, warnings };
}

/** A sweep only rises, so a lower frequency heard later belongs to the next one. */
function hasRestarted(earlier: ObservedEcho[], echo: ObservedEcho): boolean {
  return earlier.some((other) => instantMs(other) < instantMs(echo) && other.frequencyMHz > echo.frequencyMHz + 0.5);
}
