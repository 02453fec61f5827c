// The search for rays against dense fans and the mesh of `search: thorough`, on random scenes. It takes some minutes.
import { loadSources } from "#dist/medium/sources.js";
import type { Scene } from "#dist/node/index.js";
import { collectRows } from "#dist/sounding/header.js";
import { preparedIonogramStream } from "#dist/sounding/ionogram/ionogram.js";
import { prepareLinks } from "#dist/sounding/links.js";
import { max, range, sum } from "d3-array";
import { type FanRay, denseFanRays, missedRays, thoroughRays } from "../dense-fan.js";
import { KINDS, rayCase } from "../ray-cases.js";
import type { Bench } from "../report.js";
import { requireData } from "../yardstick.js";

/** The search was tuned on seeds under 1000. These give 15 scenes of each kind, but 5 with walls, which cost the most. */
const SEEDS = range(5001, 5076).filter((seed) => KINDS[seed % KINDS.length] !== "walls" || seed > 5050);
const COUNTED_DB = -20;
const WAYS = ["in a band", "at lone frequencies"] as const;

interface Outcome {
  kind: string;
  rays: number;
  /** For each way. */
  missed: FanRay[][];
  /** Echoes of the band that neither yardstick found. */
  beyond: number;
}

async function outcomeOf(seed: number): Promise<Outcome> {
  const { kind, scene, resources, checkedMHz } = await rayCase(seed);
  const sources = await loadSources(scene, resources);
  const links = await prepareLinks(scene, sources);
  const echoesAt = (frequenciesMHz: Scene["frequenciesMHz"]): Promise<FanRay[]> =>
    collectRows(preparedIonogramStream({ ...scene, frequenciesMHz }, sources, links));
  const isCounted = (ray: FanRay): boolean => ray.focusingDb > COUNTED_DB && checkedMHz.includes(ray.frequencyMHz);
  const thorough = await thoroughRays(scene, links[0], checkedMHz.slice(-3, -1));
  const all = [...thorough, ...missedRays(await denseFanRays(scene, links[0], checkedMHz), thorough)];
  const rays = all.filter(isCounted);
  const [band, lone]: FanRay[][] = [await echoesAt(scene.frequenciesMHz), []];
  for (const frequencyMHz of checkedMHz) lone.push(...(await echoesAt([frequencyMHz])));
  const missed = [missedRays(rays, band), missedRays(rays, lone)];
  missed.forEach((some, way) => {
    for (const { frequencyMHz, groupPathKm, focusingDb } of some) {
      const ray = `${frequencyMHz} MHz, ${groupPathKm.toFixed(0)} km, ${focusingDb.toFixed(1)} dB`;
      console.log(`  case ${seed} (${kind}), ${WAYS[way]}: missed ${ray}`);
    }
  });
  console.log(`  case ${seed} (${kind}): ${rays.length} rays`);
  return { kind, rays: rays.length, missed, beyond: missedRays(band.filter(isCounted), all).length };
}

export async function run(bench: Pick<Bench, "report">): Promise<void> {
  requireData();
  const outcomes: Outcome[] = [];
  for (const seed of SEEDS) outcomes.push(await outcomeOf(seed));
  WAYS.forEach((name, way) => {
    const found = (some: Outcome[]): number => sum(some, ({ rays, missed }) => rays - missed[way].length);
    const tally = (some: Outcome[]): string => `${found(some)} of ${sum(some, ({ rays }) => rays)}`;
    const kinds = KINDS.map((kind) => `${kind} ${tally(outcomes.filter((outcome) => outcome.kind === kind))}`);
    const beyond = way === 0 ? `; ${sum(outcomes, (outcome) => outcome.beyond)} more that both yardsticks missed` : "";
    bench.report({
      workload: `rays over −20 dB found ${name}`,
      value: (100 * found(outcomes)) / sum(outcomes, ({ rays }) => rays),
      unit: "%",
      atLeast: 99.5,
      note: `${tally(outcomes)}: ${kinds.join(", ")}${beyond}`,
    });
    const missed = outcomes.flatMap((outcome) => outcome.missed[way]);
    bench.report({
      workload: `rays over −10 dB missed ${name}`,
      value: missed.filter((ray) => ray.focusingDb > -10).length,
      unit: "rays",
      atMost: 0,
      note:
        missed.length > 0
          ? `the strongest that was missed has ${max(missed, (ray) => ray.focusingDb)!.toFixed(1)} dB`
          : "none was missed",
    });
  });
}
