// The crescent columns of the summary, and what a part keeps of each crescent.
import { greatest } from "d3-array";
import { LIGHT_KM_PER_MS } from "../base/units.js";
import { measureShape } from "../crescents/measure.js";
import { VISIBLE_DB, tracedShapes } from "../crescents/traced.js";
import type { CrescentMeasures } from "../crescents/types.js";
import type { Scene } from "../scene/types.js";
import type { Echo } from "../sounding/results.js";
import type { SummaryRow } from "./format.js";

/** A row as a part holds it. */
export interface PartRow extends SummaryRow {
  /** Absent if the row failed, or if a release that counted rays wrote it. */
  found?: CrescentMeasures[];
}

export const visibleDbOf = ({ sweep }: Scene): number => sweep?.weakestDb ?? VISIBLE_DB;

/** From the echoes of one link, instant and mode. Every crescent column is named, so that an older value gives way. */
export function crescentColumns(echoes: readonly Echo[], weakestDb: number, quiet?: readonly Echo[]): Partial<PartRow> {
  const found = tracedShapes(echoes, weakestDb, quiet).map(measureShape);
  const widest = greatest(found, ({ fromMHz, toMHz }) => toMHz - fromMHz);
  const [fromMs, toMs] = [widest?.lowestGroupPathKm, widest?.highestGroupPathKm].map(
    (km) => km && km / LIGHT_KM_PER_MS,
  );
  return {
    crescent: Number(found.length > 0),
    crescentFromMHz: widest?.fromMHz,
    crescentToMHz: widest?.toMHz,
    crescentWidthMHz: widest ? widest.toMHz - widest.fromMHz : 0,
    crescentFromMs: fromMs,
    crescentToMs: toMs,
    crescentSpanMs: widest ? toMs! - fromMs! : 0,
    crescentKind: found.some(({ kind }) => kind === "split") ? "split" : widest?.kind,
    crescentCount: found.length,
    found,
  };
}
