import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode, encode } from "fast-png";
import { unzipSync } from "fflate";
import h5wasm from "h5wasm/node";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { chromiumPath, untilFinal } from "../../scripts/browser.js";
import { ionogram, loadScene, parseScene, profile } from "../../src/node/index.js";
import { view } from "../../src/node/viewer/server.js";
import { encodeLink } from "../../viz/state/link.js";
import { opening } from "../../viz/state/view.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { noData } from "../support/data.js";
import { dataFolder, needData, needObservations, observationsFolder, parseCsv, rootFolder } from "../support/shared.js";
import { OBSERVED_COLOR, box, choose, drop, press, rayRows, save, shows, slide, spotOf, useBrowser } from "./page.js";

const PICK_COLOR = [255, 196, 46];

const PLAIN = `title: Plain
time: 2020-03-20T12:00:00Z
transmitter: {latDeg: 50, lonDeg: 10}
receiver: {latDeg: 50, lonDeg: 12}
ionosphere: {model: layers, layers: [{shape: chapman, criticalMHz: 8, peakKm: 270, scaleKm: 50}]}
field: {model: none}
modes: [O]
frequenciesMHz: {from: 4, to: 8, step: 0.1}
`;
const WAVE = "tids: [{amplitude: 0.06, wavelengthKm: 200, azimuthDeg: 270, elevationDeg: -45, periodS: 900}]\n";

async function serve(scene: string) {
  const viewer = await view({ scene });
  onTestFinished(() => viewer.close());
  return viewer.url;
}

describe.skipIf(!chromiumPath)("the viewer in Chromium (needs chromium on the PATH)", () => {
  const { open, site } = useBrowser();
  const names = async (page) => (await rayRows(page)).map(([name]) => name);

  test("a wave turns one ray into three, and picking links rays and echoes both ways", async () => {
    const page = await open(site("#lesson=birth-of-a-crescent"), { webGl: true });
    await slide(page, "Amplitude", 0);
    expect(await names(page)).toEqual(["O1"]);
    const marked = () => page.locator("#ionogram").getAttribute("aria-description");
    expect(await marked()).toBe("");
    await slide(page, "Amplitude", 0.1);
    // Three rays arrive at 7.95 MHz, so the crescent spans it.
    const [, fromMHz, toMHz] = /^O \w+, ([\d.]+)–([\d.]+) MHz, \d+ km/.exec(await marked()).map(Number);
    expect([fromMHz <= 7.95, toMHz > 7.95]).toEqual([true, true]);
    expect(await names(page)).toEqual(["O1", "O2", "O3"]);

    // A ray's name is pinned to a point of the ray, and lets clicks through.
    const spots = [];
    for (const name of ["O1", "O3"]) {
      const { x, y } = await page.$eval(`.pin[data-name=${name}]`, (pin) => pin.getBoundingClientRect().toJSON());
      await page.mouse.click(x, y);
      await shows(page, "#facts h3", `Ray ${name}`);
      spots.push(await spotOf(page, "#ionogram", PICK_COLOR));
    }
    expect(spots[1].x).toBeCloseTo(spots[0].x, 0);
    expect(spots[1].y).toBeLessThan(spots[0].y - 20);

    await page.locator("#ionogram").press("ArrowRight");
    expect(await box(page, "Frequency").inputValue()).toBe("7.975");
    await slide(page, "Frequency", 6.5);
    expect(await names(page)).toEqual(["O1"]);
    await page.locator("#ionogram").click({ position: spots[0] });
    await untilFinal(page);
    expect(await box(page, "Frequency").inputValue()).toBe("7.95");
    expect(await page.locator(".pin.picked").getAttribute("data-name")).toBe("O1");
    expect(await page.locator("#rays .picked").getAttribute("data-name")).toBe("O1");

    await page.getByLabel("Ground illumination").check();
    await shows(page, "#device", /O mode, by Web(GL2|GPU) on \S/);
    await page.getByLabel("Trace the map on").selectOption("Processor");
    await shows(page, "#device", "O mode, by WebAssembly on the processor");
    await page.getByLabel("Ground illumination").uncheck();

    // The exported picture holds the scene: red rays in its left half.
    const { data, width } = decode(await save(page, "Picture (PNG)"));
    const isRay = (i) => (i / 4) % width < width / 3 && data[i] > 200 && data[i + 1] < 70;
    expect(data.filter((_, i) => i % 4 === 0 && isRay(i)).length).toBeGreaterThan(1000);
  });

  test("a ray is aimed and the receiver dragged, and a pulse arrives twice", async () => {
    const page = await open(site("?present#lesson=muf-nose"), { webGl: true, width: 1366, height: 650 });
    const { y, height } = await page.locator(".try").boundingBox();
    expect(y + height).toBeLessThanOrEqual(650);
    const middleOf = async (selector) => {
      const own = await page.locator(selector).boundingBox();
      return [own.x + own.width / 2, own.y + own.height / 2];
    };
    async function drag(selector, to) {
      await page.mouse.move(...((await middleOf(selector)) as [number, number]));
      await page.mouse.down();
      await page.mouse.move(to[0], to[1]);
      await page.mouse.up();
      await untilFinal(page);
    }

    await page.clock.install();
    await page.getByRole("button", { name: /^Send a pulse/ }).click();
    await shows(page, ".clock", "ms after sending");
    await page.clock.fastForward(7000);
    // It runs on a little past the high ray's delay.
    const nose = await loadScene(join(rootFolder, "scenes/lessons/muf-nose.yaml"));
    const lastMs = Math.max(...(await ionogram({ ...nose, frequenciesMHz: [13] })).echoes.map((echo) => echo.delayMs));
    await expect
      .poll(async () => parseFloat(await page.locator(".clock").textContent()), { timeout: 30_000 })
      .toBeGreaterThan(lastMs);
    expect(await spotOf(page, "#ionogram", PICK_COLOR)).toBeDefined();

    await press(page, "Side");
    await press(page, "Aim");
    await untilFinal(page);
    const [from, to] = [await middleOf(".pin.station[data-name=Madrid] i"), await middleOf(".handle.receiver")];
    const firstDeg = parseFloat(await page.locator(".handle.aim").textContent());
    await drag(".handle.aim", [from[0] + 30, from[1] - 90]);
    const steepDeg = parseFloat(await page.locator(".handle.aim").textContent());
    expect(steepDeg).toBeGreaterThan(firstDeg + 25);
    await page.locator(".handle.aim").press("ArrowDown");
    await shows(page, ".handle.aim", `${steepDeg - 1}°`);

    await drag(".handle.receiver", [(from[0] + to[0]) / 2, to[1] - 14]);
    expect(Math.abs(Number(await box(page, "Distance").inputValue()) - 1365 / 2)).toBeLessThan(25);
    expect(await page.locator(".pin[data-name=Rome]").count()).toBe(0);
  });

  test("a finger that scrolls over the ionogram does not tune it, and a tap does", async () => {
    const page = await open(site("?present#lesson=o-and-x"), { width: 390, height: 844, hasTouch: true });
    await page.locator("#ionogram").scrollIntoViewIfNeeded();
    const { x, y, height } = await page.locator("#ionogram").boundingBox();
    const [startY, before] = [y + height - 60, await page.evaluate(() => scrollY)];
    const touch = await page.context().newCDPSession(page);
    for (const [i, type] of (["touchStart", "touchMove", "touchMove", "touchMove", "touchEnd"] as const).entries())
      await touch.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: i < 4 ? [{ x: x + 120 + i, y: startY + 12 * i }] : [],
      });
    await expect.poll(() => page.evaluate(() => scrollY)).toBeLessThan(before);
    expect(await box(page, "Frequency").inputValue()).toBe("6.8");
    await page.locator("#ionogram").tap({ position: { x: 120, y: height - 60 } });
    expect(Number(await box(page, "Frequency").inputValue())).toBeLessThan(4);
  });

  test("Doppler is plotted through the morning, and play is saved as an animation", async () => {
    const page = await open(site("?embed#lesson=doppler-at-sunrise"), { width: 760, height: 560 });
    await shows(page, "#remark", /from about 0\.00 to \+0\.24 Hz/);
    const { width } = await page.locator("#doppler").boundingBox();
    await page.locator("#doppler").click({ position: { x: (54 + width - 16) / 2, y: 30 } });
    expect(await box(page, "Time").inputValue()).toBe("6");

    await page.goto(site("#lesson=doppler-at-sunrise"));
    await press(page, "Profile");
    page.setDefaultTimeout(100_000);
    const gif = await save(page, "Animation of play (GIF)");
    expect(gif.subarray(0, 6).toString()).toBe("GIF89a");
    // Each frame begins with a graphic control block.
    expect(gif.toString("latin1").split("\x21\xf9\x04").length - 1).toBe(36);
    if (process.env.VIEWER_SHOTS) writeFileSync(join(process.env.VIEWER_SHOTS, "play.gif"), gif);
  });

  test("a link shared from IRI's prediction opens on a host with no data folder", async (context) => {
    needData(context);
    vi.stubEnv("IONORAY_DATA", dataFolder);
    onTestFinished(() => void vi.unstubAllEnvs());
    const page = await open(await serve(join(scratchFolder({ "scene.yaml": `version: 2\n${PLAIN}` }), "scene.yaml")));
    await page.getByLabel("Ionosphere model").selectOption("iri");
    const scene = { ...(await parseScene(PLAIN)), ionosphere: { model: "iri" as const } };
    const predicted = async (options = {}) =>
      `IRI predicts a peak of ${(await profile(scene, { raw: true, ...options })).foF2MHz.toFixed(1)} MHz`;
    await shows(page, "#iri", await predicted());
    await press(page, "Share");
    await shows(page, "#message", "link");
    const other = await open(site(new URL(page.url()).hash));
    await shows(other, "#iri", await predicted({ resources: noData }));
    await shows(other, ".notes", "estimated from the sunspot cycles");
  });

  test("an old link's stand-in serves only for a table of peaks that the page lacks", async () => {
    const standIn = { model: "iri", foF2Map: "none", foF2MHz: 12.5, hmF2Km: 280, rz12: 60 };
    const linkTo = async (ionosphere: object) =>
      site(`#${encodeLink({ scene: { ...(await parseScene(PLAIN)), ionosphere }, view: {}, standIn } as never)}`);
    await shows(await open(await linkTo({ model: "iri" })), "#iri", "IRI predicts");
    const page = await open(await linkTo({ model: "iri", peaks: "peaks.csv" }));
    await shows(page, "#message", "uses the F2 peak that the link carries");
    await shows(page, "#facts", "Critical frequency12.");
  });

  test("the first screen moves, and shows a crescent through IRI", async () => {
    const page = await open(site(), { moving: true });
    await expect
      .poll(async () => Number(await box(page, "Time").inputValue()), { timeout: 100_000 })
      .toBeGreaterThan(450);
    await page.getByRole("slider", { name: "Time" }).fill("450");
    await untilFinal(page);
    // This is the instant at which it opens.
    expect(await names(page)).toEqual(["O1", "O2", "O3", "X1"]);
    expect(await page.locator(".notes").textContent()).not.toContain("Warning");
    await shows(page, ".notes", "maps built in");
  });

  test("a link to the bundled grid opens, and what it saves is what the command line computes", async () => {
    const overrides = { ionosphere: { model: "grid", file: "examples/vasilsursk.csv" }, "tids[0].phaseDeg": 0 };
    const example = await parseScene(readFileSync(join(rootFolder, "scenes/crescent.yaml")), { overrides });
    const page = await open(site(`#${encodeLink(opening(example))}`));
    const { "scene.yaml": scene, "examples/vasilsursk.csv": grid } = unzipSync(
      await save(page, "Scene, for the command line"),
    );
    const folder = scratchFolder({ "scene.yaml": scene, "grid.csv": grid });
    const { stdout } = await runCli(
      ["ionogram", "scene.yaml", "--workers", "1", "--set", "ionosphere.file=grid.csv"],
      folder,
    );
    const [expected, saved] = [stdout, String(await save(page, "Echoes (CSV)"))].map((text) => parseCsv(text));
    expect(Object.keys(saved[0])).toEqual(Object.keys(expected[0]));
    expect(expected[0].offsetS).toBe(450);
    expect(saved).toEqual(expected);
    const here = expected.filter((echo) => echo.frequencyMHz === 8.5).sort((a, b) => a.delayMs - b.delayMs);
    const rows = (await rayRows(page))
      .map((row) => row.map((cell) => Number(cell.replace("−", "-"))))
      .sort((a, b) => a[1] - b[1]);
    expect(rows).toHaveLength(here.length);
    here.forEach(({ delayMs, arrivalElevationDeg, arrivalAzimuthDeg, dopplerHz, focusingDb }, i) => {
      const shown = [delayMs, arrivalElevationDeg, arrivalAzimuthDeg, dopplerHz, focusingDb];
      expect(rows[i].slice(1)).toEqual(shown.map((value, k) => expect.closeTo(value, [2.9, 0.9, 0.9, 1.9, 0.9][k])));
    });
  });

  test("a shared link restores the state, and bad input keeps it", async () => {
    const page = await open(site("#lesson=o-and-x"), { width: 380 });
    await slide(page, "Critical frequency", 7.5);
    await slide(page, "Frequency", 7);
    await press(page, "Ray X1");
    await press(page, "Share");
    await shows(page, "#message", "link");
    const [link, rows] = [page.url(), await rayRows(page)];
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(380);

    const other = await open(link);
    const isKept = async () => {
      await untilFinal(other);
      expect(await rayRows(other)).toEqual(rows);
      expect(await box(other, "Critical frequency").inputValue()).toBe("7.5");
      expect(await other.locator("#rays .picked").getAttribute("data-name")).toBe("X1");
    };
    await isKept();
    await other.goto(link.slice(0, -60));
    await shows(other, "#message", "The link cannot be opened: it is damaged or cut short");
    await drop(other, { "bad.yaml": `${PLAIN}tid: []` });
    await shows(other, "#message", /bad.yaml:9: tid: unknown key; did you mean "tids"/);
    await drop(other, { "notes.txt": "Nothing to see." });
    await shows(other, "#message", "notes.txt");
    const markup = "<img src=x onerror=alert(1)>";
    const gridded = PLAIN.replace(/ionosphere.*/, "ionosphere: {model: grid, file: data/ne.h5}").replace(
      "Plain",
      markup,
    );
    await drop(other, { "grid.yaml": gridded });
    await shows(other, "#message", "data/ne.h5: is not here");
    await isKept();

    const heights = Array.from({ length: 80 }, (_, i) => 100 + 5 * i);
    const path = join(scratchFolder(), "ne.h5");
    await h5wasm.ready;
    const grid = new h5wasm.File(path, "w");
    grid.create_dataset({ name: "heightKm", data: Float64Array.from(heights) });
    grid.create_dataset({
      name: "neM3",
      data: Float64Array.from(heights, (km) => 1e12 * Math.exp(-(((km - 280) / 60) ** 2))),
    });
    grid.close();
    await drop(other, { "ne.h5": readFileSync(path) });
    await shows(other, "h1", markup);
    await untilFinal(other);
    expect(await names(other)).toEqual(["O1"]);
  });

  test("dropped echoes appear and can be erased, and a picture is picked", async () => {
    const folder = scratchFolder({ "guess.yaml": PLAIN + WAVE });
    const page = await open(await serve(join(folder, "guess.yaml")));
    await drop(page, { "stray.csv": "Frequency, MHz;Group path, km\n5,45;650\n5,45;651\n" });
    await shows(page, "#observed", "stray.csv: 2 echoes");
    const spot = await spotOf(page, "#ionogram", OBSERVED_COLOR);
    expect(spot).toBeDefined();
    await press(page, "Erase");
    await page.locator("#ionogram").click({ position: spot });
    await shows(page, "#observed", "0 echoes");
    await press(page, "Undo");
    await shows(page, "#observed", "2 echoes");

    // A picture of a trace from (4 MHz, 500 km) to (8 MHz, 700 km), at 50 px a MHz and 2.5 km a pixel.
    const [width, height] = [300, 200];
    const data = Uint8Array.from({ length: width * height }, (_, i) => {
      const [x, y] = [i % width, Math.floor(i / width)];
      return x >= 50 && x <= 250 && Math.abs(y - (140 - 0.4 * (x - 50))) < 1.5 ? 0 : 255;
    });
    await drop(page, { "trace.png": encode({ width, height, data, channels: 1 }) });
    for (const [i, [x, y, value]] of [
      [0, 9, 3],
      [299, 9, 9],
      [9, 180, 400],
      [9, 20, 800],
    ].entries()) {
      await page.getByLabel("The picture to calibrate").click({ position: { x: x + 0.5, y: y + 0.5 } });
      await page.getByLabel(`Tick ${i + 1} value`).fill(String(value));
    }
    await page.getByLabel("Tick 2 value").fill("nine");
    await press(page, "Find echoes");
    expect(await page.locator(":focus").getAttribute("aria-label")).toBe("Tick 2 value");
    await page.getByLabel("Tick 2 value").fill("9000 kHz");
    await press(page, "Find echoes");
    await shows(page, "#observed", "trace.png");
    await shows(page, ".check", "Show the source under the picks");
    const picked = parseCsv(String(await save(page, "Observed echoes (CSV)")));
    expect(picked.length).toBeGreaterThan(40);
    for (const echo of picked) expect(Math.abs(echo.groupPathKm - 500 - 50 * (echo.frequencyMHz - 4))).toBeLessThan(8);
    await press(page, "Calibrate…");
    expect(await page.getByLabel("Tick 2 value").inputValue()).toBe("9");
  });

  test("a sounder's file moves a lesson to its station, and is said to be from elsewhere than a scene of one's own", async (context) => {
    needObservations(context);
    const files = { "03_02_05_08_00.dat": readFileSync(join(observationsFolder, "istp-chirp-dat/03_02_05_08_00.dat")) };
    const page = await open(site("#lesson=spitze"));
    await drop(page, files);
    await shows(page, "h1", "51.81° N, 103.08° E, 2016-03-02");
    await drop(page, { "scene.yaml": PLAIN });
    await shows(page, ".mismatch", /recorded at .*km from the nearest end/);
    await press(page, "Take the stations and time from the files");
    await shows(page, "h1", "2016-03-02");
    expect(await page.locator(".mismatch").count()).toBe(0);
  });

  test("a sweep's folder opens, and a click on its map opens that point", async () => {
    const folder = scratchFolder({ "scene.yaml": PLAIN + WAVE });
    const vary = ["--vary", "tids[0].amplitude=0,0.08", "--vary", "tids[0].wavelengthKm=150,300"];
    await runCli(["sweep", "scene.yaml", ...vary, "--figures", "none", "--workers", "1", "--out", "map"], folder);
    const page = await open(await serve(join(folder, "map")));
    await shows(page, "#observed", "Stored point 0");
    await page.locator("#sweep").click({ position: { x: 190, y: 20 } });
    await shows(page, "#observed", "Stored point 3");
    expect([await box(page, "Amplitude").inputValue(), await box(page, "Wavelength").inputValue()]).toEqual([
      "0.08",
      "300",
    ]);

    await choose(page, "Sweep folder…", join(folder, "map"));
    await shows(page, "#observed", "Stored point 0");
  });
});
