import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { view } from "../../src/node/viewer/server.js";
import { runCli, scratchFolder, startCli } from "../support/cli.js";

const SCENE = `title: Mine
time: 2020-03-20T12:00:00Z
transmitter: {latDeg: 50, lonDeg: 10}
ionosphere: {model: grid, file: my profile.csv}
`;
const FILES = { "scene.yaml": SCENE, "my profile.csv": "heightKm,neM3\n100,1e10\n", "private.txt": "private" };

/** Unlike fetch, it sends the path and the Host header as they are given. */
async function ask(url: string, path: string, options = {}) {
  const [response] = await once(request(url, { path, ...options }).end(), "response");
  return { status: response.statusCode, text: Buffer.concat(await response.toArray()).toString() };
}

async function serve() {
  const folder = scratchFolder(FILES);
  const viewer = await view({ scene: join(folder, "scene.yaml") });
  onTestFinished(() => viewer.close());
  return { folder, url: viewer.url };
}

describe("the server", () => {
  test("serves the viewer and the scene's own files, and nothing else", async () => {
    const { url, folder } = await serve();
    expect((await ask(url, "/")).text).toContain("<title>ionoray</title>");
    const start = await ask(url, "/start.json");
    expect(start.text).not.toContain(folder);
    expect((await ask(url, `/${JSON.parse(start.text).files["my profile.csv"]}`)).text).toBe(FILES["my profile.csv"]);
    const others = ["/private.txt", "/files/1", "/files/../private.txt", "/../fonts/LICENSE", "/%2e%2e/fonts/LICENSE"];
    for (const path of [...others, "/assets", "/data/../private.txt", "/sweep/sweep.json"])
      expect((await ask(url, path)).status, path).toBe(404);
    expect((await ask(url, "/", { method: "POST" })).status).toBe(405);
  });

  test("answers only to loopback's names", async () => {
    const { url } = await serve();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const statusFor = async (host) => (await ask(url, "/start.json", { headers: { host } })).status;
    expect(await statusFor("localhost:9000")).toBe(200);
    for (const host of ["viewer.example", "127.0.0.1.example", "localhost.example:80"])
      expect(await statusFor(host), host).toBe(403);
  });

  test("reads the scene again for each load, and keeps the last good one", async () => {
    const { url, folder } = await serve();
    const startWith = async (text) => {
      writeFileSync(join(folder, "scene.yaml"), text);
      return JSON.parse((await ask(url, "/start.json")).text);
    };
    expect((await startWith(SCENE.replace("Mine", "Edited"))).scene.title).toBe("Edited");
    expect(await startWith(`${SCENE}maxHop: 2`)).toMatchObject({
      scene: { title: "Edited" },
      error: expect.stringContaining("scene.yaml:5: maxHop"),
    });
  });
});

describe("ionoray view", () => {
  test("prints its address and applies --set", async () => {
    const { child } = startCli(
      ["view", "scene.yaml", "--port", "0", "--no-open", "--set", "title=Set"],
      scratchFolder(FILES),
    );
    const [line] = await once(child.stdout, "data");
    expect(JSON.parse((await ask(line.trim(), "/start.json")).text).scene.title).toBe("Set");
  });

  test("refuses a missing grid and a port in use", async () => {
    const missing = await runCli(
      ["view", "scene.yaml", "--no-open", "--port", "0"],
      scratchFolder({ "scene.yaml": SCENE }),
    );
    expect([missing.status, missing.stderr]).toEqual([
      2,
      expect.stringMatching(/my profile.csv: cannot be read: no such file/),
    ]);
    const port = Number(new URL((await serve()).url).port);
    await expect(view({ port })).rejects.toThrow(/is in use: choose another/);
  });

  test("exports a site that carries its libraries' licences", async () => {
    const folder = scratchFolder();
    expect((await runCli(["view", "--export", "site"], folder)).status).toBe(0);
    const licences = readFileSync(join(folder, "site/licences.txt"), "utf8");
    for (const name of ["three", "gpu.js", "world-atlas", "@fontsource-variable/inter", "h5wasm"])
      expect(new RegExp(`^${name} \\d.*\\n\\n[^=]`, "m").test(licences), name).toBe(true);
  });
});
