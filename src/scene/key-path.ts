import { InputError } from "../base/errors.js";
import { quote } from "../text/words.js";

export type Step = string | number;

/** `tids[0].amplitude`, or `tids.0.amplitude`, which needs no quotes in a shell. */
export function parsePath(path: string): Step[] {
  if (!/^[A-Za-z$][\w$]*(?:\.[A-Za-z]\w*|\.\d+|\[\d+\])*$/.test(path))
    throw new InputError(`${quote(path)} is not the path of a scene value, such as tids[0].amplitude`);
  return splitPath(path);
}

/** The same with no check, for a path that may end in whatever key a user typed. */
export function splitPath(path: string): Step[] {
  return (path.match(/[^.[\]]+/g) ?? []).map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}

export function formatPath(steps: readonly PropertyKey[]): string {
  const parts = steps.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step).slice(0, 60)}`));
  return parts
    .join("")
    .replace(/^\./, "")
    .replace(/\p{Cc}/gu, " ");
}
