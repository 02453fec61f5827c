// Synthetic days of a vertical sounder, through IRI with packets of waves. Each virtual height is the group index integrated
// point by point up to the reflection, in a field that changes with height. It shares no code with the survey, and has no tilts.
import { range } from "d3-array";
import { randomLcg, randomNormal, randomPoisson } from "d3-random";
import { defaultResources } from "#dist/base/resources.js";
import { GYRO_MHZ_PER_NT, PLASMA_MHZ2_PER_M3 } from "#dist/base/units.js";
import { iriBackground } from "#dist/medium/iri/background.js";
import { type ObservedEcho, type SceneInput, type SurveyResult, profile } from "#dist/node/index.js";

export interface TruePacket {
  amplitude: number;
  periodS: number;
  durationS: number;
  centreS: number;
  verticalWavelengthKm: number;
  phaseRad: number;
}

export interface SyntheticDay {
  /** Its solar activity is up to a quarter off the true one. */
  scene: SceneInput;
  packets: TruePacket[];
  echoes: ObservedEcho[];
  /** For each instant, the plasma frequency squared at each km from `LOWEST_KM` up to the peak. */
  columns: Map<number, Float64Array>;
}

const [LOWEST_KM, HIGHEST_KM] = [60, 500];
const POINTS = 160;
const HIGHEST_ECHO_KM = 800;

interface Gyro {
  mhz: number;
  sine: number;
}

function refractiveIndex(plasmaMHz2: number, mhz: number, gyro: Gyro, sign: number): number {
  const [x, along] = [plasmaMHz2 / mhz / mhz, (gyro.mhz * gyro.sine) / mhz];
  const half = ((gyro.mhz / mhz) ** 2 - along * along) / (2 * (1 - x));
  return Math.sqrt(1 - x / (1 - half + sign * Math.sqrt(half * half + along * along)));
}

/** NaN if the wave goes through. The points crowd under the reflection, where the index has its pole. */
export function virtualHeightKm(column: Float64Array, field: Gyro[], mhz: number, sign: number): number {
  const excessAt = (i: number): number => column[i] - mhz * (mhz - (sign > 0 ? 0 : field[i].mhz));
  const top = column.findIndex((_, i) => excessAt(i) >= 0);
  if (top < 1) return NaN;
  const depthKm = top - excessAt(top) / (excessAt(top) - excessAt(top - 1));
  let sumKm = LOWEST_KM;
  for (let k = 0.5; k < POINTS; k++) {
    const u = k / POINTS;
    const [at, step] = [depthKm * (1 - u * u), 1e-5 * u * u];
    const [i, share] = [Math.floor(at), at % 1];
    const plasmaMHz2 = column[i] + share * (column[i + 1] - column[i]);
    const gyro = { mhz: field[i].mhz + share * (field[i + 1].mhz - field[i].mhz), sine: field[i].sine };
    const upper = (1 + step) * refractiveIndex(plasmaMHz2, mhz * (1 + step), gyro, sign);
    const lower = (1 - step) * refractiveIndex(plasmaMHz2, mhz * (1 - step), gyro, sign);
    sumKm += (((upper - lower) / (2 * step)) * 2 * u * depthKm) / POINTS;
  }
  return sumKm;
}

export interface DayOptions {
  /** Default: all 288 of a day, five minutes apart, less gaps. */
  offsetsS?: number[];
  /** Default: up to three, drawn. */
  packets?: TruePacket[];
}

export async function drawDay(seed: number, options: DayOptions = {}): Promise<SyntheticDay> {
  const random = randomLcg(Math.abs(Math.sin(seed) * 1e4) % 1);
  const normal = randomNormal.source(random)();
  const from = (low: number, high: number): number => low + (high - low) * random();
  const site = { latDeg: Math.round(from(-60, 62)), lonDeg: Math.round(from(-180, 180)) };
  const startMs = Date.UTC(2015, 0, 1 + Math.floor(from(0, 365)));
  const rz12 = from(20, 130);
  const scene = {
    time: new Date(startMs).toISOString(),
    transmitter: site,
    receiver: site,
    ionosphere: { model: "iri", rz12: rz12 * from(0.75, 1.25) },
  } as const;
  const drawn = range(3).flatMap((third): TruePacket[] => {
    const periodS = 900 * 6 ** random();
    const packet = {
      periodS,
      durationS: Math.min(7200, periodS * from(1, 2.5)),
      centreS: 3600 * (8 * third + from(2, 6)),
    };
    const kept = {
      ...packet,
      amplitude: 0.03 * 4 ** random(),
      verticalWavelengthKm: from(100, 400),
      phaseRad: from(0, 2 * Math.PI),
    };
    return random() < 0.8 ? [kept] : [];
  });
  const gapS = from(0, 86_400);
  const gapEndS = gapS + from(1200, 5400);
  const {
    packets = drawn,
    offsetsS = range(0, 86_400, 300).filter((s) => (s < gapS || s > gapEndS) && random() > 0.05),
  } = options;

  const sounder = {
    stepMHz: random() < 0.5 ? 0.05 : 0.1,
    lowestMHz: from(1.2, 2),
    noiseKm: from(2, 6),
    heard: from(0.75, 0.95),
  };
  const [hasModes, hasSecondHop, hasEs] = range(3).map(() => random() < 0.5);
  const strays = randomPoisson.source(random)(from(0.05, 0.4));
  const blocked = range(200).map(() => random() < 0.08);
  const soundedMHz = range(sounder.lowestMHz, 18, sounder.stepMHz).filter((mhz) => !blocked[Math.floor(mhz / 0.15)]);
  const { profile: points } = await profile(scene, { raw: true, heightsKm: range(LOWEST_KM, HIGHEST_KM + 1) });
  const field = points.map(({ northNt, eastNt, downNt }) => {
    const nt = Math.hypot(northNt, eastNt, downNt);
    return { mhz: GYRO_MHZ_PER_NT * nt, sine: downNt / nt };
  });

  const day: SyntheticDay = { scene, packets, echoes: [], columns: new Map() };
  for (const offsetS of offsetsS) {
    const timeMs = startMs + 1000 * offsetS;
    const iri = await iriBackground({ model: "iri", foF2Map: "ursi", rz12 }, timeMs, site, defaultResources());
    const whole = iri
      .columnM3(site)
      .slice(0, field.length)
      .map((neM3, i) => {
        const changes = packets.map(({ amplitude, periodS, durationS, centreS, verticalWavelengthKm, phaseRad }) => {
          const turns = (offsetS - centreS) / periodS + (LOWEST_KM + i) / verticalWavelengthKm;
          return (
            amplitude * Math.exp(-(((offsetS - centreS) / durationS) ** 2)) * Math.cos(2 * Math.PI * turns + phaseRad)
          );
        });
        return PLASMA_MHZ2_PER_M3 * neM3 * changes.reduce((a, b) => a + b, 1);
      });
    const column = whole.slice(0, whole.indexOf(Math.max(...whole)) + 1);
    day.columns.set(offsetS, column);
    const time = new Date(timeMs).toISOString();
    const isJammed = random() < 0.02;
    // By day the D region absorbs the lowest frequencies.
    const absorbedMHz = 0.8 * Math.sqrt(column[110 - LOWEST_KM]);
    for (const frequencyMHz of soundedMHz) {
      const hear = (heightKm: number, mode: "O" | "X", chance: number): void => {
        const groupPathKm = 2 * heightKm + sounder.noiseKm * normal();
        if (heightKm < HIGHEST_ECHO_KM && random() < chance)
          day.echoes.push({ time, frequencyMHz, groupPathKm, ...(hasModes && { mode }) });
      };
      for (const [mode, sign, lowestMHz] of [
        ["O", 1, absorbedMHz],
        ["X", -1, Math.max(absorbedMHz, field[0].mhz) + 1],
      ] as const) {
        const heightKm =
          isJammed || frequencyMHz < lowestMHz ? NaN : virtualHeightKm(column, field, frequencyMHz, sign);
        hear(heightKm, mode, sounder.heard * (sign > 0 ? 1 : 0.8));
        if (hasSecondHop) hear(2 * heightKm, mode, 0.5);
      }
      if (hasEs && frequencyMHz < 4.5) hear(105, "O", 0.8);
      for (let left = strays(); left > 0; left--) hear(from(90, HIGHEST_ECHO_KM), random() < 0.5 ? "O" : "X", 1);
    }
  }
  return day;
}

export interface DayScore {
  /** For each packet, the error of the period of the best entry that overlaps its middle half. NaN if there is none. */
  periodErrors: number[];
  amplitudeRatios: number[];
  /** Entries besides those. */
  falseEntries: number;
  /** Of the contours whose true height is over 160 km. */
  heightErrorsKm: number[];
  /** The same over their stated errors. */
  heightScores: number[];
  /** Of each peak: the share by which foF2 is off, and that over its stated error. */
  foF2Errors: number[];
  foF2Scores: number[];
  hmF2ErrorsKm: number[];
}

export function scoreDay({ packets, columns }: SyntheticDay, { waves, contours, peaks }: SurveyResult): DayScore {
  const matches = packets.map(({ centreS, durationS, periodS }) =>
    waves
      .filter(({ fromS, toS }) => fromS < centreS + durationS / 2 && toS > centreS - durationS / 2)
      .sort((a, b) => Math.abs(Math.log(a.periodS / periodS)) - Math.abs(Math.log(b.periodS / periodS)))
      .at(0),
  );
  const errors = contours.flatMap(({ offsetS, plasmaMHz, heightKm, heightErrorKm = NaN }) => {
    const column = columns.get(offsetS)!;
    const i = column.findIndex((mhz2) => mhz2 >= plasmaMHz ** 2);
    const trueKm = LOWEST_KM + i - (column[i] - plasmaMHz ** 2) / (column[i] - column[i - 1]);
    return trueKm > 160 ? [[heightKm - trueKm, (heightKm - trueKm) / heightErrorKm]] : [];
  });
  const trueMHz = ({ offsetS }: { offsetS: number }): number => Math.sqrt(Math.max(...columns.get(offsetS)!));
  return {
    periodErrors: packets.map(({ periodS }, i) => (matches[i]?.periodS ?? NaN) / periodS - 1),
    amplitudeRatios: packets.map(({ amplitude }, i) => (matches[i]?.amplitude ?? NaN) / amplitude),
    falseEntries: waves.filter((wave) => !matches.includes(wave)).length,
    heightErrorsKm: errors.map(([km]) => km),
    heightScores: errors.map(([, score]) => score),
    foF2Errors: peaks.map((peak) => peak.foF2MHz / trueMHz(peak) - 1),
    foF2Scores: peaks.map((peak) => (peak.foF2MHz - trueMHz(peak)) / peak.foF2ErrorMHz!),
    hmF2ErrorsKm: peaks.map(({ offsetS, hmF2Km }) => hmF2Km - (LOWEST_KM + columns.get(offsetS)!.length - 1)),
  };
}
