// Makes a clone ready to run: installs missing packages and rebuilds what is stale.
// Plain JavaScript on Node's own modules, since it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** In order. A step runs again when its inputs or its output differ from those of its last run here. */
const STEPS = [
  {
    script: "build:kernel",
    inputs: [
      "assembly",
      "src/kernel/aims.ts",
      "src/kernel/constants.ts",
      "src/kernel/fit-sizes.ts",
      "asconfig.json",
      "scripts/build-kernel.ts",
      "node_modules/assemblyscript/package.json",
    ],
    output: [
      "src/kernel/binary.generated.ts",
      "src/kernel/fit-binary.generated.ts",
      "viz/work/elementary.generated.ts",
    ],
  },
  {
    script: "build:assets",
    inputs: ["scripts", "package-lock.json"],
    output: ["dist/assets", "src/plot/parts/coasts.generated.ts"],
  },
  {
    script: "build:viewer",
    inputs: ["viz", "src", "scenes", "vite.config.ts", "package-lock.json"],
    output: "dist/assets/viewer",
  },
  { script: "build:js", inputs: ["src", "scripts", "package-lock.json"], output: "dist" },
];

function fail(message) {
  console.error(`Set-up failed: ${message}`);
  process.exit(1);
}

function npm(...words) {
  // Under `npm run` its own script is known. Otherwise a shell finds it, as npm.cmd on Windows.
  const script = process.env.npm_execpath;
  const options = { stdio: ["ignore", process.stderr, process.stderr] };
  const { status } = script?.endsWith("npm-cli.js")
    ? spawnSync(process.execPath, [script, ...words], options)
    : spawnSync(`npm ${words.join(" ")}`, { ...options, shell: true });
  if (status !== 0) fail(`npm ${words.join(" ")}`);
}

function readManifest(folder) {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}

async function packagesAreInstalled() {
  const { dependencies, devDependencies } = readManifest(".");
  const wanted = Object.entries({ ...dependencies, ...devDependencies });
  if (!wanted.every(([name]) => existsSync(join("node_modules", name, "package.json")))) return false;
  const { default: semver } = await import("semver");
  return wanted.every(([name, range]) => semver.satisfies(readManifest(join("node_modules", name)).version, range));
}

function filesIn(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => filesIn(join(path, name)));
}

function fingerprint(paths) {
  const hash = createHash("sha256");
  // Declarations come from `npm run build`, and drafts from a build still running.
  const files = paths.flatMap(filesIn).filter((file) => !/\.(d\.ts|tmp)$/.test(file));
  for (const file of files.sort()) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest("hex");
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

if (!(await packagesAreInstalled())) {
  console.error("Installing packages");
  const command = existsSync("node_modules") ? "install" : "ci";
  npm(command, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
}

mkdirSync("build", { recursive: true });
const stamps = STEPS.map(({ script, inputs, output }) => {
  const stamp = join("build", `${script.replace(":", "-")}.stamp`);
  const current = fingerprint(inputs);
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== current + fingerprint([output].flat())) {
    console.error(`Running ${script}`);
    npm("run", "--silent", script);
  }
  return { stamp, current, output };
});
// At the end, since one step's output may lie inside an earlier one's.
for (const { stamp, current, output } of stamps) writeFileSync(stamp, current + fingerprint([output].flat()));
