/* eslint-disable no-control-regex -- signatures are bytes */
// What a file seems to be, by its content: for choosing a reader, and for telling a user why there is none.
import { sniffText } from "./loose-lines.js";

const SNIFFED_BYTES = 16_384;

const UNPACK = "unpack it";
const AS_PNG = "save an ionogram as PNG";
const AS_WAV = "save a recording as WAV";
const AS_NETCDF = "convert a grid to NetCDF";

/** Formats that nothing here reads, by their first bytes. */
const BINARY: [RegExp, what: string, remedy: string][] = [
  [/^\xd0\xcf\x11\xe0/, "an old or locked Office workbook", "save the sheet as .xlsx or CSV"],
  [/^PK.{28}mimetype.{0,40}opendocument/s, "an OpenDocument file", "save the sheet as .xlsx or CSV"],
  [/^(?:\xff\xfe\0\0|\0\0\xfe\xff)/, "in UTF-32", "save it as UTF-8"],
  [/^\x1f\x8b/, "compressed with gzip", UNPACK],
  [/^(?:BZh\d1AY|\xfd7zXZ|\(\xb5\/\xfd|\x1f\x9d)/, "a compressed file", UNPACK],
  [/^(?:7z\xbc\xaf|Rar!|.{257}ustar)/s, "an archive", UNPACK],
  [/^GIF8/, "a GIF picture", AS_PNG],
  [/^(?:II\*\0|MM\0\*)/, "a TIFF picture", AS_PNG],
  [/^BM.{4}\0{4}/s, "a BMP picture", AS_PNG],
  [/^RIFF.{4}WEBP/s, "a WebP picture", AS_PNG],
  [/^.{4}ftyp/s, "a film or a HEIC or AVIF picture", AS_PNG],
  [/^%(?:PDF|!PS)/, "a PDF or PostScript document", AS_PNG],
  [/^(?:fLaC|OggS|ID3[^ -~])/, "compressed sound", AS_WAV],
  [/^GRIB/, "a GRIB file", AS_NETCDF],
  [/^\xcd\xf3\0|^\xcd\xf2`/, "in NASA's Common Data Format", AS_NETCDF],
  [/^\x93NUMPY/, "a NumPy array", "save it with numpy.savetxt or h5py"],
  [/^\0RIQ/, "a VIPIR recording of raw pulses (RIQ)", "give the NGI file made from it"],
  [/^[\x02-\x07]<[\xfe\xff]/, "a Digisonde's raw ionogram (RSF or SBF)", "export its echoes as text with SAO Explorer"],
];

const TEXT: [RegExp, what: string, remedy: string][] = [
  [/^\s*(?:<\?xml[^>]*>\s*)?(?:<!DOCTYPE[^>]*>\s*)?<SAORecord/, "SAO-XML", "export it as SAO-4 with SAO Explorer"],
  [/^\s*(?:<\?xml[^>]*>\s*)?(?:<!DOCTYPE[^>]*>\s*)?<svg/, "an SVG picture", AS_PNG],
  [/^\s*<(?:!doctype html|html)/i, "a web page", "save the data that it shows or links to"],
  [/^\s*<\?xml/, "an XML document", "export its data as CSV"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", "fetch the file itself with git lfs pull"],
  [/^.{60}IONEX VERSION/, "an IONEX map of electron content", "it holds neither echoes nor a height profile"],
  [/^.{60}RINEX VERSION/, "a RINEX file of satellite signals", "it holds neither echoes nor a height profile"],
  [/^# Created by Octave/, "in Octave's text format", "save it with -v7"],
  [/^DVL V\d/, "a Digisonde's list of drift velocities", "it holds neither echoes nor a height profile"],
];

const startsAt = (bytes: Uint8Array, at: number, signature: string): boolean =>
  String.fromCharCode(...bytes.subarray(at, at + signature.length)) === signature;

/** Such as "is a GIF picture: save an ionogram as PNG". Undefined if the file is of no kind known to be foreign. */
export function foreignKind(bytes: Uint8Array): string | undefined {
  const [head, text] = [String.fromCharCode(...bytes.subarray(0, 512)), sniffText(bytes)];
  const found = BINARY.find(([pattern]) => pattern.test(head)) ?? TEXT.find(([pattern]) => pattern.test(text));
  return found && `is ${found[1]}: ${found[2]}`;
}

export const isZip = (bytes: Uint8Array): boolean => startsAt(bytes, 0, "PK\x03\x04");
export const isPicture = (bytes: Uint8Array): boolean =>
  startsAt(bytes, 0, "\x89PNG") || startsAt(bytes, 0, "\xff\xd8\xff");
export const isWav = (bytes: Uint8Array): boolean =>
  ["RIFF", "RF64", "BW64"].some((tag) => startsAt(bytes, 0, tag)) && startsAt(bytes, 8, "WAVE");

/** HDF5's signature may follow a block of 512 bytes or a power of two more, as in MATLAB's -v7.3 files. */
export function arrayContainer(bytes: Uint8Array): "netcdf3" | "hdf5" | "mat5" | undefined {
  if (startsAt(bytes, 0, "CDF") && bytes[3] <= 5) return "netcdf3";
  for (let at = 0; at < bytes.length; at = 2 * at || 512) if (startsAt(bytes, at, "\x89HDF\r\n\x1a\n")) return "hdf5";
  return /^MATLAB \d\.\d MAT-file/.test(sniffText(bytes, 32)) ? "mat5" : undefined;
}

const PRINTED = {
  "iri-listing": /yyyy\/mmdd\(or|Ne\/NmF2|Selected[\s,;"]+parameters[\s,;"]+are/i,
  digisonde: /\bFreq\W+Range\W+Pol\W+MPA\W+Amp\b/i,
  shigaraki: /Shigaraki\W+ionosonde/i,
  peaks: /GIRO\W+Tabulated|^(?!.*(?:freq|delay|path|[:=]))[# \t"]*(?:date|time|utc?|year).*\b(?:foF2|hmF2)/im,
};

/** Text that some program prints in a layout of its own. */
export function printedKind(bytes: Uint8Array): keyof typeof PRINTED | undefined {
  const text = sniffText(bytes, SNIFFED_BYTES);
  return (Object.keys(PRINTED) as (keyof typeof PRINTED)[]).find((kind) => PRINTED[kind].test(text));
}
