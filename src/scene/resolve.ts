import type * as z from "zod";
import { InputError } from "../base/errors.js";
import type { Disturbance, Tid } from "../disturbances/list.js";
import type { Motion } from "../disturbances/waves/motion.js";
import type { Site, Track } from "../geo/earth.js";
import { parseTime } from "../text/times.js";
import { isRecord } from "../validation/parts.js";
import { formatPath } from "./key-path.js";
import { checkRules } from "./rules.js";
import type { Antenna } from "./schema/antenna.js";
import type { Radio } from "./schema/radio.js";
import { SCENE_VERSION, sceneSchema } from "./schema/scene.js";
import type { Field, Ionosphere, IriIonosphere, Link, Scene } from "./types.js";
import { upgraded } from "./upgrade.js";

type Optional<Type, Key extends keyof Type> = Omit<Type, Key> & Partial<Pick<Type, Key>>;

type Wave = Omit<Tid, keyof Motion> & Partial<Motion>;
type TidInput = Optional<Wave, "shape" | "phaseDeg"> | (Optional<Wave, "phaseDeg" | "azimuthDeg"> & { shape: "ring" });

type DisturbanceInput<Kind = Disturbance> = Kind extends Disturbance
  ? Optional<Kind, keyof Kind & ("peakKm" | "halfThicknessKm" | "scaleKm" | "baseKm")>
  : never;

type AntennaKey = "transmitAntenna" | "receiveAntenna";
type AntennaInput<Kind = Antenna> = Kind extends Antenna
  ? Optional<Kind, keyof Kind & ("heightM" | "azimuthDeg" | "droopDeg")>
  : never;

type StationInput = Site | (Omit<Site, "latDeg" | "lonDeg"> & ({ locator: string } | { track: Track }));

/** A scene as it is written: whatever has a default may be left out. */
export interface SceneInput extends Partial<
  Omit<
    Scene,
    | "version"
    | "time"
    | "transmitter"
    | "receiver"
    | "links"
    | "ionosphere"
    | "field"
    | "tids"
    | "disturbances"
    | "radio"
  >
> {
  version?: 1 | 2 | 3;
  time: string | Date;
  transmitter?: StationInput;
  receiver?: StationInput;
  links?: (Omit<Link, "transmitter" | "receiver"> & Record<"transmitter" | "receiver", StationInput>)[];
  ionosphere?: Exclude<Ionosphere, IriIonosphere> | Optional<IriIonosphere, "foF2Map">;
  field?: Field | { model: "dipole"; pole?: Site };
  tids?: TidInput[];
  disturbances?: DisturbanceInput[];
  radio?: Partial<Omit<Radio, AntennaKey> & Record<AntennaKey, AntennaInput>>;
}

const MAX_DEPTH = 8;

/** Checks a scene and fills in its defaults. The result shares nothing with the input, and resolves to itself. */
export function resolveScene(input: unknown): Scene {
  if (!isRecord(input)) throw new InputError("a scene is a set of keys such as time, transmitter and ionosphere");
  // Before anything else, since a newer scene may have keys that are unknown here.
  if (Number(input.version) > SCENE_VERSION) {
    const reason = `${Number(input.version)} is newer than this ionoray reads (${SCENE_VERSION}): update ionoray`;
    throw new InputError(reason, { key: "version" });
  }
  // Compiling a parser for each kind of object takes longer than parsing a scene without them.
  const parsed = sceneSchema.safeParse(withoutEmptyKeys(upgraded(input), 0), { jitless: true });
  if (!parsed.success) throw explain(parsed.error.issues, []);

  delete parsed.data.$schema;
  const scene: Scene = {
    ...parsed.data,
    version: SCENE_VERSION,
    time: instantOf(parsed.data.time),
  };
  checkRules(scene);
  return scene;
}

/** A scene's time in ISO 8601. `now` becomes the instant, to the second, so that a result can be repeated. */
export function instantOf(time: string): string {
  return parseTime(/^\s*now\s*$/i.test(time) ? `${new Date().toISOString().slice(0, 19)}Z` : time, { key: "time" });
}

/** A key with nothing after it counts as left out, except the 13 that YAML makes of `{latDeg: 56,13}`. */
function withoutEmptyKeys(value: unknown, depth: number): unknown {
  if (depth > MAX_DEPTH || value instanceof Date) return value;
  if (Array.isArray(value)) return value.map((item) => withoutEmptyKeys(item, depth + 1));
  if (!isRecord(value)) return value;
  const given = Object.entries(value).filter(([key, item]) => (item !== null && item !== undefined) || /^\d/.test(key));
  return Object.fromEntries(given.map(([key, item]) => [key, withoutEmptyKeys(item, depth + 1)]));
}

export function explain(issues: readonly z.core.$ZodIssue[], parent: PropertyKey[]): InputError {
  // A misspelt key also leaves the right one missing; the misspelling is the cause.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") path.push(issue.keys[0]);
  if (issue.code === "invalid_union") {
    const isOtherForm = ({ code, path }: z.core.$ZodIssue): boolean =>
      path.length === 0 && (code === "invalid_type" || code === "invalid_value");
    const meant = issue.errors.find((branch) => !branch.some(isOtherForm));
    if (meant) return explain(meant, path);
  }
  return new InputError(issue.message, { key: formatPath(path) });
}
