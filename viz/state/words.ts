// The library's messages name scene keys and the command's options. The page says them in a student's words.
import { InputError } from "../../src/index.js";
import { questionsOf } from "../observe/reading.js";

/** The page's own controls, by the option that they stand for. */
const CONTROLS = new Map([
  ...questionsOf().map(([name, { label }]) => [name, label] as const),
  ...["at", "transmitter"].map((name) => [name, "Set the stations"] as const),
  ...([
    ["from", "Hours from"],
    ["to", "Hours to"],
    ["delay-offset", "Delay offset"],
  ] as const),
]);

/** Keys whose own words would not do. */
const NAMES = new Map([
  ["maxHops", "number of hops"],
  ["toleranceKm", "accuracy asked for (km)"],
  ["snrDb", "signal-to-noise ratio"],
  ["dopplerHz", "Doppler shift"],
  ["criticalMHz", "critical frequency"],
  ["foF2MHz", "foF2"],
  ["hmF2Km", "hmF2"],
  ["peakKm", "peak height"],
  ["scaleKm", "scale height"],
  ["latDeg", "latitude"],
  ["lonDeg", "longitude"],
  ["frequenciesMHz", "band"],
  ["offsetsS", "instants"],
  ["delayOffsetsMs", "delay offset"],
  ["rz12", "sunspot number"],
  ["ig12", "IG12 index"],
  ["tids", "wave"],
  ["motions", "wave"],
]);

const PHRASES: [RegExp, string][] = [
  [/^link: /, ""],
  [/give (?=--at|--transmitter)/, "use "],
  [/where the MUF is empty/, "where the band has a gap"],
  [/ or ionosphere\.ig12/, ""],
  [/a `hooke` one/, "one of wind"],
];

const PATH = String.raw`(?:radio|ionosphere|field|frequenciesMHz|transmitter|receiver|tids|links|motions|disturbances|delayOffsetsMs)(?:\[\d+\]|\.(?!csv|txt|json|ya?ml|h5|nc|dat)[a-z]\w*)+`;
const WORD = String.raw`maxHops|[a-z][a-z\d]+(?:[A-Z][a-z\d]*)*?(?:Km|MHz|Hz|Deg|DbW|Db|Ms|MPerS|[SWM])`;
/** What is quoted, and a file's name, are the user's own words. */
const KEY = new RegExp(String.raw`"[^"]*"|(?<![\w./-])(${PATH}|(?:${WORD})(?![\w/-]|\.\w))`, "g");

const nameOf = (key: string): string =>
  NAMES.get(key) ??
  key
    .replace(/(?<=[a-z\d])(Km|MHz|Hz|Deg|DbW|Db|Ms|MPerS|[SWM])$/, "")
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** `tids[0].periodS` is "period of wave 1". */
function wordsFor(path: string): string {
  const parts = path.split(".").map((part) => {
    const [, key, index] = /^(\w+)(?:\[(\d+)\])?/.exec(part)!;
    return index ? `${nameOf(key).replace(/s$/, "")} ${Number(index) + 1}` : nameOf(key);
  });
  const owners = parts.slice(0, -1).filter((part) => !["radio", "ionosphere"].includes(part));
  return [parts[parts.length - 1], ...owners.slice(-1)].join(" of ");
}

/** Advice that cannot be followed on the page is left out. */
export function plainly(message: string): string {
  const phrased = PHRASES.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
  const asControls = phrased.replace(
    /(?<=^|\s)--([a-z-]+)(?: [A-Z][A-Z_,]*\b| frequency_MHz\S*)?/g,
    (whole, name: string) => (CONTROLS.has(name) ? `“${CONTROLS.get(name)}”` : whole),
  );
  const clauses = asControls.split(/(?=[:;.] |, or )/);
  const isForeign = (clause: string): boolean => /`|\s--[a-z]/.test(clause);
  return clauses
    .flatMap((clause, i) => {
      if (i > 0 && isForeign(clause)) return [];
      return i > 1 && isForeign(clauses[i - 1]) ? clause.replace(/^, or /, ": ") : clause;
    })
    .join("")
    .replace(KEY, (whole, key: string | undefined, at: number, text: string) => {
      if (!key) return whole;
      const hasArticle = /\b(?:the|an?|its|greater|no|each|[a-z]+'s|positive) $/i.test(text.slice(0, at));
      return (hasArticle ? "" : "the ") + wordsFor(key);
    });
}

/** A fault in a line of a file keeps the keys that stand in that line. */
export function plainMessage(error: unknown): string {
  if (error instanceof InputError && error.place.line !== undefined && !error.message.includes(" --"))
    return error.message;
  return plainly(error instanceof Error ? error.message : String(error));
}

/** One of the library's warnings as a sentence. A file's name at its start keeps its spelling. */
export function sentence(warning: string): string {
  const text = plainly(warning).replace(/\.?$/, ".");
  return /^\S*[./]\S/.test(text) ? text : text[0].toUpperCase() + text.slice(1);
}
