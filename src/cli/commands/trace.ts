import type { Command } from "commander";
import {
  ALL_FORMATS,
  wantsAnimation,
  wantsFigure,
  writeAnimation,
  writeFigure,
  writeRows,
} from "../../node/output/output.js";
import { traceStream } from "../../sounding/fan/trace.js";
import type { Backend } from "../../sounding/gpu-backend.js";
import type { Fate, Ray } from "../../sounding/results.js";
import { rayTableOf } from "../../tables/result-tables.js";
import { runSceneJob } from "../job.js";
import {
  type CommonOptions,
  type SectionOptions,
  backendOption,
  sceneCommand,
  withSectionOptions,
} from "../options.js";
import { animateRays, animatedInstants, drawRays, refuseSectionOptions } from "../section.js";
import { Extent, summaryHeading } from "../summary.js";
import { formatTable, tell } from "../terminal.js";

interface TraceOptions extends CommonOptions, SectionOptions {
  paths?: boolean;
  fieldAngles?: boolean;
  eachHop?: boolean;
  backend: Backend;
}

const FATES: Fate[] = ["landed", "escaped", "left-grid", "stopped"];

function run(path: string, options: TraceOptions): Promise<void> {
  return runSceneJob(path, { ...options, formats: [...ALL_FORMATS, "gif"] }, async (scene, { run, outputs }) => {
    if (wantsAnimation(outputs)) animatedInstants(scene);
    else if (!wantsFigure(outputs)) refuseSectionOptions(options, "--out rays.png");
    const { paths, fieldAngles, eachHop, backend } = options;
    const stream = await traceStream(scene, { ...run, paths, fieldAngles, eachHop, backend });
    if (options.backend === "gpu") {
      const figure = wantsFigure(outputs) ? "; the figure's paths come from the processor" : "";
      tell(`Tracing with ${stream.header.models.device}${figure}`);
    }
    const tally = new FanTally();
    await writeRows<Ray>(
      outputs,
      rayTableOf(scene),
      stream,
      process.stdout.isTTY ? (rays) => tally.add(rays) : undefined,
    );
    await writeFigure(outputs, () => drawRays(scene, "fan", options, run));
    await writeAnimation(outputs, () => animateRays(scene, "fan", options, run));
    const { header, stats } = stream;
    return { summary: () => `${summaryHeading(header)}\n${tally.format()}`, warnings: header.warnings, stats };
  });
}

/** What became of the rays of each frequency and mode. */
class FanTally {
  private readonly groups = new Map<string, { counts: number[]; rangeKm: Extent; apexKm: Extent }>();

  add(rays: Ray[]): void {
    for (const ray of rays) {
      const key = `${ray.frequencyMHz} ${ray.mode}`;
      const group = this.groups.get(key) ?? { counts: FATES.map(() => 0), rangeKm: new Extent(), apexKm: new Extent() };
      this.groups.set(key, group);
      group.counts[FATES.indexOf(ray.fate)]++;
      if (ray.fate !== "landed") continue;
      group.rangeKm.add(ray.groundRangeKm);
      group.apexKm.add(ray.apexKm);
    }
  }

  format(): string {
    const rows = [...this.groups].map(([key, { counts, rangeKm, apexKm }]) => [
      ...key.split(" "),
      ...counts.map(String),
      rangeKm.format(1),
      apexKm.format(1),
    ]);
    return formatTable(["MHz", "mode", ...FATES, "ground range, km", "apex, km"], rows);
  }
}

export function register(program: Command): void {
  withSectionOptions(
    sceneCommand(program, "trace", "write .csv, .json, .svg, .png, or .gif for an animation; repeatable"),
  )
    .description("trace the scene's fan of rays: frequencies × modes × elevations × azimuths")
    .option("--paths", "include the points along each ray in a JSON result")
    .option("--field-angles", "the same, each with the angle between the ray and the magnetic field")
    .option("--each-hop", "write a row for each landing of a ray, and not only for its last")
    .addOption(backendOption())
    .action(run);
}
