// The beat signal of a chirp sounder. Mixed with the sweep, an echo of delay τ gives a tone at (sweep rate) × τ.
import { group, max, median } from "d3-array";
import { randomLcg, randomNormal } from "d3-random";
import { InputError } from "../../base/errors.js";
import { LIGHT_KM_PER_MS, clamp } from "../../base/units.js";
import type { Echo } from "../results.js";

/** What turns a beat recording into an ionogram. */
export interface ChirpSweep {
  /** The frequency at the first sample. */
  startMHz: number;
  rateKHzPerS: number;
  /** The length of each spectrum. Delays are resolved to 1 / (rate × length). */
  segmentS: number;
  /** The delay that gives no beat, where the receiver's sweep starts late. */
  zeroBeatDelayMs: number;
}

export type BeatEcho = Pick<
  Echo,
  "frequencyMHz" | "groupPathKm" | "dopplerHz" | "focusingDb" | "absorptionDb" | "trace"
>;

export interface Receiver {
  sweep: ChirpSweep;
  sampleRateHz: number;
  length: number;
  /** Of the median echo, in one cell of a spectrum. */
  snrDb: number;
  /** Stations that the sweep runs through. */
  interferers: number;
  seed: number;
}

/** Resolves 6 km of group path, and smears a trace little until it climbs 500 km a megahertz. */
const USUAL_SEGMENT_KHZ = 50;
/** Ray theory's power grows without bound at a caustic, and the real one does not. */
const MOST_FOCUSING_DB = 10;
/** The noise bandwidth of a Hann window, in cells. */
const HANN_BANDWIDTH = 1.5;
/** The share of the sampling rate that gets through the receiver's filter. */
export const PASSBAND = 0.47;

export function completeSweep(
  given: Pick<ChirpSweep, "startMHz" | "rateKHzPerS"> & Partial<ChirpSweep>,
  file?: string,
): ChirpSweep {
  const { startMHz, rateKHzPerS, segmentS = USUAL_SEGMENT_KHZ / rateKHzPerS, zeroBeatDelayMs = 0 } = given;
  const isFinite = Number.isFinite(startMHz + rateKHzPerS + segmentS + zeroBeatDelayMs);
  if (!isFinite || startMHz < 0 || rateKHzPerS <= 0 || segmentS <= 0)
    throw new InputError("a sweep's start, rate and segment must be positive numbers", { file });
  return { startMHz, rateKHzPerS, segmentS, zeroBeatDelayMs };
}

/** A Doppler shift moves the received sweep up toward the receiver's own, and so lowers the beat. */
export function beatHz({ groupPathKm, dopplerHz }: BeatEcho, sweep: ChirpSweep): number {
  return sweep.rateKHzPerS * (groupPathKm / LIGHT_KM_PER_MS - sweep.zeroBeatDelayMs) - dopplerHz;
}

function amplitudeOf({ focusingDb, absorptionDb = 0, groupPathKm }: BeatEcho): number {
  return 10 ** ((Math.min(focusingDb, MOST_FOCUSING_DB) - absorptionDb) / 20) / groupPathKm;
}

/** Cuts traces at their folds into branches of rising frequency, each of which is one gliding tone. */
function branchesOf(echoes: readonly BeatEcho[]): BeatEcho[][] {
  const branches: BeatEcho[][] = [];
  for (const trace of group(echoes, (echo) => echo.trace).values()) {
    let direction = 0;
    trace.forEach((echo, i) => {
      const turn = i > 0 ? Math.sign(echo.frequencyMHz - trace[i - 1].frequencyMHz) : 0;
      if (turn === 0) branches.push([echo]);
      else if (turn === -direction) branches.push([trace[i - 1], echo]);
      else branches[branches.length - 1].push(echo);
      direction = turn;
    });
  }
  return branches.map((branch) => branch.toSorted((a, b) => a.frequencyMHz - b.frequencyMHz));
}

/** Beyond its ends a branch fades over `fadeMHz`: a sudden end would splash over every delay. */
function addTone(samples: Float32Array, branch: BeatEcho[], receiver: Receiver, fadeMHz: number, phase: number): void {
  const { sweep, sampleRateHz } = receiver;
  const samplesPerMHz = (1000 * sampleRateHz) / sweep.rateKHzPerS;
  const knots = branch.map((echo) => {
    const toneHz = beatHz(echo, sweep);
    const isHeard = toneHz > 0 && toneHz < PASSBAND * sampleRateHz;
    const at = (echo.frequencyMHz - sweep.startMHz) * samplesPerMHz;
    return { at, toneHz: clamp(toneHz, 0, sampleRateHz / 2), amplitude: isHeard ? amplitudeOf(echo) : 0 };
  });
  const faded = (end: number, side: number): (typeof knots)[number] => {
    return { at: knots[end].at + side * fadeMHz * samplesPerMHz, toneHz: knots[end].toneHz, amplitude: 0 };
  };
  const path = [faded(0, -1), ...knots, faded(knots.length - 1, 1)];
  for (let k = 1; k < path.length; k++) {
    const [from, to] = [path[k - 1], path[k]];
    for (let i = Math.max(0, Math.ceil(from.at)); i < to.at && i < samples.length; i++) {
      const u = (i - from.at) / (to.at - from.at);
      phase += (2 * Math.PI * (from.toneHz + u * (to.toneHz - from.toneHz))) / sampleRateHz;
      samples[i] += (from.amplitude + u * u * (3 - 2 * u) * (to.amplitude - from.amplitude)) * Math.sin(phase);
    }
  }
}

/** A fixed carrier glides through the whole passband in a moment, which draws an upright stripe. */
function addCarrier(samples: Float32Array, receiver: Receiver, centre: number, amplitude: number): void {
  const { sampleRateHz, sweep } = receiver;
  const rateHzPerS = 1000 * sweep.rateKHzPerS;
  const reach = Math.ceil((PASSBAND * sampleRateHz ** 2) / rateHzPerS);
  for (let i = Math.max(0, centre - reach); i < Math.min(samples.length, centre + reach); i++)
    samples[i] += amplitude * Math.sin(Math.PI * rateHzPerS * ((i - centre) / sampleRateHz) ** 2);
}

/** The recording, scaled to fill nine tenths of ±1. `stepMHz` is the spacing of the echoes along a trace. */
export function beatSignal(echoes: readonly BeatEcho[], stepMHz: number, receiver: Receiver): Float32Array {
  const samples = new Float32Array(receiver.length);
  const random = randomLcg(receiver.seed);
  for (const branch of branchesOf(echoes)) addTone(samples, branch, receiver, stepMHz, 2 * Math.PI * random());

  const typical = median(echoes, amplitudeOf) ?? 1;
  for (let i = 0; i < receiver.interferers; i++)
    addCarrier(samples, receiver, Math.floor(random() * samples.length), typical * 10 ** (0.5 + random()));
  // A tone of amplitude A in white noise σ stands A²N / (4σ² × bandwidth) above it in a spectrum of N samples.
  const span = receiver.sweep.segmentS * receiver.sampleRateHz;
  const sigma = typical * Math.sqrt(span / (4 * HANN_BANDWIDTH * 10 ** (receiver.snrDb / 10)));
  const noise = randomNormal.source(random)(0, sigma);
  for (let i = 0; i < samples.length; i++) samples[i] += noise();

  const gain = 0.9 / (max(samples, Math.abs) || 1);
  for (let i = 0; i < samples.length; i++) samples[i] *= gain;
  return samples;
}
