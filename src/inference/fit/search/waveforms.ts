// The best sinusoids are freed into waveforms, which race on, and stay free if that explains or foretells more.
import { widened } from "../model/field.js";
import type { Wave } from "../model/model.js";
import { type Start, type Trial, WELL_FITTED, independenceOf, leavesOnlyNoise, weighedCountOf } from "../posterior.js";
import { seedlingsOf } from "./images.js";
import { isJudgedByLinks, judge } from "./judge.js";
import { ALIAS, CLOSE, HEATS, type Race, type Standing, within } from "./race.js";
import { type Rung, lead, rivalsIn, rungOf } from "./rungs.js";

/** How the sinusoids stood after each heat. */
export interface Sinusoids extends Record<"second" | "raced" | "settled" | "last", Standing> {
  /** Those of the leader that came close. */
  aliases: Trial[];
  /** Starts with which the links agree at all periods together. */
  broad: Start[];
}

/** The model without this wave, and the background before it was let drift, tilt and bend. */
type Grounds = Record<"from" | "bare", Trial>;

const SUBLINES = 5;
/** What a free waveform has to gain over a sinusoid, for each echo: left out; or given, if it leaves only noise or not. */
const FREER = { left: 0.015, toNoise: 0.2, given: 0.6 };

function wide({ posterior }: Race, trials: readonly Start[], sublines: number): Start[] {
  const { stage, limits } = posterior.problem;
  // Records on few rays would each get a waveform of their own, at their own height.
  const widen = (wave: Wave): Wave =>
    wave.kind === "field" ? widened(wave, stage, limits, limits.isOfRecords ? 1 : sublines) : wave;
  return trials.map((trial) => ({ ...trial, model: { ...trial.model, waves: trial.model.waves.map(widen) } }));
}

/** A shorter alias can mimic a steep wave's harmonics, and so beat the true one as a sinusoid. So many go on. */
function entrantsOf(race: Race, { second, raced, settled, last, aliases, broad }: Sinusoids): Start[] {
  const { observed, limits } = race.posterior.problem;
  const isFirst = last.trials[0].model.waves.length === 1;
  const isClear = observed && independenceOf(last.trials[0]) > WELL_FITTED;
  const others = isClear ? within(raced, ALIAS) : [...settled.trials, ...aliases, ...raced.trials, ...second.trials];
  const close = isFirst ? Math.min(within(second, ALIAS).length, HEATS.second.starts) : 0;
  const hopefuls = race.distinct([...last.trials, ...others]).slice(0, Math.max(race.countFor(HEATS.waveforms), close));
  if (limits.lags && isFirst) return [...broad.slice(0, 2), ...hopefuls];
  return race.distinct([...hopefuls, ...(isClear ? [] : broad)]);
}

function firstHeat(race: Race, entrants: Start[], plain: Rung, { from, bare }: Grounds): Promise<Standing> {
  const { problem } = race.posterior;
  const { isVertical } = problem.limits;
  // On a long link, a background that was bent to mimic folds keeps them from growing.
  const soil = isVertical ? from : bare;
  const waves = from.model.waves.length > 0 ? [] : seedlingsOf(problem);
  if (waves.length === 0) return race.run(HEATS.waveforms, wide(race, entrants, 1), from);
  // Overhead, a sinusoid that foretells nothing would only lend its waveform a rougher prior.
  const lines = isVertical && !plain.judgement.isBetter ? [] : entrants.slice(0, race.countFor(HEATS.growth) - 1);
  const seedlings = waves.map((wave) => ({ ...soil, model: { ...soil.model, waves: [wave] } }));
  return race.run(HEATS.growth, wide(race, [...lines, ...seedlings], SUBLINES), from);
}

/** `plain` is the best sinusoid's rung, which stays unless a waveform betters it. */
export async function freed(race: Race, sinusoids: Sinusoids, plain: Rung, grounds: Grounds): Promise<Rung> {
  const { from } = grounds;
  const index = from.model.waves.length;
  const waveforms = await firstHeat(race, entrantsOf(race, sinusoids), plain, grounds);
  const fields = await race.run(
    HEATS.fields,
    wide(race, race.best(HEATS.fields, waveforms.trials), index > 0 ? 1 : SUBLINES),
    from,
  );
  // Harmonics that make folds are not found from nothing, so the aliases meet once more, with the leader's.
  const challengers = await race.challengers(fields.trials[0], index, from, HEATS.heirs);
  const heirs = challengers.slice(0, 1).flatMap(({ trial, shortfall }) => (shortfall < CLOSE ? trial : []));
  const finalists = race.distinct([fields.trials[0], ...heirs, ...race.best(HEATS.final, within(fields, CLOSE))]);
  const final = await race.run(HEATS.final, finalists, from);
  const free = await rungOf(race, final, plain.below, [...rivalsIn(fields), ...rivalsIn(waveforms)]);

  const { given } = free.best;
  // Where the cadence keeps step with the wave, the frames that are left out hide one phase, which only a sinusoid foretells.
  const leadEach = (await lead(race, given, plain.best.given)) / weighedCountOf(given.setting);
  const isFreer =
    judge(free.best, plain.best).gain > FREER.left || leadEach > (leavesOnlyNoise(given) ? FREER.toNoise : FREER.given);
  return isJudgedByLinks(race.posterior.problem) || isFreer ? free : { ...plain, isLast: leavesOnlyNoise(given) };
}
