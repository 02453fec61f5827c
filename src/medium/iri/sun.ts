import { clamp, DEG_PER_RAD } from "../../base/units.js";
import { cosDeg, lerp, logistic, sinDeg } from "./maths.js";

export interface Sun {
  localHours: number;
  zenithDeg: number;
  /** cos χ = mean + swing · cos(hour angle). */
  mean: number;
  swing: number;
  noonHours: number;
  isSummerHalf: boolean;
}

const ORBIT_RAD_PER_DAY = 0.017203534;

/** The longitude is in [0, 360). */
export function sunAt(dayOfYear: number, localHours: number, latDeg: number, lonDeg: number): Sun {
  const day = dayOfYear + (localHours + (360 - lonDeg) / 15) / 24 + 0.9369;
  const wave = (harmonic: number, shiftDays: number): number => harmonic * ORBIT_RAD_PER_DAY * (day + shiftDays);
  const declinationDeg =
    0.339137 +
    23.256 * Math.sin(wave(1, -82.242)) +
    0.381 * Math.sin(wave(2, -44.855)) +
    0.167 * Math.sin(wave(3, -23.355)) -
    0.013 * Math.sin(wave(4, 11.97)) +
    0.011 * Math.sin(wave(6, -10.41));
  const equationOfTimeMinutes =
    -7.38 * Math.sin(wave(1, -4.5)) -
    9.87 * Math.sin(wave(2, 8.5)) +
    0.27 * Math.sin(wave(3, -53.5)) -
    0.2 * Math.cos(wave(4, -17.5));
  const noonHours = 12 - equationOfTimeMinutes / 60;
  const mean = sinDeg(latDeg) * sinDeg(declinationDeg);
  const swing = cosDeg(latDeg) * cosDeg(declinationDeg);
  const zenithDeg = Math.acos(clamp(mean + swing * cosDeg(15 * (localHours - noonHours)), -1, 1)) * DEG_PER_RAD;
  const isNorthernSummer = dayOfYear > 91 && dayOfYear < 273;
  const isSummerHalf = latDeg >= 0 ? isNorthernSummer : !isNorthernSummer;
  return { localHours, zenithDeg, mean, swing, noonHours, isSummerHalf };
}

export interface Daylight {
  isNight: boolean;
  /** 1 by day and 0 by night, with steps about an hour wide between. */
  dayWeight: number;
  /** From sunrise to sunset; Infinity where the Sun does neither. */
  dayHours: number;
}

const ENDLESS_DAY: Daylight = { isNight: false, dayWeight: 1, dayHours: Infinity };
const ENDLESS_NIGHT: Daylight = { isNight: true, dayWeight: 0, dayHours: Infinity };

export function daylightAt(sun: Sun, heightKm: number): Daylight {
  const cosHalfDay = (cosDeg(90.83 + 0.0347 * Math.sqrt(1000 * heightKm)) - sun.mean) / sun.swing;
  if (Math.abs(cosHalfDay) > 1) return cosHalfDay < 0 ? ENDLESS_DAY : ENDLESS_NIGHT;
  const halfDayHours = (Math.acos(cosHalfDay) * DEG_PER_RAD) / 15;
  const riseHours = sun.noonHours - halfDayHours;
  const setHours = sun.noonHours + halfDayHours;
  if (riseHours < 0 || setHours >= 24) return sun.isSummerHalf ? ENDLESS_DAY : ENDLESS_NIGHT;
  return {
    isNight: sun.localHours < riseHours || sun.localHours > setHours,
    dayWeight: logistic(sun.localHours - riseHours) - logistic(sun.localHours - setHours),
    dayHours: 2 * halfDayHours,
  };
}

export function blend(daylight: Daylight, byDay: number, byNight: number): number {
  return lerp(byNight, byDay, daylight.dayWeight);
}

export const SUMMER = 1;
export const WINTER = 3;

/** 0 for spring to 3 for winter. */
export function seasonOf(dayOfYear: number, isNorth: boolean): number {
  return (Math.floor((dayOfYear + 45) / 92) + (isNorth ? 3 : 1)) % 4;
}
