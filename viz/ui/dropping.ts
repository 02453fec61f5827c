// The browser's two ways of handing over files.
import { InputError } from "../../src/index.js";
import { h } from "./dom.js";
import type { Desk } from "./files.js";

const MOST_FILES = 20_000;

async function gather(entry: FileSystemEntry, into: Map<string, File>): Promise<void> {
  if (into.size > MOST_FILES) throw new InputError(`there are over ${MOST_FILES} files in it`);
  if (entry.isFile) {
    into.set(entry.fullPath, await new Promise((...ends) => (entry as FileSystemFileEntry).file(...ends)));
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const next = (): Promise<FileSystemEntry[]> => new Promise((...ends) => reader.readEntries(...ends));
  for (let some = await next(); some.length > 0; some = await next())
    for (const inner of some) await gather(inner, into);
}

const byPath = (files: Iterable<File>): Map<string, File> =>
  new Map([...files].map((file) => [file.webkitRelativePath || file.name, file]));

async function dropped({ items, files }: DataTransfer): Promise<Map<string, File>> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some((entry) => entry.isDirectory)) return byPath(files);
  const found = new Map<string, File>();
  for (const entry of entries) await gather(entry, found);
  return found;
}

export function acceptDrops(desk: Desk): void {
  const { classList } = document.body;
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dropping");
  });
  document.addEventListener("dragleave", (event) => classList.toggle("dropping", event.relatedTarget !== null));
  document.addEventListener("drop", (event) => {
    classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    desk.take(dropped(event.dataTransfer));
  });
}

export function chooseFiles(desk: Desk, kind: "files" | "folder"): void {
  const input = h("input", { type: "file", multiple: true, webkitdirectory: kind === "folder" });
  input.addEventListener("change", () => desk.take(byPath(input.files ?? [])));
  input.click();
}
