import { type Command, Option } from "commander";
import { max, sum } from "d3-array";
import {
  ALL_FORMATS,
  FIGURE_FORMATS,
  wantsAnimation,
  wantsFigure,
  writeAnimation,
  writeFigure,
  writeRows,
} from "../../node/output/output.js";
import { ionogramStream } from "../../sounding/ionogram/ionogram.js";
import type { Echo } from "../../sounding/results.js";
import { echoTableOf } from "../../tables/result-tables.js";
import { runSceneJob } from "../job.js";
import { type SectionOptions, sceneCommand, withSectionOptions } from "../options.js";
import { animateRays, animatedInstants, drawRays, refuseSectionOptions } from "../section.js";
import { Extent, summaryHeading } from "../summary.js";
import { formatTable } from "../terminal.js";
import {
  type SounderCommandOptions,
  refuseSounderOptions,
  runSounder,
  withSounderOptions,
} from "./ionogram-sounder.js";

interface IonogramOptions extends SounderCommandOptions, SectionOptions {
  color: "mode" | "doppler" | "azimuth" | "power";
  rays?: string;
}

function run(path: string, options: IonogramOptions): Promise<void> {
  if (options.sounder) return runSounder(path, options);
  refuseSounderOptions(options);
  return runSceneJob(path, { ...options, formats: [...ALL_FORMATS, "gif"] }, async (scene, { run, outputs, open }) => {
    if (options.rays === undefined) refuseSectionOptions(options, "--rays rays.png");
    const raysOutputs = options.rays === undefined ? [] : [await open(options.rays, [...FIGURE_FORMATS, "gif"])];
    const instantsS = wantsAnimation([...outputs, ...raysOutputs]) ? animatedInstants(scene) : [];
    const stream = await ionogramStream(scene, run);
    const tally = new Map<string, Group>();
    const drawn: Echo[][] = [];
    await writeRows<Echo>(outputs, echoTableOf(scene), stream, (echoes) => {
      if (process.stdout.isTTY) for (const echo of echoes) count(tally, echo);
      if (wantsFigure(outputs) || wantsAnimation(outputs)) drawn.push(echoes);
    });

    const { header, stats } = stream;
    await writeFigure(outputs, async () => {
      const { ionogramFigure } = await import("../../plot/figures/ionogram.js");
      return ionogramFigure({ ...header, stats, echoes: drawn.flat() }, { colorBy: options.color });
    });
    await writeAnimation(outputs, async () => {
      const { ionogramFrames } = await import("../../plot/figures/ionogram.js");
      return ionogramFrames({ ...header, stats, echoes: drawn.flat() }, instantsS, { colorBy: options.color });
    });
    await writeAnimation(raysOutputs, () => animateRays(header.scene, "echoes", options, run));
    await writeFigure(raysOutputs, () => drawRays(header.scene, "echoes", options, run));
    return {
      summary: () => `${summaryHeading(header)}\n${formatTally([...tally.values()])}`,
      warnings: header.warnings,
      stats,
    };
  });
}

/** The echoes of one link, instant and mode. */
interface Group {
  first: Echo;
  frequencyMHz: Extent;
  delayMs: Extent;
  labels: Set<string>;
  raysByFrequency: Map<number, number>;
}

function count(tally: Map<string, Group>, echo: Echo): void {
  const key = `${echo.offsetS} ${echo.mode} ${echo.link}`;
  const group = tally.get(key) ?? {
    first: echo,
    frequencyMHz: new Extent(),
    delayMs: new Extent(),
    labels: new Set(),
    raysByFrequency: new Map<number, number>(),
  };
  tally.set(key, group);
  group.frequencyMHz.add(echo.frequencyMHz);
  group.delayMs.add(echo.delayMs);
  group.labels.add(echo.label);
  group.raysByFrequency.set(echo.frequencyMHz, (group.raysByFrequency.get(echo.frequencyMHz) ?? 0) + 1);
}

function formatTally(groups: Group[]): string {
  if (groups.length === 0) return "No ray joins the two ends at these frequencies.";
  const from = groups.every(({ first }) => first.link === groups[0].first.link) ? 1 : 0;
  const rows = groups.map(({ first, frequencyMHz, delayMs, labels, raysByFrequency: rays }) => {
    const counts = [first.link, first.offsetS, first.mode, sum(rays.values()), max(rays.values())].map(String);
    return [...counts.slice(from), frequencyMHz.format(2), delayMs.format(2), [...labels].sort().join(" ")];
  });
  const headings = ["link", "offset, s", "mode", "echoes", "most rays", "MHz", "delay, ms", "paths"];
  return formatTable(headings.slice(from), rows);
}

export function register(program: Command): void {
  const command = sceneCommand(
    program,
    "ionogram",
    "write .csv, .json, .svg, .png, or .gif for an animation; repeatable",
  )
    .description("find every ray that joins the two ends, for each frequency, mode and instant")
    .addOption(
      new Option("--color <by>", "what colours the figure")
        .choices(["mode", "doppler", "azimuth", "power"])
        .default("mode"),
    )
    .option("--rays <file>", "also draw the arriving rays over the density, as .svg, .png or .gif");
  withSounderOptions(withSectionOptions(command)).action(run);
}
