// The usable band of each path of one link, instant, mode and hop count. BandHoming gives the curves of rays that reach
// the receiver; their noses, their ends and the places where the signal fades are then found along the curves.
import type { Task } from "../../base/pool.js";
import { apexesOf, arrivalOf } from "../../engine/outcome.js";
import { Tracer } from "../../engine/tracer.js";
import type { Earth } from "../../geo/earth.js";
import { BandHoming } from "../../homing/band.js";
import { needsOtherEnd, reverseOf } from "../../homing/both-ends.js";
import { type CurvePoint, curveAt, turnPositions } from "../../homing/curve.js";
import type { Effort } from "../../homing/effort.js";
import { evenLadder } from "../../homing/ladder.js";
import { noseFrequencyMHz, rayAt, settledNose } from "../../homing/nose.js";
import { Shooter, frequencyOf } from "../../homing/shooter.js";
import { type Shot, shoot } from "../../homing/shot.js";
import { OUTCOME, PROBE } from "../../kernel/layout.js";
import type { Medium } from "../../medium/medium.js";
import type { Radio } from "../../scene/schema/radio.js";
import type { Link, Mode } from "../../scene/types.js";
import { type PathLabeller, pathLabeller } from "../labels.js";
import { type SignalMeter, signalMeter } from "../signal/loss.js";
import { type UsableSpan, lowestUsable } from "./luf.js";

export interface BandSearch {
  medium: Medium;
  link: Link;
  mode: Mode;
  hops: number;
  toleranceKm: number;
  weakestDb: number;
  effort: Effort;
  /** Without it no lowest frequency is sought. */
  radio?: Radio;
  /** Search from here up only, where the MUF is known to be higher. */
  fromMHz?: number;
}

/** One path's band, with the ray at its top. */
export interface PathBand {
  label: string;
  hops: number;
  mufMHz: number;
  /** Absent if the signal is too weak at every frequency, or in all but a sliver. */
  lufMHz?: number;
  launchElevationDeg: number;
  groupPathKm: number;
  apexKm: number;
}

export interface BandSearchOutput {
  paths: PathBand[];
  spans: UsableSpan[];
  warnings: string[];
  rays: number;
  evaluations: number;
}

/** A ray on a curve. */
interface Sample extends Omit<PathBand, "mufMHz" | "lufMHz" | "hops"> {
  position: number;
  frequencyMHz: number;
  /** Whether an ionogram would list it. */
  isSeen: boolean;
  isUsable: boolean;
}

/** The search begins here, and so no lowest usable frequency is below it. */
export const LOWEST_MHZ = 1;
/** X is sought from this multiple of the gyrofrequency up. */
const X_GYRO_RATIO = 1.1;
/** An edge of a band is narrowed down to this, and the top of a path also until its ray is within the tolerance. */
const EDGE_MHZ = 0.002;
const MOST_HALVINGS = 12;
/** The focusing of a ray that only nearly reaches the receiver may be off by this. */
const DOUBT_DB = 4;

/** The secant of the angle at which a hop meets a mirror at a height. */
export function secantFactor(hopKm: number, mirrorKm: number, { equatorialRadiusKm: radiusKm }: Earth): number {
  const angle = hopKm / radiusKm / 2;
  return Math.hypot(1, (radiusKm * Math.sin(angle)) / (mirrorKm + radiusKm * (1 - Math.cos(angle))));
}

/** From the medium over the middle of each hop: the secant law at true heights, which overrates every level layer. */
function survey({ tracer, distanceKm, target: { hops } }: Shooter): { ceilingMHz: number; gyroMHz: number } {
  const { floorKm, topKm, quiet } = tracer.medium;
  const { earth } = quiet.region;
  const radiusKm = earth.equatorialRadiusKm;
  const heightsKm = [100, ...quiet.layers.map((layer) => layer.peakKm)];
  for (let km = Math.max(50, floorKm); km < Math.min(topKm, 1000); km += 5) heightsKm.push(km);
  let [highestMHz, gyroMHz] = [0, 0];
  for (let hop = 0; hop < hops; hop++) {
    const angle = (distanceKm / radiusKm) * ((hop + 0.5) / hops - 0.5);
    const points = heightsKm.flatMap((km) => [
      (radiusKm + km) * Math.sin(angle),
      0,
      (radiusKm + km) * Math.cos(angle) - radiusKm,
    ]);
    const rows = tracer.probe(Float64Array.from(points));
    gyroMHz = Math.max(gyroMHz, Math.hypot(...rows.subarray(PROBE.gyroMHz, PROBE.gyroMHz + 3)));
    heightsKm.forEach((km, i) => {
      const plasmaMHz = Math.sqrt(Math.max(0, rows[i * PROBE.length + PROBE.plasmaMHz2]));
      highestMHz = Math.max(highestMHz, plasmaMHz * secantFactor(distanceKm / hops, km, earth));
    });
  }
  return { ceilingMHz: 1.1 * highestMHz + gyroMHz, gyroMHz };
}

function homeBand(
  shooter: Shooter,
  { toleranceKm, weakestDb, effort }: BandSearch,
  fromMHz: number,
  ceilingMHz: number,
): BandHoming {
  for (let topMHz = Math.max(ceilingMHz, 1.2 * fromMHz); ; topMHz *= 1.5) {
    const options = { toleranceKm, effort, weakestDb, readsCurves: true };
    const band = new BandHoming(shooter, evenLadder(fromMHz, topMHz), options).search();
    if (!((noseFrequencyMHz(band) ?? 0) > topMHz)) return band;
  }
}

class CurveSampler {
  private readonly signalOf?: SignalMeter;

  constructor(
    private readonly shooter: Shooter,
    private readonly search: BandSearch,
    private readonly isFromReceiver: boolean,
    private readonly labelOf: PathLabeller,
  ) {
    const { radio } = search;
    if (!radio) return;
    const swapped = {
      transmitPolarisation: radio.receivePolarisation,
      receivePolarisation: radio.transmitPolarisation,
      transmitAntenna: radio.receiveAntenna,
      receiveAntenna: radio.transmitAntenna,
    };
    const own = isFromReceiver ? { ...radio, ...swapped } : radio;
    this.signalOf = signalMeter(own, shooter.tracer, shooter.target, search.link.receiver);
  }

  /** In order: the curve's points and turns, and rays on both sides of every change of path or of usability. */
  along(points: readonly CurvePoint[]): Sample[] {
    const { shooter } = this;
    const { toleranceKm } = this.search;
    const turns = turnPositions(points);
    const isNose = (turn: number): boolean => curveAt(points, turn - 1e-3).aim[2] < curveAt(points, turn).aim[2];
    const noses = turns.map((turn) => (isNose(turn) ? settledNose(shooter, points, turn, toleranceKm) : undefined));
    const samples = this.roughlyAt(points, [...points.keys(), ...turns.filter((_, i) => !noses[i])]);
    noses.forEach((nose, i) => {
      if (!nose) return;
      const top = this.sampleOf(nose.position, nose.shot);
      // A place beside a nose would pass for the top by the curve's own error.
      for (const sample of samples)
        if (sample.position > (turns[i - 1] ?? -1) && sample.position < (turns[i + 1] ?? Infinity))
          sample.frequencyMHz = Math.min(sample.frequencyMHz, top.frequencyMHz - Number.EPSILON * top.frequencyMHz);
      samples.push(top);
    });
    samples.sort((a, b) => a.position - b.position);
    return samples.flatMap((sample, i) => [...(i > 0 ? this.between(points, samples[i - 1], sample) : []), sample]);
  }

  private between(points: readonly CurvePoint[], from: Sample, to: Sample, halvings = 0): Sample[] {
    const { toleranceKm } = this.search;
    const [low, high] = from.frequencyMHz < to.frequencyMHz ? [from, to] : [to, from];
    const endsPath = from.label !== to.label || from.isSeen !== to.isSeen;
    const isWide = (endsPath || from.isUsable !== to.isUsable) && high.frequencyMHz - low.frequencyMHz > EDGE_MHZ;
    const isTop = endsPath && low.isSeen;
    const isVague = isTop && Math.abs(to.groupPathKm - from.groupPathKm) > toleranceKm;
    if (halvings === MOST_HALVINGS || !(isWide || isVague)) return [];
    const position = (from.position + to.position) / 2;
    const shot = isTop ? rayAt(this.shooter, points, position, toleranceKm) : undefined;
    const middle = shot ? this.sampleOf(position, shot) : this.roughlyAt(points, [position]).at(0);
    if (!middle) return [];
    return [
      ...this.between(points, from, middle, halvings + 1),
      middle,
      ...this.between(points, middle, to, halvings + 1),
    ];
  }

  private roughlyAt(points: readonly CurvePoint[], positions: number[]): Sample[] {
    const requests = positions.map((position) => (points.length > 1 ? curveAt(points, position) : points[0]));
    const { toleranceKm, weakestDb } = this.search;
    return shoot(this.shooter, requests, toleranceKm).flatMap((rough, i) => {
      const isInDoubt = points.length > 1 && !(Math.abs((rough?.focusingDb ?? NaN) - weakestDb) > DOUBT_DB);
      const shot = (isInDoubt && rayAt(this.shooter, points, positions[i], toleranceKm)) || rough;
      return shot ? this.sampleOf(positions[i], shot) : [];
    });
  }

  private sampleOf(position: number, { aim, outcomes, focusingDb }: Shot): Sample {
    const { shooter } = this;
    const { radio } = this.search;
    const frequencyMHz = frequencyOf(aim[2]);
    const arrival = arrivalOf(outcomes, 0, shooter.receiverFrame, frequencyMHz);
    const { groupPathKm, apexKm, arrivalElevationDeg } = arrival;
    const { elevationDeg: launchElevationDeg, azimuthDeg: launchAzimuthDeg } = shooter.directionOf(aim);
    const course = { ...arrival, frequencyMHz, focusingDb, launchElevationDeg, launchAzimuthDeg };
    const signal = this.signalOf?.(course, outcomes[OUTCOME.absorptionDb]);
    const isSeen = focusingDb >= this.search.weakestDb;
    const isUsable = isSeen && !!radio && !!signal && signal.snrDb >= radio.requiredSnrDb;
    const label = this.labelOf(this.isFromReceiver ? apexesOf(outcomes).toReversed() : apexesOf(outcomes));
    const ray = {
      launchElevationDeg: this.isFromReceiver ? arrivalElevationDeg : launchElevationDeg,
      groupPathKm,
      apexKm,
    };
    return { position, frequencyMHz, label, isSeen, isUsable, ...ray };
  }
}

/** Between neighbours on a curve that are both usable. */
function spansOf(curve: readonly Sample[]): UsableSpan[] {
  return curve.slice(1).flatMap((sample, i) => {
    const [low, high] = [curve[i], sample].sort((a, b) => a.frequencyMHz - b.frequencyMHz);
    if (!low.isUsable || !high.isUsable || high.frequencyMHz < LOWEST_MHZ) return [];
    return [{ label: low.label, fromMHz: Math.max(LOWEST_MHZ, low.frequencyMHz), toMHz: high.frequencyMHz }];
  });
}

function bandsOf(samples: Sample[], spans: UsableSpan[], hops: number): PathBand[] {
  const bands = new Map<string, PathBand>();
  for (const sample of samples.toSorted((a, b) => b.frequencyMHz - a.frequencyMHz)) {
    const { label, frequencyMHz, launchElevationDeg, groupPathKm, apexKm } = sample;
    if (!sample.isSeen || frequencyMHz < LOWEST_MHZ || bands.has(label)) continue;
    const lowest = lowestUsable(spans.filter((span) => span.label === label));
    const band = { label, hops, mufMHz: frequencyMHz, launchElevationDeg, groupPathKm, apexKm };
    bands.set(label, lowest ? { ...band, lufMHz: lowest.fromMHz } : band);
  }
  return [...bands.values()];
}

export const bandTask: Task<BandSearch, BandSearchOutput> = {
  name: "band",
  async run(search) {
    const { link, mode, hops } = search;
    const tracer = await Tracer.create(search.medium);
    const shooter = new Shooter(tracer, { ...link, mode, hops });
    const { ceilingMHz, gyroMHz } = survey(shooter);
    const fromMHz = Math.max(search.fromMHz ?? LOWEST_MHZ, mode === "X" ? X_GYRO_RATIO * gyroMHz : 0);
    const curves: Sample[][] = [];
    const doubts = new Set<string>();
    const labelOf = await pathLabeller(search.medium, shooter.distanceKm, hops);
    const bands = [homeBand(shooter, search, fromMHz, ceilingMHz)];
    if (needsOtherEnd(bands[0], search)) bands.push(homeBand(reverseOf(shooter), search, fromMHz, ceilingMHz));
    for (const { shooter: end, homing, allTraces } of bands) {
      const sampler = new CurveSampler(end, search, end !== shooter, labelOf);
      curves.push(...allTraces.map(({ curve }) => sampler.along(curve.points)));
      // A model has no edge: what leaves its region are ducted rays on their way past the receiver.
      if (homing.leftGrid && search.medium.quiet.cover) doubts.add("rays left the grid");
      if (homing.overflowed) doubts.add("the medium has too many traces");
    }
    const spans = curves.flatMap(spansOf);
    return {
      paths: bandsOf(curves.flat(), spans, hops),
      spans,
      warnings: [...doubts].map((doubt) => `${link.name}: paths may be missing, because ${doubt}`),
      rays: tracer.rays,
      evaluations: tracer.evaluations,
    };
  },
};
