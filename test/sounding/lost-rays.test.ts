// Rays that a search can lose. The expected ones come from `search: thorough`, from the other end, or from a closed form.
import { range } from "d3-array";
import fc from "fast-check";
import { expect, test } from "vitest";
import { type Echo, type Scene, doppler, ionogram, loadScene, muf, profile, trace } from "../../src/node/index.js";
import { dataResources } from "../support/data.js";
import { needData, rootFolder } from "../support/shared.js";
import { CHAPMAN, PARABOLA, apartKm, parabolaHop, sceneWith } from "../support/tracing.js";

const load = (name: string, values = {}) => loadScene(`${rootFolder}/test/sounding/cases/${name}`, values);
const echoesOf = async (scene: Scene) => (await ionogram(scene, { resources: dataResources() })).echoes;
const pathsKm = (echoes: Echo[]) => echoes.map((echo) => echo.groupPathKm);
const near = (km: number, withinKm: number) => expect.toSatisfy((own: number) => Math.abs(own - km) < withinKm);

/** The strong echoes of the first list that the second lacks. */
const lacking = (all: Echo[], others: Echo[], overDb = -18) =>
  all.filter(
    ({ focusingDb, frequencyMHz, offsetS, hops, groupPathKm }) =>
      focusingDb > overDb &&
      !others.some(
        (other) =>
          other.frequencyMHz === frequencyMHz &&
          other.offsetS === offsetS &&
          other.hops === hops &&
          Math.abs(other.groupPathKm - groupPathKm) < 1,
      ),
  );

test("a Doppler record at sunrise has no holes", async (context) => {
  needData(context);
  const scene = await load("sunrise-carrier.yaml");
  const { echoes } = await doppler(scene, { resources: dataResources() });
  expect(echoes.map((echo) => echo.offsetS)).toEqual(range(-360, 301, 60));
});

test("a lone frequency finds the ray that a tilt carries aside, and the MUF is where that ray fades", async () => {
  const scene = await load("tilt-lone.yaml");
  expect(pathsKm(await echoesOf(scene))).toEqual([near(1723, 1)]);
  expect(pathsKm(await echoesOf({ ...scene, frequenciesMHz: [6.46] }))).toEqual([near(1391, 1)]);
  const mufMHz = (await muf(scene, { resources: dataResources() })).bands[0].mufMHz!;
  expect(mufMHz).toBeGreaterThan(6.62);
  const about = await echoesOf({ ...scene, frequenciesMHz: [mufMHz - 0.005, mufMHz + 0.005] });
  expect(about.map((echo) => echo.frequencyMHz)).toEqual([mufMHz - 0.005]);
});

test("a ray that passes just over the receiver is no echo", async (context) => {
  needData(context);
  const scene = await load("passes-over.yaml");
  const echoes = await echoesOf(scene);
  expect(echoes).toHaveLength(2);
  for (const { launchElevationDeg, launchAzimuthDeg } of echoes) {
    const fan = { elevationDeg: [launchElevationDeg], azimuthDeg: [launchAzimuthDeg] };
    const { rays } = await trace({ ...scene, fan, toleranceKm: 1e-4 }, { resources: dataResources() });
    expect(apartKm(rays[0], scene.receiver!)).toBeLessThan(3);
  }
});

test("a wave across the link keeps the rays that bounce between its crests", async () => {
  const strong = (await echoesOf(await load("across.yaml"))).filter((echo) => echo.focusingDb > -20);
  expect(strong.length).toBeGreaterThanOrEqual(154);
  const late = pathsKm(strong.filter(({ offsetS, frequencyMHz }) => offsetS === 450 && frequencyMHz === 7.7));
  for (const km of [1813, 1841, 2305, 2323, 2332, 2350]) expect(late).toContainEqual(near(km, 2));
  // At a tolerance of 2 m these are all four, and none is listed twice.
  expect(late.filter((km) => km > 2300 && km < 2400)).toHaveLength(4);
  const latest = pathsKm(strong.filter(({ offsetS, frequencyMHz }) => offsetS === 450 && frequencyMHz === 7.9));
  for (const km of [2659, 2739]) expect(latest).toContainEqual(near(km, 2));
});

test("a trace that is followed in two parts, which meet at a fold, is one trace", async () => {
  const released = `${rootFolder}/test/released/38840ad/scenes/crescent.yaml`;
  const { echoes } = await ionogram(await loadScene(released, { offsetsS: [750], modes: ["O"] }));
  const main = echoes.filter(
    ({ frequencyMHz, groupPathKm }) => frequencyMHz > 4 && frequencyMHz < 7 && groupPathKm < 800,
  );
  expect(main.length).toBeGreaterThan(58);
  expect(new Set(main.map(({ trace }) => trace)).size).toBe(1);
});

test("a detached crescent has both of its arms", async (context) => {
  needData(context);
  const echoes = await echoesOf(await load("detached.yaml", { offsetsS: [900] }));
  const at = (mhz: number) => pathsKm(echoes.filter((echo) => Math.abs(echo.frequencyMHz - mhz) < 1e-6));
  expect(at(4.7)).toContainEqual(near(1332, 2));
  expect(at(4.75)).toContainEqual(near(1440, 2));
});

test("a path by way of two layers is found from either end", async (context) => {
  needData(context);
  const band = { frequenciesMHz: [4.5, 5.5, 6.5] };
  const [there, back] = [
    await echoesOf(await load("swap-ab.json", band)),
    await echoesOf(await load("swap-ba.json", band)),
  ];
  expect(pathsKm(back.filter(({ frequencyMHz, label }) => frequencyMHz === 5.5 && label === "1E-1F2")).sort()).toEqual([
    near(2874.5, 1),
    near(2890.5, 1),
  ]);
  expect([lacking(there, back), lacking(back, there)]).toEqual([[], []]);
});

test("an aircraft hears that path too, directly and by way of the ground", async (context) => {
  needData(context);
  const echoes = await echoesOf(await load("raised-2hop.json", { modes: ["O"], frequenciesMHz: [8.5, 9.5, 10.5] }));
  const mixed = echoes.filter(({ frequencyMHz, label }) => frequencyMHz === 9.5 && label.startsWith("1F2-1E"));
  expect(pathsKm(mixed).sort()).toEqual([near(2724.4, 0.5), near(2725.3, 0.5)]);
});

test.for([-45, -60])(
  "with weakestDb %i the high ray is followed as far as the closed form has it",
  async (weakestDb) => {
    const rangeKm = 1111.95;
    /** Bisects toward the launch at which rays begin to escape, and gives the ray's focusing from the spread of its tube. */
    const highRay = (frequencyMHz: number) => {
      let [low, high] = [30, 89];
      for (let round = 0; round < 60; round++) {
        const middle = (low + high) / 2;
        [low, high] = parabolaHop(frequencyMHz, middle).groundRangeKm < rangeKm ? [middle, high] : [low, middle];
      }
      const { groupPathKm, groundRangeKm } = parabolaHop(frequencyMHz, low);
      const kmPerRad = ((groundRangeKm - parabolaHop(frequencyMHz, low - 1e-8).groundRangeKm) / 1e-8) * (180 / Math.PI);
      const areaKm2 = kmPerRad * 6371 * Math.sin(rangeKm / 6371) * Math.tan((low * Math.PI) / 180);
      return { frequencyMHz, groupPathKm, focusingDb: 10 * Math.log10(groupPathKm ** 2 / areaKm2) };
    };
    const frequenciesMHz = range(8.8, 15, 0.05);
    const expected = frequenciesMHz.slice(0, 25).map(highRay);
    const { echoes } = await ionogram(
      sceneWith({
        ...{
          ionosphere: { model: "layers", layers: [PARABOLA] },
          field: "none",
          modes: ["O"],
          frequenciesMHz,
          weakestDb,
        },
        ...{ transmitter: { latDeg: 0, lonDeg: 0 }, receiver: { latDeg: 0, lonDeg: 10 } },
      }),
    );
    expect(expected[0].focusingDb).toBeLessThan(-60);
    for (const { frequencyMHz, groupPathKm, focusingDb } of expected) {
      const own = echoes.filter(
        (echo) => Math.abs(echo.frequencyMHz - frequencyMHz) < 1e-6 && echo.launchElevationDeg > 30,
      );
      if (focusingDb < weakestDb - 0.5) expect(own).toEqual([]);
      if (focusingDb > weakestDb + 0.5)
        expect(own).toMatchObject([{ groupPathKm: near(groupPathKm, 0.5), focusingDb: near(focusingDb, 0.5) }]);
    }
  },
);

const between = (low: number, high: number) =>
  fc.noBias(fc.integer({ min: 0, max: 1000 })).map((n) => low + ((high - low) * n) / 1000);
const anchor = { latDeg: 45, lonDeg: 10 };
/** A tilted layer over an E layer with a wave in any direction, and a band about the link's MUF. */
const scenes = (lengthsDeg: [number, number], maxHops: number) =>
  fc
    .tuple(between(...lengthsDeg), between(0.03, 0.1), between(150, 300), between(0, 360), between(-0.02, 0.02))
    .map(([lengthDeg, amplitude, wavelengthKm, azimuthDeg, eastPer100Km]) => {
      const topMHz = 8.6 * Math.hypot(1, lengthDeg / maxHops / 7);
      const layers = [
        { ...CHAPMAN, criticalMHz: 2.5, peakKm: 110, scaleKm: 10 },
        { ...CHAPMAN, trend: { criticalFactor: { eastPer100Km } } },
      ];
      return sceneWith({
        ...{ transmitter: anchor, receiver: { latDeg: 45 + lengthDeg, lonDeg: 10.3 }, modes: ["O"], maxHops },
        ionosphere: { model: "layers", layers, anchor },
        tids: [{ amplitude, wavelengthKm, azimuthDeg, elevationDeg: -45, periodS: 900, anchor }],
        frequenciesMHz: range(0.7, 1, 0.015).map((share) => Number((share * topMHz).toFixed(3))),
      });
    });

test("swapping the ends gives the same rays, over two hops too", async () => {
  const property = fc.asyncProperty(scenes([1, 16], 2), async (scene) => {
    const there = await echoesOf(scene);
    const back = await echoesOf({ ...scene, transmitter: scene.receiver, receiver: scene.transmitter });
    expect(there.length).toBeGreaterThan(10);
    expect([lacking(there, back), lacking(back, there)]).toEqual([[], []]);
  });
  await fc.assert(property, { seed: 25, numRuns: 4, endOnFailure: true });
});

test("a lone frequency finds what a band finds, and the MUF lies above every echo", async () => {
  const property = fc.asyncProperty(scenes([0.3, 8], 1), async (scene) => {
    const band = await echoesOf(scene);
    const highestMHz = [...new Set(band.map((echo) => echo.frequencyMHz))].sort((a, b) => b - a).slice(0, 3);
    expect(highestMHz).toHaveLength(3);
    for (const frequencyMHz of highestMHz) {
      const [own, lone] = [
        band.filter((echo) => echo.frequencyMHz === frequencyMHz),
        await echoesOf({ ...scene, frequenciesMHz: [frequencyMHz] }),
      ];
      expect([lacking(own, lone), lacking(lone, own)]).toEqual([[], []]);
    }
    expect((await muf(scene)).bands[0].mufMHz).toBeGreaterThan(highestMHz[0] - 0.003);
  });
  await fc.assert(property, { seed: 25, numRuns: 5, endOnFailure: true });
});

test("a curve that turns at its very start still gives a MUF: on a vertical link, the X mode's critical frequency", async (context) => {
  needData(context);
  const site = { latDeg: 47.03436237690039, lonDeg: 16.371244322508574 };
  const scene = { time: "2018-06-10T10:00:00Z", transmitter: site, receiver: site, modes: ["X"], maxHops: 1 };
  const run = { resources: dataResources() };
  const [{ bands }, { foF2MHz }] = [await muf(scene, run), await profile(scene, { ...run, heightsKm: [] })];
  // fx = fo + fH/2, to first order, with fH near 1.2 MHz.
  expect(Math.abs(bands[0].mufMHz - foF2MHz - 0.62)).toBeLessThan(0.15);
});
