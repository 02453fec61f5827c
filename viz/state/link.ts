// The state as the part of an address after "#". A stored format: links of every version must go on opening.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import * as z from "zod";
import { InputError, type Ionosphere, resolveScene } from "../../src/index.js";
import { asComputed, formatPath, viewKeys } from "../../src/inner.js";
import { isSame } from "./edits.js";
import { type State, opening, settled } from "./view.js";

const LINK_VERSION = 1;
/** Room for the largest table of a waveform, with every digit. */
const MOST_CHARACTERS = 600_000;
const MOST_BYTES = 1_000_000;

const coordinate = z.number().min(-1e8).max(1e8);
const point = z.tuple([coordinate, coordinate, coordinate]);
const look = z
  .object({
    ...viewKeys,
    link: z.int().min(0),
    picked: z.string().max(40),
    pose: z.object({ positionKm: point, targetKm: point }),
  })
  .partial();
const contents = z.object({
  scene: z.unknown(),
  view: look,
  start: z.object({ scene: z.unknown().optional(), view: look }).optional(),
  isEdited: z.boolean().optional(),
  standIn: z.unknown().optional(),
});

export interface Shared extends State {
  /** The lesson before its first step, as its author has it. */
  start?: State;
  /** The lesson's words were written for another scene. */
  isEdited?: boolean;
  /** Only in links of earlier releases: the F2 peak as a few numbers, for a page that lacks the table of peaks. */
  standIn?: Ionosphere;
}

/** `v1=`, then the state as JSON, deflated, in base64url. */
export function encodeLink({ start, ...shared }: Shared): string {
  const brief = start && isSame(start.scene, shared.scene) ? { view: start.view } : start;
  const bytes = strToU8(JSON.stringify({ ...shared, start: brief }));
  const packed = strFromU8(deflateSync(bytes), true);
  const text = btoa(packed).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (text.length > MOST_CHARACTERS || bytes.length > MOST_BYTES)
    throw new InputError("This scene is too large for a link: save it as a file.");
  return `v${LINK_VERSION}=${text}`;
}

function unpack(text: string): unknown {
  try {
    const packed = strToU8(atob(text.replaceAll("-", "+").replaceAll("_", "/")), true);
    return JSON.parse(strFromU8(inflateSync(packed, { out: new Uint8Array(MOST_BYTES) })));
  } catch {
    throw new InputError("it is damaged or cut short: ask for it again");
  }
}

const OPTIONAL = { zoom: undefined, aimDeg: undefined, panel: undefined, crescents: undefined };

function stateOf(given: unknown, shown: z.infer<typeof look>): State {
  const { scene, view } = opening(resolveScene(asComputed(given)));
  // What a link leaves out was switched off, whatever its lesson opens with.
  return settled({ scene, view: { ...view, ...OPTIONAL, ...shown } });
}

export function decodeLink(fragment: string): Shared {
  const [, version, text] = /^v(\d+)=(.*)$/s.exec(fragment) ?? [];
  if (!version || text.length > MOST_CHARACTERS) throw new InputError("it is not one that this viewer made");
  if (Number(version) > LINK_VERSION) throw new InputError("it was made by a newer ionoray: update this one");
  const parsed = contents.safeParse(unpack(text));
  if (!parsed.success) {
    const [{ message, path }] = parsed.error.issues;
    throw new InputError(message, { key: formatPath(path) });
  }
  const { scene, view, start, isEdited, standIn } = parsed.data;
  const state = stateOf(scene, view);
  return {
    ...state,
    ...(start && { start: stateOf(start.scene ?? scene, start.view) }),
    ...(isEdited && { isEdited }),
    ...(standIn !== undefined && { standIn: resolveScene({ ...state.scene, ionosphere: standIn }).ionosphere }),
  };
}
