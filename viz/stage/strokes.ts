import { Color, type Vector3 } from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import { reshape } from "./space.js";

export interface Stroke {
  points: Vector3[];
  color: string;
}

/** The barbs lie across `facing`. */
export function arrow(tail: Vector3, head: Vector3, facing: Vector3, color: string): Stroke[] {
  const back = tail.clone().sub(head).multiplyScalar(0.22);
  const out = back
    .clone()
    .cross(facing)
    .setLength(0.45 * back.length());
  const barb = (sign: number): Vector3 => head.clone().add(back).addScaledVector(out, sign);
  return [
    { points: [tail, head], color },
    { points: [barb(1), head, barb(-1)], color },
  ];
}

/** Any number of lines of one width, drawn in one call. */
export class Strokes {
  readonly object: LineSegments2;

  constructor(
    private readonly widthPx: number,
    renderOrder: number,
  ) {
    const material = new LineMaterial({ vertexColors: true, transparent: true, depthWrite: false });
    this.object = Object.assign(new LineSegments2(undefined, material), { renderOrder, frustumCulled: false });
  }

  /** `zoom` thickens the lines on a large screen. They are dashed if `dashKm` is given. */
  show(strokes: readonly Stroke[], zoom: number, dashKm?: number): void {
    const ends: number[] = [];
    const colors: number[] = [];
    for (const { points, color } of strokes) {
      const { r, g, b } = new Color(color);
      for (let i = 1; i < points.length; i++) {
        ends.push(...points[i - 1], ...points[i]);
        colors.push(r, g, b, r, g, b);
      }
    }
    const { object } = this;
    object.visible = ends.length > 0;
    if (!object.visible) return;
    reshape(object, new LineSegmentsGeometry().setPositions(ends).setColors(colors));
    object.material.linewidth = this.widthPx * zoom;
    if (dashKm === undefined) return;
    Object.assign(object.material, { dashed: true, dashSize: dashKm, gapSize: 0.8 * dashKm });
    object.computeLineDistances();
  }
}
