// A two-hop ionogram and the adaptation to MOFs, on one core. Both need the IRI data folder.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { adaptToMofs, ionogram, loadScene, muf, readMofTable, resolveScene } from "#dist/node/index.js";
import { type Bench, GRID_RAYS } from "../report.js";
import { requireData } from "../yardstick.js";

const reference = (name: string): string => fileURLToPath(new URL(`../../test/reference/${name}`, import.meta.url));

/** The whole job, with loading the models and building the splines. */
async function timed<Result>(job: () => Promise<Result>): Promise<[Result, number]> {
  const startMs = performance.now();
  return [await job(), (performance.now() - startMs) / 1000];
}

export async function run(bench: Bench): Promise<void> {
  requireData();
  const scene = resolveScene({
    time: "2015-03-10T10:34:00Z",
    transmitter: { name: "Lovozero", latDeg: 68, lonDeg: 35.02 },
    receiver: { name: "Vasilsursk", latDeg: 56.13, lonDeg: 46.1 },
    ionosphere: { model: "iri" },
    frequenciesMHz: { from: 2, to: 30, step: 0.1 },
    maxHops: 2,
  });
  const [{ echoes }, ionogramS] = await timed(() => ionogram(scene));
  const labels = [...new Set(echoes.map((echo) => echo.label))].sort();
  bench.report({
    workload: "Two-hop ionogram on 1440 km through IRI, 2 to 30 MHz by 0.1, O and X",
    value: bench.gridRays(ionogramS),
    unit: GRID_RAYS,
    atMost: 2250,
    note: `${echoes.length} echoes of ${labels.join(", ")}; ${ionogramS.toFixed(2)} s`,
  });

  const [{ bands }, dayS] = await timed(() =>
    muf({ ...scene, maxHops: 1, offsetsS: { from: 0, to: 82_800, step: 3600 } }),
  );
  bench.report({
    workload: "A day's usable band on the same link, hourly, O and X",
    value: bench.gridRays(dayS),
    unit: GRID_RAYS,
    note: `${bands.filter((band) => band.mufMHz).length} of ${bands.length} with a MUF; ${dayS.toFixed(2)} s`,
  });

  const links = await loadScene(reference("mof-2016-12-17.scene.json"));
  const { observations } = await readMofTable(readFileSync(reference("mof-2016-12-17.observed.csv")));
  const controls = ["Gorkovskaya", "Lovozero", "Salekhard"];
  const [{ errors }, adaptS] = await timed(() => adaptToMofs(links, observations, { controls }));
  const [met, predicted] = [errors.controls, errors.predicted].map((own) => own?.relativePercent.toFixed(2));
  bench.report({
    workload: "Adaptation to 15 MOFs with three controls",
    value: bench.gridRays(adaptS),
    unit: GRID_RAYS,
    atMost: 10_800,
    note: `δ ${met} % on the controls and ${predicted} % on the others; ${adaptS.toFixed(2)} s`,
  });
}
