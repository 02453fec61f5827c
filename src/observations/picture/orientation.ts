// A camera stores its pixels as the sensor lay, and says in EXIF how a viewer is to turn them. Ticks are read in a viewer.

interface Pixels {
  width: number;
  height: number;
  rgb: Uint8Array;
}

const ORIENTATION_TAG = 0x112;
const ENTRY_BYTES = 12;

/** EXIF's number from 1 to 8, from the content of an APP1 segment. Undefined if it has none. */
export function exifOrientation(segment: Uint8Array): number | undefined {
  if (segment.length < 14 || String.fromCharCode(...segment.subarray(0, 4)) !== "Exif") return undefined;
  const tiff = new DataView(segment.buffer, segment.byteOffset + 6, segment.length - 6);
  const isLittle = tiff.getUint8(0) === 0x49;
  const directory = tiff.getUint32(4, isLittle);
  if (directory + 2 > tiff.byteLength) return undefined;
  const end = Math.min(tiff.byteLength, directory + 2 + ENTRY_BYTES * tiff.getUint16(directory, isLittle));
  for (let at = directory + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES)
    if (tiff.getUint16(at, isLittle) === ORIENTATION_TAG) return tiff.getUint16(at + 8, isLittle);
  return undefined;
}

export function upright(stored: Pixels, orientation = 1): Pixels {
  if (orientation < 2 || orientation > 8) return stored;
  const isTransposed = orientation >= 5;
  const [flipsX, flipsY] = [[2, 3, 7, 8].includes(orientation), [3, 4, 6, 7].includes(orientation)];
  const [width, height] = isTransposed ? [stored.height, stored.width] : [stored.width, stored.height];
  const rgb = new Uint8Array(stored.rgb.length);
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      const [u, v] = isTransposed ? [y, x] : [x, y];
      const from = 3 * ((flipsY ? stored.height - 1 - v : v) * stored.width + (flipsX ? stored.width - 1 - u : u));
      for (let channel = 0; channel < 3; channel++) rgb[at++] = stored.rgb[from + channel];
    }
  return { width, height, rgb };
}
