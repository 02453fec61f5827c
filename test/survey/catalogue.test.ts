import { readFileSync } from "node:fs";
import { join } from "node:path";
import { median, range } from "d3-array";
import { expect, test } from "vitest";
import { drawDay, scoreDay } from "../../bench/survey-cases.js";
import { InputError, readEchoes, readProfiles, survey, surveyFigure } from "../../src/node/index.js";
import { readyFrame } from "../../src/survey/frames.js";
import { heightAt } from "../../src/survey/levels.js";
import { dataResources } from "../support/data.js";
import { needData, needObservations, observationsFolder } from "../support/shared.js";
import { SCENE, parabolicEchoes, profilesAt } from "./fixtures.js";

const HOUR_S = 3600;

/** Its fronts descend at 200 km in a period. */
const packet = (centreS: number, periodS: number, amplitude: number) => (offsetS: number, km: number) =>
  1 +
  amplitude *
    Math.exp(-(((offsetS - centreS) / (1.5 * periodS)) ** 2)) *
    Math.cos(2 * Math.PI * (offsetS / periodS + km / 200));

test("a packet at midnight is listed once with its measures, past a gap and bad frames", async () => {
  const offsetsS = range(-5 * HOUR_S, 5 * HOUR_S, 300).filter((s) => s < 9000 || s > 11_000);
  const profiles = profilesAt(offsetsS, packet(600, 2000, 0.06));
  profiles[20].plasmaMHz = profiles[20].plasmaMHz.map((mhz) => 1.5 * mhz);
  profiles[63].heightsKm = profiles[63].heightsKm.map((km) => 2 * km);
  profiles[90] = { ...profiles[90], heightsKm: [], plasmaMHz: [] };
  const result = await survey({ ...SCENE, title: "<a & b>" }, profiles);
  expect(result.days.map(({ date, frames, used }) => [date, frames - used])).toEqual([
    ["2021-03-03", 1],
    ["2021-03-04", 2],
  ]);
  expect(result.waves).toHaveLength(1);
  const [{ fromS, toS, periodS, amplitude, verticalSpeedMPerS, significance }] = result.waves;
  for (const ratio of [
    periodS / 2000,
    amplitude / 0.06,
    verticalSpeedMPerS / -100,
    (600 - fromS) / 3000,
    (toS - 600) / 3000,
  ])
    expect(Math.abs(ratio - 1)).toBeLessThan(0.15);
  expect([Math.abs(periodS - 2000) < 40, significance > 5]).toEqual([true, true]);
  expect(surveyFigure(result)).toMatch(/&lt;a &amp; b&gt;.*Period \(min\).*packet of 33 min/s);
  expect(() => surveyFigure(result, { day: "2021-03-06" })).toThrow("no day 2021-03-06");
});

test("one swing is listed at noon, and at sunrise is the Sun's work", async () => {
  const kindsAt = async (hour: number) => {
    const pulse = (s: number) => 1 + 0.2 * ((s - hour * HOUR_S) / 900) * Math.exp(-(((s - hour * HOUR_S) / 900) ** 2));
    const { waves } = await survey(SCENE, profilesAt(range((hour - 4) * HOUR_S, (hour + 4) * HOUR_S, 300), pulse));
    return waves.map(({ kind }) => kind);
  };
  expect([await kindsAt(12), await kindsAt(6.5)]).toEqual([["swing"], []]);
});

test("whole ionograms through IRI's sunrise give true heights, and their packet alone", async () => {
  const { scene } = await drawDay(8, { offsetsS: [] });
  const sunriseS = Math.round((6 - scene.receiver.lonDeg / 15) * 12) * 300;
  const packets = [
    {
      amplitude: 0.05,
      periodS: 1500,
      durationS: 2400,
      centreS: sunriseS + 2 * HOUR_S,
      verticalWavelengthKm: 180,
      phaseRad: 0,
    },
  ];
  const day = await drawDay(8, { offsetsS: range(sunriseS - 2.5 * HOUR_S, sunriseS + 3.5 * HOUR_S, 300), packets });
  const result = await survey(day.scene, day.echoes);
  const { periodErrors, falseEntries, heightErrorsKm, foF2Errors } = scoreDay(day, result);
  expect([Math.abs(periodErrors[0]) < 0.05, falseEntries]).toEqual([true, 0]);
  expect(median(heightErrorsKm, Math.abs)).toBeLessThan(3);
  expect(median(foF2Errors, Math.abs)).toBeLessThan(0.01);
  expect(result.waves[0].command).toMatch(/^ionoray fit SCENE OBSERVED --from \S+Z --to \S+Z/);
});

test.for([
  [range(0, 3600, 600), "6 usable frames, 10 min apart, could show only periods of 25 min to 30 min"],
  [range(0, 86_400, 7200), "12 usable frames, 120 min apart, could show no period under 300 min"],
] as const)("too few or too sparse frames say which periods they could show", async ([offsetsS, words]) => {
  const result = await survey(SCENE, profilesAt(offsetsS));
  expect([result.waves, result.peaks.length, result.warnings]).toEqual([
    [],
    offsetsS.length,
    [expect.stringContaining(words)],
  ]);
  expect(surveyFigure(result)).toContain("Too few frames for a spectrum");
});

test("a survey that is stopped gives the days that it has done, and several make a sheet", async () => {
  const echoes = range(4).flatMap((day) => parabolicEchoes(86_400 * day, 7));
  const stop = new AbortController();
  const result = await survey(SCENE, echoes, {
    signal: stop.signal,
    onProgress: ({ done }) => done >= 3 && stop.abort(),
  });
  expect([result.isComplete, result.days.length, result.warnings.at(-1)]).toEqual([
    false,
    3,
    "the survey was stopped after 3 of 4 days",
  ]);
  expect(result.peaks.map(({ foF2MHz }) => foF2MHz)).toEqual(range(3).map(() => expect.closeTo(7, 0.9)));
  expect(surveyFigure(result)).toContain("2021-03-04 to 2021-03-06: 3 days");
  await expect(survey(SCENE, echoes, { signal: AbortSignal.abort() })).rejects.toThrow(/abort/i);
});

test.for([
  [{}, [], "no echo and no profile"],
  [{}, [{ frequencyMHz: 5, groupPathKm: 500 }], "needs the time"],
  [{}, [{ offsetS: 0, frequencyMHz: NaN, groupPathKm: 500 }], "needs a frequencyMHz"],
  [{}, [{ time: "2021-03-04", plasmaMHz: [1, 2], heightsKm: [200] }], "as many heightsKm"],
  [{}, ["a", "b"].map((link) => ({ link, offsetS: 0, frequencyMHz: 5, groupPathKm: 500 })), "one link at a time"],
  [{ receiver: { latDeg: 50, lonDeg: 0 } }, parabolicEchoes(0, 7), "takes up to 400 km"],
] as const)("bad input is refused: %#", async ([keys, rows, words]) => {
  const failure = await survey({ ...SCENE, ...keys }, rows as never).catch((error) => error);
  expect([failure instanceof InputError, failure.message]).toEqual([true, expect.stringContaining(words)]);
});

const iriAt = (time: string, site: { latDeg: number; lonDeg: number }) => ({ time, transmitter: site, receiver: site });

test("Jicamarca's traces give the heights that its own scaler found, and the swing of the afternoon", async (context) => {
  needObservations(context);
  needData(context);
  const name = join(observationsFolder, "sao4/JI91J_20240511(132).SAO");
  const bytes = readFileSync(name);
  const scene = iriAt("2024-05-11T00:00:00Z", { latDeg: -12, lonDeg: -76.8 });
  const { contours, waves } = await survey(scene, (await readEchoes([{ name, bytes }])).echoes, {
    resources: dataResources(),
  });
  const frames = (await readProfiles(bytes, name)).profiles.map((own) => readyFrame(own, Date.parse(scene.time)));
  const theirs = new Map(frames.map((frame) => [frame.offsetS, frame["profile"]]));
  const apartKm = contours.map(({ offsetS, plasmaMHz, heightKm }) =>
    theirs.get(offsetS) ? heightKm - heightAt(theirs.get(offsetS), plasmaMHz) : NaN,
  );
  expect(apartKm.filter(Number.isFinite).length).toBeGreaterThan(5000);
  expect(median(apartKm, Math.abs)).toBeLessThan(5);
  const during = (from: number, to: number) =>
    waves.filter(({ fromS, toS }) => fromS < to * HOUR_S && toS > from * HOUR_S);
  expect([during(13, 15.5).length, during(10, 12.5)]).toEqual([1, []]);
});

test("Boulder's swing of 2018-02-10, 16 to 18 UT, is listed", async (context) => {
  needObservations(context);
  const name = join(observationsFolder, "giro-profiles/BC840_2018-02-09_2018-02-11.txt");
  const { profiles } = await readProfiles(readFileSync(name), name);
  const day = profiles.filter(({ time }) => time.startsWith("2018-02-10"));
  const { waves } = await survey(iriAt("2018-02-10T00:00:00Z", { latDeg: 40, lonDeg: -105.3 }), day);
  const periodsS = waves
    .filter(({ fromS, toS }) => fromS < 17.5 * HOUR_S && toS > 17.5 * HOUR_S)
    .map(({ periodS }) => periodS);
  // foF2 swings there with a period of 36 minutes.
  expect(periodsS.some((periodS) => Math.abs(periodS / 2160 - 1) < 0.2)).toBe(true);
});
