import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { midpoint } from "../../src/geo/geodesic.js";
import { earthOf } from "../../src/scene/access.js";
import { parseScene } from "../../src/scene/document.js";
import type { Scene } from "../../src/scene/types.js";
import { trace } from "../../src/sounding/fan/trace.js";
import { ionogram } from "../../src/sounding/ionogram/ionogram.js";
import { muf } from "../../src/sounding/muf/muf.js";
import { profile } from "../../src/sounding/profile.js";
import { noData } from "../support/data.js";
import { rootFolder } from "../support/shared.js";
import { EARTH_KM, RAD, equatorScene } from "./support.js";

const options = { resources: noData };

describe("a sporadic-E sheet of 1 km half-thickness", () => {
  const backgrounds = fc.constantFrom<object>(
    { model: "layers", layers: [{ shape: "quasi-parabolic", criticalMHz: 8, peakKm: 300, halfThicknessKm: 100 }] },
    { model: "layers", layers: [{ shape: "chapman", criticalMHz: 8, peakKm: 290, scaleKm: 50 }] },
    { model: "iri", foF2Map: "none", foF2MHz: 8, hmF2Km: 300, rz12: 50 },
  );

  test("turns back every ray that Bouguer's law says it must, at any tolerance", async () => {
    const heights = fc.integer({ min: 9000, max: 13_000 }).map((tens) => tens / 100);
    await fc.assert(
      fc.asyncProperty(backgrounds, heights, fc.constantFrom(0.01, 0.1, 2), async (ionosphere, peakKm, toleranceKm) => {
        const scene = equatorScene(0, {
          time: "2020-03-20T00:00:00Z",
          ionosphere,
          toleranceKm,
          disturbances: [{ kind: "sporadic-e", criticalMHz: 6, peakKm, halfThicknessKm: 1 }],
          frequenciesMHz: [5.9, 8, 12, 20, 30],
          fan: { elevationDeg: { from: 1, to: 90, step: 0.25 }, azimuthDeg: [0] },
        });
        const wrong = (await trace(scene, options)).rays.filter(({ frequencyMHz, launchElevationDeg, apexKm }) => {
          const turningMHz =
            frequencyMHz * Math.sqrt(1 - ((EARTH_KM * Math.cos(launchElevationDeg * RAD)) / (EARTH_KM + peakKm)) ** 2);
          const isTurned = apexKm !== undefined && apexKm < peakKm + 0.01;
          return isTurned ? turningMHz > 6.1 : turningMHz < 5.99;
        });
        expect(wrong.slice(0, 1)).toEqual([]);
      }),
      { seed: 8, numRuns: 12 },
    );
  });

  test("delays a ray that passes it, on the way up and on the way down", async () => {
    const delayKm = async (criticalMHz: number) => {
      const disturbances = [{ kind: "sporadic-e", criticalMHz }];
      const fan = { elevationDeg: [90], azimuthDeg: [0] };
      return (await trace(equatorScene(0, { disturbances, fan, frequenciesMHz: [6] }))).rays[0].groupPathKm!;
    };
    let extraKm = 0;
    for (let z = -6; z < 6; z += 0.001)
      extraKm += 2 * 0.001 * (1 / Math.sqrt(1 - (5.5 / 6) ** 2 * Math.exp(-z * z)) - 1);
    expect(Math.abs((await delayKm(5.5)) - (await delayKm(0)) - extraKm)).toBeLessThan(0.1);
  });
});

describe("density", () => {
  const ionosphere = { model: "layers", layers: [{ shape: "chapman", criticalMHz: 8, peakKm: 250, scaleKm: 70 }] };
  const densities = async (disturbance: object, eastKm: number, northKm: number, heightKm: number, offsetS = 0) => {
    const at = { latDeg: northKm / EARTH_KM / RAD, lonDeg: eastKm / EARTH_KM / RAD };
    const scene = equatorScene(500, { ionosphere, disturbances: [disturbance], offsetsS: [offsetS] });
    const columns = [false, true].map((raw) => profile(scene, { at, heightsKm: [heightKm], raw }));
    return (await Promise.all(columns)).map((column) => column.profile[0].neM3);
  };
  const change = async (...place: Parameters<typeof densities>) => {
    const [disturbed, quiet] = await densities(...place);
    return disturbed / quiet - 1;
  };
  const patch = { kind: "patch", change: -0.5, centre: { latDeg: 0, lonDeg: 0 }, radiusKm: 200 };

  test("a patch has the size, direction, height and motion that it is given, and no twin", async () => {
    expect(await change(patch, 0, 0, 130)).toBeCloseTo(-0.5, 6);
    expect(await change(patch, 120, -160, 400)).toBeCloseTo(-0.5 / Math.E, 3);
    expect(await change(patch, Math.PI * EARTH_KM, 0, 250)).toBeCloseTo(0, 9);
    expect(await change({ ...patch, envelope: { peakKm: 250, widthKm: 30 } }, 0, 0, 280)).toBeCloseTo(-0.5 / Math.E, 6);
    const moving = {
      ...patch,
      elongation: { radiusKm: 500, azimuthDeg: 36.87 },
      motion: { speedMPerS: 500, azimuthDeg: 90 },
    };
    expect(await change(moving, 3000, 0, 250, 6000)).toBeCloseTo(-0.5, 6);
    expect(await change(moving, 3300, 400, 250, 6000)).toBeCloseTo(-0.5 / Math.E, 2);
    expect(await change(moving, 3160, -120, 250, 6000)).toBeCloseTo(-0.5 / Math.E, 2);
  });

  test("a storm spares the E region, and comes and goes", async () => {
    const storm = { kind: "storm", change: -0.4, timing: { peakS: 1000, riseS: 100, decayS: 500 } };
    expect(await change(storm, 0, 0, 300, 1000)).toBeCloseTo(-0.4, 3);
    expect(await change(storm, 0, 0, 110, 1000)).toBeCloseTo(0, 2);
    for (const offsetS of [900, 1500]) expect(await change(storm, 0, 0, 300, offsetS)).toBeCloseTo(-0.4 / Math.E, 3);
  });

  test("a flare adds its electrons", async () => {
    const [disturbed, quiet] = await densities({ kind: "flare", neM3: 1e10 }, 0, 0, 85);
    expect((disturbed - quiet) / 1e10).toBeCloseTo(1, 5);
  });

  test("a moving patch shifts the frequency as its phase path changes", async () => {
    const disturbances = [
      { ...patch, change: -0.2, centre: { latDeg: 1, lonDeg: 1 }, motion: { speedMPerS: 400, azimuthDeg: 120 } },
    ];
    const scene = equatorScene(500, {
      ionosphere,
      disturbances,
      offsetsS: [-10, 0, 10],
      frequenciesMHz: [6],
      toleranceKm: 0.001,
    });
    const [before, now, after] = (await ionogram(scene)).echoes;
    const dopplerHz = (-(6e6 / 299792.458) * (after.phasePathKm - before.phasePathKm)) / 20;
    expect(Math.abs(dopplerHz)).toBeGreaterThan(0.1);
    expect(now.dopplerHz).toBeCloseTo(dopplerHz, 2);
  });

  test("a depletion beyond the whole density is refused", () => {
    expect(() => equatorScene(0, { disturbances: [{ ...patch, change: -30 }] })).toThrow(
      "disturbances[0].change: must be a number from -1",
    );
  });
});

describe("the example scenes do what was observed", () => {
  const load = (name: string) => parseScene(readFileSync(join(rootFolder, `scenes/disturbances/${name}.yaml`)));
  const sound = (scene: Scene, offsetsS: number[]) => muf({ ...scene, offsetsS, modes: ["O"] }, options);
  async function quietAndDisturbed(name: string, offsetS: number) {
    const scene = { ...(await load(name)), tids: [] };
    const [quiet, disturbed] = [await sound({ ...scene, disturbances: [] }, [offsetS]), await sound(scene, [offsetS])];
    return {
      scene,
      quiet: quiet.bands[0],
      disturbed: disturbed.bands[0],
      paths: [quiet.pathBands, disturbed.pathBands],
    };
  }

  test("a storm lowers the F2 MUF by 1 to 3 MHz and narrows the band to under 3", async () => {
    const { quiet, disturbed } = await quietAndDisturbed("storm", 14_400);
    expect([quiet.label, disturbed.label]).toEqual(["1F2", "1F2"]);
    expect(Math.abs(quiet.mufMHz! - disturbed.mufMHz! - 2)).toBeLessThan(1);
    expect(quiet.mufMHz! - quiet.lufMHz!).toBeGreaterThan(6);
    expect(disturbed.mufMHz! - disturbed.lufMHz!).toBeLessThan(3);
  });

  test("sporadic E reaches 24 to 29 MHz and screens the F region", async () => {
    const { disturbed, paths } = await quietAndDisturbed("sporadic-e", 0);
    expect(disturbed.label).toBe("1Es");
    expect(Math.abs(disturbed.mufMHz! - 26.5)).toBeLessThan(2.5);
    expect(paths.map((own) => own.some((band) => band.label?.includes("F")))).toEqual([true, false]);
  });

  test("a flare raises the LUF by 4 to 5 MHz, and a far stronger one blacks the link out", async () => {
    const { scene, quiet, disturbed } = await quietAndDisturbed("flare", 900);
    expect(Math.abs(disturbed.lufMHz! - quiet.lufMHz! - 4.5)).toBeLessThan(0.5);
    expect(disturbed.mufMHz).toBeCloseTo(quiet.mufMHz!, 1);
    const strong = await sound(
      { ...scene, disturbances: [{ kind: "flare", neM3: 5e10, peakKm: 75, scaleKm: 6 }] },
      [900],
    );
    expect(strong.bands[0]).toMatchObject({ label: "1F2", mufMHz: expect.any(Number) as number });
    expect(strong.bands[0].lufMHz).toBeUndefined();
  });

  test("an eclipse lowers the MUF by 8 to 10 %, as the root of the density does", async () => {
    const { quiet, disturbed } = await quietAndDisturbed("eclipse", 0);
    expect(disturbed.mufMHz! / quiet.mufMHz!).toBeCloseTo(Math.sqrt(1 - 0.17), 2);
  });

  test("a large-scale wave swings the MUF with its period, and passes the links at 440 m/s", async () => {
    const scene = await load("large-scale-tid");
    const { bands } = await sound(scene, [0, 2250, 4500, 6750]);
    const swings = scene.links!.map(({ name, transmitter, receiver }) => {
      const [a, b, c, d] = bands.filter((band) => band.link === name).map((band) => band.mufMHz!);
      const { latDeg } = midpoint(earthOf(scene), transmitter, receiver);
      return {
        latDeg,
        share: (2 * Math.hypot(a - c, b - d)) / (a + b + c + d),
        peakS: (Math.atan2(b - d, a - c) / (2 * Math.PI)) * 9000,
      };
    });
    const [north, south] = swings;
    const speedMPerS = (111_200 * (north.latDeg - south.latDeg)) / ((south.peakS - north.peakS + 9000) % 9000);
    for (const { share } of swings) expect(Math.abs(share - 0.075)).toBeLessThan(0.01);
    expect(Math.abs(speedMPerS - 440)).toBeLessThan(20);
  });
});
