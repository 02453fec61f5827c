// The models with no wave, from which a search sets out.
import { type Frame, sampleOf } from "./data/frames.js";
import type { Trial } from "./forward/model.js";
import { type FormTrial, Forms } from "./free/form.js";
import { WORTH_OFFSETS, withoutOffsets } from "./free/prune.js";
import { refine } from "./free/refine.js";
import type { Lead } from "./free/wave.js";
import { leavesOnlyNoise, misfitOf } from "./optimiser/misfit.js";
import type { Problem } from "./problem.js";
import { fitBackground, withoutSharedOffset } from "./search/background.js";
import { loneLinkAzimuthDeg } from "./search/search.js";
import type { Settings } from "./settings.js";
import type { Standings } from "./standings.js";

/** The background as the scene has it, and then free to drift, tilt and change its shape. */
interface Backgrounds {
  plain: Trial;
  forms: Forms;
  quiet: FormTrial;
}

const QUIET_SOUNDINGS = 40;
/** Where waves spoil both fits, an offset has to gain this factor. */
const WORTH_AMONG_WAVES = 1.25;

export async function fitBackgrounds(
  problem: Problem,
  frames: Frame[],
  kind: Settings["model"],
  standings: Standings,
  lead?: Lead,
): Promise<Backgrounds> {
  const { model, observed } = problem;
  // On one link an offset only mimics the layer's height, and would be bought to mend the profile's shape.
  const holdsOffsets = kind === "sinusoid" && loneLinkAzimuthDeg(problem) !== undefined;
  async function freed(rough: Trial): Promise<Backgrounds> {
    const plain = await model.evaluate(rough.values, frames, { toleranceKm: 0.2, searches: 3, near: [rough] });
    const forms = await Forms.create(model, observed, plain.values, lead);
    const start = forms.from(plain.values);
    const sample = sampleOf(frames, QUIET_SOUNDINGS);
    const free = await refine(forms, holdsOffsets ? withoutOffsets(forms, start) : start, sample, {
      rounds: Math.min(14, Math.ceil((5 * QUIET_SOUNDINGS) / sample.length)),
      toleranceKm: 0.5,
      near: [plain],
    });
    const quiet = await forms.evaluate(free.form, frames, { toleranceKm: 0.4, slopes: false, near: [free, plain] });
    return { plain, forms, quiet };
  }

  const rough = await fitBackground(model, frames, (trial) => (standings.plain = trial));
  const first = await freed(rough);
  Object.assign(standings, first);
  // A plain layer buys an offset to mend its shape, which the free one can do without.
  const bare = kind === "free" ? await withoutSharedOffset(model, rough) : undefined;
  if (!bare) return first;
  const second = await freed(bare);
  const worth = leavesOnlyNoise(first.quiet) ? WORTH_OFFSETS : WORTH_AMONG_WAVES;
  if (misfitOf(second.quiet) > worth * misfitOf(first.quiet)) return first;
  Object.assign(standings, second);
  return second;
}
