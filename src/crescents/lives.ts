// Follows crescents from one ionogram to the next.
import { group, max, mean, min, sum } from "d3-array";
import { directionVector } from "../geo/earth.js";
import { angleDeg } from "../geo/vector.js";
import { commonest } from "./measure.js";
import type { CrescentLife, Sighting } from "./types.js";

/** No crescent is followed across a longer pause. */
const LONGEST_PAUSE_S = 1200;
/** How far a lowest point may lie from where it is expected: this share of its group path, and this speed. */
const SLACK = { share: 0.03, kmPerS: 7, mostShare: 0.5 };
/** Once its speed is known it keeps closer to its course; so one that turns round has exchanged its arms with another. */
const STRAY = { ofMove: 0.8, kmPerS: 0.5 };
/** Bands that lie further apart than this share of the frequency, and a quarter of their width, belong to two crescents. */
const BAND_SLACK = 0.05;
/** How far its arrival direction may turn, at once and in each second. */
const TURN = { deg: 10, degPerS: 0.1 };

function turnDeg(...sightings: [Sighting, Sighting]): number {
  const [a, b] = sightings.map(({ arrivalAzimuthDeg: azimuthDeg = NaN, arrivalElevationDeg: elevationDeg = NaN }) =>
    directionVector({ azimuthDeg, elevationDeg }),
  );
  return angleDeg(a, b) || 0;
}

/** How badly a sighting continues a life; infinite if it cannot. */
function mismatch(life: Sighting[], next: Sighting): number {
  const [last, before] = [life[life.length - 1], life.at(-2)];
  const spanS = next.offsetS - last.offsetS;
  const apart = Math.max(next.fromMHz / last.toMHz, last.fromMHz / next.toMHz) - 1;
  const turn = turnDeg(last, next) / (TURN.deg + TURN.degPerS * spanS);
  if (spanS > LONGEST_PAUSE_S || apart > BAND_SLACK + (last.toMHz / last.fromMHz - 1) / 4 || turn > 1) return Infinity;
  const pathKm = last.lowestGroupPathKm;
  const moveKm = before ? ((pathKm - before.lowestGroupPathKm) * spanS) / (last.offsetS - before.offsetS) : 0;
  const reachKm = before ? Math.max(STRAY.ofMove * Math.abs(moveKm), STRAY.kmPerS * spanS) : SLACK.kmPerS * spanS;
  const offKm = next.lowestGroupPathKm - pathKm - moveKm;
  const slackKm = Math.min(SLACK.share * pathKm + reachKm, SLACK.mostShare * pathKm);
  // One that has been falling does not climb back: what stands above it is the next.
  const backKm = (pathKm - next.lowestGroupPathKm) * Math.sign(moveKm);
  if (Math.abs(offKm) > slackKm || backKm > SLACK.share * pathKm) return Infinity;
  // Where the modes are not known, only its band tells a crescent from its twin.
  const shift = Math.abs(Math.log((next.fromMHz + next.toMHz) / (last.fromMHz + last.toMHz))) / (2 * BAND_SLACK);
  return Math.abs(offKm) / slackKm + turn + shift;
}

/**
 * Sorts the sightings of one link into lives, in order of birth. `instantsS` ascend, and hold the ionograms without a
 * crescent too. A life outlasts `mostMissed` ionograms that do not show it.
 */
export function follow<Item extends Sighting>(
  sightings: readonly Item[],
  instantsS: readonly number[],
  mostMissed = 0,
): Item[][] {
  const lives: Item[][] = [];
  const byInstant = group(sightings, (sighting) => sighting.offsetS);
  let open: Item[][] = [];
  instantsS.forEach((offsetS, i) => {
    open = open.filter((life) => life[life.length - 1].offsetS >= (instantsS[i - 1 - mostMissed] ?? -Infinity));
    const waiting = new Set(byInstant.get(offsetS));
    const matches = open.flatMap((life) =>
      [...waiting]
        .filter(({ mode, label }) => mode === life[0].mode && label === life[0].label)
        .map((next) => ({ life, next, cost: mismatch(life, next) })),
    );
    for (const { life, next } of matches.filter(({ cost }) => cost < Infinity).sort((a, b) => a.cost - b.cost))
      if (life[life.length - 1].offsetS < offsetS && waiting.delete(next)) life.push(next);
    for (const first of waiting) open.push(lives[lives.push([first]) - 1]);
  });
  return lives;
}

/** By least squares. */
function fallPerS(life: readonly Sighting[], valueOf: (sighting: Sighting) => number): number | undefined {
  if (life.length < 2) return undefined;
  const middleS = mean(life, ({ offsetS }) => offsetS)!;
  const spread = sum(life, ({ offsetS }) => (offsetS - middleS) ** 2);
  return sum(life, (sighting) => (middleS - sighting.offsetS) * valueOf(sighting)) / spread;
}

export function measureLife(life: readonly Sighting[], instantsS: readonly number[]): Omit<CrescentLife, "crescent"> {
  const [{ link, mode, label, offsetS: fromS }, { offsetS: toS }] = [life[0], life[life.length - 1]];
  return {
    ...{ link, mode, label, kind: commonest(life, ({ kind }) => kind), fromS, toS },
    lifetimeS: toS - fromS,
    isWhole: fromS > instantsS[0] && toS < instantsS[instantsS.length - 1],
    descentKmPerS: fallPerS(life, (sighting) => sighting.lowestGroupPathKm),
    descentMHzPerS: fallPerS(life, (sighting) => sighting.tipMHz),
    widestMHz: max(life, ({ fromMHz, toMHz }) => toMHz - fromMHz)!,
    lowestGroupPathKm: min(life, (sighting) => sighting.lowestGroupPathKm)!,
  };
}
