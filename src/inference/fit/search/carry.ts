// Records at fixed frequencies cannot decide the layer, but it must be dense enough to carry what was heard.
import { group, mean } from "d3-array";
import { InputError } from "../../../base/errors.js";
import { nameOf } from "../../records/channels.js";
import type { Datum } from "../data/parts.js";
import type { Model } from "../model/model.js";
import { FULL_WEIGHTS, type Posterior } from "../posterior.js";
import { CARE } from "../rays/care.js";

const FACTORS = [1, 1.07, 1.15, 1.25, 1.35, 1.5];
/** A carrier that is heard as a clean line lies this far under the MUF. */
const MUF_MARGIN = 1.08;
const HEARD_TRUST = 0.6;

/** The records that have rays at most of their times, when their frequencies are so much higher. */
async function carriedBy(posterior: Posterior, model: Model, margin: number): Promise<Set<number>> {
  const data = posterior.problem.data.flatMap((datum) =>
    datum.kind === "stretch" && datum.place % 2 === 0
      ? [{ ...datum, frequencyMHz: margin * datum.frequencyMHz, timesS: datum.timesS.slice(0, 1) }]
      : [],
  );
  const { scores } = await posterior.evaluate(model, { data, care: CARE.rough, weights: FULL_WEIGHTS });
  const byRecord = [...group(scores, (_, i) => data[i].record)];
  return new Set(
    byRecord.flatMap(([record, ofRecord]) =>
      mean(ofRecord, ({ readings }) => (readings![0].ray ? 1 : 0))! > 0.6 ? [record] : [],
    ),
  );
}

/** By how much the peak's frequency has to be raised. It is the first of the values. */
export async function carryingFactor(posterior: Posterior, model: Model): Promise<number> {
  const heard = posterior.problem.records!.channels.flatMap(({ trust }, record) =>
    mean(trust)! > HEARD_TRUST ? [record] : [],
  );
  let best = { factor: 1, count: 0 };
  for (const factor of FACTORS) {
    const carried = await carriedBy(posterior, model, MUF_MARGIN / factor);
    const count = heard.filter((record) => carried.has(record)).length;
    if (count > best.count) best = { factor, count };
    if (count === heard.length) break;
  }
  return best.factor;
}

/** Without the records that no ray of the model carries. */
export async function carriedData(posterior: Posterior, model: Model): Promise<{ data: Datum[]; warnings: string[] }> {
  const { records, data } = posterior.problem;
  if (!records) return { data, warnings: [] };
  const carried = await carriedBy(posterior, model, 1);
  if (carried.size === 0)
    throw new InputError(
      "no record has a ray off the F region in this scene: check its time and sites, the records' clock zone, and maxHops",
    );
  return {
    data: data.filter((datum) => datum.kind === "sounding" || carried.has(datum.record)),
    warnings: records.channels.flatMap((channel, i) =>
      carried.has(i) || !data.some((datum) => datum.kind === "stretch" && datum.record === i)
        ? []
        : [`${nameOf(channel)} has no ray off the F region in this scene, and was left out`],
    ),
  };
}
