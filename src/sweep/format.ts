// What a sweep's folder holds. docs/sweep.md describes it for other programs.
import { InputError } from "../base/errors.js";
import type { CrescentKind } from "../crescents/types.js";
import { resolveScene } from "../scene/resolve.js";
import type { Mode, Scene } from "../scene/types.js";
import { asComputed } from "../scene/upgrade.js";
import type { Backend } from "../sounding/gpu-backend.js";
import type { ResultHeader } from "../sounding/results.js";
import { isRecord } from "../validation/parts.js";
import type { Maker } from "./maker.js";

export const MANIFEST_FILE = "sweep.json";
export const SUMMARY_FILE = "summary.csv";
export const WAVES_FILE = "waves.csv";
export const PARTS_FOLDER = "parts";
const FORMAT_VERSION = 1;

/** A frame is one point at one instant. Frames are numbered point by point, and stored in parts. */
export interface SweepManifest extends ResultHeader<"sweep"> {
  /** A hash of what the sweep is, and of the version that began it. Each part repeats it. */
  id: string;
  /** SHA-256 of each file that the scene names. */
  fileHashes: string[];
  backend: Backend;
  /** The graphics device that began the sweep. */
  device?: string;
  /** What began the sweep. */
  maker?: Maker;
  /** Only in a manifest that was read: its scene before any upgrade, of which `id` is the hash. */
  sceneAsWritten?: Scene;
  pointCount: number;
  instantCount: number;
  framesPerPart: number;
}

/** What is measured on one ionogram. A measure that has no meaning there, as with no echo, is absent. */
export interface Measures {
  echoes?: number;
  mufMHz?: number;
  maxRays?: number;
  /** 1 or 0, so that its mean is a share. */
  crescent?: number;
  crescentFromMHz?: number;
  crescentToMHz?: number;
  crescentWidthMHz?: number;
  crescentFromMs?: number;
  crescentToMs?: number;
  crescentSpanMs?: number;
  crescentCount?: number;
  delaySpreadMs?: number;
  maxOffDirectionDeg?: number;
  maxBearingErrorDeg?: number;
  medianBearingErrorDeg?: number;
  maxDopplerHz?: number;
}

/** A line of summary.csv without the varied values. A row that failed has `error` and no measures. */
export interface SummaryRow extends Measures {
  point: number;
  /** Counts the point's instants from 0. */
  instant: number;
  offsetS?: number;
  time?: string;
  link: string;
  mode: Mode;
  /** `split` if any crescent is, and else that of the widest. */
  crescentKind?: CrescentKind;
  error?: string;
}

/** After `point` and the varied values. Columns may be added at the end, never moved. */
export const SUMMARY_COLUMNS = [
  "instant",
  "offsetS",
  "time",
  "link",
  "mode",
  "echoes",
  "mufMHz",
  "maxRays",
  "crescent",
  "crescentFromMHz",
  "crescentToMHz",
  "crescentWidthMHz",
  "crescentFromMs",
  "crescentToMs",
  "crescentSpanMs",
  "delaySpreadMs",
  "maxOffDirectionDeg",
  "maxBearingErrorDeg",
  "medianBearingErrorDeg",
  "maxDopplerHz",
  "error",
  "crescentKind",
  "crescentCount",
] as const satisfies readonly (keyof SummaryRow)[];

/** Whether its echoes have signal levels. A varied key of `radio` gives them to a scene without one. */
export function hasLevels({ scene }: SweepManifest): boolean {
  return scene.radio !== undefined || Object.keys(scene.sweep?.vary ?? {}).some((path) => /^\s*radio\b/.test(path));
}

/** A varied value's column is named by its path, except that `time` is taken. */
export function columnOf(path: string): string {
  return path === "time" ? "scene.time" : path;
}

export function frameCountOf({ pointCount, instantCount }: SweepManifest): number {
  return pointCount * instantCount;
}

export function partCountOf(manifest: SweepManifest): number {
  return Math.ceil(frameCountOf(manifest) / manifest.framesPerPart);
}

export function framesOf(manifest: SweepManifest, part: number): { point: number; instant: number }[] {
  const { framesPerPart, instantCount } = manifest;
  const first = part * framesPerPart;
  return Array.from({ length: Math.min(framesPerPart, frameCountOf(manifest) - first) }, (_, i) => ({
    point: Math.floor((first + i) / instantCount),
    instant: (first + i) % instantCount,
  }));
}

/** A thousand to a folder, which every file system bears. */
export function partFile(part: number): string {
  const digits = String(part).padStart(7, "0");
  return `${PARTS_FOLDER}/${digits.slice(0, -3)}/${digits}.jsonl.gz`;
}

export function parseManifest(text: string, file = MANIFEST_FILE): SweepManifest {
  const refuse = (reason: string): InputError => new InputError(reason, { file });
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw refuse("is damaged: it is not valid JSON");
  }
  if (!isRecord(value) || value.format !== "ionoray-sweep") throw refuse("does not describe a sweep");
  if (value.formatVersion !== FORMAT_VERSION)
    throw refuse(`has format ${Number(value.formatVersion)}, and this ionoray reads ${FORMAT_VERSION}: update ionoray`);
  const isCount = (count: unknown): boolean => Number.isInteger(count) && Number(count) > 0;
  const isWhole =
    [value.pointCount, value.instantCount, value.framesPerPart].every(isCount) &&
    [value.warnings, value.fileHashes].every(Array.isArray) &&
    isRecord(value.models) &&
    /^[\da-f]{64}$/.test(String(value.id));
  if (!isWhole) throw refuse("is damaged: keys are missing or have been changed");
  try {
    const scene = resolveScene(asComputed(value.scene));
    return { ...(value as unknown as SweepManifest), scene, sceneAsWritten: value.scene as Scene };
  } catch (error) {
    throw error instanceof InputError ? refuse(`its scene is not valid: ${error.message}`) : error;
  }
}
