// A scene of version 1 holds its background still without saying so. This says when that matters.
import { extent } from "d3-array";
import { valuesOf } from "../../base/lists.js";
import { LIGHT_KM_PER_S, PLASMA_MHZ2_PER_M3, clamp } from "../../base/units.js";
import type { Scene } from "../../scene/types.js";
import type { Background } from "../background.js";
import { type Sources, anchorOf } from "../sources.js";

/** Any background is out of date after this long. */
const LONGEST_STILL_S = 1800;
/** A sounder resolves about these changes of the F peak, and a Doppler receiver this shift. */
const NOTABLE = { share: 0.02, heightKm: 5, dopplerHz: 0.1 };
/** The Doppler shift is judged at this share of foF2, from profiles this far apart. */
const PROBED_SHARE = 0.8;
const APART_MS = 300_000;

const HEIGHTS_KM = valuesOf({ from: 60, to: 600, step: 0.5 });

/** The phase height of a vertical ray, without the field. */
function phaseHeightKm(neM3: number[], frequencyMHz: number): number {
  const squares = neM3.map((value) => 1 - (value * PLASMA_MHZ2_PER_M3) / frequencyMHz ** 2);
  let sumKm = 0;
  // ∫ n dh in closed form where n² is linear, which holds through the level of reflection.
  for (let i = 1; i < squares.length && squares[i - 1] > 0; i++) {
    const [below, above] = [squares[i - 1], squares[i]];
    const mean =
      Math.abs(below - above) < 1e-9
        ? Math.sqrt(below)
        : (below ** 1.5 - Math.max(0, above) ** 1.5) / (1.5 * (below - above));
    sumKm += mean * (HEIGHTS_KM[i] - HEIGHTS_KM[i - 1]);
  }
  return sumKm;
}

async function whatIsMissed(
  scene: Scene,
  { background, timeline }: Sources,
  withDoppler: boolean,
): Promise<string | undefined> {
  if (!background || !timeline) return undefined;
  const offsetsS = extent(valuesOf(scene.offsetsS)) as [number, number];
  const farthestS = Math.max(-offsetsS[0], offsetsS[1]);
  if (farthestS >= LONGEST_STILL_S) return `the instants are up to ${(farthestS / 60).toFixed(0)} minutes from it`;

  const sceneMs = Date.parse(scene.time);
  const [firstMs = -Infinity, lastMs = Infinity] = extent(timeline.spanMs ?? []);
  const held = (afterMs: number): number => clamp(sceneMs + afterMs, firstMs, lastMs);
  const columnAt = async (afterMs: number, heightsKm: number[] = []): Promise<ReturnType<Background["rawProfile"]>> =>
    (await timeline.at(held(afterMs))).rawProfile(anchorOf(scene), heightsKm);
  const now = background.rawProfile(anchorOf(scene), []);
  for (const offsetS of new Set(offsetsS.filter(Boolean))) {
    const { foF2MHz, hmF2Km } = await columnAt(1000 * offsetS);
    if (Math.abs(foF2MHz / now.foF2MHz - 1) > NOTABLE.share || Math.abs(hmF2Km - now.hmF2Km) > NOTABLE.heightKm)
      return `its peak would be ${foF2MHz.toFixed(2)} MHz at ${hmF2Km.toFixed(0)} km after ${offsetS} s`;
  }
  if (!withDoppler) return undefined;
  const frequencyMHz = PROBED_SHARE * now.foF2MHz;
  const [before, after] = [await columnAt(-APART_MS, HEIGHTS_KM), await columnAt(APART_MS, HEIGHTS_KM)];
  const riseKm = phaseHeightKm(after.neM3, frequencyMHz) - phaseHeightKm(before.neM3, frequencyMHz);
  const dopplerHz = (-2e9 * frequencyMHz * riseKm) / LIGHT_KM_PER_S / (held(APART_MS) - held(-APART_MS));
  return Math.abs(dopplerHz) > NOTABLE.dopplerHz
    ? `its change now adds about ${dopplerHz.toFixed(1)} Hz to Doppler shifts`
    : undefined;
}

/** `withDoppler` says whether the result gives Doppler shifts. */
export async function stillnessWarnings(scene: Scene, sources: Sources, withDoppler: boolean): Promise<string[]> {
  if (scene.background === "renewed" && sources.background && !sources.timeline) {
    const isLong = valuesOf(scene.offsetsS).some((offsetS) => Math.abs(offsetS) > 2 * LONGEST_STILL_S);
    return isLong
      ? ["the grid holds one instant, so it cannot follow offsetsS: write `background: fixed` if that is meant"]
      : [];
  }
  const missed = scene.background ? undefined : await whatIsMissed(scene, sources, withDoppler);
  const advice = "write `background: renewed` to let it follow the instants, or `background: fixed` if that is meant";
  return missed ? [`the background stands still at the scene's time, though ${missed}: ${advice}`] : [];
}
