import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { loadScene, resolveScene, sweep } from "../../src/node/index.js";
import { contourSegments } from "../../src/plot/kit/contours.js";
import { KIND_COLORS } from "../../src/plot/parts/crescent-marks.js";
import { checkRegimeOptions, drawRegimes } from "../../src/plot/sweep/regime.js";
import type { PartRow } from "../../src/sweep/crescents.js";
import { SweepDesign } from "../../src/sweep/design.js";
import { partFile } from "../../src/sweep/format.js";
import { isMatch, matchOfLives, parseMatch } from "../../src/sweep/match.js";
import { type WaveRow, waveGatherer } from "../../src/sweep/waves.js";
import { DETACHED } from "../crescents/support.js";
import { scratchFolder } from "../support/cli.js";
import { dataResources } from "../support/data.js";
import { needData, parseCsv, rootFolder } from "../support/shared.js";
import { SCENE, summaryText } from "./support.js";

test("a sweep measures the crescent itself, also from parts that only counted rays", async (context) => {
  needData(context);
  const values = { sweep: { vary: { "tids[0].amplitude": [0, 0.15] } } };
  const [scene, folder] = [
    await loadScene(join(rootFolder, "test/sounding/cases/detached.yaml"), values),
    scratchFolder(),
  ];
  const run = async () => {
    await sweep(scene, folder, { resources: dataResources() });
    const rows = parseCsv(summaryText(folder));
    expect(rows.map(({ crescent }) => crescent)).toEqual([...Array(6).fill(0), ...Array(6).fill(1)]);
    DETACHED.forEach(([, fromMHz, toMHz, lowestKm], i) => {
      expect(Math.abs(rows[6 + i].crescentWidthMHz - toMHz + fromMHz)).toBeLessThan(0.051);
      expect(Math.abs(299.792 * rows[6 + i].crescentFromMs - lowestKm)).toBeLessThan(15);
    });
    expect(parseCsv(readFileSync(join(folder, "waves.csv"), "utf8"))).toMatchObject([
      { point: 0, kind: "none", lifetimeS: 0, widestMHz: 0 },
      { point: 1, kind: "detached", lifetimeS: 300, descentKmPerS: expect.closeTo(1.65, 1) },
    ]);
  };
  await run();
  for (let part = 0; part < 12; part++) {
    const file = join(folder, partFile(part));
    const [line, ...rest] = String(gunzipSync(readFileSync(file))).split("\n");
    const head = JSON.parse(line);
    Object.assign(head.rows[0], { found: undefined, crescent: Number(part < 6), crescentFromMs: 1 });
    writeFileSync(file, gzipSync([JSON.stringify(head), ...rest].join("\n")));
  }
  await run();
});

const designOf = (keys: object) => new SweepDesign(resolveScene({ ...SCENE, sweep: keys }));

test("a life runs on over the end of the period, and over the end of a part", () => {
  // Born at 600 s, it falls by 1 km/s until 300 s into the next period.
  const rows = [700, 550, 400, undefined, 1000, 850].map((lowestGroupPathKm, instant) => {
    const own = { kind: "detached", label: "1F", fromMHz: 5, toMHz: 5.5, tipMHz: 5, lowestGroupPathKm };
    const seen = lowestGroupPathKm && { crescent: 1, crescentKind: "detached", found: [own] };
    return {
      point: 0,
      instant,
      offsetS: 150 * instant,
      link: "A",
      mode: "O",
      crescent: 0,
      found: [],
      ...seen,
    } as PartRow;
  });
  const gather = waveGatherer(designOf({ phases: 6 }));
  expect(gather(rows.slice(0, 4))).toEqual([]);
  expect(gather(rows.slice(4))).toMatchObject([
    { lifetimeS: 600, descentKmPerS: 1, isWhole: true, crescentShare: 5 / 6 },
  ]);
});

test("a contour of a plane is its straight line, and stops at a gap", () => {
  const plane = Array.from({ length: 12 }, (_, i) => (i % 4) + 2 * Math.floor(i / 4));
  const ends = contourSegments(plane, 4, 3.3).flat();
  for (const [x, y] of ends) expect(x + 2 * y).toBeCloseTo(3.3, 9);
  expect([Math.min(...ends.map(([x]) => x)), Math.max(...ends.map(([x]) => x))]).toEqual([0, 3]);
  expect(contourSegments([0, 1, NaN, 1], 2, 0.5)).toEqual([]);
});

test("the regime map colours, slices and marks each wave in its place", () => {
  const design = designOf({
    vary: { "tids[0].wavelengthKm": [100, 200], "tids[0].amplitude": [0.05, 0.1], "tids[0].periodS": [900, 1800] },
  });
  const kinds = ["fold", "none", "split", "none", "detached", "none", "fold", "none"] as const;
  const rows = kinds.map((kind, point): WaveRow => ({ point, link: "A", mode: "O", kind, lifetimeS: 100 * point }));
  expect(drawRegimes(design, rows, {})?.body.match(/Period T \(s\): \d+/g)).toHaveLength(2);
  const { body = "" } =
    drawRegimes(design, rows, { slice: { "tids.0.periodS": 900 }, match: { lifetimeS: 400 } }) ?? {};
  expect(body).toContain("Wavelength Λ (km)");
  const tiles = [...body.matchAll(/<rect x="([\d.]+)" y="([\d.]+)" width="280.05"[^>]*fill="(#\w+)"/g)];
  const inReadingOrder = tiles.sort((a, b) => Number(a[2]) - Number(b[2]) || Number(a[1]) - Number(b[1]));
  expect(inReadingOrder.map((tile) => tile[3])).toEqual(
    (["split", "fold", "fold", "detached"] as const).map((kind) => KIND_COLORS[kind]),
  );
  // In the middle of the lower right cell.
  expect(body.match(/class="matches">(.*?)<\/g>/)?.[1]).toMatch(/^<polygon points="488 319 [^<]*$/);
  expect(() => checkRegimeOptions(design, { slice: { "tids[0].periodS": 1000 } })).toThrow("is never 1000");
});

test("a life that was cut short matches any wave that lasts as long", () => {
  const life = { lifetimeS: 400, widestMHz: 0.6, descentKmPerS: 1.6, isWhole: false };
  const row: WaveRow = { point: 0, link: "A", mode: "O", kind: "detached", ...life, lifetimeS: 900 };
  expect([life, { ...life, isWhole: true }].map((own) => isMatch(row, matchOfLives([own])!))).toEqual([true, false]);
  expect(["descentKmPerS=1:2", "descentKmPerS=1", "kind=fold"].map((text) => isMatch(row, parseMatch(text)))).toEqual([
    true,
    false,
    false,
  ]);
  expect(() => parseMatch("width=1")).toThrow("no measure");
  expect(() => parseMatch("widestMHz=2:1")).toThrow("from low to high");
});
