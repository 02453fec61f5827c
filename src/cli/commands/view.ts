import { spawn } from "node:child_process";
import { readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { writeTogether } from "../../node/output/atomic.js";
import { viewerFiles } from "../../node/viewer/files.js";
import { type ViewOptions, type Viewer, view } from "../../node/viewer/server.js";
import { parseOverrides } from "../../scene/document.js";
import { collect, numberFrom } from "../options.js";
import { print, tell } from "../terminal.js";

interface ViewCommandOptions {
  port?: number;
  open: boolean;
  set?: string[];
  export?: string;
}

/** The same from run to run where possible, so that saved links go on working. */
const USUAL_PORT = 8437;

function openBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer.exe" };
  spawn(openers[process.platform] ?? "xdg-open", [url], { stdio: "ignore", detached: true })
    .on("error", () => tell("No browser could be started: open the address yourself."))
    .unref();
}

async function exportTo(folder: string): Promise<void> {
  // An export that failed leaves empty folders at most.
  const entries = await readdir(folder, { withFileTypes: true, recursive: true }).catch(() => []);
  if (entries.some((entry) => !entry.isDirectory()))
    throw new InputError("is not empty: name a new folder", { file: folder });
  const files = [...(await viewerFiles())].map(async ([address, file]) => ({
    path: join(folder, address),
    data: await readFile(file),
  }));
  await writeTogether(await Promise.all(files));
  tell(`Wrote the viewer to ${folder}. Any static web host can serve it.`);
}

function onUsualPort(options: ViewOptions): Promise<Viewer> {
  // A fault of the scene's comes again from the second try.
  return view({ ...options, port: USUAL_PORT }).catch(() => view(options));
}

async function run(scene: string | undefined, options: ViewCommandOptions): Promise<void> {
  const { port, set = [] } = options;
  if (scene === undefined && set.length > 0) throw new InputError("--set needs a scene to change");
  if (options.export !== undefined) {
    if (scene !== undefined) throw new InputError("--export takes no scene: share a scene as a link to the viewer");
    return exportTo(options.export);
  }
  const wanted = { scene, overrides: parseOverrides(set) };
  const { url } = await (port === undefined ? onUsualPort(wanted) : view({ ...wanted, port }));
  await print(`${url}\n`);
  tell("The viewer is at that address. Ctrl-C stops it.");
  if (options.open) openBrowser(url);
}

export function register(program: Command): void {
  program
    .command("view")
    .description("see the rays and the ionogram live, in a browser")
    .argument("[scene]", "a scene, or a sweep's folder (default: the examples and lessons)")
    .option(
      "--port <n>",
      "the port on loopback; 0 takes any (default: 8437, or any if that is taken)",
      numberFrom(0, 65_535),
    )
    .option("--no-open", "only print the address")
    .option("--set <path=value>", "change a scene value, such as 'tids[0].amplitude=0.05'; repeatable", collect)
    .option("--export <folder>", "copy the viewer there, for a static web host, and exit")
    .action(run);
}
