import { BufferAttribute, BufferGeometry, type Material, Mesh, Vector3 } from "three";
import type { Vector } from "../../src/inner.js";
import { type Chart, chartVertical } from "../jobs/chart.js";

/** Where a chart's points are drawn: in km from the ground at its centre, with x along the link and z up. */
export class Space {
  constructor(
    readonly chart: Chart,
    readonly heightScale: number,
  ) {}

  at([alongKm, asideKm, heightKm]: Vector): Vector3 {
    const { radiusKm } = this.chart;
    const point = new Vector3(...chartVertical(this.chart, alongKm, asideKm));
    point.multiplyScalar(radiusKm + this.heightScale * heightKm).z -= radiusKm;
    return point;
  }

  /** The inverse of `at`. */
  pointOf({ x, y, z }: Vector3): Vector {
    const { radiusKm } = this.chart;
    const up = z + radiusKm;
    const heightKm = (Math.hypot(x, y, up) - radiusKm) / this.heightScale;
    return [radiusKm * Math.atan2(x, up), radiusKm * Math.atan2(y, Math.hypot(x, up)), heightKm];
  }
}

/** A sheet of quadrilaterals. `pointAt` is given each corner's shares of the way across and up, which are its uv. */
export function sheet(
  columns: number,
  rows: number,
  pointAt: (u: number, v: number, i: number) => Vector3,
): BufferGeometry {
  const positions = new Float32Array(3 * columns * rows);
  const uvs = new Float32Array(2 * columns * rows);
  const corners: number[] = [];
  for (let i = 0; i < columns * rows; i++) {
    const [u, v] = [(i % columns) / (columns - 1), Math.floor(i / columns) / (rows - 1)];
    pointAt(u, v, i).toArray(positions, 3 * i);
    uvs.set([u, v], 2 * i);
    if (u < 1 && v < 1) corners.push(i, i + 1, i + columns, i + 1, i + columns + 1, i + columns);
  }
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("uv", new BufferAttribute(uvs, 2))
    .setIndex(corners);
}

/** Translucent things are painted in this order, whichever is nearer, so that rays are never veiled. */
export const ORDER = { ground: 0, illumination: 1, section: 2, surface: 3, guides: 4, fan: 5, halo: 6, rays: 7 };

export function emptyMesh<Paint extends Material>(material: Paint, renderOrder: number): Mesh<BufferGeometry, Paint> {
  return Object.assign(new Mesh(new BufferGeometry(), material), { renderOrder, frustumCulled: false });
}

export function reshape<Shape extends BufferGeometry>(object: { geometry: Shape }, geometry: Shape): void {
  object.geometry.dispose();
  object.geometry = geometry;
}
