// From fitted values to scenes. A wave's phase is fitted where and when the echoes are reflected: at the anchor on the
// ground it would be tied to the wavelength, the elevation and the period.
import { LIGHT_KM_PER_MS, clamp, wrap180, wrap360 } from "../../../base/units.js";
import { type Tid, shapeOf } from "../../../disturbances/list.js";
import type { WaveAtPoint } from "../../../disturbances/types.js";
import { toCartesian, toGeodetic } from "../../../geo/earth.js";
import { midpoint } from "../../../geo/geodesic.js";
import { type Vector, add, scale } from "../../../geo/vector.js";
import { earthOf, firstTransmitter } from "../../../scene/access.js";
import { applyOverrides, getValue } from "../../../scene/paths.js";
import type { Scene } from "../../../scene/types.js";
import type { Observed } from "../data/frames.js";
import {
  OFFSETS,
  type Parameter,
  type Values,
  changeBetween,
  isFree,
  moved,
  offsetPath,
  waveOf,
} from "./parameters.js";

/** What the search proposes. The phase is that at the centre and the middle time. */
export type Wave = Pick<Tid, "amplitude" | "wavelengthKm" | "azimuthDeg" | "elevationDeg" | "periodS" | "phaseDeg">;

export const WAVE_KEYS = ["amplitude", "wavelengthKm", "azimuthDeg", "elevationDeg", "periodS", "phaseDeg"] as const;

const CENTRE_HEIGHT_KM = 220;

export const offsetKmOf = (values: Values, link: number): number => values[offsetPath(link)] * LIGHT_KM_PER_MS;

export function waveCount(values: Values): number {
  let count = 0;
  while (`tids[${count}].amplitude` in values) count++;
  return count;
}

export function waveIn(values: Values, index: number): Wave {
  return Object.fromEntries(WAVE_KEYS.map((key) => [key, values[`tids[${index}].${key}`]])) as Wave;
}

export class Space {
  /** Earth-fixed, over the mean of the observed links' midpoints. */
  readonly centreKm: Vector;
  readonly middleS: number;

  /** `scene` holds a wave for each that is sought, which gives its shape and whatever else is not fitted. */
  constructor(
    readonly scene: Scene,
    readonly parameters: readonly Parameter[],
    { frames, links, timeRangeS }: Observed,
  ) {
    const earth = earthOf(scene);
    const used = [...new Set(frames.map((frame) => links[frame.link]))];
    const middles = used.map((link) => toCartesian(earth, midpoint(earth, link.transmitter, link.receiver)));
    const place = toGeodetic(earth, scale(middles.reduce(add), 1 / used.length));
    this.centreKm = toCartesian(earth, place, CENTRE_HEIGHT_KM);
    this.middleS = (timeRangeS[0] + timeRangeS[1]) / 2;
  }

  parameter(path: string): Parameter {
    return this.parameters.find((parameter) => parameter.path === path)!;
  }

  /** Those that a fit of these values may move. */
  freeIn(values: Values): Parameter[] {
    const present = this.parameters.filter((parameter) => isFree(parameter) && parameter.path in values);
    return present.filter(({ path }) => !present.some(({ standsFor }) => standsFor === path));
  }

  /** With the cheap stand-ins free in place of the values that they mimic. */
  withStandIns(values: Values): Values {
    return { ...this.start(), ...values };
  }

  /** With what the stand-ins have found handed over. The same object if there are none. */
  withoutStandIns(values: Values): Values {
    const start = this.start();
    return this.parameters.reduce((own, parameter) => {
      const { path, standsFor } = parameter;
      if (!standsFor || !(path in own)) return own;
      const { [path]: found, ...rest } = own;
      const change = changeBetween(parameter, start[path], found);
      return { ...rest, [standsFor]: moved(this.parameter(standsFor), own[standsFor], change) };
    }, values);
  }

  /** The scene's own values, brought within bounds, for the background or else for one wave. */
  start(wave?: number): Values {
    const own = this.parameters.filter(({ path }) => waveOf(path) === wave);
    return Object.fromEntries(
      own.map((parameter) => {
        const { path, bounds } = parameter;
        const given = path.startsWith(OFFSETS) ? (parameter.priorMean ?? 0) : getValue(this.scene, path);
        return [path, within(parameter, typeof given === "number" ? given : (bounds[0] + bounds[1]) / 2)];
      }),
    );
  }

  /** One of the scene's own waves. */
  givenWave(index: number): Wave {
    const tid = this.scene.tids[index];
    const phaseDeg = tid.phaseDeg + this.phaseGainDeg(tid) + (tid.amplitude < 0 ? 180 : 0);
    return { ...tid, amplitude: Math.abs(tid.amplitude), phaseDeg };
  }

  withWave(values: Values, index: number, wave: Wave): Values {
    const next = { ...this.start(index), ...values };
    const pathOf = (key: string): string => `tids[${index}].${key}`;
    for (const key of WAVE_KEYS) next[pathOf(key)] = within(this.parameter(pathOf(key)), wave[key]);
    if (this.isCentred(index)) return next;
    const phaseDeg = wave.phaseDeg - this.phaseGainDeg(this.sceneOf(next).tids[index]);
    return { ...next, [pathOf("phaseDeg")]: within(this.parameter(pathOf("phaseDeg")), phaseDeg) };
  }

  /** Unchecked, for speed: the bounds were checked. */
  sceneOf(values: Values): Scene {
    const own = Object.fromEntries(Object.entries(values).filter(([path]) => !path.startsWith(OFFSETS)));
    const scene = applyOverrides({ ...this.scene, tids: this.scene.tids.slice(0, waveCount(values)) }, own) as Scene;
    const tids = scene.tids.map((tid, i) => ({
      ...tid,
      azimuthDeg: wrap360(tid.azimuthDeg),
      phaseDeg: this.isCentred(i) ? wrap360(tid.phaseDeg - this.phaseGainDeg(tid)) : tid.phaseDeg,
    }));
    return { ...scene, tids };
  }

  /** Earth-fixed, in rad/km. A ring's is that at the centre. */
  waveVector(index: number, wave: Pick<Wave, "wavelengthKm" | "azimuthDeg" | "elevationDeg">): Vector {
    return this.atCentre({ ...this.scene.tids[index], ...wave }).radPerKm;
  }

  /** A phase that the user holds or bounds is the scene's own. */
  private isCentred(index: number): boolean {
    return this.parameter(`tids[${index}].phaseDeg`).scale === "turn";
  }

  /** From the anchor at the scene's time to the centre at the middle time. */
  private phaseGainDeg(tid: Tid): number {
    return 360 * (this.middleS / tid.periodS - this.atCentre(tid).travelledKm / tid.wavelengthKm);
  }

  private atCentre(tid: Tid): WaveAtPoint {
    return shapeOf(tid).seenFrom(tid, earthOf(this.scene), tid.anchor ?? firstTransmitter(this.scene), this.centreKm);
  }
}

function within({ path, scale, bounds }: Parameter, value: number): number {
  if (scale === "turn") return value;
  const middle = (bounds[0] + bounds[1]) / 2;
  return clamp(/(azimuth|phase)Deg$/.test(path) ? middle + wrap180(value - middle) : value, ...bounds);
}
