// Names for the paths of echoes, from the profile over the middle of each hop. Waves are left out of that profile, so
// that a trace keeps its name as they pass.
import { Tracer } from "../engine/tracer.js";
import { localFrame, localPosition, placeAt } from "../geo/region.js";
import { type LayerProfiler, layerProfiler } from "../kernel/layers.js";
import { DENSITY } from "../kernel/layout.js";
import type { PackedLayer } from "../kernel/terms.js";
import type { Medium } from "../medium/medium.js";
import type { QuietMedium } from "../medium/quiet.js";

export type PathLabeller = (apexesKm: Float64Array) => string;
type Namer = (apexKm: number) => string;

const HEIGHTS_KM = Float64Array.from({ length: 601 }, (_, km) => km);
const LOWEST_E_KM = 90;
const HIGHEST_E_KM = 150;
/** A lone thick layer's underside counts as an E region only below this. */
const LONE_UNDERSIDE_KM = 100;
/** At a ledge the density rises less than this share as steeply as both below and above it. */
const LEDGE_SHARE = 0.6;
/** F1 needs sunlight. A thinner ledge is only the top of the night's valley. */
const LEAST_F1_MHZ = 2.5;

/** The height of least slope between two steeper parts, or of a valley's side, within a range of the profile. */
function ledgeKm(profileMHz2: Float64Array, fromKm: number, toKm: number): number | undefined {
  const slope = (km: number): number => profileMHz2[km + 2] - profileMHz2[km - 2];
  const steepestAbove: number[] = [];
  for (let km = toKm, steepest = 0; km >= fromKm; km--)
    steepest = steepestAbove[km - fromKm] = Math.max(steepest, slope(km));
  let ledge: number | undefined;
  for (let km = fromKm, steepestBelow = 0, deepest = LEDGE_SHARE; km <= toKm; km++) {
    steepestBelow = Math.max(steepestBelow, slope(km));
    const flanks = Math.min(steepestBelow, steepestAbove[km - fromKm]);
    if (flanks > 0.004 * profileMHz2[km] && slope(km) / flanks < deepest) {
      deepest = slope(km) / flanks;
      ledge = km;
    }
  }
  return ledge;
}

/** Rays turn below the E peak or above the valley, so the valley's floor parts them safely. */
function eTopKm(profileMHz2: Float64Array): number {
  let km = HIGHEST_E_KM;
  const isPeak = (): boolean => profileMHz2[km] > profileMHz2[km - 1] && profileMHz2[km] >= profileMHz2[km + 1];
  const greatest = Math.max(...profileMHz2.subarray(LOWEST_E_KM, HIGHEST_E_KM + 1));
  while (km >= LOWEST_E_KM && !(isPeak() && profileMHz2[km] > 0.02 * greatest)) km--;
  if (km < LOWEST_E_KM) return ledgeKm(profileMHz2, LOWEST_E_KM, HIGHEST_E_KM) ?? LONE_UNDERSIDE_KM;
  while (km < HIGHEST_E_KM && profileMHz2[km + 1] <= profileMHz2[km]) km++;
  return km;
}

/** A thin layer at E-region heights is sporadic E, however the scene gave it. */
function isSheet({ shape, peakKm, widthKm }: PackedLayer): boolean {
  return shape === "gaussian" || (peakKm >= 80 && peakKm <= HIGHEST_E_KM && widthKm <= (shape === "chapman" ? 2 : 3));
}

/** A medium's profile over the place `aheadKm` past its centre, without its waves and patches, and then with the patches. */
function profilesOf(tracer: Tracer, aheadKm: number): Float64Array[] {
  const { region } = tracer.medium.quiet;
  const place = placeAt(region, Math.tan(aheadKm / region.earth.equatorialRadiusKm / 2), 0);
  const [groundKm, up] = [localPosition(region, place), localFrame(region, place)[2]];
  const pointsKm = new Float64Array(3 * HEIGHTS_KM.length);
  for (let i = 0; i < pointsKm.length; i++) pointsKm[i] = groundKm[i % 3] + Math.floor(i / 3) * up[i % 3];
  const rows = tracer.probeDensities(pointsKm);
  const columns = [DENSITY.quietMHz2, tracer.medium.patches.length > 0 ? DENSITY.plasmaMHz2 : DENSITY.quietMHz2];
  return columns.map((column) => HEIGHTS_KM.map((km) => rows[km * DENSITY.length + column]));
}

function layerNamer([unpatched, profile]: Float64Array[], sheets: PackedLayer[], profileOf: LayerProfiler): Namer {
  const eTop = eTopKm(profile);
  // The highest notable peak, since a storm can leave F2 thinner than F1.
  const notable = 0.3 * Math.max(...profile.subarray(eTop));
  let f2Km = profile.length - 3;
  while (f2Km > eTop && !(profile[f2Km] > notable && profile[f2Km] > profile[f2Km - 1])) f2Km--;
  const ledge = ledgeKm(profile, Math.max(eTop + 15, 140), f2Km - 5) ?? 0;
  const f1Top = unpatched[ledge] > LEAST_F1_MHZ ** 2 ? ledge : 0;

  return (apexKm) => {
    const isTurnedBy = (sheet: PackedLayer): boolean =>
      apexKm < sheet.peakKm + sheet.widthKm / 2 &&
      profileOf([sheet], [apexKm])[0] > 0.05 * unpatched[Math.round(apexKm)] + 1e-6;
    if (sheets.some(isTurnedBy)) return "Es";
    return apexKm < eTop ? "E" : apexKm < f1Top ? "F1" : "F2";
  };
}

/** 1F2 or 2E; hops off different layers are listed from the transmitter, as in 1E-1F2. */
function labelOf(layerNames: readonly string[]): string {
  const runs: { name: string; count: number }[] = [];
  for (const name of layerNames) {
    const run = runs.at(-1);
    if (run?.name === name) run.count++;
    else runs.push({ name, count: 1 });
  }
  return runs.map(({ name, count }) => `${count}${name}`).join("-");
}

/** Fits and sweeps sound one quiet medium thousands of times. By hop count. */
const namersOfQuiet = new WeakMap<QuietMedium, Namer[][]>();

/** Labels a path by the apex of each hop, on the link for whose region the medium was built. */
export async function pathLabeller(medium: Medium, distanceKm: number, hops: number): Promise<PathLabeller> {
  const { quiet, patches } = medium;
  const known = patches.length > 0 ? [] : (namersOfQuiet.get(quiet) ?? []);
  if (patches.length === 0) namersOfQuiet.set(quiet, known);
  if (!known[hops]) {
    const layers = quiet.layers.filter((layer) => !isSheet(layer));
    // The kernel may hold the medium already, and would have to copy in another.
    const serves = (patches.length === 0 || medium.waves.length === 0) && layers.length === quiet.layers.length;
    const tracer = await Tracer.create(serves ? medium : { ...medium, waves: [], quiet: { ...quiet, layers } });
    const profileOf = await layerProfiler(quiet.region.earth.equatorialRadiusKm);
    known[hops] = Array.from({ length: hops }, (_, hop) =>
      layerNamer(profilesOf(tracer, distanceKm * ((hop + 0.5) / hops - 0.5)), quiet.layers.filter(isSheet), profileOf),
    );
  }
  return (apexesKm) => labelOf(known[hops].map((nameOf, hop) => nameOf(apexesKm[hop])));
}
