// A sounder's amplitudes, or a picture's own pixels, as an image with even axes to lie under the picks.
import { bisectCenter } from "d3-array";
import { rgb } from "d3-color";
import { type AmplitudeMap, type Domain, fractionOf, greyScaleOf } from "../../src/inner.js";

export interface SourcePicture {
  width: number;
  height: number;
  /** Red, green, blue and opacity, by rows from the top. */
  rgba: Uint8ClampedArray<ArrayBuffer>;
  /** The image's edges. */
  frequencyMHz: Domain;
  groupPathKm: Domain;
}

const MOST_SIDE_PX = 900;

/** Where a pixel covers several cells it shows the strongest, so no thin trace is lost. */
export function sourcePictureOf(map: AmplitudeMap): SourcePicture {
  const { frequenciesMHz, rows, values, colors, firstPathKm, stepKm } = map;
  const last = frequenciesMHz.length - 1;
  const halfMHz = (frequenciesMHz[last] - frequenciesMHz[0]) / Math.max(1, last) / 2;
  const [fromMHz, toMHz] = [frequenciesMHz[0] - halfMHz, frequenciesMHz[last] + halfMHz];
  const rowsAPixel = Math.ceil(rows / MOST_SIDE_PX);
  const [width, height] = [MOST_SIDE_PX, Math.ceil(rows / rowsAPixel)];
  const scale = greyScaleOf(map);
  const greys = Array.from({ length: 64 }, (_, i) => rgb(scale.ramp(i / 63)).r);
  const columnAt = (x: number): number => bisectCenter(frequenciesMHz, fromMHz + ((toMHz - fromMHz) * x) / width);
  const rgba = new Uint8ClampedArray(4 * width * height);
  for (let x = 0; x < width; x++) {
    const [left, right] = [columnAt(x + 0.25), columnAt(x + 0.75)];
    for (let y = 0; y < height; y++) {
      let [strongest, best] = [-Infinity, -1];
      for (let column = left; column <= right; column++)
        for (let row = y * rowsAPixel; row < Math.min(rows, (y + 1) * rowsAPixel); row++)
          if (values[column * rows + row] > strongest) strongest = values[(best = column * rows + row)];
      if (best < 0) continue;
      const at = 4 * ((height - 1 - y) * width + x);
      if (colors) rgba.set(colors.subarray(3 * best, 3 * best + 3), at);
      else rgba.fill(greys[Math.round(63 * fractionOf(scale, strongest))], at, at + 3);
      rgba[at + 3] = 255;
    }
  }
  const lowKm = firstPathKm - stepKm / 2;
  return {
    width,
    height,
    rgba,
    frequencyMHz: [fromMHz, toMHz],
    groupPathKm: [lowKm, lowKm + height * rowsAPixel * stepKm],
  };
}
