// npm run bench [-- SUITE..|all]. Each file in suites/ exports `run`; with no name the tracer's own suites run.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { type Bench, type Figure, describeFigure, describeGoal, isMet, missesGoal } from "./report.js";
import { runBaseline } from "./yardstick.js";

const DEFAULT_SUITES = ["fans", "ionograms", "startup", "time", "small-sweep", "scaling"];

const known = readdirSync(new URL("suites", import.meta.url))
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -3));
const asked = process.argv.slice(2);
const suites = asked.includes("all") ? known : asked.length > 0 ? asked : DEFAULT_SUITES;
const unknown = suites.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`no suite is named ${unknown.join(", ")}; choose from: all, ${known.join(", ")}`);
  process.exit(2);
}

// A slow spell now would flatter every later figure.
const [grid] = [1, 2, 3].map(() => runBaseline("vasilsursk-fan")).sort((a, b) => b.raysPerSecond - a.raysPerSecond);
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
console.log(`Baseline on the grid: ${grid.raysPerSecond} rays/s, 95 % within ${grid.p95ErrorM} m\n`);

const figures: Figure[] = [];
const bench: Bench = {
  grid,
  gridRays: (seconds) => seconds * grid.raysPerSecond,
  report(figure) {
    figures.push(figure);
    console.log(describeFigure(figure));
  },
};
for (const name of suites) {
  const suite = (await import(`./suites/${name}.js`)) as { run(bench: Bench): Promise<void> | void };
  await suite.run(bench);
}
const short = figures.filter(missesGoal);
if (short.length > 0) console.log(["\nGoals not yet reached:", ...short.map(describeGoal)].join("\n"));
const others = known.filter((name) => !suites.includes(name));
if (others.length > 0) console.log(`\nOther suites: npm run bench -- ${others.join(" ")}`);
process.exitCode = figures.every(isMet) ? 0 : 1;
