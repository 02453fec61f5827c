/** Frequencies throughout which one path is strong enough. */
export interface UsableSpan {
  label: string;
  fromMHz: number;
  toMHz: number;
}

/** A band narrower than this share of its frequency, as at a caustic, is gone with the least change of the ionosphere. */
const LEAST_WIDTH = 0.02;
/** Spans that meet are found to within a few kHz of each other. */
const JOINED_MHZ = 0.005;

/** The span that begins the lowest band, of spans that join, which is wide enough to use. */
export function lowestUsable(spans: readonly UsableSpan[]): UsableSpan | undefined {
  let first: UsableSpan | undefined;
  let topMHz = -Infinity;
  for (const span of spans.toSorted((a, b) => a.fromMHz - b.fromMHz)) {
    if (!first || span.fromMHz > topMHz + JOINED_MHZ) first = span;
    topMHz = Math.max(topMHz, span.toMHz);
    if (topMHz >= (1 + LEAST_WIDTH) * first.fromMHz) return first;
  }
  return undefined;
}
