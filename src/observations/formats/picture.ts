// An ionogram kept as a PNG or JPEG picture, with two known ticks on each axis.
import { InputError } from "../../base/errors.js";
import { emptyMap } from "../amplitude-map.js";
import { checkCalibration } from "../calibration.js";
import { pickFromPicture } from "../picking/pick.js";
import { type Area, findArea } from "../picture/area.js";
import { cellHeightPx, mergeRepeatedColumns } from "../picture/cells.js";
import { colorScale } from "../picture/color-scale.js";
import { colorAt, decodePicture, type Picture } from "../picture/decode.js";
import { PATH_KM_PER, PLAUSIBLE, RANGE_QUANTITIES } from "../range.js";
import { outsideTime } from "../times.js";
import type { AmplitudeMap, Calibration, Reader, Ticks } from "../types.js";

const SMALLEST_AREA_PX = 24;

const valueAt = ([a, b]: Ticks, pixel: number): number =>
  a.value + ((pixel - a.pixel) * (b.value - a.value)) / (b.pixel - a.pixel);

function areaOf(picture: Picture, calibration: Calibration, upward: Ticks, file: string): Area {
  const { width, height } = picture;
  const { area, colorBar, frequencyMHz } = calibration;
  function inside(what: string, xs: number[], ys: number[]): Area {
    // A tick on the far edge of a picture with no margins is one past the last pixel.
    const fits = (size: number) => (pixel: number) => pixel >= -1 && pixel <= size;
    if (!xs.every(fits(width)) || !ys.every(fits(height)))
      throw new InputError(`the calibration's ${what} outside this picture of ${width} × ${height} pixels`, { file });
    const [[left, right], [top, bottom]] = [xs, ys].map((pixels, axis) =>
      pixels
        .map((pixel) => Math.max(0, Math.min(Math.round(pixel), (axis ? height : width) - 1)))
        .sort((a, b) => a - b),
    );
    return { left, right, top, bottom };
  }
  const pixelsOf = (ticks: Ticks): number[] => ticks.map(({ pixel }) => pixel);
  if (colorBar) inside("colorBar lies", [colorBar.weak[0], colorBar.strong[0]], [colorBar.weak[1], colorBar.strong[1]]);
  const found = area
    ? inside("area lies", [area.left, area.right], [area.top, area.bottom])
    : findArea(picture, inside("ticks lie", pixelsOf(frequencyMHz), pixelsOf(upward)));
  if (Math.min(found.right - found.left, found.bottom - found.top) < SMALLEST_AREA_PX)
    throw new InputError(`the plotting area is under ${SMALLEST_AREA_PX} pixels across: check the calibration`, {
      file,
    });
  return found;
}

/** A cell for each pixel of the plotting area, with levels from 0 to 1. */
export function pictureMap(picture: Picture, calibration: Calibration, file: string): AmplitudeMap {
  const quantity = RANGE_QUANTITIES.find((name) => calibration[name]) ?? "groupPathKm";
  const upward = calibration[quantity] as Ticks;
  const area = areaOf(picture, calibration, upward, file);
  const levelOf = colorScale(picture, area, calibration.colorBar);
  const frequencyMHzAt = (x: number): number => valueAt(calibration.frequencyMHz, x);
  const pathKmAt = (y: number): number => valueAt(upward, y) * PATH_KM_PER[quantity];

  const xAt = (column: number): number =>
    frequencyMHzAt(1) > frequencyMHzAt(0) ? area.left + column : area.right - column;
  const yAt = (row: number): number => (pathKmAt(1) > pathKmAt(0) ? area.top + row : area.bottom - row);
  const [columns, rows] = [area.right - area.left + 1, area.bottom - area.top + 1];
  const [topMHz, topKm] = [frequencyMHzAt(xAt(columns - 1)), pathKmAt(yAt(rows - 1))];
  if (topMHz > PLAUSIBLE.frequencyMHz[1] || topKm < PLAUSIBLE.groupPathKm[0] || topKm > PLAUSIBLE.groupPathKm[1]) {
    const reach = `${Number(topMHz.toPrecision(3))} MHz and a group path of ${Number(topKm.toPrecision(3))} km`;
    throw new InputError(`by its calibration the picture reaches ${reach}: check the units`, { file });
  }

  const map = emptyMap(columns, rows, (column) => frequencyMHzAt(xAt(column)), { file });
  const colors = new Uint8Array(3 * map.values.length);
  for (let column = 0, cell = 0; column < columns; column++)
    for (let row = 0, x = xAt(column); row < rows; row++, cell++) {
      const color = colorAt(picture, x, yAt(row));
      map.values[cell] = levelOf(color);
      colors.set(color, 3 * cell);
    }
  return { ...map, colors, firstPathKm: pathKmAt(yAt(0)), stepKm: Math.abs(pathKmAt(1) - pathKmAt(0)) };
}

export const readPicture: Reader = async (reading) => {
  const { file, bytes, options } = reading;
  const picture = await decodePicture(bytes, file);
  if (!options.calibration) {
    const example = [
      "  frequencyMHz: [{pixel: 80, value: 2}, {pixel: 880, value: 10}]",
      "  groupPathKm: [{pixel: 700, value: 400}, {pixel: 100, value: 1000}]  # or delayMs, or virtualHeightKm",
    ];
    const reason = "a picture needs two known ticks on each axis. Give --calibration FILE, with lines such as";
    throw new InputError([reason, ...example].join("\n"), { file });
  }
  const map = pictureMap(picture, checkCalibration(options.calibration), file);
  const cells = mergeRepeatedColumns(map);
  const echoes = pickFromPicture(cells, cellHeightPx(cells), options.sensitivity).filter(
    (echo) => echo.frequencyMHz >= PLAUSIBLE.frequencyMHz[0] && echo.groupPathKm >= PLAUSIBLE.groupPathKm[0],
  );
  return [{ time: outsideTime(reading), echoes, map }];
};
