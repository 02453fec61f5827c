import { readFileSync } from "node:fs";
import { join } from "node:path";
import { rootFolder } from "../support/shared.js";

export const released = (name: string) => join(rootFolder, "test/released/0.1.0", name);
export const releasedJson = (name: string) => JSON.parse(readFileSync(released(name), "utf8"));
