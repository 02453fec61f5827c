import type { QuietMedium } from "../medium/medium.js";

const E_TOP_KM = 135;
const HIGHEST_VALLEY_KM = 160;

/** The height of least slope between two steeper parts, or of a valley, within a range of the profile. */
function ledgeKm(profileMHz2: Float32Array, fromKm: number, toKm: number): number | undefined {
  const slope = (km: number): number => profileMHz2[km + 2] - profileMHz2[km - 2];
  const steepest = (from: number, to: number): number =>
    Math.max(...Array.from({ length: to - from + 1 }, (_, i) => slope(from + i)));
  let ledge: number | undefined;
  let deepest = 0.6;
  for (let km = fromKm; km <= toKm; km++) {
    const flanks = Math.min(steepest(fromKm, km), steepest(km, toKm));
    if (flanks > 0.004 * profileMHz2[km] && slope(km) / flanks < deepest) {
      deepest = slope(km) / flanks;
      ledge = km;
    }
  }
  return ledge;
}

/** Names the layer that reflects a ray with a given apex, from the quiet profile over the link's midpoint. */
export function layerNamer({ outline, layers }: QuietMedium): (apexKm: number) => string {
  const profile = outline.centreMHz2;
  const highestKm = Math.min(profile.length - 3, 600);
  const peakKm = profile.indexOf(Math.max(...profile.subarray(Math.min(HIGHEST_VALLEY_KM, highestKm), highestKm)));
  // A lone thick layer's underside is not an E region, however low it reaches.
  const valleyKm = ledgeKm(profile, 85, Math.min(HIGHEST_VALLEY_KM, highestKm));
  const eTopKm =
    valleyKm === undefined ? (peakKm > HIGHEST_VALLEY_KM ? 100 : HIGHEST_VALLEY_KM) : Math.max(valleyKm, 120);
  const f1TopKm = peakKm > E_TOP_KM + 30 ? (ledgeKm(profile, E_TOP_KM + 15, peakKm - 5) ?? 0) : 0;
  const sheets = layers.filter((layer) => layer.shape === "gaussian");
  return (apexKm) => {
    if (sheets.some((sheet) => apexKm > sheet.peakKm - 3 * sheet.widthKm && apexKm < sheet.peakKm + sheet.widthKm / 2))
      return "Es";
    return apexKm < eTopKm ? "E" : apexKm < f1TopKm ? "F1" : "F2";
  };
}

/** 1F2 or 2E; hops off different layers are listed from the transmitter, as in 1E-1F2. */
export function labelOf(layerNames: readonly string[]): string {
  const runs: { name: string; count: number }[] = [];
  for (const name of layerNames) {
    const run = runs.at(-1);
    if (run?.name === name) run.count++;
    else runs.push({ name, count: 1 });
  }
  return runs.map(({ name, count }) => `${count}${name}`).join("-");
}
