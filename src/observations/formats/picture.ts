// An ionogram kept as a PNG or JPEG picture, with two known ticks on each axis.
import { power } from "../../base/power.js";
import { InputError } from "../../base/errors.js";
import { bridged, emptyMap } from "../amplitude-map.js";
import { checkCalibration } from "../calibration.js";
import { pickFromKeptCells, pickFromPicture } from "../picking/pick.js";
import { byFrequency, skyEchoes } from "../picking/sky.js";
import { type Area, findArea, groundColor } from "../picture/area.js";
import { cellHeightPx, mergeRepeatedColumns } from "../picture/cells.js";
import { type Level, colorScale } from "../picture/color-scale.js";
import { type Picture, colorAt, decodePicture } from "../picture/decode.js";
import { type Palette, coverOf, giroPalette, namedPalette } from "../picture/mode-colors.js";
import { PATH_KM_PER, PLAUSIBLE, RANGE_QUANTITIES } from "../range.js";
import { outsideTime } from "../times.js";
import type { AmplitudeMap, Calibration, ObservedEcho, RangeQuantity, Reader, Reading, Ticks } from "../types.js";

const SMALLEST_AREA_PX = 24;

const valueAt = ([a, b]: Ticks, pixel: number): number =>
  a.value + ((pixel - a.pixel) * (b.value - a.value)) / (b.pixel - a.pixel);

function frequencyAt({ frequencyMHz: [a, b], frequencyScale }: Calibration, pixel: number): number {
  if (frequencyScale !== "log") return valueAt([a, b], pixel);
  return a.value * power(b.value / a.value, (pixel - a.pixel) / (b.pixel - a.pixel));
}

const quantityOf = (calibration: Calibration): RangeQuantity =>
  RANGE_QUANTITIES.find((name) => calibration[name]) ?? "groupPathKm";

function areaOf(picture: Picture, calibration: Calibration, file: string, reachesFrame: boolean): Area {
  const upward = calibration[quantityOf(calibration)] as Ticks;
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
    : findArea(picture, inside("ticks lie", pixelsOf(frequencyMHz), pixelsOf(upward)), reachesFrame);
  if (Math.min(found.right - found.left, found.bottom - found.top) < SMALLEST_AREA_PX)
    throw new InputError(`the plotting area is under ${SMALLEST_AREA_PX} pixels across: check the calibration`, {
      file,
    });
  return found;
}

/** A cell for each pixel of the plotting area, with levels from 0 to 1. */
function pictureMap(
  picture: Picture,
  calibration: Calibration,
  area: Area,
  levelOf: Level,
  file: string,
): AmplitudeMap {
  const quantity = quantityOf(calibration);
  const upward = calibration[quantity] as Ticks;
  const frequencyMHzAt = (x: number): number => frequencyAt(calibration, x);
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

interface Picks {
  echoes: ObservedEcho[];
  map: AmplitudeMap;
}

function picksByStrength(picture: Picture, calibration: Calibration, area: Area, { file, options }: Reading): Picks {
  const map = pictureMap(picture, calibration, area, colorScale(picture, area, calibration.colorBar), file);
  const cells = mergeRepeatedColumns(map);
  return { map, echoes: pickFromPicture(cells, cellHeightPx(cells), options) };
}

/** Curves, grid lines and lettering have none of the palette's colours, and so are never picked. */
function picksByColor(picture: Picture, calibration: Calibration, palette: Palette, reading: Reading): Picks {
  const { file, options, warn } = reading;
  const area = areaOf(picture, calibration, file, true);
  const cover = coverOf(palette, groundColor(picture, area));
  const [O, X, aside] = (["O", "X", "aside"] as const).map((kind) => {
    const levelOf: Level = (color) => {
      const covered = cover(color);
      return covered?.kind === kind ? covered.share : NaN;
    };
    return pictureMap(picture, calibration, area, levelOf, file);
  });
  const pixels = ({ values }: AmplitudeMap): number => values.filter((share) => share > 0).length;
  if (pixels(O) + pixels(X) === 0) warn("no pixel inside the axes has a colour of O or X");
  else if (pixels(aside) > pixels(O))
    warn(
      "most echoes have the colours of directions off the vertical, and were left out: colors in the calibration can name them",
    );
  const echoes = (["O", "X"] as const).flatMap((mode) =>
    // With no dip, each unbroken run of pixels is one echo.
    pickFromKeptCells(bridged({ O, X }[mode]), 1, options.sensitivity).map((echo) => ({ ...echo, mode })),
  );
  return { echoes: byFrequency(echoes), map: { ...O, values: new Float32Array(O.values.length) } };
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
  const calibration = checkCalibration(options.calibration);
  const area = areaOf(picture, calibration, file, false);
  const giro = giroPalette(picture, area);
  if (giro && calibration.virtualHeightKm) reading.noteStation({ isVertical: true });
  else if (giro)
    throw new InputError("the upright axis of a GIRO picture is the virtual height: calibrate it as virtualHeightKm", {
      file,
    });
  const palette = calibration.colors ? namedPalette(calibration.colors) : giro;
  const { echoes, map } = palette
    ? picksByColor(picture, calibration, palette, reading)
    : picksByStrength(picture, calibration, area, reading);
  return [{ time: outsideTime(reading), echoes: skyEchoes(echoes, reading), map }];
};
