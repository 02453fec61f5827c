import { InputError, type IonogramResult, type StoredSweep, openSweep } from "../../src/index.js";
import type { Measures, SweepValue } from "../../src/inner.js";
import { fetchBytes } from "../work/resources.js";

/** A dropped folder's files by their names in it, or the address of a served folder. */
export type SweepSource = Map<string, File> | string;

export interface SweepSurvey {
  title?: string;
  paths: string[];
  isSampled: boolean;
  /** Each point's values, in the order of `paths`, and the greatest of each measure over its instants, links and modes. */
  points: { values: SweepValue[]; measures?: Measures }[];
}

const MOST_POINTS = 100_000;

function open(source: SweepSource): Promise<StoredSweep> {
  return openSweep(async (name) => {
    if (typeof source !== "string")
      return source
        .get(name)
        ?.arrayBuffer()
        .then((buffer) => new Uint8Array(buffer));
    const bytes = await fetchBytes(source + name, name);
    return bytes.length > 0 ? bytes : undefined;
  });
}

export async function surveySweep(source: SweepSource): Promise<SweepSurvey> {
  const sweep = await open(source);
  const { pointCount, scene } = sweep.manifest;
  if (pointCount > MOST_POINTS)
    throw new InputError(`it has ${pointCount} points, and the viewer takes ${MOST_POINTS}`);
  const paths = sweep.axes.map(({ path }) => path);
  const points = Array.from({ length: pointCount }, (_, point): SweepSurvey["points"][number] => {
    const values = sweep.valuesAt(point);
    return { values: paths.map((path) => values[path]) };
  });
  for (const row of await sweep.summary()) {
    if (row.error !== undefined) continue;
    const measures: Record<string, number | undefined> = { ...points[row.point].measures };
    for (const [name, value] of Object.entries(row))
      if (typeof value === "number") measures[name] = Math.max(value, measures[name] ?? -Infinity);
    points[row.point].measures = measures;
  }
  return { title: scene.title, paths, isSampled: scene.sweep?.samples !== undefined, points };
}

export async function readSweepPoint(request: { source: SweepSource; point: number }): Promise<IonogramResult> {
  return (await open(request.source)).ionogramAt(request.point);
}
