// The standard-frequency stations whose carriers receivers record.
import { least } from "d3-array";
import { type LatLon, SPHERE } from "../../geo/earth.js";
import { distanceBetween } from "../../geo/geodesic.js";
import type { DopplerStation } from "./types.js";

export interface TimeStation {
  name: string;
  place: LatLon;
  carriersMHz: number[];
}

/** Of those that share a carrier, the most often recorded comes first. CHU left 7.335 MHz in 2009. */
const TIME_STATIONS: TimeStation[] = [
  { name: "WWV", place: { latDeg: 40.678, lonDeg: -105.047 }, carriersMHz: [2.5, 5, 10, 15, 20, 25] },
  { name: "WWVH", place: { latDeg: 21.988, lonDeg: -159.763 }, carriersMHz: [2.5, 5, 10, 15] },
  { name: "BPM", place: { latDeg: 34.949, lonDeg: 109.543 }, carriersMHz: [2.5, 5, 10, 15] },
  { name: "CHU", place: { latDeg: 45.295, lonDeg: -75.758 }, carriersMHz: [3.33, 7.85, 14.67, 7.335] },
  { name: "RWM", place: { latDeg: 56.74, lonDeg: 37.65 }, carriersMHz: [4.996, 9.996, 14.996] },
];

/** A scene may place an end by a four-letter locator, whose square is 100 by 150 km. */
export const SAME_SITE_KM = 100;

export const apartKm = (a: LatLon, b: LatLon): number => distanceBetween(SPHERE, a, b);
export const isSameCarrier = (aMHz: number, bMHz: number): boolean => Math.abs(aMHz - bMHz) < 6e-4;

export const sendersOf = (frequencyMHz: number): TimeStation[] =>
  TIME_STATIONS.filter(({ carriersMHz }) => carriersMHz.some((carrierMHz) => isSameCarrier(carrierMHz, frequencyMHz)));

export const timeStationAt = (place: LatLon): TimeStation | undefined =>
  TIME_STATIONS.find((station) => apartKm(station.place, place) < SAME_SITE_KM);

/** The nearest such carrier, if it lies within `reachMHz`. */
export function timeCarrierNear(frequencyMHz: number, reachMHz: number): number | undefined {
  const away = (carrierMHz: number): number => Math.abs(carrierMHz - frequencyMHz);
  const carriersMHz = TIME_STATIONS.flatMap((station) => station.carriersMHz);
  return least(
    carriersMHz.filter((carrierMHz) => away(carrierMHz) <= reachMHz),
    away,
  );
}

/** The stations in a text, with the carrier that a Grape's label such as WWV2p5 or CHU7 stands for. */
export function beaconsIn(text: string): { name: string; frequencyMHz?: number }[] {
  const labels = text.matchAll(/(?<![a-z\d])(WWVH?|CHU|BPM|RWM)(\d\d?(?:[p.]\d\d?)?)?(?![a-z\d])/gi);
  return [...labels].map(([, word, digits = "NaN"]) => {
    const { name, carriersMHz } = TIME_STATIONS.find((station) => station.name === word.toUpperCase())!;
    return {
      name,
      frequencyMHz: carriersMHz.find((carrierMHz) => Math.abs(carrierMHz - Number(digits.replace(/p/i, "."))) < 1),
    };
  });
}

export const namedSender = ({ transmitterNames }: DopplerStation, frequencyMHz: number): TimeStation | undefined =>
  sendersOf(frequencyMHz).find(({ name }) => transmitterNames?.includes(name));

/** The station that a file names, or else the nearest that sends this carrier. */
export function likelySender(station: DopplerStation, frequencyMHz: number): TimeStation | undefined {
  const { place } = station;
  const senders = sendersOf(frequencyMHz);
  return (
    namedSender(station, frequencyMHz) ??
    (place ? least(senders, (sender) => apartKm(sender.place, place)) : senders.at(0))
  );
}
