// A part is the unit of work, of resuming and of sharding. Its frames are fixed, so nothing depends on who runs it.
import { type Pool, type Task, inlinePool } from "../base/pool.js";
import { linksOf, valuesOf } from "../scene/access.js";
import type { Scene } from "../scene/types.js";
import { soundingTask } from "../sounding/sounding.js";
import { Chain, type Sounder } from "./chain.js";
import { SweepDesign } from "./design.js";
import { type SummaryRow, type SweepManifest, framesOf } from "./format.js";
import { type Frame, encodePart } from "./part.js";
import { type Setting, settingFor } from "./setting.js";

export interface PartOrder {
  manifest: SweepManifest;
  part: number;
  /** Differs from run to run: see `settingFor`. */
  run: string;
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
  run(order: PartOrder): Promise<PartOutput>;
}

/** Weaker echoes are kept, but a sounder would hardly see them. */
const DEFAULT_WEAKEST_DB = -20;

let latest: { run: string; design: SweepDesign } | undefined;

/** A large Latin hypercube is too costly to shuffle for each part. */
function designFor({ manifest, run }: PartOrder): SweepDesign {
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

export async function computePart(order: PartOrder, sounder: Sounder, device?: string): Promise<PartOutput> {
  const { manifest, part, run } = order;
  const design = designFor(order);
  const { phases, weakestDb = DEFAULT_WEAKEST_DB } = manifest.scene.sweep ?? {};
  // A point's first instant follows the last of the point before, which is near only if the wave has come round.
  const isCyclic = manifest.instantCount === 1 || phases !== undefined;
  const chain = new Chain(sounder, weakestDb);
  const rows: SummaryRow[] = [];
  const frames: Frame[] = [];
  let setting: Setting | undefined;
  for (const { point, instant } of framesOf(manifest, part)) {
    if (instant === 0 && !(isCyclic && design.followsNeighbour(point))) chain.forget();
    let scene = manifest.scene;
    try {
      scene = frameScene(design, point, instant);
      setting = await settingFor(scene, run, setting);
      const sounded = await chain.sound(scene, setting);
      for (const row of sounded.rows) rows.push({ point, instant, ...row });
      frames.push({ point, instant, echoes: sounded.echoes });
    } catch (error) {
      rows.push(...failedRows(scene, point, instant, error));
      frames.push({ point, instant, echoes: [] });
    }
  }
  const head = { id: manifest.id, part, device, rows, warnings: [...chain.warnings] };
  return { bytes: await encodePart(head, frames), ...chain.cost };
}

const soundHere: Sounder = (sounding) => inlinePool.run(soundingTask, sounding);

export const partTask: Task<PartOrder, PartOutput> = {
  name: "sweep-part",
  run: (order) => computePart(order, soundHere),
};

/** Each worker takes whole parts. */
export function wasmEngine(pool: Pool): Engine {
  return { sound: soundHere, run: (order) => pool.run(partTask, order) };
}
