// Draws the crescent example. Further arguments go to the command.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";

const FIGURE = "out/crescent.png";

mkdirSync(dirname(FIGURE), { recursive: true });
const words = ["ionogram", "scenes/crescent.yaml", "--out", FIGURE, ...process.argv.slice(2)];
console.error(`ionoray ${words.join(" ")}`);
const { status } = spawnSync(process.execPath, ["dist/cli/main.js", ...words], { stdio: "inherit" });
if (status === 0) console.log(`The figure is in ${resolve(FIGURE)}`);
process.exitCode = status ?? 1;
