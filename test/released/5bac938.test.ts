// What commit 5bac938 wrote still opens, and gives the same numbers. README.md says what the files are.
import { readFileSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../../src/node/index.js";
import { decodeLink } from "../../viz/state/link.js";
import { noData } from "../support/data.js";
import { atNose, expectSameEchoes, expectSameRows, filesOf, throughIri, upgradedFrom } from "./support.js";

const { released, releasedJson } = filesOf("0.1.0");
const options = { resources: noData };
const sceneOf = (name: string) => library.loadScene(released(`results/${name}.json`));

test.for(readdirSync(released("scenes")))("the scene %s opens", async (name) => {
  const scene = await library.loadScene(released(`scenes/${name}`));
  expect(scene).toMatchObject({ version: 3, background: "renewed" });
  expect(library.resolveScene(scene)).toEqual(scene);
});

test.for(readdirSync(released("results")).filter((name) => name !== "echoes.json"))(
  "the scene of %s opens whole",
  async (name) => {
    expect(await library.loadScene(released(`results/${name}`))).toEqual(
      upgradedFrom(releasedJson(`results/${name}`).scene),
    );
  },
);

test("its rays, echoes, profile and bands come out again", async () => {
  const stored = (name: string) => releasedJson(`results/${name}.json`);
  expectSameRows((await library.trace(await sceneOf("trace"), options)).rays, stored("trace").rays, [], throughIri);
  const { echoes } = await library.ionogram(await sceneOf("ionogram"), options);
  expectSameEchoes(echoes, stored("ionogram").echoes, throughIri);
  const heightsKm = [100, 150, 200, 250, 300, 350, 400];
  const { profile } = await library.profile(await sceneOf("profile"), { ...options, heightsKm });
  expectSameRows(profile, stored("profile").profile, [], throughIri);
  // The release's signal levels were 12 dB too high, and so its LUFs too low.
  const { bands } = await library.muf(await sceneOf("muf"), options);
  expectSameRows(bands, stored("muf").bands, ["lufMHz", "lufLabel"], atNose);
});

test("its results can be read as observations, and drawn", async () => {
  for (const name of ["ionogram", "echoes", "chirp"]) {
    const file = `results/${name}.json`;
    const { echoes } = await library.readEchoes([{ name: file, bytes: readFileSync(released(file)) }]);
    const pathsKm = (rows: { groupPathKm: number }[]) => rows.map((row) => row.groupPathKm).sort((a, b) => a - b);
    expect(pathsKm(echoes)).toEqual(pathsKm(releasedJson(file).echoes));
  }
  const figures = { ionogram: library.ionogramFigure, profile: library.profileFigure, muf: library.mufFigure };
  for (const [name, draw] of Object.entries({ ...figures, drift: library.driftFigure }))
    expect(draw(releasedJson(`results/${name}.json`))).toMatch(/^<svg.*class="panel"/s);
});

test("its calibration, share links and finished sweep open as they were", async () => {
  const calibration = await library.parseCalibration(readFileSync(released("calibration.yaml"), "utf8"));
  expect(calibration).toEqual(releasedJson("calibration.json"));
  for (const { fragment, state } of releasedJson("share-links.json"))
    expect(decodeLink(fragment)).toEqual({ ...state, scene: upgradedFrom(state.scene) });
  const sweep = await library.loadSweep(released("sweep-finished"));
  expect(await sweep.summary()).toHaveLength(4);
  const { scene, echoes } = await sweep.ionogramAt(1);
  expectSameEchoes((await library.ionogram(scene, options)).echoes, echoes);
});
