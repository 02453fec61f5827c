// Turns src/ into dist/: the library file for file, and the command and its worker as one bundle each, which start in
// a third of the time. Types are checked and declared by tsc.
import { existsSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { writeOutput } from "./write-output.js";

const common = { format: "esm", target: "es2023", write: false } satisfies BuildOptions;

const library = await build({
  ...common,
  entryPoints: readdirSync("src", { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts") && !name.endsWith(".d.ts") && !name.startsWith("cli"))
    .map((name) => join("src", name)),
  outdir: "dist",
  outbase: "src",
});

const bundling = {
  ...common,
  outdir: "dist/cli",
  bundle: true,
  platform: "node",
  metafile: true,
  // Names are kept for stack traces and profiles.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  // These are large or load files of their own, and are imported only when needed.
  external: ["@resvg/resvg-js", "h5wasm", "tinypool", "undici", "#gpu-js"],
  plugins: [
    {
      name: "share the library's copy of IRI's maps",
      setup: (bundle) =>
        bundle.onResolve({ filter: /^\.\/embedded\.js$/ }, ({ resolveDir }) =>
          resolveDir.endsWith("iri") ? { path: "#dist/medium/iri/embedded.js", external: true } : undefined,
        ),
    },
  ],
} satisfies BuildOptions;

const starters = await build({
  ...bundling,
  entryPoints: { main: "src/cli/main.ts", worker: "src/node/worker.ts" },
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
});

function noticesOf(inputs: string[]): string {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Record<string, string>;
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`## ${name} (${license})`, ...files.map((file) => readFileSync(join(folder, file), "utf8"))].join("\n\n");
  });
  return `# Packages bundled into the command\n\n${notices.join("\n\n")}`;
}

const outputs = [...library.outputFiles, ...starters.outputFiles];
for (const { path, contents, text } of outputs) writeOutput(path, contents, text.startsWith("#!") ? 0o755 : 0o644);
writeOutput("dist/cli/LICENSES.md", noticesOf(Object.keys(starters.metafile.inputs)));

// What is left of a deleted source must not reach the package. Other steps own dist/assets/.
const written = new Set(outputs.map(({ path }) => path));
for (const name of readdirSync("dist", { recursive: true, encoding: "utf8" })) {
  const isOrphan = name.endsWith(".d.ts")
    ? !existsSync(join("src", name.replace(/\.d\.ts$/, ".ts")))
    : name.endsWith(".js") && !written.has(join(process.cwd(), "dist", name));
  if (isOrphan && !name.startsWith("assets")) rmSync(join("dist", name), { force: true });
}
