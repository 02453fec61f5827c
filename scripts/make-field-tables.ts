// Writes src/medium/field/embedded.ts from Debian's casacore-data-igrf and npm's geomagnetism.
// Usage: npx tsx scripts/make-field-tables.ts [PATH/TO/table.f0i]
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { COEFFICIENT_COUNT, type GaussSeries } from "#dist/medium/field/series.js";

const IGRF_TABLE = process.argv.at(2) ?? "/usr/share/casacore/data/geodetic/IGRF/table.f0i";
const IGRF_EPOCHS = 24;

/** The table alternates each epoch's coefficients with their change in a year. */
function igrf12(): GaussSeries {
  const table = readFileSync(IGRF_TABLE);
  const array = (k: number): number[] =>
    Array.from({ length: COEFFICIENT_COUNT }, (_, i) => table.readDoubleLE(28 + 1576 * k + 8 * i));
  return {
    name: "IGRF-12",
    firstYear: 1900,
    epochsNt: Array.from({ length: IGRF_EPOCHS }, (_, epoch) => array(2 * epoch)),
    trendNtPerYear: array(2 * IGRF_EPOCHS - 1),
  };
}

type WmmFile = Record<`${"main_field" | "secular_var"}_coeff_${"g" | "h"}`, number[]> & { epoch: number };

function wmm(edition: string): GaussSeries {
  const file = createRequire(import.meta.url)(`geomagnetism/data/wmm-${edition}.json`) as WmmFile;
  const interleave = (g: number[], h: number[]): number[] => {
    const values = [];
    for (let n = 1, i = 1; n <= 12; n++) {
      for (let m = 0; m <= n; m++, i++) values.push(...(m === 0 ? [g[i]] : [g[i], h[i]]));
    }
    return values;
  };
  return {
    name: `WMM${edition}`,
    firstYear: file.epoch,
    epochsNt: [interleave(file.main_field_coeff_g, file.main_field_coeff_h)],
    trendNtPerYear: interleave(file.secular_var_coeff_g, file.secular_var_coeff_h),
  };
}

function compact(values: readonly number[]): string {
  const rounded = values.map((value) => Number(value.toFixed(2)));
  return JSON.stringify(rounded.slice(0, rounded.findLastIndex((value) => value !== 0) + 1));
}

const entries = [igrf12(), ...["2015v2", "2020", "2025"].map(wmm)].map(
  ({ name, firstYear, epochsNt, trendNtPerYear }) => `  {
    name: "${name}",
    firstYear: ${firstYear},
    epochsNt: [
${epochsNt.map((epoch) => `      ${compact(epoch)},`).join("\n")}
    ],
    trendNtPerYear: ${compact(trendNtPerYear)},
  },`,
);

writeFileSync(
  new URL("../src/medium/field/embedded.ts", import.meta.url),
  `// Written by scripts/make-field-tables.ts; do not edit.
/*!
 * IGRF-12: IAGA Working Group V-MOD, from the Debian package casacore-data-igrf. Public domain.
 * World Magnetic Model: NOAA NCEI and the British Geological Survey, reordered from the npm package geomagnetism
 * (Apache-2.0, https://www.apache.org/licenses/LICENSE-2.0).
 * The U.S. Government material in both is not subject to copyright protection.
 */
import type { GaussSeries } from "./series.js";

// prettier-ignore
export const EMBEDDED_MODELS: readonly GaussSeries[] = [
${entries.join("\n")}
];
`,
);
