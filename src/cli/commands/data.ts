import type { Command } from "commander";
import { fetchData } from "../../node/data/fetch.js";
import { dataFolder } from "../../node/data/folder.js";
import { dataStatus, importData } from "../../node/data/import.js";
import { counted } from "../../text/words.js";
import { createProgressBar } from "../progress.js";
import { print } from "../terminal.js";

const NAMES_SHOWN = 4;

function someOf(files: readonly { name: string }[]): string {
  const shown = files.slice(0, NAMES_SHOWN).map(({ name }) => name);
  return shown.join(", ") + (files.length > NAMES_SHOWN ? ` and ${files.length - NAMES_SHOWN} more` : "");
}

async function runStatus(): Promise<void> {
  const files = await dataStatus();
  const missing = files.filter(({ state }) => state === "missing");
  const altered = files.filter(({ state }) => state === "altered");
  const usable = altered.length + files.filter(({ state }) => state === "good").length;
  const lines = [`Data folder: ${dataFolder()}`, `${usable} of ${files.length} files are ready`];
  for (const { name, state, note, line } of files) {
    if (state === "damaged") lines.push(`Damaged: ${name}:${line}: ${note}`);
    else if (note) lines.push(`${name}: ${note}`);
  }
  if (altered.length > 0) lines.push(`Altered (readable, but with another checksum): ${someOf(altered)}`);
  if (missing.length > 0) lines.push(`Missing: ${someOf(missing)}`);
  if (usable < files.length)
    lines.push(
      "IRI runs without them, from its built-in maps and an estimate of solar activity.",
      "To complete the folder, run `ionoray data fetch` or `ionoray data import DIR`",
    );
  await print(`${lines.join("\n")}\n`);
}

async function runImport(from: string): Promise<void> {
  const names = await importData(from);
  await print(`Imported ${counted(names.length, "file")}\n`);
  await runStatus();
}

async function runFetch(): Promise<void> {
  const bar = createProgressBar();
  const { fetched, kept, failed, unanswered } = await fetchData({ onProgress: bar.update }).finally(bar.stop);
  await print(`Fetched ${counted(fetched.length, "file")}; ${kept.length} needed no update\n`);
  await runStatus();
  for (const { name, url, cause } of unanswered)
    process.stderr.write(`warning: ${name} may not be the latest issue, since ${new URL(url).host} failed: ${cause}\n`);
  const reasons = failed.map(({ url, cause }) => `${new URL(url).host}: ${cause}`);
  for (const reason of new Set(reasons)) {
    process.stderr.write(`Could not fetch ${someOf(failed.filter((_, i) => reasons[i] === reason))} from ${reason}\n`);
    process.exitCode = 1;
  }
}

export function register(program: Command): void {
  const data = program.command("data").description("manage the folder of IRI's files (IONORAY_DATA, else your cache)");
  data.command("fetch").description("download IRI's files and IGRF-14, or update the solar indices").action(runFetch);
  data
    .command("import")
    .description("copy the files from a folder on disk")
    .argument("<dir>", "folder with files such as ccir11.asc and ig_rz.dat")
    .action(runImport);
  data.command("status").description("show the folder, the dates it covers and what is missing").action(runStatus);
}
