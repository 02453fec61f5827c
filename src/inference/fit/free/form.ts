// The free-form model: a background, waves and the instruments' errors, as one row of numbers with rays to match.
import { max, maxIndex, mean } from "d3-array";
import { LIGHT_KM_PER_MS, RAD_PER_DEG, clamp } from "../../../base/units.js";
import { shapeOf } from "../../../disturbances/list.js";
import { localAxes, toCartesian, toGeodetic } from "../../../geo/earth.js";
import { type Course, courseBetween, distanceBetween, midpoint } from "../../../geo/geodesic.js";
import { dot, intoAxes, subtract } from "../../../geo/vector.js";
import { earthOf, firstTransmitter } from "../../../scene/access.js";
import type { Scene } from "../../../scene/types.js";
import type { Frame, Observed } from "../data/frames.js";
import { type Trace, VERTEX } from "../data/plane.js";
import { type Basis, SHAPE } from "../forward/basis.js";
import type { Model, Precision, Trial } from "../forward/model.js";
import { type Parameter, type Values, isFree, offsetPath, waveOf } from "../forward/parameters.js";
import { type Wave, waveCount, waveIn } from "../forward/space.js";
import { Ground, type GroundValues } from "./ground.js";
import { type Group, type Slot, slot } from "./slot.js";
import { type FreeWave, type Lead, type Stage, planeWave, tidOf, waveSlots, withSlots } from "./wave.js";

export interface Form extends GroundValues {
  waves: FreeWave[];
  /** For each link: observed less true zenith angle, and then azimuth. */
  biasesDeg: number[];
  /** What the data have not called for, and so stays at rest. */
  held: readonly Group[];
}

export interface FormTrial extends Trial {
  form: Form;
}

export const isFormTrial = (trial: Trial): trial is FormTrial => "form" in trial;

/** Rays are reflected about this far under the peak, and pass through the layer over this share of a link on either side. */
const UNDER_PEAK_KM = 40;
const REACH_SHARE = 0.2;
const LEAST_REACH_KM = 50;
const OFFSET_SPREAD_KM = 6;
const BIAS_SPREAD_DEG = 3;
/** All waves together stay under this share of the density, as a scene demands. */
const MOST_SWING = 0.9;

export class Forms {
  private constructor(
    readonly model: Model,
    readonly observed: Observed,
    readonly ground: Ground,
    readonly stage: Stage,
    /** The best plain background's values. */
    private readonly plain: Values,
  ) {}

  /** About the best plain background. */
  static async create(model: Model, observed: Observed, quiet: Values, lead?: Lead): Promise<Forms> {
    const { space } = model;
    const scene = space.sceneOf(quiet);
    const earth = earthOf(scene);
    const [{ media }] = await model.linksOf(scene);
    const { outline } = (await media.at(scene, space.middleS)).quiet;
    const peakKm = 150 + Math.max(0, maxIndex(outline.centreMHz2.subarray(150)));
    const heightKm = Math.max(150, 10 * Math.round((peakKm - UNDER_PEAK_KM) / 10));
    const { latDeg, lonDeg } = toGeodetic(earth, space.centreKm);
    const place = { latDeg: Number(latDeg.toFixed(3)), lonDeg: Number(lonDeg.toFixed(3)) };
    const reachKm = max(observed.frames, ({ link }) => {
      const { transmitter, receiver } = observed.links[link];
      const apartKm = distanceBetween(earth, place, midpoint(earth, transmitter, receiver));
      return apartKm + Math.max(LEAST_REACH_KM, REACH_SHARE * observed.distancesKm[link]);
    })!;
    const reachesKm = [Math.sin, Math.cos].map((part) =>
      max(observed.frames, ({ link }) => {
        const { transmitter, receiver } = observed.links[link];
        const middle = midpoint(earth, transmitter, receiver);
        const [apart, along] = [courseBetween(earth, place, middle), courseBetween(earth, middle, receiver)];
        const partKm = ({ azimuthDeg, distanceKm }: Course): number =>
          Math.abs(distanceKm * part(azimuthDeg * RAD_PER_DEG));
        return Math.min(reachKm, partKm(apart) + Math.hypot(LEAST_REACH_KM, 2 * REACH_SHARE * partKm(along)));
      })!,
    );
    const stage = {
      ...{
        earth,
        place,
        heightKm,
        reachKm,
        reachesKm,
        centreKm: toCartesian(earth, place, heightKm),
        axes: localAxes(place),
      },
      ...{ middleS: space.middleS, halfS: Math.max(60, (observed.timeRangeS[1] - observed.timeRangeS[0]) / 2) },
      shortestPeriodS: Math.max(240, 1.6 * observed.cadenceS),
      anchor: firstTransmitter(scene),
      lead,
    };
    return new Forms(model, observed, await Ground.create(space, observed, { peakKm, reachKm }), stage, quiet);
  }

  /** The observed links' midpoints, east and north of the centre. */
  midpointsKm(): number[][] {
    const { earth, heightKm, axes, centreKm } = this.stage;
    return [...new Set(this.observed.frames.map(({ link }) => this.observed.links[link]))].map(
      ({ transmitter, receiver }) =>
        intoAxes(axes, subtract(toCartesian(earth, midpoint(earth, transmitter, receiver), heightKm), centreKm)).slice(
          0,
          2,
        ),
    );
  }

  /** The same model as plain values give, if their waves are flat sinusoids. */
  from(values: Values): Form {
    const background = Object.entries(values).filter(([path]) => waveOf(path) === undefined);
    const own = this.model.space.withStandIns(Object.fromEntries(background));
    return {
      values: own,
      built: own,
      extras: this.ground.atRest(),
      waves: Array.from({ length: waveCount(values) }, (_, i) => this.sinusoidOf(waveIn(values, i))),
      biasesDeg: new Array<number>(2 * this.observed.links.length).fill(0),
      held: [],
    };
  }

  sinusoidOf(wave: Wave): FreeWave {
    const { earth, anchor, centreKm, axes } = this.stage;
    const plane = { ...wave, shape: "plane" as const };
    const { radPerKm } = shapeOf(plane).seenFrom(plane, earth, anchor, centreKm);
    return planeWave({
      ...{ radPerKm: intoAxes(axes, radPerKm), radPerS: (2 * Math.PI) / wave.periodS, amplitude: wave.amplitude },
      phaseRad: wave.phaseDeg * RAD_PER_DEG - dot(radPerKm, subtract(centreKm, this.model.space.centreKm)),
    });
  }

  /** The columns of the basis, then each link's offset in km, then the biases. */
  slots({ values, extras, waves, biasesDeg, held }: Form): Slot[] {
    const { links, frames } = this.observed;
    const parameters = links.map((_, link) => this.model.space.parameter(offsetPath(link)));
    const sharedMs = mean(parameters, (own) => (isFree(own) ? values[own.path] : undefined)) ?? 0;
    // What all links share would run away with the layer's height if it could widen its own prior.
    const offsets = parameters.map((own) =>
      offsetSlot(own, values, LIGHT_KM_PER_MS * Math.hypot(this.plain[own.path], values[own.path] - sharedMs)),
    );
    const biases = biasesDeg.map((value, i) => {
      const key = i % 2 === 0 ? "zenithDeg" : "azimuthDeg";
      const isSeen = frames.some(({ link, points }) => link === i >> 1 && points[0][key] !== undefined);
      return slot(value, isSeen ? BIAS_SPREAD_DEG : 0, 10, { group: "biases" });
    });
    const all = [...this.ground.slots(values, extras), ...waves.flatMap((wave) => waveSlots(this.stage, wave))];
    return [...all, ...offsets, ...biases].map((own) =>
      own.group && held.includes(own.group) ? { ...own, spread: 0 } : own,
    );
  }

  with(form: Form, numbers: readonly number[]): Form {
    let at = 0;
    const take = (count: number): number[] => numbers.slice(at, (at += count));
    const values = { ...this.ground.withPeak(form.values, take(3)) };
    const extras = take(form.extras.length);
    const waves = form.waves.map((wave) => withSlots(wave, take(SHAPE.length + wave.coefficients.length)));
    take(this.observed.links.length).forEach((km, link) => {
      if (isFree(this.model.space.parameter(offsetPath(link)))) values[offsetPath(link)] = km / LIGHT_KM_PER_MS;
    });
    return { ...form, values, extras, waves, biasesDeg: take(form.biasesDeg.length) };
  }

  sceneOf(form: Form, isWeighed = false): Scene {
    return { ...this.ground.sceneOf(form, isWeighed), tids: form.waves.map((wave) => tidOf(this.stage, wave)) };
  }

  async evaluate(form: Form, frames: readonly Frame[], precision: Precision = {}): Promise<FormTrial> {
    const scene = this.sceneOf(form, true);
    const { middleS, centreKm, axes, heightKm } = this.stage;
    const basis: Basis = {
      middleS,
      centreKm,
      axes,
      heightKm,
      background: this.ground.basisOf(scene),
      waves: form.waves,
    };
    const swing = scene.tids.reduce((sum, tid) => sum + tid.amplitude * (shapeOf(tid).peakOf?.(tid) ?? 1), 0);
    const hasTimes = frames.some((frame) => frame.sweepSPerMHz !== 0 || frame.points[0].zenithDeg !== undefined);
    const how = { ...precision, basis: precision.slopes === false && !hasTimes ? undefined : basis };
    const traces =
      swing < MOST_SWING ? await this.model.tracesIn([scene], form.values, frames, how) : frames.map(() => []);
    const links = new Map(frames.flatMap(({ link }, f) => traces[f].map((trace) => [trace, link] as const)));
    for (const [trace, link] of links) addBias(trace, form.biasesDeg[2 * link], form.biasesDeg[2 * link + 1]);
    return { form, values: form.values, frames, traces, varied: [] };
  }
}

/** In km. An offset that neither the user nor a sporadic-E line has spoken of is expected to be absent, small or about `shownKm`. */
function offsetSlot(parameter: Parameter, values: Values, shownKm: number): Slot {
  const { path, priorMean, priorSpread } = parameter;
  const [km, low, high] = [values[path], ...parameter.bounds].map((ms) => ms * LIGHT_KM_PER_MS);
  const own = slot(km, isFree(parameter) ? high - low : 0, 30, { bounds: [low, high], mean: clamp(0, low, high) });
  if (own.spread === 0 || priorSpread === undefined) return own;
  if (priorMean === undefined) return { ...own, spread: Math.hypot(OFFSET_SPREAD_KM, shownKm), group: "offsets" };
  return { ...own, mean: priorMean * LIGHT_KM_PER_MS, spread: priorSpread * LIGHT_KM_PER_MS };
}

/** Makes a trace arrive as the instrument would report it. */
function addBias({ vertices }: Trace, zenithDeg: number, azimuthDeg: number): void {
  if (zenithDeg === 0 && azimuthDeg === 0) return;
  for (let row = 0; row < vertices.length; row += VERTEX.length) {
    const [east, north] = [vertices[row + VERTEX.eastDeg], vertices[row + VERTEX.northDeg]];
    const [size, turn] = [Math.hypot(east, north) + zenithDeg, Math.atan2(east, north) + azimuthDeg * RAD_PER_DEG];
    vertices[row + VERTEX.eastDeg] = size * Math.sin(turn);
    vertices[row + VERTEX.northDeg] = size * Math.cos(turn);
  }
}
