import { frameCountOf } from "../../sweep/format.js";
import type { SweepPlan } from "../../node/sweep/run.js";
import { counted } from "../../text/words.js";

function roughly(value: number, units: [size: number, name: string][]): string {
  const [size, name] = units.findLast(([least]) => value >= 2 * least) ?? units[0];
  return `${Math.max(1, Number((value / size).toPrecision(2)))} ${name}`;
}

/** What the user sees before the start. */
export function describePlan({ manifest, framesToDo, coreSeconds, bytes }: SweepPlan, cores: number): string {
  const { pointCount, instantCount, framesPerPart, device } = manifest;
  const frames = frameCountOf(manifest);
  const size = `${counted(pointCount, "point")} × ${counted(instantCount, "instant")} = ${counted(frames, "ionogram")}`;
  if (framesToDo === 0) return `${size}; nothing left to compute here.`;
  const busy = Math.min(cores, Math.ceil(framesToDo / framesPerPart));
  const time = roughly(coreSeconds / busy, [
    [1, "s"],
    [60, "min"],
    [3600, "h"],
    [86_400, "days"],
  ]);
  const disk = roughly(bytes, [
    [1e3, "kB"],
    [1e6, "MB"],
    [1e9, "GB"],
  ]);
  const share = framesToDo < frames ? `, ${framesToDo.toLocaleString("en")} of them to compute` : "";
  return `${size}${share}: about ${time} on ${device ?? counted(busy, "core")}, and ${disk} on disk.`;
}
