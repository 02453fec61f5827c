// The sunspot number that each control link needs, and what they imply for any link at any time.
import { clamp } from "../../base/units.js";
import type { Earth, LatLon } from "../../geo/earth.js";
import { midpoint } from "../../geo/geodesic.js";
import type { Link } from "../../scene/types.js";
import type { Doubts } from "./doubts.js";
import type { MufModel } from "./model.js";
import { carriageTo } from "./plane.js";
import { type LinkSeries, indexAt, nearestTo } from "./series.js";
import { RZ12_RANGE, solveIndex } from "./solve.js";

interface Adaptation {
  timeMs: number;
  rz12: number;
  readapted: boolean;
}

/** Sounders take turns, so observations this close count as made together. */
export const TOGETHER_MS = 15 * 60_000;
const STALE_MS = 3 * 3_600_000;
const MET_SHARE = 0.005;
/** The study tried midpoints up to 870 km apart. */
const FAR_KM = 1000;
/** How many times the plane may magnify the controls' errors without a warning. */
const MOST_LEVERAGE = 4;

export class Controls {
  private readonly adapted = new Map<Link, Adaptation[]>();

  constructor(
    private readonly model: MufModel,
    private readonly earth: Earth,
    private readonly doubts: Doubts,
  ) {}

  /** Goes through a control's series, keeping its index until the MUF is off by more than the threshold. */
  async add({ link, readings }: LinkSeries, thresholdPercent: number, onReading: () => void): Promise<void> {
    const { model } = this;
    const adaptations: Adaptation[] = [];
    for (const { timeMs, mofMHz } of readings) {
      const mufAt = async (rz12: number): Promise<number> => (await model.at(link, timeMs, rz12)).mufMHz ?? 0;
      const kept = thresholdPercent > 0 ? adaptations.at(-1)?.rz12 : undefined;
      const { rz12, mufMHz = 0 } = await model.at(link, timeMs, kept);
      const readapted = kept === undefined || 100 * Math.abs(mufMHz / mofMHz - 1) > thresholdPercent;
      const found = readapted ? await solveIndex(mufAt, mofMHz, { rz12, mufMHz }) : { rz12, mufMHz };
      if (readapted && Math.abs(found.mufMHz / mofMHz - 1) > MET_SHARE) {
        const nearest = found.mufMHz
          ? `the nearest is ${found.mufMHz.toFixed(2)} MHz at ${found.rz12.toFixed(0)}, which is used`
          : `the model has no ${model.path} path, so this observation is left out`;
        const text = `no sunspot number from ${RZ12_RANGE.join(" to ")} can reach the MOF of ${mofMHz} MHz; ${nearest}`;
        this.doubts.add("unreachable", link.name, model.timeOf(timeMs), text);
      }
      if (found.mufMHz > 0) adaptations.push({ timeMs, rz12: found.rz12, readapted });
      onReading();
    }
    this.adapted.set(link, adaptations);
  }

  wasReadapted(link: Link, timeMs: number): boolean | undefined {
    return nearestTo(this.adapted.get(link) ?? [], timeMs, 0)?.readapted;
  }

  /** Undefined before the first observation of any control. */
  indexFor(link: Link, timeMs: number): number | undefined {
    const warn = (kind: string, text: string, name = link.name): void =>
      this.doubts.add(kind, name, this.model.timeOf(timeMs), text);
    let sources = this.around(timeMs);
    if (sources.length === 0) {
      const lastMs = Math.max(
        ...[...this.adapted.values()].map((history) => history[indexAt(history, timeMs)]?.timeMs ?? -Infinity),
      );
      sources = this.around(lastMs);
      if (sources.length === 0) return void warn("early", "no control has been adapted yet, so there is no prediction");
      if (timeMs - lastMs > STALE_MS)
        warn("stale", `extrapolated far in time, from the controls at ${this.model.timeOf(lastMs)}`);
    }
    // Up to three controls are each met, even where they fix no plane.
    const atLink = sources.find((source) => source.link === link);
    const { weights, isCollinear, nearestKm } = carriageTo(
      this.midpointOf(link),
      sources.map((source) => this.midpointOf(source.link)),
    );
    if (isCollinear)
      warn("collinear", "the controls' midpoints are nearly in a line, so the index varies along it only", "");
    if (atLink && sources.length <= 3) return atLink.rz12;

    const leverage = weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
    if (nearestKm > FAR_KM)
      warn("far", `extrapolated far: the nearest control's midpoint is ${nearestKm.toFixed(0)} km away`);
    else if (leverage > MOST_LEVERAGE)
      warn(
        "far",
        `extrapolated far outside the controls' midpoints, which magnifies their errors ${leverage.toFixed(0)} times`,
      );
    const carried = weights.reduce((sum, weight, i) => sum + weight * sources[i].rz12, 0);
    const rz12 = clamp(carried, ...RZ12_RANGE);
    if (Math.abs(rz12 - carried) > 0.01)
      warn("range", `the extrapolated sunspot number, ${carried.toFixed(0)}, is held at ${rz12}`);
    return Number(rz12.toFixed(3));
  }

  private around(timeMs: number): { link: Link; rz12: number }[] {
    return [...this.adapted].flatMap(([link, history]) => {
      const adaptation = nearestTo(history, timeMs, TOGETHER_MS);
      return adaptation ? [{ link, rz12: adaptation.rz12 }] : [];
    });
  }

  private midpointOf({ transmitter, receiver }: Link): LatLon {
    return midpoint(this.earth, transmitter, receiver);
  }
}
