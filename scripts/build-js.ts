// Turns src/ into dist/, file for file. Types are checked and declared by tsc.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { writeOutput } from "./write-output.js";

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

for (const { path, contents, text } of outputFiles) writeOutput(path, contents, text.startsWith("#!") ? 0o755 : 0o644);

// What is left of a deleted source must not reach the package. Other steps own dist/assets/.
for (const name of readdirSync("dist", { recursive: true, encoding: "utf8" })) {
  const source = join("src", name.replace(/\.(js|d\.ts)$/, ".ts"));
  const orphaned = source.endsWith(".ts") && !name.startsWith("assets") && !existsSync(source);
  if (orphaned) rmSync(join("dist", name), { force: true });
}
