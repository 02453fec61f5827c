// Compiles assembly/ in both precisions and embeds the result, so that it loads under any bundler with no file URL.
// The search works in f64 and is built in only once. The fit's part is a module of its own, which other jobs never load.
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
  return readFileSync(`build/${target}.wasm`).toString("base64");
}

const single = await compile("single", "assembly/index.ts");
const double = await compile("double", "assembly/index.ts", "assembly/search/index.ts");
writeOutput(
  "src/kernel/binary.generated.ts",
  `export const KERNEL_BASE64: Record<"single" | "double", string> = ${JSON.stringify({ single, double })};\n`,
);
writeOutput(
  "src/kernel/fit-binary.generated.ts",
  `export const FIT_KERNEL_BASE64: string = "${await compile("fit", "assembly/fit/index.ts")}";\n`,
);
writeOutput(
  "viz/work/elementary.generated.ts",
  `export const ELEMENTARY_BASE64: string = "${await compile("elementary", "assembly/elementary.ts")}";\n`,
);
