// From the files that a user names to what is read as one: gzip and zip are unpacked, and Digital RF is gathered.
import { InputError } from "../../base/errors.js";
import { isWav, isZip } from "../../formats/kinds.js";
import { counted } from "../../text/words.js";
import { MAX_OBSERVATION_MB } from "../read.js";
import type { ObservationFile } from "../types.js";
import { digitalRfPart } from "./names.js";

/** For a WAV file or a zip. An hour of a KiwiSDR's I and Q has 173 MB. */
export const MAX_RECORDING_MB = 1000;
const MOST_MEMBERS = 2000;
/** What a desktop adds to a folder. */
const LITTER = /(?:^|\/)(?:__MACOSX\/|\.[^/]*$|Thumbs\.db$|tmp\.rf@)|\/$/;

/** One file, or all those of a Digital RF channel. */
export type Source = { name: string; link?: string } & ({ bytes: Uint8Array } | { parts: ObservationFile[] });

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b && bytes.length > 18;

function checkSize(size: number, limitMb: number, file: string): void {
  if (size > limitMb * 1e6) throw new InputError(`is too large: the limit is ${limitMb} MB`, { file });
}

/** Grape files are published compressed. The size that the file states bounds what is unpacked. */
export async function bytesOf({ name: file, bytes: given }: ObservationFile): Promise<Uint8Array> {
  const bytes = typeof given === "function" ? await given() : given;
  checkSize(bytes.length, isWav(bytes) || isZip(bytes) ? MAX_RECORDING_MB : MAX_OBSERVATION_MB, file);
  if (!isGzip(bytes)) return bytes;
  const size = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
  if (size > MAX_OBSERVATION_MB * 1e6)
    throw new InputError(`the gzip file is cut short, or too large: the limit is ${MAX_OBSERVATION_MB} MB`, { file });
  try {
    return (await import("fflate")).gunzipSync(bytes, { out: new Uint8Array(size) });
  } catch {
    throw new InputError("the gzip file is damaged", { file });
  }
}

/** The files in a zip, each unpacked when its turn comes. Undefined for anything else, a workbook included. */
export async function membersOf(
  bytes: Uint8Array,
  { name: file, link }: Omit<ObservationFile, "bytes">,
): Promise<ObservationFile[] | undefined> {
  if (!isZip(bytes)) return undefined;
  const { unzipSync } = await import("fflate");
  function unzip(
    filter: (entry: { name: string; originalSize: number }) => boolean,
    name = file,
  ): Record<string, Uint8Array> {
    try {
      return unzipSync(bytes, { filter });
    } catch (error) {
      throw error instanceof InputError
        ? error
        : new InputError("the zip file is damaged or cut short", { file: name });
    }
  }
  const sizes = new Map<string, number>();
  let count = 0;
  unzip(({ name, originalSize }) => {
    if (++count > MOST_MEMBERS)
      throw new InputError(`holds more than ${counted(MOST_MEMBERS, "file")}: unpack it`, { file });
    if (!LITTER.test(name)) sizes.set(name, originalSize);
    return false;
  });
  if (["[Content_Types].xml", "xl/workbook.xml", "mimetype"].some((name) => sizes.has(name))) return undefined;
  return [...sizes.keys()].sort().map((member) => {
    const name = `${file}/${member}`;
    const unpack = (): Promise<Uint8Array> => {
      checkSize(sizes.get(member)!, MAX_OBSERVATION_MB, name);
      const isIt = (entry: { name: string; originalSize: number }): boolean =>
        entry.name === member && entry.originalSize === sizes.get(member);
      return Promise.resolve(unzip(isIt, name)[member]);
    };
    return { name, link, bytes: unpack };
  });
}

/** A file that cannot be opened comes as its error, so that the others can go on. */
export async function* sourcesOf(
  files: readonly ObservationFile[],
  isInZip = false,
): AsyncGenerator<Source | InputError> {
  const channels = new Map<string, ObservationFile[]>();
  for (const file of files) {
    const { name, link } = file;
    const folder = digitalRfPart(name)?.folder;
    if (folder !== undefined) {
      if (!channels.has(folder)) channels.set(folder, []);
      channels.get(folder)!.push(file);
      continue;
    }
    try {
      const bytes = await bytesOf(file);
      const members = isInZip ? undefined : await membersOf(bytes, file);
      if (members?.length === 0) throw new InputError("the zip holds no files", { file: name });
      // Beside Digital RF lie its owner's notes and pictures.
      const parts = members?.filter((member) => digitalRfPart(member.name)) ?? [];
      if (members) yield* sourcesOf(parts.length > 0 ? parts : members, true);
      else yield { name, link, bytes };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      yield error;
    }
  }
  for (const [name, parts] of channels) yield { name, link: parts[0].link, parts };
}
