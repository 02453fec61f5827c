// What every reader of users' files must stand: other spellings of a text, and damage.
import fc from "fast-check";
import { expect } from "vitest";
import { InputError } from "../../src/base/errors.js";

/** `use` gets the file with a few bytes changed, or cut short. It may only return, or throw an InputError. */
export async function expectSurvivesDamage(
  whole: Uint8Array,
  use: (bytes: Uint8Array) => Promise<unknown>,
  numRuns = 80,
) {
  await use(whole);
  const place = fc.oneof(fc.nat(Math.min(400, whole.length - 1)), fc.nat(whole.length - 1));
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, 10, 32, 45, 57));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(place, byte), { maxLength: 4 }),
    fc.option(place, { freq: 2 }),
    async (changes, length) => {
      const bytes = Uint8Array.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      await use(bytes.slice(0, length ?? undefined)).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).not.toMatch(/\[object/);
      });
    },
  );
  await fc.assert(property, { seed: 17, numRuns });
}

/** A text whose columns are parted by blanks, as editors and spreadsheets save it again. */
export function spellingsOf(text: string): [string, Uint8Array][] {
  const parted = (mark: string) => text.replace(/^ +/gm, "").replace(/ +/g, mark);
  const commas = (own: string) => own.replace(/(?<![\d.:])(\d+)\.(\d+)(?![\d.Z])/g, "$1,$2");
  return Object.entries({
    CRLF: Buffer.from(text.replaceAll("\n", "\r\n")),
    CR: Buffer.from(text.replaceAll("\n", "\r")),
    "a byte-order mark": Buffer.from(`\ufeff${text}`),
    "UTF-16": Buffer.from(`\ufeff${text}`, "utf16le"),
    "big-endian UTF-16": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "a title in Latin-1": Buffer.from(`Messung in Tromsø\n\n${text}`, "latin1"),
    "blank lines": Buffer.from(text.replaceAll("\n", "\n\n")),
    "no last line end": Buffer.from(text.trimEnd()),
    tabs: Buffer.from(parted("\t")),
    commas: Buffer.from(parted(",")),
    semicolons: Buffer.from(parted(";")),
    "semicolons and decimal commas": Buffer.from(commas(parted(";"))),
    "decimal commas": Buffer.from(commas(text)),
  });
}
