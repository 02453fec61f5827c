// What a scene means when it leaves out its version, its hops or its wave's shape.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ionogram, parseScene, profileSeries, resolveScene, trace, withValues } from "../../src/node/index.js";
import { maxHopsOf } from "../../src/scene/access.js";
import { SweepDesign } from "../../src/sweep/design.js";
import { needData } from "../support/shared.js";
import { CHAPMAN, RAD, WAVE, unitVector } from "../support/tracing.js";
import { caseScene, withData } from "./support.js";

const KEYS = {
  time: "2015-03-10T12:00Z",
  earth: "sphere",
  transmitter: { latDeg: 0, lonDeg: 0 },
  ionosphere: { model: "layers", layers: [CHAPMAN] },
  field: "dipole",
};

describe("the background", () => {
  test.for([null, 1, 2, 3])("follows the clock in a file of version %s", async (version, context) => {
    needData(context);
    const { echoes, warnings } = await ionogram(
      await caseScene("no-version", { version, offsetsS: [0, 21600] }),
      withData,
    );
    const oneHop = echoes.filter((echo) => echo.hops === 1);
    expect(oneHop[0].dopplerHz).toBeCloseTo(0.252, 2);
    const laterKm = oneHop.filter((echo) => echo.offsetS > 0).map((echo) => Math.round(echo.groupPathKm));
    expect(laterKm).toEqual(expect.arrayContaining([1987, 2137]));
    expect(warnings.join()).not.toContain("background");
  });

  test("of a stored result stays as it was computed", async () => {
    const stored = (scene: object, models = {}) => parseScene(JSON.stringify({ scene: { ...KEYS, ...scene }, models }));
    expect((await stored({ version: 1 })).background).toBe("fixed");
    expect((await stored({ version: 1 }, { background: "renewed" })).background).toBe("renewed");
    expect((await stored({ version: 1, background: "renewed" })).background).toBe("renewed");
  });
});

describe("hops", () => {
  test("London hears Cyprus at 10 and 14 MHz", async (context) => {
    needData(context);
    // The known levels are over man-made noise alone.
    const keys = { frequenciesMHz: [10, 14], "radio.lightning": false };
    const { echoes, scene } = await ionogram(await caseScene("hops", keys), withData);
    const bestDb = (mhz: number) => Math.max(...echoes.filter((e) => e.frequencyMHz === mhz).map((e) => e.snrDb!));
    expect([bestDb(14), bestDb(10)]).toEqual([expect.closeTo(7.8, 0), expect.closeTo(-1, 0)]);
    expect(scene.maxHops).toBe(3);
  });

  test("follow a station that is moved, unless they are given", async () => {
    const near = resolveScene({ ...KEYS, receiver: { latDeg: 0, lonDeg: 5 } });
    const hopsWith = (values: object) => maxHopsOf(withValues(near, { "receiver.lonDeg": 50, ...values }));
    expect([maxHopsOf(near), hopsWith({}), hopsWith({ maxHops: 2 })]).toEqual([1, 4, 2]);
    expect([hopsWith({ way: "long" }), hopsWith({ "receiver.heightKm": 800 })]).toEqual([10, 1]);
  });

  test("a fan ends at its first landing, however far the receiver", async () => {
    const fan = { ...KEYS, frequenciesMHz: [10], modes: ["O"], fan: { elevationDeg: [20], azimuthDeg: [90] } };
    const { rays, scene } = await trace({ ...fan, receiver: { latDeg: 0, lonDeg: 50 } });
    expect(rays[0].groundRangeKm).toBeCloseTo((await trace({ ...fan, maxHops: 1 })).rays[0].groundRangeKm!, 1);
    expect(scene.maxHops).toBe(1);
  });
});

describe("a wave with no shape", () => {
  test("is plane up to version 2, in a lesson's steps too", () => {
    const lesson = { steps: [{ text: "Add one", set: { "tids[1]": WAVE } }] };
    const scenes = [1, 2, 3, null].map((version) => resolveScene({ ...KEYS, version, tids: [WAVE], lesson }));
    const shapes = scenes.map((scene) =>
      withValues(scene, scene.lesson!.steps![0].set!)
        .tids.map((tid) => tid.shape)
        .join(),
    );
    expect(shapes).toEqual(["plane,plane", "plane,plane", "straight,straight", "straight,straight"]);
  });

  test("has its crests 300 km apart a thousand km down the link", async () => {
    const scene = await caseScene("long-link-wave");
    const phaseAt = async (latDeg: number) => {
      const { points } = await profileSeries(scene, { at: { latDeg, lonDeg: 13 }, heightsKm: [250] });
      const part = (wave) => points.reduce((sum, p) => sum + p.neM3 * wave((2 * Math.PI * p.offsetS) / 1200), 0);
      return Math.atan2(part(Math.sin), part(Math.cos));
    };
    const turns = (((((await phaseAt(50.8)) - (await phaseAt(51.2))) / (2 * Math.PI)) % 1) + 1) % 1;
    // 0.4° of the meridian, at 250 km over 51° N.
    expect((0.4 * RAD * (6374 + 250)) / turns / 300).toBeCloseTo(1, 1.8);
  });

  test("has the phase that the manual gives, anywhere", async () => {
    const whole = (min: number, max: number) => fc.integer({ min, max });
    const keys = fc.record({ azimuthDeg: whole(0, 359), elevationDeg: whole(-80, 80), phaseDeg: whole(0, 359) });
    const place = fc.record({ latDeg: whole(-70, 70), lonDeg: whole(-70, 70) });
    const property = fc.asyncProperty(keys, place, whole(150, 400), async (own, at, heightKm) => {
      const neM3 = async (tids: object[]) =>
        (await profileSeries({ ...KEYS, tids, offsetsS: [130] }, { at, heightsKm: [heightKm] })).points[0].neM3;
      // At 0° N, 0° E the Earth-fixed axes are up, east and north.
      const [, east, north] = unitVector(at);
      const [azimuth, elevation] = [own.azimuthDeg * RAD, own.elevationDeg * RAD];
      const trackKm = 6621 * Math.asin(east * Math.sin(azimuth) + north * Math.cos(azimuth));
      const turns =
        130 / 900 - (trackKm * Math.cos(elevation) + heightKm * Math.sin(elevation)) / 100 + own.phaseDeg / 360;
      expect((await neM3([{ ...WAVE, ...own }])) / (await neM3([]))).toBeCloseTo(
        1 + 0.1 * Math.cos(2 * Math.PI * turns),
        5,
      );
    });
    await fc.assert(property, { seed: 3, numRuns: 25 });
  });
});

test("a sweep over plane and hooke has one of each, whichever the scene's own wave is", () => {
  const sweep = { vary: { "tids[0].shape": ["plane", "hooke"] } };
  const design = new SweepDesign(resolveScene({ ...KEYS, tids: [{ ...WAVE, shape: "hooke" }], sweep }));
  expect([0, 1].map((point) => design.sceneAt(point).tids[0].hooke)).toEqual([undefined, true]);
});
