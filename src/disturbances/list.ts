// Every shape of wave and kind of disturbance. The rest of the code reaches them through this file alone.
import type * as z from "zod";
import { list, variants } from "../validation/parts.js";
import { type Flare, flare } from "./events/flare.js";
import { type Patch, patch } from "./events/patch.js";
import { type SporadicE, sporadicE } from "./events/sporadic-e.js";
import { type Storm, storm } from "./events/storm.js";
import type { DisturbanceKind, WaveShape } from "./types.js";
import type { WaveKeys } from "./waves/common.js";
import { withPhase } from "./waves/motion.js";
import { type PacketKeys, packet } from "./waves/packet.js";
import { plane } from "./waves/plane.js";
import { front, pulse } from "./waves/pulse.js";
import { ring } from "./waves/ring.js";
import { straight } from "./waves/straight.js";
import { type WaveformKeys, waveform } from "./waves/waveform.js";

const SHAPES = { straight, plane, ring, packet, pulse, front, waveform };
const KINDS = { "sporadic-e": sporadicE, flare, storm, patch };

/** A travelling ionospheric disturbance. */
export interface Tid extends WaveKeys, Partial<Omit<PacketKeys & WaveformKeys, keyof WaveKeys>> {
  shape: keyof typeof SHAPES;
}

export type Disturbance = SporadicE | Flare | Storm | Patch;

export const shapeOf = ({ shape }: Pick<Tid, "shape">): WaveShape<Tid> => SHAPES[shape] as WaveShape<Tid>;

/** The greatest amplitude that a wave reaches. */
export const peakAmplitudeOf = (tid: Tid): number => Math.abs(tid.amplitude) * (shapeOf(tid).peakOf?.(tid) ?? 1);

export const kindOf = ({ kind }: Disturbance): DisturbanceKind<Disturbance> => KINDS[kind];

/** What the kernel has room for, of each. */
const MOST = 16;

function oneOf(tag: string, modules: Record<string, { schema: z.ZodObject }>): z.ZodType<object> {
  const [first, ...others] = Object.values(modules).map(({ schema }) => schema);
  return variants(tag, [first, ...others]);
}

export const tids = list(oneOf("shape", SHAPES).transform(withPhase) as z.ZodType<Tid>, 0, MOST);
export const disturbances = list(oneOf("kind", KINDS) as z.ZodType<Disturbance>, 0, MOST).describe(
  "Sporadic E, flares, storms and local patches, added to the background.",
);
