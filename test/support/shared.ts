import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Papa from "papaparse";
import type { TestContext } from "vitest";

export const rootFolder = fileURLToPath(new URL("../..", import.meta.url));
export const dataFolder = process.env.IONORAY_DATA ?? join(rootFolder, "../shared/iri-data");
export const observationsFolder = process.env.IONORAY_OBSERVATIONS ?? join(rootFolder, "../shared/observations");

export function needData(context: TestContext) {
  context.skip(!existsSync(join(dataFolder, "ig_rz.dat")), "needs the IRI data folder: set IONORAY_DATA");
}

export function needObservations(context: TestContext) {
  context.skip(!existsSync(observationsFolder), "needs the observation files: set IONORAY_OBSERVATIONS");
}

export const referencePath = (name: string) => join(rootFolder, "test/reference", name);

export function parseCsv<Row = Record<string, number>>(text: string) {
  return Papa.parse<Row>(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
}

export const referenceTable = <Row = Record<string, number>>(name: string) =>
  parseCsv<Row>(readFileSync(referencePath(name), "utf8"));
