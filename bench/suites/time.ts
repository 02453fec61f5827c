// What time costs: a tabulated waveform against a sinusoid, a day through renewed IRI, and a grid with many times.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { range } from "d3-array";
import h5wasm from "h5wasm/node";
import { loadScene } from "#dist/node/index.js";
import { reportCompleteness } from "../completeness.js";
import { describeRun, fastest, runCommand, setting } from "../measure.js";
import { type Bench, GRID_RAYS } from "../report.js";
import { ROOT, referencePath, findData } from "../yardstick.js";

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

async function day(bench: Bench): Promise<void> {
  findData();
  const path = join(ROOT, "test/time/cases/sunrise.yaml");
  const run = (hours: number): ReturnType<typeof runCommand> =>
    runCommand(["ionogram", path, "--workers", "2", ...setting("offsetsS", { from: 0, to: 3600 * hours, step: 60 })]);
  const [part, whole] = [run(6), run(24)];
  bench.report({
    workload: "a day of 10 MHz on 1970 km, each minute, through renewed IRI on two workers",
    value: bench.gridRays(whole.wallSeconds),
    unit: GRID_RAYS,
    atMost: 190_000,
    goal: 20_000,
    note: describeRun(whole),
  });
  await reportCompleteness(bench, { ...(await loadScene(path)), offsetsS: range(1020, 86_400, 10_800) }, [10]);
  bench.report({
    workload: "its peak memory",
    value: whole.peakMb / part.peakMb,
    unit: "× that of six hours",
    atMost: 1.3,
    note: `${whole.peakMb.toFixed(0)} MB against ${part.peakMb.toFixed(0)} MB`,
  });
}

const AXES = {
  time: { values: range(0, 1200, 120), units: "seconds since 2020-03-20 12:00:00" },
  lat: { values: range(-40, 41).map((i) => 50 + 0.1 * i), units: "degrees_north" },
  lon: { values: range(-25, 26).map((i) => 10 + 0.2 * i), units: "degrees_east" },
  alt: { values: range(60, 501, 4), units: "km" },
};

/** An E and an F layer under a wave of 8 %. */
function densityM3(timeS: number, latDeg: number, lonDeg: number, heightKm: number): number {
  const chapman = (z: number): number => Math.exp((1 - z - Math.exp(-z)) / 2);
  const turns = timeS / 1200 - (88.8 * (latDeg - 50) + 42.9 * (lonDeg - 10)) / 250 + heightKm / 200;
  const quietM3 = 8e11 * chapman((heightKm - 280) / 50) + 1e11 * chapman((heightKm - 110) / 9);
  return quietM3 * (1 + 0.08 * Math.cos(2 * Math.PI * turns));
}

async function writeGrid(path: string): Promise<void> {
  await h5wasm.ready;
  const file = new h5wasm.File(path, "w");
  for (const [name, { values, units }] of Object.entries(AXES))
    file.create_dataset({ name, data: Float64Array.from(values) }).create_attribute("units", units);
  const [timesS, latsDeg, lonsDeg, heightsKm] = Object.values(AXES).map(({ values }) => values);
  const shape = [timesS, latsDeg, lonsDeg, heightsKm].map(({ length }) => length);
  const data = Float32Array.from(
    timesS.flatMap((s) =>
      latsDeg.flatMap((lat) => lonsDeg.flatMap((lon) => heightsKm.map((km) => densityM3(s, lat, lon, km)))),
    ),
  );
  file.create_dataset({ name: "ne", data, shape }).create_attribute("units", "m-3");
  file.close();
}

async function gridInTime(bench: Bench): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "ionoray-bench-"));
  try {
    await writeGrid(join(folder, "grid.h5"));
    const scene = {
      ...{ time: "2020-03-20T12:00Z", offsetsS: AXES.time.values, frequenciesMHz: [6] },
      ...{ transmitter: { latDeg: 49.3, lonDeg: 9.1 }, receiver: { latDeg: 50.7, lonDeg: 10.9 } },
      ionosphere: { model: "grid", file: "grid.h5" },
    };
    const path = join(folder, "scene.json");
    writeFileSync(path, JSON.stringify(scene));
    const whole = runCommand(["ionogram", path, "--workers", "1"]);
    bench.report({
      workload: "ten instants of one carrier on 200 km, through an 81 × 51 × 111 grid with ten times",
      value: bench.gridRays(whole.wallSeconds),
      unit: GRID_RAYS,
      atMost: 30_000,
      goal: 20_000,
      note: describeRun(whole),
    });
    await reportCompleteness(bench, { ...(await loadScene(path)), offsetsS: [0, 120, 240] }, [6]);
    bench.report({
      workload: "its peak memory",
      value: whole.peakMb,
      unit: "MB",
      atMost: 425,
      goal: 400,
      note: "on one worker",
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function run(bench: Bench): Promise<void> {
  waveforms(bench);
  await day(bench);
  await gridInTime(bench);
}
