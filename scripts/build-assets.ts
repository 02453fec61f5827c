// Copies into dist/assets/ the files that the package takes from its development dependencies.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { mesh } from "topojson-client";
import { writeOutput } from "./write-output.js";

const ASSETS = {
  "fonts/Arimo-Regular.ttf": "@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf",
  "fonts/Arimo-Bold.ttf": "@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf",
  "fonts/LICENSE": "@expo-google-fonts/arimo/LICENSE_FONT",
  "gpu/LICENSE": "gpu.js/LICENSE",
};

const { resolve } = createRequire(import.meta.url);
for (const [target, source] of Object.entries(ASSETS)) {
  writeOutput(join("dist/assets", target), readFileSync(resolve(source)));
}

// gpu.js as an ES module. Its npm package would bring native builds into every install; this file needs none.
const gpuJs = readFileSync(resolve("gpu.js/dist/gpu-browser.min.js"), "utf8");
const acornLicence = readFileSync(join(resolve("acorn/package.json"), "../LICENSE"), "utf8");
writeOutput("dist/assets/gpu/LICENSE-acorn", acornLicence);
writeOutput(
  "dist/assets/gpu/gpu.js",
  `const module = { exports: {} }, exports = module.exports;\n${gpuJs}\nexport default module.exports;\n`,
);

// Natural Earth's coasts, which are in the public domain, as a module, so that a map needs no file.
const atlas = JSON.parse(readFileSync(resolve("world-atlas/land-110m.json"), "utf8")) as Parameters<typeof mesh>[0];
const coasts = mesh(atlas).coordinates.map((line) =>
  line
    .flat()
    .map((deg) => Math.round(10 * deg))
    .join(" "),
);
writeOutput("src/plot/parts/coasts.generated.ts", `export const COASTS: string = "${coasts.join(";")}";\n`);
writeOutput("dist/assets/LICENSE-world-atlas", readFileSync(resolve("world-atlas/LICENSE")));
