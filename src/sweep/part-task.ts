// A part is the unit of work, of resuming and of sharding. Its frames are fixed, so nothing depends on who runs it.
import { valuesOf } from "../base/lists.js";
import { type Pool, type Task, inlinePool } from "../base/pool.js";
import type { Resources } from "../base/resources.js";
import { linksOf } from "../scene/access.js";
import type { Scene } from "../scene/types.js";
import { soundingsOf } from "../sounding/ionogram/ionogram.js";
import { soundingTask } from "../sounding/ionogram/sounding.js";
import { Chain, type Sounder } from "./chain.js";
import { type PartRow, visibleDbOf } from "./crescents.js";
import { SweepDesign } from "./design.js";
import { type SummaryRow, type SweepManifest, framesOf } from "./format.js";
import { thisMaker } from "./maker.js";
import { type StoredIonogram, encodePart } from "./part.js";
import { type PortableBackground, type SharedBackground, adopt, backgroundFor } from "./shared-background.js";

export interface PartRequest {
  manifest: SweepManifest;
  part: number;
  /** Differs from run to run: see `backgroundFor`. */
  run: string;
  /** The background of all points, if they share one that can be sent. */
  background?: PortableBackground;
}

export interface PartOutput {
  bytes: Uint8Array;
  rays: number;
  evaluations: number;
}

/** What computes a sweep's parts. */
export interface Engine {
  device?: string;
  sound: Sounder;
  run(request: PartRequest): Promise<PartOutput>;
  /** Has idle workers do what each must do once, for a part like this one. */
  prime?(request: PartRequest): void;
}

let latest: { run: string; design: SweepDesign } | undefined;

/** A large Latin hypercube is too costly to shuffle for each part. */
function designFor({ manifest, run }: PartRequest): SweepDesign {
  if (latest?.run !== run) latest = { run, design: new SweepDesign(manifest.scene) };
  return latest.design;
}

function frameScene(design: SweepDesign, point: number, instant: number): Scene {
  const scene = design.sceneAt(point);
  return { ...scene, offsetsS: [valuesOf(scene.offsetsS)[instant]] };
}

function failedRows(scene: Scene, point: number, instant: number, failure: unknown): SummaryRow[] {
  const error = (failure instanceof Error ? failure.message : String(failure)).replace(/\s+/g, " ") || "failed";
  return linksOf(scene).flatMap((link) =>
    scene.modes.map((mode) => ({ point, instant, link: link.name, mode, error })),
  );
}

export async function computePart(
  request: PartRequest,
  sounder: Sounder,
  { device, resources }: { device?: string; resources?: Resources } = {},
): Promise<PartOutput> {
  const { manifest, part, run } = request;
  if (request.background) adopt(request.background);
  const design = designFor(request);
  // A point's first instant follows the last of the point before, which is near only if the wave has come round.
  const isCyclic = manifest.instantCount === 1 || design.phases !== undefined;
  const chain = new Chain(sounder, visibleDbOf(manifest.scene));
  const rows: PartRow[] = [];
  const frames: StoredIonogram[] = [];
  let background: SharedBackground | undefined;
  for (const { point, instant } of framesOf(manifest, part)) {
    if (instant === 0 && !(isCyclic && design.followsNeighbour(point))) chain.forget();
    let scene = manifest.scene;
    try {
      scene = frameScene(design, point, instant);
      background = await backgroundFor(scene, run, resources, background);
      const sounded = await chain.sound(scene, background);
      for (const row of sounded.rows) rows.push({ point, instant, ...row });
      frames.push({ point, instant, echoes: sounded.echoes });
    } catch (error) {
      rows.push(...failedRows(scene, point, instant, error));
      frames.push({ point, instant, echoes: [] });
    }
  }
  const head = { id: manifest.id, part, device, maker: thisMaker(), rows, warnings: [...chain.warnings] };
  return { bytes: await encodePart(head, frames), ...chain.cost };
}

const soundHere: Sounder = (sounding) => inlinePool.run(soundingTask, sounding);

export const partTask: Task<PartRequest, PartOutput> = {
  name: "sweep-part",
  run: (request) => computePart(request, soundHere),
};

export const primingTask: Task<PartRequest, undefined> = {
  name: "sweep-priming",
  async run(request) {
    if (request.background) adopt(request.background);
    const [{ point, instant }] = framesOf(request.manifest, request.part);
    const scene = { ...frameScene(designFor(request), point, instant), tids: [] };
    const background = await backgroundFor(scene, request.run);
    for await (const sounding of soundingsOf(scene, background.links)) await background.soundQuiet(sounding);
  },
};

/** Each worker takes whole parts. A caller's own `resources` cannot go to a worker, which then gets single soundings. */
export function wasmEngine(pool: Pool, resources?: Resources): Engine {
  if (resources) {
    const sound: Sounder = (sounding) => pool.run(soundingTask, sounding);
    return { sound, run: (request) => computePart(request, sound, { resources }) };
  }
  return {
    sound: soundHere,
    run: (request) => pool.run(partTask, request),
    prime(request) {
      // Whatever goes wrong here will go wrong again in the parts, and be reported then.
      for (let i = 1; pool.size > 1 && i <= pool.size; i++) pool.run(primingTask, request).catch(() => undefined);
    },
  };
}
