// Writes docs/reference.md from the library's types and their comments. With --check it only fails if the page is stale.
import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import ts from "typescript";

const PAGE = "docs/reference.md";
const [BROWSER, NODE] = ["src/index.ts", "src/node/index.ts"];
const OPENING = `# The library's reference

\`npm run docs\` makes this page from the types. [The library](library.md) has examples, and your editor shows the types of results.
An argument in brackets may be left out.`;

const program = ts.createProgram([NODE], { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
const checker = program.getTypeChecker();

function exportsOf(file: string): ts.Symbol[] {
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!)
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .sort((a, b) => a.name.localeCompare(b.name, "en"));
}

const oneLine = (text: string): string => text.replace(/\s+/g, " ");
const described = new Set<ts.Declaration | undefined>();

/** An option that several types share is described where it first stands. */
function entry(code: string, symbol: ts.Symbol): string {
  const comment = described.has(symbol.declarations?.[0]) ? [] : symbol.getDocumentationComment(checker);
  described.add(symbol.declarations?.[0]);
  return `- \`${oneLine(code)}\` ${oneLine(ts.displayPartsToString(comment))}`;
}

function functionEntry(symbol: ts.Symbol): string[] {
  const declaration = symbol.valueDeclaration;
  if (!declaration || !ts.isFunctionDeclaration(declaration)) return [];
  const parameters = declaration.parameters.map(({ type, initializer, questionToken, name }) => {
    const typeText = type?.getText() ?? checker.typeToString(checker.getTypeAtLocation(name));
    // A type of our own says more than a parameter's name.
    const text = /^(?:string|number)\b/.test(typeText) ? `${name.getText()}: ${typeText}` : typeText;
    return (initializer ?? questionToken) ? `[${text.replace(/^\| /, "")}]` : text.replace(/^\| /, "");
  });
  return [entry(`${symbol.name}(${parameters.join(", ")}): ${declaration.type?.getText()}`, symbol)];
}

const all = exportsOf(NODE);
const common = checker.getDeclaredTypeOfSymbol(all.find(({ name }) => name === "RunOptions")!);

function optionsSection(symbol: ts.Symbol): string[] {
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const entries = type
    .getProperties()
    .filter(({ name }) => type === common || !common.getProperty(name))
    .map((key) => {
      const keyType = checker.typeToString(checker.getNonNullableType(checker.getTypeOfSymbol(key)));
      return entry(`${key.name}${key.flags & ts.SymbolFlags.Optional ? "?" : ""}: ${keyType}`, key);
    });
  return [`### ${symbol.name}`, entries.join("\n")];
}

const everywhere = exportsOf(BROWSER);
const text = [
  OPENING,
  "## Functions",
  everywhere.flatMap(functionEntry).join("\n"),
  "## In Node only",
  all.flatMap((symbol) => (everywhere.includes(symbol) ? [] : functionEntry(symbol))).join("\n"),
  "## Options",
  "Those of a computation include `RunOptions`. An option that several types share is described under the first.",
  ...all.filter(({ name }) => name.endsWith("Options")).flatMap(optionsSection),
].join("\n\n");
const page = await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE });

if (!process.argv.includes("--check")) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, "utf8") !== page) throw new Error(`${PAGE} is stale: run \`npm run docs\``);
