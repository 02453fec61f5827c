// The fit of a travelling waveform to Doppler records, to first order about the quiet rays.
import { mean, range, sum } from "d3-array";
import { Matrix } from "ml-matrix";
import type { Tid } from "../../../disturbances/list.js";
import type { DopplerSample } from "../../../observations/doppler/types.js";
import { getValue } from "../../../scene/paths.js";
import { resolveScene } from "../../../scene/resolve.js";
import type { Scene } from "../../../scene/types.js";
import { addWarnings, emptyStats, resultHeader } from "../../../sounding/header.js";
import { prepareLinks } from "../../../sounding/links.js";
import { recordsOf } from "../../records/channels.js";
import { detrended, weighted } from "../../records/likelihood.js";
import { type Geometry, covarianceOf } from "../../records/passage.js";
import { type Kind, REASONS, agreementWarnings, meanCorrelation } from "../../records/reading.js";
import type { Values } from "../forward/parameters.js";
import { historyOf } from "../report/compared.js";
import { percent } from "../report/notes.js";
import { type Estimates, changesBetween, described, motionsOf, takingIn } from "../report/solution.js";
import type { Settings } from "../settings.js";
import type { ComparedRecord, FitOptions, FitResult, FitSolution, Outcome } from "../types.js";
import { quietRays } from "./rays.js";
import { sceneWith } from "./scene.js";
import { type Found, passageOver } from "./search.js";

/** A level wind squeezes the plasma by about half its amplitude at most. */
const MOST_LINEAR = { density: 0.2, wind: 0.4 };
/** In the misfit, 0.1 Hz counts as 1 km. */
const KM_PER_HZ = 10;
/** What the unknown background and vertical structure leave open, and the first-order model's own error. */
const LEAST_SHARES = { amplitude: 0.25, periodS: 0.06, speed: 0.015, twilitSpeed: 0.04 };
const LEAST_DEG = 1;
const UPWARD_SPREAD = 0.006;
const KEYS = ["amplitude", "wavelengthKm", "azimuthDeg", "elevationDeg", "periodS"];
const OUTCOMES: Record<Kind, Outcome> = {
  ...{ travelling: "wave", unplaced: "wave", unclear: "undecided" },
  ...{ "at-once": "no-wave", terminator: "no-wave", quiet: "no-wave" },
};

const isTwilit = ({ records }: Pick<Found, "records">): boolean => records.channels.some((own) => own.isTwilit);

function comparedRecords(
  { quiet, records, likelihood, network, passage }: Found,
  geometry: Geometry | undefined,
): ComparedRecord[] {
  const responses = geometry && network.responsesTo(geometry);
  const coefficients = responses && likelihood.solve(responses).coefficients;
  return likelihood.terms.map(({ channel, gain }, c) => {
    const { link, frequencyMHz, timesS, valuesHz } = channel;
    /** With the slow part that the channel has beside a wave's. */
    const completed = (waveHz: readonly number[]): number[] => {
      const residuals = detrended(
        channel,
        records.spanS,
        valuesHz.map((value, i) => value - waveHz[i]),
      );
      return valuesHz.map((value, i) => value + quiet.quietHz[c][i] - residuals[i]);
    };
    const none = timesS.map(() => 0);
    const waveHz = coefficients ? likelihood.predicted(c, responses, coefficients) : none;
    const hasOthers = likelihood.terms.some((term) => term.channel.link !== link);
    return {
      ...{ link: link.name, frequencyMHz, offsetsS: timesS.map((timeS) => timeS + records.middleS) },
      ...{
        observedHz: valuesHz.map((value, i) => value + quiet.quietHz[c][i]),
        modelledHz: completed(waveHz),
        quietHz: completed(none),
      },
      ...(geometry &&
        hasOthers && {
          foretoldHz: completed(passage.forecasts[c].valuesHz),
          correlation: passage.forecasts[c].correlation,
        }),
      offsetHz: weighted(
        channel,
        valuesHz.map((value, i) => value - waveHz[i]),
        valuesHz.map(() => 1),
      ),
      ...{
        gain: geometry ? gain : 1,
        ray: `${quiet.rays[c].label} ${quiet.rays[c].mode}`,
        apexKm: quiet.rays[c].apexKm,
      },
    };
  });
}

const misfitOf = (records: readonly ComparedRecord[], key: "modelledHz" | "quietHz" | "foretoldHz"): number =>
  KM_PER_HZ *
  mean(records.flatMap((own) => own.observedHz.map((value, i) => Math.abs(value - (own[key] ?? own.modelledHz)[i]))))!;

function solutionOf(found: Found, geometry: Geometry | undefined): FitSolution {
  const { network, passage, likelihood } = found;
  const hasVelocity = geometry !== undefined && network.isSpread;
  const keys = !geometry ? [] : hasVelocity ? KEYS : ["amplitude", "periodS"];
  const quantitiesAt = (own: Geometry | undefined): Values => {
    const scene = sceneWith(found, own);
    const values = keys.map((key) => [`tids[0].${key}`, getValue(scene, `tids[0].${key}`)]);
    return { ...(Object.fromEntries(values) as Values), ...(hasVelocity && motionsOf(scene, true)) };
  };
  const records = comparedRecords(found, geometry);
  const waves = quantitiesAt(geometry);
  const paths = Object.keys(waves);
  const among = new Matrix(covarianceOf(passage)).add(Matrix.diag([0, 0, UPWARD_SPREAD ** 2]));
  const slopes = range(3).map((axis) => {
    const nudge = 0.01 * Math.sqrt(among.get(axis, axis));
    const after =
      hasVelocity && nudge > 0 ? quantitiesAt(geometry.with(axis, geometry[axis] + nudge) as Geometry) : waves;
    return changesBetween(waves, after).map((change) => change / (nudge || 1));
  });
  const offsets = records.map(({ offsetHz }, c) => [`dopplerOffsetsHz[${c}]`, offsetHz]);
  const quantities = { ...waves, ...(Object.fromEntries(offsets) as Values) };
  const covariance = Matrix.zeros(paths.length + offsets.length, paths.length + offsets.length);
  if (paths.length > 0)
    covariance.setSubMatrix(new Matrix(slopes).transpose().mmul(among).mmul(new Matrix(slopes)), 0, 0);
  const leasts = paths.map((path) => {
    const share = path.endsWith("amplitude")
      ? LEAST_SHARES.amplitude
      : path.endsWith("horizontalSpeedMPerS")
        ? LEAST_SHARES[isTwilit(found) ? "twilitSpeed" : "speed"]
        : LEAST_SHARES.periodS;
    return path.endsWith("Deg") ? LEAST_DEG : share * waves[path];
  });
  // An offset cannot be told from a steady drift of the layer, which is about as large as the record's own swings.
  const drifts = likelihood.terms.map(({ varianceHz2, channel }) => Math.sqrt(varianceHz2 + channel.noiseHz ** 2) / 4);
  [...leasts, ...drifts].forEach((spread, i) => covariance.set(i, i, covariance.get(i, i) + spread ** 2));
  const parameterOf: Estimates["parameterOf"] = (path) => {
    if (path.endsWith("azimuthDeg")) return { path, scale: "turn" as const, bounds: [0, 360] };
    return /elevationDeg$|^doppler/.test(path)
      ? { path, scale: "linear" as const, bounds: [-90, 90] as [number, number] }
      : undefined;
  };
  const scene = resolveScene(sceneWith(found, geometry));
  const own = described(scene, { quantities, covariance, parameterOf }, hasVelocity);
  const near = records.flatMap(({ observedHz, modelledHz }, c) =>
    observedHz.map(
      (value, i) => Math.abs(value - modelledHz[i]) < Math.max(0.1, 3 * likelihood.terms[c].channel.noiseHz),
    ),
  );
  return {
    ...own,
    intervals: geometry && !hasVelocity ? { ...own.intervals, "tids[0].azimuthDeg": [0, 360] } : own.intervals,
    ...{ misfit: misfitOf(records, "modelledHz"), explainedShare: mean(near, Number)!, boundsHit: [], scene },
    delayOffsetsMs: (scene.links ?? [scene]).map(() => 0),
  };
}

function wordsFor(
  { quiet, records, likelihood, network, passage, kind, isFromLags }: Found,
  samples: readonly DopplerSample[],
  tid?: Tid,
): Pick<FitResult, "verdict" | "notes"> {
  const correlation = meanCorrelation(likelihood, passage).toFixed(2);
  const amplitude = tid?.amplitude ?? 0;
  const verdicts = {
    travelling: `A wave is supported: each link, left out in turn, is foretold by the others with a mean correlation of ${correlation}.`,
    unplaced:
      "A wave is supported: the Doppler shift swings by more than its noise. Its speed and direction are unknown.",
  };
  const verdict =
    kind === "travelling" || kind === "unplaced"
      ? verdicts[kind]
      : `${kind === "unclear" ? "Undecided" : "No wave is supported"}: ${REASONS[kind]}.`;
  const notes = [
    kind === "unplaced" &&
      "One link, two, or links in a line cannot give a direction or a speed, nor tell a wave from a change that comes everywhere at once. " +
        "The scene's azimuth and wavelength are placeholders.",
    OUTCOMES[kind] === "wave" &&
      "Records at fixed frequencies cannot decide the wave's vertical structure or the layer's height. " +
        "The amplitude and the elevation rest on the scene's background, and the fit is of first order in the wave.",
    tid !== undefined &&
      network.isWind &&
      "A level wind that moves the plasma along the field explains the records better than a change of density does. " +
        "So the wave is a `hooke` one, and its amplitude is the wind over the phase speed.",
    amplitude > MOST_LINEAR[network.isWind ? "wind" : "density"] &&
      `An amplitude of ${percent(amplitude)} is past the reach of first order: take it as a sign of a strong wave, and as no measure.`,
    kind === "travelling" &&
      isTwilit({ records }) &&
      "In twilight the rays sink or rise through the wave's leaning fronts, which shifts its period and speed by a few per cent. " +
        "Both are corrected by the Doppler shift that the records share, and the speed's interval allows for an error in that.",
    isFromLags &&
      "Rays through a change of density explain the records less well than plain lags do, so the velocity is that of the lags.",
    quiet.factor > 1 &&
      `The scene's layer could not carry all that was heard, so its peak frequency was raised by ${percent(quiet.factor - 1)}.`,
    samples.some(({ arrivalAzimuthDeg }) => arrivalAzimuthDeg !== undefined) &&
      "The records' angles are not fitted: `ionoray doppler` draws them over the model's.",
  ];
  return { verdict, notes: notes.filter((note) => note !== false) };
}

export async function fitDoppler(
  scene: Scene,
  samples: readonly DopplerSample[],
  settings: Settings,
  options: FitOptions,
): Promise<FitResult> {
  const all = recordsOf(scene, samples);
  const stats = emptyStats();
  const startMs = performance.now();
  let done = 0;
  // A search that starts again on fewer links does not turn the bar back.
  const tell = (share: number, note: string): void =>
    options.onProgress?.({ done: (done = Math.max(done, Math.round(1000 * share))), total: 1000, note });
  tell(0, "quiet rays");
  const quiet = await quietRays(scene, all, settings.background === "fixed", options, stats);
  const channels = quiet.channels.map((own, c) => ({
    ...own,
    valuesHz: own.valuesHz.map((value, i) => value - quiet.quietHz[c][i]),
  }));
  const records = { ...all, channels };
  const found = await passageOver(quiet, records, async (search, from, share) => {
    for (let state = search.next(); ; state = search.next()) {
      if (state.done) return state.value;
      tell(from + share * state.value, "velocities");
      await new Promise((resolve) => setTimeout(resolve));
      options.signal?.throwIfAborted();
    }
  });
  const { kind, passage, network } = found;
  const outcome = OUTCOMES[kind];
  const geometry = outcome === "wave" ? passage.geometry : undefined;
  const rivals = geometry ? passage.rivals.map((own) => solutionOf(found, own)) : [];
  const best = takingIn(solutionOf(found, geometry), rivals);
  const compared = comparedRecords(found, geometry);
  const header = resultHeader("fit", scene, quiet.sources);
  addWarnings(header, [...all.warnings, ...quiet.warnings, ...found.warnings]);
  if (kind === "travelling") addWarnings(header, agreementWarnings(meanCorrelation(found.likelihood, passage)));
  const count = sum(found.records.channels, ({ timesS }) => timesS.length);
  const [{ media }] = await prepareLinks({ ...best.scene, offsetsS: [records.middleS] }, quiet.sources);
  tell(1, "done");
  return {
    ...{
      outcome,
      waveSupported: outcome === "wave",
      ...wordsFor(found, samples, best.tids.at(0)),
      quietMisfit: misfitOf(compared, "quietHz"),
    },
    leftOut: {
      echoes: count,
      misfit: geometry && misfitOf(compared, "foretoldHz"),
      quietMisfit: misfitOf(compared, "quietHz"),
    },
    ...{
      echoesFitted: count,
      solutions: [best, ...rivals],
      options: settings,
      ...header,
      frames: [],
      records: compared,
    },
    ...(outcome === "undecided" && { candidates: sceneWith(found, passage.geometry).tids }),
    history: geometry && (await historyOf(media, best.scene, network.stage)),
    stats: { ...stats, computeSeconds: (performance.now() - startMs) / 1000 },
  };
}
