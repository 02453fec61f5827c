// What an echo may carry besides its frequency and delay. Each is one more factor of its likelihood.
import { median } from "d3-array";
import { RAD_PER_DEG } from "../../../base/units.js";
import type { ObservedEcho } from "../../../observations/types.js";
import { KM_PER_RAD, SEEN, xOf } from "../data/plane.js";
import { type Value, type ValueList, gaussian, logBounded } from "../model/value.js";

/** How a link's rays usually arrive. */
export interface Arrival {
  link: number;
  /** Toward the transmitter. */
  azimuthDeg: number;
  elevationDeg: number;
}

interface Kind {
  key: number;
  /** Clutter is spread evenly over so much of it. */
  extent: number;
  /** The least, the first and the greatest scatter. */
  widths: [number, number, number];
  /** The scatter grows by so many times that in group path, in quadrature. */
  byDelay?: number;
  /** In the units of SEEN; NaN if the echo has none. */
  read(echo: ObservedEcho, usual: Arrival): number;
  /** The instrument's errors: each adds itself times (factor + byX × x). */
  errors(echoes: readonly ObservedEcho[], usual: Arrival): { value: Value; factor: number; byX?: number }[];
}

/** A kind of mark on one link, with the indices of its values. */
export interface Mark {
  key: number;
  extent: number;
  width: number;
  byDelay: number;
  errors: { value: number; factor: number; byX: number }[];
}

/** What keeps a model off the delays turns its traces too, however finely their angles are measured. */
const ANGLE = { extent: KM_PER_RAD, widths: [0.7, 12, 100] as Kind["widths"], byDelay: 2.5 };
const BIAS_DEG = { elevationDeg: 3, azimuthDeg: 2 };
const KM_PER_DEG = KM_PER_RAD * RAD_PER_DEG;

/** The level parts of the way in which an echo travels. */
function arrivalOf(echo: ObservedEcho, usual: Arrival): [along: number, across: number] {
  const level = KM_PER_RAD * Math.cos((echo.arrivalElevationDeg ?? usual.elevationDeg) * RAD_PER_DEG);
  const turn = ((echo.arrivalAzimuthDeg ?? usual.azimuthDeg) - usual.azimuthDeg) * RAD_PER_DEG;
  return [level * Math.cos(turn), -level * Math.sin(turn)];
}

const bias = (key: keyof typeof BIAS_DEG, { link }: Arrival): Value => ({
  ...gaussian(0, BIAS_DEG[key]),
  ...{ path: `arrivalBiasesDeg[${link}].${key}`, group: `angles ${link}` },
});

/** Overhead, either angle says little without the other. */
const isTold = (angleDeg: number | undefined, other: number | undefined, usual: Arrival): boolean =>
  angleDeg !== undefined && (other !== undefined || usual.elevationDeg < 65);

const KINDS: Kind[] = [
  {
    ...{ key: SEEN.along, ...ANGLE },
    read: (echo, usual) =>
      isTold(echo.arrivalElevationDeg, echo.arrivalAzimuthDeg, usual) ? arrivalOf(echo, usual)[0] : NaN,
    errors: (_, usual) => [
      { value: bias("elevationDeg", usual), factor: -KM_PER_DEG * Math.sin(usual.elevationDeg * RAD_PER_DEG) },
    ],
  },
  {
    ...{ key: SEEN.across, ...ANGLE },
    read: (echo, usual) =>
      isTold(echo.arrivalAzimuthDeg, echo.arrivalElevationDeg, usual) ? arrivalOf(echo, usual)[1] : NaN,
    errors: (_, usual) => [
      { value: bias("azimuthDeg", usual), factor: -KM_PER_DEG * Math.cos(usual.elevationDeg * RAD_PER_DEG) },
    ],
  },
  {
    key: SEEN.doppler,
    extent: 6,
    widths: [0.005, 0.4, 3],
    read: ({ dopplerHz }) => dopplerHz ?? NaN,
    errors: () => [],
  },
  {
    ...{ key: SEEN.level, extent: 60, widths: [20, 25, 30] },
    read: ({ snrDb }) => snrDb ?? NaN,
    // The sounder's power, antennas and noise are unknown, and change across the band.
    errors(echoes) {
      const middleX = median(echoes, ({ frequencyMHz }) => xOf(frequencyMHz))!;
      return [
        {
          value: {
            ...gaussian(
              median(echoes, ({ snrDb }) => snrDb)!,
              20,
              4,
            ),
            isScatter: true,
          },
          factor: 1,
        },
        { value: { ...gaussian(0, 0.03, 0.01), isScatter: true }, factor: -middleX, byX: 1 },
      ];
    },
  },
];

/** The marks that a link's echoes have, and how to read each. */
export function marksOf(
  echoes: readonly ObservedEcho[],
  usual: Arrival,
  list: ValueList,
): { mark: Mark; read: (echo: ObservedEcho) => number }[] {
  return KINDS.flatMap((kind) => {
    const read = (echo: ObservedEcho): number => kind.read(echo, usual);
    // A column of zeros, as some sounders write, is no measurement.
    if (new Set(echoes.map(read).filter(Number.isFinite)).size < 2) return [];
    const [least, first, most] = kind.widths;
    const width = list.add({ ...logBounded(first, [least, most], 0.4), isScatter: true });
    const errors = kind
      .errors(echoes, usual)
      .map(({ value, factor, byX = 0 }) => ({ value: list.add(value), factor, byX }));
    return { mark: { key: kind.key, extent: kind.extent, byDelay: kind.byDelay ?? 0, width, errors }, read };
  });
}
