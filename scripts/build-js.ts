// Turns src/ into dist/, file for file. Types are checked and declared by tsc.
import { mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const entryPoints = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts") && !name.endsWith(".d.ts"))
  .map((name) => join("src", name));

const { outputFiles } = await build({
  entryPoints,
  outdir: "dist",
  outbase: "src",
  format: "esm",
  target: "es2023",
  write: false,
});

// Renaming into place lets a running command or test keep loading whole files during a rebuild.
for (const { path, contents, text } of outputFiles) {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, contents, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  renameSync(draft, path);
}
