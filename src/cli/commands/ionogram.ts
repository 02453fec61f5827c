import { type Command, Option } from "commander";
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
    const tally = new EchoTally();
    const drawn: Echo[][] = [];
    await writeRows<Echo>(outputs, echoTableOf(scene), stream, (echoes) => {
      if (process.stdout.isTTY) tally.add(echoes);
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
    return { summary: () => `${summaryHeading(header)}\n${tally.format()}`, warnings: header.warnings, stats };
  });
}

/** The echoes of one link, instant and mode. */
class Group {
  private count = 0;
  private readonly frequencyMHz = new Extent();
  private readonly delayMs = new Extent();
  private readonly labels = new Set<string>();
  private readonly raysByFrequency = new Map<number, number>();
  private mostRays = 0;

  constructor(private readonly first: Echo) {}

  add({ frequencyMHz, delayMs, label }: Echo): void {
    this.count++;
    this.frequencyMHz.add(frequencyMHz);
    this.delayMs.add(delayMs);
    this.labels.add(label);
    const rays = (this.raysByFrequency.get(frequencyMHz) ?? 0) + 1;
    this.raysByFrequency.set(frequencyMHz, rays);
    this.mostRays = Math.max(this.mostRays, rays);
  }

  cells(): string[] {
    const { link, offsetS, mode } = this.first;
    const labels = [...this.labels].sort().join(" ");
    return [
      link,
      offsetS,
      mode,
      this.count,
      this.mostRays,
      this.frequencyMHz.format(2),
      this.delayMs.format(2),
      labels,
    ].map(String);
  }
}

class EchoTally {
  private readonly groups = new Map<string, Group>();

  add(echoes: Echo[]): void {
    for (const echo of echoes) {
      const key = `${echo.offsetS} ${echo.mode} ${echo.link}`;
      const group = this.groups.get(key) ?? new Group(echo);
      this.groups.set(key, group);
      group.add(echo);
    }
  }

  format(): string {
    if (this.groups.size === 0) return "No ray joins the two ends at these frequencies.";
    const headings = ["link", "offset, s", "mode", "echoes", "most rays", "MHz", "delay, ms", "paths"];
    const rows = [...this.groups.values()].map((group) => group.cells());
    const first = rows.every(([link]) => link === rows[0][0]) ? 1 : 0;
    return formatTable(
      headings.slice(first),
      rows.map((cells) => cells.slice(first)),
    );
  }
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
