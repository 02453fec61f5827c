// Whether a wave can exist at a station inside the ionosphere.
import { InputError } from "../base/errors.js";
import { cutoffMHz, startAt } from "../engine/start.js";
import type { Tracer } from "../engine/tracer.js";
import type { Site } from "../geo/earth.js";
import { MODE_SIGN } from "../kernel/layout.js";
import type { Mode } from "../scene/types.js";

/** `key` names the station. It is an error if none of the waves can exist there, and a warning if some cannot. */
export function cutoffWarnings(
  tracer: Tracer,
  [key, site]: [string, Site],
  frequenciesMHz: readonly number[],
  modes: readonly Mode[],
): string[] {
  const start = startAt(tracer, site);
  const cutoffs = modes.map((mode) => ({ mode, mhz: cutoffMHz(start, MODE_SIGN[mode]) }));
  const barred = cutoffs.filter(({ mhz }) => frequenciesMHz.some((own) => own <= mhz));
  if (barred.length === 0) return [];
  const reason = `the plasma at ${start.heightKm} km is too dense: it passes ${barred.map(({ mode, mhz }) => `no ${mode} wave under ${mhz.toFixed(2)} MHz`).join(" and ")}`;
  if (cutoffs.some(({ mhz }) => frequenciesMHz.some((own) => own > mhz))) return [`${key}: ${reason}`];
  throw new InputError(`${reason}. Raise the frequency, or move the station`, { key: `${key}.heightKm` });
}
