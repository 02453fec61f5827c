import type { Resources } from "../../src/base/resources.js";
import { readDataFile } from "../../src/node/data/folder.js";
import { dataFolder } from "./shared.js";

/** The data folder, with the text of some files edited, or the files hidden by an edit that returns undefined. */
export function dataResources(edits: Record<string, (text: string) => string | undefined> = {}): Resources {
  return {
    readFile: () => Promise.reject(new Error("no scene files here")),
    async readData(name) {
      const bytes = await readDataFile(name, dataFolder);
      if (!bytes || !(name in edits)) return bytes;
      const text = edits[name](new TextDecoder().decode(bytes));
      return text === undefined ? undefined : new TextEncoder().encode(text);
    },
  };
}

export const noData: Resources = { ...dataResources(), readData: () => Promise.resolve(undefined) };

/** An edit of one line, counted from 1. */
export const onLine = (line: number, edit: (text: string) => string) => (text: string) =>
  text
    .split("\n")
    .map((each, i) => (i + 1 === line ? edit(each) : each))
    .join("\n");
