// The other velocities that a few links cannot tell from a wave's own by its lags.
import { cross, mean, range } from "d3-array";
import { SHAPE } from "../forward/basis.js";
import type { Form } from "./form.js";
import { type Stage, slownessOf, strongestSinusoid } from "./wave.js";

/** An alias keeps the links in step by this much, and is no slower than this in s/km. */
const IN_STEP = 0.75;
const SLOWEST = 16;
const MOST_ALIASES = 12;
/** The shape of a trace tells a wave's length far better than its direction, so aliases of the same speed come first. */
const SPEED_WORTH = 0.8;
const LEAST_WORTH = 0.6;

/** Likeliest first: one wave with another velocity that brings the same phase to the links' midpoints, east and north of the centre. */
export function aliasesOf(stage: Stage, form: Form, placesKm: readonly (readonly number[])[]): Form[] {
  const byWave = form.waves.map((wave, index) => {
    const { radPerS } = strongestSinusoid(stage, wave);
    const step = Math.min(0.5, 0.4 / (radPerS * stage.reachKm));
    const axis = range(-SLOWEST, SLOWEST, step);
    const all = cross(axis, axis, (east, north) => {
      const phases = placesKm.map(
        ([x, y]) => radPerS * ((east - wave.shape[SHAPE.east]) * x + (north - wave.shape[SHAPE.north]) * y),
      );
      const [re, im] = [mean(phases, Math.cos)!, mean(phases, Math.sin)!];
      return {
        east,
        north,
        re,
        im,
        worth: Math.hypot(re, im) - SPEED_WORTH * Math.abs(Math.log(Math.hypot(east, north) / slownessOf(wave))),
      };
    }).filter(({ re, im, worth }) => Math.hypot(re, im) > IN_STEP && worth > LEAST_WORTH);
    const kept = [{ east: wave.shape[SHAPE.east], north: wave.shape[SHAPE.north], re: 1, im: 0 }];
    for (const own of all.sort((a, b) => b.worth - a.worth))
      if (
        kept.length <= MOST_ALIASES &&
        kept.every(({ east, north }) => radPerS * stage.reachKm * Math.hypot(own.east - east, own.north - north) > 2)
      )
        kept.push(own);
    return kept.slice(1).map(({ east, north, re, im }) => {
      const { coefficients: c } = wave;
      const coefficients = c.map(
        (_, i) => (i & 1 ? re * c[i] + im * c[i - 1] : re * c[i] - im * c[i + 1]) / Math.hypot(re, im),
      );
      return {
        ...form,
        waves: form.waves.with(index, { ...wave, coefficients, shape: [east, north, ...wave.shape.slice(2)] }),
      };
    });
  });
  return range(MOST_ALIASES).flatMap((rank) => byWave.flatMap((own) => own.slice(rank, rank + 1)));
}
