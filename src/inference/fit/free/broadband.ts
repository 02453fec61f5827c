// Starts for a free waveform: for each geometry, the series that best explains the stretches in the linear model.
import { greatest } from "d3-array";
import { Cholesky, addSquare, inner } from "../../../base/cholesky.js";
import { addPhasors } from "../../../base/phasors.js";
import type { Task } from "../../../base/pool.js";
import { intoAxes } from "../../../geo/vector.js";
import { SHAPE } from "../forward/basis.js";
import { type Stretch, backgroundModes, raysOf, weightFor, without } from "../search/stretches.js";
import { type FreeWave, type Stage, blankSeries, frequenciesOf, waveSlots } from "./wave.js";

export interface BroadbandInput {
  stretches: Stretch[];
  stage: Stage;
  noiseKm: number;
  /** Their shapes count, and their periods. */
  guesses: FreeWave[];
  /** How many of the best are moved to a better geometry nearby, and returned. */
  count: number;
}

export interface Start {
  wave: FreeWave;
  /** Twice the logarithm of its evidence over no wave. */
  score: number;
}

/** What is expected of the guessed frequency, and how far from it, as a logarithm, half as much is. */
const SPREAD = 0.025;
const BANDWIDTH = 0.4;
/** The first-order model can explain anything with a strong wave that the rays hardly feel. */
const STRONGEST = 0.2;
const STEPS = [0.5, 0.25];

/** The sums Σ weight × exp(−i (ωₖ delay + turn)) over a ray's lumps, for each frequency. */
function phasorsOf(lumps: Float64Array, { shape, first, referenceRadPerS, coefficients }: FreeWave): Float64Array {
  const [slowEast, slowNorth, upward, rigidity, , , step] = shape;
  const sums = new Float64Array(coefficients.length);
  for (let at = 0; at < lumps.length; at += 4) {
    const delayS =
      slowEast * lumps[at] + slowNorth * lumps[at + 1] + (rigidity * upward * lumps[at + 2]) / referenceRadPerS;
    const phase = -first * step * delayS - (1 - rigidity) * upward * lumps[at + 2];
    addPhasors(sums, lumps[at + 3], phase, -step * delayS);
  }
  return sums;
}

/** East, north and height in place of x, y and z. */
function levelled(lumps: Float64Array, { axes, earth, heightKm }: Stage): Float64Array {
  const own = lumps.slice();
  for (let at = 0; at < own.length; at += 4) {
    const [east, north, up] = intoAxes(axes, [lumps[at], lumps[at + 1], lumps[at + 2]]);
    own.set([east, north, up + (east * east + north * north) / (2 * (earth.equatorialRadiusKm + heightKm))], at);
  }
  return own;
}

async function solverFor({ stretches, stage, noiseKm }: BroadbandInput): Promise<(guess: FreeWave) => Start> {
  const { rays, ends, factors } = await raysOf(stretches, stage.centreKm);
  const lumps = rays.map((own) => levelled(own, stage));
  const modes = stretches.map(backgroundModes);
  const data = stretches.map(({ samples }, s) =>
    without(
      modes[s],
      samples.map(({ residualKm }) => residualKm),
    ),
  );
  const timesS = [...new Set(stretches.flatMap(({ samples }) => samples.map(({ timeS }) => timeS)))];
  const indices = stretches.map(({ samples }) => samples.map(({ timeS }) => timesS.indexOf(timeS)));
  return (guess) => {
    const wave = blankSeries(stage, guess);
    const size = wave.coefficients.length;
    const frequencies = frequenciesOf(wave);
    const turns = timesS.map((timeS) =>
      Float64Array.from({ length: size }, (_, i) => Math.cos(frequencies[i >> 1] * timeS - ((i & 1) * Math.PI) / 2)),
    );
    const phasors = lumps.map((own) => phasorsOf(own, wave));
    const [curvature, pull, row] = [size * size, size, size].map((length) => new Float64Array(length));
    data.forEach((residualsKm, s) => {
      const [from, to] = [phasors[ends[s] - 1], phasors[ends[s]]];
      const weight = weightFor(residualsKm, noiseKm);
      const along = modes[s].map(() => new Float64Array(size));
      residualsKm.forEach((residualKm, i) => {
        const turn = turns[indices[s][i]];
        for (let k = 0; k < size; k += 2) {
          const re = factors[s] * (to[k] - from[k]);
          const im = factors[s] * (to[k + 1] - from[k + 1]);
          row[k] = re * turn[k] - im * turn[k + 1];
          row[k + 1] = -(re * turn[k + 1] + im * turn[k]);
        }
        addSquare(curvature, row, weight);
        for (let k = 0; k < size; k++) pull[k] += weight * residualKm * row[k];
        for (let m = 0; m < along.length; m++) for (let k = 0; k < size; k++) along[m][k] += modes[s][m][i] * row[k];
      });
      for (const sum of along) addSquare(curvature, sum, -weight);
    });
    const prior = wave.coefficients.map(
      (_, i) => ((1 + (Math.log(frequencies[i >> 1] / wave.referenceRadPerS) / BANDWIDTH) ** 2) / SPREAD) ** 2,
    );
    const factor = new Cholesky(curvature, size, prior);
    const best = factor.solve(pull);
    const share = Math.min(1, STRONGEST / Math.sqrt(inner(best, best)));
    const occam = factor.logDeterminant() - prior.reduce((sum, own) => sum + Math.log(own), 0);
    return {
      wave: { ...wave, coefficients: Array.from(best, (own) => share * own) },
      score: share * (2 - share) * inner(best, pull) - occam,
    };
  };
}

export const broadbandTask: Task<BroadbandInput, Start[]> = {
  name: "fit-broadband",
  async run(input) {
    const solve = await solverFor(input);
    const withShape = (wave: FreeWave, key: number, value: number): FreeWave => ({
      ...wave,
      shape: wave.shape.with(key, value),
    });
    const starts = input.guesses.map((guess) =>
      greatest(
        [0, 1].map((rigidity) => solve(withShape(guess, SHAPE.rigidity, rigidity))),
        ({ score }) => score,
      )!,
    );
    return starts
      .sort((a, b) => b.score - a.score)
      .slice(0, input.count)
      .map((start) => {
        const slots = waveSlots(input.stage, start.wave);
        for (const step of STEPS) {
          for (const key of [SHAPE.east, SHAPE.north, SHAPE.upward]) {
            const moved = (sign: number): Start =>
              solve(withShape(start.wave, key, start.wave.shape[key] + sign * step * slots[key].stride));
            const ahead = moved(1);
            start = ahead.score > start.score ? ahead : greatest([start, moved(-1)], ({ score }) => score)!;
          }
        }
        return start;
      });
  },
};
