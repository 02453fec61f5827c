import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { copyExample, exampleNames, exampleTitle } from "../../node/examples.js";
import { print } from "../terminal.js";

export interface InitOptions {
  list?: boolean;
  dir: string;
  force?: boolean;
}

export async function run(example: string, { list, dir, force = false }: InitOptions): Promise<void> {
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
