// Writes the regional background that the examples carry, so that they run without IRI's data files.
// Usage, with a complete data folder: npm run build:js && npx tsx scripts/make-backgrounds.ts
import { mkdirSync, writeFileSync } from "node:fs";
import { defaultResources } from "#dist/base/resources.js";
import { iriBackground } from "#dist/medium/iri/background.js";
import { readDataFile } from "#dist/node/data/folder.js";

function range(from: number, to: number, step: number): number[] {
  return Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => from + i * step);
}

// At least 650 km each way from the middle of the Vasilsursk to Nizhny Novgorod link.
const latitudesDeg = range(50, 62, 1.5);
const longitudesDeg = range(33, 57, 3);
const heightsKm = [...range(60, 320, 2), ...range(325, 400, 5), ...range(410, 600, 10)];

const background = await iriBackground(
  { model: "iri", foF2Map: "ursi" },
  Date.parse("2015-03-10T10:34:00Z"),
  { latDeg: 56, lonDeg: 45 },
  { ...defaultResources(), readData: readDataFile },
);

const lines = ["latDeg,lonDeg,heightKm,neM3"];
for (const latDeg of latitudesDeg) {
  for (const lonDeg of longitudesDeg) {
    background.rawProfile({ latDeg, lonDeg }, heightsKm).neM3.forEach((neM3, i) => {
      lines.push([latDeg, lonDeg, heightsKm[i], neM3 && neM3.toExponential(5).replace("+", "")].join());
    });
  }
}
const folder = new URL("../scenes/backgrounds/", import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL("vasilsursk.csv", folder), `${lines.join("\n")}\n`);
