import { DEG_PER_RAD } from "../base/units.js";

export type Vector = readonly [number, number, number];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vector): number => Math.sqrt(dot(a, a));
export const scale = (a: Vector, k: number): Vector => [a[0] * k, a[1] * k, a[2] * k];
export const unit = (a: Vector): Vector => scale(a, 1 / norm(a));
export const add = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const distance = (a: Vector, b: Vector): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** Three orthonormal vectors. */
export type Axes = readonly [Vector, Vector, Vector];

/** The components of `v` along the axes. */
export const intoAxes = (axes: Axes, v: Vector): Vector => [dot(axes[0], v), dot(axes[1], v), dot(axes[2], v)];

/** The vector whose components along the axes are `v`. */
export const outOfAxes = (axes: Axes, v: Vector): Vector => [
  axes[0][0] * v[0] + axes[1][0] * v[1] + axes[2][0] * v[2],
  axes[0][1] * v[0] + axes[1][1] * v[1] + axes[2][1] * v[2],
  axes[0][2] * v[0] + axes[1][2] * v[1] + axes[2][2] * v[2],
];

/** The angle between two directions. */
export const angleDeg = (a: Vector, b: Vector): number => Math.atan2(norm(cross(a, b)), dot(a, b)) * DEG_PER_RAD;
