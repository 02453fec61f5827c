import * as z from "zod";
import { choice, flag, keys, list, number, text, wants } from "../../validation/parts.js";

const PANELS = ["rays", "profile", "doppler", "band", "wave", "map"] as const;
const CONTROLS = [
  ...(["launch", "distance", "modes", "field", "critical", "peak"] as const),
  ...(["amplitude", "wavelength", "azimuth", "elevation", "period", "phase", "duration"] as const),
];

export type LessonControl = (typeof CONTROLS)[number];

/** What the viewer shows of a scene. */
export interface SceneView {
  frequencyMHz: number;
  offsetS: number;
  playing: boolean;
  rays: "arriving" | "fan";
  camera: "orbit" | "side" | "top" | "receiver";
  heightScale: number;
  colorBy: "mode" | "doppler" | "azimuth" | "power";
  show: ("section" | "surface" | "field" | "undisturbed" | "illumination")[];
  /** The ends of the ionogram's axes. */
  zoom?: { frequencyMHz: number[]; groupPathKm: number[] };
  /** The plot under the ionogram. */
  panel?: (typeof PANELS)[number];
  /** The launch elevation of one ray that is aimed by hand. */
  aimDeg?: number;
  /** Whether crescents are marked on the ionogram. Default: true. */
  crescents?: boolean;
}

/** Something to try, which the viewer can also do. */
export interface LessonStep {
  text: string;
  /** Scene values by path. */
  set?: Record<string, unknown>;
  view?: Partial<SceneView>;
  /** Sends a pulse along the rays. */
  pulse?: boolean;
}

/** Words and a first view for the viewer. No result depends on them. */
export interface Lesson {
  caption?: string;
  tryThis?: string[];
  steps?: LessonStep[];
  /** Those that stay while presenting. */
  controls?: LessonControl[];
  view?: Partial<SceneView>;
}

const span = (high: number, description: string): z.ZodType<number[]> =>
  list(number(0, high, "One end."), 2, 2)
    .refine(([from, to]) => from < to, { error: "must rise, such as [6, 10]" })
    .describe(description);

/** What the viewer shows. Lessons and shared links both hold these keys. */
export const viewKeys = {
  frequencyMHz: number(0.01, 10_000, "The frequency whose rays are drawn."),
  offsetS: number(-1e8, 1e8, "The instant, in seconds after the scene's time."),
  playing: flag("Whether time runs."),
  rays: choice(["arriving", "fan"]).describe("Only the rays that reach the receiver, or the fan as well."),
  camera: choice(["orbit", "side", "top", "receiver"]).describe("Where the scene is seen from."),
  heightScale: number(1, 10, "How many times heights are exaggerated."),
  colorBy: choice(["mode", "doppler", "azimuth", "power"]).describe("What colours the echoes."),
  show: list(choice(["section", "surface", "field", "undisturbed", "illumination"]), 0, 5).describe(
    "What is drawn besides the rays.",
  ),
  zoom: keys({
    frequencyMHz: span(20_000, "The ends of the frequency axis."),
    groupPathKm: span(1e6, "The ends of the group-path axis."),
  }).describe("The part of the ionogram in view."),
  panel: choice(PANELS).describe("The plot under the ionogram."),
  aimDeg: number(1, 90, "The launch elevation of one ray that is aimed by hand."),
  crescents: flag("Whether crescents are marked on the ionogram. Default: true."),
};

const step = keys({
  text: text(500, "What to do, and what is then seen."),
  set: z
    .record(z.string(), z.unknown(), { error: wants("values by path, such as {maxHops: 2}") })
    .optional()
    .describe("The scene values that it changes, by the paths that --set takes."),
  view: keys(viewKeys).partial().optional().describe("What it changes in the view."),
  pulse: flag("Whether it sends a pulse along the rays.").optional(),
});

export const lesson: z.ZodType<Lesson> = keys({
  caption: text(2000, "A few sentences on what is seen.").optional(),
  tryThis: list(text(500, "Something to try."), 0, 8).optional(),
  steps: list(step, 0, 8).optional().describe("Things to try in order, which a click carries out."),
  controls: list(choice(CONTROLS), 0, 6).optional().describe("The controls that stay while presenting."),
  view: keys(viewKeys).partial().optional().describe("How the viewer opens."),
}).describe("Words and a first view for `ionoray view`. Other commands ignore it.");
