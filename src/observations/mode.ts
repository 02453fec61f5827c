import { InputError, type Place } from "../base/errors.js";
import type { Mode } from "../scene/types.js";
import { quote } from "../text/words.js";
import type { ObservedEcho } from "./types.js";

/** The second of each pair is the Cyrillic letter. */
const MODES: [RegExp, Mode | undefined][] = [
  [/^(?:[oо](?:[- ]?(?:mode|ray|wave))?|ord(?:inary)?)$/i, "O"],
  [/^(?:[xх](?:[- ]?(?:mode|ray|wave))?|ext(?:raordinary)?)$/i, "X"],
  [/^(?:|o[/+]?x|both|unknown|n\/?a|nan|[-?]+)$/i, undefined],
];

/** O or X, perhaps after hops and a layer, as in 1Fo or 2F2x. */
export function readMode(spelling: string, place: Place): Pick<ObservedEcho, "mode" | "label"> {
  const [, label, rest = spelling] = /^(\d?(?:Es|E|F[12]?))[-_ ]?(ox|o|x|)$/i.exec(spelling) ?? [];
  const found = MODES.find(([pattern]) => pattern.test(rest));
  if (!found) throw new InputError(`the mode ${quote(spelling)} is neither O nor X`, place);
  return { mode: found[1], label: label?.toUpperCase().replace("ES", "Es") };
}
