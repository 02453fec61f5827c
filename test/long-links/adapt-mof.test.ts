import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { adaptToMofs } from "../../src/inference/mof/adapt.js";
import { errorTable } from "../../src/inference/mof/errors.js";
import { forecastSeries } from "../../src/inference/mof/forecast.js";
import { carriageTo } from "../../src/inference/mof/plane.js";
import { solveIndex } from "../../src/inference/mof/solve.js";
import { isMofTable, readMofTable } from "../../src/inference/mof/table.js";
import { mofFigure } from "../../src/plot/figures/mof.js";
import { parseScene } from "../../src/scene/document.js";
import { withValues } from "../../src/scene/paths.js";
import { muf } from "../../src/sounding/muf/muf.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { dataResources } from "../support/data.js";
import { dataFolder, needData, parseCsv, referencePath } from "../support/shared.js";

const resources = dataResources();
const scenePath = referencePath("mof-2016-12-17.scene.json");
const scene = await parseScene(readFileSync(scenePath));
const only = (...indices: number[]) => ({ ...scene, links: indices.map((i) => scene.links![i]) });
const at = (clock: string) => `2016-12-17T${clock}:00Z`;

describe("the plane", () => {
  const degrees = (limit: number) => fc.integer({ min: -10 * limit, max: 10 * limit }).map((tenths) => tenths / 10);

  test("gives a + b × latitude + c × longitude exactly, across the date line too", () => {
    fc.assert(
      fc.property(
        degrees(60),
        degrees(180),
        degrees(9),
        degrees(9),
        fc.boolean(),
        (lat, lon, north, east, hasFourth) => {
          const place = ([dLat, dLon]: number[]) => ({ latDeg: lat + dLat, lonDeg: ((lon + dLon + 540) % 360) - 180 });
          const valueAt = ([dLat, dLon]: number[]) => 30 + 2 * dLat - 0.7 * dLon;
          const controls = [[0, 0], [4, 1], [-1, 6], ...(hasFourth ? [[3, -5]] : [])];
          const { weights, isCollinear } = carriageTo(place([north, east]), controls.map(place));
          expect(isCollinear).toBe(false);
          expect(weights.reduce((sum, weight, i) => sum + weight * valueAt(controls[i]), 0)).toBeCloseTo(
            valueAt([north, east]),
            8,
          );
        },
      ),
      { seed: 8, examples: [[50, 178, 2, 5, false]] },
    );
  });

  test("is a line for two controls or for several in a row, and holds round a pole", () => {
    const row = [0, 4, 8].map((lonDeg) => ({ latDeg: lonDeg === 4 ? 0.1 : 0, lonDeg }));
    expect(carriageTo({ latDeg: 3, lonDeg: 1 }, row.slice(0, 1)).weights).toEqual([1]);
    expect(carriageTo({ latDeg: 3, lonDeg: 2 }, [row[0], row[2]]).weights[0]).toBeCloseTo(0.75, 9);
    const { weights, isCollinear } = carriageTo({ latDeg: 5, lonDeg: 4 }, row);
    expect(isCollinear).toBe(true);
    const ring = carriageTo(
      { latDeg: 90, lonDeg: 0 },
      [0, 120, -120].map((lonDeg) => ({ latDeg: 85, lonDeg })),
    );
    for (const weight of [...weights, ...ring.weights]) expect(weight).toBeCloseTo(1 / 3, 2);
  });
});

test("the index is found from any start, and the best one where the MUF peaks short of the MOF", async () => {
  const curve = (rz12: number) => 8 + 0.1 * rz12 - 0.00025 * rz12 ** 2;
  const solve = (mofMHz: number, rz12: number) =>
    solveIndex((index) => Promise.resolve(curve(index)), mofMHz, { rz12, mufMHz: curve(rz12) });
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: -25, max: 170 }), fc.integer({ min: 0, max: 200 }), async (truth, start) => {
      expect(Math.abs((await solve(curve(truth), start)).mufMHz / curve(truth) - 1)).toBeLessThan(0.001);
    }),
    { seed: 8 },
  );
  expect((await solve(30, 20)).rz12).toBe(200);
  expect((await solve(1, 20)).rz12).toBe(-30);
});

test("δ and Δ are the study's", () => {
  const row = { link: "a", time: at("07:00"), role: "predicted" as const };
  const rows = [
    { ...row, mofMHz: 6, mufMHz: 6.3, unadaptedMufMHz: 3 },
    { ...row, mofMHz: 8, mufMHz: 7.6, unadaptedMufMHz: 12 },
    { ...row, mufMHz: 9, unadaptedMufMHz: 9 },
  ];
  const { predicted } = errorTable(rows, ["a"]);
  expect(predicted?.relativePercent).toBeCloseTo(5, 9);
  expect(predicted?.rmsMHz).toBeCloseTo(0.5 / Math.SQRT2, 9);
  expect(predicted?.unadaptedRelativePercent).toBeCloseTo(50, 9);
});

test("a forecast recovers a series' own law, and never looks ahead", () => {
  const law = (step: number) => 10 + 5 * 0.9 ** step;
  const readings = Array.from({ length: 12 }, (_, i) => ({ timeMs: i * 900_000, mofMHz: law(i) }));
  const { next } = forecastSeries(readings, 1_800_000);
  expect(next?.forecastMHz).toBeCloseTo(law(13), 9);
  expect(next?.slope).toBeCloseTo(0.81, 9);
  expect(next?.correlation).toBeCloseTo(1, 9);
  const spoilt = readings.map((reading, i) => (i >= 10 ? { ...reading, mofMHz: 25 } : reading));
  expect(forecastSeries(spoilt, 1_800_000).pastMHz.get(11 * 900_000)).toBeCloseTo(law(11), 9);
  expect(forecastSeries(readings.slice(0, 6), 1_800_000).next).toBeUndefined();
});

test("a table of MOFs is read as people save it, and told from one of echoes", async () => {
  const saved = Buffer.from(
    "\ufeffMOFs of the day\r\nLink;Time (UT);MOF, kHz\r\nA;17.12.2016 07:00;9540,0\r\nA;17.12.2016 08:00;\r\n",
    "utf16le",
  );
  expect(await isMofTable(saved)).toBe(true);
  expect(await isMofTable(Buffer.from("time,mof_MHz,mof_kHz\n"))).toBe(true);
  const { observations } = await readMofTable(saved);
  expect(observations.map(({ time, mofMHz }) => [time, mofMHz?.toFixed(3)])).toEqual([
    [at("07:00"), "9.540"],
    [at("08:00"), undefined],
  ]);
  expect(await isMofTable(readFileSync(referencePath("fit-one-link.observed.csv")))).toBe(false);
  expect(await isMofTable(new Uint8Array([137, 80, 78, 71, 0, 0, 0, 13]))).toBe(false);
});

test.each([
  ["link,time,mof\nDixon,2016-12-17 07:00,9", 'm.csv:2: the scene has no link "Dixon"; did you mean "Dikson"?'],
  ["link,time,mof\nDikson,2016-12-17 07:00,9540", "m.csv:2: a MOF of 9540 MHz is not from"],
  ["link,time,mof\nDikson,2016-12-17 07:00,9\ndikson,2016-12-17 07:00,8", "m.csv:3: this link and time already"],
  ["time,mof\n2016-12-17 07:00,9", "needs a link column"],
  ["link,time,mof\nSodankylä,2016-12-17 07:00,9", 'm.csv: has no MOF of the control link "Dikson"'],
])("bad observations are refused with their place: %j", async (text, message) => {
  const { observations } = await readMofTable(text, "m.csv");
  await expect(adaptToMofs(scene, observations, { controls: ["Dikson"] })).rejects.toThrow(message);
});

test("a background that no index can move is refused", async () => {
  const fixed = withValues(scene, { "ionosphere.foF2MHz": 5 });
  await expect(adaptToMofs(fixed, [])).rejects.toThrow("ionosphere.foF2MHz: fixes foF2");
});

test("on 2016-12-17 three controls are met, and the two other links are predicted better", async (context) => {
  needData(context);
  const args = [
    "adapt",
    scenePath,
    referencePath("mof-2016-12-17.observed.csv"),
    "--control",
    "Gorkovskaya,Lovozero,Salekhard",
  ];
  const { stdout, stderr } = await runCli(args, scratchFolder(), { IONORAY_DATA: dataFolder });
  const rows = parseCsv<Record<"mofMHz" | "mufMHz" | "unadaptedMufMHz", number> & { link: string; role: string }>(
    stdout,
  );
  expect(rows, stderr).toHaveLength(15);
  const controls = rows.filter(({ role }) => role === "control");
  expect(controls).toHaveLength(9);
  for (const { mofMHz, mufMHz } of controls) expect(Math.abs(mufMHz / mofMHz - 1)).toBeLessThan(0.005);
  for (const name of ["Sodankyla", "Dikson"]) {
    const miss = (key: "mufMHz" | "unadaptedMufMHz") =>
      Math.hypot(...rows.filter(({ link }) => link === name).map((row) => row[key] - row.mofMHz));
    expect(miss("mufMHz")).toBeLessThan(miss("unadaptedMufMHz"));
  }
});

test("the example comes with its table, and options for ionograms are refused with it", async () => {
  const folder = scratchFolder();
  await runCli(["init", "mof"], folder);
  const { status, stderr } = await runCli(["adapt", "scene.yaml", "mof.observed.csv", "--delay-offset", "1"], folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining("--delay-offset is for ionograms")]);
});

test("one control keeps its index until the error passes the threshold", async (context) => {
  needData(context);
  const truths = { "08:00": 60, "08:30": 63, "09:00": 90 };
  const observations = [];
  for (const [clock, rz12] of Object.entries(truths)) {
    const { pathBands } = await muf(withValues(only(0), { time: at(clock), "ionosphere.rz12": rz12, modes: "X" }), {
      resources,
    });
    observations.push({
      link: "Gorkovskaya",
      time: at(clock),
      mofMHz: pathBands.find(({ label }) => label === "1F2")?.mufMHz,
    });
  }
  const result = await adaptToMofs(only(0, 1), observations, { resources, thresholdPercent: 5, forecastMinutes: 30 });
  const [control, other] = ["control", "predicted"].map((role) =>
    result.predictions.filter((row) => row.role === role),
  );
  expect(control.map((row) => row.readapted)).toEqual([true, false, true]);
  expect(control.map((row) => Math.round(row.rz12!))).toEqual([60, 60, 90]);
  expect(other.map((row) => row.rz12)).toEqual(control.map((row) => row.rz12));
  expect(result.warnings).toEqual(["Gorkovskaya: a forecast needs 5 pairs of MOFs 30 minutes apart"]);
  expect(mofFigure(result)).toMatch(/observed MOF.*adapted MUF.*unadapted MUF/s);
});

test("it warns of a MOF out of reach, of midpoints in a line and of a far link", async (context) => {
  needData(context);
  const link = (name: string, latDeg: number, lonDeg: number) => ({
    name,
    transmitter: { latDeg: latDeg - 3, lonDeg },
    receiver: { latDeg: latDeg + 3, lonDeg },
  });
  const links = [link("a", 50, 30), link("b", 50.1, 35), link("c", 50, 40), link("far", 35, 35)];
  const observations = [8, 8.2, 45].map((mofMHz, i) => ({ link: links[i].name, time: at(`09:0${i}`), mofMHz }));
  const warnings = (await adaptToMofs({ ...scene, links }, observations, { resources })).warnings.join("\n");
  expect(warnings).toMatch(/^c at .*no sunspot number .* can reach the MOF of 45 MHz/m);
  expect(warnings).toContain("nearly in a line");
  expect(warnings).toMatch(/^far at .*extrapolated far/m);
});
