// Layouts of text that are told by their shape, since they carry no signature.
import { printedKind } from "../formats/kinds.js";
import { looseCells, looseNumber, sniffText } from "../formats/loose-lines.js";

export const AS_IONOSPHERE = "put it in the scene, as in ionosphere: {model: grid, file: FILE}";

/** The line above the numbers where WebPlotDigitizer exports all its datasets. */
export const AXES_LINE = /^"?X"?([,;\t| ]) ?"?Y"?(?:\1 ?"?X"?\1 ?"?Y"?)*[ \t,;|]*$/im;

const SNIFFED_BYTES = 60_000;
const MAX_TITLE_LINES = 200;
const FEWEST_FREQUENCIES = 12;

/** The index of the first line that is full of numbers, if they all rise or all fall. Otherwise −1. */
export function frequencyLine(lines: readonly string[]): number {
  for (const [index, line] of lines.slice(0, MAX_TITLE_LINES).entries()) {
    // The first may be the corner, and the last may be cut.
    const numbers = looseCells(line).map(looseNumber).slice(1, -1);
    const tail = numbers.slice(numbers.findLastIndex(Number.isNaN) + 1);
    if (tail.length < FEWEST_FREQUENCIES - 2) continue;
    const isInOrder = tail.slice(1).every((value, i) => (value - tail[i]) * (tail[1] - tail[0]) > 0);
    // The title of a table may list its frequencies too.
    const next = lines.slice(index + 1).find((below) => /[^\s,;|"]/.test(below)) ?? "0";
    return isInOrder && /^[\s"]*[-+.]?\d/.test(next) ? index : -1;
  }
  return -1;
}

export function isMatrix(bytes: Uint8Array): boolean {
  return frequencyLine(sniffText(bytes, SNIFFED_BYTES).split(/[\r\n]+/)) >= 0;
}

/** For text that is no table of echoes: what else it seems to be, and what to do with it. */
export function otherKind(bytes: Uint8Array): string | undefined {
  const [printed, text] = [printedKind(bytes), sniffText(bytes, 4096)];
  if (printed === "iri-listing") return `is a listing of IRI, and holds no echoes: ${AS_IONOSPHERE}`;
  if (printed === "peaks")
    return "is a table of measured foF2 or hmF2, and holds no echoes: put it in the scene, as in ionosphere: {model: iri, peaks: FILE}";
  if (/^ionosphere:/m.test(text)) return "is a scene, and holds no echoes";
  if (/^frequencyMHz:[^]*\bpixel\b/m.test(text))
    return "is a calibration: give it with --calibration, and the pictures as the files";
  return /^(?=.*(?:height|alt)).*(?:\bne\b|\bne_|density)/im.test(text)
    ? `is a table of densities, and holds no echoes: ${AS_IONOSPHERE}`
    : undefined;
}
