// What a survey's figure and the viewer's card both draw.
import { bisectCenter, max, median, pairs, quantile, range } from "d3-array";
import { MAP_HEIGHTS_KM } from "../../survey/levels.js";
import type { SurveyColumn, SurveyWave } from "../../survey/types.js";
import { SURE_SIGNIFICANCE } from "../../survey/waves.js";
import { counted } from "../../text/words.js";
import { type Domain, domainOf, niceDomain } from "../kit/axis.js";
import { type ColorScale, MODE_STYLES, RAMPS } from "../kit/colors.js";
import type { LineStyle } from "../kit/marks.js";
import type { Box } from "../kit/panel.js";
import type { Raster } from "../kit/raster.js";
import { changeScale } from "./time-height.js";

export const SURE: LineStyle = { color: MODE_STYLES.O.color, widthPx: 1.8 };
export const DOUBTED: LineStyle = { ...SURE, widthPx: 1.2, dash: "4 3" };

export const styleOf = ({ significance }: SurveyWave): LineStyle =>
  significance >= SURE_SIGNIFICANCE ? SURE : DOUBTED;
export const cadenceOf = (columns: readonly SurveyColumn[]): number =>
  median(pairs(columns, (a, b) => b.offsetS - a.offsetS)) ?? 300;

/** Straight between the columns, and blank in a gap. `valueAt` is given a value of the upright axis. */
export function rasterOfColumns(
  box: Pick<Box, "width" | "height">,
  columns: readonly SurveyColumn[],
  [[fromS, toS], [low, high]]: Domain[],
  valueAt: (column: SurveyColumn, y: number) => number,
): Raster {
  const [timesS, reachS] = [columns.map(({ offsetS }) => offsetS), 1.1 * cadenceOf(columns)];
  const readers = range(box.width).map((i): ((y: number) => number) => {
    const timeS = fromS + ((i + 0.5) * (toS - fromS)) / box.width;
    const k = bisectCenter(timesS, timeS);
    const j = k + (timeS > timesS[k] ? 1 : -1);
    if (!(Math.abs(timesS[k] - timeS) < reachS)) return () => NaN;
    const share = Math.abs(timesS[j] - timesS[k]) < 2 * reachS ? (timeS - timesS[k]) / (timesS[j] - timesS[k]) : 0;
    return (y) => valueAt(columns[k], y) + (share && (share * (valueAt(columns[j], y) - valueAt(columns[k], y)) || 0));
  });
  const rows = Math.round(box.height / 2);
  const values = range(rows).flatMap((row) => readers.map((read) => read(low + ((row + 0.5) * (high - low)) / rows)));
  return { columns: box.width, rows, values };
}

export const valueIn = (values: ArrayLike<number>, place: number): number => {
  const i = Math.floor(place);
  return values[i] + (place - i) * (values[i + 1] - values[i]) || (values[Math.round(place)] ?? NaN);
};
export const percentAt = ({ changes }: SurveyColumn, km: number): number =>
  100 * valueIn(changes, (km - MAP_HEIGHTS_KM[0]) / (MAP_HEIGHTS_KM[1] - MAP_HEIGHTS_KM[0]));

/** The heights that were seen, and a scale that the steep underside's vast changes do not swamp. */
export function mapAxes(columns: readonly SurveyColumn[]): { heightsKm: Domain; scale: ColorScale } {
  const some = columns.filter((_, i) => i % Math.ceil(columns.length / 500) === 0);
  const seenKm = some.flatMap(({ changes }) => MAP_HEIGHTS_KM.filter((_, k) => !Number.isNaN(changes[k])));
  const usual =
    quantile(
      some.flatMap(({ changes }) => Array.from(changes, Math.abs)),
      0.93,
    ) ?? 0;
  const scale = { ...changeScale([Math.min(25, Math.max(5, 100 * usual))]), ramp: RAMPS.change };
  return { heightsKm: seenKm.length > 0 ? niceDomain(domainOf([...seenKm, 1.1 * max(seenKm)!])) : [150, 400], scale };
}

export function describeEntry(wave: SurveyWave, i: number): string {
  const { from, to, kind, periodS, amplitude, verticalSpeedMPerS: speed, significance, crescents } = wave;
  const parts = [
    `${i + 1}. ${from.slice(11, 16)} to ${to.slice(11, 16)} UT: ${kind} of ${Math.round(periodS / 60)} min and ${(100 * amplitude).toFixed(1)} %`,
    speed !== undefined && `fronts ${speed < 0 ? "descending" : "rising"} at ${Math.abs(speed).toFixed(0)} m/s`,
    `significance ${significance.toFixed(1)}`,
    crescents > 0 && counted(crescents, "crescent"),
  ];
  return parts.filter(Boolean).join(", ");
}
