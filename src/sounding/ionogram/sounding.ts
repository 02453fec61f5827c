import type { Task } from "../../base/pool.js";
import { apexesOf } from "../../engine/outcome.js";
import { Tracer } from "../../engine/tracer.js";
import { BandHoming } from "../../homing/band.js";
import { withOtherEnd } from "../../homing/both-ends.js";
import { ladderAround } from "../../homing/ladder.js";
import { Shooter } from "../../homing/shooter.js";
import { OUTCOME } from "../../kernel/layout.js";
import { hasHeights } from "../../scene/stations.js";
import { pathLabeller } from "../labels.js";
import type { Echo } from "../results.js";
import { signalMeter } from "../signal/loss.js";
import { type Found, type Sounding, echoOf, inOrder, pathAlong } from "./echoes.js";
import { soundRaised } from "./raised.js";

export interface SoundingOutput {
  /** Trace by trace, numbered from 1, each in order along it. */
  echoes: Echo[];
  warnings: string[];
  rays: number;
  evaluations: number;
}

/** A trace is followed from any one of its rays, so hints this far apart in frequency are enough. */
const HINT_GAP = 0.04;

async function soundFromGround(sounding: Sounding, tracer: Tracer): Promise<Found> {
  const { link, mode, hops, frequenciesMHz, effort } = sounding;
  const shooter = new Shooter(tracer, { ...link, mode, hops });
  const rungs = ladderAround(frequenciesMHz).filter(({ askedIndex }) => askedIndex !== undefined || !effort.isSketch);
  const band = new BandHoming(shooter, rungs, sounding);
  band.tryHints(sounding.hints ?? [], sounding.hintsOnly ? 0 : HINT_GAP);
  if (!sounding.hintsOnly) withOtherEnd(band.search(), rungs, sounding);
  const labelOf = await pathLabeller(sounding.medium, shooter.distanceKm, hops);
  const signalOf = sounding.radio && signalMeter(sounding.radio, tracer, shooter.target);
  const echoes = inOrder(band.allTraces).flatMap((rays, traceIndex) =>
    rays.map(({ root, frequencyIndex }) => {
      const frequencyMHz = frequenciesMHz[frequencyIndex];
      const echo = echoOf(sounding, shooter, root, frequencyMHz, labelOf(apexesOf(root.outcome)), traceIndex + 1);
      if (signalOf)
        Object.assign(
          echo,
          signalOf({ ...echo, focusingDb: root.shot.focusingDb }, root.outcome[OUTCOME.absorptionDb]),
        );
      if (sounding.withPaths) echo.path = pathAlong(shooter, root, frequencyMHz, sounding.toleranceKm);
      return echo;
    }),
  );
  return { bands: [band], echoes };
}

export const soundingTask: Task<Sounding, SoundingOutput> = {
  name: "sounding",
  async run(sounding) {
    const { link } = sounding;
    const tracer = await Tracer.create(sounding.medium);
    const { bands, echoes } = await (hasHeights(link) ? soundRaised : soundFromGround)(sounding, tracer);
    const warnings = [...sounding.medium.quiet.warnings];
    // A region of our own making is left only by ducted rays, far from the link.
    if (bands.some(({ homing }) => homing.leftGrid) && sounding.medium.quiet.cover)
      warnings.push(`${link.name}: echoes may be missing, because rays left the grid`);
    if (bands.some(({ homing }) => homing.overflowed))
      warnings.push(`${link.name}: echoes are missing, because the medium splits them into too many traces`);
    return {
      echoes,
      warnings,
      rays: tracer.rays,
      evaluations: tracer.evaluations,
    };
  },
};
