// What commit 38840ad wrote still opens, and gives the same numbers. README.md says what the files are.
import { readFileSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import * as library from "../../src/node/index.js";
import { decodeLink } from "../../viz/state/link.js";
import { noData } from "../support/data.js";
import { atNose, expectSameEchoes, expectSameRows, filesOf, throughIri, upgradedFrom } from "./support.js";

const { released, releasedJson } = filesOf("38840ad");
const options = { resources: noData };
const stored = (name: string) => releasedJson(`results/${name}.json`);
const sceneOf = (name: string) => library.loadScene(released(`results/${name}.json`));
const limitsFor = ({ ionosphere }) => (ionosphere.model === "iri" ? throughIri : undefined);
const filesIn = (folder: string, ending: string) =>
  (readdirSync(released(folder), { recursive: true }) as string[])
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);

test.for(filesIn("scenes", ".yaml"))("the example %s opens", async (name) => {
  const scene = await library.loadScene(released(name));
  expect(library.resolveScene(scene)).toEqual(scene);
});

test.for(filesIn("fitted", ".yaml"))("%s opens whole", async (name) => {
  expect(await library.loadScene(released(name))).toEqual({
    ...parse(readFileSync(released(name), "utf8")),
    version: 3,
  });
});

test.for(filesIn("results", ".json").filter((name) => !name.endsWith("echoes.json")))(
  "the scene of %s opens whole",
  async (name) => expect(await library.loadScene(released(name))).toEqual(upgradedFrom(releasedJson(name).scene)),
);

test.for(["ionogram", "ionogram-no-version", "ionogram-far", "ionogram-raised"])(
  "the echoes of %s come out again",
  async (name) => {
    const scene = await sceneOf(name);
    expectSameEchoes((await library.ionogram(scene, options)).echoes, stored(name).echoes, limitsFor(scene));
  },
);

test("its rays, profiles, Doppler record and MUFs come out again", async () => {
  expectSameRows((await library.trace(await sceneOf("trace"), options)).rays, stored("trace").rays, [], throughIri);
  expectSameRows((await library.doppler(await sceneOf("doppler"), options)).echoes, stored("doppler").echoes);
  const heightsKm = [100, 150, 200, 250, 300, 350, 400];
  const { profile } = await library.profile(await sceneOf("profile"), { ...options, heightsKm });
  expectSameRows(profile, stored("profile").profile, [], throughIri);
  const { bands } = await library.muf(await sceneOf("muf-no-version"), options);
  expectSameRows(bands, stored("muf-no-version").bands, [], atNose);
});

test("its results can be read as observations, and drawn", async () => {
  for (const name of ["ionogram", "echoes", "chirp"]) {
    const file = `results/${name}.json`;
    const { echoes } = await library.readEchoes([{ name: file, bytes: readFileSync(released(file)) }]);
    const pathsKm = (rows: { groupPathKm: number }[]) => rows.map((row) => row.groupPathKm).sort((a, b) => a - b);
    expect(pathsKm(echoes)).toEqual(pathsKm(releasedJson(file).echoes));
  }
  for (const name of ["ionogram", "profile", "muf", "drift", "doppler", "coverage", "backscatter"])
    expect(library[`${name}Figure`](stored(name)), name).toMatch(/^<svg.*class="panel"/s);
});

test("its calibration and share links open as they were", async () => {
  const calibration = await library.parseCalibration(readFileSync(released("calibration.yaml"), "utf8"));
  expect(calibration).toEqual(releasedJson("calibration.json"));
  for (const { fragment, state } of releasedJson("share-links.json"))
    expect(decodeLink(fragment)).toEqual({ ...state, scene: upgradedFrom(state.scene) });
});

test.for(["sweep", "sweep-version-1", "sweep-far"])("the scenes of a finished %s give its echoes", async (name) => {
  const sweep = await library.loadSweep(released(`${name}-finished`));
  expect(await sweep.summary()).toHaveLength(2 * sweep.manifest.instantCount);
  const { scene, echoes } = await sweep.ionogramAt(1);
  expect(echoes.length).toBeGreaterThan(0);
  expectSameEchoes((await library.ionogram(scene, options)).echoes, echoes, limitsFor(scene));
});
