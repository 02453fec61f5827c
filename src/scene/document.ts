// Scenes as text: YAML, JSON, or the JSON result of an earlier run.
import { Document, LineCounter, isMap, isNode, isScalar, isSeq, parseDocument, visit } from "yaml";
import { InputError } from "../base/errors.js";
import { decodeText, dependsOnEncoding } from "../text/decode.js";
import { quote } from "../text/words.js";
import { isRecord } from "../validation/parts.js";
import { tableFilesOf } from "./files.js";
import { type Step, formatPath, parsePath, splitPath } from "./key-path.js";
import { type Overrides, applySettings } from "./paths.js";
import { resolveScene } from "./resolve.js";
import type { Scene } from "./types.js";
import { asComputed } from "./upgrade.js";

export interface ParseOptions {
  /** Names the source in messages. */
  file?: string;
  overrides?: Overrides;
}

export interface SceneDocument {
  scene: Scene;
  warnings: string[];
  /** Adds the file and line to an InputError that names a scene key. Anything else is returned as it is. */
  locate(error: unknown): unknown;
}

interface Source {
  value: unknown;
  lineOf(steps: Step[]): number | undefined;
}

const MAX_SCENE_CHARACTERS = 1_000_000;
/** Enough for both ends of every link, also through a second alias; it still stops aliases that multiply. */
const MAX_ALIASES = 4096;

/** Like `resolveScene`, from YAML or JSON, with line numbers in errors. */
export async function parseScene(input: string | Uint8Array, options: ParseOptions = {}): Promise<Scene> {
  return (await parseSceneDocument(input, options)).scene;
}

/** With `readFile`, a track or an antenna pattern that is named as a file becomes part of the scene. */
export async function parseSceneDocument(
  input: string | Uint8Array,
  { file, overrides = {} }: ParseOptions = {},
  readFile?: (name: string) => Promise<{ bytes: Uint8Array; file: string }>,
): Promise<SceneDocument> {
  const guesses: string[] = [];
  const text = await decodeText(input, file, (warning) => guesses.push(warning));
  const source = readResult(text) ?? readYaml(text, file);
  if (!isRecord(source.value)) {
    const found = source.value === null ? "the file is empty" : "this is not a scene";
    throw new InputError(`${found}: a scene has keys such as time, transmitter and ionosphere`, { file, line: 1 });
  }
  const overridden = Object.keys(overrides).map((path) => `${formatPath(parsePath(path))}.`);

  function locate(error: unknown): unknown {
    if (!(error instanceof InputError) || error.place.file !== undefined) return error;
    const { key } = error.place;
    if (key === undefined) return error;
    // The file's line would show another value than the one at fault.
    const isOverridden = overridden.some(
      (path) => `${key}.`.startsWith(path) || key.startsWith(`${path.slice(0, -1)}[`),
    );
    if (isOverridden) return new InputError(error.reason, { file: `${file ?? "scene"} (as overridden)`, key });
    return new InputError(error.reason, { file, line: source.lineOf(splitPath(key)), key });
  }

  try {
    const given = applySettings(source.value, overrides);
    const { value, warnings } =
      readFile && tableFilesOf(given).length > 0
        ? await (await import("./table-files.js")).withTables(given, readFile)
        : { value: given, warnings: [] };
    const scene = resolveScene(value);
    return {
      scene,
      warnings: [...guesses.filter(() => dependsOnEncoding(JSON.stringify(scene))), ...warnings],
      locate,
    };
  } catch (error) {
    throw locate(error);
  }
}

function readResult(text: string): Source | undefined {
  if (!/^\s*\{/.test(text) || !text.includes('"scene"')) return undefined;
  try {
    const { scene, models } = JSON.parse(text) as Record<string, unknown>;
    return isRecord(scene) ? { value: asComputed(scene, models), lineOf: () => undefined } : undefined;
  } catch {
    return undefined; // The YAML reader says where the fault is.
  }
}

export function readYaml(text: string, file?: string): Source {
  if (text.length > MAX_SCENE_CHARACTERS) throw new InputError("too large for a scene: the limit is 1 MB", { file });
  const lineCounter = new LineCounter();
  // Text pasted from a page or a word processor brings no-break spaces, and JSON from an editor // comments.
  const tidied = text.replaceAll("\u00a0", " ").replace(/^[ \t]*\/\/ /gm, " # ");
  const document = parseDocument(tidied, {
    lineCounter,
    merge: true,
    prettyErrors: false,
    logLevel: "error",
  });
  const [fault] = document.errors;
  if (fault) {
    const reason = fault.code === "MULTIPLE_DOCS" ? "a file holds one scene" : fault.message.slice(0, 200);
    const { line } = lineCounter.linePos(Math.min(fault.pos[0], tidied.trimEnd().length));
    throw new InputError(`not valid YAML or JSON: ${reason}`, { file, line });
  }
  try {
    return {
      value: document.toJS({ maxAliasCount: MAX_ALIASES }),
      lineOf: (steps) => lineCounter.linePos(offsetOf(document, steps)).line,
    };
  } catch (error) {
    throw new InputError(`not valid YAML: ${(error as Error).message}`, { file });
  }
}

/** Where a key stands or, if it is missing, the nearest of its parents. */
function offsetOf(document: Document, steps: Step[]): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of steps) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
      : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marker = pair?.key ?? node;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

/** Settings such as `tids[0].amplitude=0.05`, each value in YAML. */
export function parseOverrides(settings: readonly string[]): Overrides {
  const overrides = new Map<string, unknown>();
  for (const setting of settings) {
    const [, path, text] = /^([^=]+)=(.*\S.*)$/s.exec(setting) ?? [];
    if (!path) throw new InputError(`${quote(setting)} is not PATH=VALUE, such as tids[0].amplitude=0.05`);
    const key = formatPath(parsePath(path.trim()));
    overrides.delete(key); // The later setting also comes later in the order.
    overrides.set(key, parseValue(text.trim(), key));
  }
  return Object.fromEntries(overrides);
}

function parseValue(text: string, key: string): unknown {
  // Left to YAML, a title such as "Day 2: noon #3" would be cut up.
  if (!/^[[{"']/.test(text) && /[\s#*&!@%`|>]/.test(text)) return text;
  try {
    return readYaml(text).value;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${quote(text)} is ${error.reason}`, { key }) : error;
  }
}

/** A scene file, with sites, ranges and lists of numbers each on one line. */
export function sceneToYaml(scene: Scene): string {
  const document = new Document(scene, { aliasDuplicateObjects: false });
  visit(document, {
    Map: (_, map) => void (map.flow = map.items.length <= 4 && map.items.every(({ value }) => isScalar(value))),
    Seq: (_, seq) => void (seq.flow = seq.items.every(isScalar)),
  });
  // With a width, a longer list would take a line for each number.
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
