// Writes the built-in maps of the F2 peak and of atmospheric noise from voacapl-data 0.7.6-3 of Debian 13, installed
// or unpacked with `dpkg-deb -x`.
// Usage: npx tsx scripts/make-maps.ts [PATH/TO/itshfbc/coeffs]
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const FOLDER = process.argv.at(2) ?? "/usr/share/voacapl/itshfbc/coeffs";
/** Rounding to this moves foF2 by about 0.0002 MHz. */
const STEP = 1e-4;
const MONTHS = Array.from({ length: 12 }, (_, i) => i + 1);

/** The numbers between a heading and the next. They are in Fortran's order, which is that of IRI's files too. */
function numbersIn(file: string, heading: string, count: number): number[] {
  const lines = readFileSync(join(FOLDER, file), "latin1").split("\n");
  const rest = lines.slice(lines.findIndex((line) => line.trim() === heading) + 1);
  const end = rest.findIndex((line) => /^[a-z]/i.test(line));
  const words = rest
    .slice(0, end < 0 ? undefined : end)
    .join("")
    .match(/-?\d?\.\d+E[+-]\d\d/g);
  assert(words?.length === count, `${file} does not have ${count} numbers under "${heading}"`);
  return words.map(Number);
}

const block = (file: string, heading: string, count: number, step = STEP): string =>
  numbersIn(file, heading, count)
    .map((value) => Math.round(value / step).toString(36))
    .join(" ");

const foF2 = (file: string): string[] =>
  MONTHS.map((month) => block(file, `month=${String(month).padStart(2)}`, 13 * 76 * 2));
const maps = {
  ursi: foF2("fof2URSI.asc"),
  ccir: foF2("fof2CCIR.asc"),
  m3000: MONTHS.map((month) => block(`coeff${String(month).padStart(2, "0")}.asc`, "XFM3CF(9,49,2)", 9 * 49 * 2)),
};

writeFileSync(
  new URL("../src/medium/iri/embedded.ts", import.meta.url),
  `// Written by scripts/make-maps.ts; do not edit.
/*!
 * The CCIR and URSI-88 maps of foF2 and the CCIR map of M(3000)F2, as the Institute for Telecommunication Sciences
 * (NTIA/ITS) gives them with VOACAP, rounded from the Debian package voacapl-data (James Watson's port, CC0-1.0).
 * They are a work of the U.S. Government, not subject to copyright protection in the U.S., and free for any use.
 */

export const EMBEDDED_STEP = ${STEP};

/** From January: each coefficient as a number of steps, in base 36. */
// prettier-ignore
export const EMBEDDED_MAPS: Record<"ursi" | "ccir" | "m3000", readonly string[]> = ${JSON.stringify(maps, null, 2)};
`,
);

/** Rounding to this moves the noise by about 0.03 dB. */
const NOISE_STEP_DB = 0.01;
const seasons = ["01", "04", "07", "10"]
  .map((month) => `coeff${month}.asc`)
  .map((file) => ({
    waves: block(file, "FAKP(29,16,6)", 29 * 16 * 6, NOISE_STEP_DB),
    slopes: numbersIn(file, "FAKABP(2,6)", 2 * 6).join(" "),
    spectra: numbersIn(file, "FAM(14,12)", 14 * 12).join(" "),
  }));

writeFileSync(
  new URL("../src/sounding/signal/lightning-maps.ts", import.meta.url),
  `// Written by scripts/make-maps.ts; do not edit.
/*!
 * The maps of atmospheric noise of Spaulding and Washburn (1985), which are those of ITU-R P.372, as NTIA/ITS gives them
 * with VOACAP, rounded from the Debian package voacapl-data (James Watson's port, CC0-1.0). They are a work of the
 * U.S. Government, not subject to copyright protection in the U.S., and free for any use.
 */

export const WAVE_STEP_DB = ${NOISE_STEP_DB};

/** For each three months from December. \`waves\` are numbers of steps, in base 36. */
// prettier-ignore
export const SEASONS: readonly Record<"waves" | "slopes" | "spectra", string>[] = ${JSON.stringify(seasons, null, 2)};
`,
);
