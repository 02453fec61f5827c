// npx tsx scripts/check-runtimes.ts: the built command and library must give the same bytes on every supported Node.
// The other Nodes come from npm, and are kept in build/.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const MAJORS = [20, 22, 24];
const BINARY_PACKAGE = `node-${process.platform}-${process.arch}`;

function nodeOf(major: number): string {
  if (parseInt(process.versions.node) === major) return process.execPath;
  const folder = join("build", `node-${major}`);
  const binary = join(folder, "node_modules", BINARY_PACKAGE, "bin", "node");
  if (!existsSync(binary)) {
    const options = ["--prefix", folder, "--no-save", "--ignore-scripts", "--no-audit", "--no-fund"];
    execFileSync("npm", ["install", ...options, `${BINARY_PACKAGE}@${major}`], { stdio: "ignore" });
  }
  return binary;
}

const SCENE = "build/runtimes.json";
mkdirSync("build", { recursive: true });
writeFileSync(
  SCENE,
  JSON.stringify({
    time: "2015-03-10T09:00:00Z",
    offsetsS: [0, 300, 600],
    transmitter: { latDeg: 68, lonDeg: 35.02 },
    receiver: { latDeg: 56.13, lonDeg: 46.1 },
    ionosphere: { model: "iri", foF2Map: "none", foF2MHz: 8, hmF2Km: 280, rz12: 60 },
    tids: [{ amplitude: 0.08, wavelengthKm: 300, azimuthDeg: 150, elevationDeg: -50, periodS: 1800 }],
    frequenciesMHz: { from: 6, to: 16, step: 1 },
    radio: {},
  }),
);

const PROGRAM = `import { ionogram, loadScene } from "./dist/node/index.js";
console.log(JSON.stringify((await ionogram(await loadScene("${SCENE}"))).echoes));`;
const RUNS = {
  "muf on two workers": ["dist/cli/main.js", "muf", SCENE, "--by-path", "--workers=2"],
  sweep: ["dist/cli/main.js", "sweep", SCENE, "--vary=tids[0].amplitude=0.05,0.1", "--workers=1"],
  "the library, to the last bit": ["--input-type=module", "--eval", PROGRAM],
};

const nodes = MAJORS.map(nodeOf);
for (const [name, args] of Object.entries(RUNS)) {
  const outputs = nodes.map((node) => execFileSync(node, args, { encoding: "utf8", stdio: "pipe" }));
  const isSame = outputs[0] !== "" && new Set(outputs).size === 1;
  console.log(`${name}: ${isSame ? "the same" : "DIFFERENT"} on Node ${MAJORS.join(", ")}`);
  if (!isSame) process.exitCode = 1;
}
