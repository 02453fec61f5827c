// Tells the user's own edits from what a lesson's steps have done.
import { type Scene, resolveScene } from "../../src/index.js";
import { isRecord } from "../../src/inner.js";
import { afterSteps } from "./steps.js";
import { type State, type View, settled } from "./view.js";

/** Whatever the order of their keys. An absent key equals an undefined one. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b || typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const [one, other] = [a, b] as Record<string, unknown>[];
  return Object.keys({ ...one, ...other }).every((key) => isSame(one[key], other[key]));
}

/** Values of one build can be mixed key by key. A list of plain values, and so a table, is one value. */
function buildOf(value: unknown): string | undefined {
  if (Array.isArray(value)) return value.every(isRecord) ? `list of ${value.length}` : undefined;
  return isRecord(value) ? JSON.stringify([value.model, value.shape, value.kind]) : undefined;
}

/** `start`, with each part of `now` that is not as the start or a step has it. */
function merged(start: unknown, stepped: unknown[], now: unknown): unknown {
  if ([start, ...stepped].some((known) => isSame(known, now))) return start;
  if (buildOf(now) === undefined || buildOf(now) !== buildOf(start)) return now;
  const part = (key: string | number): unknown => {
    const [atStart, present, ...others] = [start, now, ...stepped].map((whole) => (whole as never)?.[key] as unknown);
    return merged(atStart, others, present);
  };
  if (Array.isArray(now)) return now.map((_, i) => part(i));
  const entries = Object.keys({ ...(start as object), ...(now as object) }).map((key) => [key, part(key)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** The state after each step, as far as they can be taken. */
function stepsFrom(start: State): State[] {
  return (start.scene.lesson?.steps ?? []).flatMap((_, i) => {
    try {
      return [afterSteps(start, i)];
    } catch {
      return []; // The step says so when it is taken.
    }
  });
}

/** The lesson before its first step, with the edits that have been made since `start`. */
export function startOf(start: State, now: State): State {
  const stepped = stepsFrom(start);
  if (stepped.length === 0 || !isSame(start.scene.lesson, now.scene.lesson)) return now;
  const [scene, view] = (["scene", "view"] as const).map((part) =>
    merged(
      start[part],
      stepped.map((state) => state[part]),
      now[part],
    ),
  );
  // Time that has run by itself is no edit.
  const hasRun = [now, ...stepped].some((state) => state.view.playing);
  const time = hasRun && { offsetS: start.view.offsetS, playing: start.view.playing };
  try {
    return settled({ scene: resolveScene(scene), view: { ...(view as View), ...time } });
  } catch {
    return now; // The edits hold only together with a step.
  }
}

const physicsOf = ({ title: _title, lesson: _lesson, ...physics }: Scene): unknown => physics;

/** The scenes of which a lesson's words speak: its own, and that after each step. */
export const scenesOf = (written: State): Scene[] => [written, ...stepsFrom(written)].map(({ scene }) => scene);

export const isAmong = (scenes: Scene[], scene: Scene): boolean =>
  scenes.some((atStart) => isSame(physicsOf(atStart), physicsOf(scene)));

/** Without the sentences that hold a figure. The 2 of F2 is none. */
export const withoutFigures = (text: string): string =>
  [...new Intl.Segmenter("en", { granularity: "sentence" }).segment(text)]
    .flatMap(({ segment }) => (/(?<![\p{L}\d])\d/u.test(segment) ? [] : segment))
    .join("")
    .trim();
