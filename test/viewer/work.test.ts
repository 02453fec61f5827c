import { expose } from "comlink";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { dot, norm, subtract, unit } from "../../src/geo/vector.js";
import { resolveScene } from "../../src/scene/resolve.js";
import { chartPoint } from "../../viz/jobs/chart.js";
import { pointAfter } from "../../viz/jobs/line.js";
import { opening } from "../../viz/state/view.js";
import { Latest } from "../../viz/work/latest.js";
import { WorkerPool } from "../../viz/work/pool.js";
import { drawnFor } from "./drawn.js";

const shelf = { files: {}, data: {} };

describe("stale work", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  test("of many requests only the newest waits, and overtaken work is aborted after its patience", async () => {
    const begun = [];
    const work = (request, signal) =>
      new Promise<void>((_, reject) => (begun.push(request), signal.addEventListener("abort", reject)));
    const onError = vi.fn();
    const latest = new Latest(100, work, onError);
    for (const request of [1, 2, 3]) latest.submit(request);
    await vi.advanceTimersByTimeAsync(99);
    expect(begun).toEqual([1]);
    await vi.advanceTimersByTimeAsync(1000);
    expect(begun).toEqual([1, 3]);
    expect(onError).not.toHaveBeenCalled();
  });

  test("the pool never starts dropped work, and replaces a worker that goes on with it", async () => {
    const workers = [];
    function spawn() {
      const { port1, port2 } = new MessageChannel();
      onTestFinished(() => port1.close());
      const inputs = [];
      function serve({ input }) {
        inputs.push(input);
        return input === "kept" ? Promise.reject(new InputError("is wrong", { key: "fan" })) : new Promise(() => {});
      }
      expose({ serve }, port2);
      return workers[workers.push(Object.assign(port1, { inputs, terminate: vi.fn() })) - 1];
    }
    const pool = new WorkerPool(1, spawn, shelf);
    const task = { name: "fan", run: vi.fn() };
    const stop = new AbortController();
    const dropped = Promise.allSettled([pool.run(task, "running", stop.signal), pool.run(task, "queued", stop.signal)]);
    const kept = pool.run(task, "kept").catch((error) => error);
    stop.abort();
    expect((await dropped).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
    await vi.runAllTimersAsync();
    const error = await kept;
    expect([error instanceof InputError, error.reason, error.place]).toEqual([true, "is wrong", { key: "fan" }]);
    expect(workers.map(({ inputs }) => inputs)).toEqual([["running"], ["kept"]]);
    expect(workers[0].terminate).toHaveBeenCalled();
  });
});

describe("what is drawn", () => {
  const layers = [{ shape: "chapman", criticalMHz: 8, peakKm: 300, scaleKm: 50 }];
  const wave = { amplitude: 0.1, wavelengthKm: 150, azimuthDeg: 40, elevationDeg: -40, periodS: 900 };

  async function pictureOf(from: number[], to: number[], frequencyMHz: number, more = {}) {
    const [transmitter, receiver] = [from, to].map(([latDeg, lonDeg]) => ({ latDeg, lonDeg }));
    const lesson = { view: { show: ["surface", "field"] } };
    const scene = resolveScene({
      ...{ time: "2020-03-20T12:00:00Z", transmitter, receiver, lesson, frequenciesMHz: [frequencyMHz] },
      ...{ ionosphere: { model: "layers", layers }, field: { model: "dipole" }, ...more },
    });
    const drawn = await drawnFor(opening(scene));
    return { scene, chart: drawn.backdrop.chart, ...drawn };
  }

  test.each([
    ["a vertical sounder", [40, -105], [40, -105], 5, 1],
    ["across the date line", [-17, 179], [-18, -178], 7, 1],
    ["over the pole", [85, 0], [84, 180], 11, 1],
    ["two hops", [52, 0], [35, 40], 14, 2],
  ])("%s: each line runs smoothly from one station to the other, by its apex", async (_, from, to, mhz, maxHops) => {
    const { scene, chart, arriving } = await pictureOf(from, to, mhz, { tids: [wave], maxHops });
    expect(arriving.length).toBeGreaterThan(1);
    const apartKm = (a, b) => norm(subtract(a, b));
    for (const { line, facts } of arriving) {
      expect(apartKm(line[0], chartPoint(chart, scene.transmitter))).toBeLessThan(0.01);
      expect(apartKm(line.at(-1), chartPoint(chart, scene.receiver))).toBeLessThan(2);
      expect(Math.abs(Math.max(...line.map((point) => point[2])) - facts.apexKm)).toBeLessThan(0.3);
      // No corner shows between pieces long enough to see, except on the ground.
      for (let i = 1; i < line.length - 1; i++) {
        const [before, after] = [subtract(line[i], line[i - 1]), subtract(line[i + 1], line[i])];
        if (Math.min(norm(before), norm(after), line[i][2]) < 2) continue;
        expect(Math.acos(Math.min(1, dot(unit(before), unit(after))))).toBeLessThan((20 * Math.PI) / 180);
      }
    }
  });

  test("lines end on raised stations, and the chart reaches above them", async () => {
    const ends = {
      transmitter: { latDeg: 50, lonDeg: 0, heightKm: 620 },
      receiver: { latDeg: 53, lonDeg: 4, heightKm: 9 },
    };
    const { chart, arriving } = await pictureOf([], [], 20, ends);
    expect(arriving.map(({ facts }) => facts.label).sort()).toEqual(["direct", "direct", "ground", "ground"]);
    expect(chart.topKm).toBeGreaterThan(620);
    for (const { line } of arriving) {
      expect(norm(subtract(line[0], chartPoint(chart, ends.transmitter, 620)))).toBeLessThan(0.01);
      expect(norm(subtract(line.at(-1), chartPoint(chart, ends.receiver, 9)))).toBeLessThan(0.1);
    }
  });

  test("a pulse rises at the group velocity of a Chapman layer, and lands at its echo's delay", async () => {
    const { arriving } = await pictureOf([40, 0], [40, 0], 7.5, { field: { model: "none" }, modes: ["O"] });
    const [ray] = arriving;
    const plasmaMHz2 = (km) => 64 * Math.exp((1 - (km - 300) / 50 - Math.exp(-(km - 300) / 50)) / 2);
    // The group path to a height is the integral of 1/n.
    for (let [km, pathKm] = [0, 0]; km < ray.facts.apexKm - 1; km += 0.125) {
      if (km % 2 === 0) expect(Math.abs(pointAfter(ray, pathKm)[2] - km)).toBeLessThan(0.5);
      pathKm += 0.125 / Math.sqrt(1 - plasmaMHz2(km + 0.0625) / 7.5 ** 2);
    }
    expect(pointAfter(ray, ray.facts.groupPathKm - 1)[2]).toBeCloseTo(1, 0);
    expect(pointAfter(ray, ray.facts.groupPathKm + 1)).toBeUndefined();
  });

  test("the section, the surface and the field agree with a Chapman layer in a dipole", async () => {
    const { chart, section, surface, field } = await pictureOf([-30, 20], [-30, 21], 6, { earth: "sphere" });
    const chapmanMHz = (km) => 8 * Math.exp((1 - (km - 300) / 50 - Math.exp(-(km - 300) / 50)) / 4);
    for (const row of [80, 100, 140])
      expect(section.plasmaMHz[row * section.columns + 9]).toBeCloseTo(
        chapmanMHz((chart.topKm * row) / (section.rows - 1)),
        2,
      );
    for (const km of surface.heightsKm) expect(chapmanMHz(km)).toBeCloseTo(surface.levelMHz, 1);
    // South of the equator the field points up, and north is to the left of a link that runs east.
    expect(field.dipDeg).toBeCloseTo((Math.atan(2 * Math.tan(-Math.PI / 6)) * 180) / Math.PI, 0);
    for (const [tail, head] of field.arrows) expect([head[1] > tail[1], head[2] > tail[2]]).toEqual([true, true]);
  });
});
