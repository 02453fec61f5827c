// The likelihood of some of the data, on any thread.
import { InputError } from "../../../base/errors.js";
import type { Task } from "../../../base/pool.js";
import type { Mode } from "../../../scene/types.js";
import { SEEN } from "../data/plane.js";
import type { Datum } from "../data/parts.js";
import { type Model, type World, flattened } from "../model/model.js";
import { withKernel } from "../rays/kernel.js";
import { Sky } from "../rays/sky.js";
import type { Care } from "../rays/care.js";
import { scoreSounding } from "./echoes.js";
import { Ledger, type Order, type Score } from "./ledger.js";
import { type Hint, hintsOf } from "./pieces.js";
import { type Modelled, scoreStretch } from "./readings.js";

/** What each kind of datum counts for. */
export type Weights = Record<Datum["kind"], number>;

export interface Question {
  world: World;
  model: Model;
  data: Datum[];
  care: Care;
  weights: Weights;
  order: Order;
  /** For each datum. */
  hints: Hint[][];
  /** Whether what the model gives is wanted too. */
  isDrawn?: boolean;
}

export interface DatumScore extends Score {
  slope?: Float64Array;
  hints?: Hint[];
  /** Each trace's points, by the indices of SEEN. */
  traces?: { mode: Mode; points: number[][] }[];
  /** The rate of echoes at each one's place. */
  rates?: Float64Array;
  readings?: Modelled[];
}

export interface Answer {
  /** Without their weights. */
  scores: DatumScore[];
  curvature?: Float64Array;
  rays: number;
  steps: number;
}

async function scored(
  sky: Sky,
  index: number,
  { data, model, care, hints, isDrawn }: Question,
  ledger: Ledger,
): Promise<DatumScore> {
  const datum = data[index];
  if (datum.kind === "stretch") return scoreStretch(sky, datum, model.base, care, ledger);
  const { traces, rates, ...score } = await scoreSounding(sky, datum, model.base, care, ledger, hints[index]);
  const drawn = isDrawn
    ? traces.map(({ mode, pieces }) => ({
        mode,
        points: pieces.map(({ seen, focusingDb }) => seen.with(SEEN.level, focusingDb)),
      }))
    : undefined;
  return { ...score, traces: drawn, rates: drawn && rates, hints: traces.flatMap(hintsOf) };
}

export const likelihoodTask: Task<Question, Answer> = {
  name: "likelihood",
  run: (question) =>
    withKernel(async (kernel) => {
      const { world, model, data, weights, order } = question;
      const sky = new Sky(kernel, world, model, order !== "cost");
      const ledger = new Ledger(sky, flattened(model).length, order);
      sky.keep();
      const scores: DatumScore[] = [];
      for (const [index, datum] of data.entries()) {
        ledger.slope.fill(0);
        ledger.weight = weights[datum.kind];
        const score = await scored(sky, index, question, ledger).catch((error: unknown): DatumScore => {
          // A wind may empty the layer, which makes it a bad trial and no bad input.
          if (error instanceof InputError) return { cost: Infinity, scatter: [0, 0] };
          throw error;
        });
        scores.push({ ...score, slope: order === "cost" ? undefined : ledger.slope.slice() });
      }
      const curvature = order === "cost" ? undefined : ledger.curvature();
      return { scores, curvature, rays: sky.rays, steps: kernel.exports.stepsTaken() };
    }),
};
