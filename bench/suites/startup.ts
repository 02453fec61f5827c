// A whole run of the command that traces one ray through IRI's maps and IGRF on the 130 km link.
import { join } from "node:path";
import { bestRun, setting } from "../measure.js";
import { type Bench, GRID_RAYS } from "../report.js";
import { ROOT, findData } from "../yardstick.js";

export function run(bench: Bench): void {
  findData();
  const values = {
    ionosphere: { model: "iri" },
    offsetsS: [0],
    frequenciesMHz: [5],
    modes: ["O"],
    fan: { elevationDeg: [75] },
  };
  const words = [
    "trace",
    join(ROOT, "scenes/crescent.yaml"),
    ...Object.entries(values).flatMap(([path, value]) => setting(path, value)),
  ];
  const [renewed, fixed] = [words, [...words, ...setting("background", "fixed")]].map(
    (own) => bestRun(9, own, "wallSeconds").wallSeconds,
  );
  bench.report({
    workload: "process start to the first ray",
    value: bench.gridRays(renewed),
    unit: GRID_RAYS,
    atMost: 1850,
    goal: 1500,
    note: `${renewed.toFixed(2)} s to the process's end; ${bench.gridRays(fixed).toFixed(0)} with a fixed background`,
  });
}
