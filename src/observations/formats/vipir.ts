// VIPIR's NGI files: NetCDF, with the power of each polarisation over frequency and virtual height.
import { greatest, groups } from "d3-array";
import { InputError } from "../../base/errors.js";
import { kmPerUnit, unitOf } from "../../medium/grid/array-names.js";
import { type ArrayFile, arrayNamed, scalarNamed, unpacked } from "../../medium/grid/arrays.js";
import { parseTime } from "../../text/times.js";
import { quote } from "../../text/words.js";
import { checkCells, levelAt, mapOf, strongerOf } from "../amplitude-map.js";
import { pickFromLevels } from "../picking/pick.js";
import { byFrequency, skyEchoes } from "../picking/sky.js";
import { placeOf } from "../station.js";
import type { AmplitudeMap, ObservedEcho, ReadFrame, Reading } from "../types.js";

const POWERS = ["O-mode_power", "X-mode_power", "total_power"] as const;
const MHZ_PER: Record<string, number | undefined> = { kilohertz: 1e-3, khz: 1e-3, megahertz: 1, mhz: 1 };
/** Each mode leaks into the other's array. It takes this much more power in one to name an echo's mode. */
const DOMINANCE_DB = 3;
/** The slopes of group path that count as the climb to a cusp. */
const CUSP_KM_PER_MHZ = [40, 2000];

export const isVipir = (source: ArrayFile): boolean =>
  ["Frequency", "Range"].every((name) => arrayNamed(source, name)) && POWERS.some((name) => arrayNamed(source, name));

/** In dB. Undefined if the file has left that array empty. */
export function vipirMap(source: ArrayFile, name: (typeof POWERS)[number], file: string): AmplitudeMap | undefined {
  const [power, frequency, range] = [name, "Frequency", "Range"].map((wanted) => arrayNamed(source, wanted));
  if (!power || !frequency || !range || scalarNamed(source, `Has_${name}`) === 0) return undefined;
  const [columns, rows] = power.shape;
  if (power.shape.join() !== [frequency.shape, range.shape].join() || power.shape.length !== 2)
    throw new InputError(`${quote(name)} does not lie on Frequency and Range`, { file });
  checkCells(columns, rows, { file });
  const mhzPer = MHZ_PER[(unitOf(frequency) ?? "khz").toLowerCase()];
  const kmPer = kmPerUnit(unitOf(range) ?? "km");
  if (!mhzPer || !kmPer) throw new InputError("Frequency or Range has an unknown unit", { file });
  const levels = unpacked(power);
  return mapOf(
    unpacked(frequency).map((value) => value * mhzPer),
    unpacked(range).map((value) => 2 * value * kmPer),
    (column, row) => levels[column * rows + row],
    { file },
  );
}

/**
 * The X trace is the O trace moved up in frequency, so where they climb to a cusp O is the more delayed. Each
 * frequency there votes, by its strongest echo of each mode.
 */
function areModesSwapped(echoes: ObservedEcho[], levelOf: (echo: ObservedEcho) => number): boolean {
  const pairs = groups(byFrequency(echoes), (echo) => echo.frequencyMHz).flatMap(([frequencyMHz, columnEchoes]) => {
    const [O, X] = ["O", "X"].map(
      (mode) =>
        greatest(
          columnEchoes.filter((echo) => echo.mode === mode),
          levelOf,
        )?.groupPathKm,
    );
    return O && X && Math.abs(O - X) < 0.3 * Math.min(O, X)
      ? [{ frequencyMHz, meanKm: (O + X) / 2, leadKm: O - X }]
      : [];
  });
  const climbs = (from?: (typeof pairs)[number], to?: (typeof pairs)[number]): boolean => {
    const slope = from && to ? (to.meanKm - from.meanKm) / (to.frequencyMHz - from.frequencyMHz) : NaN;
    return slope > CUSP_KM_PER_MHZ[0] && slope < CUSP_KM_PER_MHZ[1];
  };
  // Spread echoes go up and down, and so have no vote.
  const voters = pairs.filter((_, i) => [-2, -1, 0, 1].every((step) => climbs(pairs[i + step], pairs[i + step + 1])));
  const [right, wrong] = [1, -1].map((sign) => voters.filter(({ leadKm }) => sign * leadKm > 0).length);
  return wrong >= 5 && wrong > 3 * right;
}

function pickModes(O: AmplitudeMap, X: AmplitudeMap, { options, warn }: Reading): ObservedEcho[] {
  const leadDb = (echo: ObservedEcho): number => levelAt(O, echo) - levelAt(X, echo);
  const echoes: ObservedEcho[] = [
    ...pickFromLevels(O, options)
      .filter((echo) => leadDb(echo) > -DOMINANCE_DB)
      .map((echo) => (leadDb(echo) >= DOMINANCE_DB ? { ...echo, mode: "O" as const } : echo)),
    ...pickFromLevels(X, options)
      .filter((echo) => leadDb(echo) <= -DOMINANCE_DB)
      .map((echo) => ({ ...echo, mode: "X" as const })),
  ];
  if (!areModesSwapped(echoes, (echo) => Math.max(levelAt(O, echo), levelAt(X, echo)))) return echoes;
  warn("the trace in O-mode_power has the higher critical frequency, as only X can: the two modes were exchanged");
  return echoes.map((echo) => ({ ...echo, mode: echo.mode && (echo.mode === "O" ? "X" : "O") }));
}

export function readVipir(source: ArrayFile, reading: Reading): ReadFrame[] {
  const { file, options } = reading;
  const scalar = (name: string): number | undefined => scalarNamed(source, name);
  const [year, month, day, ...clock] = ["year", "month", "day", "hour", "minute", "second"].map(scalar);
  const time = parseTime(`${year}-${month}-${day} ${clock.map((part) => String(part).padStart(2, "0")).join(":")}`, {
    file,
  });
  reading.noteZone(0);
  const place = placeOf(scalar("latitude"), scalar("longitude"));
  const from = placeOf(scalar("tx_latitude"), scalar("tx_longitude"));
  const isVertical = !place || !from || Math.hypot(place.latDeg - from.latDeg, place.lonDeg - from.lonDeg) < 0.3;
  reading.noteStation({ name: source.text("StationName"), code: source.text("URSI"), place, isVertical });

  const [O, X] = [vipirMap(source, "O-mode_power", file), vipirMap(source, "X-mode_power", file)];
  const map = O && X ? strongerOf(O, X) : (vipirMap(source, "total_power", file) ?? O ?? X);
  if (!map) throw new InputError("its flags say that it holds no power of any mode", { file });
  const echoes = O && X ? pickModes(O, X, reading) : pickFromLevels(map, options);
  return [{ time, echoes: skyEchoes(byFrequency(echoes), reading, true), map }];
}
