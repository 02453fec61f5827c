import type { LatLon } from "../../geo/earth.js";
import { midpoint } from "../../geo/geodesic.js";
import { writeFigure, writeRows } from "../../node/output/output.js";
import { earthOf, firstTransmitter, linksOf } from "../../scene/access.js";
import type { Scene } from "../../scene/types.js";
import { profile } from "../../sounding/profile.js";
import type { ProfileResult } from "../../sounding/results.js";
import { PROFILE_TABLE } from "../../text/result-tables.js";
import { runSceneJob } from "../job.js";
import type { CommonOptions } from "../options.js";
import { summaryHeading } from "../summary.js";
import { formatTable } from "../terminal.js";

export interface ProfileOptions extends CommonOptions {
  at?: LatLon;
  heights?: number[];
  raw?: boolean;
}

const SUMMARY_ROWS = 30;

export function run(path: string, options: ProfileOptions): Promise<void> {
  return runSceneJob(path, options, async (scene, { run, outputs }) => {
    const at = options.at ?? centreOf(scene);
    const result = await profile(scene, { ...run, at, heightsKm: options.heights, raw: options.raw });
    await writeRows(outputs, PROFILE_TABLE, { header: result, batches: [result.profile] });
    await writeFigure(outputs, async () => (await import("../../plot/figures/profile.js")).profileFigure(result));
    return { summary: () => summarise(result), warnings: result.warnings };
  });
}

function centreOf(scene: Scene): LatLon {
  const link = linksOf(scene).at(0);
  return link ? midpoint(earthOf(scene), link.transmitter, link.receiver) : firstTransmitter(scene);
}

function summarise(result: ProfileResult): string {
  const { latDeg, lonDeg, foF2MHz, hmF2Km } = result;
  const stride = Math.ceil(result.profile.length / SUMMARY_ROWS);
  const rows = result.profile
    .filter((_, i) => i % stride === 0)
    .map(({ heightKm, neM3, plasmaMHz, northNt, eastNt, downNt }) => [
      heightKm.toFixed(1),
      neM3.toExponential(3),
      plasmaMHz.toFixed(3),
      ...[northNt, eastNt, downNt].map((value) => value.toFixed(0)),
    ]);
  const peak = `Over ${latDeg.toFixed(2)}, ${lonDeg.toFixed(2)}: foF2 ${foF2MHz.toFixed(2)} MHz at ${hmF2Km.toFixed(1)} km`;
  const table = formatTable(["height, km", "Ne, m⁻³", "plasma, MHz", "north, nT", "east, nT", "down, nT"], rows);
  return `${summaryHeading(result)}${peak}\n\n${table}${stride > 1 ? `\n(${rows.length} of ${result.profile.length} heights)` : ""}`;
}
