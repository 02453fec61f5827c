import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { crescents, crescentsFigure, loadScene, readEchoes, recordedIonogram } from "../../src/node/index.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { dataResources } from "../support/data.js";
import { needData, needObservations, observationsFolder, parseCsv, rootFolder } from "../support/shared.js";
import { DETACHED, layered } from "./support.js";

async function foundIn(folder: string, pattern: RegExp, scene: string) {
  const path = join(observationsFolder, folder);
  const names = readdirSync(path).filter((name) => pattern.test(name));
  const { echoes } = await readEchoes(names.map((name) => ({ name, bytes: readFileSync(join(path, name)) })));
  return crescents(await loadScene(join(rootFolder, "scenes/fits", scene)), { observed: echoes });
}

const near = (value: number, slack: number) => expect.toSatisfy((own: number) => Math.abs(own - value) <= slack);

// The places are model-labelled, from plain plots of the files.
test("Tory has a detached crescent over each F trace in 2016, and none in 2014", async (context) => {
  needObservations(context);
  const found = await foundIn("istp-chirp-dat", /\.dat$/, "tory.yaml");
  const common = { kind: "detached", offsetS: 0 };
  expect(found.crescents).toMatchObject([
    { ...common, lowestAtMHz: near(7.04, 0.041), lowestGroupPathKm: near(738, 5), toMHz: near(7.4, 0.05) },
    { ...common, lowestAtMHz: near(7.94, 0.041), lowestGroupPathKm: near(868, 5) },
  ]);
  expect(found.crescents[0]).toMatchObject({ tipMHz: near(6.85, 0.04), tipGroupPathKm: near(850, 15) });
});

test("Rostov's fold is followed down its high ray", async (context) => {
  needObservations(context);
  const found = await foundIn(
    "chirp-df-echo-list/cyprus-rostov-2017-01-06",
    /(10\d\d|110\d)_00\.dat$/,
    "cyprus-rostov.yaml",
  );
  const tips = [
    [12.29, 5.63],
    [14.43, 5.34],
    [15.78, 5.23],
    [16.26, 5.15],
    [16.9, 5.13],
    [17.06, 5.11],
  ];
  expect(found.crescents).toMatchObject(
    tips.map(([mhz, ms]) => ({
      crescent: 1,
      kind: "fold",
      tipMHz: near(mhz, 0.09),
      tipGroupPathKm: near(299.792 * ms, 12),
    })),
  );
  expect(found.lives[0].descentKmPerS).toBeGreaterThan(0.05);
});

test("a morning's F1 cusp is no crescent", async (context) => {
  needObservations(context);
  expect((await foundIn("cadi/sil-2019-05-25", /md49$/, "tory.yaml")).crescents).toEqual([]);
});

test("a noisy recording of both modes gives the crescent that its scene has", async (context) => {
  needData(context);
  const values = { modes: ["O", "X"], "frequenciesMHz.to": 6.2, offsetsS: [900, 975, 1050] };
  const [scene, resources] = [
    await loadScene(join(rootFolder, "test/sounding/cases/detached.yaml"), values),
    dataResources(),
  ];
  const { echoes } = await recordedIonogram(scene, { resources, gapShare: 0 });
  const result = await crescents(scene, { observed: echoes, resources });
  const table = DETACHED.slice(0, 3).map(([offsetS, fromMHz, , km]) => ({
    offsetS,
    fromMHz: near(fromMHz, 0.051),
    lowestGroupPathKm: near(km, 15),
  }));
  expect(result.crescents.filter(({ crescent }) => crescent === 1)).toMatchObject(table);
  expect(result.model?.crescents.filter(({ mode }) => mode === "O")).toMatchObject(table);
  expect(crescentsFigure(result).match(/ · (observed|model)</g)).toHaveLength(6);
});

test("the command lists none for a recording of a quiet ledge, and refuses a link that the scene lacks", async () => {
  const folder = scratchFolder({
    "scene.json": JSON.stringify(layered(2)),
    "other.csv": "link,frequencyMHz,groupPathKm\nC-D,5,600\n",
  });
  const run = (...words: string[]) => runCli([...words, "--workers=1"], folder);
  expect((await run("ionogram", "scene.json", "--sounder", "--out", "seen.csv")).status).toBe(0);
  const { stdout } = await run("crescents", "scene.json", "seen.csv");
  expect(stdout).toMatch(/^link,mode,offsetS,crescent,kind,fromMHz,toMHz,lowestGroupPathKm,/);
  expect(parseCsv(stdout)).toEqual([]);
  expect(await run("crescents", "scene.json", "other.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no link "C-D"'),
  });
});
