// The echoes of one observed ionogram, column by column, and the link's geometry.
import { bisectLeft, bisectRight, groups, median, pairs } from "d3-array";
import type { ObservedEcho } from "../../observations/types.js";

const EARTH_KM = 6371;
/** An echo from a lower mirror belongs to the E region. */
const LOWEST_F_KM = 160;

export class Plane {
  /** Of the F region, by frequency and then by group path. */
  readonly echoes: ObservedEcho[];
  /** Between the frequencies that were sounded. */
  readonly stepMHz: number;
  private readonly frequenciesMHz: number[];

  constructor(
    echoes: readonly ObservedEcho[],
    readonly distanceKm: number,
  ) {
    this.echoes = echoes
      .filter(({ groupPathKm }) => this.mirrorKm(groupPathKm, 1) >= LOWEST_F_KM)
      .sort((a, b) => a.frequencyMHz - b.frequencyMHz || a.groupPathKm - b.groupPathKm);
    this.frequenciesMHz = this.echoes.map((echo) => echo.frequencyMHz);
    this.stepMHz = median(pairs([...new Set(this.frequenciesMHz)], (low, high) => high - low)) ?? 0;
  }

  keeping(isKept: (echo: ObservedEcho) => boolean): Plane {
    return new Plane(this.echoes.filter(isKept), this.distanceKm);
  }

  /** Both ends included. */
  between(fromMHz: number, toMHz: number): ObservedEcho[] {
    return this.echoes.slice(bisectLeft(this.frequenciesMHz, fromMHz), bisectRight(this.frequenciesMHz, toMHz));
  }

  /** The echoes at each frequency within reach of one, nearest first and without its own. A negative reach looks left. */
  columnsFrom(mhz: number, reachMHz: number): ObservedEcho[][] {
    const echoes = this.between(Math.min(mhz, mhz + reachMHz), Math.max(mhz, mhz + reachMHz));
    const columns = groups(echoes, (echo) => echo.frequencyMHz).flatMap(([columnMHz, column]) =>
      columnMHz === mhz ? [] : [column],
    );
    return reachMHz < 0 ? columns.reverse() : columns;
  }

  /** The share of the echoes that are where two or three hops would repeat a lower trace. */
  repeatedShare(echoes: readonly ObservedEcho[]): number {
    const isRepeat = ({ frequencyMHz, groupPathKm }: ObservedEcho, hops: number): boolean => {
      const heightKm = this.mirrorKm(groupPathKm, hops);
      const onceKm = this.pathKm(heightKm, 1);
      // By the secant law, both are returned at the same vertical frequency.
      const onceMHz = (frequencyMHz * hops * onceKm) / groupPathKm;
      const slackMHz = this.stepMHz + 0.25 * (onceMHz - frequencyMHz);
      return this.between(onceMHz - slackMHz, onceMHz + slackMHz).some(
        (echo) => Math.abs(echo.groupPathKm - onceKm) < 0.025 * onceKm,
      );
    };
    return Math.max(...[2, 3].map((hops) => echoes.filter((echo) => isRepeat(echo, hops)).length / echoes.length));
  }

  private pathKm(heightKm: number, hops: number): number {
    const angle = this.distanceKm / (2 * hops * EARTH_KM);
    return 2 * hops * Math.hypot(EARTH_KM * Math.sin(angle), heightKm + EARTH_KM * (1 - Math.cos(angle)));
  }

  private mirrorKm(pathKm: number, hops: number): number {
    const angle = this.distanceKm / (2 * hops * EARTH_KM);
    return Math.sqrt((pathKm / (2 * hops)) ** 2 - (EARTH_KM * Math.sin(angle)) ** 2) - EARTH_KM * (1 - Math.cos(angle));
  }
}
