// From a run of ionograms to their profiles: the screening, the starts, and what each result has seen.
import { bisectLeft, least, median, pairs, quantile, range, rollup, sum } from "d3-array";
import { Cholesky, inner } from "../base/cholesky.js";
import type { Task } from "../base/pool.js";
import { Recent } from "../base/recent.js";
import { smoothed } from "../base/series.js";
import type { ShapedFrame } from "../crescents/find.js";
import { observedShapes } from "../crescents/observed/shapes.js";
import { frequencyAt, xOf } from "../inference/fit/data/plane.js";
import { E_TOP_KM, Mirror, clutterOf } from "../inference/fit/data/screening.js";
import { MODE_SIGN } from "../kernel/layout.js";
import type { ObservedEcho } from "../observations/types.js";
import type { Mode } from "../scene/types.js";
import { type Ionogram, echoesOf } from "./frames.js";
import { BASE, type Expected, type Magnetism, PEAK, VALUE, piled, slabsOf, traceOf } from "./layer.js";
import { believed } from "./levels.js";
import { type Problem, type Trial, bounded, descend, nudged, perNudge } from "./posterior.js";
import { Retardation } from "./retardation.js";
import type { Bottomside } from "./types.js";

export interface Site extends Magnetism {
  radiusKm: number;
  distanceKm: number;
  modes: Mode[];
}

export interface Run {
  site: Site;
  /** In order of time. */
  ionograms: (Ionogram & { expected: Expected })[];
}

export interface Inverted {
  profiles: Bottomside[];
  shapes: Omit<ShapedFrame, "link">[];
}

const MOST_ECHOES = 900;
/** At one frequency. */
const SPREAD_ECHOES = 8;
/** A second hop lies this near to where an echo of the first puts it. */
const HOP = { frequencyShare: 0.03, heightShare: 0.1 };
/** A trace has at least so many echoes, over this share of its frequency, at this share of the frequencies sounded there. */
const TRACE = { echoes: 6, span: 0.15, share: 0.35, widestKm: 30 };
/** A peak was seen if echoes come from this share of its plasma frequency. */
const PEAK_SHARE = 0.92;
const SCAN = {
  step: 0.02,
  thicknesses: [0.5, 0.7, 1, 1.4, 2],
  binKm: 10,
  starts: 3,
  apart: 0.05,
  widthKm: 24,
  every: 6,
  poorShare: 0.75,
};
const ROUNDS = { race: 4, finish: 25 };
/** Of a height: what the coarseness of the slabs and of the field leaves. */
const LEAST_ERROR_KM = 1.5;
/** Of a height and of foF2, for each km of the link: the theorems hold only with no magnetic field. */
const OBLIQUE_ERROR = { km: 0.015, share: 4e-5 };
const WARM_WIDTH_KM = 10;
/** The width of the Gaussian under which the usual values are found. */
const USUAL_S = 3000;

/** An oblique echo becomes the vertical one that is reflected at the same height, by the theorems of Breit, Tuve and Martyn. */
function problemOf(ionogram: Run["ionograms"][0], site: Site): Draft["problem"] | undefined {
  const mirror = new Mirror(site.radiusKm, site.distanceKm);
  const floorKm = mirror.pathKm(E_TOP_KM);
  const all = echoesOf(ionogram);
  const clutter = clutterOf(all, mirror, { floorKm, maxHops: 1 });
  // Dense strays can still make a nose look like a further hop. So what it doubts is kept from the scan alone, unless it is spread or doubles a trusted echo.
  const crowds = rollup(
    all,
    ({ length }) => length,
    (echo) => echo.frequencyMHz,
  );
  const isSpread = (echo: ObservedEcho): boolean =>
    clutter.has(echo) && crowds.get(echo.frequencyMHz)! >= SPREAD_ECHOES;
  const trusted = all.filter((echo) => !clutter.has(echo) && echo.groupPathKm >= floorKm);
  const isSecondHop = (echo: ObservedEcho): boolean =>
    clutter.has(echo) &&
    trusted.some(
      ({ frequencyMHz, groupPathKm }) =>
        Math.abs(frequencyMHz / echo.frequencyMHz - 1) < HOP.frequencyShare &&
        Math.abs(mirror.heightKm(groupPathKm) / mirror.heightKm(echo.groupPathKm, 2) - 1) < HOP.heightShare,
    );
  const kept = all.filter(
    (echo) =>
      echo.groupPathKm >= floorKm &&
      !isSpread(echo) &&
      !isSecondHop(echo) &&
      echo.label !== "1E" &&
      site.modes.includes(echo.mode ?? site.modes[0]),
  );
  const spots = kept
    .filter((_, i) => i % Math.ceil(kept.length / MOST_ECHOES) === 0)
    .map((echo) => {
      const { frequencyMHz, groupPathKm, mode } = echo;
      const heightKm = mirror.heightKm(groupPathKm);
      return {
        x: xOf(frequencyMHz * mirror.cosine(heightKm)),
        y: 2 * heightKm,
        sign: mode ? MODE_SIGN[mode] : 0,
        isDoubted: clutter.has(echo),
      };
    })
    .sort((a, b) => a.x - b.x);
  const soundedMHz = [...new Set(all.map((echo) => echo.frequencyMHz))].sort((a, b) => a - b);
  if (soundedMHz.length < TRACE.echoes) return undefined;
  const stepMHz = quantile(
    pairs(soundedMHz, (a, b) => b - a),
    0.3,
  )!;
  const modes = site.gyroMHz > 0 ? site.modes : ["O" as const];
  const traces = [1, -1].filter(
    (sign) =>
      modes.some((mode) => MODE_SIGN[mode] === sign) &&
      spots.filter((spot) => spot.sign !== -sign).length >= TRACE.echoes,
  );
  if (traces.length === 0) return undefined;
  return {
    ...{ xs: Float64Array.from(spots, ({ x }) => x), ys: Float64Array.from(spots, ({ y }) => y) },
    ...{ signs: Int8Array.from(spots, ({ sign }) => sign), stepMHz: stepMHz * Math.ceil(kept.length / MOST_ECHOES) },
    isDoubted: spots.map(({ isDoubted }) => isDoubted),
    ...{ traces, expected: ionogram.expected, gyroMHz: site.gyroMHz },
  };
}

/** For each foF2 and thickness of the scene's layer, the echoes vote for the valley that would put a trace through them. */
function scan(problem: Problem): Start[] {
  const { xs, ys, signs, isDoubted, expected, gyroMHz, table, stepMHz } = problem;
  const trusted = range(xs.length).filter((e) => !isDoubted[e]);
  if (trusted.length < TRACE.echoes) return [];
  const [lowMHz, highMHz] = [0.05, 1].map((share) => frequencyAt(quantile(trusted, share, (e) => xs[e])!));
  const valleyKm = expected.underKm[BASE] - expected.underKm[0] - 40;
  const votes = new Float64Array(100);
  const starts: { score: number; values: Float64Array }[] = [];
  for (const logFoF2 of range(Math.log(lowMHz) + 0.1, Math.log(highMHz) + 0.1, SCAN.step)) {
    const plain = new Float64Array(VALUE.length).with(VALUE.foF2, logFoF2);
    // Echoes off the F layer show that the E region is no denser.
    const foE = Math.min(0, Math.log(lowMHz / expected.underMHz[BASE]));
    const values = bounded(problem, plain.with(VALUE.foE, foE < -0.2 ? foE - 0.1 : 0));
    const parts = problem.traces.flatMap((sign) => {
      const trace = traceOf(slabsOf(expected, values), sign, gyroMHz, table, true);
      const layerKm = trace.rows!.map((row) => sum(row.subarray(VALUE.knots)));
      return trusted.flatMap((e) => {
        const node = bisectLeft(trace.xs, xs[e], trace.first);
        if (node <= trace.first || node > PEAK || signs[e] === -sign) return [];
        const back = (trace.xs[node] - xs[e]) / (trace.xs[node] - trace.xs[node - 1]);
        const at = (own: ArrayLike<number>): number => own[node] + back * (own[node - 1] - own[node]);
        const weight = sign === problem.traces[0] ? 1 : 0.8;
        return {
          gapKm: (ys[e] - at(trace.ys)) / 2,
          layerKm: at(layerKm),
          valleyKm: trace.rows![node][VALUE.valley],
          weight,
        };
      });
    });
    for (const thickness of SCAN.thicknesses) {
      votes.fill(0);
      for (const part of parts) {
        const widening = 1 + (part.gapKm - (thickness - 1) * part.layerKm) / part.valleyKm;
        const bin = Math.floor((widening * valleyKm) / SCAN.binKm) + 3;
        if (bin >= 0 && bin < votes.length) votes[bin] += part.weight;
      }
      const tally = (bin: number): number => votes[bin - 1] + votes[bin] + votes[bin + 1];
      const bin = least(range(1, votes.length - 1), (own) => -tally(own) - votes[own] / 2)!;
      const widening = Math.max(0.3, ((bin - 2.5) * SCAN.binKm) / valleyKm);
      starts.push({
        score: tally(bin) - (0.15 * Math.exp(logFoF2)) / stepMHz - Math.abs(Math.log(widening)),
        values: values.with(VALUE.valley, Math.log(widening)).fill(Math.log(thickness), VALUE.knots),
      });
    }
  }
  const best: Float64Array[] = [];
  for (const { values } of starts.sort((a, b) => b.score - a.score))
    if (best.length < SCAN.starts && best.every((own) => Math.abs(own[VALUE.foF2] - values[VALUE.foF2]) > SCAN.apart))
      best.push(values);
  return best.map((values) => ({ values, widthKm: SCAN.widthKm }));
}

/** Undefined if the echoes hold no trace. */
function bottomsideOf(
  problem: Problem,
  { values, claims, curvature, widthKm }: Trial,
  offsetS: number,
  { distanceKm }: Site,
): Bottomside | undefined {
  const [slabs, ...moved] = [values, nudged(values, VALUE.foF2), nudged(values, VALUE.foE)].map((own) =>
    slabsOf(problem.expected, own),
  );
  const plasmaMHz = Array.from(slabs.plasmaMHz2, Math.sqrt);
  // The lowest echo may be a stray.
  const echoes = sum(claims);
  let passed = 0;
  const upTo = Array.from(claims, (claim) => (passed += claim));
  const [first, top] = [bisectLeft(upTo, 1.2), bisectLeft(upTo, echoes - 0.7)];
  const spanMHz = plasmaMHz[top] - plasmaMHz[first];
  const isTrace =
    echoes >= Math.max(TRACE.echoes, (TRACE.share * spanMHz) / problem.stepMHz) &&
    spanMHz > TRACE.span * plasmaMHz[top];
  if (!isTrace || widthKm > TRACE.widestKm) return undefined;

  const hasPeak = plasmaMHz[top] > PEAK_SHARE * plasmaMHz[PEAK];
  const nodes = range(first, (hasPeak ? PEAK : top) + 1);
  const root = new Cholesky(curvature, VALUE.length, new Float64Array(VALUE.length).with(VALUE.foF2, 100));
  const errorOf = (row: ArrayLike<number>): number => Math.sqrt(inner(root.whitened(row), root.whitened(row)));
  const ones = new Float64Array(PEAK).fill(1);
  const errorsKm = nodes.map((node) => {
    const row = new Float64Array(VALUE.length);
    piled(slabs, node, ones, row);
    const { heightsKm, plasmaMHz2 } = slabs;
    // A contour stays at its plasma frequency as the node moves. The peak goes with its node.
    const kmPerMHz2 =
      node < PEAK ? (heightsKm[node] - heightsKm[node - 1]) / (plasmaMHz2[node] - plasmaMHz2[node - 1]) : 0;
    moved.forEach((own, i) => {
      row[i] = perNudge(own.heightsKm[node] - heightsKm[node] - kmPerMHz2 * (own.plasmaMHz2[node] - plasmaMHz2[node]));
    });
    return Math.hypot(LEAST_ERROR_KM, OBLIQUE_ERROR.km * distanceKm, errorOf(row));
  });
  return {
    ...{ offsetS, hasPeak, errorsKm, foF2MHz: plasmaMHz[PEAK] },
    ...{ plasmaMHz: nodes.map((node) => plasmaMHz[node]), heightsKm: nodes.map((node) => slabs.heightsKm[node]) },
    foF2ErrorMHz:
      plasmaMHz[PEAK] *
      Math.hypot(OBLIQUE_ERROR.share * distanceKm, errorOf(new Float64Array(VALUE.length).with(VALUE.foF2, 1))),
  };
}

type Start = Pick<Trial, "values" | "widthKm">;

/** An ionogram that was screened and fitted alone. */
export interface Draft extends Start {
  problem: Omit<Problem, "table">;
  profile?: Bottomside;
  offsetS: number;
}

const tables = new Recent<number, Retardation>(1);
const tableOf = ({ dipDeg }: Site): Retardation => tables.get(dipDeg, () => new Retardation(dipDeg));

const bestOf = (problem: Problem, starts: Start[], rounds: number, known?: Trial): Trial | undefined =>
  least([known ?? [], starts.map((start) => descend(problem, start, rounds))].flat(), ({ cost }) => cost);

/** With no modes told, either nose may have been put on the other's echoes. The rivals have plain peaks. */
function rivalsOf({ signs, traces, gyroMHz }: Problem, { values }: Start): Start[] {
  if (traces.length < 2 || !signs.includes(0)) return [];
  const shift = gyroMHz / 2 / Math.exp(values[VALUE.foF2]);
  const knots = median(values.subarray(VALUE.knots))!;
  return [-shift, shift].map((move) => ({
    values: values.with(VALUE.foF2, values[VALUE.foF2] + move).fill(knots, VALUE.length >> 1),
    widthKm: WARM_WIDTH_KM,
  }));
}

/** Each ionogram starts from the one before it, and also from a scan if that does badly or has not been tried for a while. */
function draftRun({ site, ionograms }: Run): { drafts: Draft[]; shapes: Inverted["shapes"] } {
  const drafts: Draft[] = [];
  let last: Trial | undefined;
  for (const [i, ionogram] of ionograms.entries()) {
    const own = problemOf(ionogram, site);
    if (!own) continue;
    const problem = { ...own, table: tableOf(site) };
    let best = last && descend(problem, { ...last, widthKm: Math.max(WARM_WIDTH_KM, last.widthKm) }, ROUNDS.finish);
    if (!best || i % SCAN.every === 0 || best.cost > SCAN.poorShare * last!.cost) {
      const raced = bestOf(problem, scan(problem), ROUNDS.race);
      best = bestOf(problem, raced ? [raced] : [], ROUNDS.finish, best);
    }
    if (!best) continue;
    best = bestOf(problem, rivalsOf(problem, best), ROUNDS.finish, best)!;
    const { offsetS } = ionogram;
    const profile = bottomsideOf(problem, best, offsetS, site);
    drafts.push({ offsetS, problem: own, profile, values: best.values, widthKm: best.widthKm });
    last = profile && best;
  }
  const shapes = ionograms.map((ionogram) => ({
    offsetS: ionogram.offsetS,
    shapes: observedShapes(echoesOf(ionogram), site.distanceKm, site.modes.length),
  }));
  return { drafts, shapes };
}

export const draftTask: Task<Run, ReturnType<typeof draftRun>> = {
  name: "survey-draft",
  run: (run) => Promise.resolve(draftRun(run)),
};

/**
 * One ionogram hardly tells a wider valley from a thinner layer, and would trade them at random. So each is told what the
 * believable ones of the hours around it have.
 */
export function guided(drafts: readonly Draft[]): Draft[] {
  const good = new Set(believed(drafts.flatMap(({ profile }) => profile ?? [])));
  const series = range(VALUE.length).map((i) =>
    drafts.map(({ values, profile }) => (profile && good.has(profile) ? values[i] : NaN)),
  );
  const means = smoothed(
    drafts.map(({ offsetS }) => offsetS),
    series,
    USUAL_S,
  );
  return drafts.map((draft, k) => {
    const usual = Float64Array.from(means, (own) => own[k]);
    return usual.includes(NaN) ? draft : { ...draft, problem: { ...draft.problem, usual } };
  });
}

export const polishTask: Task<{ site: Site; drafts: Draft[] }, Bottomside[]> = {
  name: "survey-polish",
  run: ({ site, drafts }) =>
    Promise.resolve(
      drafts.flatMap((draft) => {
        const problem = { ...draft.problem, table: tableOf(site) };
        const { usual = draft.values } = problem;
        const starts = [draft, { values: usual, widthKm: SCAN.widthKm }];
        const best = bestOf(problem, starts, ROUNDS.finish)!;
        // The neighbours share its ignorance of the unseen plasma, so the errors are those that it has alone.
        return bottomsideOf(problem, descend({ ...problem, usual: undefined }, best, 0), draft.offsetS, site) ?? [];
      }),
    ),
};
