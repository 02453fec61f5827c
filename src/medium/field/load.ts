import type { Resources } from "../../base/resources.js";
import { loadDataFile } from "./data-file.js";
import { harmonicField } from "./harmonics.js";
import { igrfFile } from "./igrf-file.js";
import { coefficientsNt, decimalYear, type GaussSeries, lastYear } from "./series.js";
import type { FieldModel } from "./types.js";

/** IGRF-14 if the data folder has it, else the latest embedded model that has begun by then. */
export async function loadGaussSeries(year: number, resources: Resources): Promise<GaussSeries> {
  const igrf14 = await loadDataFile(igrfFile, resources);
  if (igrf14) return igrf14;
  const { EMBEDDED_MODELS } = await import("./embedded.js");
  return EMBEDDED_MODELS.findLast((series) => series.firstYear <= year) ?? EMBEDDED_MODELS[0];
}

export function fieldModelAt(series: GaussSeries, year: number): FieldModel {
  const { name, firstYear } = series;
  const warnings = [];
  if (year < firstYear) warnings.push(`${name} begins in ${firstYear}: the magnetic field of that year is used`);
  if (year > lastYear(series)) {
    warnings.push(`${name} ends at the start of ${lastYear(series)}: the magnetic field of that date is used`);
  }
  return { name, warnings, vectorNt: harmonicField(coefficientsNt(series, year)) };
}

/** The Earth's main field at an instant. */
export async function loadFieldModel(timeMs: number, resources: Resources): Promise<FieldModel> {
  const year = decimalYear(timeMs);
  return fieldModelAt(await loadGaussSeries(year, resources), year);
}
