import { readFileSync, readdirSync, readlinkSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { inlinePool } from "../../src/base/pool.js";
import { loadScene } from "../../src/node/load-scene.js";
import { openDraft, writeAtomically } from "../../src/node/output/atomic.js";
import { writeRows } from "../../src/node/output/output.js";
import { createPool } from "../../src/node/pool.js";
import { readInputFile } from "../../src/node/resources.js";
import { scratchFolder } from "../support/cli.js";
import { referencePath } from "../support/shared.js";

afterEach(() => vi.unstubAllEnvs());

test("a discarded draft leaves the old file and nothing else", async () => {
  const folder = scratchFolder({ "a.csv": "old" });
  const draft = await openDraft(join(folder, "a.csv"));
  await draft.write("new");
  await draft.discard();
  expect(readdirSync(folder)).toEqual(["a.csv"]);
  expect(readFileSync(join(folder, "a.csv"), "utf8")).toBe("old");
});

test("writing goes through a link", async () => {
  const folder = scratchFolder({ "a.csv": "old" });
  symlinkSync("a.csv", join(folder, "link.csv"));
  await writeAtomically(join(folder, "link.csv"), "new");
  expect(readlinkSync(join(folder, "link.csv"))).toBe("a.csv");
  expect(readFileSync(join(folder, "a.csv"), "utf8")).toBe("new");
});

test("bad paths and oversized files are refused", async () => {
  const folder = scratchFolder({ "big.csv": "" });
  truncateSync(join(folder, "big.csv"), 300e6);
  await expect(readInputFile(join(folder, "big.csv"))).rejects.toThrow(/300 MB, and the limit is 256 MB/);
  await expect(readInputFile(folder)).rejects.toThrow(/it is a folder/);
  await expect(openDraft(join(folder, "none/a.csv"))).rejects.toThrow(/its folder does not exist/);
});

test("paths in a scene count from its file", async () => {
  expect((await loadScene(referencePath("vasilsursk.scene.json"))).ionosphere).toEqual({
    model: "grid",
    file: referencePath("vasilsursk-grid.csv"),
  });
});

test.each([[[]], [[[], [{ a: 1 }, { a: 2 }], [], [{ a: 3 }]]]])(
  "batches %j stream as valid JSON and CSV",
  async (batches) => {
    const texts = { csv: "", json: "" };
    const outputs = (["csv", "json"] as const).map((format) => ({
      format,
      write: async (data: unknown) => void (texts[format] += data),
    }));
    await writeRows<{ a: number }>(outputs, { key: "rows", columns: ["a"] }, { header: { warnings: [] }, batches });
    expect(JSON.parse(texts.json)).toEqual({ rows: batches.flat(), warnings: [] });
    expect(texts.csv).toBe(batches.length ? "a\n1\n2\n3\n" : "a\n");
  },
);

test("the pool follows a Slurm allocation", () => {
  vi.stubEnv("SLURM_CPUS_PER_TASK", "7");
  expect(createPool().size).toBe(7);
  expect(createPool(1)).toBe(inlinePool);
  expect(() => createPool(1.5)).toThrow(/whole number/);
});
