// Browsers round exp, sin and their like otherwise than Node, and the search for rays can hang on a last bit.
import { ELEMENTARY_BASE64 } from "./elementary.generated.js";

/** Functions to stand in for those of `Math`, with which a worker computes what the command does. */
export function nodeArithmetic(): Partial<Math> {
  const bytes = Uint8Array.from(atob(ELEMENTARY_BASE64), (letter) => letter.charCodeAt(0));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
  return Object.fromEntries(Object.entries(exports).filter(([name]) => name in Math));
}
