// Each test quotes its lesson, so that a caption cannot change without its check.
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { wrap180 } from "../../src/base/units.js";
import { courseBetween, destination } from "../../src/geo/geodesic.js";
import { exampleNames } from "../../src/node/examples.js";
import { ionogram, loadScene, profile, trace, withValues } from "../../src/node/index.js";
import { earthOf } from "../../src/scene/access.js";
import { groundIllumination } from "../../src/sounding/fan/illumination.js";
import { rootFolder } from "../support/shared.js";

const checked: string[] = [];

async function lesson(name: string) {
  checked.push(name);
  const scene = await loadScene(join(rootFolder, `scenes/lessons/${name}.yaml`));
  const words = [scene.lesson.caption, ...scene.lesson.tryThis].join(" ");
  const at = (mhz: number, values = {}) => withValues(scene, { frequenciesMHz: [mhz], ...values });
  return {
    scene,
    openingMHz: scene.lesson.view.frequencyMHz,
    says: (...claims: string[]) => claims.forEach((claim) => expect(words).toContain(claim)),
    rays: async (mhz: number, values = {}) => (await trace(at(mhz, values), { paths: true })).rays,
    echoes: async (mhz: number, values = {}) =>
      (await ionogram(at(mhz, values), { paths: true })).echoes.sort((a, b) => a.delayMs - b.delayMs),
    band: async (values = {}) => (await ionogram(withValues(scene, values))).echoes,
  };
}

const landed = (rays) => rays.filter((ray) => ray.fate === "landed");
const topMHz = (echoes) => Math.max(...echoes.map((echo) => echo.frequencyMHz));
const apexOf = (path) => path.reduce((top, point) => (point.heightKm > top.heightKm ? point : top));

describe("the lessons' claims", () => {
  test("refraction and penetration", async () => {
    const { says, rays, openingMHz } = await lesson("refraction");
    says("critical frequency, 7 MHz", "At 8 MHz", "at 60° or steeper go through", "12 MHz, and only the flattest");
    expect(openingMHz).toBe(8);
    for (const ray of await rays(8)) expect(ray.fate).toBe(ray.launchElevationDeg < 60 ? "landed" : "escaped");
    expect((await rays(6.95)).every((ray) => ray.fate === "landed")).toBe(true);
    expect((await rays(7.05)).at(-1)).toMatchObject({ launchElevationDeg: 90, fate: "escaped" });
    expect(landed(await rays(12)).map((ray) => ray.launchElevationDeg)).toEqual([30]);
  });

  test("the skip zone", async () => {
    const { scene, says, rays, echoes, openingMHz } = await lesson("skip-zone");
    says("At 12 MHz", "about 1050 km", "Munich lies inside", "edge, where the signal is strongest", "9 MHz", "Below 7");
    const dense = { "fan.elevationDeg": { from: 10, to: 90, step: 0.5 } };
    const skipKm = async (mhz) => Math.min(...landed(await rays(mhz, dense)).map((ray) => ray.groundRangeKm));
    expect(Math.abs((await skipKm(openingMHz)) - 1050)).toBeLessThan(10);
    expect(await skipKm(6.9)).toBeLessThan(1);
    expect(await echoes(12)).toEqual([]);
    expect((await echoes(9)).length).toBeGreaterThan(0);

    const map = { frequencyMHz: 12, mode: "O", backend: "wasm", rangeKm: 2000, side: 100, azimuths: 40 } as const;
    const eastward = [...(await groundIllumination(scene, map)).powerDb.subarray(5050, 5100)];
    expect(Math.abs(40 * (eastward.indexOf(Math.max(...eastward)) + 0.5) - 1050)).toBeLessThan(60);
  });

  test("low and high rays and the nose", async () => {
    const { scene, says, echoes, band, openingMHz } = await lesson("muf-nose");
    says("Two rays join these cities at 13 MHz", "later and weaker", "14.3 MHz", "1000 km", "below 12 MHz");
    const [low, high, ...others] = await echoes(openingMHz);
    expect(others).toEqual([]);
    expect(high.apexKm).toBeGreaterThan(low.apexKm + 30);
    expect(280 - high.apexKm).toBeLessThan(20);
    expect(high.focusingDb).toBeLessThan(low.focusingDb - 5);
    const all = await band();
    expect(topMHz(all)).toBe(14.3);
    const nose = all.filter((echo) => echo.frequencyMHz === 14.3);
    expect(Math.abs(nose[0].delayMs - nose[1].delayMs)).toBeLessThan((high.delayMs - low.delayMs) / 4);
    const course = courseBetween(earthOf(scene), scene.transmitter, scene.receiver);
    const receiver = destination(earthOf(scene), scene.transmitter, { ...course, distanceKm: 1000 });
    expect(topMHz(await band({ receiver }))).toBeLessThan(12);
  });

  test("O and X splitting", async () => {
    const { says, echoes, band, openingMHz } = await lesson("o-and-x");
    says("X turns back lower", "about 0.6 MHz further", "O toward the pole and X toward the equator", "7.4 MHz");
    const both = await echoes(openingMHz);
    const [o, x] = ["O", "X"].map((mode) => both.find((echo) => echo.mode === mode));
    expect(x.apexKm).toBeLessThan(o.apexKm - 10);
    expect(apexOf(o.path).latDeg).toBeGreaterThan(45.02);
    expect(apexOf(x.path).latDeg).toBeLessThan(44.995);
    const all = await band();
    const [topO, topX] = ["O", "X"].map((mode) => topMHz(all.filter((echo) => echo.mode === mode)));
    const gyroMHz = 0.87 * (6371 / 6651) ** 3 * Math.sqrt(1 + 3 * Math.sin(Math.PI / 4) ** 2);
    expect(gyroMHz / 2).toBeCloseTo(0.6, 1);
    expect(Math.abs(topX - topO - 0.6)).toBeLessThan(0.075);
    expect(new Set((await echoes(7.4)).map((echo) => echo.mode))).toEqual(new Set(["X"]));
    const [first, second] = await echoes(openingMHz, { field: { model: "none" } });
    expect(first.groupPathKm).toBeCloseTo(second.groupPathKm, 1);
  });

  test("the Spitze", async () => {
    const { scene, says, rays, openingMHz } = await lesson("spitze");
    says("plasma frequency equals their own", "at right angles to the field", "from 78° up", "Only the vertical ray");
    const all = await rays(openingMHz);
    const steep = all.filter((ray) => ray.launchElevationDeg >= 78);
    const tipKm = steep[0].apexKm;
    const over = await profile(scene, { at: { latDeg: 35.4, lonDeg: 24 }, heightsKm: [tipKm] });
    const { plasmaMHz, northNt, downNt } = over.profile[0];
    expect(plasmaMHz).toBeCloseTo(openingMHz, 2);
    for (const ray of all) expect(Math.abs(ray.apexKm - tipKm) < 0.1).toBe(steep.includes(ray));
    // Just before and just after the tip the ray lies on the same line, across the field.
    const { path } = all.find((ray) => ray.launchElevationDeg === 84);
    const tip = apexOf(path);
    for (const near of [path[path.indexOf(tip) - 4], path[path.indexOf(tip) + 4]]) {
      const northKm = (tip.latDeg - near.latDeg) * 114.4;
      const slopeDeg = (Math.atan2(tip.heightKm - near.heightKm, northKm) * 180) / Math.PI;
      expect(Math.abs(slopeDeg + (Math.atan2(downNt, northNt) * 180) / Math.PI - 90)).toBeLessThan(8);
    }
    for (const ray of await rays(openingMHz, { modes: ["X"] })) expect(ray.apexKm).toBeLessThan(tipKm - 10);
    const bare = await rays(openingMHz, { field: { model: "none" } });
    expect(bare.filter((ray) => ray.apexKm > tipKm - 0.1).map((ray) => ray.launchElevationDeg)).toEqual([90]);
  });

  test("how a crescent is born", async () => {
    const { says, echoes, band, openingMHz } = await lesson("birth-of-a-crescent");
    says("three rays reach the receiver where a smooth layer gives one", "as a pair", "slides down in frequency");
    const counts = [];
    for (let percent = 0; percent <= 10; percent++)
      counts.push((await echoes(openingMHz, { "tids[0].amplitude": percent / 100 })).length);
    expect(counts.join("")).toMatch(/^1+3+$/);
    const [a, b, c] = await echoes(openingMHz);
    expect(Math.min(b.groupPathKm - a.groupPathKm, c.groupPathKm - b.groupPathKm)).toBeGreaterThan(10);
    const all = await band({ offsetsS: [0, 40, 80], frequenciesMHz: { from: 5, to: 7.4, step: 0.05 } });
    const startsMHz = [0, 40, 80].map((offsetS) => {
      const frequencies = all.filter((echo) => echo.offsetS === offsetS).map((echo) => echo.frequencyMHz);
      return Math.min(...frequencies.filter((mhz) => frequencies.filter((other) => other === mhz).length === 3));
    });
    expect(startsMHz[0]).toBeGreaterThan(startsMHz[1]);
    expect(startsMHz[1]).toBeGreaterThan(startsMHz[2]);
  });

  test("bearing error and Doppler", async () => {
    const { scene, says, echoes, openingMHz } = await lesson("bearing-and-doppler");
    says("about 15° each way", "sinks the path shortens and the frequency rises", "115°", "the Doppler doubles");
    const bearingDeg = courseBetween(earthOf(scene), scene.receiver, scene.transmitter).azimuthDeg;
    const errorsDeg = (some) => some.map((echo) => wrap180(echo.arrivalAzimuthDeg - bearingDeg));
    const offsetsS = { from: 0, to: 1150, step: 50 };
    const across = (await echoes(openingMHz, { offsetsS })).sort((a, b) => a.offsetS - b.offsetS);
    expect(across).toHaveLength(24);
    for (const worstDeg of [Math.max(...errorsDeg(across)), -Math.min(...errorsDeg(across))])
      expect(Math.abs(worstDeg - 15)).toBeLessThan(4);
    across.forEach((echo, i) => {
      const riseKm = across[(i + 1) % 24].apexKm - across.at(i - 1).apexKm;
      if (Math.abs(echo.dopplerHz) > 0.3) expect(Math.sign(echo.dopplerHz)).toBe(-Math.sign(riseKm));
    });
    const along = await echoes(openingMHz, { offsetsS, "tids[0].azimuthDeg": 115 });
    expect(Math.max(...errorsDeg(along).map(Math.abs))).toBeLessThan(0.5);
    expect(Math.max(...along.map((echo) => echo.dopplerHz))).toBeGreaterThan(0.5);
    const [quicker] = await echoes(openingMHz, { "tids[0].periodS": 600 });
    expect(quicker.dopplerHz / across[0].dopplerHz).toBeCloseTo(2, 2);
  });

  test("cover every lesson that `init` lists", async () => {
    const listed = (await exampleNames()).filter((name) => name.startsWith("lessons/")).map((name) => basename(name));
    expect(checked.toSorted()).toEqual(listed);
  });
});
