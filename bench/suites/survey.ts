// What a survey of whole ionograms costs through the command, and whether its memory grows with the days.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { range } from "d3-array";
import { csvHeader, csvRows } from "#dist/tables/csv.js";
import { runCommand } from "../measure.js";
import { type Bench, GRID_RAYS } from "../report.js";
import { drawDay } from "../survey-cases.js";

const COLUMNS = ["time", "frequencyMHz", "groupPathKm"] as const;
/** A sounder with no modes, and some 170 echoes on an ionogram. */
const SEED = 4;
const DAYS = 10;

export async function run(bench: Bench): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "ionoray-bench-"));
  try {
    const [scenePath, archive] = ["scene.json", "archive"].map((name) => join(folder, name));
    mkdirSync(archive);
    let count = 0;
    for (const day of range(DAYS)) {
      const { scene, echoes } = await drawDay(SEED, { offsetsS: range(86_400 * day, 86_400 * (day + 1), 300) });
      writeFileSync(scenePath, JSON.stringify(scene));
      writeFileSync(join(archive, `${day}.csv`), csvHeader(COLUMNS) + csvRows(COLUMNS, echoes));
      count += echoes.length;
    }
    const [one, all] = [join(archive, "0.csv"), archive].map((files) =>
      runCommand([
        "survey",
        scenePath,
        files,
        "--workers=2",
        ...["json", "svg"].flatMap((end) => ["--out", join(folder, `out.${end}`)]),
      ]),
    );
    const times = ({ wallSeconds, cpuSeconds }: typeof one): string =>
      `${wallSeconds.toFixed(1)} s, ${cpuSeconds.toFixed(1)} s of processor time`;
    bench.report({
      ...{
        workload: "A survey of 288 ionograms, as the processor time of both workers",
        value: bench.gridRays(one.cpuSeconds),
        unit: GRID_RAYS,
      },
      ...{ atMost: 200_000, note: `${times(one)}, ${Math.round(count / DAYS / 288)} echoes on each` },
    });
    bench.report({
      workload: "Ten days of them",
      value: all.cpuSeconds / one.cpuSeconds,
      unit: "times one",
      atMost: 11,
      note: times(all),
    });
    bench.report({
      ...{ workload: "Their peak memory", value: all.peakMb / one.peakMb, unit: "times one day's", atMost: 1.5 },
      note: `${all.peakMb.toFixed(0)} MB against ${one.peakMb.toFixed(0)} MB`,
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
