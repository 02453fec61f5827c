// Compiles assembly/ in both precisions and embeds the result, so that it loads under any bundler with no file URL.
// The search works in f64 and is built in only once.
import { readFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { writeOutput } from "./write-output.js";

async function compile(target: string, ...entries: string[]): Promise<string> {
  let messages = "";
  const stderr = { write: (text: string | Uint8Array): void => void (messages += String(text)) };
  const { error } = await asc.main([...entries, "--target", target], { stderr });
  if (error || messages.includes("WARNING")) {
    console.error(messages || error?.message);
    process.exit(1);
  }
  return `  ${target}: "${readFileSync(`build/${target}.wasm`).toString("base64")}",\n`;
}

const entries = (await compile("single")) + (await compile("double", "assembly/search/index.ts"));
writeOutput(
  "src/kernel/binary.generated.ts",
  `export const KERNEL_BASE64: Record<"single" | "double", string> = {\n${entries}};\n`,
);
