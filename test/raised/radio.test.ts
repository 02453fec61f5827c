import { join } from "node:path";
import { range } from "d3-array";
import { describe, expect, test } from "vitest";
import {
  backscatter,
  backscatterFigure,
  coverage,
  coverageFigure,
  ionogram,
  loadScene,
  muf,
} from "../../src/node/index.js";
import { antennaOf } from "../../src/sounding/signal/antenna.js";
import { scratchFolder } from "../support/cli.js";
import { spellingsOf } from "../support/damage.js";
import { PARABOLA, RAD, parabolaHop, sceneWith } from "../support/tracing.js";

const LIGHT_M_MHZ = 299.792458;
const ground = { latDeg: 0, lonDeg: 0 };
const inParabola = (values: object) =>
  sceneWith({
    transmitter: ground,
    field: "none",
    modes: ["O"],
    ionosphere: { model: "layers", layers: [PARABOLA] },
    ...values,
  });
const decibels = (ratio: number) => 10 * Math.log10(ratio);

function gainOf(transmitAntenna: object, mhz = 10) {
  const antenna = antennaOf(sceneWith({ radio: { transmitAntenna } }).radio!, "transmit", ground)!;
  return (elevationDeg: number, azimuthDeg: number) => antenna(mhz, { elevationDeg, azimuthDeg }).gainDb;
}

describe("antennas", () => {
  // The mutual resistances of parallel half-wave dipoles a half and a whole wave apart are −12.53 and 4.01 Ω.
  test.for([
    [0.25, -12.53],
    [0.5, 4.01],
  ])("a half-wave dipole %d waves over perfect ground has its textbook pattern", ([waves, mutual]) => {
    const gain = gainOf({ kind: "dipole", heightM: (waves * LIGHT_M_MHZ) / 10, azimuthDeg: 30, ground: "perfect" });
    for (const elevationDeg of [5, 20, 30, 55, 80]) {
      for (const azimuthDeg of [30, 75, 120, 250]) {
        const cosine = Math.cos(elevationDeg * RAD) * Math.cos((azimuthDeg - 30) * RAD);
        const element = Math.cos((Math.PI / 2) * cosine) ** 2 / (1 - cosine ** 2);
        const array = 4 * Math.sin(2 * Math.PI * waves * Math.sin(elevationDeg * RAD)) ** 2;
        expect(
          Math.abs(gain(elevationDeg, azimuthDeg) - decibels((120 / (73.13 - mutual)) * element * array)),
        ).toBeLessThan(0.02);
      }
    }
  });

  test("a free dipole has 2.15 dBi, a quarter-wave monopole 5.16, and real ground takes the lowest rays", () => {
    expect(gainOf({ kind: "dipole", ground: "none" })(-40, 90)).toBeCloseTo(2.15, 1);
    expect(gainOf({ kind: "monopole", ground: "perfect" })(0, 10)).toBeCloseTo(5.16, 1);
    expect(gainOf({ kind: "monopole", ground: "perfect", lengthM: 0.2 })(0, 10)).toBeCloseTo(decibels(3), 1);
    expect(gainOf({ kind: "monopole" })(1, 10)).toBeLessThan(-15);
    expect(() => gainOf({ kind: "dipole", heightM: 3, droopDeg: 45 })(30, 0)).toThrow(/droop into the ground/);
  });

  test("a table is followed between its rows and round the circle, however its file was saved", async () => {
    const table =
      "elevationDeg azimuth(deg) gain_dBi\n10 0 8.5\n10 120 2.5\n10 240 -4.5\n30 0 4.5\n30 120 0.5\n30 240 -999.99\n";
    const scene = JSON.stringify({
      ...sceneWith({}),
      radio: { transmitAntenna: { kind: "table", pattern: "beam.csv", azimuthDeg: 90 } },
    });
    for (const [name, bytes] of spellingsOf(table)) {
      const { radio } = await loadScene(join(scratchFolder({ "s.json": scene, "beam.csv": bytes }), "s.json"));
      const gain = gainOf(radio!.transmitAntenna!);
      expect([gain(20, 150), gain(5, 30), gain(60, 90)], name).toEqual([4, 2, 4.5]);
    }
    const holed = scratchFolder({ "s.json": scene, "beam.csv": table.replace("10 120 2.5\n", "") });
    await expect(loadScene(join(holed, "s.json"))).rejects.toThrow(/one row for each of its elevations/);
  });

  test("a track is read from a file with clock times and metres, and a row out of order is named", async () => {
    const table =
      "time latitude longitude altitude(m)\n2015-03-10T10:33:00 50.5 10.5 9000\n2015-03-10T10:36:00 50.5 11.1 9600\n";
    const scene = JSON.stringify({ ...sceneWith({}), receiver: { track: "flight.csv" } });
    for (const [name, bytes] of spellingsOf(table)) {
      const { receiver } = await loadScene(join(scratchFolder({ "s.json": scene, "flight.csv": bytes }), "s.json"));
      expect(receiver!.track!.timesS, name).toEqual([-60, 120]);
      expect(receiver!.heightKm).toBeCloseTo(9.2, 9);
      expect(receiver!.lonDeg).toBeCloseTo(10.7, 4);
    }
    const back = scratchFolder({ "s.json": scene, "flight.csv": table.replace("10:36", "10:32") });
    await expect(loadScene(join(back, "s.json"))).rejects.toThrow(/flight.csv.*3.*later than/);
  });

  test("gains add to the level, and on the equator a dipole sends the one mode whose field it lies in", async () => {
    const link = { field: "dipole", modes: ["O", "X"], receiver: ground, frequenciesMHz: [5] };
    const plain = (await ionogram(inParabola({ ...link, radio: { collisionScale: 0 } }))).echoes;
    const dipole = { kind: "dipole", azimuthDeg: 0, heightM: 15, ground: "perfect" };
    const wired = (
      await ionogram(
        inParabola({ ...link, radio: { collisionScale: 0, transmitAntenna: dipole, receiveAntenna: dipole } }),
      )
    ).echoes;
    expect(wired[0].transmitGainDb).toBeCloseTo(7.48, 1);
    // Isotropic antennas lose half at each end.
    expect(wired[0].snrDb! - plain[0].snrDb!).toBeCloseTo(2 * 7.485 + decibels(4), 1);
    expect(wired[1].snrDb! - wired[0].snrDb!).toBeLessThan(-50);
    expect(plain.map(({ launchAxialRatio }) => Math.abs(launchAxialRatio!) < 1e-3)).toEqual([true, true]);
  });

  test("near the pole X turns with the electrons: left-handed going up against the field, right-handed coming down", async () => {
    const site = { latDeg: 85, lonDeg: 0 };
    const { echoes } = await ionogram(
      inParabola({ transmitter: site, receiver: site, field: "dipole", modes: ["X"], frequenciesMHz: [6], radio: {} }),
    );
    expect(echoes[0].launchAxialRatio).toBeCloseTo(-1, 2);
    expect(echoes[0].arrivalAxialRatio).toBeCloseTo(1, 2);
  });

  test("a direct path in empty space has Friis's loss, shared between the two modes", async () => {
    const receiver = { ...ground, heightKm: 30 };
    const { echoes } = await ionogram(inParabola({ receiver, frequenciesMHz: [100], radio: {} }));
    expect(echoes[0].lossDb).toBeCloseTo(2 * decibels((4 * Math.PI * 30e3 * 100) / LIGHT_M_MHZ) + decibels(4), 2);
  });

  test.for(["transmitter", "receiver"])(
    "a least elevation at the %s leaves out lower rays, and lowers the MUF",
    async (end) => {
      const open = inParabola({ receiver: { latDeg: 0, lonDeg: 15 }, frequenciesMHz: { from: 8, to: 22, step: 0.5 } });
      const masked = { ...open, [end]: { ...open[end as "receiver"]!, leastElevationDeg: 20 } };
      const [all, some] = [(await ionogram(open)).echoes, (await ionogram(masked)).echoes];
      expect(some.length).toBeGreaterThan(2);
      expect(some).toHaveLength(all.filter(({ launchElevationDeg }) => launchElevationDeg > 20).length);
      const [{ mufMHz, launchElevationDeg }] = (await muf(masked)).bands;
      expect(launchElevationDeg).toBeCloseTo(20, 0);
      expect(mufMHz).toBeLessThan((await muf(open)).bands[0].mufMHz! - 0.2);
    },
  );
});

describe("backscatter", () => {
  test("its leading edge is the closed form's least group path, on each hop", async () => {
    const result = await backscatter(
      inParabola({ frequenciesMHz: [9, 12, 18, 24], maxHops: 2, fan: { elevationDeg: [1, 89], azimuthDeg: [90] } }),
    );
    expect(result.edges).toHaveLength(8);
    for (const { frequencyMHz, hops, groupRangeKm } of result.edges) {
      const leastKm = Math.min(
        ...range(1, 70, 0.002)
          .map((deg) => parabolaHop(frequencyMHz, deg))
          .flatMap(({ groupPathKm, apexKm }) => (apexKm < 300 ? groupPathKm : [])),
      );
      expect(Math.abs(groupRangeKm - hops * leastKm)).toBeLessThan(0.3);
      const first = result.gates.find((gate) => gate.frequencyMHz === frequencyMHz)!;
      expect(Math.abs(first.groupRangeKm - leastKm)).toBeLessThan(7.6);
    }
    expect(backscatterFigure(result)).toContain("Frequency (MHz)");
  });

  test("under a mirror over flat ground its power is the radar equation's", async () => {
    const mirror = { shape: "quasi-parabolic", criticalMHz: 90, peakKm: 201, halfThicknessKm: 1 };
    const scene = inParabola({
      earth: { radiusKm: 1e6 },
      ionosphere: { model: "layers", layers: [mirror] },
      frequenciesMHz: [10],
      toleranceKm: 0.01,
      fan: { elevationDeg: [20, 60], azimuthDeg: [0] },
    });
    const { gates, warnings } = await backscatter(scene, { gateKm: 20, beamDeg: 5, scatterDb: -20 });
    const gate = gates.find(({ groupRangeKm }) => groupRangeKm === 710)!;
    // The ring of ground in a gate has an area of beam × range × depth.
    const crossKm2 = 0.01 * 5 * RAD * 710 * 20;
    expect(gate.powerDb).toBeCloseTo(
      decibels(((LIGHT_M_MHZ / 1e4) ** 2 * crossKm2) / (4 * Math.PI) ** 3 / 710 ** 4),
      1,
    );
    expect(warnings.join()).toMatch(/steeper rays would come back sooner/);
  });
});

test(
  "coverage begins at the closed form's skip distance, and takes the antenna's gain",
  { timeout: 120_000 },
  async () => {
    const scene = inParabola({ transmitter: { latDeg: 51, lonDeg: 0 }, frequenciesMHz: [12] });
    const options = { rangeKm: 1500, side: 100 };
    const plain = await coverage(scene, options);
    const skipKm = Math.min(...range(5, 36, 0.01).map((deg) => parabolaHop(12, deg).groundRangeKm || Infinity));
    const nearestKm = Math.min(...plain.pixels.map(({ eastKm, northKm }) => Math.hypot(eastKm, northKm)));
    expect(skipKm - nearestKm).toBeGreaterThan(0);
    expect(skipKm - nearestKm).toBeLessThan(45);
    const pattern = { elevationDeg: [0, 90], gainDb: [6, 6] };
    const gained = await coverage(
      { ...scene, radio: { collisionScale: 0, transmitAntenna: { kind: "table", pattern } } },
      options,
    );
    expect(gained.pixels[500].powerDb - plain.pixels[500].powerDb).toBeCloseTo(6, 1);
    expect(plain.pixels[0].latDeg).toBeGreaterThan(64);
    expect(coverageFigure(plain)).toContain("12 MHz from 51° N");
    await expect(coverage({ ...scene, frequenciesMHz: [5, 6] })).rejects.toThrow(/a map is for one/);
  },
);
