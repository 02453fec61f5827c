// What time costs: a tabulated waveform against a sinusoid, and a day through renewed IRI.
import { join } from "node:path";
import { fastest, runCommand, setting } from "../measure.js";
import { type Bench, GRID_RAYS } from "../report.js";
import { ROOT, referencePath, requireData } from "../yardstick.js";

const SCENE = referencePath("vasilsursk.scene.json");
const WAVE = { amplitude: 0.1, wavelengthKm: 100, azimuthDeg: 83, elevationDeg: -45, periodS: 900 };

function waveforms(bench: Bench): void {
  const timesS = Array.from({ length: 64 }, (_, i) => 112.5 * (i - 32));
  const values = timesS.map((timeS) => Math.cos((2 * Math.PI * timeS) / WAVE.periodS));
  const words = (tid: object): string[] => [
    ...["ionogram", SCENE, "--workers", "1", ...setting("tids", [tid])],
    ...setting("frequenciesMHz", { from: 2, to: 10, step: 0.05 }),
    ...setting("offsetsS", { from: 0, to: 750, step: 150 }),
  ];
  const turns = [1, 2, 3].map(() =>
    [WAVE, { ...WAVE, shape: "waveform", timesS, values }].map((tid) => runCommand(words(tid))),
  );
  const [plane, tabled] = [0, 1].map((side) => fastest(turns.map((turn) => turn[side])));
  bench.report({
    workload: "ionograms through a waveform of 64 coefficients",
    value: tabled.computeSeconds / plane.computeSeconds,
    unit: "× a plane wave",
    atMost: 1.5,
    note: `${tabled.computeSeconds.toFixed(2)} s against ${plane.computeSeconds.toFixed(2)} s, over a whole period`,
  });
}

function day(bench: Bench): void {
  requireData();
  const run = (hours: number): ReturnType<typeof runCommand> =>
    runCommand([
      ...[
        "ionogram",
        join(ROOT, "test/time/cases/sunrise.yaml"),
        "--workers",
        "2",
        ...setting("background", "renewed"),
      ],
      ...setting("offsetsS", { from: 0, to: 3600 * hours, step: 60 }),
    ]);
  const [part, whole] = [run(6), run(24)];
  bench.report({
    workload: "a day of 10 MHz on 1970 km, each minute, through renewed IRI on two workers",
    value: bench.gridRays(whole.wallSeconds),
    unit: GRID_RAYS,
    atMost: 40_000,
    note: `${whole.wallSeconds.toFixed(1)} s, ${whole.rays} rays`,
  });
  bench.report({
    workload: "its peak memory",
    value: whole.peakMb / part.peakMb,
    unit: "× that of six hours",
    atMost: 1.3,
    note: `${whole.peakMb.toFixed(0)} MB against ${part.peakMb.toFixed(0)} MB`,
  });
}

export function run(bench: Bench): void {
  waveforms(bench);
  day(bench);
}
