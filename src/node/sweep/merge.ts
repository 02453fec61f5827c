import { join } from "node:path";
import { SUMMARY_FILE, WAVES_FILE, hasLevels } from "../../sweep/format.js";
import { OLD_LEVELS, describeMaker } from "../../sweep/maker.js";
import type { StoredSweep } from "../../sweep/open.js";
import { summaryHeader, summaryLines, wavesHeader, wavesLines } from "../../sweep/summary-table.js";
import { waveGatherer } from "../../sweep/waves.js";
import { counted } from "../../text/words.js";
import { type Draft, openDraft } from "../output/atomic.js";

export interface Merged {
  /** Lines of summary.csv, and how many of them have a crescent. */
  rowCount: number;
  crescentCount: number;
  failedPoints: number;
  warnings: string[];
}

/** Warnings can differ from point to point; past this many the rest stay in the parts. */
const MOST_WARNINGS = 20;

/** From the count of parts by each maker. */
function makerWarnings({ manifest }: StoredSweep, counts: Map<string, number>): string[] {
  const oldCount = counts.get(describeMaker(undefined));
  if (oldCount && hasLevels(manifest))
    return [`${counted(oldCount, "part")} came from ${OLD_LEVELS}: run the sweep with --refresh to compute them again`];
  if (counts.size < 2) return [];
  const shares = [...counts].map(([maker, count]) => `${counted(count, "part")} from ${maker}`).join("; ");
  return [`the summary mixes results that may differ (${shares}): run the sweep with --refresh to make them alike`];
}

/** Writes summary.csv and waves.csv from the parts, each checked to be whole, in its place and of this sweep. */
export async function mergeParts(stored: StoredSweep, folder: string): Promise<Merged> {
  const merged = { rowCount: 0, crescentCount: 0, failedPoints: 0 };
  const warnings = new Set<string>();
  const makers = new Map<string, number>();
  let lastFailed = -1;
  let firstFailure = "";
  const draft = await openDraft(join(folder, SUMMARY_FILE));
  const gather = waveGatherer(stored.design);
  let waves: Draft | undefined;
  try {
    waves = await openDraft(join(folder, WAVES_FILE));
    await waves.write(wavesHeader(stored.design));
    await draft.write(summaryHeader(stored.design));
    for await (const part of stored.parts()) {
      await draft.write(summaryLines(stored.design, part.rows));
      await waves.write(wavesLines(stored.design, gather(part.rows)));
      const maker = describeMaker(part.maker);
      makers.set(maker, (makers.get(maker) ?? 0) + 1);
      for (const warning of part.warnings) if (warnings.size < MOST_WARNINGS) warnings.add(warning);
      for (const { point, crescent = 0, error } of part.rows) {
        merged.rowCount++;
        merged.crescentCount += crescent;
        if (error === undefined || point === lastFailed) continue;
        merged.failedPoints++;
        lastFailed = point;
        firstFailure ||= `The first is point ${point}: ${error}`;
      }
    }
    await waves.commit();
    await draft.commit();
  } finally {
    await Promise.all([draft.discard(), waves?.discard()]);
  }
  const share = `${merged.failedPoints} of ${stored.manifest.pointCount}`;
  if (firstFailure) warnings.add(`${share} points failed; see the error column of ${SUMMARY_FILE}. ${firstFailure}`);
  return { ...merged, warnings: [...makerWarnings(stored, makers), ...warnings] };
}
