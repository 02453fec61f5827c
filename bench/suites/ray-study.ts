// The search for rays against dense fans over the whole sky, on random scenes. The fans take some minutes.
import { ionogram } from "#dist/node/index.js";
import { range, sum } from "d3-array";
import { type FanRay, KINDS, denseFanRays, missedRays, rayCase } from "../ray-cases.js";
import type { Bench } from "../report.js";

/** The search was tuned on seeds up to 1040. */
const SEEDS = range(2001, 2041);
const WEAKEST_DB = -20;
const WAYS = ["in a band", "at lone frequencies"] as const;

interface Outcome {
  kind: string;
  rays: number;
  missed: Record<(typeof WAYS)[number], number>;
  /** Echoes of the band that the fans did not find. */
  beyond: number;
}

async function outcomeOf(seed: number): Promise<Outcome> {
  const own = rayCase(seed);
  const { kind, scene, resources, checkedMHz } = own;
  const isCounted = (ray: FanRay): boolean => ray.focusingDb > WEAKEST_DB && checkedMHz.includes(ray.frequencyMHz);
  const all = await denseFanRays(own);
  const rays = all.filter(isCounted);
  const { echoes } = await ionogram(scene, { resources });
  const lone = await ionogram({ ...scene, frequenciesMHz: checkedMHz }, { resources });
  const missed = [missedRays(rays, echoes), missedRays(rays, lone.echoes)];
  missed.forEach((some, way) => {
    for (const { frequencyMHz, groupPathKm, focusingDb } of some) {
      const ray = `${frequencyMHz.toFixed(1)} MHz, ${groupPathKm.toFixed(0)} km, ${focusingDb.toFixed(1)} dB`;
      console.log(`  case ${seed} (${kind}), ${WAYS[way]}: missed ${ray}`);
    }
  });
  return {
    kind,
    rays: rays.length,
    missed: { [WAYS[0]]: missed[0].length, [WAYS[1]]: missed[1].length },
    beyond: missedRays(echoes.filter(isCounted), all).length,
  };
}

export async function run(bench: Pick<Bench, "report">): Promise<void> {
  const outcomes: Outcome[] = [];
  for (const seed of SEEDS) outcomes.push(await outcomeOf(seed));
  for (const way of WAYS) {
    const found = (some: Outcome[]): number => sum(some, ({ rays, missed }) => rays - missed[way]);
    const tally = (some: Outcome[]): string => `${found(some)} of ${sum(some, ({ rays }) => rays)}`;
    const kinds = KINDS.map((kind) => `${kind} ${tally(outcomes.filter((outcome) => outcome.kind === kind))}`);
    const beyond = way === WAYS[0] ? `; ${sum(outcomes, (outcome) => outcome.beyond)} more that the fans missed` : "";
    bench.report({
      workload: `the dense fans' rays over −20 dB found ${way}`,
      value: (100 * found(outcomes)) / sum(outcomes, ({ rays }) => rays),
      unit: "%",
      atLeast: 99.5,
      note: `${tally(outcomes)}: ${kinds.join(", ")}${beyond}`,
    });
  }
}
