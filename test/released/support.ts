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
/** The releases' spline was coarser than today's, which moves their rays through IRI by this much beside a cusp. */
export const THROUGH_IRI = { km: 1, ms: 0.0034, mhz: 0.005, db: 0.5, deg: 0.05, densityShare: 0.002 };

/** Row for row: text exactly, and numbers within the limit for their unit. */
export function expectSameRows(
  rows: object[],
  stored: Record<string, unknown>[],
  except: string[] = [],
  limits = SAME,
) {
  expect(rows).toHaveLength(stored.length);
  stored.forEach((row, i) => {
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
export function expectSameEchoes(echoes: object[], stored: object[], limits = SAME) {
  const sorted = (rows) =>
    rows.toSorted(
      (a, b) =>
        a.offsetS - b.offsetS ||
        a.mode.localeCompare(b.mode) ||
        a.frequencyMHz - b.frequencyMHz ||
        a.groupPathKm - b.groupPathKm,
    );
  expectSameRows(sorted(echoes), sorted(stored), ["trace"], limits);
}
