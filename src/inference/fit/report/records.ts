// Doppler records beside a model's, and each link as the others foretell it.
import { greatest, group, mean, range, sum } from "d3-array";
import { Cholesky, inner } from "../../../base/cholesky.js";
import type { Stretch } from "../data/stretches.js";
import type { Modelled } from "../likelihood/readings.js";
import { FIELD } from "../model/field.js";
import { flattened, refilled, wavePlaces } from "../model/model.js";
import type { Posterior, Trial } from "../posterior.js";
import { curvatureAmong } from "../search/descend.js";
import type { ComparedRecord } from "../types.js";

const readingsOf = ({ setting, scores }: Trial, record: number): Modelled[] =>
  scores.flatMap(({ readings }, i) => ((setting.data[i] as Stretch).record === record ? readings! : []));

const shiftsOf = (readings: readonly Modelled[]): number[] => readings.map(({ slowHz, ray }) => ray?.shiftHz ?? slowHz);

/** The waveform without one link's say, by a step from the fit to all. The velocity stays, since few links cannot spare one. */
async function foretold(posterior: Posterior, trial: Trial, link: number): Promise<Trial> {
  const { model, setting } = trial;
  const ofRecords = { ...setting, data: setting.data.filter((datum) => datum.link === link) };
  const alone = await posterior.evaluate(model, ofRecords, "curvature", { near: trial });
  const lines = wavePlaces(model).flatMap((first, k) =>
    model.waves[k].kind === "field" ? range(first + FIELD.first, first + model.waves[k].values.length) : [],
  );
  const curvature = trial.curvature!.map((all, i) => all - alone.curvature![i]);
  const pull = lines.map((i) =>
    sum(alone.scores, ({ slope }, d) => setting.weights[ofRecords.data[d].kind] * slope![i]),
  );
  const step = new Cholesky(curvatureAmong({ ...trial, curvature }, lines), lines.length).solve(pull);
  const values = flattened(model);
  lines.forEach((i, k) => (values[i] += step[k]));
  return posterior.evaluate(refilled(model, values), ofRecords, "cost", { near: trial });
}

/** `best` has its curvature, and `quiet` is on the same data. */
export async function comparedRecords(posterior: Posterior, best: Trial, quiet: Trial): Promise<ComparedRecord[]> {
  const stretches = best.setting.data.filter((datum) => datum.kind === "stretch");
  const links = [...new Set(best.setting.data.map(({ link }) => link))];
  const isShared = links.length > 1 && best.model.waves.some(({ kind }) => kind === "field");
  const others = await Promise.all(
    links.map(async (link) =>
      isShared && stretches.some((stretch) => stretch.link === link) ? foretold(posterior, best, link) : undefined,
    ),
  );
  return [...group(stretches, ({ record }) => record)].map(([record, ofRecord]) => {
    const [{ link, frequencyMHz, mode, sign, receiver }] = ofRecord;
    const [observedHz, readings] = [ofRecord.flatMap(({ valuesHz }) => valuesHz), readingsOf(best, record)];
    const quietHz = shiftsOf(readingsOf(quiet, record));
    const other = others[links.indexOf(link)];
    const foretoldHz = other && shiftsOf(readingsOf(other, record));
    const [seen, told] = [observedHz, foretoldHz ?? observedHz].map((shifts) => {
      const swings = shifts.map((shift, i) => shift - quietHz[i]);
      return swings.map((swing) => swing - mean(swings)!);
    });
    const rays = readings.flatMap(({ ray }) => ray ?? []);
    const [hops, usual] = greatest(
      group(rays, (ray) => ray.hops),
      ([, all]) => all.length,
    ) ?? [1, []];
    const { base } = best.model;
    return {
      ...{ link: posterior.problem.links[link].name, frequencyMHz, offsetsS: ofRecord.flatMap(({ timesS }) => timesS) },
      ...{ observedHz, modelledHz: shiftsOf(readings), quietHz },
      ...(foretoldHz && {
        foretoldHz,
        correlation: inner(seen, told) / Math.hypot(...seen) / Math.hypot(...told) || 0,
      }),
      ...{ offsetHz: base[receiver.slow[0]], gain: base[receiver.gain] * sign },
      ...{ ray: `${hops}F ${mode}`, apexKm: mean(usual, ({ apexKm }) => apexKm) ?? 0 },
    };
  });
}
