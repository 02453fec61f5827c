import { InputError } from "../../base/errors.js";
import { checkRows, checkedLater, listOf, textual } from "../../validation/options.js";
import { loadSources } from "../../medium/sources.js";
import { earthOf } from "../../scene/access.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { requireGroundLinks } from "../../scene/stations.js";
import { addWarnings, resultHeader } from "../../sounding/header.js";
import { findLink } from "../../sounding/link-names.js";
import { requireLinks } from "../../sounding/links.js";
import { quote } from "../../text/words.js";
import { Controls, TOGETHER_MS } from "./controls.js";
import { Doubts } from "./doubts.js";
import { errorTable } from "./errors.js";
import { FEWEST_PAIRS, forecastSeries } from "./forecast.js";
import { MufModel } from "./model.js";
import { type LinkSeries, nearestTo, seriesOf } from "./series.js";
import type { MofForecast, MofObservation, MofOptions, MofPrediction, MofResult } from "./types.js";

const MOST_PREDICTIONS = 100_000;

function chooseControls(all: LinkSeries[], names: readonly string[] | undefined, file?: string): LinkSeries[] {
  const links = all.map(({ link }) => link);
  const named = names?.map((name) => findLink(links, name));
  const controls = all.filter(({ link, readings }) => named?.includes(link) ?? readings.length > 0);
  const silent = controls.find(({ readings }) => readings.length === 0);
  if (silent) throw new InputError(`has no MOF of the control link ${quote(silent.link.name)}`, { file });
  if (controls.length === 0) throw new InputError("there is no MOF to adapt to", { file });
  return controls;
}

/** A link's own instants, and those of the controls at which it was not observed. */
function instantsOf({ readings, askedMs }: LinkSeries, controls: LinkSeries[]): Set<number> {
  const controlled = controls.flatMap((control) => control.readings.map(({ timeMs }) => timeMs));
  const unobserved = controlled.filter((timeMs) => !nearestTo(readings, timeMs, TOGETHER_MS));
  return new Set([...readings.map(({ timeMs }) => timeMs), ...askedMs, ...unobserved]);
}

/** IRI's sunspot number from the maximum observed frequencies of control links, and the MUF that it gives on every link. */
export async function adaptToMofs(
  given: SceneInput,
  observations: readonly MofObservation[],
  options: MofOptions = {},
): Promise<MofResult> {
  const scene = checkedCall(given, options, {
    controls: listOf(textual),
    path: textual,
    thresholdPercent: checkedLater,
    forecastMinutes: checkedLater,
  });
  requireGroundLinks(scene, "adapt-mof");
  checkRows(observations, "MOFs");
  const { thresholdPercent = 0, forecastMinutes, onProgress } = options;
  if (!(thresholdPercent >= 0)) throw new InputError("the threshold must not be negative");
  if (forecastMinutes !== undefined && !(forecastMinutes > 0)) throw new InputError("a forecast must look ahead");
  const model = new MufModel(scene, options.path ?? "1F2", options);
  const all = seriesOf(requireLinks(scene), observations);
  const chosen = chooseControls(all, options.controls, observations.at(0)?.file);
  const leadMs = Math.round(60_000 * (forecastMinutes ?? 0));
  const plans = all.map((series) => {
    const instants = instantsOf(series, chosen);
    const forecast = forecastMinutes === undefined ? undefined : forecastSeries(series.readings, leadMs);
    const nextMs = (series.readings.at(-1)?.timeMs ?? 0) + leadMs;
    if (forecast?.next) instants.add(nextMs);
    return { series, instants, forecast, nextMs };
  });
  const rows = plans.reduce((sum, { instants }) => sum + instants.size, 0);
  if (rows > MOST_PREDICTIONS) {
    const [asked, limit] = [rows, MOST_PREDICTIONS].map((count) => count.toLocaleString("en"));
    throw new InputError(`links × instants come to ${asked}; the limit is ${limit}`, { key: "links" });
  }

  const first = { ...scene, time: model.timeOf(chosen[0].readings[0].timeMs) };
  const header = resultHeader("adapt-mof", scene, await loadSources(first, options.resources));
  const total = chosen.reduce((sum, { readings }) => sum + readings.length, rows);
  let done = 0;
  const advance = (): void => onProgress?.({ done: ++done, total });
  const startMs = performance.now();
  const doubts = new Doubts();
  const controls = new Controls(model, earthOf(scene), doubts);
  for (const series of chosen) await controls.add(series, thresholdPercent, advance);

  const predictions: MofPrediction[] = [];
  const forecasts: MofForecast[] = [];
  for (const { series, instants, forecast, nextMs } of plans) {
    const { link, readings } = series;
    for (const timeMs of [...instants].sort((a, b) => a - b)) {
      const time = model.timeOf(timeMs);
      const rz12 = controls.indexFor(link, timeMs);
      const unadaptedMufMHz = (await model.at(link, timeMs)).mufMHz;
      const mufMHz = rz12 === undefined ? undefined : (await model.at(link, timeMs, rz12)).mufMHz;
      if (unadaptedMufMHz === undefined || (rz12 !== undefined && mufMHz === undefined))
        doubts.add(
          "closed",
          link.name,
          time,
          `the model has no ${model.path} path; a long link needs a path such as 2F2`,
        );
      predictions.push({
        link: link.name,
        time,
        mofMHz: nearestTo(readings, timeMs, 0)?.mofMHz,
        mufMHz,
        unadaptedMufMHz,
        rz12,
        role: chosen.includes(series) ? "control" : "predicted",
        readapted: controls.wasReadapted(link, timeMs),
        forecastMHz: timeMs === nextMs ? forecast?.next?.forecastMHz : forecast?.pastMHz.get(timeMs),
      });
      advance();
    }
    if (forecast?.next) forecasts.push({ link: link.name, time: model.timeOf(nextMs), ...forecast.next });
    else if (forecast && readings.length > 0)
      addWarnings(header, [
        `${link.name}: a forecast needs ${FEWEST_PAIRS} pairs of MOFs ${forecastMinutes} minutes apart`,
      ]);
  }
  predictions.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  addWarnings(header, [...model.warnings, ...doubts.list()]);
  return {
    ...header,
    controls: chosen.map(({ link }) => link.name),
    path: model.path,
    thresholdPercent,
    forecastMinutes,
    predictions,
    errors: errorTable(
      predictions,
      all.map(({ link }) => link.name),
    ),
    forecasts,
    stats: { ...model.stats, computeSeconds: (performance.now() - startMs) / 1000 },
  };
}
