import { InputError } from "../../src/base/errors.js";
import { type Picture, decodePicture } from "../../src/observations/picture/decode.js";
import { MAX_OBSERVATION_MB, readEchoes } from "../../src/observations/read.js";
import type { Calibration, EchoesResult } from "../../src/observations/types.js";
import type { SourcePicture } from "./source-picture.js";

export interface ReadOrder {
  files: File[];
  linkNames: string[];
  calibration?: Calibration;
}

async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > MAX_OBSERVATION_MB * 1e6)
    throw new InputError(`is too large: the limit is ${MAX_OBSERVATION_MB} MB`, { file: file.name });
  return new Uint8Array(await file.arrayBuffer());
}

export interface Read extends Omit<EchoesResult, "frames"> {
  pictures: (SourcePicture & { time?: string; link?: string })[];
}

/** Of a longer series an even choice is kept. */
const MOST_PICTURES = 32;

export async function readFiles({ files, ...options }: ReadOrder): Promise<Read> {
  const { frames, ...read } = await readEchoes(
    files.map((file) => ({ name: file.name, bytes: () => bytesOf(file) })),
    { ...options, keepFrames: MOST_PICTURES },
  );
  const { sourcePictureOf } = await import("./source-picture.js");
  return {
    ...read,
    pictures: frames.flatMap(({ map, time, link }) => (map ? { ...sourcePictureOf(map), time, link } : [])),
  };
}

/** The pixels as the reader will see them, which a browser's own decoder might turn or recolour. */
export async function decodeFile(file: File): Promise<Picture> {
  return decodePicture(await bytesOf(file), file.name);
}
