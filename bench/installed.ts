// The command as a user has it: packed, and installed from the tarball into a folder of its own.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "./yardstick.js";

let command: string | undefined;

function install(): string {
  const folder = mkdtempSync(join(tmpdir(), "ionoray-installed-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const npm = (cwd: string, ...words: string[]): unknown =>
    execFileSync("npm", [...words, "--ignore-scripts", "--loglevel=error"], {
      cwd,
      stdio: ["ignore", "ignore", "inherit"],
    });
  npm(ROOT, "pack", "--pack-destination", folder);
  const [tarball] = readdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{"private": true}');
  npm(folder, "install", "--prefer-offline", "--no-audit", "--no-fund", join(folder, tarball));
  return join(folder, "node_modules/ionoray/dist/cli/main.js");
}

/** Its script. It is installed anew in each run of the benchmark, so it is never that of another build. */
export const installedCommand = (): string => (command ??= install());
