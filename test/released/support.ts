import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { rootFolder } from "../support/shared.js";

export const RELEASES = ["0.1.0", "38840ad"];

export function filesOf(release: string) {
  const released = (name: string) => join(rootFolder, "test/released", release, name);
  return { released, releasedJson: (name: string) => JSON.parse(readFileSync(released(name), "utf8")) };
}

const SAME = { km: 0.1, ms: 0.002, mhz: 0.002, db: 0.1, deg: 0.02, densityShare: 1e-6 };
type Row = Record<string, unknown>;

/** The releases' spline of IRI was coarser than today's. CHANGELOG.md says what that moves. */
export function throughIri({ apexKm, heightKm, fate, groupPathKm }: Row): typeof SAME {
  if (heightKm !== undefined) return { ...SAME, densityShare: Number(heightKm) < 110 ? 1e-3 : 1e-4 };
  if (Number(apexKm) < 110) return { ...SAME, km: 0.5, deg: 0.05, db: 0.4 };
  const isAtCusp = Number(apexKm) > 160 && Number(apexKm) < 200;
  // One ray of a fan is carried along that cusp into the F1 layer's onset, which the releases lacked.
  if (isAtCusp && Number(groupPathKm) > 2500) return { ...SAME, km: 2.5, deg: 0.2 };
  if (isAtCusp) return { ...SAME, km: 1, ms: 0.0034, deg: 0.03 };
  return fate ? { ...SAME, km: 0.25 } : SAME;
}

/** The releases placed the ray at a nose only roughly. */
export const atNose = () => ({ ...SAME, km: 5, deg: 0.15, mhz: 0.004 });

/** Row for row: text exactly, and numbers within the limit for their unit. */
export function expectSameRows(
  rows: object[],
  stored: Record<string, unknown>[],
  except: string[] = [],
  limitsOf: (row: Row) => typeof SAME = () => SAME,
) {
  expect(rows).toHaveLength(stored.length);
  stored.forEach((row, i) => {
    const limits = limitsOf(row);
    for (const [key, value] of Object.entries(row).filter(([key]) => !except.includes(key))) {
      const now = (rows[i] as Record<string, unknown>)[key];
      const unit = /(Km|Ms|MHz|Db|Deg)(uVPerM)?$/.exec(key)?.[1].toLowerCase();
      const limit = unit ? limits[unit] : /M3$/.test(key) ? limits.densityShare * Number(value) : 0.002;
      if (typeof value === "number")
        expect(Math.abs(Number(now) - value), `${key} of row ${i}`).toBeLessThanOrEqual(limit);
      else expect(now).toEqual(value);
    }
  });
}

/** What a scene that a release computed with must now resolve to. All of its own values stay. */
export const upgradedFrom = (scene) => ({
  ...scene,
  version: 3,
  background: scene.background ?? "fixed",
  ...(scene.radio && {
    radio: { ...scene.radio, lightning: false, ...(scene.ionosphere.model !== "iri" && { dRegion: false }) },
  }),
  ...(scene.transmitter?.heightKm && {
    transmitter: { ...scene.transmitter, airborne: true },
  }),
  tids: scene.tids.map((tid) => (tid.shape === "hooke" ? { ...tid, shape: "plane", hooke: true } : tid)),
});

/** Traces are numbered as they are found, so echoes are compared by what they are. */
export function expectSameEchoes(echoes: object[], stored: object[], limitsOf?: (row: Row) => typeof SAME) {
  const sorted = (rows) =>
    rows.toSorted(
      (a, b) =>
        a.offsetS - b.offsetS ||
        a.mode.localeCompare(b.mode) ||
        a.frequencyMHz - b.frequencyMHz ||
        a.groupPathKm - b.groupPathKm,
    );
  expectSameRows(sorted(echoes), sorted(stored), ["trace"], limitsOf);
}
