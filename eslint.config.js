import { builtinModules } from "node:module";
import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

/** The parts of src/, lowest first. A part imports only from its own layer and those before it. */
const LAYERS = [
  ["base"],
  ["geo", "text"],
  ["formats"],
  ["tables"],
  ["validation", "kernel"],
  ["disturbances"],
  ["scene"],
  ["medium"],
  ["engine"],
  ["homing"],
  ["sounding"],
  ["observations"],
  ["inference", "crescents"],
  ["survey"],
  ["sweep"],
  ["plot"],
  ["tasks.ts", "index.ts"],
  ["inner.ts"],
  ["node"],
  ["cli"],
].map((parts) => parts.map((part) => `./src/${part}`));

const layerZones = LAYERS.slice(0, -1).map((target, i) => ({
  target,
  from: LAYERS.slice(i + 1).flat(),
  message: "Imports run one way: see LAYERS in eslint.config.js.",
}));

const viewerZone = {
  target: "./viz",
  from: "./src",
  except: ["./index.ts", "./inner.ts"],
  message: "The viewer takes what is not public through src/inner.ts.",
};

const NODE_ONLY = "Only src/node/ and src/cli/ may use Node: the rest also runs in a browser.";

const nodeImport = { selector: "ImportExpression[source.value=/^node:/]", message: NODE_ONLY };

const roundedPower = {
  selector: "BinaryExpression[operator='**'][right.value!=2][left.value!=2]",
  message: "Browsers round ** otherwise than Node. Use power() from src/base/power.ts.",
};

export default defineConfig(
  // ESLint cannot parse AssemblyScript's decorators; asc checks assembly/ with warnings as failures.
  globalIgnores(["assembly/", "build/", "coverage/", "dist/", "out/", "test/released/*/", "**/*.generated.ts"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["**/*.{js,mjs}"],
    languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly" } },
  },
  {
    files: ["{src,viz,bench,scripts}/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{src,viz}/**/*.ts"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts", ".js"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createTypeScriptImportResolver()],
    },
    rules: {
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { basePath: import.meta.dirname, zones: [...layerZones, viewerZone] }],
    },
  },
  {
    // What the package imports must be installed with it.
    files: ["src/**/*.ts"],
    rules: { "import-x/no-extraneous-dependencies": ["error", { devDependencies: false }] },
  },
  {
    files: ["{src,viz}/**/*.ts"],
    ignores: ["src/node/**", "src/cli/**", "viz/*.config.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          paths: builtinModules.map((name) => ({ name, message: NODE_ONLY })),
          patterns: [{ group: ["node:*"], message: NODE_ONLY }],
        },
      ],
      "no-restricted-syntax": ["error", nodeImport],
      "no-restricted-globals": ["error", ...["process", "Buffer"].map((name) => ({ name, message: NODE_ONLY }))],
    },
  },
  {
    // All that a fit computes with, so that the viewer's is the command's.
    files: ["src/{base,geo,disturbances,medium,observations,inference}/**/*.ts"],
    rules: {
      "no-restricted-syntax": ["error", nodeImport, roundedPower],
      "no-restricted-properties": [
        "error",
        ...["pow", "expm1", "log1p", "sinh", "cosh", "tanh"].map((property) => ({
          object: "Math",
          property,
          message: "Browsers round it otherwise than Node. Use Math.exp or Math.log.",
        })),
      ],
    },
  },
);
