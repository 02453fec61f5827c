// Builds viz/ into dist/assets/viewer/, a folder that any static host can serve.
import { readFileSync, readdirSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { type Plugin, defineConfig } from "vite";
import { listTowns } from "./scripts/towns.js";

const packageFolders = new Set<string>();

/** Notes which packages a bundle draws on. */
function noteLibraries(): Plugin {
  return {
    name: "note-libraries",
    moduleParsed({ id }) {
      const folder = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id.replaceAll("\\", "/"))?.[0];
      if (folder && !id.startsWith("\0")) packageFolders.add(folder);
    },
  };
}

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

function writeLicences(): Plugin {
  return {
    name: "write-licences",
    generateBundle() {
      // The page uses these as they are built already.
      const prebuilt = ["gpu.js", "acorn", "h5wasm", "city-timezones"].map((name) => `node_modules/${name}`);
      const notices = [".", ...[...packageFolders].sort(), ...prebuilt].map(noticeOf);
      this.emitFile({
        type: "asset",
        fileName: "licences.txt",
        source: `${notices.join(`\n\n${"=".repeat(80)}\n\n`)}\n`,
      });
    },
  };
}

/** The worker is an entry of the page's own bundle, so that the two share their chunks. Vite would bundle it apart. */
function workerEntry(): Plugin {
  return {
    name: "worker-entry",
    enforce: "pre",
    load(id) {
      if (!id.endsWith("?entry")) return undefined;
      const chunk = this.emitFile({ type: "chunk", id: id.split("?")[0] });
      return `export default import.meta.ROLLUP_FILE_URL_${chunk};`;
    },
  };
}

function writeTowns(): Plugin {
  return {
    name: "write-towns",
    generateBundle() {
      this.emitFile({ type: "asset", fileName: "towns.json", source: JSON.stringify(listTowns()) });
    },
  };
}

/** The viewer imports the library through two lists of names, and each chunk is to hold only what it uses of them. */
const treeshake = { moduleSideEffects: (id: string) => !resolve(id).startsWith(resolve("src") + sep) };

export default defineConfig({
  root: "viz",
  base: "./",
  logLevel: "warn",
  plugins: [workerEntry(), noteLibraries(), writeTowns(), writeLicences()],
  build: {
    outDir: "../dist/assets/viewer",
    emptyOutDir: true,
    target: "es2023",
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 700,
    reportCompressedSize: false,
    // Its helper needs a document, which the worker lacks.
    modulePreload: false,
    rolldownOptions: {
      // A megabyte that is installed with the package anyway: src/node/viewer/files.ts puts it beside the page.
      external: ["h5wasm"],
      output: { paths: { h5wasm: "../h5wasm/hdf5_hl.js" } },
      treeshake,
      checks: { pluginTimings: false, ineffectiveDynamicImport: false },
    },
  },
});
