import { InputError } from "../base/errors.js";
import { type Resources, defaultResources } from "../base/resources.js";
import { clamp } from "../base/units.js";
import { wantsDRegion } from "../medium/d-region.js";
import { loadSources } from "../medium/sources.js";
import { frequenciesOf, maxHopsOf } from "../scene/access.js";
import { filesOf } from "../scene/files.js";
import { formatPath } from "../scene/key-path.js";
import type { Scene } from "../scene/types.js";
import { resultHeader } from "../sounding/header.js";
import { isRecord } from "../validation/parts.js";
import { IDLE_KEYS, SweepDesign } from "./design.js";
import type { SweepManifest } from "./format.js";
import { thisMaker } from "./maker.js";
import { type SharedBackground, backgroundFor } from "./shared-background.js";

/** Points tried before concluding that none is valid. */
const MOST_PROBES = 64;
/** Longer chains share more seeds; shorter ones spread better over workers and lose less to a kill. */
const MOST_FRAMES_PER_PART = 8;
const WANTED_PARTS = 64;

/** A point that can be computed. */
export interface Probe {
  point: number;
  scene: Scene;
  background: SharedBackground;
}

/** Looks from the middle of the sweep on. A fault that all points share, such as a misspelt path, is thrown. */
export async function probe(design: SweepDesign, run: string, resources?: Resources): Promise<Probe> {
  const { pointCount } = design;
  const spread = Array.from({ length: MOST_PROBES }, (_, i) => Math.floor(((0.5 + i * 0.618034) % 1) * pointCount));
  let firstFault: InputError | undefined;
  for (const point of new Set([...spread, 0, pointCount - 1])) {
    try {
      const scene = design.sceneAt(point);
      frequenciesOf(scene);
      return { point, scene, background: await backgroundFor(scene, run, resources) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      firstFault ??= error;
    }
  }
  // The scene's own line for a varied key would show another value than the one at fault.
  const fault = firstFault as InputError;
  const { key = "" } = fault.place;
  const isVaried = key !== "" && design.axes.some(({ path }) => path.startsWith(key) || key.startsWith(path));
  throw isVaried ? new InputError(fault.message, { key: "sweep.vary" }) : fault;
}

async function sha256(data: Uint8Array): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", data as BufferSource));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Keys of the files that the scene names or its sweep sets. */
export function fileKeysOf(scene: Scene): string[] {
  return [...new Set([...Object.keys(filesOf(scene)), "ionosphere.file", "ionosphere.peaks"])];
}

/** Those that any of the sweep's points reads. */
export function sweepFiles(scene: Scene, design: SweepDesign): string[] {
  return fileKeysOf(scene)
    .flatMap((key) => design.axes.find(({ path }) => path === key)?.values ?? filesOf(scene)[key] ?? [])
    .map(String);
}

async function hashFiles(scene: Scene, design: SweepDesign, resources: Resources): Promise<string[]> {
  const hashes: string[] = [];
  for (const file of sweepFiles(scene, design)) hashes.push(await sha256(await resources.readFile(file)));
  return hashes;
}

function leavesOf(value: unknown, steps: (string | number)[]): [string, unknown][] {
  if (Array.isArray(value)) return value.flatMap((item, i) => leavesOf(item, [...steps, i]));
  if (isRecord(value)) return Object.entries(value).flatMap(([key, item]) => leavesOf(item, [...steps, key]));
  return value === undefined ? [] : [[formatPath(steps), value]];
}

/** What makes two sweeps the same, by path. A file counts by its content, so a sweep may move with its files. */
function identityOf(manifest: Omit<SweepManifest, "id">): Map<string, unknown> {
  const { scene, models, backend, fileHashes } = manifest;
  const rest = Object.fromEntries(Object.entries(scene).filter(([key]) => !IDLE_KEYS.includes(key)));
  const vary = Object.fromEntries(
    new SweepDesign(scene).axes.map(({ path, values, range }) => [path, values ?? range]),
  );
  const identity = new Map([
    ...leavesOf({ ...rest, sweep: { ...scene.sweep, vary: undefined }, models, backend }, []),
    ["the list of varied values", Object.keys(vary).join(", ")],
    ...Object.entries(vary).map(([path, values]): [string, unknown] => [`the range of ${path}`, values]),
    ["the content of the scene's files", fileHashes],
  ]);
  for (const key of Object.keys(filesOf(scene))) identity.delete(key);
  return identity;
}

/** It holds the version that began the sweep, as in the first release. Later versions carry on under the same id. */
function idOf(manifest: Omit<SweepManifest, "id">): Promise<string> {
  const identity = [...identityOf(manifest).set("ionoray's version", manifest.packageVersion)];
  return sha256(new TextEncoder().encode(JSON.stringify(identity.sort(([a], [b]) => (a < b ? -1 : 1)))));
}

/** Without what makes no difference to it: a `maxHops` that is the default, and the `background` of layers. */
function essenceOf(manifest: SweepManifest): SweepManifest {
  const { scene } = manifest;
  const varied = new SweepDesign(scene).axes.map(({ path }) => path);
  const varies = (keys: RegExp): boolean => varied.some((path) => keys.test(path));
  const maxHops = varies(/^(transmitter|receiver|links|way|earth)/) ? scene.maxHops : maxHopsOf(scene);
  const background = scene.ionosphere.model === "layers" && !wantsDRegion(scene) ? "renewed" : scene.background;
  return { ...manifest, scene: { ...scene, maxHops, background } };
}

/** How a sweep differs from a stored one, in a few words. Undefined if it is the same, whichever version began it. */
export async function describeDifference(stored: SweepManifest, wanted: SweepManifest): Promise<string | undefined> {
  if (stored.id === wanted.id) return undefined;
  const [there, here] = [stored, wanted].map(essenceOf).map(identityOf);
  const shown = (value: unknown): string => JSON.stringify(value) ?? "not set";
  // Another version may note more about its models than the one that began the sweep.
  const isOtherVersion = !stored.maker || stored.packageVersion !== wanted.packageVersion;
  const key = [...here.keys(), ...there.keys()]
    .filter((name) => there.has(name) || !(isOtherVersion && name.startsWith("models.")))
    .find((name) => shown(there.get(name)) !== shown(here.get(name)));
  const asWritten = { ...stored, scene: stored.sceneAsWritten ?? stored.scene };
  if (key === undefined) return stored.id === (await idOf(asWritten)) ? undefined : "its sweep.json has been edited";
  const [was, is] = [shown(there.get(key)), shown(here.get(key))];
  return was.length + is.length > 120 ? `${key} differs` : `${key} is ${was} there and ${is} here`;
}

export async function createManifest(
  scene: Scene,
  design: SweepDesign,
  { background, scene: probed }: Probe,
  engine: Pick<SweepManifest, "backend" | "device">,
  resources = defaultResources(),
): Promise<SweepManifest> {
  const { pointCount, instantCount } = design;
  const sources = background.sources ?? (await loadSources(probed, resources));
  const manifest = {
    ...resultHeader("sweep", scene, { models: sources.models, warnings: background.warnings }),
    fileHashes: await hashFiles(scene, design, resources),
    ...engine,
    maker: thisMaker(),
    pointCount,
    instantCount,
    framesPerPart: clamp(Math.floor((pointCount * instantCount) / WANTED_PARTS), 1, MOST_FRAMES_PER_PART),
  };
  return { ...manifest, id: await idOf(manifest) };
}
