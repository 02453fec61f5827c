import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fit } from "../../src/inference/fit/fit.js";
import { residualKm } from "../../src/inference/fit/report/distances.js";
import type { FitOptions } from "../../src/inference/fit/types.js";
import { resolveScene } from "../../src/scene/resolve.js";
import { runCli, scratchFolder } from "../support/cli.js";

const scene = resolveScene({
  time: "2015-03-10T10:34:00Z",
  links: [{ name: "east", transmitter: { latDeg: 56, lonDeg: 40 }, receiver: { latDeg: 56, lonDeg: 50 } }],
  ionosphere: { model: "layers", layers: [{ shape: "chapman", criticalMHz: 7, peakKm: 260, scaleKm: 45 }] },
  field: { model: "none" },
  frequenciesMHz: { from: 4, to: 10, step: 0.2 },
  modes: ["O"],
});
const echoes = Array.from({ length: 30 }, (_, i) => ({ frequencyMHz: 4 + i / 10, groupPathKm: 800 + i }));

test.each<[string, object[], FitOptions, RegExp]>([
  ["too few echoes", echoes.slice(0, 5), {}, /too few echoes: 5 can be used/],
  [
    "only a sporadic-E line",
    echoes.map((echo) => ({ ...echo, groupPathKm: 665 })),
    {},
    /other 30 are from the E region/,
  ],
  ["an unknown link", echoes.map((echo) => ({ ...echo, link: "west" })), {}, /no link named "west": it must be "east"/],
  ["short delays", echoes.map((echo) => ({ ...echo, groupPathKm: 400 })), {}, /30 of 30 echoes have a delay shorter/],
  ["falling bounds", echoes, { parameters: { "tids[0].periodS": [900, 600] } }, /must rise/],
  ["a misspelt path", echoes, { parameters: { "tids[0].periodSec": [600, 900] } }, /periodS\b/],
  ["a wave that is not sought", echoes, { parameters: { "tids[1].periodS": 900 } }, /no such wave/],
  ["a value without bounds", echoes, { parameters: { "links[0].receiver.latDeg": "free" } }, /no default bounds/],
  ["indices without IRI", echoes, { background: "indices" }, /only on IRI/],
  ["polishing no wave", echoes, { effort: "polish" }, /needs a wave to start from/],
])("refuses %s", async (_, given, options, message) => {
  const refusal = { name: "InputError", message: expect.stringMatching(message) };
  await expect(fit(scene, given as typeof echoes, options)).rejects.toMatchObject(refusal);
});

test("an echo's residual is its least distance to any point of a trace", () => {
  const place = fc.tuple(fc.integer({ min: -50, max: 50 }), fc.integer({ min: -50, max: 50 }));
  const property = fc.property(fc.array(place, { minLength: 2, maxLength: 6 }), place, (corners, [x, y]) => {
    const km = residualKm([{ mode: "O", points: corners }], x, y, 0) ?? 40;
    const sampled = corners.slice(1).flatMap(([toX, toY], i) =>
      Array.from({ length: 501 }, (_, k) => {
        const [fromX, fromY] = corners[i];
        return Math.hypot(fromX + ((toX - fromX) * k) / 500 - x, fromY + ((toY - fromY) * k) / 500 - y);
      }),
    );
    expect(Math.abs(Math.abs(km) - Math.min(40, ...sampled))).toBeLessThan(0.15);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("the commands write a scene that `ionogram` opens, keep a time budget, and refuse with status 2", async () => {
  const folder = scratchFolder({ "scene.json": JSON.stringify(scene), "few.csv": "frequencyMHz,groupPathKm\n5,800\n" });
  const run = (...args: string[]) => runCli([...args, "--workers", "1"], folder);
  await run("ionogram", "scene.json", "--set", "ionosphere.layers[0].criticalMHz=7.3", "--out", "seen.csv");
  expect((await run("adapt", "scene.json", "seen.csv", "--out", "new.yaml", "--out", "new.txt")).status).toBe(0);
  expect(readFileSync(join(folder, "new.txt"), "utf8")).toMatch(/F peak is now 7\.30 MHz at 260 km/);

  const hurried = await run("fit", "new.yaml", "seen.csv", "--budget", "0.01", "--out", "fit.json");
  expect(hurried.stderr).toMatch(/ran out of time/);
  expect(JSON.parse(readFileSync(join(folder, "fit.json"), "utf8"))).toMatchObject({
    stoppedBy: "budget",
    outcome: "undecided",
  });
  expect(await run("fit", "scene.json", "few.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/too few echoes/),
  });
});
