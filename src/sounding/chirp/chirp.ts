import { extent, max } from "d3-array";
import { InputError } from "../../base/errors.js";
import { valuesOf } from "../../base/lists.js";
import { type RunOptions, type Stats, runOptionsOf } from "../../base/run.js";
import { frequenciesOf, timeAt } from "../../scene/access.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { counted } from "../../text/words.js";
import { between, checkedLater, flag, textual } from "../../validation/options.js";
import { requireDoppler } from "../doppler.js";
import { ionogram } from "../ionogram/ionogram.js";
import { findLink } from "../link-names.js";
import { requireLinks } from "../links.js";
import type { Echo, ResultHeader } from "../results.js";
import { type ChirpSweep, PASSBAND, beatHz, beatSignal, completeSweep } from "./signal.js";

export interface ChirpOptions extends RunOptions, Partial<Omit<ChirpSweep, "startMHz">> {
  /** Default: the scene's first link and instant. */
  link?: string;
  offsetS?: number;
  /** Of the median echo, in one cell of a spectrum. Default: 40. */
  snrDb?: number;
  /** Stations at random frequencies, each of which draws a stripe. Default: none. */
  interferers?: number;
  /** Shift each beat by its Doppler shift, which a sounder mistakes for delay. Default: the ionosphere stands still. */
  doppler?: boolean;
  /** Default: the lowest usual rate that holds every beat. */
  sampleRateHz?: number;
  seed?: number;
}

export interface ChirpResult extends ResultHeader<"chirp"> {
  link: string;
  time: string;
  sweep: ChirpSweep;
  sampleRateHz: number;
  snrDb: number;
  interferers: number;
  seed: number;
  doppler: boolean;
  /** The beat signal, within ±1. */
  samples: Float32Array;
  /** What it was made from. */
  echoes: Echo[];
  stats: Stats;
}

const OPTIONS = {
  ...{ link: textual, offsetS: between(), snrDb: between(), interferers: between(0, 10_000), doppler: flag },
  ...{ sampleRateHz: between(1, 1e9), seed: between() },
  ...{ rateKHzPerS: checkedLater, segmentS: checkedLater, zeroBeatDelayMs: checkedLater },
};

const USUAL_RATE_KHZ_PER_S = 500;
const USUAL_SAMPLE_RATES_HZ = [8000, 16_000, 24_000, 48_000, 96_000, 192_000];
const MOST_SAMPLES = 12_000_000;
const MOST_FREQUENCIES = 4000;

function sampleCount(durationS: number, sampleRateHz: number): number {
  const count = Math.round(durationS * sampleRateHz);
  if (count <= MOST_SAMPLES) return count;
  const size = `${Math.round(durationS)} s at ${sampleRateHz} Hz is over the limit of ${counted(MOST_SAMPLES, "sample")}`;
  throw new InputError(`a recording of ${size}: sweep faster, or over fewer megahertz`);
}

/** What a chirp sounder would record while it sweeps the scene's frequencies, with the ionosphere held at one instant. */
export async function chirp(given: SceneInput, options: ChirpOptions = {}): Promise<ChirpResult> {
  const scene = checkedCall(given, options, OPTIONS);
  const { rateKHzPerS = USUAL_RATE_KHZ_PER_S, snrDb = 40, interferers = 0, seed = 1 } = options;
  const [startMHz = 0, endMHz = 0] = extent(frequenciesOf(scene));
  const sweep = completeSweep({ ...options, startMHz, rateKHzPerS });
  const segmentMHz = (sweep.segmentS * rateKHzPerS) / 1000;
  if (endMHz - startMHz < 2 * segmentMHz)
    throw new InputError(`the sweep must cover at least two segments, of ${segmentMHz} MHz each`, {
      key: "frequenciesMHz",
    });
  const durationS = (1000 * (endMHz - startMHz)) / rateKHzPerS;
  sampleCount(durationS, options.sampleRateHz ?? USUAL_SAMPLE_RATES_HZ[0]);

  const links = requireLinks(scene);
  const link = options.link === undefined ? links[0] : findLink(links, options.link);
  const offsetsS = valuesOf(scene.offsetsS);
  const { offsetS = offsetsS[0] } = options;
  // The tones glide from echo to echo, so the traces are sounded at every spectrum.
  const step = Number(Math.max(segmentMHz / 2, (endMHz - startMHz) / MOST_FREQUENCIES).toPrecision(6));
  const frequenciesMHz = { from: startMHz, to: endMHz, step };
  const sounded = { ...scene, ...(scene.links && { links: [link] }), offsetsS: [offsetS], frequenciesMHz };
  const { echoes, ...result } = await ionogram(sounded, runOptionsOf(options));

  if (options.doppler) requireDoppler(echoes);
  const heard = options.doppler ? echoes : echoes.map((echo) => ({ ...echo, dopplerHz: 0 }));
  const highestHz = max(heard, (echo) => beatHz(echo, sweep)) ?? 0;
  const fitting = USUAL_SAMPLE_RATES_HZ.find((rateHz) => highestHz < PASSBAND * rateHz);
  const sampleRateHz = Math.round(options.sampleRateHz ?? fitting ?? Math.max(...USUAL_SAMPLE_RATES_HZ));
  const receiver = { sweep, sampleRateHz, snrDb, interferers, seed };
  const samples = beatSignal(heard, step, { ...receiver, length: sampleCount(durationS, sampleRateHz) });

  const lost = heard.filter((echo) => !(beatHz(echo, sweep) > 0 && beatHz(echo, sweep) < PASSBAND * sampleRateHz));
  const warnings = [
    options.link === undefined && links.length > 1 && `recorded ${link.name} alone: choose the link with --link`,
    options.offsetS === undefined && offsetsS.length > 1 && `recorded t = ${offsetS} s alone: choose with --offset`,
    echoes.length === 0 && "no ray joins the two ends, so the recording is noise alone",
    lost.length > 0 && `the beats of ${counted(lost.length, "echo", "echoes")} lie outside the recorded band`,
  ].filter((warning) => warning !== false);
  return {
    ...result,
    format: "ionoray-chirp",
    warnings: [...result.warnings, ...warnings],
    link: link.name,
    time: timeAt(scene, offsetS),
    ...receiver,
    doppler: options.doppler ?? false,
    samples,
    echoes,
  };
}
