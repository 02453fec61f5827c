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
  const scene = /\s/.test(paths[0]) ? `"${paths[0]}"` : paths[0];
  await print(`Wrote ${paths.join(", ")}\nNext: ionoray ionogram ${scene} --out ionogram.png\n`);
}
