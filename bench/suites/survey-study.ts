// The survey on synthetic days whose seeds had no part in its making, and on a few hours that the tracer sounded in three dimensions.
import { median, quantile, range, sum } from "d3-array";
import { randomLcg } from "d3-random";
import { recordedIonogram, survey } from "#dist/node/index.js";
import type { Bench } from "../report.js";
import { type DayScore, type TruePacket, drawDay, scoreDay } from "../survey-cases.js";
import { requireData } from "../yardstick.js";

const SEEDS = range(1001, 1021);
const TRACED_SEEDS = range(2001, 2007);
const COUNTED_AMPLITUDE = 0.04;

const percent = (share = NaN): string => `${(100 * share).toFixed(1)} %`;

async function wholeDays(bench: Bench): Promise<void> {
  const [packets, scores]: [TruePacket[], DayScore[]] = [[], []];
  for (const seed of SEEDS) {
    const day = await drawDay(seed);
    packets.push(...day.packets);
    scores.push(scoreDay(day, await survey(day.scene, day.echoes)));
  }
  const all = (key: Exclude<keyof DayScore, "falseEntries">): number[] => scores.flatMap((score) => score[key]);
  const errors = all("periodErrors").filter((_, i) => packets[i].amplitude >= COUNTED_AMPLITUDE);
  const found = errors.filter((error) => Math.abs(error) <= 0.1);
  const ratios = [0.1, 0.5, 0.9].map((share) => quantile(all("amplitudeRatios"), share)!.toFixed(2));
  const covered = (key: "heightScores" | "foF2Scores"): string =>
    percent(all(key).filter((score) => Math.abs(score) < 2).length / all(key).length);
  bench.report({
    ...{ workload: "Packets of 4 % or more that are listed, their period within 10 %", unit: "%" },
    ...{ value: (100 * found.length) / errors.length, atLeast: 90 },
    note: `${found.length} of ${errors.length}; median error ${percent(median(found, Math.abs))}; deciles 1, 5 and 9 of amplitude over the truth: ${ratios.join(", ")}`,
  });
  const falseEntries = sum(scores, (score) => score.falseEntries);
  bench.report({
    ...{ workload: "False entries", value: (5 * falseEntries) / SEEDS.length, unit: "in five days", atMost: 1 },
    note: `${falseEntries} in ${SEEDS.length} days`,
  });
  bench.report({
    ...{
      workload: "Median error of true heights",
      value: median(all("heightErrorsKm"), Math.abs)!,
      unit: "km",
      atMost: 5,
    },
    note:
      `95 % within ${quantile(all("heightErrorsKm"), 0.95, Math.abs)!.toFixed(1)} km; foF2 ${percent(median(all("foF2Errors"), Math.abs))}, ` +
      `hmF2 ${median(all("hmF2ErrorsKm"), Math.abs)!.toFixed(1)} km; within two stated errors: ${covered("heightScores")} of heights, ${covered("foF2Scores")} of foF2`,
  });
}

/** Three hours with a packet that travels, so that echoes come from off the vertical and traces fold. */
async function tracedHours(bench: Bench): Promise<void> {
  const rows: { isFound: boolean; others: number; words: string }[] = [];
  for (const seed of TRACED_SEEDS) {
    const random = randomLcg(Math.abs(Math.sin(seed) * 1e4) % 1);
    const from = (low: number, high: number): number => low + (high - low) * random();
    const { scene: day } = await drawDay(seed, { offsetsS: [] });
    const scene = {
      ...day,
      time: new Date(Number(new Date(day.time)) + 3.6e6 * Math.floor(from(0, 21))).toISOString(),
    };
    const periodS = from(1000, 2400);
    const wave = { periodS, amplitude: from(0.04, 0.1), speedMPerS: from(120, 300), azimuthDeg: from(0, 360) };
    const sounded = { offsetsS: range(0, 10_801, 300), frequenciesMHz: { from: 1.8, to: 14, step: 0.1 } };
    const tids = [{ ...wave, shape: "packet" as const, centreS: 5400, durationS: periodS * from(1, 1.6) }];
    const { echoes } = await recordedIonogram(
      { ...scene, ...sounded, tids, search: "quick", toleranceKm: 0.5 },
      { clutter: 0.2, seed },
    );
    const { waves } = await survey(scene, echoes);
    const own = waves.find((entry) => Math.abs(entry.periodS / periodS - 1) <= 0.1);
    const words = own
      ? `${percent(own.periodS / periodS - 1)} and × ${(own.amplitude / wave.amplitude).toFixed(2)}`
      : "missed";
    rows.push({ isFound: own !== undefined, others: waves.length - Number(own !== undefined), words });
  }
  bench.report({
    ...{
      workload: "Traced packets that are listed",
      value: rows.filter(({ isFound }) => isFound).length,
      unit: `of ${rows.length}`,
    },
    note: `${sum(rows, ({ others }) => others)} other entries; period and amplitude: ${rows.map(({ words }) => words).join("; ")}`,
  });
}

export async function run(bench: Bench): Promise<void> {
  requireData();
  await wholeDays(bench);
  await tracedHours(bench);
}
