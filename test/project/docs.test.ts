// Each page's `sh` and `js` blocks run in order, in an empty folder that has the package and no IRI data.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { commandPath, scratchFolder } from "../support/cli.js";
import { rootFolder } from "../support/shared.js";

const pages = ["README.md", ...readdirSync(join(rootFolder, "docs")).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith(".md"),
);
const textOf = (page: string) => readFileSync(join(rootFolder, page), "utf8");
const blocksOf = (page: string) => [...textOf(page).matchAll(/^```(sh|js)\n(.*?)^```/gms)];

test.for(pages.filter((page) => blocksOf(page).length > 0))(
  "the commands and snippets of %s run",
  { timeout: 400_000 },
  async (page) => {
    const folder = scratchFolder();
    const bin = join(folder, "node_modules/.bin");
    mkdirSync(bin, { recursive: true });
    symlinkSync(rootFolder, join(folder, "node_modules/ionoray"));
    symlinkSync(commandPath, join(bin, "ionoray"));
    const env = { ...process.env, IONORAY_DATA: join(folder, "no-data"), PATH: bin + delimiter + process.env.PATH };
    for (const [, language, code] of blocksOf(page)) {
      writeFileSync(join(folder, "snippet.mjs"), code);
      const [program, ...words] = language === "js" ? [process.execPath, "snippet.mjs"] : ["bash", "-e", "-c", code];
      const { status, stderr } = spawnSync(program, words, {
        cwd: folder,
        env,
        encoding: "utf8",
        stdio: ["ignore", "ignore", "pipe"],
      });
      expect(status, `${code}\n${stderr}`).toBe(0);
      await new Promise(setImmediate);
    }
  },
);

const anchorsOf = (page: string) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );

test("every link between pages leads somewhere, and the README lists every page", () => {
  const broken = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(rootFolder, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  expect(pages.slice(1).filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});
