// Each test quotes its lesson and takes its steps in order, so that no word can change without its check.
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { wrap180 } from "../../src/base/units.js";
import { courseBetween } from "../../src/geo/geodesic.js";
import { exampleNames } from "../../src/node/examples.js";
import { ionogram, loadScene, muf, profile, trace, withValues } from "../../src/node/index.js";
import { earthOf } from "../../src/scene/access.js";
import { groundIllumination } from "../../src/sounding/fan/illumination.js";
import { afterSteps } from "../../viz/state/steps.js";
import { type State, instantsOver, opening } from "../../viz/state/view.js";
import { rootFolder } from "../support/shared.js";
import { drawnFor } from "./drawn.js";

const checked: string[] = [];

/** A state's frequency and instant, unless others are given. */
function screenOf(state: State) {
  const { scene, view } = state;
  const at = (values) =>
    withValues(scene, { frequenciesMHz: [view.frequencyMHz], offsetsS: [view.offsetS], ...values });
  return {
    scene,
    view,
    drawn: () => drawnFor(state),
    rays: async (values = {}) => (await trace(at(values), { paths: true })).rays,
    echoes: async (values = {}) =>
      (await ionogram(at(values), { paths: true })).echoes.sort((a, b) => a.delayMs - b.delayMs),
    band: async (values = {}) => (await ionogram(at({ frequenciesMHz: scene.frequenciesMHz, ...values }))).echoes,
    usable: async () => (await muf(at({}))).bands[0],
  };
}

/** `check` is given the first screen, and a function that takes the next step, which must hold the words given. */
function lesson(
  name: string,
  claims: string[],
  check: (first: Screen, step: (...words: string[]) => Screen) => Promise<void>,
) {
  checked.push(name);
  test(name, async () => {
    const state = opening(await loadScene(join(rootFolder, `scenes/lessons/${name}.yaml`)));
    const { caption, steps } = state.scene.lesson;
    for (const claim of claims) expect(caption).toContain(claim);
    let taken = 0;
    await check(screenOf(state), (...words) => {
      for (const claim of words) expect(steps[taken].text).toContain(claim);
      return screenOf(afterSteps(state, taken++));
    });
    expect(taken).toBe(steps.length);
  });
}
type Screen = ReturnType<typeof screenOf>;

const landed = (rays) => rays.filter((ray) => ray.fate === "landed");
const topMHz = (echoes) => Math.max(...echoes.map((echo) => echo.frequencyMHz));
const apexOf = (path) => path.reduce((top, point) => (point.heightKm > top.heightKm ? point : top));

const fates = (rays) => rays.map(({ facts }) => facts.fate);

describe("the lessons' claims", () => {
  lesson(
    "refraction",
    ["critical frequency, 7 MHz", "At 8 MHz", "at 60° or steeper go through"],
    async (first, step) => {
      expect(first.view.frequencyMHz).toBe(8);
      const { fan, aimed, backdrop } = await first.drawn();
      for (const { facts, line } of fan) {
        expect(facts.fate).toBe(facts.launchElevationDeg < 60 ? "landed" : "escaped");
        if (facts.fate === "escaped") expect(line.at(-1)[2]).toBeGreaterThan(backdrop.chart.topKm);
      }
      expect(backdrop.chart.topKm).toBeGreaterThan(280 + 100);
      expect(fates(aimed)).toEqual(["landed"]);
      expect((await first.rays({ frequenciesMHz: [6.95] })).at(-1).fate).toBe("landed");
      expect((await first.rays({ frequenciesMHz: [7.05] })).at(-1)).toMatchObject({
        launchElevationDeg: 90,
        fate: "escaped",
      });
      const apexesKm = (await first.rays({ "fan.elevationDeg": [41, 47, 53, 59] })).map((ray) => ray.apexKm);
      expect(apexesKm).toEqual(apexesKm.toSorted((a, b) => a - b));

      expect(fates((await step("65°", "ever higher, then goes through").drawn()).aimed)).toEqual(["escaped"]);
      const low = await step("6.5 MHz", "every ray comes back").drawn();
      expect(new Set(fates([...low.fan, ...low.aimed]))).toEqual(new Set(["landed"]));
      const high = await step("12 MHz", "only the flattest").drawn();
      expect(
        landed([...high.fan, ...high.aimed].map(({ facts }) => facts)).map((ray) => ray.launchElevationDeg),
      ).toEqual([30]);
    },
  );

  lesson(
    "skip-zone",
    ["At 12 MHz", "about 1050 km", "Munich lies inside", "edge, where the signal is strongest"],
    async (first, step) => {
      /** Eastward from the transmitter, where the map's first light and its brightest are. */
      async function rimKm({ scene, view }: Screen) {
        expect([view.camera, view.show.includes("illumination")]).toEqual(["top", true]);
        const map = {
          frequencyMHz: view.frequencyMHz,
          mode: "O",
          backend: "wasm",
          rangeKm: 2000,
          side: 100,
          azimuths: 40,
        } as const;
        const eastward = [...(await groundIllumination(scene, map)).powerDb.subarray(5050, 5100)];
        return [eastward.findIndex(Number.isFinite), eastward.indexOf(Math.max(...eastward))].map(
          (i) => 40 * (i + 0.5),
        );
      }
      const rays = landed(await first.rays({ "fan.elevationDeg": { from: 10, to: 90, step: 0.5 } }));
      expect(Math.abs(Math.min(...rays.map((ray) => ray.groundRangeKm)) - 1050)).toBeLessThan(10);
      expect(await first.echoes()).toEqual([]);

      for (const km of await rimKm(step("Top view", "disc with a bright rim")))
        expect(Math.abs(km - 1050)).toBeLessThan(60);
      const nearer = step("9 MHz", "shrinks, and Munich hears Paris");
      for (const km of await rimKm(nearer)) expect(km).toSatisfy((own) => own > 300 && own < 690);
      expect(await nearer.echoes()).not.toEqual([]);
      expect((await rimKm(step("6.5 MHz", "The zone is gone")))[0]).toBe(20);
    },
  );

  const NOSE = [
    "Two rays join Madrid and Rome at 13 MHz",
    "turns in the lower part of the layer",
    "later and weaker",
    "14.3 MHz",
  ];
  lesson("muf-nose", NOSE, async (first, step) => {
    expect(topMHz(await first.band())).toBe(14.3);
    const [low, high, ...others] = await step("arrives twice, by the low ray first").echoes();
    expect(others).toEqual([]);
    // Inside the Chapman layer, between one and two scale heights under its peak.
    expect(low.apexKm).toSatisfy((km) => km > 280 - 2 * 45 && km < 280 - 45);
    expect(280 - high.apexKm).toBeLessThan(20);
    expect(high.focusingDb).toBeLessThan(low.focusingDb - 5);
    const nose = await step("14.3 MHz", "nearly merge").echoes();
    expect(nose[1].delayMs - nose[0].delayMs).toBeLessThan((high.delayMs - low.delayMs) / 4);
    const near = step("1000 km", "below 12 MHz");
    const { scene } = near;
    expect(Math.abs(courseBetween(earthOf(scene), scene.transmitter, scene.receiver).distanceKm - 1000)).toBeLessThan(
      3,
    );
    expect(topMHz(await near.band())).toBeLessThan(12);
    expect(await near.echoes()).toHaveLength(2);
  });

  lesson(
    "o-and-x",
    ["X turns back lower", "about 0.6 MHz further", "O toward the pole and X toward the equator"],
    async (first, step) => {
      const all = await first.band();
      const [topO, topX] = ["O", "X"].map((mode) => topMHz(all.filter((echo) => echo.mode === mode)));
      const gyroMHz = 0.87 * (6371 / 6651) ** 3 * Math.sqrt(1 + 3 * Math.sin(Math.PI / 4) ** 2);
      expect(gyroMHz / 2).toBeCloseTo(0.6, 1);
      expect(Math.abs(topX - topO - 0.6)).toBeLessThan(0.075);

      const both = await step("Top view").echoes();
      const [o, x] = ["O", "X"].map((mode) => both.find((echo) => echo.mode === mode));
      expect(x.apexKm).toBeLessThan(o.apexKm - 10);
      expect(apexOf(o.path).latDeg).toBeGreaterThan(45.02);
      expect(apexOf(x.path).latDeg).toBeLessThan(44.995);
      expect((await step("7.4 MHz", "only X").echoes()).map((echo) => echo.mode)).toEqual(["X"]);
      const [one, other] = await step("6.8 MHz", "None", "become one").echoes();
      expect(one.groupPathKm).toBeCloseTo(other.groupPathKm, 1);
    },
  );

  lesson(
    "spitze",
    ["plasma frequency equals their own", "at right angles to the field", "from 78° up"],
    async (first, step) => {
      const all = await first.rays();
      const steep = all.filter((ray) => ray.launchElevationDeg >= 78);
      const tipKm = steep[0].apexKm;
      const over = await profile(first.scene, { at: { latDeg: 35.4, lonDeg: 24 }, heightsKm: [tipKm] });
      const { plasmaMHz, northNt, downNt } = over.profile[0];
      expect(plasmaMHz).toBeCloseTo(first.view.frequencyMHz, 2);
      for (const ray of all) expect(Math.abs(ray.apexKm - tipKm) < 0.1).toBe(steep.includes(ray));
      // Just before and just after the tip the ray lies on the same line, across the field.
      const { path } = all.find((ray) => ray.launchElevationDeg === 84);
      const tip = apexOf(path);
      for (const near of [path[path.indexOf(tip) - 4], path[path.indexOf(tip) + 4]]) {
        const northKm = (tip.latDeg - near.latDeg) * 114.4;
        const slopeDeg = (Math.atan2(tip.heightKm - near.heightKm, northKm) * 180) / Math.PI;
        expect(Math.abs(slopeDeg + (Math.atan2(downNt, northNt) * 180) / Math.PI - 90)).toBeLessThan(8);
      }

      expect(Math.abs((await step("84°", "its tip").drawn()).aimed[0].facts.apexKm - tipKm)).toBeLessThan(0.1);
      for (const ray of await step("X mode", "lower down").rays()) expect(ray.apexKm).toBeLessThan(tipKm - 10);
      const bare = await step("None", "Only the vertical ray").rays();
      expect(bare.filter((ray) => ray.apexKm > tipKm - 0.1).map((ray) => ray.launchElevationDeg)).toEqual([90]);
    },
  );

  lesson(
    "birth-of-a-crescent",
    ["lifts the surface into a pale dome", "three rays reach the receiver"],
    async (first, step) => {
      const { arriving, surface, backdrop } = await first.drawn();
      const [a, b, c, ...others] = arriving.map(({ facts }) => facts.groupPathKm);
      expect([Math.min(b - a, c - b) > 10, others]).toEqual([true, []]);
      // The highest ray turns under the surface's upper half, which is drawn pale.
      const apex = arriving.flatMap(({ line }) => line).reduce((top, point) => (point[2] > top[2] ? point : top));
      const along = [...surface.heightsKm.subarray(15 * surface.columns, 16 * surface.columns)];
      const overKm = along[Math.round(((surface.columns - 1) * (1 + apex[0] / backdrop.chart.halfLengthKm)) / 2)];
      expect(overKm).toBeGreaterThan((Math.min(...along) + Math.max(...along)) / 2);

      expect(await step("Amplitude to 0", "One ray").echoes()).toHaveLength(1);
      const back = step("back to 0.1", "as a pair");
      const counts = [];
      for (let percent = 0; percent <= 10; percent++)
        counts.push((await back.echoes({ "tids[0].amplitude": percent / 100 })).length);
      expect(counts.join("")).toMatch(/^1+3+$/);

      const playing = step("slides down in frequency for five minutes, then shrinks away");
      const offsetsS = [0, 100, 200, 300, 400, 500, 600].map((afterS) => playing.view.offsetS + afterS);
      const all = await playing.band({ offsetsS, frequenciesMHz: { from: 6, to: 8, step: 0.05 } });
      const startsMHz = offsetsS.map((offsetS) => {
        const frequencies = all.filter((echo) => echo.offsetS === offsetS).map((echo) => echo.frequencyMHz);
        return Math.min(...frequencies.filter((mhz) => frequencies.filter((other) => other === mhz).length >= 3));
      });
      expect(startsMHz.slice(1).map((mhz, i) => Math.sign(mhz - startsMHz[i]))).toEqual([-1, -1, -1, 1, 1, 1]);
      expect(startsMHz.at(-1)).toBe(Infinity);
    },
  );

  lesson(
    "bearing-and-doppler",
    ["about 15° each way", "sinks the path shortens and the frequency rises"],
    async ({ scene }, step) => {
      const bearingDeg = courseBetween(earthOf(scene), scene.receiver, scene.transmitter).azimuthDeg;
      const errorsDeg = (some) => some.map((echo) => wrap180(echo.arrivalAzimuthDeg - bearingDeg));
      const round = async (screen: Screen) =>
        (await screen.echoes({ offsetsS: instantsOver(screen.scene, 24).slice(0, -1) })).sort(
          (a, b) => a.offsetS - b.offsetS,
        );
      const across = await round(step("swing on the sky map"));
      expect(across).toHaveLength(24);
      for (const worstDeg of [Math.max(...errorsDeg(across)), -Math.min(...errorsDeg(across))])
        expect(Math.abs(worstDeg - 15)).toBeLessThan(4);
      across.forEach((echo, i) => {
        const riseKm = across[(i + 1) % 24].apexKm - across.at(i - 1).apexKm;
        if (Math.abs(echo.dopplerHz) > 0.3) expect(Math.sign(echo.dopplerHz)).toBe(-Math.sign(riseKm));
      });
      const along = await round(step("115°", "bearing error goes; the Doppler stays"));
      const greatestHz = (echoes) => Math.max(...echoes.map((echo) => echo.dopplerHz));
      expect(Math.max(...errorsDeg(along).map(Math.abs))).toBeLessThan(0.5);
      expect(greatestHz(along)).toBeGreaterThan(0.5);
      expect(greatestHz(await round(step("600 s", "the Doppler doubles"))) / greatestHz(along)).toBeCloseTo(2, 2);
    },
  );

  lesson("day-and-night", ["At night both limits fall"], async (_, step) => {
    const noon = step("At noon 10 MHz reaches Berlin", "2.5 MHz is too weak");
    const byDay = await noon.usable();
    expect(byDay.time).toContain("T12:00");
    expect(byDay.lufMHz).toSatisfy((mhz) => mhz > 2.5 && mhz < 10);
    expect(await noon.echoes()).not.toEqual([]);
    const night = step("03 UT", "10 MHz goes through into space");
    const { fan, arriving } = await night.drawn();
    expect([new Set(fates(fan)), arriving]).toEqual([new Set(["escaped"]), []]);
    const byNight = await night.usable();
    expect([byNight.time.slice(11, 16), byNight.lufMHz < byDay.lufMHz, byNight.mufMHz < byDay.mufMHz]).toEqual([
      "03:00",
      true,
      true,
    ]);
    const [echo] = await step("2.5 MHz", "open again, off the F layer").echoes();
    expect([echo.label, echo.snrDb > 10]).toEqual([expect.stringContaining("F"), true]);
  });

  lesson(
    "packet-passes",
    ["comes from the west", "smooth before it, folds while it is overhead"],
    async (first, step) => {
      expect(first.scene.tids[0].azimuthDeg).toBe(90);
      const before = await step("One ray arrives, with no Doppler shift").echoes();
      expect(before.map((echo) => Math.abs(echo.dopplerHz) < 0.005)).toEqual([true]);
      expect(await step("1800 s", "three rays").echoes()).toHaveLength(3);
      const after = await step("3600 s", "one ray is left").echoes();
      expect(after.map((echo) => echo.groupPathKm)).toEqual([expect.closeTo(before[0].groupPathKm, 0)]);
    },
  );

  lesson(
    "doppler-at-sunrise",
    ["received a little too high", "greatest while the layer grows fastest", "fades"],
    async (first, step) => {
      const morning = (await first.echoes({ offsetsS: instantsOver(first.scene, 24) })).sort(
        (a, b) => a.offsetS - b.offsetS,
      );
      const top = morning.reduce((most, echo) => (echo.dopplerHz > most.dopplerHz ? echo : most));
      expect(top.offsetS).toSatisfy((offsetS) => offsetS > 3600 && offsetS < 10_800);
      expect(morning.at(-1).dopplerHz).toBeLessThan(0.1 * top.dopplerHz);
      expect(Math.min(...morning.map((echo) => echo.dopplerHz))).toBeGreaterThan(-0.005);

      const [still] = await step("03 UT", "3.5 MHz is not shifted").echoes();
      expect(Math.abs(still.dopplerHz)).toBeLessThan(0.005);
      const [dawn] = await step("05 UT", "turns lower", "about 0.2 Hz too high").echoes();
      expect([dawn.time.slice(11, 16), dawn.apexKm < still.apexKm - 20]).toEqual(["05:00", true]);
      expect(dawn.dopplerHz).toBeCloseTo(0.2, 1);
      const higher = step("6 MHz", "06 UT", "only just opened, and is shifted more");
      expect((await higher.echoes())[0].dopplerHz).toBeGreaterThan(dawn.dopplerHz);
      expect(await higher.echoes({ offsetsS: [higher.view.offsetS - 1800] })).toEqual([]);
    },
  );

  test("cover every lesson that `init` lists", async () => {
    const listed = (await exampleNames()).filter((name) => name.startsWith("lessons/")).map((name) => basename(name));
    expect(checked.toSorted()).toEqual(listed);
  });
});
