import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { copyExample, exampleNames, exampleTitle } from "../../node/examples.js";
import { withCarrierOptions, withReadingOptions } from "../observation-options.js";
import { parsePlace } from "../place.js";
import { print } from "../terminal.js";
import type { InitOptions } from "./init-from.js";

async function run(example: string, options: InitOptions): Promise<void> {
  const { list, from, dir, force = false, ...others } = options;
  if (from) return (await import("./init-from.js")).initFrom(from, options);
  if (Object.keys(others).length > 0) throw new InputError("the options that describe your own files need --from FILE");
  if (list) {
    const names = await exampleNames();
    const width = Math.max(...names.map((name) => name.length));
    for (const name of names) await print(`${name.padEnd(width)}  ${await exampleTitle(name)}\n`);
    return;
  }
  const paths = await copyExample(example, dir, force);
  // An example's comments list its commands, the most telling first.
  const first = /^#\s+(ionoray \w+ scene\.yaml.*)$/m.exec(await readFile(paths[0], "utf8"))?.[1];
  const next = paths.reduce(
    (command, path) => command.replace(` ${basename(path)}`, () => (/\s/.test(path) ? ` "${path}"` : ` ${path}`)),
    first ?? "ionoray ionogram scene.yaml --out ionogram.png",
  );
  await print(`Wrote ${paths.join(", ")}\nNext: ${next}\n`);
}

export function register(program: Command): void {
  const command = program
    .command("init")
    .description("write an example as scene.yaml, or a starting scene for your own files")
    .argument("[example]", "one of those that --list shows", "crescent")
    .option("--list", "list the examples")
    .option("--dir <folder>", "where to write", ".")
    .option("--force", "replace files that are already there")
    .optionsGroup("For your own files:")
    .option(
      "--from <files...>",
      "take the stations and times from these ionograms, Doppler records, profiles or tables of foF2",
    )
    .option("--at <lat,lon>", "the station or receiver, if the files do not say", parsePlace)
    .option("--transmitter <lat,lon>", "the far end of an oblique link", parsePlace);
  withCarrierOptions(withReadingOptions(command)).action(async (example: string, options: InitOptions) => {
    if (options.from && command.args.length > 0)
      command.error("error: give an example or --from, not both", { exitCode: 2 });
    await run(example, options);
  });
}
