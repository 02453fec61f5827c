// The back end in Node, on WebGPU through the optional package.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { resolveScene } from "../../src/scene/resolve.js";
import { trace } from "../../src/sounding/fan/trace.js";
import { runCli, scratchFolder, startNode } from "../support/cli.js";
import { referencePath, referenceTable, rootFolder } from "../support/shared.js";
import { apartKm, percentile, referenceScene, softwareDevice } from "./support.js";

const fanPath = referencePath("tid-fan.scene.json");

describe.skipIf(!softwareDevice)("on WebGPU (needs Chromium's software device)", { timeout: 240_000 }, () => {
  const env = softwareDevice || {};

  test("trace --backend gpu names its device, and meets tid-fan", async () => {
    const folder = scratchFolder();
    const { status, stderr } = await runCli(["trace", fanPath, "--backend", "gpu", "--out", "rays.json"], folder, env);
    expect(status, stderr).toBe(0);
    const { rays, models } = JSON.parse(readFileSync(join(folder, "rays.json"), "utf8"));
    expect(models.device).toMatch(/^WebGPU on .*swiftshader.*, a software renderer$/i);
    expect(stderr).toContain(models.device);
    const expected = referenceTable<{ fate: string }>("tid-fan.rays.csv");
    expect(rays.map((ray) => ray.fate)).toEqual(expected.map((ray) => ray.fate));
    const errorsKm = expected.flatMap((ray, i) => (ray.fate === "landed" ? [apartKm(ray, rays[i])] : []));
    expect(percentile(errorsKm, 0.95)).toBeLessThan(0.1);
  });

  test("it traces the scene that a fit wrote, with its waveform, trend and correction, as the kernel does", async () => {
    const scene = join(rootFolder, "test/released/38840ad/fitted/waveform.yaml");
    const settings = [
      "offsetsS=450",
      "frequenciesMHz=[4,6]",
      "fan={elevationDeg: [40, 60, 80], azimuthDeg: [20, 250]}",
    ];
    const folder = scratchFolder();
    const raysOn = async (backend: string) => {
      const words = ["trace", scene, ...settings.map((own) => `--set=${own}`), `--backend=${backend}`];
      const { status, stderr } = await runCli([...words, "--out", `${backend}.json`], folder, env);
      expect(status, stderr).toBe(0);
      return JSON.parse(readFileSync(join(folder, `${backend}.json`), "utf8")).rays;
    };
    const [rays, expected] = [await raysOn("gpu"), await raysOn("wasm")];
    expect(rays.map((ray) => ray.fate)).toEqual(Array(12).fill("landed"));
    for (const [i, ray] of rays.entries()) {
      expect(apartKm(ray, expected[i])).toBeLessThan(0.1);
      expect(Math.abs(ray.dopplerHz - expected[i].dopplerHz)).toBeLessThan(0.001);
    }
  });

  // The benchmark does all three instants.
  test("an ionogram searched on it meets the crescent reference", async () => {
    const script = `
      import { ionogram, resolveScene } from ${JSON.stringify(join(rootFolder, "dist/node/index.js"))};
      const scene = resolveScene(${JSON.stringify({ ...referenceScene("crescent"), offsetsS: [300] })});
      console.log(JSON.stringify(await ionogram(scene, { backend: "gpu" })));`;
    const { stdout, stderr, status } = await startNode(["run.mjs"], scratchFolder({ "run.mjs": script }), env).finished;
    expect(status, stderr).toBe(0);
    const { echoes, models } = JSON.parse(stdout);
    expect(models.device).toMatch(/^WebGPU/);
    const wanted = referenceTable("crescent.echoes.csv").filter((row) => row.offsetS === 300 && row.focusingDb > -20);
    const found = wanted.filter((row) =>
      echoes.some(
        (echo) =>
          echo.mode === row.mode &&
          Math.abs(echo.frequencyMHz - row.frequencyMHz) < 1e-6 &&
          Math.abs(echo.groupPathKm - row.groupPathKm) < 0.5,
      ),
    );
    expect(found.length / wanted.length).toBeGreaterThanOrEqual(0.99);
  });

  test("with no device the command says so, and traces nothing", async () => {
    const none = { ...env, VK_ICD_FILENAMES: "none.json" };
    const { status, stdout, stderr } = await runCli(["trace", fanPath, "--backend", "gpu"], scratchFolder(), none);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain("the GPU back end found no device");
  });
});

test("without the webgpu package, the message says what to install", async () => {
  const folder = scratchFolder({ "package.json": '{"type": "module"}' });
  for (const name of ["node/gpu.js", "base/errors.js"]) cpSync(join(rootFolder, "dist", name), join(folder, name));
  const script =
    'import("./node/gpu.js").then((m) => m.nodeGpuHost.prepare()).catch((e) => console.log(e.name, e.message))';
  const { stdout } = await startNode(["-e", script], folder, { NODE_PATH: "" }).finished;
  expect(stdout).toMatch(/^InputError .*needs the webgpu package: npm install webgpu/);
});

test("what the back end lacks is refused before a device is sought", async () => {
  const scene = resolveScene(referenceScene("tid-fan"));
  await expect(trace(scene, { backend: "gpu", paths: true })).rejects.toThrow(/keeps no paths/);
  await expect(trace({ ...scene, toleranceKm: 0.001 }, { backend: "gpu" })).rejects.toThrow(
    /^toleranceKm: .*at least 0.01/,
  );
  await expect(trace(scene, { backend: "cuda" as "gpu" })).rejects.toThrow(/"wasm" or "gpu", not "cuda"/);
  const aloft = { ...scene, transmitter: { ...scene.transmitter!, heightKm: 400 } };
  await expect(trace(aloft, { backend: "gpu" })).rejects.toThrow(/a station with a heightKm/);
  await expect(trace(scene, { backend: "gpu" })).rejects.toThrow(/found no device/);
});
