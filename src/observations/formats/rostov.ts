// Echo lists of the chirp direction finder at Rostov-on-Don: a row for each ray, a file for each sweep.
import { InputError } from "../../base/errors.js";
import { LIGHT_KM_PER_MS } from "../../base/units.js";
import { decodeText } from "../../text/decode.js";
import { readNumber } from "../../text/numbers.js";
import { parseTime } from "../../text/times.js";
import { counted, quote } from "../../text/words.js";
import { withoutGaps } from "../frames.js";
import { readMode } from "../mode.js";
import { checkPlausible } from "../range.js";
import { placeOf } from "../station.js";
import { baseName, warnOfNoZone } from "../times.js";
import type { ObservedEcho, Reader } from "../types.js";

const HEADINGS = ["[strDate]", "[strTime]", "[Frq_rpu]", "[Delay]", "[B]", "[A]", "[S_N]"];
const MODE_IN_NAME = /_(\d(?:Es|E|F[12]?)(?:ox|o|x))(?:\.|$)/i;

const cellsOf = (line: string): string[] => line.match(/"[^"]*"|[^\s;]+/g) ?? [];

export const readRostov: Reader = async (reading) => {
  const { file, bytes } = reading;
  warnOfNoZone(reading);
  const lines = (await decodeText(bytes, file)).split("\n");
  const headerAt = lines.findIndex((line) => line.includes(HEADINGS[0]));
  const headings = cellsOf(lines[headerAt]);
  const [date, clock, ...numeric] = HEADINGS.map((name) => {
    if (!headings.includes(name)) throw new InputError(`no column ${name}`, { file, line: headerAt + 1 });
    return headings.indexOf(name);
  });
  const kind = readMode(MODE_IN_NAME.exec(baseName(file))?.[1] ?? "", { file });

  const echoes: ObservedEcho[] = [];
  let decimals = 0;
  for (let at = headerAt + 1; at < lines.length; at++) {
    const [cells, place] = [cellsOf(lines[at]), { file, line: at + 1 }];
    if (cells.length === 0 || cells[0] === headings[0]) continue;
    const lastDecimals = /[.,](\d*)$/.exec(cells[cells.length - 1])?.[1].length ?? 0;
    const isLast = at === lines.length - 1;
    if (isLast && (cells.length < headings.length || lastDecimals < decimals))
      throw new InputError("the file is cut off in this row", place);
    if (cells.length !== headings.length)
      throw new InputError(`${counted(cells.length, "value")} under ${counted(headings.length, "heading")}`, place);
    decimals = lastDecimals;

    const [frequencyMHz, delayMs, arrivalElevationDeg, arrivalAzimuthDeg, snrDb] = numeric.map((index) => {
      const number = readNumber(cells[index]);
      if (!number) throw new InputError(`${quote(cells[index])} under ${headings[index]} is not a number`, place);
      return number.value;
    });
    const time = parseTime(`${cells[date]} ${cells[clock]}`, place);
    const groupPathKm = delayMs * LIGHT_KM_PER_MS;
    const echo = { time, frequencyMHz, groupPathKm, arrivalElevationDeg, arrivalAzimuthDeg, snrDb, ...kind };
    checkPlausible(echo, place);
    if (echoes.length === 0) {
      const [latDeg, lonDeg] = ["[BaseLat]", "[BaseLon]"].map(
        (name) => readNumber(cells[headings.indexOf(name)] ?? "")?.value,
      );
      reading.noteStation({ place: placeOf(latDeg, lonDeg), isVertical: false });
    }
    echoes.push(withoutGaps({ ...echo, sweepTime: echoes[0]?.time ?? time }));
  }
  return [{ time: echoes[0]?.time, echoes }];
};
