import { readFile, readdir } from "node:fs/promises";
import { basename, join, posix } from "node:path";
import { InputError } from "../base/errors.js";
import { parseScene } from "../scene/document.js";
import { filesOf } from "../scene/files.js";
import { sceneJsonSchema } from "../scene/schema/scene.js";
import { quote } from "../text/words.js";
import { meantName } from "../validation/parts.js";
import { errorCode, explainFileError } from "./file-errors.js";
import { writeTogether } from "./output/atomic.js";
import { packagePath } from "./package-path.js";

const EXAMPLES_FOLDER = packagePath("scenes");
const SCHEMA_FILE = "scene.schema.json";
const SCHEMA_COMMENT = "# yaml-language-server: $schema=";

/** The bundled scenes, by their paths under scenes/ without the extension. */
export async function exampleNames(): Promise<string[]> {
  const paths = await readdir(EXAMPLES_FOLDER, { recursive: true });
  return paths
    .filter((path) => path.endsWith(".yaml"))
    .map((path) => path.slice(0, -".yaml".length).replaceAll("\\", "/"))
    .sort();
}

export async function exampleTitle(name: string): Promise<string> {
  return (await parseScene(await readFile(join(EXAMPLES_FOLDER, `${name}.yaml`)))).title ?? "";
}

/** Writes an example as scene.yaml with every file that it needs, or nothing at all. Returns the paths. */
export async function copyExample(wanted: string, folder: string, overwrite: boolean): Promise<string[]> {
  return writeNewFiles(await exampleFiles(await findExample(wanted)), folder, overwrite);
}

/** Writes a scene's text as scene.yaml, beside the schema that an editor checks it by. Returns the paths. */
export function writeNewScene(text: string, folder: string, overwrite: boolean): Promise<string[]> {
  return writeNewFiles(sceneFiles(text), folder, overwrite);
}

async function writeNewFiles(contents: Map<string, Buffer>, folder: string, overwrite: boolean): Promise<string[]> {
  const files = [...contents].map(([name, data]) => ({ path: join(folder, name), data }));
  for (const [index, { path, data }] of overwrite ? [] : files.entries()) {
    const existing = await readFile(path).catch((error: unknown) => {
      if (errorCode(error) !== "ENOENT") throw explainFileError(error, path, "written");
    });
    // A background or schema that is already there, unchanged, is no obstacle.
    if (existing && (index === 0 || !existing.equals(data)))
      throw new InputError("already exists: add --force to replace it, or choose another folder with --dir", {
        file: path,
      });
  }
  await writeTogether(files);
  return files.map(({ path }) => path);
}

async function findExample(wanted: string): Promise<string> {
  const names = await exampleNames();
  const bare = wanted.toLowerCase().replace(/\.yaml$/, "");
  const found = names.find((name) => name === bare) ?? names.find((name) => basename(name) === bare);
  if (found) return found;
  const meant = meantName(bare, names);
  const hint = meant ? `; did you mean "${meant}"?` : ".";
  throw new InputError(`no example ${quote(wanted)}${hint} There are: ${names.join(", ")}`);
}

/** Contents by name, the scene first. Its text is edited in place, which keeps the comments. */
async function exampleFiles(name: string): Promise<Map<string, Buffer>> {
  let text = await readFile(join(EXAMPLES_FOLDER, `${name}.yaml`), "utf8");
  const needed = new Map<string, Buffer>();
  for (const file of Object.values(filesOf(await parseScene(text)))) {
    const source = posix.join(posix.dirname(name), file);
    needed.set(source, await readFile(join(EXAMPLES_FOLDER, source)));
    text = text.replaceAll(file, source);
  }
  const observed = await readFile(join(EXAMPLES_FOLDER, `${name}.observed.csv`)).catch(() => undefined);
  if (observed) needed.set(`${basename(name)}.observed.csv`, observed);
  return new Map([...sceneFiles(text), ...needed]);
}

function sceneFiles(text: string): Map<string, Buffer> {
  const lines = text.split("\n").filter((line) => !line.startsWith(SCHEMA_COMMENT));
  return new Map([
    ["scene.yaml", Buffer.from([SCHEMA_COMMENT + SCHEMA_FILE, ...lines].join("\n"))],
    [SCHEMA_FILE, Buffer.from(`${JSON.stringify(sceneJsonSchema(), null, 2)}\n`)],
  ]);
}
