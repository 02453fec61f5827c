// Files of many profiles, as an ionosphere in time and as a table of peaks.
import { range } from "d3-array";
import { expect, test } from "vitest";
import { profile, profileSeries, readProfiles } from "../../src/node/index.js";
import { saoRecord } from "../observations/fixtures.js";
import { SCENE, profileText, timeOf } from "./fixtures.js";

const heightsKm = range(150, 451, 10);
const plasmaOf = (peakMHz: number) => heightsKm.map((km) => peakMHz * Math.exp(-(((km - 300) / 100) ** 2)));
/** The density rises steadily. */
const peakMHzAt = (offsetS: number) => Math.sqrt(36 + offsetS / 600);
/** Every five minutes for an hour, and again after a gap of two. */
const offsetsS = [...range(0, 3601, 300), ...range(10_800, 14_401, 300)];
const peaksMHz = offsetsS.map((offsetS) => (offsetS === 1800 ? 14 : peakMHzAt(offsetS)));

const FILES = {
  text: profileText(
    offsetsS.map((s, i) => ({
      time: timeOf(s),
      ...(s === 600 ? { heightsKm: [], plasmaMHz: [] } : { heightsKm, plasmaMHz: plasmaOf(peaksMHz[i]) }),
    })),
  ),
  SAO: offsetsS
    .map((s, i) => {
      const stated = range(32).map((k) => ({ 0: peaksMHz[i], 31: 300 })[k] ?? 9999);
      return saoRecord(timeOf(s).slice(11, 19).replaceAll(":", ""), {
        4: stated,
        51: heightsKm,
        52: plasmaOf(peaksMHz[i]),
      });
    })
    .join(""),
};
const resourcesOf = (text: string) => ({ readFile: async () => Buffer.from(text), readData: async () => undefined });

test.for(Object.entries(FILES))("%s follows the clock, past a bad profile and across a gap", async ([, text]) => {
  const scene = { ...SCENE, ionosphere: { model: "grid" as const, file: "a" }, offsetsS: [750, 1800, 7000, 12_000] };
  const { points, warnings } = await profileSeries(scene, { heightsKm: [300], resources: resourcesOf(text) });
  expect(points.map(({ plasmaMHz }) => plasmaMHz)).toEqual(scene.offsetsS.map((s) => expect.closeTo(peakMHzAt(s), 2)));
  expect(warnings.join()).toMatch(/left out 1 profile.*no profile was measured from 2021-03-04T01:00:00Z/);
  await expect(profile({ ...scene, offsetsS: [20_000] }, { resources: resourcesOf(text) })).rejects.toThrow(
    "leaves out",
  );
});

test.for(Object.entries(FILES))("%s scales IRI to its peaks", async ([, text]) => {
  const scene = { ...SCENE, ionosphere: { model: "iri" as const, peaks: "a" }, offsetsS: [1800] };
  const { foF2MHz, hmF2Km, warnings } = await profile(scene, { raw: true, resources: resourcesOf(text) });
  expect([foF2MHz, hmF2Km]).toEqual([expect.closeTo(peakMHzAt(1800), 2), expect.closeTo(300, 1)]);
  expect(warnings.join()).toContain("left out 1 peak");
});

test.for([
  [(text: string) => text.replace("160.000", "16o.000"), /a:2: "16o.000" is no height/],
  [(text: string) => text.replace(/\d\.\d{3}\n\n/, "\n\n"), /a:3: has 30 plasma frequencies for 31 heights/],
  [(text: string) => text.replace("00:05:00", "soon"), /a:5: a profile must begin here/],
  [(text: string) => text.split("\n").slice(0, 6).join("\n"), /a:5: the file is cut off/],
] as const)("a damaged text names its line: %#", async ([damage, words]) => {
  await expect(readProfiles(Buffer.from(damage(FILES.text)), "a")).rejects.toThrow(words);
});
