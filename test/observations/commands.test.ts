import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatCalibration } from "../../src/observations/calibration.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { parseCsv, rootFolder } from "../support/shared.js";
import { CALIBRATION, inkOnWhite, istpFile, pngOf, traceKm } from "./fixtures.js";

test("echoes reads a folder of pictures by the calibration in it, and goes on past a bad file", async () => {
  const folder = scratchFolder({ "tory.dat": istpFile() });
  const png = pngOf({ ramp: inkOnWhite });
  mkdirSync(join(folder, "day"));
  const files = {
    "20150310_1034.png": png,
    "20150310_1036.png": png.slice(0, 99),
    "calibration.yaml": formatCalibration(CALIBRATION),
  };
  for (const [name, data] of Object.entries(files)) writeFileSync(join(folder, "day", name), data);

  const { status, stderr } = await runCli(["echoes", "<b>=day", "tory.dat", "-o", "a.csv", "-o", "a.svg"], folder);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/skipped day.20150310_1036.png: byte 33/)]);
  const csv = readFileSync(join(folder, "a.csv"), "utf8");
  const [first] = parseCsv(csv);
  expect(first).toMatchObject({ time: new Date("2015-03-10T10:34:00Z"), link: "<b>" });
  expect(Math.abs(first.delayMs * 299.792458 - traceKm(first.frequencyMHz))).toBeLessThan(4);
  expect(readFileSync(join(folder, "a.svg"), "utf8")).toContain("2015-03-10 10:34:00 · &lt;b&gt;");
  expect((await runCli(["echoes", "a.csv"], folder)).stdout).toBe(csv);
  expect((await runCli(["echoes", "day", "--strict"], folder)).status).toBe(2);
  expect((await runCli(["echoes", "day", "-o", "day/20150310_1034.png"], folder)).stderr).toContain("is an input");
});

test("chirp writes the same recording each time, and echoes reads it with no options", async () => {
  const folder = scratchFolder();
  const chirp = ["chirp", join(rootFolder, "scenes/drift.yaml"), "--link", "yoshkar-ola-kazan", "--offset", "60"];
  expect(await runCli([...chirp, "-o", "a.wav", "-o", "a.svg", "--workers", "1"], folder)).toMatchObject({ status: 0 });
  await runCli([...chirp, "-o", "b.wav", "--workers", "2"], folder);
  expect(readFileSync(join(folder, "a.wav")).equals(readFileSync(join(folder, "b.wav")))).toBe(true);
  expect(readFileSync(join(folder, "a.svg"), "utf8")).toContain("resolution 6 km");
  const rows = parseCsv((await runCli(["echoes", "a.wav", "--frequencies", "4.99:5.01"], folder)).stdout);
  expect(rows).toMatchObject([{ frequencyMHz: 5, link: "Yoshkar-Ola-Kazan", time: new Date("2015-03-10T10:35:00Z") }]);
});

test("drift takes typed lags", async () => {
  const [folder, scene] = [scratchFolder(), join(rootFolder, "scenes/drift.yaml")];
  const lags = ["--lag", "Vasilsursk-Yoshkar-Ola=-490", "--lag", "Yoshkar-Ola-Kazan=-40"];
  await runCli(["drift", scene, ...lags, "-o", "a.json", "-o", "a.svg"], folder);
  const { speedMPerS, azimuthDeg } = JSON.parse(readFileSync(join(folder, "a.json"), "utf8"));
  // On a flat map the midpoints lie (−38.8, 46.2) and (54.7, 27.3) km east and north of that of Vasilsursk-Kazan.
  expect(Math.abs(speedMPerS - 117.2)).toBeLessThan(2);
  expect(Math.abs(azimuthDeg - 157.9)).toBeLessThan(1);
  expect(readFileSync(join(folder, "a.svg"), "utf8")).toContain("m/s toward 158°");
  expect(await runCli(["drift", scene], folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("--lag") });
});
