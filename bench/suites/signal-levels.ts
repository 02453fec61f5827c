// Field strengths against the CCIR's measurements, on the circuits that set no constant. Needs the IRI data folder,
// and field-strength/d1.csv in the folder that IONORAY_OBSERVATIONS names.
import { existsSync } from "node:fs";
import { deviation, mean, sum } from "d3-array";
import { ionogram, resolveScene } from "#dist/node/index.js";
import { midpoint } from "#dist/geo/geodesic.js";
import { sunAt } from "#dist/medium/iri/sun.js";
import { earthOf } from "#dist/scene/access.js";
import type { Bench } from "../report.js";
import { type Measurement, sceneOf, splitMeasurements } from "../signal-cases.js";
import { observationsPath, requireData } from "../yardstick.js";

interface Point extends Measurement {
  /** Over the middle of the circuit. */
  isDay: boolean;
  /** Prediction less measurement. */
  errorDb: number;
  p533ErrorDb: number;
}

const CLASSES_KM = [
  [0, 800],
  [800, 1500],
  [1500, 4000],
];

/** Undefined if no ray joins the ends. */
async function predict(row: Measurement): Promise<Point | undefined> {
  const scene = resolveScene(sceneOf(row));
  const { echoes } = await ionogram(scene);
  if (echoes.length === 0) return undefined;
  const fieldDb = 10 * Math.log10(sum(echoes, ({ fieldDbuVPerM = NaN }) => 10 ** (fieldDbuVPerM / 10)));
  const { latDeg, lonDeg } = midpoint(
    earthOf(scene),
    { latDeg: row.txLatDeg, lonDeg: row.txLonDeg },
    { latDeg: row.rxLatDeg, lonDeg: row.rxLonDeg },
  );
  const eastDeg = (lonDeg + 360) % 360;
  const sun = sunAt(Math.round(30.4 * row.month - 15), (row.hourUT + eastDeg / 15) % 24, latDeg, eastDeg);
  return {
    ...row,
    isDay: sun.zenithDeg < 90,
    errorDb: fieldDb - row.measuredDbuVPerM,
    p533ErrorDb: row.p533DbuVPerM - row.measuredDbuVPerM,
  };
}

function describe(points: Point[]): string {
  const [ours, p533] = (["errorDb", "p533ErrorDb"] as const).map((key) =>
    [mean, deviation].map((statistic) => statistic(points.map((point) => point[key]))?.toFixed(1)).join(" ± "),
  );
  return `${points.length} points on ${new Set(points.map((point) => point.circuit)).size} circuits: ${ours} dB; P.533 ${p533} dB`;
}

export async function run(bench: Bench): Promise<void> {
  const file = observationsPath("field-strength/d1.csv");
  if (!existsSync(file)) return console.log(`Signal levels are skipped: there is no ${file}`);
  requireData();
  const rows = splitMeasurements(file).testing;
  const points: Point[] = [];
  const missed: Measurement[] = [];
  for (const row of rows) {
    const point = await predict(row);
    if (point) points.push(point);
    else missed.push(row);
  }

  const reportBias = (name: string, own: Point[], atMost?: number): void => {
    const value = Math.abs(mean(own, (point) => point.errorDb) ?? NaN);
    bench.report({ workload: `Bias of field strength, ${name}`, value, unit: "dB", atMost, note: describe(own) });
  };
  reportBias("all", points, 2);
  bench.report({
    workload: "Scatter of field strength",
    value: deviation(points, (point) => point.errorDb) ?? NaN,
    unit: "dB",
    atMost: deviation(points, (point) => point.p533ErrorDb),
    note:
      `no ray at ${missed.length} of ${rows.length} points, of which ` +
      `${missed.filter((row) => row.measuredDbuVPerM >= 20).length} were measured at 20 dB(µV/m) or more`,
  });
  for (const [fromKm, toKm] of CLASSES_KM) {
    const own = points.filter(({ distanceKm }) => distanceKm >= fromKm && distanceKm < toKm);
    const byDay = own.filter((point) => point.isDay);
    reportBias(
      `${fromKm} to ${toKm} km by night`,
      own.filter((point) => !point.isDay),
      5,
    );
    reportBias(`${fromKm} to ${toKm} km by day`, byDay, 5);
    const low = byDay.filter((point) => point.frequencyMHz < 9);
    if (low.length > 0) reportBias(`${fromKm} to ${toKm} km by day under 9 MHz`, low);
  }
}
