// The folder in fixtures/ was written by the first release. It must stay readable as it is: never make it again.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { openSweep, resolveScene, sweepFigures } from "../../src/index.js";
import { loadSweep, sweep } from "../../src/node/index.js";
import { RAMPS, colorOf } from "../../src/plot/kit/colors.js";
import { scratchFolder } from "../support/cli.js";
import { parseCsv, rootFolder } from "../support/shared.js";
import { SCENE, summaryText } from "./support.js";

const FIXTURE = join(rootFolder, "test/sweep/fixtures/version-1");
const openWith = (change: (bytes: Buffer, name: string) => Uint8Array | undefined) =>
  openSweep(async (name) => change(readFileSync(join(FIXTURE, name)), name));

test("a version 1 folder gives its points, rows and echoes", async () => {
  const stored = await loadSweep(FIXTURE);
  const table = parseCsv(summaryText(FIXTURE));
  const rows = await stored.summary();
  expect(rows).toHaveLength(6);
  rows.forEach(({ crescentCount, crescentKind: _, crescentFromMs = 0, crescentSpanMs, ...row }, i) => {
    expect(crescentCount).toBe(table[i].crescent);
    // The lowest point is now taken between the echoes.
    expect(crescentFromMs).toBeCloseTo(table[i].crescentFromMs ?? 0, 2);
    expect(crescentSpanMs).toBeCloseTo(table[i].crescentSpanMs, 2);
    expect(table[i]).toMatchObject({ ...row, ...stored.valuesAt(row.point), time: new Date(row.time ?? "") });
  });
  const { scene, echoes } = await stored.ionogramAt(1);
  expect(scene).toMatchObject({ offsetsS: [0, 450], tids: [{ amplitude: table[2]["tids[0].amplitude"] }] });
  expect(echoes.filter((echo) => echo.focusingDb >= -20)).toHaveLength(table[2].echoes + table[3].echoes);
  expect((await stored.ionogramAt(1, [1])).echoes.map((echo) => echo.groupPathKm)).toEqual(
    echoes.filter((echo) => echo.offsetS === 450).map((echo) => echo.groupPathKm),
  );
});

test("rows come from the parts if the summary is absent or resaved, packed or not", async () => {
  const rows = await (await loadSweep(FIXTURE)).summary();
  const resaved = await openWith((bytes, name) =>
    name.endsWith(".csv")
      ? Buffer.from(String(bytes).replaceAll(",", ";"))
      : name.endsWith(".gz")
        ? gunzipSync(bytes)
        : bytes,
  );
  expect(await resaved.summary()).toEqual(rows);
  const unfinished = await openWith((bytes, name) => (/csv|5\.jsonl/.test(name) ? undefined : bytes));
  expect(await unfinished.summary()).toEqual(rows.slice(0, 5));
  await expect(unfinished.ionogramAt(2)).rejects.toThrow("0000005.jsonl.gz: is missing or damaged");
});

test("a flipped bit, a newer format and an edited manifest are noticed", async () => {
  const flipped = await openWith((bytes, name) => (name.endsWith(".gz") ? bytes.with(200, bytes[200] ^ 1) : bytes));
  await expect(flipped.ionogramAt(0)).rejects.toThrow("damaged");
  const edited = (from: string, to: string) => openWith((bytes) => Buffer.from(String(bytes).replace(from, to)));
  await expect(edited('"formatVersion": 1', '"formatVersion": 2')).rejects.toThrow("update ionoray");
  await expect(edited('"samples": 3', '"samples": 4')).rejects.toThrow("has been edited");
  await expect(edited("{", "")).rejects.toThrow("sweep.json: is damaged");
});

test("figures put each value in its place, and users' text stays text", async () => {
  const vary = { "tids[0].amplitude": [0.1, 0], "tids[0].azimuthDeg": [0, 90, 180] };
  const scene = resolveScene({ ...SCENE, title: "<b>&", frequenciesMHz: [7], sweep: { vary } });
  const { stored } = await sweep(scene, scratchFolder());
  const figures = await sweepFigures(stored);
  expect(Object.keys(figures)).toEqual(["map", "polar", "ionograms", "regime"]);
  for (const svg of Object.values(figures)) expect(svg).toContain("&lt;b&gt;&amp;");
  expect(figures.ionograms.match(/class="panel"/g)).toHaveLength(6);

  // The last panel is the Doppler shift. Its cells run from the bottom left, with the amplitudes put in order.
  const dopplers = (await stored.summary()).map((row) => row.maxDopplerHz ?? NaN);
  const panel = figures.map.slice(figures.map.lastIndexOf('class="cells"'));
  const top = Number(
    [...panel.slice(panel.indexOf("color-bar")).matchAll(/text-anchor="start">([\d.]+)</g)].at(-1)?.[1],
  );
  const scale = { label: "", domain: [0, top] as [number, number], ramp: RAMPS.sequential };
  const fills = [...panel.matchAll(/fill="(#\w+)"/g)].slice(0, 6).map(([, fill]) => fill);
  expect(fills).toEqual([3, 0, 4, 1, 5, 2].map((point) => colorOf(scale, dopplers[point])));
  expect(new Set(fills).size).toBeGreaterThan(2);
  await expect(sweepFigures(stored, { link: "C" })).rejects.toThrow('no link "C"');
});
