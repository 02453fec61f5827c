// A whole run of the command that traces one ray through IRI and IGRF on the 130 km link.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { dataFolder } from "#dist/node/data/folder.js";
import { bestRun, setting } from "../measure.js";
import { type Bench, GRID_RAYS } from "../report.js";
import { ROOT } from "../yardstick.js";

export function run(bench: Bench): void {
  const hasData = existsSync(join(dataFolder(), "ig_rz.dat"));
  const ionosphere = hasData
    ? { model: "iri" }
    : { model: "iri", foF2Map: "none", foF2MHz: 8.7, hmF2Km: 250, rz12: 58 };
  const values = { ionosphere, offsetsS: [0], frequenciesMHz: [5], modes: ["O"], fan: { elevationDeg: [75] } };
  const words = [
    "trace",
    join(ROOT, "scenes/crescent.yaml"),
    ...Object.entries(values).flatMap(([path, value]) => setting(path, value)),
  ];
  const { wallSeconds } = bestRun(9, words, "wallSeconds");
  bench.report({
    workload: "process start to the first ray",
    value: bench.gridRays(wallSeconds),
    unit: GRID_RAYS,
    atMost: 2500,
    note: `${wallSeconds.toFixed(2)} s to the process's end, ${hasData ? "with IRI's maps" : "WITHOUT IRI's maps: no data folder was found"}`,
  });
}
