// The one verdict: a richer model is taken only if it foretells the data that neither was given.
import { least, sum } from "d3-array";
import { type Datum, countOf } from "../data/parts.js";
import { type Posterior, type Trial, weightsAfter } from "../posterior.js";
import type { Problem } from "../problem.js";
import { CARE } from "../rays/care.js";

/** One model, on the data that it was fitted to and on those that it was not. */
export interface Tested {
  given: Trial;
  left: Trial;
}

export interface Judgement {
  isBetter: boolean;
  /** The logarithm of the odds that the left-out data give it, where those that err alike count as one. */
  evidence: number;
  /** The same for each echo or reading, with all counted. */
  gain: number;
}

/** The data are fresh, so the many models that the search has tried do not count against it. */
const CLEAR = { evidence: 3, gain: 0.03 };
const WIDENINGS = [1, 1.6, 2.8];

/**
 * A record wanders on its own as much as a wave moves it, so a short gap in it tells little. A network's records are left out link
 * by link, also beside ionograms of one instant, at which the wave may not have come yet.
 */
export const isJudgedByLinks = ({ isNetwork, observed, limits }: Problem): boolean =>
  observed ? limits.isOfRecords && limits.lags !== undefined : isNetwork;

/** A model lies nearer to the data that it was fitted to than to others, and some gaps are harder to bridge, so each of those may take a wider scatter. */
export async function tested(posterior: Posterior, given: Trial, left: Datum[]): Promise<Tested> {
  const setting = { ...given.setting, data: left, care: CARE.fair };
  const widths = new Set(
    left.flatMap((datum) =>
      (datum.kind === "stretch" ? [datum.receiver] : [datum.sounder, ...datum.sounder.marks]).map(({ width }) => width),
    ),
  );
  const trials = await Promise.all(
    WIDENINGS.map((factor) => {
      const base = given.model.base.map((value, i) => (widths.has(i) ? value + Math.log(factor) : value));
      return posterior.evaluate({ ...given.model, base }, setting, "cost", { near: given, isDrawn: true });
    }),
  );
  const scores = left.map((_, i) => least(trials, ({ scores }) => scores[i].cost)!.scores[i]);
  return { given, left: { ...trials[0], scores } };
}

export function judge({ given, left: richer }: Tested, { left: plainer }: Tested): Judgement {
  const { data } = richer.setting;
  const weights = weightsAfter(given);
  const gains = data.map((_, i) => plainer.scores[i].cost - richer.scores[i].cost);
  const [evidence, gain] = [sum(gains, (nats, i) => weights[data[i].kind] * nats), sum(gains) / countOf(data)];
  return { isBetter: evidence > CLEAR.evidence && gain > CLEAR.gain, evidence, gain };
}
