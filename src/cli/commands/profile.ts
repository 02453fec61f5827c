import { type Command, InvalidArgumentError } from "commander";
import { greatest, groups } from "d3-array";
import { InputError } from "../../base/errors.js";
import { countOf, valuesOf } from "../../base/lists.js";
import type { LatLon } from "../../geo/earth.js";
import type { Scene } from "../../scene/types.js";
import { profile, profileSeries } from "../../sounding/profile.js";
import type { ProfileResult, SeriesPoint } from "../../sounding/results.js";
import { type Job, type Outcome, runSceneJob } from "../job.js";
import { type CommonOptions, numberFrom, sceneCommand } from "../options.js";
import { parsePlace, splitList } from "../place.js";
import { summaryHeading } from "../summary.js";
import { formatTable } from "../terminal.js";

interface ProfileOptions extends CommonOptions {
  at?: LatLon;
  heights?: number[];
  raw?: boolean;
  series?: boolean;
}

const SUMMARY_ROWS = 30;

function run(path: string, options: ProfileOptions): Promise<void> {
  return runSceneJob(path, options, async (scene, job) => {
    if (options.series) return runSeries(scene, options, job);
    const result = await profile(scene, { ...job.run, at: options.at, heightsKm: options.heights, raw: options.raw });
    const figure = async (): Promise<string> => (await import("../../plot/figures/profile.js")).profileFigure(result);
    return { result, figure, summary: () => summarise(result) };
  });
}

async function runSeries(scene: Scene, options: ProfileOptions, { run }: Job): Promise<Outcome> {
  if (options.raw) throw new InputError("--raw gives one instant, so it cannot stand beside --series");
  const result = await profileSeries(scene, { ...run, at: options.at, heightsKm: options.heights });
  const figure = async (): Promise<string> =>
    (await import("../../plot/figures/profile-series.js")).profileSeriesFigure(result);
  const rowOf = ([time, points]: [string, SeriesPoint[]]): string[] => {
    const peak = greatest(points, (point) => point.plasmaMHz)!;
    return [time, peak.plasmaMHz.toFixed(3), peak.heightKm.toFixed(0), peak.tecTecu.toFixed(3)];
  };
  const table = (): string =>
    formatTable(
      ["time", "greatest plasma, MHz", "at, km", "TEC, TECU"],
      groups(result.points, (point) => point.time).map(rowOf),
    );
  return { result, figure, summary: () => `${summaryHeading(result)}\n${table()}` };
}

function summarise(result: ProfileResult): string {
  const { latDeg, lonDeg, foF2MHz, hmF2Km, tecTecu } = result;
  const stride = Math.ceil(result.profile.length / SUMMARY_ROWS);
  const rows = result.profile
    .filter((_, i) => i % stride === 0)
    .map(({ heightKm, neM3, plasmaMHz, northNt, eastNt, downNt }) => [
      heightKm.toFixed(1),
      neM3.toExponential(3),
      plasmaMHz.toFixed(3),
      ...[northNt, eastNt, downNt].map((value) => value.toFixed(0)),
    ]);
  const peak = `Over ${latDeg.toFixed(2)}, ${lonDeg.toFixed(2)}: foF2 ${foF2MHz.toFixed(2)} MHz at ${hmF2Km.toFixed(1)} km; ${tecTecu.toFixed(2)} TECU`;
  const table = formatTable(["height, km", "Ne, m⁻³", "plasma, MHz", "north, nT", "east, nT", "down, nT"], rows);
  return `${summaryHeading(result)}${peak}\n\n${table}${stride > 1 ? `\n(${rows.length} of ${result.profile.length} heights)` : ""}`;
}

const MAX_HEIGHTS = 100_000;

/** Where semicolons separate, commas are decimal marks. */
function parseHeights(text: string): number[] {
  const heightKm = numberFrom(0, 40_000);
  if (!text.includes(":")) return splitList(text).map(heightKm);
  const [from, to, step, ...extra] = text.split(":").map(heightKm);
  if (!step || to < from || extra.length > 0)
    throw new InvalidArgumentError("A range is FROM:TO:STEP, such as 60:600:5.");
  if (countOf({ from, to, step }) > MAX_HEIGHTS) throw new InvalidArgumentError(`The limit is ${MAX_HEIGHTS} heights.`);
  return valuesOf({ from, to, step });
}

export function register(program: Command): void {
  sceneCommand(program, "profile")
    .description("show the density and the field over a point")
    .option("--at <lat,lon>", "the point (default: the first link's midpoint, or the transmitter)", parsePlace)
    .option("--heights <km,km,..>", "a list of heights, or FROM:TO:STEP", parseHeights)
    .option("--raw", "the model before smoothing and waves")
    .option("--series", "at every instant of the scene; the figure is then against time and height")
    .action(run);
}
