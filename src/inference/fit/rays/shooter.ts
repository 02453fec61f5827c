// Rays of one mode on one path: where they land, how to bring them to the receiver, and how the medium moves them.
import { LIGHT_KM_PER_S } from "../../../base/units.js";
import { type Axes, type Vector, add, cross, dot, norm, outOfAxes, scale, unit } from "../../../geo/vector.js";
import { MOST_RAYS, RAY_LENGTH, REFERENCE_KM } from "../../../kernel/fit-sizes.js";
import { MODE_SIGN } from "../../../kernel/layout.js";
import type { Mode } from "../../../scene/types.js";
import { KM_PER_LOG_FREQUENCY, KM_PER_RAD, SEEN } from "../data/plane.js";
import type { Lever } from "../model/model.js";
import type { Sky, View } from "./sky.js";

/**
 * A launch: its angle α from the zenith in the plane in which the wave travels, its angle β out of that plane, and
 * ln (f cos β). A wave does not change along its fronts, so the ray's course in that plane hardly depends on β.
 */
export type Aim = Vector;

/** A ray that reaches the receiver. */
export interface Vertex {
  aim: Aim;
  /** Across a high ray's narrow valley of aims, aside, and along it. Neighbours along these keep its steep walls out of two differences. */
  axes: Axes;
  /** The landing's move along the first of them, which leads toward longer rays. */
  wallKm: [x: number, y: number];
  /** By the indices of SEEN. */
  seen: number[];
  /** Its place on the curve of such rays: the first four of `seen`, and its launch and mean height, which go on where those turn back at a tip. */
  placeKm: number[];
  /** How far it lies from the ray that was traced. */
  movedKm: number;
  /** The change of each for a km along that curve. */
  aimRate: Vector;
  seenRate: number[];
  placeRate: number[];
}

export interface Setting {
  mode: Mode;
  stepKm: number;
  longestKm: number;
  /** Whether rays that turn in the E layer are wanted too. */
  keepsE?: boolean;
  /** When a sweep passes a frequency, after the instant of the tables. With none, the frequency is held. */
  laterS?: (logFrequency: number) => number;
}

export const FATE = { landed: 0, escaped: 1, lost: 2 } as const;
/** As in assembly/fit/rays.ts. */
const RAY = {
  px: 0,
  py: 1,
  pz: 2,
  frequencyMHz: 3,
  laterS: 4,
  x: 5,
  y: 6,
  groupPathKm: 7,
  rate: 8,
  meanHeightKm: 9,
} as const;
/** Between rounding and the bend of a ray of −50 dB. */
const NUDGES = [1e-10, 3e-10, 3e-10, 1e-7];
const PLAIN_AXES: Axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]; // prettier-ignore
/** A lever is nudged so far, and less in a valley steeper than the inverse of the second. */
const LEVER = { km: 0.01, valley: 1e-6 };
const MOST_GYRO_SHARE = 0.85;
/** So many of SEEN are in km. */
const PLACED = 4;
/** Keeps a ray's change finite where two rays of a held frequency merge. */
const FOLD_DAMPING = 0.01;

export function gapKm(a: readonly number[], b: readonly number[]): number {
  let square = 0;
  for (let k = 0; k < a.length; k++) square += (a[k] - b[k]) ** 2;
  return Math.sqrt(square);
}

const ORIGIN = [0, 0, 0, 0, 0, 0, 0];
const E_APEX_KM = 125;
const HEIGHT_SCALE = 3;

/** The least x with rows·x = right, as weights on `right`: for each part of x, one for each row. */
function leastInverse(rows: readonly number[][], damping: number): number[][] {
  const units: { unit: number[]; weights: number[] }[] = [];
  rows.forEach((row, i) => {
    let [unit, weights] = [row, rows.map((_, k) => Number(k === i))];
    for (const other of units) {
      const share = unit.reduce((total, part, k) => total + part * other.unit[k], 0);
      unit = unit.map((part, k) => part - share * other.unit[k]);
      weights = weights.map((part, k) => part - share * other.weights[k]);
    }
    const length = Math.sqrt(unit.reduce((total, part) => total + part * part, damping));
    units.push({ unit: unit.map((part) => part / length), weights: weights.map((part) => part / length) });
  });
  return rows[0].map((_, k) =>
    rows.map((_, i) => units.reduce((total, part) => total + part.unit[k] * part.weights[i], 0)),
  );
}

export class Shooter {
  readonly earthKm: number;
  /** The sine of the incidence at the reference height, for a level launch. */
  readonly flattening: number;
  readonly cos: number;
  readonly sin: number;
  readonly mode: Mode;
  private readonly rows: Float64Array;

  constructor(
    private readonly sky: Sky,
    readonly view: View,
    private readonly setting: Setting,
  ) {
    const { equatorialRadiusKm, flattening } = sky.world.stage.earth;
    this.earthKm = equatorialRadiusKm * (1 - flattening / 3);
    this.flattening = this.earthKm / (this.earthKm + REFERENCE_KM);
    [this.cos, this.sin] = [Math.cos(view.headingRad), Math.sin(view.headingRad)];
    this.mode = setting.mode;
    this.rows = sky.kernel.rays;
    this.prepare();
  }

  /** `coarseness` lengthens the steps, for rays that only lead to others. */
  prepare(coarseness = 1, lever?: Lever, nudge = 0): void {
    const { path, gyroMHz, topKm } = this.view;
    const { mode, stepKm, longestKm } = this.setting;
    const sign = gyroMHz > 1e-4 ? MODE_SIGN[mode] : 0;
    this.sky.kernel.exports.setPath(
      this.earthKm,
      this.sky.lever(path, lever, nudge),
      path.spots.length,
      sign,
      coarseness * stepKm,
      topKm,
      longestKm,
    );
  }

  /** ln f less the aim's third part. */
  logSecant(beta: number): number {
    return this.setting.laterS ? -0.5 * Math.log(1 - (this.flattening * Math.sin(beta)) ** 2) : 0;
  }

  private launch(ray: number, alpha: number, beta: number, third: number, laterS?: number): void {
    const { rows } = this;
    const [at, logFrequency] = [ray * RAY_LENGTH, third + this.logSecant(beta)];
    const [inPlane, aside] = [Math.cos(beta) * Math.sin(alpha), Math.sin(beta)];
    rows[at + RAY.px] = inPlane * this.cos - aside * this.sin;
    rows[at + RAY.py] = inPlane * this.sin + aside * this.cos;
    rows[at + RAY.pz] = Math.cos(beta) * Math.cos(alpha);
    rows[at + RAY.frequencyMHz] = Math.exp(logFrequency);
    rows[at + RAY.laterS] = laterS ?? this.setting.laterS?.(logFrequency) ?? 0;
  }

  private trace(count: number): number {
    const { rows } = this;
    if (!(rows[RAY.pz] > 0.01) || this.view.gyroMHz > MOST_GYRO_SHARE * rows[RAY.frequencyMHz]) return FATE.lost;
    this.sky.rays += count;
    return this.sky.kernel.exports.trace(count);
  }

  /** The miss in the wave's plane and across it. One that did not land misses without end, on the side that it made for. */
  shoot(
    alpha: number,
    beta: number,
    third: number,
  ): { aheadKm: number; asideKm: number; groupPathKm: number; isWanted: boolean } {
    const { rows, cos, sin } = this;
    this.launch(0, alpha, beta, third);
    if (this.trace(1) !== FATE.landed)
      return {
        aheadKm: (rows[RAY.px] * cos + rows[RAY.py] * sin) * Infinity,
        asideKm: 0,
        groupPathKm: Infinity,
        isWanted: false,
      };
    const [x, y] = [rows[RAY.x], rows[RAY.y]];
    return {
      aheadKm: x * cos + y * sin,
      asideKm: y * cos - x * sin,
      groupPathKm: rows[RAY.groupPathKm],
      isWanted: this.isWanted(),
    };
  }

  /** The miss in the way that a vertex's wall moves the landing, at an offset across its valley. Endless for a ray that does not land. */
  missAcross(aim: Aim, { axes: [across], wallKm }: Pick<Vertex, "axes" | "wallKm">, offset: number): number {
    this.launch(0, ...add(aim, scale(across, offset)));
    if (this.trace(1) !== FATE.landed) return Infinity;
    return (this.rows[RAY.x] * wallKm[0] + this.rows[RAY.y] * wallKm[1]) / Math.hypot(wallKm[0], wallKm[1]);
  }

  private isWanted(): boolean {
    return this.setting.keepsE === true || this.apexKm() > E_APEX_KM;
  }

  /** Of the ray that last landed. */
  apexKm(): number {
    return this.sky.kernel.exports.apexKm();
  }

  /** Traces a ray with a neighbour along each of the axes, and for a count of 5 one in time. */
  private bundle([alpha, beta, third]: Aim, axes: Axes, count: number, isTimeHeld: boolean): boolean {
    this.launch(0, alpha, beta, third);
    const laterS = isTimeHeld ? this.rows[RAY.laterS] : undefined;
    for (let k = 0; k < Math.min(3, count - 1); k++)
      this.launch(
        k + 1,
        alpha + NUDGES[k] * axes[k][0],
        beta + NUDGES[k] * axes[k][1],
        third + NUDGES[k] * axes[k][2],
        laterS,
      );
    if (count > 4) this.launch(4, alpha, beta, third, this.rows[RAY.laterS] + NUDGES[3]);
    return this.trace(count) === FATE.landed;
  }

  private placed(seen: readonly number[], aim: Aim, heightKm: number): number[] {
    const km = Math.max(KM_PER_RAD, this.view.path.distanceKm / 2);
    return [seen[0], seen[1], seen[2], seen[3], km * aim[0], km * aim[1], HEIGHT_SCALE * heightKm];
  }

  /** An aim as a direction along the link and to its left, and ln f, which hold for any heading of the wave. */
  launchOf([alpha, beta, third]: Aim): Vector {
    const [inPlane, aside] = [Math.cos(beta) * Math.sin(alpha), Math.sin(beta)];
    return [inPlane * this.cos - aside * this.sin, inPlane * this.sin + aside * this.cos, third + this.logSecant(beta)];
  }

  aimOf([along, left, logFrequency]: Vector): Aim {
    const beta = Math.asin(left * this.cos - along * this.sin);
    return [
      Math.asin((along * this.cos + left * this.sin) / Math.cos(beta)),
      beta,
      logFrequency - this.logSecant(beta),
    ];
  }

  private slope(neighbour: number, key: number): number {
    return (this.rows[(neighbour + 1) * RAY_LENGTH + key] - this.rows[key]) / NUDGES[neighbour];
  }

  /**
   * By Newton's method, with the least change of aim. Its last step, of under `toleranceKm`, is taken to first order.
   * No step is longer than `farthestKm`.
   */
  land(start: Aim, toleranceKm: number, farthestKm: number, tries: number, axes = PLAIN_AXES): Vertex | undefined {
    const { rows } = this;
    const isSwept = this.setting.laterS !== undefined;
    const slopes = (key: number): Vector =>
      outOfAxes(axes, [this.slope(0, key), this.slope(1, key), isSwept ? this.slope(2, key) : 0]);
    for (let aim = start, left = tries; left > 0 && this.bundle(aim, axes, isSwept ? 4 : 3, false); left--) {
      if (!this.isWanted()) return undefined;
      const [byX, byY] = [slopes(RAY.x), slopes(RAY.y)];
      const tangent = cross(byX, byY);
      const [ofX, ofY] = [cross(byY, tangent), cross(tangent, byX)];
      const step = scale(add(scale(ofX, rows[RAY.x]), scale(ofY, rows[RAY.y])), -1 / dot(tangent, tangent));
      const frequencyMHz = rows[RAY.frequencyMHz];
      const byLog = scale(slopes(RAY.frequencyMHz), 1 / frequencyMHz);
      const hertz = 1e6 / (2 * frequencyMHz * LIGHT_KM_PER_S);
      const all = [
        scale(byLog, KM_PER_LOG_FREQUENCY),
        slopes(RAY.groupPathKm),
        scale(slopes(RAY.px), KM_PER_RAD),
        scale(slopes(RAY.py), KM_PER_RAD),
        scale(add(slopes(RAY.rate), scale(byLog, -rows[RAY.rate])), hertz),
      ];
      const byHeight = slopes(RAY.meanHeightKm);
      const changes = all.map((slopes) => dot(slopes, step));
      const movedKm = gapKm(this.placed(changes, step, dot(byHeight, step)), ORIGIN);
      if (!(movedKm < left * farthestKm)) return undefined;
      aim = add(aim, scale(step, Math.min(1, farthestKm / movedKm)));
      if (movedKm > toleranceKm) continue;

      const along = all.map((slopes) => dot(slopes, tangent));
      const lengthKm = gapKm(this.placed(along, tangent, dot(byHeight, tangent)), ORIGIN) || norm(tangent);
      // The tube's cross-section at a held frequency.
      const areaKm2 = Math.abs((isSwept ? dot(tangent, byLog) : tangent[2]) * rows[RAY.pz]) / Math.cos(aim[1]);
      const seen = [
        KM_PER_LOG_FREQUENCY * Math.log(frequencyMHz),
        rows[RAY.groupPathKm],
        KM_PER_RAD * rows[RAY.px],
        KM_PER_RAD * rows[RAY.py],
        hertz * rows[RAY.rate],
      ].map((value, k) => value + changes[k]);
      // Geometric optics has no end to the power at a caustic, which is held to 6 dB.
      seen[SEEN.level] = -10 * Math.log10(0.25 + areaKm2 / seen[SEEN.y] ** 2);
      const [aimRate, seenRate] = [scale(tangent, 1 / lengthKm), along.map((part) => part / lengthKm)];
      const wall = norm(byX) > norm(byY) ? byX : byY;
      const steepest = scale(unit(wall), Math.sign(dot(wall, all[SEEN.y])) || 1);
      const frame: Axes = [steepest, cross(unit(tangent), steepest), unit(tangent)];
      return {
        aim,
        movedKm,
        axes: frame,
        wallKm: [dot(byX, steepest), dot(byY, steepest)],
        seen,
        placeKm: this.placed(seen, aim, rows[RAY.meanHeightKm] + dot(byHeight, step)),
        aimRate,
        seenRate,
        placeRate: this.placed(seenRate, aimRate, dot(byHeight, aimRate)),
      };
    }
    return undefined;
  }

  /** For each lever, the change of a vertex's first four of SEEN. The ray lands again with the least change of aim. */
  leverMoves({ aim, axes, wallKm }: Vertex): [value: number, change: number[]][] {
    return this.view.path.levers.flatMap((lever) => {
      const sizeKm = Math.abs(lever.distanceKm) + KM_PER_LOG_FREQUENCY * norm(lever.gyroMHz[0]);
      const nudge = Math.min(LEVER.km, LEVER.km / (Math.hypot(...wallKm) * LEVER.valley)) / sizeKm;
      const [before, after] = (sizeKm > 0 ? [0, nudge] : []).map((size) => {
        this.prepare(1, lever, size);
        return this.land(aim, Infinity, Infinity, 1, axes)?.seen;
      });
      this.prepare();
      return before && after
        ? [[lever.value, before.slice(0, PLACED).map((part, key) => (after[key] - part) / nudge)]]
        : [];
    });
  }

  /**
   * Traces a vertex again, and gives a function that puts the derivatives of up to four sums of what is seen into the
   * kernel's lanes. With ζ a neighbour, the ray that lands again in a changed medium obeys
   *   (ζ(P′) − p·ζ(x)) δ ln f − ζ(ln f) δP′ − ζ(x)·δp + ζ(t) δDoppler c/f = Γ(ζ).
   * That leaves it free to slide along its curve, and the least move is taken: across the curve, which moves tips too.
   */
  derivatives({ aim, axes }: Vertex, hasDoppler: boolean): ((sums: readonly number[][]) => void) | undefined {
    const count = hasDoppler ? MOST_RAYS : MOST_RAYS - 1;
    if (!this.bundle(aim, axes, count, true)) return undefined;
    const { rows, sky } = this;
    const frequencyMHz = rows[RAY.frequencyMHz];
    const isSwept = this.setting.laterS !== undefined;
    const byLog = [0, 1, 2].map((k) => this.slope(k, RAY.frequencyMHz) / frequencyMHz);
    const equation = (k: number): number[] => {
      const [x, y] = [this.slope(k, RAY.x), this.slope(k, RAY.y)];
      const delay = this.slope(k, RAY.groupPathKm) - x * rows[RAY.px] - y * rows[RAY.py];
      return [isSwept ? delay / KM_PER_LOG_FREQUENCY : 0, -(byLog[k] ?? 0), -x / KM_PER_RAD, -y / KM_PER_RAD];
    };
    const moves = leastInverse([0, 1, 2].map(equation), isSwept ? 0 : FOLD_DAMPING);
    const [inTime, hertz] = [hasDoppler ? equation(3) : ORIGIN, (1e6 * frequencyMHz) / LIGHT_KM_PER_S];
    return (sums) => {
      const { mixing } = sky.kernel;
      mixing.fill(0, 0, 4 * (MOST_RAYS + 1));
      sums.forEach((weights, lane) => {
        const byTime = hasDoppler ? hertz * weights[SEEN.doppler] : 0;
        for (let k = 0; k < 3; k++) {
          let share = 0;
          for (let i = 0; i < PLACED; i++) share += (weights[i] - byTime * inTime[i]) * moves[i][k];
          mixing[4 * k + lane] = share / NUDGES[k];
          mixing[16 + lane] += share * byLog[k];
        }
        mixing[12 + lane] = byTime / NUDGES[3];
        mixing[20 + lane] = byTime;
      });
      sky.weigh(count, frequencyMHz);
    };
  }
}
