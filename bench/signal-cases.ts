// Measured field strengths of the CCIR's data bank D1, split by circuit into a part that sets constants and one that tests them.
import { readFileSync } from "node:fs";
import { group, shuffler } from "d3-array";
import { randomLcg } from "d3-random";
import Papa from "papaparse";

export interface Measurement {
  circuit: number;
  txLatDeg: number;
  txLonDeg: number;
  rxLatDeg: number;
  rxLonDeg: number;
  distanceKm: number;
  frequencyMHz: number;
  year: number;
  month: number;
  hourUT: number;
  measuredDbuVPerM: number;
  p533DbuVPerM: number;
}

const SEED = 533;
/** One circuit has a fifth of all rows, and would otherwise decide the result. */
const MOST_PER_CIRCUIT = 60;

/** Circuits are paired in order of length, and a coin sends one of each pair to each part. */
export function splitMeasurements(file: string): Record<"setting" | "testing", Measurement[]> {
  const options = { header: true, dynamicTyping: true, skipEmptyLines: true } as const;
  const { data } = Papa.parse<Measurement>(readFileSync(file, "utf8"), options);
  const circuits = [...group(data, (row) => row.circuit).values()].sort((a, b) => a[0].distanceKm - b[0].distanceKm);
  const shuffle = shuffler(randomLcg(SEED));
  const parts: Measurement[][] = [[], []];
  for (let i = 0; i < circuits.length; i += 2)
    shuffle(circuits.slice(i, i + 2)).forEach((rows, part) =>
      parts[part].push(...shuffle(rows).slice(0, MOST_PER_CIRCUIT)),
    );
  return { setting: parts[0], testing: parts[1] };
}

/** The middle of the month, with 1 kW radiated equally in all directions. */
export function sceneOf(row: Measurement): Record<string, unknown> {
  return {
    time: new Date(Date.UTC(row.year, row.month - 1, 15, row.hourUT)).toISOString(),
    transmitter: { latDeg: row.txLatDeg, lonDeg: row.txLonDeg },
    receiver: { latDeg: row.rxLatDeg, lonDeg: row.rxLonDeg },
    ionosphere: { model: "iri" },
    frequenciesMHz: [row.frequencyMHz],
    maxHops: 3,
    radio: { powerW: 1000 },
  };
}
